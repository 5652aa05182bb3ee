"""The estimated hypervolume rule makes the naive reference's decisions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from pareto_archive import EstimatedHypervolume, Outcome, _core
from support.agreement import Run, assert_agreement, assert_follows, reference_steps, runs
from support.streams import stream


def agree(run, *arguments, **more):
    kinds = EstimatedHypervolume, reference.EstimatedHypervolume
    return assert_agreement(*(kind(*arguments, **more) for kind in kinds), run)


@settings(max_examples=70)
@given(runs(objectives=(1, 20), max_length=60), st.integers(1, 7), st.integers(1, 130))
def test_with_its_own_reference(run, capacity, rays):
    agree(run, capacity, rays=rays)


@settings(max_examples=50)
@given(runs(max_length=60), st.integers(1, 7), st.integers(1, 130), st.floats(0.5, 3))
def test_with_a_reference_that_some_points_miss(run, capacity, rays, share):
    values = np.array(run.points)
    values[~(np.abs(values) < 1e300)] = 0
    low, high = values.min(axis=0), values.max(axis=0)
    edge = np.where(run.maximized, high - share * (high - low), low + share * (high - low))
    agree(run, capacity, edge.tolist(), rays=rays)


@pytest.mark.parametrize(
    ("shape", "K", "capacity", "rays"),
    [("front", 8, 14, 300), ("closing", 6, 12, 333), ("sorted", 17, 9, 256), ("plane", 9, 20, 40)],
)
def test_on_every_instruction_set(shape, K, capacity, rays):
    run = Run(stream(shape, 200, K), seed=K, pauses={90: "save"}, removals={120: 3})
    steps = reference_steps(reference.EstimatedHypervolume(capacity, rays=rays), run)
    assert sum(step.outcome == Outcome.SIZE for step in steps) >= 5
    for name in _core.instruction_sets():
        run.force = [name]
        assert_follows(EstimatedHypervolume(capacity, rays=rays), run, steps, check_every=5)


def test_with_the_default_number_of_rays():
    agree(Run(stream("front", 14, 6)), 3)


def test_as_the_volumes_grow_within_one_frame():
    """Thin boxes set the frame, and far larger ones follow, which needs a new quantum."""
    thin = np.where(np.eye(8), 0, 0.99)
    middles = [np.roll(np.linspace(0.9, 1, 8) * x, at) for at, x in enumerate([0.9, 0.5, 0.2, 0.1])]
    points = np.vstack([thin, thin[:, ::-1] + 0.001 * np.eye(8), *middles, stream("front", 30, 8)])
    agree(Run(points.tolist(), pauses={17: "save", 19: "pickle"}), 5, [1] * 8, rays=200)


def test_after_many_changes_between_two_contests():
    front = np.array(stream("front", 100, 4))
    points = np.vstack([front[:72] * 1.001, front[:72], front[72:]])
    agree(Run(points.tolist()), 70, rays=24)


def test_with_distant_points_that_gain_much():
    points = np.vstack([np.where(np.eye(4), -1, [30, 300, 3e3, 3e9]), stream("front", 60, 4)])
    agree(Run(points.tolist()), 16, rays=50)


def test_with_a_far_part_that_is_too_common_for_outliers():
    points = np.array(stream("front", 220, 4))
    is_far = (np.arange(220) > 20) & (np.arange(220) % 3 > 0)
    points = np.column_stack(
        [points * np.where(is_far, 0.98, 1)[:, None], points[:, 0] + 20 * is_far]
    )
    steps = agree(Run(points.tolist(), pauses={60: "save", 150: "save"}), 12, rays=40)
    assert steps[50].state["reference"][4] < 2 < 20 < steps[-1].state["reference"][4]


@pytest.mark.parametrize("kind", ["constant", "two sizes", "tail", "trade-off"])
@pytest.mark.parametrize("rows", [range(70), range(60, 150), range(2, 240, 3)], ids=str)
def test_with_failed_offers(kind, rows):
    points, draw = np.array(stream("front", 240, 5, len(rows))), np.random.default_rng(0)
    sizes = {"two sizes": [200, 1e9], "tail": np.linspace(50, 1e4)}.get(kind, [200])
    points[rows, 0] = draw.choice(sizes, len(rows))
    points[rows[::2], 3] = 1e6
    points[rows[45:], 1] -= 1e5 * (kind == "trade-off")
    up = [True, False, False, False, True]
    pauses = dict.fromkeys(range(20, 240, 37), "save")
    run = Run(np.where(up, -points, points).tolist(), maximize=up, pauses=pauses, removals={170: 2})
    agree(run, 9, rays=30)
