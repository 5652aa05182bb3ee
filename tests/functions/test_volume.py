"""Hypervolume and contributions against Figure 6 in fractions, and against moocore."""

import itertools
import math
import multiprocessing

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pareto_archive import (
    AdaptiveGrid,
    Archive,
    Hypervolume,
    _core,
    hypervolume,
    hypervolume_contributions,
    reference_point,
)
from reference import volume as naive
from support.agreement import METHODS
from support.streams import SHAPES, stream

PATHS = [[level, *method] for level in _core.instruction_sets() for method in METHODS]
INF = math.inf


def measured(points, reference, force=(), maximize=False):
    arguments = points, reference, maximize, 1, list(force)
    return _core.hypervolume(*arguments), _core.hypervolume_contributions(*arguments).tolist()


@st.composite
def tables(draw, objectives, values):
    K = draw(st.integers(*objectives))
    return draw(st.lists(st.lists(values, min_size=K, max_size=K), min_size=1, max_size=9))


@given(tables((1, 9), st.integers(0, 5)), st.sampled_from([4, 6]), st.booleans())
def test_small_integers_are_exact_on_every_path(points, edge, maximize):
    reference, sign = [edge] * len(points[0]), -1 if maximize else 1
    expected = naive.hypervolume(points, reference), naive.contributions(points, reference)
    for force in PATHS:
        found = measured(sign * np.array(points), sign * np.array(reference), force, maximize)
        assert found == expected, force


@pytest.mark.parametrize("K", [2, 3, 4, 5, 7, 12, 13, 17])
def test_a_tiny_contribution_is_accurate_beside_a_large_total(K):
    points = np.array(stream("front", 4, K))
    nudges = np.random.default_rng(K).uniform(1e-13, 1e-12, (2, K)) * ([-1] + [1] * (K - 1))
    points = np.concatenate([points, points[:2] + nudges])
    expected = list(map(float, naive.contributions(points.tolist(), [2] * K)))
    for method in METHODS:
        volume, contributions = measured(points, [2] * K, method)
        assert 0 < min(expected) < 1e-10 * volume
        assert contributions == pytest.approx(expected, rel=2**-42, abs=0)


