"""The Rust benchmarks: the crate beside its Rust peers, and the grid beside a bare scan."""

import ctypes
import subprocess
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from pareto_archive import AdaptiveGrid
from support.harness import Row, race
from support.offers import extended, offer_row
from support.workloads import Floats, front

TITLE = "Beside Rust"
ABOUT = """
Times are for one offer. The *bare scan* only compares each offer with 100 members in vectors, which
is the least that an archive of that size must do. For `Unbounded`, `n` is the number of members. On
*front* the time includes making and dropping the archive. On *steady* it stays at that size, and
each offer replaces a member or is dominated.
"""
CRATE = Path(__file__).parents[1] / "rust"


@cache
def built() -> Path:
    """The folder of the release build."""
    command = "cargo build --quiet --release --lib --bin peers --bin offers --target-dir target"
    subprocess.run(command.split(), cwd=CRATE, check=True)
    return CRATE / "target" / "release"


def bare_scan() -> Callable[[Floats], int]:
    """Counts the rows that are comparable with one of the first 100."""
    [library] = (
        path
        for path in built().glob("*pareto_archive_benches.*")
        if path.suffix in (".so", ".dylib", ".dll")
    )
    scan = ctypes.CDLL(str(library)).bare_scan
    scan.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_size_t]
    scan.restype = ctypes.c_size_t
    return lambda points: scan(points.ctypes.data, *points.shape)


def floor_row(k: int) -> Row:
    points = front(200_000, k)
    calls = {
        "ours": partial(extended, AdaptiveGrid(100), points),
        "bare scan": partial(bare_scan(), points),
    }
    times, answers = race(calls, repeats=9)
    assert answers["bare scan"] == len(answers["ours"]) == 100
    return offer_row("AdaptiveGrid(100), extend", "front", points, times, 1 / 3)


def rows() -> Iterator[Row]:
    yield from map(floor_row, (2, 3, 5))
    for line in subprocess.check_output([built() / "peers"], text=True).splitlines():
        shape, k, members, ours, pareto_front, pare = line.split()
        peers = {"pareto_front": float(pareto_front), "pare": float(pare)}
        target = 1 / 2 if int(members) < 30 else 1
        yield Row("Unbounded from Rust", shape, int(k), int(members), float(ours), peers, target)
