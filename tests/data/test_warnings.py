"""A warning comes once for a cause, points at the caller, and never comes on ordinary use."""

import json
import re
import warnings
from contextlib import contextmanager

import numpy as np
import pytest

import pareto_archive as api
from pareto_archive import Archive, Hypervolume, ParetoArchiveWarning
from support.streams import SHAPES, stream

pytestmark = pytest.mark.filterwarnings("error")


@contextmanager
def one_warning(pattern):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield caught
    assert [(w.category, w.filename) for w in caught] == [(ParetoArchiveWarning, __file__)]
    assert re.search(pattern, str(caught[0].message))


def sphere(n_rows, n_objectives=3):
    points = np.abs(np.random.default_rng(0).normal(size=(n_rows, n_objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def test_other_labels_go_by_position():
    archive = Archive(names=["cost", "err"])
    with one_warning(r"\['price', 'loss'\].*\['cost', 'err'\].*by position"):
        for step in range(5):
            archive.add({"price": step, "loss": -step})
    assert (archive.names, archive.points[-1].tolist()) == (("cost", "err"), [4, -4])
    with one_warning("by position"):
        api.igd_plus({"a": [1]}, [{"b": 1}, {"b": 2}])


def test_a_warning_that_is_an_error_changes_nothing_and_comes_again():
    archive = Archive(names=["a"])
    for _ in range(2):
        with pytest.raises(ParetoArchiveWarning):
            archive.add({"b": 1})
    assert archive.offered == 0


def test_lost_digits():
    with one_warning("row 0, objective 0 is 9007199254740993.*Digits were lost"):
        api.is_nondominated([[2**53 + 1, 1], [2**53, 2]])
    archive = Archive()
    with one_warning("Digits were lost"):
        for step in range(5):
            archive.add([2**60 + step, 0.5])
            archive.add(np.array([2**60 + step, 1]))


@pytest.mark.parametrize(
    "call",
    [
        api.hypervolume,
        api.hypervolume_contributions,
        lambda points, reference: api.select(points, 1, reference),
    ],
)
def test_no_row_inside_the_reference(call):
    with one_warning("no row is below 1 in objective 0"):
        call([[3, 2], [5, 4]], [1, 6])
    with one_warning("no row is below 1 in objective 'gain'"):
        call({"cost": [2, 4], "gain": [3, 5]}, [6, 1])
    call([[3, 2], [5, 4], [0, 5], [0, 5]], [1, 6])
    call([], [1, 6])


def test_no_member_inside_the_reference():
    archive = Archive(maximize=[True, False])
    assert archive.hypervolume([9, 9]) == 0
    archive.add([1, 1])
    with one_warning("no row is above 9 in objective 0"):
        assert archive.hypervolume([9, 9]) == archive.hypervolume([9, 9]) == 0


def test_a_reference_that_moves():
    moving, fixed = Archive(Hypervolume(10)), Archive(Hypervolume(10, [40, 40]))
    moving.extend([[2, 30], [30, 2]])
    assert moving.hypervolume() == moving.hypervolume() == pytest.approx(164.64)
    with one_warning("reference moves.*cannot be compared"):
        for scale in 1, 0.5:
            for archive in moving, fixed:
                archive.extend(np.array([[1, 2], [2, 1]]) * scale)
                archive.hypervolume()


@pytest.mark.parametrize("sign", [1, -1])
def test_an_outlier_that_sets_the_reference(sign):
    points = sign * np.vstack([sphere(500), [-1e-9, 1e3, 1e3]])
    with one_warning("row 500 is an outlier.*pass reference=") as caught:
        chosen = api.select(points, 10, maximize=sign < 0)
    with one_warning("row 500 is an outlier"):
        reference = api.reference_point(points, maximize=sign < 0)
    assert chosen.tolist() == api.select(points, 10, reference, maximize=sign < 0).tolist()
    suggested = json.loads(re.search(r"reference=(\[.*\])", str(caught[0].message))[1])
    assert suggested == pytest.approx([sign * 1.1] * 3, abs=0.02)


def test_ordinary_fronts_have_no_outlier():
    steep = np.linspace(0.001, 1, 100)
    fronts = [np.column_stack([steep, 1 / steep]), sphere(200) * [1, 1e6, 1e-6], sphere(50, 5)]
    dominated_far_off = np.vstack([sphere(100), [1e9] * 3])
    for points in *fronts, dominated_far_off, *(stream(shape, 200, 3) for shape in SHAPES):
        for k in 1, 10:
            assert len(api.select(points, k)) == k
