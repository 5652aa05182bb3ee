"""Threads that share an archive take turns."""

import gc
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import Future, wait

import numpy as np
import pytest

from pareto_archive import Archive
from support.every_rule import RULES, observed
from support.streams import stream

PATIENCE = 60
POINTS = np.array(stream("closing", 2000, 3))


@pytest.fixture(autouse=True)
def _switch_threads_often():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def started(job):
    """On a daemon thread, so that a deadlock fails a test and does not hang the run."""
    future = Future()

    def run():
        try:
            future.set_result(job())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def together(*jobs):
    barrier = threading.Barrier(len(jobs))
    futures = [started(lambda job=job: (barrier.wait(), job())[1]) for job in jobs]
    return [future.result(PATIENCE) for future in futures]


def writers(archive, n_rows):
    def one_by_one(rows):
        return lambda: [archive.add(POINTS[row], int(row)) for row in rows]

    def in_batches(rows):
        return lambda: [archive.extend(POINTS[some], some.tolist()) for some in np.split(rows, 10)]

    a, b, c, d = np.split(np.arange(n_rows), 4)
    return one_by_one(a), in_batches(b), one_by_one(c), in_batches(d)


def test_an_unbounded_archive_ends_as_it_would_serially(tmp_path):
    shared, serial = Archive(), Archive()
    serial.extend(POINTS)

    def read():
        for _ in range(5):
            gc.collect(0)
            shared.save(tmp_path / "saved")
            restored = pickle.loads(pickle.dumps(shared)), Archive.load(tmp_path / "saved")
            for moment in shared, shared.copy(), *restored:
                assert all((member.point == POINTS[member.payload]).all() for member in moment)

    together(*writers(shared, 2000), read)
    assert sorted(shared.payloads) == serial.ids.tolist()
    assert shared.points.tolist() == POINTS[shared.payloads].tolist()
    assert shared.offered == 2000


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_every_rule_stays_sound(rule):
    archive = Archive(rule)
    together(*writers(archive, 400))
    archive._self_check()
    assert archive.offered == 400
    assert archive.points.tolist() == POINTS[archive.payloads].tolist()


def test_archives_may_merge_each_other_at_once():
    a, b, serial = Archive(), Archive(), Archive()
    a.extend(POINTS[::2], range(0, 2000, 2))
    b.extend(POINTS[1::2], range(1, 2000, 2))
    serial.extend(POINTS)
    together(lambda: [a.merge(b) for _ in range(20)], lambda: [b.merge(a) for _ in range(20)])
    assert sorted(a.payloads) == sorted(b.payloads) == serial.ids.tolist()


def test_finalisers_on_many_threads_may_use_the_archive():
    archive, sizes = Archive(), []

    class Nosy:
        def __del__(self):
            sizes.append(len(archive))

    def improve():
        for step in range(300):
            archive.extend([[-step, -step]], [Nosy()])

    together(improve, improve, improve)
    assert sizes == [1] * 899


class Gate:
    """A rule that holds its turn until it is let go."""

    def __init__(self):
        self.reached, self.open = threading.Event(), threading.Event()

    def __call__(self, M, z):
        self.reached.set()
        assert self.open.wait(PATIENCE)
        return [*M, z]


def test_a_call_waits_for_the_whole_of_a_batch():
    archive = Archive(gate := Gate())
    batch = started(lambda: archive.extend([[1, 2], [2, 1]]))
    assert gate.reached.wait(PATIENCE)
    size = started(lambda: len(archive))
    assert not wait([size], 0.1).done
    gate.open.set()
    assert (batch.result(PATIENCE).tolist(), size.result(PATIENCE)) == ([1, 1], 2)


@pytest.mark.skipif(os.name != "posix", reason="needs a timer's signal")
@pytest.mark.parametrize(
    ("handler", "error"),
    [(lambda _: signal.default_int_handler(0, None), KeyboardInterrupt), (len, RuntimeError)],
)
def test_a_signal_ends_the_wait_for_a_turn(handler, error):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach only the main thread")
    archive = Archive(gate := Gate())
    offer = started(lambda: archive.add([1, 2]))
    assert gate.reached.wait(PATIENCE)
    previous = signal.signal(signal.SIGALRM, lambda *_: handler(archive))
    try:
        with pytest.raises(error):  # noqa: PT012
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            archive.add([0, 0])
    finally:
        signal.signal(signal.SIGALRM, previous)
        gate.open.set()
    assert offer.result(PATIENCE)
    assert archive.points.tolist() == [[1, 2]]


def test_rules_that_wait_for_each_others_archives_do_not_deadlock():
    both_inside = threading.Barrier(2)

    def rule_that_reads(other):
        def rule(M, z):
            both_inside.wait(PATIENCE)
            len(archives[other])
            return [z]

        return rule

    archives = [Archive(rule_that_reads(1)), Archive(rule_that_reads(0))]
    before = list(map(observed, archives))
    offers = [started(lambda archive=archive: archive.add([1, 2])) for archive in archives]
    errors = [offer.exception(PATIENCE) for offer in offers]
    [failed] = [at for at, error in enumerate(errors) if error]
    assert "each wait for the other" in str(errors[failed])
    assert (observed(archives[failed]), len(archives[1 - failed])) == (before[failed], 1)
