"""Whole seeded runs of each framework, with its own archive and with the same rule of ours."""

import logging
import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import optuna
import platypus
from deap import algorithms, base, benchmarks, creator, tools
from jmetal.algorithm.multiobjective.smpso import SMPSO
from jmetal.operator.mutation import PolynomialMutation
from jmetal.problem import Kursawe
from jmetal.util.archive import CrowdingDistanceArchive
from jmetal.util.termination_criterion import StoppingByEvaluations
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.archive import MultiObjectiveArchive

from pareto_archive import AdaptiveGrid, CrowdingDistance, EpsilonPareto, is_nondominated
from pareto_archive.integrations.deap import DeapArchive
from pareto_archive.integrations.jmetal import JMetalArchive
from pareto_archive.integrations.optuna import ArchiveCallback
from pareto_archive.integrations.platypus import PlatypusArchive
from pareto_archive.integrations.pymoo import PymooArchive
from support.harness import Row, race
from support.peers import as_set

TITLE = "Archives in the frameworks"
ABOUT = """
A seeded run of `n` evaluations with the framework's own archive, and with the same rule of ours.
"""
EVALUATIONS = 5000
TRIALS = 500


def with_pymoo(ours: bool) -> Any:
    archive = PymooArchive() if ours else MultiObjectiveArchive(max_size=None, truncate_size=None)
    algorithm = NSGA2(100, archive=archive)
    return minimize(get_problem("dtlz2"), algorithm, ("n_eval", EVALUATIONS), seed=1).archive.get(
        "F"
    )


def with_platypus(kind: type, stock: Callable[[], Any], rule: Any, ours: bool) -> Any:
    random.seed(1)
    algorithm = kind(platypus.DTLZ2(3))
    algorithm.archive = PlatypusArchive(rule) if ours else stock()
    algorithm.run(EVALUATIONS)
    return [solution.objectives[:] for solution in algorithm.result]


def with_deap(ours: bool) -> Any:
    random.seed(1)
    if not hasattr(creator, "Design"):
        creator.create("Costs", base.Fitness, weights=(-1.0,) * 3)
        creator.create("Design", list, fitness=creator.Costs)
    toolbox, bounds = base.Toolbox(), {"eta": 20, "low": 0, "up": 1}
    toolbox.register("evaluate", benchmarks.dtlz2, obj=3)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, **bounds)
    toolbox.register("mutate", tools.mutPolynomialBounded, indpb=0.1, **bounds)
    toolbox.register("select", tools.selNSGA2, nd="log")
    population = [creator.Design(random.random() for _ in range(12)) for _ in range(100)]
    hall, generations = DeapArchive() if ours else tools.ParetoFront(), EVALUATIONS // 100 - 1
    algorithms.eaMuPlusLambda(
        population, toolbox, 100, 100, 0.7, 0.3, generations, halloffame=hall, verbose=False
    )
    return [individual.fitness.values for individual in hall]


def with_jmetal(ours: bool) -> Any:
    logging.disable(logging.INFO)
    random.seed(1)
    rng = np.random.default_rng(1)
    algorithm = SMPSO(
        Kursawe(),
        swarm_size=100,
        mutation=PolynomialMutation(0.3, rng=rng),
        leaders=JMetalArchive(CrowdingDistance(100)) if ours else CrowdingDistanceArchive(100),
        termination_criterion=StoppingByEvaluations(EVALUATIONS),
        rng=rng,
    )
    algorithm.run()
    return [solution.objectives for solution in algorithm.result()]


def with_optuna(read_every: int, ours: bool) -> Any:
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(
        directions=["minimize"] * 3, sampler=optuna.samplers.RandomSampler(1)
    )
    callback = ArchiveCallback()

    def objectives(trial: optuna.Trial) -> Any:
        return benchmarks.dtlz2([trial.suggest_float(name, 0, 1) for name in "abcd"], 3)

    for _ in range(TRIALS // read_every):
        study.optimize(objectives, n_trials=read_every, callbacks=[callback] if ours else [])
        best = (callback if ours else study).best_trials
    return [trial.values for trial in best]


def rows() -> Iterator[Row]:
    """Where the archive steers the search by its order or its draws, the runs part ways."""
    boxes = partial(platypus.EpsilonBoxArchive, [0.05]), EpsilonPareto(0.05, within_box="corner")
    grid = partial(platypus.AdaptiveGridArchive, 100, 3, 8), AdaptiveGrid(100, 8)
    eps_moea = partial(platypus.EpsMOEA, epsilons=[0.05])
    cases: list[tuple[str, Callable[[bool], Any], bool]] = [
        ("pymoo NSGA-II, unbounded", with_pymoo, True),
        ("Platypus NSGA-II, epsilon boxes", partial(with_platypus, platypus.NSGAII, *boxes), True),
        ("Platypus EpsMOEA, epsilon boxes", partial(with_platypus, eps_moea, *boxes), False),
        ("Platypus PAES, grid", partial(with_platypus, platypus.PAES, *grid), False),
        ("DEAP (μ+λ), unbounded", with_deap, True),
        ("jMetalPy SMPSO, crowding", with_jmetal, False),
        ("Optuna, best trials read at the end", partial(with_optuna, TRIALS), True),
        ("Optuna, best trials read every 10", partial(with_optuna, 10), True),
    ]
    for work, run, is_same in cases:
        times, answers = race({"ours": partial(run, True), "stock": partial(run, False)}, 3)
        ours, stock = (np.array(answer) for answer in answers.values())
        assert is_nondominated(ours).all()
        assert not is_same or as_set(ours.tolist()) == as_set(stock.tolist()), work
        size = TRIALS if work.startswith("Optuna") else EVALUATIONS
        yield Row(work, "run", ours.shape[1], size, times.pop("ours"), times)
