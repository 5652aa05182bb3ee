"""Offers a stream to other libraries' archives, and compares what they keep with what we keep."""

from collections.abc import Callable
from typing import Any

import platypus
from jmetal.core.solution import FloatSolution
from jmetal.util.archive import CrowdingDistanceArchive

from support.workloads import CAPACITY, Floats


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


def platypus_run(new_archive: Callable[[], Any], points: Floats) -> Callable[[], Any]:
    """The solutions are made beforehand, so that only the archive is timed."""
    problem = platypus.Problem(1, points.shape[1])
    solutions = [platypus.Solution(problem) for _ in points]
    for solution, point in zip(solutions, points.tolist(), strict=True):
        solution.objectives[:] = point

    def run() -> Any:
        archive = new_archive()
        for solution in solutions:
            archive.add(solution)
        return archive

    return run


def as_set(points: Any) -> set[tuple[float, ...]]:
    return {tuple(point) for point in points}
