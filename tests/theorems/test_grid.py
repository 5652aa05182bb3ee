"""Sections 4, 5 and 6.4: the adaptive grid."""

import functools
import itertools

import numpy as np
import pytest

import reference
from pareto_archive import AdaptiveGrid, Archive, Outcome, theory
from reference import extent, nondominated, weakly_dominates
from reference.grid import fixed_region, padded_region
from theorems import mutants
from theorems.claims import CYCLE, CYCLE_CAPACITY, claim, generate, history, members, space

LEAST, GREATEST = 0, 1
SEEDS = range(4)


def extremes(build, side):
    """For runs of a small archive: whether an offer has, and then the archive keeps, an extreme.

    The extreme is the front's least or greatest value of one objective. The greatest need
    Condition 5.1. The least do not, so their spaces in three objectives do not meet it.
    """
    for K, seed in itertools.product((2, 3), SEEDS):
        Z = space(K, seed, spanned=side == GREATEST and K > 2)
        assert side == LEAST or theory.upper_bounds_converge(Z)
        front = nondominated(Z)
        steps = list(history(build(2 * K + 2, 3, seed=seed), generate(Z, seed, rounds=2)))
        for k, ends in enumerate(extent(front)):
            holders = {z for z in (front if side == GREATEST else Z) if z[k] == ends[side]}
            yield [
                (z in holders, bool(holders.intersection(M)) and extent(M)[k][side] == ends[side])
                for z, M in steps
            ]


def assert_extremes_enter(build, side):
    for run in extremes(build, side):
        assert all(is_held for is_offered, is_held in run if is_offered)


def assert_extremes_stay(build, side):
    for run in extremes(build, side):
        held = [is_held for _, is_held in run]
        assert held == sorted(held)


