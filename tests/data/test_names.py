"""Labelled objectives are matched by name, and an archive keeps its names."""

import copy
import dataclasses
import pickle
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

import pareto_archive as api
from pareto_archive import AdaptiveGrid, Archive, EpsilonPareto, Hypervolume, Unbounded

pytestmark = pytest.mark.filterwarnings("error")

FRAME = pd.DataFrame({"cost": [100, 200, 300], "err": [0.9, 0.5, 0.1]})
SWAPPED = FRAME[["err", "cost"]]
CORNER = {"err": 1, "cost": 400}


def filled(*rule, points=FRAME, **options):
    archive = Archive(*rule, **options)
    archive.extend(points)
    return archive


def saved_and_loaded(archive, folder):
    archive.save(folder / "saved")
    return Archive.load(folder / "saved")


def test_later_offers_are_matched_to_the_first():
    archive = filled(points=pd.DataFrame({"cost": [100], "err": [0.5]}))
    archive.extend(pl.DataFrame({"err": [0.9], "cost": [200]}))
    archive.extend([[150, 0.6], {"err": 0.9, "cost": 200}, pd.Series({"cost": 200, "err": 0.9})])
    assert not archive.add({"err": 0.9, "cost": 200})
    assert (archive.names, archive.points.tolist()) == (("cost", "err"), [[100, 0.5]])
    assert {"err": 0.5, "cost": 100} in archive
    assert not archive.covers({"err": 200, "cost": 0.9})
    assert archive.hypervolume(CORNER) == 150


@pytest.mark.parametrize("labels", [["cost", "err"], [0, 1], [("a", 1), ("a", 2)]])
def test_functions_match_their_arguments(labels):
    frame = FRAME.set_axis(labels, axis=1)
    swapped, plain = frame.iloc[:, ::-1], frame.to_numpy()
    corner = dict(zip(labels[::-1], CORNER.values(), strict=True))
    assert api.igd_plus(frame, swapped) == api.additive_epsilon(swapped, frame) == 0
    assert api.weakly_outperforms(frame, swapped[:2])
    assert not api.dominates(frame.iloc[0] * [0, 100], swapped.iloc[0])
    assert api.hypervolume(frame, corner) == api.hypervolume(plain, [400, 1])
    assert api.hypervolume_contributions(frame, corner) == pytest.approx([10, 40, 40])
    assert api.select(frame, 1, corner).tolist() == [1]
    assert api.reference_point(frame, swapped, margin=0).tolist() == [300, 0.9]
    assert Unbounded()(frame, swapped.iloc[0] / 100).tolist() == [[1, 0.9 / 100]]
    [result] = api.compare(frame, [Unbounded()], reference=corner)
    assert (result.hypervolume_lost, result.archive.to_frame().columns.tolist()) == (0, labels)


@pytest.mark.parametrize(
    "maximize",
    [
        "err",
        ["err"],
        {"err"},
        FRAME.columns[1:],
        pd.Series(["err"]),
        {"err": True, "cost": False},
        SWAPPED.max() < 1,
    ],
)
def test_maximize_by_name(maximize):
    assert api.is_nondominated(FRAME, maximize=maximize).tolist() == [True, False, False]
    for options in {}, {"names": ["cost", "err"]}:
        archive = filled(maximize=maximize, **options)
        assert (archive.maximize, archive.ids.tolist()) == ((False, True), [0])
        archive.clear()
        archive.extend(SWAPPED)
        assert archive.points.tolist() == [[100, 0.9]]


