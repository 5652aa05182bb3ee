"""`pareto_archive.theory` against Table 1, brute force and unlimited integers."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
from pareto_archive import AdaptiveGrid, Archive, theory
from reference import theory as naive
from reference.grid import default_divisions
from support.streams import SHAPES, stream

# Objectives, divisions, and the third and fourth columns, as printed.
TABLE_1 = [
    (2, 2, 7, 2),
    (2, 4, 11, 4),
    (2, 8, 29, 8),
    (2, 16, 35, 16),
    (2, 32, 67, 32),
    (2, 64, 131, 64),
    (3, 2, 13, 3),
    (3, 4, 43, 12),
    (3, 8, 175, 48),
    (3, 16, 727, 192),
    (4, 2, 23, 6),
    (4, 4, 183, 44),
    (4, 8, 1703, 344),
    (4, 16, 14919, 2736),
    (8, 2, 272, 70),
    (8, 4, 58991, 8092),
    (8, 8, 11012431, 1012664),
]
CORRECTIONS = {(2, 8): 19, (8, 2): 271}
SMALL_GRIDS = [(1, 4), (2, 2), (2, 7), (3, 2), (3, 3), (3, 4), (3, 5), (4, 2), (4, 3), (6, 2)]
COUNTS = [theory.max_noninferior_regions, theory.guaranteed_capacity, theory.max_critical_regions]
REGIONS = ["occupied_regions", "critical_regions", "noninferior_regions"]


@pytest.mark.parametrize(("K", "div", "to_exceed", "critical"), TABLE_1)
def test_table_1(K, div, to_exceed, critical):
    assert theory.guaranteed_capacity(K, div) - 1 == CORRECTIONS.get((K, div), to_exceed)
    assert theory.max_critical_regions(K, div) == critical


def largest_antichain(regions, precedes):
    """By Dilworth's theorem: the regions, less a largest matching of ordered pairs."""
    later = {a: [b for b in regions if precedes(a, b)] for a in regions}
    partner = {}

    def match(a, tried):
        for b in later[a]:
            if b not in tried:
                tried.add(b)
                if b not in partner or match(partner[b], tried):
                    partner[b] = a
                    return True
        return False

    return len(regions) - sum(match(a, set()) for a in regions)


@pytest.mark.parametrize(("K", "div"), SMALL_GRIDS)
def test_theorem_4_2_by_brute_force(K, div):
    regions = naive.all_regions(K, div)
    roots = {tuple(index - min(region) for index in region) for region in regions}
    expected = largest_antichain(regions, naive.superior)
    assert theory.max_noninferior_regions(K, div) == expected == len(roots)


@pytest.mark.parametrize(("K", "div"), SMALL_GRIDS)
def test_equation_7_by_brute_force(K, div):
    regions = naive.all_regions(K, div)
    commonest_sum = max(Counter(map(sum, regions)).values())
    expected = largest_antichain(regions, reference.dominates)
    assert theory.max_critical_regions(K, div) == expected == commonest_sum


