"""How the time of an offer and the memory grow with the members. Memory is read on Linux."""

import multiprocessing
import re
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from harness import duration, markdown
from pareto_archive import AdaptiveGrid, Archive, Hypervolume, Rule, Unbounded
from workloads import Floats, front

SIZES = (1000, 10_000, 100_000, 1_000_000)
BATCH = 5000


def extended(rule: Rule, points: Floats) -> Archive:
    archive = Archive(rule)
    archive.extend(points)
    assert len(archive) == getattr(rule, "capacity", len(points))
    return archive


def timed(archive: Archive, points: Floats) -> float:
    start = time.perf_counter()
    archive.extend(points)
    return time.perf_counter() - start


def seconds_an_offer(rule: Rule, k: int, members: int) -> float:
    """A bounded archive is full throughout. An unbounded one doubles, from 0.7 of that size."""
    if isinstance(rule, Unbounded):
        count = members * 7 // 10
        points = front(2 * count, k)
        repeats = min(max(700_000 // count, 3), 101)
        runs = ((extended(rule, points[:count]), points[count:]) for _ in range(repeats))
    else:
        count = 2000 if isinstance(rule, Hypervolume) else 50_000
        archive = extended(rule, front(2 * members, k))
        runs = ((archive, front(count, k, seed)) for seed in range(2, 9))
    return statistics.median(timed(*run) for run in runs) / count


def time_lines() -> Iterator[list[str]]:
    for kind in (Unbounded, AdaptiveGrid, Hypervolume):
        for k, limit in ((2, 2), (3, 3)):
            sizes = SIZES[: 4 if kind is Unbounded else 3]
            if kind is Hypervolume:
                sizes, limit = sizes[: 3 if k == 2 else 2], 0
            times = [
                seconds_an_offer(kind() if kind is Unbounded else kind(m), k, m) for m in sizes
            ]
            cells = [duration(times[0])]
            for size, less, more in zip(sizes[1:], times, times[1:], strict=False):
                missed = size <= 100_000 and 0 < limit < more / less
                cells.append(f"{duration(more)} ({more / less:.1f}×{', **missed**' * missed})")
            cells += [""] * (len(SIZES) - len(cells))
            yield [f"`{kind.__name__}`", str(k), *cells, f"{limit}×" if limit else ""]


def resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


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
    cases += [(AdaptiveGrid(100), 3, offers) for offers in (10**6, 10**8)]
    for rule, k, offers in cases:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            members, held, peak = pool.apply(growth_of_memory, (rule, k, offers))
        cells = [f"`{rule!r}`", str(k), f"{offers:,}", f"{peak / 1e6:.1f} MB"]
        limit = 32 * k + 96
        each = [f"{n // members}{', **missed**' * (n // members > limit)}" for n in (held, peak)]
        yield [*cells, *each, str(limit)] if members > 100 else [*cells, "", "", "flat"]


def report() -> str:
    times = ["rule", "K", *(f"{size:,} members" for size in SIZES), "target"]
    memory = ["rule", "K", "offers", "peak", "bytes a member", "at the peak", "target"]
    return f"{markdown(times, time_lines())}\n\n{markdown(memory, memory_lines())}"
