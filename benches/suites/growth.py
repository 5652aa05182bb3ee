"""How the time of an offer and the memory grow with the members. Memory is read on Linux."""

import multiprocessing
import statistics
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from pareto_archive import AdaptiveGrid, Archive, Hypervolume, Rule, Unbounded
from support.harness import duration, markdown
from support.memory import resident
from support.offers import extended, seconds_an_offer
from support.workloads import front

PAGE = "performance.md"
SIZES = (1000, 10_000, 100_000, 1_000_000)
BATCH = 5000


def time_at(rule: Rule, k: int, members: int) -> float:
    """A bounded archive is full throughout. An unbounded one doubles, from 0.7 of that size."""
    if isinstance(rule, Unbounded):
        count = members * 7 // 10
        points = front(2 * count, k)
        repeats = min(max(700_000 // count, 3), 101)
        runs = ((extended(rule, points[:count]), points[count:]) for _ in range(repeats))
    else:
        archive = extended(rule, front(2 * members, k))
        assert len(archive) == members
        runs = ((archive, front(50_000, k, seed)) for seed in range(2, 9))
    return statistics.median(seconds_an_offer(*run) for run in runs)


def time_lines() -> Iterator[list[str]]:
    for kind in (Unbounded, AdaptiveGrid, Hypervolume):
        for k in (2, 3):
            sizes = SIZES if kind is Unbounded else SIZES[:3]
            times = [time_at(kind() if kind is Unbounded else kind(m), k, m) for m in sizes]
            grown = [f"{duration(more)} ({more / less:.1f}×)" for less, more in pairwise(times)]
            blanks = [""] * (len(SIZES) - len(sizes))
            yield [f"`{kind.__name__}`", str(k), duration(times[0]), *grown, *blanks]


def many_objectives_lines() -> Iterator[list[str]]:
    """Over twice as many contests as there are members, with the first, which measures them all."""

    def mean_time(k: int, members: int) -> float:
        points, rule = front(3 * members, k), Hypervolume(members, 1.1)
        runs = ((extended(rule, points[:members]), points[members:]) for _ in range(3))
        return statistics.median(seconds_an_offer(*run) for run in runs)

    for k in (5, 6):
        less, more = mean_time(k, 100), mean_time(k, 1000)
        yield ["`Hypervolume`", str(k), duration(less), f"{duration(more)} ({more / less:.1f}×)"]


def growth_of_memory(rule: Rule, k: int, offers: int) -> tuple[int, int, int]:
    """The members, and how far the resident bytes rose: by the end, and at the peak."""
    # The code and NumPy's buffers are loaded first, so that they do not count.
    for seed in range(3):
        Archive(rule).extend(front(BATCH, k, seed))
    Path("/proc/self/clear_refs").write_text("5")
    archive, before = Archive(rule), resident("VmRSS")
    for seed in range(offers // BATCH):
        archive.extend(front(BATCH, k, seed))
    return len(archive), resident("VmRSS") - before, resident("VmHWM") - before


def memory_lines() -> Iterator[list[str]]:
    cases = [(Unbounded(), k, 10**6) for k in (2, 3, 5)]
    cases += [(AdaptiveGrid(100_000), k, 10**6) for k in (2, 3, 5)]
    cases += [(Hypervolume(100_000), k, 300_000) for k in (2, 3)]
    cases += [(AdaptiveGrid(100), 3, offers) for offers in (10**6, 10**8)]
    for rule, k, offers in cases:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            members, held, peak = pool.apply(growth_of_memory, (rule, k, offers))
        cells = [f"`{rule!r}`", str(k), f"{offers:,}", f"{peak / 1e6:.1f} MB"]
        yield [*cells, *(str(size // members) if members > 100 else "" for size in (held, peak))]


def report() -> str:
    times = ["rule", "K", *(f"{size:,} members" for size in SIZES)]
    memory = ["rule", "K", "offers", "peak", "bytes a member", "at the peak"]
    many = ["rule, just after it has filled", "K", "100 members", "1,000 members"]
    tables = (times, time_lines()), (many, many_objectives_lines()), (memory, memory_lines())
    return "\n\n".join(markdown(*table) for table in tables)
