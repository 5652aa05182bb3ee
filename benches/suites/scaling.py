"""Our rules beside themselves: on another order of arrival, or with a tenth of the members."""

import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from pareto_archive import AdaptiveGrid, Archive, EpsilonPareto, Hypervolume, Rule, Unbounded
from support.harness import Row
from support.offers import extended, seconds_an_offer, stream_length
from support.workloads import SHAPES, Floats, front, outside_first

TITLE = "Sorted arrival, and ten times the members"
ABOUT = """
Our rules beside themselves. `n` is the capacity, and a time is for one offer to a full archive, or
for one call of `remove`. It includes the first contest, in which a rule builds its tables. The
epsilon rule's streams are timed whole, from an empty archive.
"""
CAPACITIES = (100, 1000, 10_000)
REPEATS = 5

Measure = Callable[[], float]


def medians(measures: Mapping[str, Measure]) -> dict[str, float]:
    """Each call times itself, since filling an archive must not count. The calls alternate."""
    rounds = [[measure() for measure in measures.values()] for _ in range(REPEATS)]
    return dict(zip(measures, map(statistics.median, zip(*rounds, strict=True)), strict=True))


def when_full(rule: Rule, capacity: int, points: Floats) -> float:
    archive = extended(rule, points[:capacity])
    assert len(archive) == capacity
    return seconds_an_offer(archive, points[capacity:])


def sorted_rows(name: str, rule: Rule, k: int, size: int, target: float | None) -> Iterator[Row]:
    shapes = ("front", "ascending", "descending")
    streams = {shape: SHAPES[shape](stream_length(size), k) for shape in shapes}
    times = medians({shape: partial(when_full, rule, size, streams[shape]) for shape in shapes})
    for shape in shapes[1:]:
        yield Row(
            f"{name}, {shape}", shape, k, size, times[shape], {"shuffled": times["front"]}, target
        )


def outside_row(k: int, size: int) -> Row:
    """The offers are inside, and so few that the last still finds members outside."""
    full = partial(when_full, Hypervolume(size, [1.1] * k), size)
    streams = {"ours": outside_first(2 * size, k, size), "inside": front(2 * size, k)}
    times = medians({name: partial(full, points) for name, points in streams.items()})
    return Row(
        "Hypervolume, members outside the reference",
        "outside",
        k,
        size,
        times.pop("ours"),
        times,
        1,
    )


def growth_rows(
    work: str, k: int, measure: Callable[[int], float], sizes: tuple[int, ...], target: float | None
) -> Iterator[Row]:
    times = medians({str(size): partial(measure, size) for size in sizes})
    for size in sizes[1:]:
        tenth = {"a tenth of the members": times[str(size // 10)]}
        yield Row(work, "front", k, size, times[str(size)], tenth, target)


def hypervolume_offer(size: int) -> float:
    return when_full(Hypervolume(size, [1.1] * 3), size, front(stream_length(size), 3))


def epsilon_stream(size: int, offers: int | None = None) -> float:
    return seconds_an_offer(Archive(EpsilonPareto(capacity=size)), front(offers or 10 * size, 3))


def epsilon_overflow(size: int) -> float:
    return when_full(EpsilonPareto(capacity=size), size, front(2 * size, 3))


def removal(size: int) -> float:
    """A tenth of the members leave, in no order."""
    archive = extended(Unbounded(), front(size, 3))
    ids = np.random.default_rng(1).permutation(archive.ids)[: size // 10].tolist()
    start = time.perf_counter()
    for member in ids:
        archive.remove(member)
    seconds = time.perf_counter() - start
    assert len(archive) == size - len(ids)
    return seconds / len(ids)


def rows() -> Iterator[Row]:
    for size, target in zip(CAPACITIES, (1 / 4, None, 1 / 15), strict=True):
        yield from sorted_rows("AdaptiveGrid", AdaptiveGrid(size), 2, size, target)
        yield from sorted_rows("AdaptiveGrid", AdaptiveGrid(size), 3, size, None)
        yield from sorted_rows("Hypervolume", Hypervolume(size, [1.1] * 3), 3, size, 1 / 4)
    yield from (outside_row(k, size) for k in (2, 3) for size in (1000, 16_000))
    yield from growth_rows("Hypervolume, shuffled", 3, hypervolume_offer, CAPACITIES, 1 / 3)
    for offers, name in ((100_000, "100,000"), (None, "10 n")):
        work, measure = f"EpsilonPareto, a stream of {name}", partial(epsilon_stream, offers=offers)
        yield from growth_rows(work, 3, measure, CAPACITIES, 1 / 3)
    work = "EpsilonPareto, the n offers from its first overflow"
    yield from growth_rows(work, 3, epsilon_overflow, CAPACITIES, None)
    yield from growth_rows("remove", 3, removal, (1000, 10_000, 100_000), 1 / 3)
