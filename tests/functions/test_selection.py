"""Choosing a subset afterwards, and judging one: `select`, the distances and `compare`."""

import itertools
import math

import moocore
import numpy as np
import pytest

from pareto_archive import (
    Bounded,
    CrowdingDistance,
    Hypervolume,
    Unbounded,
    _core,
    additive_epsilon,
    compare,
    hypervolume,
    igd,
    igd_plus,
    is_nondominated,
    multiplicative_epsilon,
    reference_point,
    select,
)
from reference import fronts
from reference import volume as naive
from support.streams import SHAPES, stream


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.filterwarnings("ignore:no row is inside")
def test_two_objectives_give_the_best_of_all_subsets(shape, seed):
    points = np.array(stream(shape, 11, 2, seed))
    reference = points.max(axis=0) + (0.5 if seed else -0.01)
    for k in (1, 2, 4, 7):
        best = max(hypervolume(rows, reference) for rows in itertools.combinations(points, k))
        chosen = select(points, k, reference)
        assert len(set(chosen)) == k
        assert hypervolume(points[chosen], reference) == pytest.approx(best, rel=1e-13)


def test_two_objectives_agree_with_plain_dynamic_programming():
    points = np.array(sorted(stream("front", 400, 2)))
    x, heights = points[:, 0], 1.1 - points[:, 1]
    # The most area with each point as the last of so many.
    areas = (1.1 - x) * heights
    gains = np.triu((1.1 - x) * (heights - heights[:, None]), 1)
    for _ in range(29):
        areas = np.where(gains > 0, areas[:, None] + gains, 0).max(axis=0)
    chosen = select(points, 30, (1.1, 1.1))
    assert hypervolume(points[chosen], (1.1, 1.1)) == pytest.approx(areas.max(), rel=1e-13)


@pytest.mark.parametrize("shape", ["front", "closing"])
@pytest.mark.parametrize("K", [3, 4, 6])
def test_more_objectives_give_the_greedy_choice(shape, K):
    points, reference, chosen = stream(shape, 16, K), [2] * K, []
    for k in range(1, 5):
        chosen.append(
            max(
                range(16),
                key=lambda i: naive.hypervolume([points[j] for j in [*chosen, i]], reference),
            )
        )
        assert select(points, k, reference).tolist() == sorted(chosen)


@pytest.mark.parametrize("more", [[], [0]])
def test_select_at_the_edges(more):
    points = np.array([[5, 5, *more], [1, 3, *more], [1, 3, *more], [3, 1, *more], [0, 9, *more]])
    reference = [4, 4, *[1] * len(more)]
    assert select(points, 0, reference).tolist() == select([], 3).tolist() == []
    assert select(points, 3, reference).tolist() == [1, 3, 4]
    assert select(points, 99, reference).tolist() == [0, 1, 2, 3, 4]
    assert select(-points, 2, maximize=True).tolist() == select(points, 2).tolist() == [1, 4]
    with pytest.raises(ValueError, match="k"):
        select(points, -1)
    with pytest.raises(ValueError, match="row 1"):
        select([[1, 2], [math.nan, 1]], 1)


def test_past_the_front_select_takes_the_next_fronts():
    assert select([[0, 0], [9, 9], [8, 8], [1, 1], [2, 2]], 3).tolist() == [0, 3, 4]


@pytest.mark.parametrize("K", [1, 2, 3, 4])
def test_select_fills_by_rank_and_then_by_row(K):
    points = np.random.default_rng(K).integers(0, 9, (60, K))
    ranks, marks = fronts.ranks(points), is_nondominated(points)
    order = sorted(range(60), key=lambda row: (not marks[row], ranks[row]))
    for k in range(marks.sum(), 62):
        assert select(-points, k, maximize=True).tolist() == sorted(order[:k])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("K", [2, 3, 8])
def test_the_factor_agrees_with_moocore(shape, K):
    points, front = (np.abs(stream(shape, n, K, seed=n)) + 0.1 for n in (37, 200))
    for maximize in ([False] * K, [True] * K, [True] + [False] * (K - 1)):
        expected = moocore.epsilon_mult(points, ref=front, maximise=maximize)
        assert multiplicative_epsilon(points, front, maximize=maximize) == pytest.approx(expected)


