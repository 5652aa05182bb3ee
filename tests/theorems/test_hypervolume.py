"""Appendix A, and the same claims for the rule that finds its own reference."""

import itertools

import pareto_archive
from pareto_archive import Hypervolume
from reference import nondominated
from reference.volume import contributions, hypervolume
from theorems import mutants
from theorems.claims import CYCLE, claim, generate, history, members, space

CAPACITY = 6


def small_space(K, seed):
    return space(K, seed)[::K]


def assert_no_swap_improves(M, Z, edge):
    for z in set(nondominated(Z)) - set(M):
        *shares, offered = contributions([*M, z], edge)
        assert offered <= min(shares)


def settle(archive, Z, seed):
    """The members, which must have stood still for the last two rounds of eight."""
    states = [M for _, M in history(archive, generate(Z, seed, rounds=8))]
    assert all(states[-1] == M for M in states[-3 * len(Z) :])
    return states[-1]


def reference_of(archive):
    if isinstance(archive, pareto_archive.Archive):
        return archive.reference.tolist()
    return archive.rule.reference


@claim(Hypervolume, broken_by=[mutants.AlwaysSwaps])
def test_lemma_a_3_the_volume_rises_with_every_change(build):
    for K in (2, 3):
        Z, edge = small_space(K, 0), [300] * K
        states = [M for _, M in history(build(CAPACITY, edge), generate(Z, K, rounds=2))]
        volumes = [hypervolume(M, edge) for M, _ in itertools.groupby(states)]
        assert len(volumes) > 2 * CAPACITY
        assert all(before < after for before, after in itertools.pairwise(volumes))


@claim(Hypervolume, broken_by=[mutants.AlwaysSwaps, mutants.NeverSwaps])
def test_theorem_a_1_it_ends_on_the_front_where_no_swap_gains(build):
    for K, seed in [(2, 0), (2, 1), (3, 0)]:
        Z, edge = small_space(K, seed), [300] * K
        M = settle(build(CAPACITY, edge, seed=seed), Z, seed)
        assert len(M) == CAPACITY
        assert set(M) <= set(nondominated(Z))
        assert_no_swap_improves(M, Z, edge)


@claim(Hypervolume, broken_by=[mutants.SwapsOnATie])
def test_a_line_in_tenths_reaches_a_fixed_archive(build):
    for K, capacity in [(2, 4), (2, 7), (3, 7)]:
        line = [(i * 0.1, (20 - i) * 0.1, *[0.3] * (K - 2)) for i in range(21)]
        settle(build(capacity, [2.1] * K), line, 0)
        settle(build(capacity), line, 0)


@claim(Hypervolume, broken_by=[mutants.AlwaysSwaps, mutants.NeverSwaps])
def test_without_a_reference_it_converges_at_full_size(build):
    for seed, Z in enumerate([small_space(2, 0), small_space(2, 1), small_space(3, 0), CYCLE]):
        archive = build(CAPACITY, seed=seed)
        M = settle(archive, Z, seed)
        assert len(M) == CAPACITY
        assert set(M) <= set(nondominated(Z))
        assert_no_swap_improves(M, Z, reference_of(archive))


@claim(Hypervolume, broken_by=[mutants.AlwaysSwaps])
def test_without_a_reference_section_5s_cycle_ends(build):
    for capacity in (1, 2, 3, 15):
        archive = build(capacity)
        settle(archive, CYCLE, capacity)
        assert len(members(archive)) == capacity


@claim(Hypervolume, broken_by=[mutants.ReferenceFromEachContest])
def test_without_a_reference_no_order_of_offers_cycles(build):
    """A reference taken afresh from each contest makes these replace each other for ever."""
    states = [M for _, M in history(build(2), [(15, 14), (24, 12), (3, 20), (8, 15)] * 60)]
    assert all(states[-1] == M for M in states[-20:])
