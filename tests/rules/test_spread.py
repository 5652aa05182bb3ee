"""The rules from later work: worked cases, what they protect, and what changes no decision."""

import math

import numpy as np
import pytest

from pareto_archive import Archive, CrowdingDistance, MultiLevelGrid, NearestNeighbor, Outcome
from support.streams import stream

TRUNCATIONS = [CrowdingDistance, NearestNeighbor]
RULES = [MultiLevelGrid, *TRUNCATIONS]


def kept(rule, points, **options):
    archive = Archive(rule, **options)
    archive.extend(points)
    return archive.ids.tolist()


def on_a_line(*positions):
    return [(x, 100 - x) for x in positions]


def test_the_finest_level_decides():
    # With sides of 2, the box of (0, 9) dominates that of (2, 8).
    assert kept(MultiLevelGrid(2), [(0, 9), (2, 8), (8, 0)]) == [0, 2]
    assert kept(MultiLevelGrid(2), [(0, 9), (8, 0), (2, 8)]) == [0, 1]
    assert kept(MultiLevelGrid(2), np.ldexp([(0, 9), (2, 8), (8, 0)], -1070)) == [0, 2]


def test_boxes_on_either_side_of_zero_never_join():
    assert kept(MultiLevelGrid(1), [(-1, 1), (1, -1)]) == [0]
    assert kept(MultiLevelGrid(1), [(0, 1), (1e308, -1)]) == [1]


def test_the_multi_level_grid_draws_uniformly():
    # The members share boxes in pairs.
    points = [(0, 41), (1, 40), (10, 31), (11, 30), (40, 0)]
    losers = [10 - sum(kept(MultiLevelGrid(4), points, seed=seed)) for seed in range(800)]
    assert np.bincount(losers).tolist() == pytest.approx([200] * 4, abs=40)


def test_crowding_looks_at_both_neighbours_and_truncation_at_the_nearest():
    points = on_a_line(0, 30, 31, 70, 75, 80, 100)
    assert kept(CrowdingDistance(6), points) == [0, 1, 2, 3, 5, 6]
    assert kept(NearestNeighbor(6), points) == [0, 2, 3, 4, 5, 6]


def test_a_far_neighbour_can_break_a_tie():
    # 63 and 65 are alike until they come to 8 and 121. The range makes the arithmetic exact.
    points = on_a_line(0, 8, 32, 63, 96, 121, 128, 65)
    assert kept(NearestNeighbor(7), points) == [0, 1, 2, 4, 5, 6, 7]


@pytest.mark.parametrize("rule", TRUNCATIONS)
def test_the_newest_point_loses_a_tie(rule):
    assert kept(rule(3), on_a_line(0, 128, 60, 68)) == [0, 1, 2]
    assert kept(rule(3), on_a_line(0, 68, 60, 128)) == [0, 1, 3]


@pytest.mark.parametrize("rule", TRUNCATIONS)
@pytest.mark.parametrize("K", [2, 3, 5])
def test_the_best_of_each_objective_stays_at_the_least_capacity(rule, K):
    points = np.array(stream("closing", 500, K))
    assert (points[kept(rule(K), points)].min(axis=0) == points.min(axis=0)).all()


@pytest.mark.parametrize("rule", TRUNCATIONS)
def test_if_every_point_is_an_only_best_the_offer_stays_out(rule):
    assert kept(rule(2), [(0, 1, 1), (1, 0, 1), (1, 1, 0)]) == [0, 1]


@pytest.mark.parametrize("rule", RULES)
def test_what_changes_no_decision(rule):
    points = np.array(stream("front", 3000, 3))
    units = [2.0**-30] * 3 if rule is MultiLevelGrid else [2.0**-30, 1, 2.0**500]
    expected = kept(rule(600), points)
    assert kept(rule(600), points * units) == expected
    assert kept(rule(600), np.insert(points, 1, 7.0, axis=1)) == expected
    assert kept(rule(600), points * [1, -1, 1], maximize=[False, True, False]) == expected


@pytest.mark.parametrize("rule", RULES)
def test_values_that_would_overflow_are_refused(rule):
    archive = Archive(rule(1))
    archive.add((1, 2))
    for value in [math.inf, -math.inf, *([] if rule is MultiLevelGrid else [1e308, -1e308])]:
        with pytest.raises(ValueError, match="objective 1"):
            archive.add((0, value))
    assert archive.add((1, 2)) == Outcome.DUPLICATE


@pytest.mark.parametrize("rule", RULES)
def test_the_capacity_is_at_least_one(rule):
    with pytest.raises(ValueError, match="capacity"):
        rule(0)
