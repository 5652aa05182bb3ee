"""Payloads are released when they leave, and no finaliser or rule can harm the archive."""

import gc
import sys
import weakref

import numpy as np
import pytest

from pareto_archive import Archive, Indicator, Outcome
from support.every_rule import RULES, observed
from support.streams import stream


class Payload:
    def __init__(self, at_end=lambda: None):
        self.at_end = at_end

    def __del__(self):
        self.at_end()


@pytest.mark.parametrize("batch", [1, 25])
@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_exactly_the_payloads_of_members_and_twins_stay_alive(rule, batch):
    archive, alive = Archive(rule, keep_duplicates=True), weakref.WeakValueDictionary()
    points = np.repeat(stream("closing", 100, 3), 2, axis=0)
    for first in range(0, 200, batch):
        payloads = [alive.setdefault(first + row, Payload()) for row in range(batch)]
        if batch == 1:
            archive.add(points[first], payloads[0], violation=first < 50)
        else:
            archive.extend(points[first : first + batch], payloads, [first < 50] * batch)
        del payloads
        twins = [twin for family in archive.duplicates.values() for twin, _ in family]
        assert sorted(alive) == sorted([*archive.ids, *twins])


def better():
    other = Archive()
    other.add([0, 0])
    return other


RELEASES = {
    "add": lambda archive: archive.add([0, 0]),
    "extend": lambda archive: archive.extend([[0.5, 0.5], [0, 0]]),
    "violation": lambda archive: archive.add([9, 9], violation=-1),
    "merge": lambda archive: archive.merge(better()),
    "remove": lambda archive: archive.remove(0),
    "clear": lambda archive: archive.clear(),
    "init": lambda archive: archive.__init__(),
}


@pytest.mark.parametrize("name", RELEASES)
def test_a_finaliser_runs_after_the_call_and_may_use_the_archive(name):
    archive, seen = Archive(), []

    def at_end():
        seen.append(archive.points.tolist())
        archive.add([-1, 50], "from the finaliser")

    archive.add([1, 1], Payload(at_end), violation=name == "violation")
    RELEASES[name](archive)
    assert seen == [archive.points[:-1].tolist()]
    assert archive.payloads[-1] == "from the finaliser"
    archive._self_check()


def test_finalisers_may_evict_each_other_and_a_refused_payload_may_have_one():
    archive, order = Archive(), []

    def link(step):
        def at_end():
            order.append(step)
            if step < 50:
                archive.add([-step - 1] * 2, link(step + 1))
                archive.add([-step - 1.5] * 2)

        return Payload(at_end)

    archive.add([0, 0])
    assert archive.add([1, 1], link(0)) is Outcome.DOMINATED
    assert (order, archive.points.tolist()) == (list(range(51)), [[-50.5, -50.5]])


def test_a_finaliser_that_raises_does_not_disturb_the_call(monkeypatch):
    archive, raised = Archive(), []
    monkeypatch.setattr(sys, "unraisablehook", lambda report: raised.append(report.exc_type))
    archive.add([1, 1], Payload(lambda: 1 / 0))
    assert (archive.add([0, 0]), raised) == (Outcome.DOMINATES, [ZeroDivisionError])


def test_dropping_the_archive_releases_its_payloads_but_not_a_copys():
    archive, ended = Archive(), []
    archive.add([1, 1], Payload(lambda: ended.append(True)))
    twin = archive.copy()
    del archive
    assert not ended
    del twin
    assert ended


def test_a_refused_batch_keeps_no_payload_and_a_row_does_not_keep_its_array():
    archive, payload, table = Archive(), Payload(), np.ones((1, 1000))
    references = weakref.ref(payload), weakref.ref(table)
    with pytest.raises(ValueError, match="NaN"):
        archive.extend([[1, 1], [np.nan, 0]], [payload, payload])
    archive.extend([[1, 1]], table)
    del payload, table
    assert [reference() for reference in references] == [None, None]


def through_a_payload(marker):
    archive = Archive()
    archive.add([1, 1], (archive, marker))


def through_a_twin(marker):
    archive = Archive(keep_duplicates=True)
    archive.extend([[1, 1], [1, 1]], [marker, archive])


def through_a_reduce_function(marker):
    archive = Archive(lambda M, z: (archive, marker) and [z])
    archive.add([1, 1])


def through_a_quality(marker):
    archive = Archive(Indicator(1, lambda _: id(archive) + id(marker)))
    archive.extend([[1, 2], [2, 1]])


@pytest.mark.parametrize(
    "tie", [through_a_payload, through_a_twin, through_a_reduce_function, through_a_quality]
)
def test_a_cycle_is_collected(tie):
    # A weak reference would die even if the cycle were found but never broken.
    marker = object()
    free = sys.getrefcount(marker)
    gc.disable()
    try:
        tie(marker)
        assert sys.getrefcount(marker) > free
        gc.collect(0)
    finally:
        gc.enable()
    assert sys.getrefcount(marker) == free


def test_a_collection_in_the_middle_of_a_call_takes_nothing_that_is_held():
    def collecting(M, z):
        gc.collect(1)
        return [*M, z]

    archive, ended = Archive(collecting), []
    for x in range(5):
        archive.extend([[x, -x]], [[archive, Payload(lambda: ended.append(True))]])
    assert ([payload[0] for payload in archive.payloads], ended) == ([archive] * 5, [])


def test_a_long_chain_of_archives_is_freed_without_deep_recursion():
    ended = []
    last = Payload(lambda: ended.append(True))
    for _ in range(30_000):
        archive = Archive()
        archive.add([0], last)
        last = archive
    del archive, last
    assert ended


TOUCHES = {
    "len": len,
    "add": lambda archive: archive.add([0, 0]),
    "clear": Archive.clear,
    "copy": Archive.copy,
    "merge": lambda archive: Archive().merge(archive),
}


@pytest.mark.parametrize("touch", TOUCHES.values(), ids=TOUCHES)
@pytest.mark.parametrize("as_quality", [False, True])
def test_a_rule_that_touches_its_archive_gets_an_error_and_changes_nothing(touch, as_quality):
    armed = False

    def rule(M, z=None):
        if armed:
            touch(archive)
        return 0 if as_quality else [z]

    archive = Archive(Indicator(1, rule) if as_quality else rule)
    archive.add([1, 2], "kept")
    before, armed = observed(archive), True
    for offer in archive.add, lambda point: archive.extend([point]):
        with pytest.raises(RuntimeError, match="its own rule"):
            offer([2, 1])
        assert observed(archive) == before


def test_a_rule_may_use_another_archive():
    everything = Archive()

    def recording(M, z):
        everything.add(z)
        return [z]

    Archive(recording).extend([[1, 2], [2, 1]])
    assert everything.points.tolist() == [[1, 2], [2, 1]]
