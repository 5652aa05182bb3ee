"""The sizes at which exact hypervolume is practical."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from pareto_archive import Archive, Hypervolume, hypervolume, hypervolume_contributions
from support.harness import duration, markdown
from support.workloads import front

PAGE = "hypervolume.md"
SIZES = [step * 10**power for power in range(1, 7) for step in (1, 2, 3, 5)]


def most_in_a_second(function: Callable[..., Any], k: int) -> str:
    most = 0
    for size in SIZES:
        points, start = front(size, k), time.perf_counter()
        function(points, [1.1] * k, threads=1)
        if time.perf_counter() - start > 1:
            break
        most = size
    return f"{most:,}"


def an_offer(k: int) -> str:
    """Over the first 2,000 contests, or the first five seconds of them."""
    archive, points = Archive(Hypervolume(100)), front(2100, k)
    archive.extend(points[:100])
    start = time.perf_counter()
    while archive.offered < len(points) and time.perf_counter() - start < 5:
        archive.extend(points[archive.offered :][:10])
    return duration((time.perf_counter() - start) / (archive.offered - 100))


def lines() -> Iterator[list[Any]]:
    for k in (2, 3, 4, 5, 6, 7, 8, 10, 20):
        most = [most_in_a_second(each, k) for each in (hypervolume, hypervolume_contributions)]
        yield [k, *most, an_offer(k) if k <= 8 else "impractical"]


def report() -> str:
    return markdown(
        ["objectives", "volume", "contributions", "an offer to `Hypervolume(100)`"], lines()
    )
