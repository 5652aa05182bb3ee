"""`merge`, and what holds for each rule when the offers are split among archives."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
from pareto_archive import AdaptiveGrid, Archive, Bounded, EpsilonApproximate, EpsilonPareto
from support.every_rule import RULES, observed
from support.streams import SHAPES, stream

TABLES = st.builds(
    lambda *arguments: np.array(stream(*arguments)),
    st.sampled_from(SHAPES),
    st.integers(1, 60),
    st.integers(1, 4),
    st.integers(0, 1000),
)


def filled(points, *rule, violations=None, **options):
    archive = Archive(*rule, **options)
    archive.extend(points, np.asarray(points).tolist(), violations)
    return archive


def merged(points, n_parts, rule):
    """Each part takes every nth row, and the last is merged first."""
    whole = Archive(rule)
    for part in reversed(range(n_parts)):
        whole.merge(filled(points[part::n_parts], rule))
    assert whole.payloads == whole.points.tolist()
    return whole


@given(TABLES, st.integers(1, 5))
def test_unbounded_is_exact(points, n_parts):
    rows = points.tolist()
    front = {tuple(p) for p in rows if not any(reference.dominates(q, p) for q in rows)}
    assert sorted(map(tuple, merged(points, n_parts, RULES["unbounded"]).points)) == sorted(front)


@given(TABLES, st.integers(1, 5), st.sampled_from(["dominance", "corner"]))
def test_a_fixed_epsilon_pareto_has_the_same_boxes(points, n_parts, within_box):
    rule = EpsilonPareto(0.25, within_box=within_box)
    whole, serial = merged(points, n_parts, rule), filled(points, rule)
    assert sorted((whole.points // 0.25).tolist()) == sorted((serial.points // 0.25).tolist())


@given(TABLES, st.integers(1, 5))
def test_the_errors_of_epsilon_approximate_add_up(points, n_parts):
    whole = merged(points, n_parts, EpsilonApproximate(0.25))
    assert all(whole.covers(point + 0.25 + 0.25) for point in points)


def test_one_epsilon_is_not_enough_after_a_merge_and_order_matters():
    rule = EpsilonApproximate(1)
    whole = filled([[2, 0]], rule)
    whole.merge(filled([[1, 1], [0, 2]], rule))
    assert not whole.covers([0 + 1, 2 + 1])
    a, b = filled([[1, 2]], Bounded(1)), filled([[2, 1]], Bounded(1))
    a.merge(b.copy())
    b.merge(a)
    assert a.payloads != b.payloads


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_merging_is_offering_the_members_in_order(rule):
    points = stream("closing", 200, 3)
    archive, other = filled(points[::2], rule), filled(points[1::2], rule)
    expected, before = archive.copy(), observed(other)
    assert archive.merge(other).tolist() == expected.extend(other.points, other.payloads).tolist()
    # The error bound also answers for the offers that the other archive dropped.
    assert observed(archive) | {"error_bound": None} == observed(expected) | {"error_bound": None}
    assert observed(other) == before


def test_twins_violations_and_signs_come_along():
    options = {"maximize": [True, False], "keep_duplicates": True}
    other = Archive(**options)
    other.extend([[1, 1], [2, 2], [1, 1]], ["a", "b", "twin"], [0.5] * 3)
    archive = filled([[9, 0]], violations=[1], **options)
    archive.merge(other)
    assert (archive.points.tolist(), archive.violation) == ([[1, 1], [2, 2]], 0.5)
    assert (archive.payloads, archive.duplicates) == (["a", "b"], {1: [(3, "twin")]})
    feasible = filled([[0, 9]], **options)
    assert feasible.merge(other).max() < 0


def test_an_empty_archive_or_itself_adds_nothing():
    archive = filled([[1, 2], [2, 1]])
    assert archive.merge(Archive(maximize=True)).tolist() == []
    assert archive.merge(archive).tolist() == [-1, -1]
    assert archive.ids.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("other", "error", "message"),
    [
        (filled([[0, 0, 0]]), ValueError, "length 3"),
        (filled([[0, 0]], maximize=[False, True]), ValueError, "the other's maximize"),
        (filled([[0, 1], [-1, math.inf]]), ValueError, "row 1: objective 1 is inf"),
        ([[0, 0]], TypeError, "use extend"),
    ],
)
def test_a_refused_merge_changes_nothing(other, error, message):
    archive = filled([[1, 2]], AdaptiveGrid(5))
    before = observed(archive)
    with pytest.raises(error, match=message):
        archive.merge(other)
    assert observed(archive) == before
