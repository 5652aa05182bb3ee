"""Unbounded, Bounded, AdaptiveGrid, Indicator and callers' functions against the reference."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import reference
from pareto_archive import AdaptiveGrid, Bounded, Indicator, Unbounded
from support.agreement import assert_agreement, assert_follows, reference_steps, runs

capacities = st.integers(1, 12)
spare_room = st.integers(1, 12)
divisions = st.none() | st.integers(2, 9) | st.sampled_from([16, 255, 256, 257, 70_000, 10**9])


@given(runs())
def test_unbounded(run):
    assert_agreement(Unbounded(), reference.Unbounded(), run)


@given(runs(), capacities)
def test_bounded(run, capacity):
    assert_agreement(Bounded(capacity), reference.Bounded(capacity), run)


@given(runs(), spare_room, divisions)
def test_adaptive_grid(run, spare, divisions):
    settings = 2 * run.n_objectives + spare, divisions
    assert_agreement(AdaptiveGrid(*settings), reference.AdaptiveGrid(*settings), run)


@given(runs(), spare_room, divisions, st.data())
def test_fixed_grid(run, spare, divisions, data):
    ends = st.tuples(
        st.sampled_from([-3.0, -2.5, 0.0, 0.1]), st.sampled_from([0.7, 1.0, 6.0, 30.0])
    )
    K = run.n_objectives
    bounds = tuple(zip(*data.draw(st.lists(ends, min_size=K, max_size=K)), strict=True))
    settings = 2 * K + spare, divisions
    naive = reference.AdaptiveGrid(*settings, bounds=bounds)
    assert_agreement(AdaptiveGrid(*settings, bounds=bounds), naive, run)


def distinct_values(points):
    """A quality with many ties."""
    return sum(len(set(values)) for values in zip(*points, strict=True))


def late_and_large(points):
    """A quality that would notice a wrong order of rows, or a wrong sign."""
    return sum(row * float(np.arctan(point[0])) for row, point in enumerate(points))


@given(runs(max_length=30), st.integers(1, 5), st.sampled_from([distinct_values, late_and_large]))
def test_indicator(run, capacity, quality):
    assert_agreement(Indicator(capacity, quality), reference.Indicator(capacity, quality), run)


def newest_three(M, z):
    return [*M[-2:], z]


class NewestThree(reference.Rule):
    def reduce(self, M, z, draws):
        survivors = [m for m in M[-2:] if not reference.dominates(z, m)]
        if any(reference.dominates(z, m) for m in M):
            return reference.Outcome.DOMINATES, [*survivors, z]
        outcome = reference.Outcome.FILL if len(M) < 3 else reference.Outcome.REDUCE_CROWDING
        return outcome, [*survivors, z]


@given(runs(max_length=30))
def test_a_callers_function(run):
    assert_follows(newest_three, run, reference_steps(NewestThree(), run))
