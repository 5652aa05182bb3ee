"""The distance indicators, the epsilons and the expected improvement, against their definitions."""

import math
import operator

import numpy as np
import pandas as pd
import pytest
from pymoo.indicators.gd import GD
from pymoo.indicators.gd_plus import GDPlus

import pareto_archive as pa
from pareto_archive import _core
from reference import measures as naive
from support.streams import SHAPES, stream


def distances_to_nearest(rows, others, term=np.square):
    return np.array([term(others - row).sum(axis=1).min() for row in rows]) ** 0.5


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("K", [1, 2, 3, 7])
def test_the_indicators_follow_their_definitions(shape, K):
    points, front = (np.add(stream(shape, n, K, seed=n), 0.5) for n in (21, 50))
    up = np.arange(K) % 2 == 1
    sets, options = [np.where(up, -each, each) for each in (points, front)], {"maximize": list(up)}
    assert pa.gd(*sets, **options) == pytest.approx(naive.gd(points, front))
    assert pa.gd_plus(*sets, **options) == pytest.approx(naive.gd(points, front, naive.shortfall))
    assert pa.igd(*sets, **options) == pytest.approx(naive.igd(points, front))
    assert pa.igd_plus(*sets, **options) == pytest.approx(naive.igd(points, front, naive.shortfall))
    assert pa.spacing(sets[0], **options) == pytest.approx(naive.spacing(points.tolist()))
    assert pa.additive_epsilon(*sets, **options) == naive.epsilon(points, front, operator.sub)
    assert pa.multiplicative_epsilon(points, front) == naive.epsilon(
        points, front, operator.truediv
    )
    inverted = naive.epsilon(points, front, lambda own, goal: goal / own)
    assert pa.multiplicative_epsilon(points, front, maximize=True) == inverted


@pytest.mark.parametrize("shape", ["closing", "plane", "sorted"])
@pytest.mark.parametrize("K", [2, 3, 4])
def test_sets_large_enough_for_a_tree(shape, K):
    large, small = np.array(stream(shape, 4500, K, 1)), np.array(stream(shape, 150, K, 2))
    plain = distances_to_nearest(small, large).mean()
    worse = distances_to_nearest(small, large, lambda gaps: gaps.clip(min=0) ** 2).mean()
    better = distances_to_nearest(small, large, lambda gaps: gaps.clip(max=0) ** 2).mean()
    assert pa.igd(large, small) == pa.gd(small, large) == pytest.approx(plain, rel=1e-12)
    assert pa.igd_plus(large, small) == pytest.approx(worse, rel=1e-12)
    assert pa.gd_plus(small, large) == pytest.approx(better, rel=1e-12)
    assert pa.additive_epsilon(large, small) == max(
        (large - row).max(axis=1).min() for row in small
    )
    gaps = [np.partition(abs(large[:1100] - row).sum(axis=1), 1)[1] for row in large[:1100]]
    assert pa.spacing(large[:1100]) == pytest.approx(np.std(gaps, ddof=1), rel=1e-12)


def test_gd_is_pymoos():
    points, front = np.array(stream("closing", 40, 3)), np.array(stream("front", 90, 3, 1))
    assert pa.gd(points, front) == pytest.approx(GD(front)(points))
    assert pa.gd_plus(points, front) == pytest.approx(GDPlus(front)(points))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pa.gd([], [[1, 2]]), "points .*at least 1"),
        (lambda: pa.gd_plus([[1, 2]], []), "front .*at least 1"),
        (lambda: pa.gd([[1, math.inf]], [[1, 2]]), "objective 1"),
        (lambda: pa.spacing([[1, 2]]), "at least 2"),
        (lambda: pa.spacing([[1, 2], [math.nan, 0]]), "row 1"),
        (lambda: pa.expected_improvement([[1, 1]], [[1, -1]], [], 3), "std.*objective 1"),
        (lambda: pa.expected_improvement([[1, 1]], [[math.nan, 1]], [], 3), "std.*objective 0"),
        (lambda: pa.expected_improvement([[math.inf, 1]], 1, [], 3), "mean.*objective 0"),
        (lambda: pa.expected_improvement([[1, 1]], [[1, 1], [1, 1]], [], 3), "std has length 2"),
    ],
)
def test_bad_input_is_refused_by_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("shape", ["front", "closing", "plane", "ties"])
@pytest.mark.parametrize(("K", "n"), [(1, 4), (2, 0), (2, 15), (3, 8), (4, 5), (5, 3)])
def test_the_expected_gain_is_the_sum_over_the_free_cells(shape, K, n):
    draw, points = np.random.default_rng(n), stream(shape, n, K) if n else []
    top = np.max(points, initial=1)
    mean, std = (
        draw.uniform(-0.2, 1.2, (11, K)) * top,
        draw.choice([0, 0.03, 0.3, 5], (11, K)) * top,
    )
    reference = [0.95 * top] * K
    expected = [
        naive.expected_improvement(*pair, points, reference) for pair in zip(mean, std, strict=True)
    ]
    gains = _core.expected_improvement(mean, std, points, reference, False, None)
    assert gains == pytest.approx(expected, rel=1e-11, abs=0)
    for name in _core.instruction_sets():
        assert (
            _core.expected_improvement(mean, std, points, reference, False, 1, [name]) == gains
        ).all()


def test_the_expected_gain_keeps_its_digits_far_in_the_tails():
    means = np.linspace(-37, 37, 297)[:, None]
    expected = [naive.expected_shortfall(0, mean, 1) for [mean] in means]
    assert pa.expected_improvement(means, 1, [], 0) == pytest.approx(expected, rel=3e-13, abs=0)
    points, mean = [[0, 1], [1, 0]], [20, 21]
    expected = naive.expected_improvement(mean, [1, 1], points, [2, 2])
    assert pa.expected_improvement([mean], 1, points, 2) == pytest.approx(
        [expected], rel=1e-12, abs=0
    )


@pytest.mark.parametrize(("K", "n"), [(2, 300), (3, 300), (7, 120)])
def test_with_no_deviation_it_is_the_plain_gain(K, n):
    points, mean = stream("front", n, K), np.array(stream("front", 20, K, 1)) * 0.995
    plain = pa.hypervolume_improvement(mean, points, 1.1)
    assert pa.expected_improvement(mean, 0, points, 1.1) == pytest.approx(plain, rel=1e-10, abs=0)


def test_the_expected_gain_is_the_mean_of_sampled_gains():
    draw, points = np.random.default_rng(0), stream("front", 20, 3)
    mean, std = [0.5, 0.6, 0.7], [0.1, 0.3, 0.2]
    gains = pa.hypervolume_improvement(draw.normal(mean, std, (40_000, 3)), points, 1.1)
    [expected] = pa.expected_improvement([mean], [std], points, 1.1)
    assert abs(gains.mean() - expected) < 4 * gains.std() / 200


def test_units_names_and_directions_of_the_expected_gain():
    points, mean = np.array(stream("front", 9, 3)), np.array(stream("closing", 5, 3, 1))
    std = np.tile([0.1, 0.2, 0.4], (5, 1))
    expected = pa.expected_improvement(mean, std, points, 1.1)
    units = 2.0 ** np.array([600, 600, -900])
    scaled = pa.expected_improvement(mean * units, std * units, points * units, 1.1 * units)
    assert (scaled == expected * 2.0**300).all()
    frames = [pd.DataFrame(each, columns=list("abc")) for each in (-mean, std, -points)]
    named = pa.expected_improvement(
        frames[0], frames[1][list("cab")], frames[2], -1.1, maximize=True
    )
    assert (named == expected).all()
