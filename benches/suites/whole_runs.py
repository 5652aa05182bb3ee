"""Seeded runs with our code inside the algorithm, beside stock runs that must end the same."""

import contextlib
import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import optuna
from deap import base, benchmarks, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pareto_archive.integrations.deap import sel_nsga2
from pareto_archive.integrations.optuna import accelerate
from pareto_archive.integrations.pymoo import HypervolumeSurvival, PymooArchive
from support.harness import Row, race

TITLE = "Whole runs"
ABOUT = """
A seeded run on DTLZ2 with ten variables and `n` evaluations, beside the stock run, whose last
population or trial is checked to be the same. DEAP's `nd="log"` orders its fronts in another way,
so its run is not. For Optuna the time is that of one trial after `n` earlier ones; those of TPE
lie nearer the front than random ones, which gives the stock sampler more to do. The last row is
what `attach` costs a run whose evaluations are nearly free.
"""
VARIABLES = 10
REPEATS = 5
EARLIER_TRIALS = 1000


def same_run(
    work: str,
    k: int,
    size: int,
    calls: dict[str, Callable[[], Any]],
    target: float | None,
    repeats: int = REPEATS,
) -> Row:
    times, answers = race(calls, repeats, patience=10)
    assert answers["ours"] == answers["stock"], (work, k)
    return Row(work, "run", k, size, times.pop("ours"), times, target)


def pymoo_run(algorithm: Any, k: int, generations: int) -> Any:
    problem = get_problem("dtlz2", n_var=VARIABLES, n_obj=k)
    return minimize(problem, algorithm, ("n_gen", generations), seed=1).pop.get("X").tolist()


def sms_emoa(k: int, generations: int, target: float) -> Row:
    algorithms = {"ours": SMSEMOA(100, survival=HypervolumeSurvival()), "stock": SMSEMOA(100)}
    calls = {name: partial(pymoo_run, each, k, generations) for name, each in algorithms.items()}
    # Up to three objectives the two differ little, so it takes more repeats to tell them apart.
    work, repeats = "pymoo's SMS-EMOA, population 100", 25 if k <= 3 else REPEATS
    return same_run(work, k, 100 * generations, calls, target, repeats)


def attached(k: int, generations: int) -> Row:
    def watched() -> Any:
        algorithm = NSGA2(100)
        PymooArchive().attach(algorithm)
        return pymoo_run(algorithm, k, generations)

    calls = {"ours": watched, "stock": lambda: pymoo_run(NSGA2(100), k, generations)}
    return same_run("pymoo's NSGA-II, with `attach`", k, 100 * generations, calls, 1 / 1.08, 25)


class Costs(base.Fitness):
    weights = (-1.0,) * 3


class Design(list[float]):
    def __init__(self, genes: list[float]) -> None:
        super().__init__(genes)
        self.fitness = Costs()


def deap_run(select: Callable[..., Any], size: int, generations: int, seconds: float) -> Any:
    """Each evaluation takes `seconds` more than it must."""
    random.seed(1)
    bounds = {"eta": 20, "low": 0, "up": 1}

    def evaluated(designs: list[Design]) -> list[Design]:
        time.sleep(seconds * len(designs))
        for design in designs:
            design.fitness.values = benchmarks.dtlz2(design, 3)
        return designs

    first = [Design([random.random() for _ in range(VARIABLES)]) for _ in range(size)]
    population = select(evaluated(first), size)
    for _ in range(generations - 1):
        children = [Design(parent) for parent in tools.selTournamentDCD(population, size)]
        for pair in zip(children[::2], children[1::2], strict=True):
            tools.cxSimulatedBinaryBounded(*pair, **bounds)
        for child in children:
            tools.mutPolynomialBounded(child, indpb=1 / VARIABLES, **bounds)
        population = select(population + evaluated(children), size)
    return population


def deap_rows(
    size: int, generations: int, target: float | None, seconds: float = 0
) -> Iterator[Row]:
    run = partial(deap_run, size=size, generations=generations, seconds=seconds)
    calls = {"ours": partial(run, sel_nsga2), "stock": partial(run, tools.selNSGA2)}
    work = f"DEAP's NSGA-II, population {size:,}"
    if seconds:
        work += f", evaluations of {seconds * 1000:g} ms"
    yield (row := same_run(work, 3, size * generations, calls, target))
    if not seconds:
        times, _ = race({'`nd="log"`': partial(run, partial(tools.selNSGA2, nd="log"))})
        yield Row(f'{work}, beside `nd="log"`', "run", 3, row.size, row.ours, times)


def tpe(k: int, history: str, target: float) -> Row:
    """The earlier trials are "random", or "TPE" for some that have closed in on the front."""
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    new_study = partial(optuna.create_study, directions=["minimize"] * k)

    def objectives(trial: optuna.Trial) -> Any:
        return benchmarks.dtlz2([trial.suggest_float(f"x{at}", 0, 1) for at in range(VARIABLES)], k)

    # The multivariate sampler makes them several times sooner than the default one.
    closing_in = optuna.samplers.TPESampler(seed=1, multivariate=True)
    earlier = new_study(
        sampler=closing_in if history == "TPE" else optuna.samplers.RandomSampler(1)
    )
    with accelerate():
        earlier.optimize(objectives, EARLIER_TRIALS)
    studies = [new_study(sampler=optuna.samplers.TPESampler(seed=1)) for _ in range(2 * REPEATS)]
    for study in studies:
        study.add_trials(earlier.get_trials(deepcopy=False))

    def one_trial(block: Callable[[], Any]) -> Any:
        with block():
            (study := studies.pop()).optimize(objectives, 1)
        return study.get_trials(deepcopy=False)[-1].params

    calls = {
        "ours": partial(one_trial, accelerate),
        "stock": partial(one_trial, contextlib.nullcontext),
    }
    return same_run(
        f"Optuna's TPE, one trial after 1,000 {history} trials", k, EARLIER_TRIALS, calls, target
    )


def rows() -> Iterator[Row]:
    for k, generations, target in (2, 40, 1), (3, 40, 1), (4, 40, 15), (5, 12, 70):
        yield sms_emoa(k, generations, target)
    yield from deap_rows(100, 50, 6)
    yield from deap_rows(1000, 5, 40)
    yield from deap_rows(100, 10, None, seconds=0.001)
    for k, target in (2, 1), (3, 3.8), (4, 10), (6, 111):
        yield tpe(k, "random", target)
    for k, target in (3, 3.8), (4, 10):
        yield tpe(k, "TPE", target)
    yield attached(3, 50)
