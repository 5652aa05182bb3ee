"""Whatever is restored goes on exactly as the original would."""

import copy
import math
import pickle

import numpy as np
import pytest

import pareto_archive as pa
from pareto_archive import AdaptiveGrid, Archive, Indicator
from support.every_rule import RULES, observed
from support.streams import stream


def through_a_file(archive, folder):
    archive.save(folder / "saved")
    return Archive.load(folder / "saved")


WAYS = {
    "copy": lambda archive, _: archive.copy(),
    "copy.copy": lambda archive, _: copy.copy(archive),
    "deepcopy": lambda archive, _: copy.deepcopy(archive),
    "pickle": lambda archive, _: pickle.loads(pickle.dumps(archive)),
    "oldest pickle": lambda archive, _: pickle.loads(pickle.dumps(archive, 0)),
    "save": through_a_file,
}
IN_MEMORY = {name: way for name, way in WAYS.items() if name != "save"}


def awkward_offers(seed):
    """A search with a maximised objective, repeats, failures, and violations that fall to none."""
    points = np.array(stream("closing", 400, 3, seed))
    points[:, 1] = 2 - points[:, 1]
    points[10::10] = points[7:-3:10]
    points[::37, 2] = math.nan
    violations = np.select([np.arange(400) < 40, np.arange(400) % 11 == 0], [2.0, 3.0], 0.0)
    return points, violations


def test_every_rule_that_a_file_can_hold_is_tested():
    exported = {getattr(pa, name) for name in pa.__all__} - {pa.Rule}
    exported = {kind for kind in exported if isinstance(kind, type) and issubclass(kind, pa.Rule)}
    assert {type(rule) for rule in RULES.values()} == exported - {Indicator}


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_an_archive_restored_again_and_again_keeps_step(rule, way, tmp_path):
    points, violations = awkward_offers(seed=1)
    options = {"maximize": [False, True, False], "on_invalid": "skip", "keep_duplicates": True}
    whole, resumed = (Archive(rule, seed=2**64 - 1, **options) for _ in range(2))
    for rows in np.split(np.arange(400), [0, 1, 2, 3, 30, 60, 100, 170, 250, 330]):
        left, before = resumed, observed(resumed)
        resumed = way(left, tmp_path)
        assert observed(resumed) == before
        resumed._self_check()
        whole_outcomes, outcomes = (
            archive.extend(points[rows], rows.tolist(), violations[rows]).tolist()
            for archive in (whole, resumed)
        )
        assert outcomes == whole_outcomes
        if whole.offered == 170:
            whole.remove(whole.ids[0])
            resumed.remove(resumed.ids[0])
        assert observed(resumed) == observed(whole)
        assert observed(left) == before


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_an_emptied_or_cleared_archive_is_restored(rule, way, tmp_path):
    points = stream("closing", 120, 3)
    for clear in False, True:
        whole = Archive(rule)
        whole.extend(points[:60])
        for member in whole.ids:
            whole.remove(member)
        if clear:
            whole.clear()
        resumed = way(whole, tmp_path)
        assert resumed.extend(points[60:]).tolist() == whole.extend(points[60:]).tolist()
        assert observed(resumed) == observed(whole)


@pytest.mark.parametrize("n_objectives", [2, 3])
def test_a_hundred_thousand_members_are_pickled_in_the_middle_of_a_run(n_objectives):
    points = np.abs(np.random.default_rng(1).normal(size=(105_000, n_objectives)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    points[102_000:] *= 0.9999
    whole = Archive()
    whole.extend(points[:101_000], range(101_000))
    assert len(whole) >= 100_000
    resumed = pickle.loads(pickle.dumps(whole))
    for archive in whole, resumed:
        archive.extend(points[101_000:])
    assert observed(resumed) == observed(whole)


class TakesTurns:
    """A rule with a state of its own."""

    calls = 0

    def reduce(self, M, z):
        self.calls += 1
        return [*M, z] if len(M) < 4 else [*np.delete(M, self.calls % 4, axis=0), z]

    def quality(self, points):
        self.calls += 1
        return math.sin(self.calls) - points.sum()


@pytest.mark.parametrize("way", ["deepcopy", "pickle"])
@pytest.mark.parametrize("make", [lambda t: t.reduce, lambda t: Indicator(4, t.quality)])
def test_a_callers_rule_is_restored_with_its_own_state(make, way):
    points, owner = stream("front", 61, 2), TakesTurns()
    owner.archive = Archive(make(owner))
    owner.archive.extend(points[:30])
    twin = WAYS[way](owner, None)
    outcomes = owner.archive.extend(points[30:])
    assert twin.archive.extend(points[30:]).tolist() == outcomes.tolist()
    assert (twin.archive.ids.tolist(), twin.calls) == (owner.archive.ids.tolist(), owner.calls)


def test_a_copy_shares_payloads_and_a_deep_copy_keeps_their_structure():
    archive, shared = Archive(), []
    archive.extend([[1, 3], [2, 2], [3, 1]], [shared, shared, archive])
    assert archive.copy().payloads[0] is shared
    for twin in copy.deepcopy(archive), pickle.loads(pickle.dumps(archive)):
        first, second, itself = twin.payloads
        assert first is second is not shared
        assert itself is twin


class Labelled(Archive):
    def __init__(self, label):
        super().__init__(AdaptiveGrid(5))
        self.label = label


@pytest.mark.parametrize("way", IN_MEMORY.values(), ids=IN_MEMORY)
def test_a_subclass_keeps_its_type_and_attributes(way):
    twin = way(Labelled("run 1"), None)
    assert (type(twin), twin.label, twin.rule) == (Labelled, "run 1", AdaptiveGrid(5))
