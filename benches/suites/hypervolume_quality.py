"""What `Hypervolume(100)` loses with no reference, beside a greedy choice made afterwards."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pareto_archive import Hypervolume, hypervolume, select
from support.harness import markdown, race
from support.offers import extended
from support.optimiser_runs import evaluations, judging_reference
from support.workloads import CAPACITY

TITLE = "Quality without a reference"
ABOUT = """
The volume that `Hypervolume(100)` loses on runs of NSGA-II with seeds 1 / 2, divided by what a
greedy choice of 100 loses that knows the whole run and the reference. Under 1, the rule wins.
*Other units* are scaled and shifted by up to 10⁵. The last two columns give the same ratio for the
rule when it is told the reference, and our time divided by its time.
"""
SEEDS = (1, 2)
PROBLEMS = [(name, 2) for name in ("zdt1", "zdt2", "zdt3", "zdt4", "zdt6", "kursawe")]
PROBLEMS += [(f"dtlz{number}", 3) for number in range(1, 8)]
PROBLEMS += [(name, 3) for name in ("dtlz1^-1", "convex_dtlz2", "wfg2", "wfg4", "wfg9")]


def measured(name: str, k: int, seed: int) -> list[str]:
    points = evaluations(name, k, seed)
    reference = judging_reference(name, points)
    whole = hypervolume(points, reference)

    def lost(rows: np.ndarray) -> float:
        return 1 - hypervolume(points[rows], reference) / whole

    # In two objectives `select` finds the best. An idle third makes it greedy.
    greedy = lost(select(np.pad(points, ((0, 0), (0, 1))), CAPACITY, [*reference, 1]))
    calls = {
        "free": partial(extended, Hypervolume(CAPACITY), points),
        "told": partial(extended, Hypervolume(CAPACITY, reference), points),
    }
    times, archives = race(calls)
    rescaled = extended(Hypervolume(CAPACITY), points * [3e-5, 7e4, 0.3][:k] + [1, -2e5, 0][:k])
    losses = [lost(archive.ids) for archive in (archives["free"], rescaled, archives["told"])]
    if greedy < 1e-9:
        ratios = [f"{loss:.1g} of the volume" for loss in losses]
    else:
        ratios = [f"{loss / greedy:.3f}" for loss in losses]
    return [f"{greedy:.3%}", *ratios, f"{times['free'] / times['told']:.2f}"]


def lines() -> Iterator[list[str]]:
    for name, k in PROBLEMS:
        by_seed = [measured(name, k, seed) for seed in SEEDS]
        yield [name, str(k), *(" / ".join(cells) for cells in zip(*by_seed, strict=True))]


def report() -> str:
    header = [
        "problem",
        "K",
        "greedy's loss",
        "ours over it",
        "in other units",
        "told the reference",
    ]
    return markdown([*header, "time over that"], lines())
