"""The rules from later work, beside the grid and jMetalPy. Times are for one offer."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pareto_archive import (
    AdaptiveGrid,
    CrowdingDistance,
    MultiLevelGrid,
    NearestNeighbor,
    is_nondominated,
)
from support.harness import Row, race
from support.offers import extended, offer_row
from support.peers import as_set, jmetal_run
from support.workloads import CAPACITY, OBJECTIVES, SHAPES, front

TITLE = "The rules from later work"
ABOUT = "Times are for one offer, from an empty archive, beside jMetalPy and beside our own grid."
RULES = (MultiLevelGrid, CrowdingDistance, NearestNeighbor)


def beside_the_grid(shape: str, k: int, capacity: int, size: int) -> Iterator[Row]:
    points = SHAPES[shape](size, k)
    calls = {
        rule.__name__: partial(extended, rule(capacity), points) for rule in (AdaptiveGrid, *RULES)
    }
    times, answers = race(calls, repeats=3)
    # The rules keep different points, so only the sizes and the nondominance can agree.
    for archive in answers.values():
        assert is_nondominated(archive.points).all()
        assert len(archive) == capacity or shape in ("closing", "ties")
    target = 1 / 20 if (shape, k, capacity) == ("front", 3, CAPACITY) else None
    grid = times.pop("AdaptiveGrid")
    for name, seconds in times.items():
        pair = {"ours": seconds, "AdaptiveGrid": grid}
        yield offer_row(f"{name}({capacity}) and the grid", shape, points, pair, target)


def jmetal_row(k: int) -> Row:
    points = front(3000, k)
    calls = {
        "ours": partial(extended, CrowdingDistance(CAPACITY), points),
        "jMetalPy": jmetal_run(points),
    }
    times, answers = race(calls, repeats=3)
    theirs = as_set(solution.objectives for solution in answers["jMetalPy"].solution_list)
    assert theirs == as_set(answers["ours"].points.tolist())
    return offer_row("CrowdingDistance(100), extend", "front", points, times, None)


def evenly_spaced_rows(capacity: int) -> Iterator[Row]:
    """Nearly every member ties, and each offer moves the ranges."""
    points = np.arange(2.0 * capacity)[:, None] * [1, -1]
    for rule in (CrowdingDistance, NearestNeighbor):
        times, _ = race({"ours": partial(extended, rule(capacity), points)}, repeats=3)
        work = f"{rule.__name__}(n), n contests"
        yield Row(work, "evenly spaced line", 2, capacity, times["ours"] / capacity)


def rows() -> Iterator[Row]:
    """Capacity 100 on every shape, and larger ones on the sphere."""
    for k in OBJECTIVES:
        yield jmetal_row(k)
        for shape in SHAPES:
            yield from beside_the_grid(shape, k, CAPACITY, 100_000 if shape == "front" else 10_000)
    for capacity in (1000, 100_000):
        yield from beside_the_grid("front", 3, capacity, 3 * capacity)
    for capacity in (100, 1000, 3000):
        yield from evenly_spaced_rows(capacity)