@pytest.mark.parametrize(("n", "K"), [(1, 1), (9, 1), (1, 3), (9, 3)])
def test_igd_and_the_factor_follow_their_definitions(n, K):
    points, front = np.random.default_rng(n).integers(1, 5, (2, n, K))
    distances = [min(math.dist(point, target) for point in points) for target in front]
    factors = [min(max(point / target) for point in points) for target in front]
    assert igd(points, front) == pytest.approx(np.mean(distances))
    assert multiplicative_epsilon(points, front) == max(factors)
    assert igd([], front) == multiplicative_epsilon([], front) == math.inf


@pytest.mark.parametrize("value", [0, -1, math.inf])
def test_the_factor_needs_positive_finite_values(value):
    for sets in ([[[1, value]], [[1, 1]]], [[[1, 1]], [[1, value]]]):
        with pytest.raises(ValueError, match="objective 1"):
            multiplicative_epsilon(*sets)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("K", [2, 3, 8])
def test_the_distances_agree_with_moocore(shape, K):
    points, front = stream(shape, 37, K, seed=1), stream(shape, 200, K, seed=2)
    for maximize in ([False] * K, [True] * K, [True] + [False] * (K - 1)):
        for ours, theirs in [
            (additive_epsilon, moocore.epsilon_additive),
            (igd, moocore.igd),
            (igd_plus, moocore.igd_plus),
        ]:
            expected = theirs(points, ref=front, maximise=maximize)
            assert ours(points, front, maximize=maximize) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("distance", [additive_epsilon, multiplicative_epsilon, igd, igd_plus])
def test_the_distances_refuse_bad_input(distance):
    for points, front in [([[1, 2]], [[1, 2, 3]]), ([[1, math.nan]], [[1, 2]]), ([[1, 2]], [])]:
        with pytest.raises(ValueError, match=r"3|NaN|at least 1|empty"):
            distance(points, front)


@pytest.mark.parametrize("sign", [1, -1])
def test_compare_reports_what_the_functions_give(sign):
    points, options = sign * np.array(stream("closing", 3000, 3)), {"maximize": sign < 0}
    rules = {"all": Unbounded(), "first": Bounded(20), "spread": CrowdingDistance(20)}
    results = compare(points, rules | {"volume": Hypervolume(20)}, **options)
    is_efficient = is_nondominated(points, **options)
    front = points[is_efficient]
    reference = reference_point(front, **options)
    for result in results:
        kept = result.archive.points
        share = hypervolume(kept, reference, **options) / hypervolume(front, reference, **options)
        assert (result.size, result.is_exact) == (len(kept), True)
        assert result.hypervolume_lost == pytest.approx(1 - share, abs=1e-12)
        assert result.additive_epsilon == additive_epsilon(kept, front, **options)
        assert result.igd_plus == igd_plus(kept, front, **options)
        assert result.dominated == sum(~is_efficient[result.archive.ids])
    assert [result.name for result in results] == [*rules, "volume"]
    assert results[0].hypervolume_lost == 0 < results[3].hypervolume_lost
    assert results[3].hypervolume_lost < results[2].hypervolume_lost
    assert results[2].dominated > 0


def test_a_front_too_large_for_an_exact_volume_gets_a_close_estimate():
    front, reference = np.array(stream("front", 900, 7)), [1.1] * 7
    losses, is_exact = _core.hypervolume_losses([front[:100], front], front, reference, False)
    exact = 1 - hypervolume(front[:100], reference) / hypervolume(front, reference)
    assert not is_exact
    assert losses == pytest.approx([exact, 0], rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        (([], [Bounded(1)]), {}, ValueError, "no points"),
        (([[1, 2]], Bounded(1)), {}, TypeError, "list of rules"),
        (([[1, 2]], [Bounded(1)]), {"reference": [1]}, ValueError, "reference"),
        (([[1, 2], [1, math.nan]], [Bounded(1)]), {}, ValueError, "row 1"),
    ],
)
def test_compare_refuses_bad_input(arguments, options, error, message):
    with pytest.raises(error, match=message):
        compare(*arguments, **options)
