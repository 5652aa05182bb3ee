"""`error_bound` holds for every offer to every archive in a chain of merges."""

import math
import pickle
from fractions import Fraction

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pareto_archive import Archive, Bounded, EpsilonApproximate, EpsilonPareto, Unbounded
from pareto_archive.integrations.dask import archive_of
from support.streams import SHAPES, stream


def filled(rule, points, **options):
    archive = Archive(rule, **options)
    archive.extend(points)
    return archive


def assert_covers(archive, points):
    """In exact arithmetic."""
    bounds, is_ratio = archive.error_bound.tolist(), archive.rule.scale == "multiplicative"
    maximize = np.broadcast_to(archive.maximize, len(bounds))

    def is_near(held, offered, bound, is_maximized):
        worse, better = map(Fraction, (offered, held) if is_maximized else (held, offered))
        return bound == math.inf or (worse / better - 1 if is_ratio else worse - better) <= bound

    members = archive.points.tolist()
    for point in np.asarray(points).tolist():
        assert any(all(map(is_near, member, point, bounds, maximize)) for member in members)


def epsilon_rules(scale):
    return st.builds(
        lambda kind, size: kind(size[0], capacity=size[1], scale=scale),
        st.sampled_from([EpsilonApproximate, EpsilonPareto]),
        st.sampled_from([(0.05, None), (0.2, None), (0.01, 3), (0.01, 6), (None, 4)]),
    )


@given(
    st.sampled_from(["additive", "multiplicative"]).flatmap(
        lambda scale: st.lists(epsilon_rules(scale), min_size=1, max_size=3)
    ),
    st.sampled_from(SHAPES),
    st.integers(0, 1000),
    st.sampled_from([False, [True, False, False]]),
)
def test_any_tree_of_merges_and_later_offers(rules, shape, seed, maximize):
    points, random = np.abs(stream(shape, 90, 3, seed)) + 0.1, np.random.default_rng(seed)
    *parts, later = np.split(points, 6)
    archives = [
        filled(rules[at % len(rules)], part, maximize=maximize) for at, part in enumerate(parts)
    ]
    while len(archives) > 1:
        other = archives.pop(random.integers(len(archives)))
        archives[random.integers(len(archives))].merge(pickle.loads(pickle.dumps(other)))
    [whole] = archives
    assert np.isfinite(whole.error_bound).all()
    assert_covers(whole, points[: -len(later)])
    whole.extend(later)
    assert_covers(whole, points)


def test_errors_add_up_over_a_merge_and_through_dask():
    rule, points = EpsilonApproximate(1), np.array([[2.0, 0], [3, 1], [1, 1], [0, 2]])
    merged = filled(rule, points[:2])
    merged.merge(filled(rule, points[2:]))
    for archive in merged, archive_of(da.from_array(points, chunks=(2, 2)), rule):
        assert archive.error_bound.tolist() == [2, 2]
        assert_covers(archive, points)


@pytest.mark.parametrize(
    "rule", [EpsilonApproximate(0.05), EpsilonApproximate(capacity=5), EpsilonPareto(capacity=5)]
)
def test_two_levels_of_dask(rule):
    points = np.array(stream("front", 300, 3))
    assert_covers(archive_of(da.from_array(points, chunks=(15, 3)), rule), points)


def test_the_bound_grows_no_more_than_it_must():
    parts = np.split(np.array(stream("front", 400, 2)), 20)
    for rule, part_rule, bound in [
        (EpsilonPareto(0.1), EpsilonPareto(0.1), 0.1),
        (EpsilonApproximate(0.1), Unbounded(), 0.1),
        (EpsilonApproximate(0.1), Bounded(20), 0.1),
        (EpsilonApproximate(0.1), EpsilonApproximate(0.1), 0.2),
    ]:
        whole = Archive(rule)
        for part in parts:
            whole.merge(filled(part_rule, part))
        assert whole.error_bound == pytest.approx(bound)


@pytest.mark.parametrize("kind", [EpsilonApproximate, EpsilonPareto])
@pytest.mark.parametrize("lossy", [Bounded(1), EpsilonPareto(1, scale="multiplicative")])
def test_an_unknown_error_is_infinite_even_by_way_of_another_rule(kind, lossy, tmp_path):
    first, between = filled(lossy, [[1, 9], [9, 1]]), Archive()
    between.merge(first)
    between.save(tmp_path / "saved")
    for other in first, Archive.load(tmp_path / "saved"):
        whole = Archive(kind(0.1))
        whole.merge(other)
        whole.save(tmp_path / "whole")
        assert Archive.load(tmp_path / "whole").error_bound.tolist() == [math.inf] * 2
