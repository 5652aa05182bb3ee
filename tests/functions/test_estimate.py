"""`estimate_hypervolume` and `select(..., estimate=True)`, against the exact functions."""

import math

import numpy as np
import pytest

from pareto_archive import (
    ParetoArchiveWarning,
    _core,
    estimate_hypervolume,
    hypervolume,
    is_nondominated,
    reference_point,
    select,
)
from support.streams import stream


def shaped(shape, length, K):
    sphere = np.array(stream("front", length, K))
    return {
        "sphere": lambda: sphere,
        "convex": lambda: 1 - sphere,
        "inverted": lambda: 1 - sphere / sphere.sum(axis=1, keepdims=True),
        "skewed": lambda: (1 - sphere) ** np.geomspace(0.05, 20, K),
        "cluster": lambda: sphere * 0.001 - np.eye(length, K) * 0.002,
    }.get(shape, lambda: np.array(stream(shape, length, K)))()


@pytest.mark.parametrize("rays", [256, 8192])
def test_the_standard_error_is_honest(rays):
    scores = []
    for shape in ["sphere", "convex", "inverted", "skewed", "uniform", "plane"]:
        for K in (3, 6, 10):
            points = shaped(shape, 20, K)
            edge = reference_point(points)
            exact = hypervolume(points, edge)
            found = [estimate_hypervolume(points, edge, rays=rays, seed=seed) for seed in range(60)]
            own = [(value - exact) / error for value, error in found]
            assert np.mean(np.abs(own) < 2) > 0.83, (shape, K)
            scores += own
    assert 0.93 < np.mean(np.abs(scores) < 2) < 0.975
    assert abs(np.mean(scores)) < 0.15


@pytest.mark.parametrize("shape", ["sphere", "convex", "inverted", "skewed", "cluster", "ties"])
@pytest.mark.parametrize(("length", "K"), [(300, 2), (300, 5), (40, 10), (16, 20)])
def test_by_default_the_error_is_small_on_every_shape(shape, length, K):
    points = shaped(shape, length, K)
    edge = reference_point(points) + (shape == "cluster")
    exact, (value, error) = hypervolume(points, edge), estimate_hypervolume(points, edge)
    assert abs(value - exact) <= 4 * error < 0.006 * exact


@pytest.mark.parametrize("spread", [1e10, 1e20, 1e100])
def test_boxes_of_very_unequal_sides(spread):
    points = -np.array(
        [[spread, 1 / spread, 1], [spread / 2, 2 / spread, 1], [1 / spread, spread, 1]]
    )
    value, error = estimate_hypervolume(points, [0, 0, 0])
    assert abs(value - 2.5) <= 4 * error < 0.01


def test_a_seed_gives_the_same_bits_everywhere():
    points, edge = shaped("sphere", 300, 9), [1.1] * 9
    first = estimate_hypervolume(points, edge, seed=4, rays=10_001)
    for name in _core.instruction_sets():
        for threads in (1, 2):
            assert (
                _core.estimate_hypervolume(points, edge, 10_001, 4, False, threads, [name]) == first
            )
    assert estimate_hypervolume(points[::-1], edge, seed=4, rays=10_001) == first
    assert estimate_hypervolume(-points, [-1.1] * 9, seed=4, rays=10_001, maximize=True) == first
    assert estimate_hypervolume(points, edge, seed=5, rays=10_001) != first


def test_units_only_scale_the_estimate():
    points, exponents = shaped("convex", 50, 6), [500, -900, 3, 0, 700, -300]
    value, error = estimate_hypervolume(points, np.ones(6))
    scaled = estimate_hypervolume(np.ldexp(points, exponents), np.ldexp(np.ones(6), exponents))
    assert scaled == (8 * value, 8 * error)


