"""Every evaluation, in order, of real optimisers. The runs take a while, so they stay on disk."""

from pathlib import Path
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pareto_archive import is_nondominated, reference_point
from support.workloads import Floats

CACHE = Path(__file__).parents[2] / "out" / "runs"
POPULATION, GENERATIONS = 100, 300
OPTIMISERS = ("NSGA-II", "NSGA-III")
# By objectives, the parts of NSGA-III's two lattices, which give populations of 132 to 275.
LATTICE_PARTS = {6: (4, 1), 8: (3, 2), 10: (3, 2), 15: (2, 1)}


def problem_named(name: str, k: int) -> Any:
    if name.startswith("wfg"):
        return get_problem(name, n_var=2 * (k - 1) + 20, n_obj=k)
    if k in LATTICE_PARTS:
        # pymoo's ten variables are too few for so many objectives. These are the usual numbers.
        return get_problem(name, n_var=k + (19 if name == "dtlz7" else 9), n_obj=k)
    return get_problem(name, n_obj=k) if "dtlz" in name else get_problem(name)


def nsga3(k: int) -> Any:
    """Its directions are a lattice on the simplex, and a second one of half the size inside."""
    outer, inner = LATTICE_PARTS[k]
    layers = (
        get_reference_directions("das-dennis", k, n_partitions=parts, scaling=scale)
        for parts, scale in [(outer, 1.0), (inner, 0.5)]
    )
    return NSGA3(get_reference_directions("multi-layer", *layers))


def evaluations(name: str, k: int, seed: int, optimiser: str = "NSGA-II") -> Floats:
    """The objective values of one run on one of pymoo's problems."""
    path = CACHE / f"{optimiser}-{name}-{k}-{seed}.npy"
    if not path.exists():
        problem, batches = problem_named(name, k), []
        problem.callback = lambda _, out: batches.append(np.array(out["F"]))
        algorithm = nsga3(k) if optimiser == "NSGA-III" else NSGA2(POPULATION)
        generations = POPULATION * GENERATIONS // algorithm.pop_size
        minimize(problem, algorithm, ("n_gen", generations), seed=seed, copy_algorithm=False)
        CACHE.mkdir(parents=True, exist_ok=True)
        np.save(path, np.concatenate(batches))
    return np.load(path)


def judging_reference(name: str, points: Floats) -> Floats:
    """A tenth of the range beyond the run's front. DTLZ1's holds far outliers, so there it is
    beyond the true front."""
    if name == "dtlz1":
        return np.full(points.shape[1], 0.55)
    return reference_point(points[is_nondominated(points)])