def assert_extremes_converge(build, side):
    for run in extremes(build, side):
        assert all(is_held for _, is_held in run[len(run) // 2 :])


@claim(AdaptiveGrid, broken_by=[mutants.NeverExtends, mutants.ExtendsPastThePadding])
def test_lemma_4_1_a_least_value_enters(build):
    assert_extremes_enter(build, LEAST)


@claim(AdaptiveGrid, broken_by=[mutants.ProtectsNothing])
def test_lemma_4_2_a_least_value_stays(build):
    assert_extremes_stay(build, LEAST)


@claim(AdaptiveGrid, broken_by=[mutants.NeverExtends, mutants.ProtectsNothing])
def test_theorem_4_1_the_least_values_converge(build):
    assert_extremes_converge(build, LEAST)


@claim(AdaptiveGrid, broken_by=[mutants.ExtendsOnlyDown])
def test_lemma_5_1_a_greatest_value_enters(build):
    assert_extremes_enter(build, GREATEST)


@claim(AdaptiveGrid, broken_by=[mutants.ProtectsNothing])
def test_lemma_5_2_a_greatest_value_stays(build):
    assert_extremes_stay(build, GREATEST)


@claim(AdaptiveGrid, broken_by=[mutants.ExtendsOnlyDown, mutants.ProtectsNothing])
def test_theorem_5_1_the_greatest_values_converge(build):
    assert_extremes_converge(build, GREATEST)


class ConvergedGrid:
    """A space that meets Condition 5.1, and offers that settle the grid's boundaries at once."""

    def __init__(self, K, div, seed):
        self.Z, self.K, self.div, self.seed = space(K, seed, spanned=K > 2), K, div, seed
        self.front = nondominated(self.Z)
        ranges = extent(self.front)
        self.region = {z: padded_region(z, ranges, div) for z in self.Z}.get
        self.critical = self.listed(theory.critical_regions)

    def listed(self, regions):
        return set(map(tuple, regions(self.Z, self.div).tolist()))

    def run(self, build, capacity=None):
        """Each offer, with the regions that are occupied after it."""
        capacity = capacity or theory.guaranteed_capacity(self.K, self.div)
        assert capacity < len(self.front)
        archive = build(capacity, self.div, seed=self.seed)
        for k, pick in itertools.product(range(self.K), (min, max)):
            archive.add(pick(self.front, key=lambda z: z[k]))
        offers = generate(self.Z, self.seed, rounds=2)
        return [(z, set(map(self.region, M))) for z, M in history(archive, offers)]


@functools.cache
def converged_grids():
    cases = itertools.product([(2, 6), (2, 10), (3, 3), (3, 4)], range(2))
    return [ConvergedGrid(K, div, seed) for (K, div), seed in cases]


@claim(AdaptiveGrid, broken_by=[mutants.EmptiesRegions, mutants.EvictsAnyone])
def test_lemma_4_3_a_critical_region_stays_occupied(build):
    # The lemma does not need a large archive.
    for grid in converged_grids():
        held = [occupied & grid.critical for _, occupied in grid.run(build, 2 * grid.K + 3)]
        assert all(before <= after for before, after in itertools.pairwise(held))


@claim(AdaptiveGrid, broken_by=[mutants.NeverReducesCrowding])
def test_lemma_4_4_an_efficient_point_leaves_its_region_occupied(build):
    for grid in converged_grids():
        assert all(grid.region(z) in occupied for z, occupied in grid.run(build) if z in grid.front)


@claim(AdaptiveGrid, broken_by=[mutants.NeverReducesCrowding, mutants.EvictsAnyone])
def test_theorem_4_3_every_critical_region_ends_occupied(build):
    for grid in converged_grids():
        steps = grid.run(build)
        assert all(grid.critical <= occupied for _, occupied in steps[len(steps) // 2 :])


@claim(AdaptiveGrid, broken_by=[mutants.KeepsTheDominated])
def test_theorem_4_4_all_members_then_lie_in_noninferior_regions(build):
    for grid in converged_grids():
        noninferior = grid.listed(theory.noninferior_regions)
        steps = [occupied for _, occupied in grid.run(build)]
        first = next(t for t, occupied in enumerate(steps) if grid.critical <= occupied)
        assert all(occupied <= noninferior for occupied in steps[first:])


@pytest.mark.parametrize(("K", "always"), [(2, True), (3, False)])
def test_theorem_5_2_two_objectives_meet_condition_5_1_and_three_need_not(K, always):
    rng = np.random.default_rng(K)
    spaces = [rng.integers(0, 8, (rng.integers(1, 15), K)) for _ in range(500)]
    assert all(map(theory.upper_bounds_converge, spaces)) == always


@pytest.mark.parametrize("spanned", [True, False])
def test_theorem_5_3_a_front_that_spans_the_space_meets_condition_5_1(spanned):
    spaces = [space(K, seed, spanned=spanned) for K in (3, 4) for seed in SEEDS]
    assert all(map(theory.upper_bounds_converge, spaces)) == spanned


@claim(AdaptiveGrid, broken_by=[mutants.NeverEvicts])
def test_section_5_the_upper_boundary_never_settles(build):
    assert set(CYCLE) - set(nondominated(CYCLE)) == {(7, 3, 2)}
    assert theory.guaranteed_capacity(3, 2) <= CYCLE_CAPACITY
    assert not theory.upper_bounds_converge(CYCLE)
    archive = build(CYCLE_CAPACITY, 2)
    worst = [extent(M)[0][1] for _, M in history(archive, generate(CYCLE, 0, rounds=100))]
    assert all(set(part) == {6, 7} for part in np.array_split(worst[len(worst) // 10 :], 6))


@claim(AdaptiveGrid, broken_by=[mutants.NeverReducesCrowding, mutants.EvictsAnyone])
def test_section_6_4_fixed_bounds_miss_no_point_by_more_than_a_region(build):
    for (K, div), seed in itertools.product([(2, 10), (3, 4)], SEEDS):
        Z, side = space(K, seed), 300 / div
        archive = build(theory.guaranteed_capacity(K, div), div, bounds=([0] * K, [300] * K))
        offers = list(generate(Z, seed, rounds=1))
        for t, (_, M) in enumerate(history(archive, offers), 1):
            regions = {fixed_region(m, [(0, 300)] * K, div) for m in M}
            corners = side * np.array(nondominated(regions))
            assert (corners[:, None] <= offers[:t]).all(axis=2).any(axis=0).all()
        assert all(any(weakly_dominates(np.subtract(m, side), z) for m in M) for z in Z)


def test_as_printed_figure_13_breaks_lemma_4_1():
    printed = reference.Archive(mutants.ExtendsPastThePadding(5, 2))
    ours = Archive(AdaptiveGrid(5, 2))
    for z in [(10, 90), (11, 89), (12, 88), (13, 87), (90, 10)]:
        printed.add(z)
        ours.add(z)
    assert printed.add((9, 91)) == Outcome.STEADY_STATE
    assert ours.add((9, 91)) == Outcome.EXTENDS


def test_as_printed_theorem_4_1_is_false_for_the_padded_boundary():
    """The padding is a share of the range, so the lower boundary moves with the upper one."""
    archive = Archive(AdaptiveGrid(CYCLE_CAPACITY, 2))
    offers = generate(CYCLE, 0, rounds=100)
    ends = [(extent(M)[0][0], archive.grid.bounds[0][0]) for _, M in history(archive, offers)]
    assert set(ends[-len(ends) // 4 :]) == {(0, -6 / 4), (0, -7 / 4)}


def test_as_printed_figure_11_misplaces_the_extremes():
    """Its caption puts them at the centres of the outer regions."""
    archive = Archive(AdaptiveGrid(5, 2))
    archive.extend([(0, 8), (8, 0)])
    low, high = archive.grid.bounds
    assert (low[0], high[0]) == (-2, 10)
    assert low[0] + (high[0] - low[0]) / 4 == 1
    assert members(archive)[0][0] == 0


def test_as_printed_definition_4_22_includes_inferior_regions():
    Z = [(0, 9), (5, 5), (9, 0)]
    assert theory.occupied_regions(Z, 3).tolist() == [[0, 2], [1, 1], [2, 0]]
    # Region (2, 2) is weakly inferior to (0, 2), but inferior to (1, 1), so no member can be in it.
    assert [2, 2] not in theory.noninferior_regions(Z, 3).tolist()
