"""The hypervolume rule against Figure 8 in exact fractions."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from pareto_archive import Hypervolume
from support.agreement import (
    METHODS,
    PATHS,
    Run,
    assert_agreement,
    assert_follows,
    reference_steps,
    runs,
)
from support.streams import stream

methods = st.sampled_from(METHODS)


def agree(run, method, *arguments):
    run = dataclasses.replace(run, force=run.force + method)
    return assert_agreement(Hypervolume(*arguments), reference.Hypervolume(*arguments), run)


def reference_for(run, margin):
    """Beyond the worst values by this share of the range. A negative one leaves points outside."""
    points = np.array(run.points)
    points = np.where(np.abs(points) < 1e9, points, 0)
    low, high = points.min(axis=0), points.max(axis=0)
    beyond = np.round(margin * (high - low) * 4) / 4
    return np.where(run.maximized, low - beyond, high + beyond).tolist()


@given(runs((1, 5), max_length=40), methods, st.integers(1, 7), st.sampled_from([-0.2, 0, 0.3, 9]))
def test_with_a_reference(run, method, capacity, margin):
    agree(run, method, capacity, reference_for(run, margin))


@given(runs((1, 5), max_length=40), methods, st.integers(1, 7))
def test_without_a_reference(run, method, capacity):
    agree(run, method, capacity)


@settings(max_examples=25)
@given(runs((6, 12), max_length=16), methods, st.integers(1, 5), st.booleans())
def test_many_objectives(run, method, capacity, is_given):
    agree(run, method, capacity, reference_for(run, 0.3) if is_given else None)


def with_outliers(points):
    """Every tenth point is a little better than all in one objective, and far worse in another."""
    points = np.array(points)
    for row in range(3, len(points), 10):
        points[row, row % 2] = points[:row, row % 2].min() - 1e-3
        points[row, 1 - row % 2] *= 1000 + row
    return points.tolist()


@pytest.mark.parametrize("is_given", [True, False])
@pytest.mark.parametrize(
    ("points", "capacity"),
    [
        (stream("plane", 150, 2), 20),
        (stream("sorted", 90, 2), 20),
        (stream("closing", 120, 3), 14),
        (stream("plane", 100, 3), 12),
        (stream("tenths", 60, 4), 10),
        (with_outliers(stream("front", 90, 2)), 12),
        (with_outliers(stream("closing", 90, 3)), 12),
    ],
    ids=["plane2", "sorted2", "closing3", "plane3", "tenths4", "outliers2", "outliers3"],
)
def test_longer_runs_on_every_path(points, capacity, is_given):
    run = Run(points, seed=5, removals={40: 3, 41: 8}, pauses={50: "save"})
    arguments = capacity, reference_for(run, 0.1) if is_given else None
    steps = reference_steps(reference.Hypervolume(*arguments), run)
    assert sum(step.outcome == reference.Outcome.SIZE for step in steps) >= 5
    for force in METHODS + PATHS:
        assert_follows(Hypervolume(*arguments), dataclasses.replace(run, force=force), steps)


def test_a_reference_that_has_used_up_its_rises_waits_for_a_record():
    shrinking = np.array(stream("front", 1000, 4, seed=2)) * np.geomspace(900, 60, 1000)[:, None]
    points = [*np.round(shrinking).clip(20).tolist(), [-1, 50, 50, 50]]
    naive, rises = reference.Archive(reference.Hypervolume(2)), []
    for point in points:
        naive.add(point)
        rises.append(naive.rule.adaptive.moves_out_left)
    assert (rises[900], rises[1000]) == (0, 32)
    agree(Run(points, pauses={900: "save"}), [], 2)


@pytest.mark.parametrize("exponents", [(-500, -500, -70), (900, 900, 900), (-1000, 0, 960)])
def test_units_in_which_a_volume_is_no_float(exponents):
    run = Run(np.ldexp(stream("closing", 50, 3), exponents).tolist())
    agree(run, [], 6)
    agree(run, [], 6, np.ldexp(1.7, exponents).tolist())


@pytest.mark.parametrize("K", [2, 3, 4])
def test_differences_too_small_to_show_beside_the_reference(K):
    points = np.array(stream("front", 60, K)) * [1e-200, *[1] * (K - 1)]
    agree(Run(points.tolist()), [], 8, [1e300, *[2] * (K - 1)])