def test_forty_objectives_agree_with_inclusion_and_exclusion():
    points = np.array(stream("front", 9, 40))
    subsets = (rows for size in range(1, 10) for rows in itertools.combinations(points, size))
    volume = math.fsum(-((-1) ** len(rows)) * np.prod(1 - np.max(rows, axis=0)) for rows in subsets)
    assert hypervolume(points, [1] * 40) == pytest.approx(volume, rel=1e-12)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("K", "n"),
    [(2, 700), (3, 700), (4, 270), (5, 140), (6, 50), (7, 30), (8, 20), (9, 16), (10, 14)],
)
def test_moocore_agrees(shape, K, n):
    points = np.array(stream(shape, n, K, seed=K))
    points[-3:] = points[:3] + np.array([0, 0, 0.25])[:, None]
    reference = points.max(axis=0) + 0.5
    volume = moocore.hypervolume(points, ref=reference)
    rows = range(0, n, max(n // 20, 1))
    losses = [volume - moocore.hypervolume(np.delete(points, i, 0), ref=reference) for i in rows]
    for force in METHODS + PATHS[:: len(METHODS)]:
        found, contributions = measured(points, reference, force)
        assert found == pytest.approx(volume, rel=1e-11)
        assert [contributions[row] for row in rows] == pytest.approx(losses, abs=1e-11 * volume)


@pytest.mark.parametrize("shape", ["front", "plane", "closing", "sorted"])
@pytest.mark.parametrize("K", [2, 3, 4, 5])
def test_an_idle_objective_changes_nothing_though_it_changes_the_algorithm(shape, K):
    points = np.array(stream(shape, 3000 if K < 4 else 300, K))
    reference = points.max(axis=0) + 1
    volume, contributions = measured(points, reference)
    for place in (0, K):
        embedded = measured(np.insert(points, place, 5, axis=1), np.insert(reference, place, 6))
        assert embedded[0] == pytest.approx(volume, rel=1e-13)
        assert embedded[1] == pytest.approx(contributions, rel=1e-12, abs=0)


@pytest.mark.parametrize("force", METHODS, ids=str)
@pytest.mark.parametrize(
    ("points", "reference", "volume", "contributions"),
    [
        ([(1, 2), (0, INF), (2, 1)], (3, 3), 3, [1, 0, 1]),
        ([(3,), (1,), (1,), (2,)], (4,), 3, [0, 0, 0, 0]),
        ([(3,), (1,), (2,)], (4,), 3, [0, 1, 0]),
        ([(-1, -2, -3), (-3, -2, -1)], (0, 0, 0), 10, [4, 4]),
        ([(1, 1), (0, 5), (5, 5), (3, 0)], (3, 3), 4, [4, 0, 0, 0]),
        ([(1, 2, 3), (1, 3, 2), (2, 1, 3), (3, 3, 1)], (4, 4, 4), 12, [1, 2, 2, 1]),
        ([(1, 1), (2, 2)], (3, 3), 4, [3, 0]),
        ([(1, 2)], (4, 4), 6, [6]),
        ([(-INF, 4), (1, 2)], (4, 4), 6, [0, 6]),
        ([(0.0, 1), (-0.0, 1)], (1, 2), 1, [0, 0]),
        ([], (4, 4), 0, []),
    ],
)
def test_awkward_rows_in_any_order(points, reference, volume, contributions, force):
    for order in itertools.permutations(range(len(points))):
        found = measured([points[row] for row in order], reference, force)
        assert found == (volume, [contributions[row] for row in order])


def test_mixed_directions():
    assert hypervolume([(3, 2), (5, 4)], (1, 6), maximize=[True, False]) == 12


def test_an_infinitely_good_value_has_infinite_volume_and_no_contribution():
    points = [(-INF, 1, 2), (-INF, 2, 1)]
    assert hypervolume(points, (3, 3, 3)) == INF
    with pytest.raises(ValueError, match="row 0"):
        hypervolume_contributions(points, (3, 3, 3))


@pytest.mark.parametrize("K", [2, 3, 4, 6, 14])
def test_sides_whose_product_is_a_float_though_a_part_of_it_is_not(K):
    points, half = np.array(stream("front", 8, K)), K // 2
    exponents = [900] * half + [0] * (K % 2) + [-900] * half
    volume, contributions = measured(points, [2] * K)
    found = measured(np.ldexp(points, exponents), np.ldexp(2.0, exponents))
    assert found[0] == pytest.approx(volume, rel=1e-13)
    assert found[1] == pytest.approx(contributions, rel=1e-12, abs=0)
    assert hypervolume(points * 1e200, [2e200] * K) == INF


@pytest.mark.parametrize("function", [hypervolume, hypervolume_contributions])
@pytest.mark.parametrize(
    ("points", "reference", "options", "message"),
    [
        ([(1, 2), (math.nan, 0)], (3, 3), {}, "row 1"),
        ([(1, 2)], (3, 3, 3), {}, "reference"),
        ([(1, 2)], (3, math.nan), {}, "reference"),
        ([(1, 2)], (3, INF), {}, "reference"),
        ([(1, 2)], (3, 3), {"maximize": [True]}, "maximize"),
        ([(1, 2)], (3, 3), {"threads": 0}, "threads"),
    ],
)
def test_bad_input_is_named(function, points, reference, options, message):
    with pytest.raises(ValueError, match=message):
        function(points, reference, **options)


def long_results(threads=None):
    cases = [np.array(stream("front", n, K)) for K, n in [(4, 4000), (6, 300), (15, 22)]]
    return [
        np.asarray(function(points, np.full(points.shape[1], 1.1), threads=threads)).tobytes()
        for points in cases
        for function in (hypervolume, hypervolume_contributions)
    ]


def test_every_bit_is_the_same_on_any_number_of_threads():
    assert long_results(1) == long_results(2) == long_results(7) == long_results()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
def test_a_process_that_forks_after_using_threads_can_use_them():
    expected = long_results()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(long_results).get(timeout=120) == expected


def test_reference_point():
    sets = [(0, 40), (10, 20)], [(20, 0)]
    assert reference_point(*sets).tolist() == [22, 44]
    assert reference_point(*sets, margin=0, maximize=[True, False]).tolist() == [0, 40]
    assert reference_point([(0, -50, 1e20), (0, -50, 1e20 + 2**14)]).tolist() == [
        0.1,
        -45,
        1e20 + 2**15,
    ]
    for bad, message in [
        (([],), "at least 1"),
        (([(1, INF)],), "row 0"),
        (([(1,)], [(1, 2)]), "2"),
    ]:
        with pytest.raises(ValueError, match=message):
            reference_point(*bad)
    with pytest.raises(ValueError, match="margin"):
        reference_point([(1, 2)], margin=-1)


def test_an_archive_measures_itself():
    archive, volumes = Archive(Hypervolume(10, (5, 5))), []
    assert archive.hypervolume() == 0
    for point in [(3, 3), (1, 4), (4, 4), (2, 2)]:
        archive.add(point)
        volumes.append(archive.hypervolume())
    assert volumes == [4, 6, 6, 10]
    assert archive.hypervolume((3, 3)) == 1


def test_an_archive_whose_rule_has_no_reference_asks_for_one():
    archive = Archive(AdaptiveGrid(10), maximize=True)
    archive.add((2, 3))
    assert archive.hypervolume((0, 0)) == 6
    with pytest.raises(ValueError, match="reference"):
        archive.hypervolume()
