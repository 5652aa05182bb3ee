"""Every rule on every order of arrival, to find the cells that are far off a rule's usual cost."""

import signal
import time
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

import pareto_archive as pa
from support.harness import duration, markdown
from support.offers import stream_length
from support.workloads import (
    Floats,
    ascending,
    centre_first,
    descending,
    front,
    improving,
    lattice,
    outside_first,
)

TITLE = "Every order of arrival"
ABOUT = """
The mean time of an offer once an archive is full, over twice its capacity in offers and at least
10,000. `Unbounded` starts from that many members. The reference is 1.1 in each objective. In
*outside*, the points that fill the archive lie beyond it, and the later offers do not. A cell stops
after 0.4 s, and † marks one that did. It shows only the first offers, which can cost far more than
the later ones, most of all if one of them makes the rule build its tables. Each cell is one run.
[The rules](rules.md#what-an-offer-costs) explains the slow cells.
"""
CAPACITIES = (100, 1000, 10_000)
SECONDS_TO_FILL, SECONDS_A_CELL = 2.0, 0.4

RULES: dict[str, Callable[[int, int], pa.Rule]] = {
    "Unbounded": lambda size, k: pa.Unbounded(),
    "Bounded": lambda size, k: pa.Bounded(size),
    "AdaptiveGrid": lambda size, k: pa.AdaptiveGrid(size),
    "Hypervolume, reference": lambda size, k: pa.Hypervolume(size, [1.1] * k),
    "Hypervolume": lambda size, k: pa.Hypervolume(size),
    "EstimatedHypervolume": lambda size, k: pa.EstimatedHypervolume(size),
    "EpsilonApproximate": lambda size, k: pa.EpsilonApproximate(capacity=size),
    "EpsilonPareto": lambda size, k: pa.EpsilonPareto(capacity=size),
    "MultiLevelGrid": lambda size, k: pa.MultiLevelGrid(size),
    "CrowdingDistance": lambda size, k: pa.CrowdingDistance(size),
    "NearestNeighbor": lambda size, k: pa.NearestNeighbor(size),
}


@cache
def streams(capacity: int, k: int) -> dict[str, Floats]:
    n = stream_length(capacity)
    tied = lattice(n, k)
    return {
        "front": front(n, k),
        "ascending": ascending(n, k),
        "descending": descending(n, k),
        "centre first": centre_first(n, k),
        "improving": improving(n, k, capacity),
        "lattice": tied,
        "sorted lattice": tied[np.lexsort(tied.T[::-1])],
        "outside": outside_first(n, k, capacity),
    }


class OutOfTimeError(Exception):
    """Raised by the timer's signal. The archive keeps the offers that it had finished."""


def out_of_time(*_: object) -> None:
    raise OutOfTimeError


def extend_for(seconds: float, archive: pa.Archive, points: Floats) -> tuple[int, float]:
    """Offer points until the time is up. Gives the offers made, and the seconds taken."""
    before, start = archive.offered, time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        archive.extend(points)
        signal.setitimer(signal.ITIMER_REAL, 0)
    except OutOfTimeError:
        pass
    return archive.offered - before, time.perf_counter() - start


def cell(rule: pa.Rule, capacity: int, points: Floats) -> str:
    # A rule builds its tables when it first has to choose, which is part of filling the archive.
    archive, first, rest = pa.Archive(rule), points[: capacity + 1], points[capacity + 1 :]
    if extend_for(SECONDS_TO_FILL, archive, first)[0] < len(first):
        return f"over {SECONDS_TO_FILL:g} s to fill"
    offers, seconds = extend_for(SECONDS_A_CELL, archive, rest)
    assert pa.is_nondominated(archive.points).all()
    if offers == 0:
        return f"over {duration(seconds)} †"
    return duration(seconds / offers) + " †" * (offers < len(rest))


def lines(k: int) -> Iterator[list[str]]:
    for name, rule in RULES.items():
        for size in CAPACITIES:
            cells = [cell(rule(size, k), size, points) for points in streams(size, k).values()]
            yield [name, f"{size:,}", *cells]


def report() -> str:
    signal.signal(signal.SIGALRM, out_of_time)
    header = ["rule", "capacity", *streams(CAPACITIES[0], 2)]
    return "\n\n".join(f"### {k} objectives\n\n{markdown(header, lines(k))}" for k in (2, 3, 5))
