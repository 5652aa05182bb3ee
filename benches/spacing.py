"""The rules from later work, beside the grid and jMetalPy. Times are for one offer."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from jmetal.core.solution import FloatSolution
from jmetal.util.archive import CrowdingDistanceArchive

from archives import CAPACITY, OBJECTIVES, as_set, row
from harness import Row, race
from offers import extended
from pareto_archive import (
    AdaptiveGrid,
    CrowdingDistance,
    MultiLevelGrid,
    NearestNeighbor,
    is_nondominated,
)
from workloads import SHAPES, Floats, front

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
        yield row(f"{name}({capacity}) and the grid", shape, points, pair, target)


def jmetal_run(points: Floats) -> Callable[[], Any]:
    """The solutions are made beforehand, so that only the archive is timed."""
    solutions = [FloatSolution([0.0], [1.0], points.shape[1]) for _ in points]
    for solution, point in zip(solutions, points.tolist(), strict=True):
        solution.objectives = point

    def run() -> Any:
        archive = CrowdingDistanceArchive(CAPACITY)
        for solution in solutions:
            archive.add(solution)
        return archive

    return run


def jmetal_row(k: int) -> Row:
    points = front(3000, k)
    calls = {
        "ours": partial(extended, CrowdingDistance(CAPACITY), points),
        "jMetalPy": jmetal_run(points),
    }
    times, answers = race(calls, repeats=3)
    theirs = as_set(solution.objectives for solution in answers["jMetalPy"].solution_list)
    assert theirs == as_set(answers["ours"].points.tolist())
    return row("CrowdingDistance(100), extend", "front", points, times, None)


def rows() -> Iterator[Row]:
    """Capacity 100 on every shape, and larger ones on the sphere."""
    for k in OBJECTIVES:
        yield jmetal_row(k)
        for shape in SHAPES:
            yield from beside_the_grid(shape, k, CAPACITY, 100_000 if shape == "front" else 10_000)
    for capacity in (1000, 100_000):
        yield from beside_the_grid("front", 3, capacity, 3 * capacity)
