"""A signal handler can checkpoint a long batch, and a forked child does not hang."""

import os
import pickle
import signal
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest

from pareto_archive import Archive, Hypervolume, Indicator, NearestNeighbor, Unbounded, _core
from support.every_rule import observed

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a timer's signal, and fork")


def sphere(n_rows, n_objectives):
    points = np.abs(np.random.default_rng(0).normal(size=(n_rows, n_objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def slow_quality(points):
    time.sleep(0.001)
    return points.std()


@contextmanager
def signals_every(seconds, handler):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach only the main thread")

    def handle(*_):
        if not handler():
            signal.setitimer(signal.ITIMER_REAL, seconds)

    previous = signal.signal(signal.SIGALRM, handle)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize(
    ("method", "shape"), [("swap", (3000, 8)), ("drop", (3000, 8)), ("spread", (200_000, 3))]
)
def test_each_method_of_select_can_be_interrupted(method, shape):
    def stop():
        raise KeyboardInterrupt

    points = np.random.default_rng(0).dirichlet(np.ones(shape[1]), shape[0])
    with pytest.raises(KeyboardInterrupt), signals_every(0.1, stop):
        _core.select(points, shape[0] // 2, None, False, None, None, method)


def checkpoint_in_a_batch(rule, points, n_earlier, path):
    """The archive after all the points, and a checkpoint from the middle if there was time."""
    archive, found = Archive(rule, names=list("abcde")[: points.shape[1]]), []
    archive.extend(points[:n_earlier], points[:n_earlier])

    def checkpoint():
        if not n_earlier < archive.offered < len(points):
            return False
        assert np.array_equal(archive.points, points[archive.ids])
        with pytest.raises(RuntimeError, match="can only read or save"):
            archive.add(points[0])
        if isinstance(rule, Indicator):
            found.append(pickle.loads(pickle.dumps(archive)))
        else:
            archive.save(path)
            found.append(Archive.load(path))
        return True

    with signals_every(0.005, checkpoint):
        outcomes = archive.extend(points[n_earlier:], points[n_earlier:])
    assert len(outcomes) == len(points) - n_earlier
    return archive, found


def state(archive):
    return observed(archive) | {"payloads": np.array(archive.payloads).tolist(), "evicted": None}


@pytest.mark.parametrize("n_earlier", [0, 20])
@pytest.mark.parametrize(
    ("rule", "n_rows", "n_objectives"),
    [
        (NearestNeighbor(100), 100_000, 4),
        (Hypervolume(50), 1000, 5),
        (Indicator(3, slow_quality), 50, 2),
    ],
    ids=["quick", "slow", "python"],
)
def test_a_checkpoint_resumes_exactly(rule, n_rows, n_objectives, n_earlier, tmp_path):
    found = []
    while not found:
        assert n_rows < 10**7
        points, n_rows = sphere(n_rows, n_objectives), n_rows * 3
        archive, found = checkpoint_in_a_batch(rule, points, n_earlier, tmp_path / "saved")
    [resumed] = found
    assert np.array_equal(resumed.payloads, points[resumed.ids])
    assert resumed.names == archive.names
    resumed.extend(points[resumed.offered :], points[resumed.offered :])
    assert state(resumed) == state(archive)


def test_a_handler_may_save_and_then_stop_the_batch(tmp_path):
    archive, points = Archive(Hypervolume(100)), sphere(200_000, 4)

    def save_and_exit():
        if archive.offered:
            archive.save(tmp_path / "saved")
            raise SystemExit

    with signals_every(0.01, save_and_exit), pytest.raises(SystemExit):
        archive.extend(points, range(len(points)))
    assert archive.offered < len(points)
    assert observed(Archive.load(tmp_path / "saved")) == observed(archive)


def status_of_child(job):
    if (child := os.fork()) == 0:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(60)
        try:
            job()
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1]


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_child_forked_during_another_threads_call_gets_an_error():
    inside, release = threading.Event(), threading.Event()

    def rule(M, z):
        inside.set()
        release.wait(60)
        return [z]

    busy, idle = Archive(rule), Archive(Unbounded())
    thread = threading.Thread(target=busy.add, args=[[1, 2]])
    thread.start()
    assert inside.wait(60)

    def in_the_child():
        for call in len, Archive.copy, lambda archive: archive.extend([[0, 0]]):
            with pytest.raises(RuntimeError, match="forked while a thread"):
                call(busy)
        assert idle.add([1, 2])

    try:
        assert status_of_child(in_the_child) == 0
    finally:
        release.set()
        thread.join()
    assert status_of_child(lambda: busy.add([0, 0])) == 0
