"""Ranks, the filter with violations and failed runs, crowding distances, and picking one row."""

import math

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from pareto_archive import (
    Archive,
    Unbounded,
    _core,
    compromise,
    crowding_distances,
    is_nondominated,
    knee,
    pareto_ranks,
)
from reference import fronts as naive
from support.streams import SHAPES, stream

FINITE = st.sampled_from([-2.0, -0.0, 0.0, 1.0, 2.0, 6.0])
VALUES = FINITE | st.sampled_from([-math.inf, math.inf, math.nextafter(1, 2)])


@st.composite
def tables(draw, values=VALUES, least=0):
    """Rows to minimise, the same in a user's signs, and which of those are maximised."""
    K = draw(st.integers(1, 5))
    rows = draw(st.lists(st.tuples(*[values] * K), min_size=least, max_size=14))
    maximize = draw(st.lists(st.booleans(), min_size=K, max_size=K))
    return rows, np.reshape(rows, (-1, K)) * np.where(maximize, -1, 1), maximize


def large_table(shape, n, K):
    random = np.random.default_rng([n, K])
    cloud, line = random.random((n, K)), random.random((n, 1))
    return {
        "cloud": cloud,
        "ties": np.floor(cloud * 6),
        "front": cloud / cloud.sum(axis=1, keepdims=True),
        "shells": cloud / cloud.sum(axis=1, keepdims=True) * (1 + np.floor(line * 3)),
        "curve": line * np.resize([1, 1, -1], K) + 1e-3 * cloud,
        "narrow": line + 0.02 * cloud,
        "constant": np.column_stack([np.ones(n), cloud[:, 1:]]),
    }[shape]


def cut(ranks, enough):
    return np.minimum(ranks, np.sort(ranks)[min(enough, len(ranks)) - 1] + 1)


@given(tables(), st.none() | st.integers(0, 15), st.data())
def test_ranks_are_those_of_peeling(table, enough, data):
    rows, points, maximize = table
    violations = data.draw(st.none() | st.lists(VALUES, min_size=len(rows), max_size=len(rows)))
    expected = naive.ranks(rows, violations, math.inf if enough is None else enough)
    found = pareto_ranks(points, violations=violations, enough=enough, maximize=maximize)
    assert (found.tolist(), found.dtype) == (expected, np.int64)
    column = None if violations is None else np.array(violations, float)
    for path in ("staircase", "tree", *_core.instruction_sets()):
        assert (
            _core.pareto_ranks(
                _core.Table(np.array(points, float), None, "raise", column),
                enough,
                maximize,
                1,
                [path],
            ).tolist()
            == expected
        )