def test_flags_still_go_by_position():
    for maximize in np.True_, np.array([True, True]), iter([True, True]), pd.Series([True, True]):
        assert api.reference_point(FRAME, margin=0, maximize=maximize).tolist() == [100, 0.1]
    assert api.reference_point(FRAME, margin=0, maximize=[]).tolist() == [300, 0.9]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: filled(maximize="error"), ValueError, r"'error'.*\['cost', 'err'\]"),
        (lambda: Archive(maximize="err").add([1, 2]), TypeError, "no labels"),
        (lambda: api.is_nondominated([[1, 2]], maximize="err"), TypeError, "no labels"),
        (lambda: Archive(names=["a", "b"]).add([1, 2, 3]), ValueError, "must have length 2"),
        (lambda: Archive(names=["a"], maximize=[True, True]), ValueError, "must have length 1"),
        (lambda: Archive(names="ab"), TypeError, "a name for each objective"),
        (lambda: Archive(names=["a", "a"]), ValueError, "a different name"),
        (lambda: filled().extend(FRAME.assign(seed=1)), ValueError, "'seed'.*pass just those"),
        (lambda: filled(AdaptiveGrid(9), points=FRAME * np.inf), ValueError, "column 'cost'"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_refused_offer_names_nothing():
    archive = Archive(Hypervolume(5, CORNER), maximize="err")
    before = pickle.dumps(archive)
    with pytest.raises(ValueError, match="payloads"):
        archive.extend(FRAME, payloads=[1])
    assert pickle.dumps(archive) == before
    archive.extend(SWAPPED)
    assert (archive.names, archive.maximize) == (("err", "cost"), (True, False))


def test_a_rules_settings_are_matched_too(tmp_path):
    for archive in Archive(Hypervolume(2, CORNER)), Archive(Hypervolume(2, pd.Series(CORNER))):
        loaded = saved_and_loaded(archive, tmp_path)
        archive.extend(FRAME)
        loaded.extend(FRAME)
        assert archive.reference.tolist() == [400, 1]
        assert archive.hypervolume() == pytest.approx(loaded.hypervolume())
    assert filled(EpsilonPareto({"err": 0.1, "cost": 50})).epsilon.tolist() == [50, 0.1]
    grid = filled(AdaptiveGrid(9, bounds=({"err": 0, "cost": -1}, FRAME.max()))).grid
    assert np.array(grid.bounds).tolist() == [[-1, 0], [300, 0.9]]


def test_merge_matches_by_name():
    rule = EpsilonPareto({"err": 0.1, "cost": 50})
    archive = filled(rule, points=FRAME[:1] * [1, -1], maximize="err")
    archive.merge(filled(rule, points=SWAPPED * [-1, 1], maximize="err"))
    assert archive.points.tolist() == (FRAME * [1, -1]).to_numpy().tolist()
    assert archive.error_bound.tolist() == [50, 0.1]
    empty = Archive(maximize="err")
    empty.merge(archive)
    assert (empty.names, len(empty)) == (("cost", "err"), 3)


def test_default_labels_are_not_names_and_clear_forgets_those_of_offers():
    archive = filled(points=pd.DataFrame(FRAME.to_numpy()))
    assert archive.names is None
    archive.extend(FRAME)
    archive.extend(pd.DataFrame(FRAME.to_numpy()))
    assert (archive.names, len(archive)) == (("cost", "err"), 3)
    archive.clear()
    assert archive.names is None
    assert archive.add([1, 2, 3])


@pytest.mark.parametrize("maximize", ["err", {"err": True, "cost": False}])
@pytest.mark.parametrize("offers", [FRAME[:0], FRAME[:1]], ids=["before offers", "after"])
def test_names_are_saved_and_copied(maximize, offers, tmp_path):
    archive = filled(points=offers, maximize=maximize)
    twins = archive.copy(), copy.deepcopy(archive), pickle.loads(pickle.dumps(archive))
    for twin in *twins, saved_and_loaded(archive, tmp_path):
        assert (twin.names, twin.maximize) == (archive.names, archive.maximize)
        twin.extend(SWAPPED)
        assert twin.to_frame().to_dict("records") == [{"cost": 100, "err": 0.9}]


def test_a_file_with_names_opens():
    archive = Archive.load(Path(__file__).parents[1] / "fixtures" / "version-1" / "named.archive")
    assert (archive.names, archive.maximize) == (("cost", "err"), (False, True))


def test_labels_of_any_type_can_be_saved(tmp_path):
    frame = FRAME.set_axis([("a", 1), pd.Timestamp("2020")], axis=1)
    names = saved_and_loaded(filled(points=frame), tmp_path).names
    assert names == (("a", 1), "2020-01-01 00:00:00")


def test_threads_agree_on_the_first_names():
    archive, both_read = Archive(), threading.Barrier(2)

    def rows(frame):
        both_read.wait(60)
        yield from frame.to_dict("records")

    threads = [threading.Thread(target=archive.extend, args=[rows(f)]) for f in (FRAME, SWAPPED)]
    for step in threading.Thread.start, threading.Thread.join:
        list(map(step, threads))
    assert archive.offered == 6
    assert archive.to_frame()[["cost", "err"]].to_numpy().tolist() == FRAME.to_numpy().tolist()


def test_to_frame():
    archive = filled(points=FRAME.iloc[[0, 0, 2]])
    expected = FRAME.astype(float).iloc[[0, 2]].set_axis(pd.Index([0, 2], name="id"))
    pd.testing.assert_frame_equal(archive.to_frame(), expected)
    archive.add([200, 0.5], payload=2**60 + 1)
    assert archive.to_frame().iloc[:, -1].to_dict() == {0: None, 2: None, 3: 2**60 + 1}
    assert Archive(names=["a", "b"]).to_frame().columns.tolist() == ["a", "b"]
    assert Archive().to_frame().shape == (0, 0)
    clash = Archive(names=["payload"])
    clash.add([1], np.arange(2))
    assert clash.to_frame().columns.tolist() == ["payload", "payload_"]


def test_names_label_the_plot():
    ax = filled(maximize="err").plot(Figure().add_subplot())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("cost", "err (max)")


def test_labelled_settings_are_part_of_a_rules_value(tmp_path):
    swapped = dict(zip(CORNER, reversed(CORNER.values()), strict=True))
    for make in (
        lambda point: Hypervolume(5, point),
        lambda point: EpsilonPareto(point, capacity=5),
        lambda point: AdaptiveGrid(5, bounds=(dict.fromkeys(point.keys(), 0), point)),
    ):
        rule, archive = make(CORNER), filled(make(CORNER))
        relabelled = make(dict(zip(reversed(CORNER), CORNER.values(), strict=True)))
        assert len({rule, relabelled, make(swapped), make(pd.Series(CORNER)[::-1])}) == 2
        for same in (
            dataclasses.replace(dataclasses.replace(rule, capacity=6), capacity=5),
            eval(repr(rule), vars(api)),
            pickle.loads(pickle.dumps(rule)),
            copy.deepcopy(rule),
            archive.rule,
            saved_and_loaded(Archive(rule), tmp_path).rule,
            saved_and_loaded(archive, tmp_path).rule,
        ):
            assert (same, hash(same)) == (rule, hash(rule))
            assert filled(same)._dump() == archive._dump()
    assert Hypervolume(5, CORNER).reference == (1, 400)
    assert Hypervolume(5, CORNER) != Hypervolume(5, [1, 400]) == Hypervolume(5, pd.Series([1, 400]))
    assert dataclasses.replace(Hypervolume(5, CORNER), reference=[1, 2]) == Hypervolume(5, [1, 2])


@pytest.mark.parametrize("maximize", ["err", [False, True]])
def test_settings_wait_for_the_first_offer_wherever_the_archive_goes(maximize, tmp_path):
    corner = {"err": 0, "cost": 400}
    archive = Archive(Hypervolume(5, corner), maximize=maximize)
    gains = api.hypervolume_improvement(FRAME, FRAME[:0], corner, maximize=maximize).tolist()
    for twin in pickle.loads(pickle.dumps(archive)), saved_and_loaded(archive, tmp_path), archive:
        assert twin.improvement(FRAME).tolist() == gains == [270, 100, 10]
        assert twin.names is None
        twin.extend(FRAME)
        assert (twin.ids.tolist(), twin.hypervolume()) == ([0], 270)


def test_an_empty_frame_gives_its_names(tmp_path):
    archive = saved_and_loaded(filled(points=FRAME[:0]), tmp_path)
    assert archive.to_frame().columns.tolist() == ["cost", "err"]
    assert "['cost', 'err']" in repr(archive)
    archive.extend(SWAPPED)
    assert archive.points.tolist() == FRAME.to_numpy().tolist()


def test_labels_of_any_type_come_back_as_they_were_given():
    labels = (pd.Timestamp("2020"), 0.5)
    archive = filled(points=FRAME.set_axis(labels, axis=1))
    archive.add(dict(zip(labels[::-1], [0, 0], strict=True)))
    assert archive.names == pickle.loads(pickle.dumps(archive)).names == labels