def test_volumes_that_need_no_rays_are_exact():
    assert estimate_hypervolume(np.empty((0, 3)), [1, 1, 1]) == (0, 0)
    assert estimate_hypervolume([[1, 2, 3], [1, 2, 3], [2, 2, 3], [0, 0, 9]], [4, 4, 4]) == (6, 0)
    assert estimate_hypervolume([[-math.inf, 1], [0, 0]], [2, 2]) == (math.inf, 0)
    with pytest.warns(ParetoArchiveWarning, match="no row is inside"):
        assert estimate_hypervolume([[3, 2]], [1, 6]) == (0, 0)


@pytest.mark.parametrize(
    ("points", "options", "error", "message"),
    [
        ([[1, 2], [1, math.nan]], {}, ValueError, "row 1"),
        ([[1, 2, 3]], {}, ValueError, "reference"),
        ([[1, 2]], {"rays": 1}, ValueError, "rays"),
        ([[1, 2]], {"rays": 2.5}, TypeError, "rays"),
        ([[1, 2]], {"seed": -1}, ValueError, "seed"),
        ([[1, 2]], {"threads": 0}, ValueError, "threads"),
    ],
)
def test_bad_input_is_refused(points, options, error, message):
    with pytest.raises(error, match=message):
        estimate_hypervolume(points, [3, 3], **options)


@pytest.mark.parametrize("shape", ["sphere", "convex", "inverted", "closing", "uniform", "plane"])
@pytest.mark.parametrize(("length", "k"), [(300, 20), (2000, 12)])
def test_select_keeps_nearly_the_volume_of_the_exact_choice(shape, length, k):
    points = shaped(shape, length, 6)
    is_efficient = is_nondominated(points)
    edge, chosen = reference_point(points[is_efficient]), select(points, k, estimate=True)
    assert chosen.tolist() == sorted(set(chosen.tolist()))
    assert is_efficient[chosen].sum() == k
    assert chosen.tolist() == select(points, k, edge, estimate=True).tolist()
    assert hypervolume(points[chosen], edge) > 0.985 * hypervolume(points[select(points, k)], edge)


def test_select_chooses_alike_everywhere():
    points = shaped("sphere", 3000, 9)
    chosen = select(points, 10, estimate=True).tolist()
    for name, threads in zip(_core.instruction_sets()[::-1], [1, 2, 1, 2], strict=False):
        assert _core.select_by_estimate(points, 10, None, False, threads, [name]).tolist() == chosen
    assert (
        select(points * -(2.0 ** np.arange(9)), 10, estimate=True, maximize=True).tolist() == chosen
    )


@pytest.mark.parametrize("k", [0, 3, 6, 7, 30, 60, 61])
def test_select_fills_up_as_the_exact_one_does(k):
    front = shaped("sphere", 6, 4)
    points = np.vstack([front + step // 2 for step in range(10)])[::-1]
    chosen = select(points, k, [9] * 4, estimate=True)
    assert chosen.tolist() == select(points, k, [9] * 4).tolist() or k == 3
    assert is_nondominated(points)[chosen].sum() == min(k, 6)


def test_select_fills_the_places_that_win_no_ray_with_nondominated_rows():
    # From so far a reference, every row has the same depths in single precision.
    points = shaped("uniform", 400, 5)
    chosen = select(points, 40, [1e12] * 5, estimate=True)
    assert is_nondominated(points)[chosen].sum() == len(set(chosen.tolist())) == 40


def test_select_finds_the_reference_behind_many_dominated_rows():
    front = shaped("sphere", 1500, 5)
    points = np.vstack([front + 1e-9, front + np.eye(5)[0], front])
    expected = select(points, 5, reference_point(front), estimate=True)
    assert select(points, 5, estimate=True).tolist() == expected.tolist()


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_select_refuses_what_the_exact_one_does(value):
    points = np.vstack([shaped("sphere", 9, 3), [-1, -1, value]])
    with pytest.raises(ValueError, match="row 9"):
        select(points, 2, estimate=True)