def equation_7(K, div):
    s = K * (div + 1) // 2
    terms = range((s - K) // div + 1)
    return sum((-1) ** j * math.comb(K, j) * math.comb(s - div * j - 1, K - 1) for j in terms)


@pytest.mark.parametrize("div", [2, 3, 10, 255, 256, 2**16, 10**6 + 1, 10**9])
def test_counts_are_exact_or_refused(div):
    for K in [*range(1, 135), 1024]:
        regions = div**K - (div - 1) ** K
        bounds = [regions, regions + 2 * K + 1, div ** (K - 1)]
        for count, bound in zip(COUNTS, bounds, strict=True):
            if bound >= 2**128:
                with pytest.raises(OverflowError, match="too large"):
                    count(K, div)
            elif count is theory.max_critical_regions:
                assert count(K, div) == equation_7(K, div)
            else:
                assert count(K, div) == bound


@pytest.mark.parametrize("K", [1, 2, 3, 4, 8, 200])
def test_divisions_for(K):
    for capacity in [*range(1, 300), 14919, 14920]:
        assert theory.divisions_for(capacity, K) == default_divisions(capacity, K)


def test_divisions_for_the_greatest_capacity():
    assert theory.divisions_for(10**9, 2) == (10**9 - 4) // 2


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize(
    ("K", "div", "error", "cause"),
    [
        (0, 2, ValueError, "objectives"),
        (-1, 2, ValueError, "n_objectives"),
        (2, 1, ValueError, "divisions"),
        (2**64 + 2, 2, ValueError, "n_objectives"),
        (2, 2**32 + 2, ValueError, "divisions"),
        (2.0, 2, TypeError, "n_objectives"),
        (2, True, TypeError, "divisions"),
    ],
)
def test_bad_counts(count, K, div, error, cause):
    with pytest.raises(error, match=cause):
        count(K, div)


@st.composite
def spaces(draw):
    """A space to minimise, and directions in which to present it."""
    K = draw(st.integers(1, 4))
    shape, seed = draw(st.sampled_from(SHAPES)), draw(st.integers(0, 2**32))
    Z = stream(shape, draw(st.integers(1, 25)), K, seed)
    return list(map(tuple, Z)), draw(st.lists(st.booleans(), min_size=K, max_size=K))


@given(spaces(), st.integers(2, 5))
def test_regions_and_condition_5_1(space, div):
    Z, maximize = space
    given_Z = np.where(maximize, np.negative(Z), Z)
    for name in REGIONS:
        oriented = np.array(getattr(naive, name)(Z, div))
        expected = sorted(np.where(maximize, div - 1 - oriented, oriented).tolist())
        assert getattr(theory, name)(given_Z, div, maximize=maximize).tolist() == expected
    assert theory.upper_bounds_converge(given_Z, maximize=maximize) == naive.upper_bounds_converge(
        Z
    )


def test_regions_are_numbered_as_in_an_archive():
    Z, maximize = stream("uniform", 200, 3), [True, False, True]
    archive = Archive(AdaptiveGrid(200, 5), maximize=maximize)
    archive.extend(Z)
    assert (
        theory.occupied_regions(Z, 5, maximize=maximize).tolist() == archive.grid.regions.tolist()
    )


def test_noninferior_regions_can_reach_the_bound():
    # The first point has the corner region, and the others stretch the grid.
    Z = [(1, 1, 1), (0, 99, 99), (99, 0, 99), (99, 99, 0)]
    assert len(theory.noninferior_regions(Z, 12)) == theory.max_noninferior_regions(3, 12)


def test_a_fine_grid_costs_only_its_answer():
    Z = stream("front", 50, 12)
    assert len(theory.critical_regions(Z, 10**9)) == 50
    with pytest.raises(ValueError, match="past the limit"):
        theory.noninferior_regions(stream("front", 3, 200), 10**9)


@pytest.mark.parametrize("name", REGIONS)
def test_awkward_spaces(name):
    regions = getattr(theory, name)
    assert regions(np.empty((0, 3)), 4).shape == (0, 3)
    for value in (math.nan, math.inf, 1e308):
        with pytest.raises(ValueError, match="row 1: objective 0"):
            regions([[1, 2], [value, 0]], 4)
    with pytest.raises(ValueError, match="divisions"):
        regions([[1, 2]], 1)
    with pytest.raises(ValueError, match="maximize"):
        regions([[1, 2]], 2, maximize=[True])


def test_condition_5_1_only_compares():
    assert theory.upper_bounds_converge([])
    assert not theory.upper_bounds_converge([(6, 1, 3), (6, 3, 1), (math.inf, 3, 2)])
    with pytest.raises(ValueError, match="row 0"):
        theory.upper_bounds_converge([(math.nan, 1)])
