"""Memory does not grow with the rows, and past a limit comes a quick refusal."""

import gzip
import os
import subprocess
import sys

import numpy as np
import pytest

from pareto_archive._core import MAX_COLUMNS, MAX_ROW_BYTES

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# Once its imports are done, the command may take 100 MB more, and 20 s of CPU time.
CAPPED = """
import resource, sys
import pareto_archive._cli.commands.reduce
from pareto_archive._cli import main

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 100_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for path in sys.argv[1:]:
    status = main(["reduce", path, "--rule", "adaptive-grid", "--capacity", "100", "-o", "out"])
    peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
    print(status, peak.split()[1])
"""


def capped(*paths):
    """The exit status and the peak kilobytes after each file, and the messages."""
    # Now and then glibc would reserve 64 MB for a second thread, which the cap counts as used.
    env = os.environ | {"MALLOC_ARENA_MAX": "1"}
    command = [sys.executable, "-c", CAPPED, *paths]
    done = subprocess.run(command, capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stderr
    statuses, peaks = np.loadtxt(done.stdout.splitlines(), int).T.tolist()
    return statuses, peaks, done.stderr


def test_a_row_may_be_as_long_as_the_limit_and_no_longer(cli):
    row = "1,2," + "x" * (MAX_ROW_BYTES - 4)
    assert cli("reduce in", f"a,b,note\n{row}\n").lines[1] == row
    message = cli("reduce in", f"a,b,note\n{row}x\n").refusal()
    assert "line 2: the row is longer than the limit of 4 MiB" in message


def test_too_many_columns_or_objectives_are_refused(cli):
    assert "limit of 100000 columns" in cli("reduce in", "1," * MAX_COLUMNS + "1\n").refusal()
    assert "limit of 1024" in cli("reduce in", "1 " * 1025).refusal(2)


@linux_only
def test_an_endless_row_is_refused_under_a_cap_on_memory_and_time(write):
    # A gigabyte in each file.
    endless = gzip.compress(b"7" * 10**6) * 1000
    rows = b"n,a,b\n" + b"x,1,2\n" * 200_000
    write("first", endless)
    write("late", gzip.compress(rows) + endless)
    write("quoted", gzip.compress(rows + b'"') + gzip.compress(b"x,1,2\n" * 170_000) * 1000)
    statuses, _, told = capped("first", "late", "quoted", "/dev/zero")
    assert statuses == [1] * 4
    for place in ("first, line 1", "late, line 200002", "quoted, line 200002", "zero, line 1"):
        assert f"{place}: the row is longer than the limit" in told


@linux_only
def test_a_bounded_rule_takes_no_more_memory_for_more_rows(write):
    shares = np.random.default_rng(0).uniform(size=20_000)
    rows = "".join(f"label,{share:.6f},{1 - share:.6f}\n" for share in shares)
    write("few", rows * 5)
    write("many", rows * 100)
    statuses, (few, many), told = capped("few", "many")
    assert statuses == [0, 0]
    assert "kept 100 of 2,000,000 rows" in told
    # The file has 48 MB, and its points alone 32 MB.
    assert many - few < 4000


# The cap is set as the native call starts, so that it is native code that finds no memory.
CAPPED_IN_CALL = """
import resource, sys
from pareto_archive import _core
from pareto_archive._cli import main

call = getattr(_core, sys.argv[1])

def capped(*arguments):
    resource.setrlimit(resource.RLIMIT_AS, (1, 1))
    return call(*arguments)

setattr(_core, sys.argv[1], capped)
sys.exit(main(sys.argv[2:]))
"""


@linux_only
@pytest.mark.parametrize(
    "command", ["hypervolume hypervolume in.npy --reference 1,1,1", "pareto_ranks rank in.npy"]
)
def test_native_code_that_finds_no_memory_ends_with_an_error(command):
    np.save("in.npy", np.random.default_rng(0).dirichlet(np.ones(3), 200_000))
    script = [sys.executable, "-c", CAPPED_IN_CALL, *command.split()]
    done = subprocess.run(script, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, ""), done.stderr
    assert done.stderr.splitlines()[1:] == ["pareto-archive: error: out of memory"]


@pytest.mark.parametrize(
    "failure",
    [
        MemoryError(),
        RuntimeError("can't start new thread"),
        ImportError("libarrow.so: failed to map segment from shared object"),
    ],
)
def test_each_way_of_lacking_memory_is_the_same_error(cli, monkeypatch, failure):
    def fail(*_):
        raise failure

    monkeypatch.setattr("concurrent.futures.ThreadPoolExecutor.submit", fail)
    assert cli("reduce in", "1 2\n").refusal().endswith("error: out of memory")
