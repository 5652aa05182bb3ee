"""Every evaluation, in order, of real NSGA-II runs. They are kept on disk, as they take a while."""

from pathlib import Path
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pareto_archive import is_nondominated, reference_point
from workloads import Floats

CACHE = Path(__file__).parent.parent / "out" / "runs"
POPULATION, GENERATIONS = 100, 300


def problem_named(name: str, k: int) -> Any:
    if name.startswith("wfg"):
        return get_problem(name, n_var=2 * (k - 1) + 20, n_obj=k)
    return get_problem(name, n_obj=k) if "dtlz" in name else get_problem(name)


def evaluations(name: str, k: int, seed: int) -> Floats:
    """The objective values of one run on one of pymoo's problems."""
    path = CACHE / f"{name}-{k}-{seed}.npy"
    if not path.exists():
        problem, batches = problem_named(name, k), []
        problem.callback = lambda _, out: batches.append(np.array(out["F"]))
        minimize(
            problem, NSGA2(POPULATION), ("n_gen", GENERATIONS), seed=seed, copy_algorithm=False
        )
        CACHE.mkdir(parents=True, exist_ok=True)
        np.save(path, np.concatenate(batches))
    return np.load(path)


def judging_reference(name: str, points: Floats) -> Floats:
    """A tenth of the range beyond the run's front. DTLZ1's holds far outliers, so there it is
    beyond the true front."""
    if name == "dtlz1":
        return np.full(points.shape[1], 0.55)
    return reference_point(points[is_nondominated(points)])
