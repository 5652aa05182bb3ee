"""The Rust benchmarks: the crate beside its Rust peers, and the bare scan for other suites."""

import ctypes
import subprocess
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from harness import Row
from workloads import Floats

CRATE = Path(__file__).parent / "rust"


@cache
def built() -> Path:
    """The folder of the release build."""
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=CRATE, check=True)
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


def rows() -> Iterator[Row]:
    """`Unbounded` from Rust."""
    for line in subprocess.check_output([built() / "peers"], text=True).splitlines():
        shape, k, members, ours, pareto_front, pare = line.split()
        peers = {"pareto_front": float(pareto_front), "pare": float(pare)}
        yield Row(
            "Unbounded from Rust, per offer", shape, int(k), int(members), float(ours), peers, 1
        )
