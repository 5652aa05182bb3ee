"""`pareto-archive reduce` beside a process that only runs `numpy.loadtxt` on the same file."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from support.harness import duration, markdown, race
from support.workloads import closing

TITLE = "The command line"
ABOUT = """
The time and the peak memory of a whole process, on three columns of *closing*. The command parses
on a second thread, and `loadtxt` only reads. The second table is for a CSV file of a million
rows, each with a status and a key of its own. Its ratios are to the plain `reduce` or `rank` above.
"""
# The child reports its own peak, as the one that `wait4` gives starts from the parent's size.
REPORT_PEAK = (
    f"import atexit, sys; sys.path.append({str(Path(__file__).parents[1])!r}); "
    "from support import memory; "
    "atexit.register(lambda: print(memory.resident('VmHWM'), file=sys.stderr))"
)
REDUCE = "from pareto_archive._cli import main; sys.exit(main())"
LOADTXT = "import numpy; print(len(numpy.loadtxt(sys.argv[1])))"


def run(code: str, *arguments: str | os.PathLike[str]) -> tuple[list[str], str]:
    """The lines of output, and the peak memory."""
    command = [sys.executable, "-c", f"{REPORT_PEAK}\n{code}", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout.splitlines(), f"{int(done.stderr.split()[-1]) / 1e6:.0f} MB"


def lines(path: Path) -> Iterator[list[str]]:
    for size in (100_000, 1_000_000, 10_000_000):
        np.savetxt(path, closing(size, 3), fmt="%.10g")
        calls = {
            "grid": partial(run, REDUCE, "reduce", path, "--rule=adaptive-grid", "--capacity=100"),
            "default": partial(run, REDUCE, "reduce", path, "--capacity=100"),
            "loadtxt": partial(run, LOADTXT, path),
        }
        times, answers = race(calls, repeats=3)
        assert answers["loadtxt"][0] == [str(size)]
        assert len(answers["grid"][0]) <= 100 >= len(answers["default"][0]) > 0
        yield [f"{size:,}", *(f"{duration(times[name])}, {answers[name][1]}" for name in calls)]


def options_beside_none(path: Path) -> Iterator[list[str]]:
    """Limits that every row meets, so that only their cost shows; and a group for each row."""
    rows = (f"k{n},ok,{a:.8g},{b:.8g},{c:.8g}\n" for n, (a, b, c) in enumerate(closing(10**6, 3)))
    path.write_text("".join(["key,status,a,b,c\n", *rows]))
    for commands in (
        ["reduce", "reduce --where a<=99", "reduce --where status=ok"],
        [
            "rank",
            *(f"{name} --by key" for name in ("rank", "reduce", "select -k 1", "hypervolume")),
        ],
    ):
        calls = {command: partial(run, REDUCE, *command.split(), path) for command in commands}
        times, answers = race(calls, repeats=5, patience=60)
        n_lines = {len(printed) for printed, _ in answers.values()}
        assert len(n_lines) == 1 or n_lines == {10**6, 10**6 + 1}
        for command, took in times.items():
            ratio = f"{took / times[commands[0]]:.2f}"
            yield [f"`{command}`", f"{duration(took)}, {answers[command][1]}", ratio]


def report() -> str:
    header = [
        "rows",
        "`--rule adaptive-grid --capacity 100`",
        "`--capacity 100`",
        "`loadtxt` alone",
    ]
    with tempfile.TemporaryDirectory() as folder:
        sizes = markdown(header, lines(Path(folder, "points.txt")))
        options = markdown(["call", "cost", "ratio"], options_beside_none(Path(folder, "runs.csv")))
    return f"{sizes}\n\n{options}"
