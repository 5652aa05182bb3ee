"""Past a limit comes a quick refusal, at a limit all works, and long calls can be stopped."""

import signal
import subprocess
import sys
import textwrap
import threading

import numpy as np
import pytest

from pareto_archive import AdaptiveGrid, Archive, Hypervolume, Unbounded, is_nondominated
from support.streams import stream

posix_only = pytest.mark.skipif(sys.platform != "linux", reason="needs rlimits and interval timers")

CAPPED = """
import os, resource
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
import numpy as np
from pareto_archive import *

SIZED = [Bounded, AdaptiveGrid, Hypervolume, MultiLevelGrid, CrowdingDistance, NearestNeighbor,
         lambda n: EpsilonPareto(capacity=n), lambda n: EpsilonApproximate(capacity=n),
         lambda n: Indicator(n, len)]
"""


def run_capped(code):
    script = CAPPED + textwrap.dedent(code)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@posix_only
def test_past_a_limit_comes_a_refusal_that_names_it():
    lines = run_capped("""
        wide = np.zeros((3, 1025))
        calls = [lambda rule=rule: rule(10**9 + 1) for rule in SIZED] + [
            lambda: AdaptiveGrid(100, 10**9 + 1),
            lambda: Archive().add(np.zeros(10**6)),
            lambda: Archive().extend(wide),
            lambda: Archive(maximize=[True] * 1025),
            lambda: Hypervolume(10, wide[0]),
            lambda: is_nondominated(wide),
            lambda: hypervolume(wide, wide[0] + 1),
        ]
        for call in calls:
            try:
                call()
            except ValueError as error:
                print(error)
    """)
    assert len(lines) == 16
    assert all("past the limit of 1000000000" in line for line in lines[:10])
    assert all("past the limit of 1024" in line for line in lines[10:])


@posix_only
def test_at_the_limits_every_rule_works_in_little_memory():
    lines = run_capped("""
        wide = np.random.default_rng(0).random((2100, 1024)) / 4
        for rule, points in [
            *((rule(10**9), np.eye(3)) for rule in SIZED),
            (AdaptiveGrid(2049, 10**9), wide[:2052]),
            (Unbounded(), wide),
        ]:
            archive = Archive(rule)
            archive.extend(points)
            print(len(archive))
    """)
    assert lines == ["3"] * 9 + ["2049", "2100"]


class StopError(Exception):
    pass


@pytest.fixture
def alarm():
    """Raises `StopError` from a signal handler, as Ctrl-C raises `KeyboardInterrupt`."""

    def stop(*_):
        raise StopError

    previous = signal.signal(signal.SIGALRM, stop)
    yield lambda: signal.setitimer(signal.ITIMER_REAL, 0.1)
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, previous)


def slow_stream():
    """Every offer moves the extent, so a large grid takes minutes over it."""
    x = np.arange(1_000_000.0)
    return np.column_stack([x, -x])


@posix_only
def test_a_signal_stops_a_batch_between_offers(alarm):
    points, archive = slow_stream(), Archive(AdaptiveGrid(5000))
    alarm()
    with pytest.raises(StopError):
        archive.extend(points, payloads=range(len(points)))
    assert 0 < archive.offered < len(points)
    whole = Archive(AdaptiveGrid(5000))
    whole.extend(points[: archive.offered])
    assert archive.ids.tolist() == archive.payloads == whole.ids.tolist()


@posix_only
@pytest.mark.parametrize("reference", [None, [1.1] * 16])
def test_a_signal_stops_one_long_offer_and_leaves_the_archive_intact(alarm, reference):
    points, archive = stream("front", 301, 16), Archive(Hypervolume(300, reference))
    archive.extend(points[:300])
    before = archive.__getstate__()
    alarm()
    with pytest.raises(StopError):
        archive.add(points[300])
    assert archive.__getstate__() == before


@posix_only
def test_a_signal_stops_a_long_filter(alarm):
    points = np.random.default_rng(0).random((400_000, 30))
    alarm()
    with pytest.raises(StopError):
        is_nondominated(points)


def test_other_threads_run_during_a_batch():
    points, archive, ticks = slow_stream(), Archive(Unbounded()), []
    archive.extend(points[:1])
    worker = threading.Thread(target=archive.extend, args=(points,))
    interval = sys.getswitchinterval()
    # With no forced switches, this thread can run only while the worker has let go of the lock.
    sys.setswitchinterval(100)
    try:
        worker.start()
        ticks.append(worker.is_alive())
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert ticks == [True]