@pytest.mark.parametrize(
    "shape", ["cloud", "ties", "front", "shells", "curve", "narrow", "constant"]
)
@pytest.mark.parametrize(
    ("K", "n"),
    [(1, 900), (2, 5000), (3, 300), (6, 300), (3, 9000), (4, 7000), (7, 4500), (20, 1300)],
)
def test_large_tables_agree_with_moocore(shape, K, n):
    points = large_table(shape, n, K)
    expected = moocore.pareto_rank(points) if K > 1 else np.unique(points, return_inverse=True)[1]
    expected = expected.ravel()
    assert np.array_equal(pareto_ranks(points), expected)
    for enough in (1, 40, n // 5, n // 2, n):
        assert np.array_equal(pareto_ranks(points, enough=enough), cut(expected, enough)), enough
    for path in _core.instruction_sets():
        assert np.array_equal(_core.pareto_ranks(points, None, False, 1, [path, "tree"]), expected)


@pytest.mark.parametrize("shape", ["cloud", "curve", "narrow"])
def test_dividing_among_threads_agrees_with_the_sweep(shape):
    points = large_table(shape, 70_000, 3)
    padded = np.column_stack([points, points[:, 1], points.sum(axis=1)])
    for threads in (1, 2):
        assert np.array_equal(pareto_ranks(padded, threads=threads), pareto_ranks(points))


@pytest.mark.parametrize("K", [1, 2, 3, 6])
def test_there_can_be_as_many_fronts_as_rows(K):
    ranks = np.random.default_rng(K).permutation(100_000)
    assert np.array_equal(pareto_ranks(np.tile(ranks[:, None], K)), ranks)


def test_enough_is_right_among_infinities_and_violations():
    random = np.random.default_rng(1)
    points = random.choice([-math.inf, *range(9), math.inf], (3000, 2), p=[0.3, *[0.04] * 9, 0.34])
    violations = random.choice([-1, 0, 1, 2], 3000)
    for options in ({}, {"violations": violations}):
        ranks = pareto_ranks(points, **options)
        for enough in (1, 300, 700, 1600):
            assert np.array_equal(
                pareto_ranks(points, enough=enough, **options), cut(ranks, enough)
            )


@given(tables(VALUES | st.just(math.nan)), st.booleans(), st.data())
def test_the_filter_marks_what_an_archive_keeps(table, keep_duplicates, data):
    rows, points, maximize = table
    column = st.lists(VALUES | st.just(math.nan), min_size=len(rows), max_size=len(rows))
    violations = data.draw(st.none() | column)
    options = {"maximize": maximize, "on_invalid": "skip", "keep_duplicates": keep_duplicates}
    archive = Archive(Unbounded(), **options)
    archive.extend(points, violations=violations)
    twins = [twin for family in archive.duplicates.values() for twin, _ in family]
    marks = is_nondominated(points, violations=violations, **options)
    assert np.flatnonzero(marks).tolist() == sorted([*archive.ids, *twins])


@given(tables(), st.data())
def test_the_filter_with_violations_marks_rank_zero(table, data):
    rows, points, maximize = table
    violations = data.draw(st.lists(VALUES, min_size=len(rows), max_size=len(rows)))
    marks = is_nondominated(points, violations=violations, keep_duplicates=True, maximize=maximize)
    assert marks.tolist() == [rank == 0 for rank in naive.ranks(rows, violations)]


@given(tables(FINITE))
def test_crowding_distances_follow_the_definition(table):
    rows, points, maximize = table
    assert crowding_distances(points, maximize=maximize).tolist() == naive.crowding_distances(rows)


@pytest.mark.parametrize("K", [2, 3, 6])
def test_crowding_distances_agree_with_pymoo(K):
    points = np.array(stream("front", 300, K))
    # pymoo takes the mean of the gaps.
    assert crowding_distances(points) == pytest.approx(K * calc_crowding_distance(points))


@given(tables(FINITE, least=1), st.data())
def test_picks_follow_their_definitions(table, data):
    rows, points, maximize = table
    K = len(maximize)
    weights = data.draw(st.lists(st.integers(0, 3), min_size=K, max_size=K).filter(any))
    scores = {row: sum(scaled) for row, scaled in naive.scaled_front(rows).items()}
    assert scores[knee(points, maximize=maximize)] == pytest.approx(scores[naive.knee(rows)])
    assert compromise(points, weights, maximize=maximize) == naive.compromise(rows, weights)
    assert compromise(points, maximize=maximize) == naive.compromise(rows, [1] * K)


@pytest.mark.parametrize("shape", SHAPES)
def test_picks_do_not_depend_on_units_or_on_dominated_rows(shape):
    points = np.array(stream(shape, 60, 3))
    rescaled = np.vstack([points * [2.0**-900, 1, 2.0**900], [math.inf] * 3])
    assert (knee(rescaled), compromise(rescaled)) == (knee(points), compromise(points))


def test_a_range_may_be_too_long_for_a_float():
    points = [[-1.5e308, 1.5e308], [-1e308, -1e308], [1.5e308, -1.5e308]]
    assert knee(points) == compromise(points) == 1
    assert crowding_distances(points).tolist() == [math.inf, 2, math.inf]


def test_weights_and_directions_are_matched_by_name():
    points = {"cost": [0, 3, 7, 10], "gain": [0, 1, 3, 10]}
    assert compromise(points, {"gain": 1, "cost": 2}, maximize="gain") == 1
    assert pareto_ranks(points, maximize="gain").tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pareto_ranks([[1, 2], [math.nan, 1]]), "row 1: objective 0 is NaN"),
        (lambda: pareto_ranks([[1, 2]], violations=[0, 0]), "violations has length 2"),
        (lambda: pareto_ranks([], violations=[0]), "violations has length 1"),
        (lambda: pareto_ranks([[1], [2]], violations=[0, math.nan]), "row 1: the violation"),
        (lambda: pareto_ranks([[1, 2]], enough=-1), "enough must not be negative"),
        (lambda: is_nondominated([[1], [math.nan]], violations=[0, 1]), "row 1: objective 0"),
        (lambda: is_nondominated([[1], [2]], violations=[0, math.nan]), "row 1: the violation"),
        (lambda: is_nondominated([[1]], violations=[], on_invalid="skip"), "violations has"),
        (lambda: is_nondominated([[1]], on_invalid="drop"), "on_invalid must be"),
        (lambda: crowding_distances([[1, 2], [math.inf, 1]]), "row 1: objective 0 is inf"),
        (lambda: knee([]), "at least 1"),
        (lambda: knee([[3, 3], [1, 2], [0, math.inf]]), "row 2: objective 1 is inf"),
        (lambda: compromise([[1, 2]], [1]), "weights has length 1"),
        (lambda: compromise([[1, 2]], [1, -1]), "weights must be"),
        (lambda: compromise([[1, 2]], [0, 0]), "weights must be"),
    ],
)
def test_bad_input_is_refused_by_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
