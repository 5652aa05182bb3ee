"""The dominance functions, held to their definitions."""

import math

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
from pareto_archive import _core, dominates, is_nondominated, weakly_outperforms
from support.agreement import PATHS
from support.streams import SHAPES, stream

VALUES = st.sampled_from(
    [-math.inf, -1e308, -1.0, -0.0, 0.0, 5e-324, 1.0, 1 + 2**-52, 2.0, math.inf]
)


def tables(k, max_size=30):
    return st.lists(st.tuples(*[VALUES] * k), max_size=max_size)


def naive_mask(points, keep_duplicates):
    return [
        not any(reference.dominates(other, point) for other in points)
        and (keep_duplicates or point not in points[:row])
        for row, point in enumerate(points)
    ]


@given(st.integers(1, 6).flatmap(tables), st.booleans(), st.sampled_from([[], *PATHS]))
def test_the_filter_on_awkward_values(points, keep_duplicates, force):
    found = _core.is_nondominated(points, keep_duplicates, False, None, force)
    assert found.tolist() == naive_mask(points, keep_duplicates)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("k", [1, 2, 3, 4, 7, 12])
def test_the_filter_on_tables_large_enough_to_be_sieved(shape, k):
    points = np.array(stream(shape, 4500, k, seed=k))
    points = np.vstack([points, points[::9]])
    maximize = [objective % 3 == 2 for objective in range(k)]
    points[:, maximize] *= -1
    everyone = moocore.is_nondominated(points, maximise=maximize, keep_weakly=True)
    first = np.isin(np.arange(len(points)), np.unique(points, axis=0, return_index=True)[1])
    for force in [], ["tree"]:
        assert np.array_equal(_core.is_nondominated(points, True, maximize, 1, force), everyone)
        found = _core.is_nondominated(points, False, maximize, 1, force)
        assert np.array_equal(found, everyone & first)


def test_the_filter_is_the_same_on_any_number_of_threads():
    points = stream("closing", 60_000, 5)
    alone = is_nondominated(points, threads=1)
    assert 0 < alone.sum() < len(points)
    assert np.array_equal(is_nondominated(points, threads=3), alone)


@pytest.mark.parametrize("padding", [0, 50, 5000])
@pytest.mark.parametrize("extra_objectives", [0, 1, 3])
def test_of_equal_rows_the_first_stays_at_every_size(padding, extra_objectives):
    rows = [[1, 2], [2, 1], [1, 2], [3, 3]] + [[4, 4]] * padding
    points = np.pad(rows, [(0, 0), (0, extra_objectives)])
    assert np.flatnonzero(is_nondominated(points)).tolist() == [0, 1]
    assert np.flatnonzero(is_nondominated(points, keep_duplicates=True)).tolist() == [0, 1, 2]


def test_one_objective_and_none_at_all():
    assert is_nondominated([[3], [1], [1], [2]]).tolist() == [False, True, False, False]
    assert is_nondominated([]).tolist() == []


@given(st.integers(1, 3).flatmap(lambda k: st.tuples(tables(k, 6), tables(k, 6))))
def test_dominance_and_weak_outperformance_follow_their_definitions(sets):
    def front(points):
        return {point for point, kept in zip(points, naive_mask(points, True), strict=True) if kept}

    A, B = sets
    for a, b in zip(A, B, strict=False):
        assert dominates(a, b) == dominates(b, a, maximize=True) == reference.dominates(a, b)
    for A in sets[0], sets[0] + B, B:
        assert weakly_outperforms(A, B) == (front(A + B) == front(A) != front(B))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: is_nondominated([[1, 2], [3, math.nan]]), "row 1: objective 1 is NaN"),
        (lambda: is_nondominated([[1, 2]], maximize=[True]), "maximize has length 1"),
        (lambda: is_nondominated([[1, 2]], threads=0), "threads must be at least 1"),
        (lambda: dominates([1, 2], [1, 2, 3]), "length 3"),
        (lambda: dominates([1, 2], [math.nan, 2]), "NaN"),
        (lambda: weakly_outperforms([[1, 2]], [[1]]), "length 1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
