"""Sections 6.1 to 6.3: what the epsilon rules guarantee, and how an adaptive epsilon fails."""

import itertools
import math

import numpy as np

from pareto_archive import EpsilonApproximate, EpsilonPareto, is_nondominated
from support.streams import stream
from theorems import mutants
from theorems.claims import claim, generate, history, members, space

SPACES = [(2, 0), (2, 1), (3, 2)]


def epsilon_of(archive):
    is_product = hasattr(archive, "epsilon")
    return np.array(archive.epsilon if is_product else archive.rule.epsilon)


def assert_covers_every_offer(build):
    for (K, seed), scale in itertools.product(SPACES, ["additive", "multiplicative"]):
        offers = np.array(list(generate(space(K, seed), seed, rounds=1))) + 1
        # These epsilons leave the arithmetic exact.
        epsilon, reach = (8, offers + 8) if scale == "additive" else (0.25, offers * 1.25)
        for t, (_, M) in enumerate(history(build(epsilon, scale=scale), offers.tolist()), 1):
            assert (np.array(M)[:, None] <= reach[:t]).all(axis=2).any(axis=0).all()


@claim(EpsilonApproximate, broken_by=[mutants.DropsTheCovered])
def test_section_6_1_every_offer_stays_covered(build):
    assert_covers_every_offer(build)


@claim(EpsilonPareto, broken_by=[mutants.WideBoxes])
def test_section_6_2_every_offer_stays_covered(build):
    assert_covers_every_offer(build)


def assert_pure(archive, offers):
    efficient = [
        is_nondominated(offers[:t], keep_duplicates=True) for t in range(1, len(offers) + 1)
    ]
    for t, (_, M) in enumerate(history(archive, offers)):
        assert set(M) <= set(map(tuple, np.array(offers[: t + 1])[efficient[t]].tolist()))


@claim(EpsilonPareto, broken_by=[mutants.NeverReplaces, mutants.AlwaysReplaces])
def test_section_6_2_no_offer_dominates_a_member(build):
    for (K, seed), within_box in itertools.product(SPACES, ["dominance", "corner"]):
        offers = list(generate(space(K, seed), seed, rounds=1))
        for settings in ({"epsilon": 20}, {"capacity": 6}):
            assert_pure(build(**settings, within_box=within_box), offers)


@claim(EpsilonPareto, broken_by=[mutants.PlainDistanceAfterJoins])
def test_joining_boxes_keeps_the_corner_rule_pure(build):
    # The second point loses to the first, and the third joins the boxes. The last is nearer than
    # the first to the new corner, (0, 0), but the second dominates it.
    offers = [(1.3, 0.0), (1.0, 0.4), (0.9, 1.9), (1.0, 0.5)]
    assert_pure(build(1, capacity=1, within_box="corner"), offers)


def assert_size_is_bounded(build):
    # No two members share a box of side epsilon, nor a diagonal of such boxes.
    for K, parts in [(2, 20), (3, 5)]:
        archive, most = build(1 / parts), parts**K - (parts - 1) ** K
        assert all(len(M) <= most for _, M in history(archive, stream("front", 400, K)))


@claim(EpsilonApproximate, broken_by=[mutants.CoversNothing])
def test_section_6_1_epsilon_and_the_ranges_bound_the_size(build):
    assert_size_is_bounded(build)


@claim(EpsilonPareto, broken_by=[mutants.NoBoxes])
def test_section_6_2_epsilon_and_the_ranges_bound_the_size(build):
    assert_size_is_bounded(build)


@claim(EpsilonPareto, broken_by=[mutants.AlwaysReplaces])
def test_section_6_4_the_epsilon_pareto_set_converges(build):
    for (K, seed), settings in itertools.product(SPACES, [{"epsilon": 20}, {"capacity": 6}]):
        Z = space(K, seed)
        states = [M for _, M in history(build(**settings), generate(Z, seed))]
        assert all(states[-1] == M for M in states[-len(Z) :])


@claim(EpsilonApproximate, broken_by=[mutants.DropsTheCovered])
def test_section_6_4_the_epsilon_approximate_set_converges(build):
    # The first round leaves every point covered, so nothing enters after it.
    for K, seed in SPACES:
        states = [M for _, M in history(build(8), generate(space(K, seed), seed, rounds=2))]
        assert all(states[-1] == M for M in states[len(states) // 2 :])


@claim(EpsilonPareto, broken_by=[mutants.DoublesOnceMore])
def test_section_6_3_2_epsilon_ends_within_twice_the_least_that_fits(build):
    offers, archive = stream("front", 300, 2), build(2.0**-20, capacity=20)
    for z in offers:
        archive.add(z)
    half = epsilon_of(archive) / 2
    assert len(members(archive)) <= 20 < is_nondominated(np.floor(offers / half)).sum()


def assert_collapses_after_a_wide_start(build):
    wide = [(3 + 1000 * x, 3 + 1000 * (1 - x)) for x in np.random.default_rng(0).random(60)]
    narrow = [(2 - math.cos(t), 2 - math.sin(t)) for t in np.linspace(0, math.pi / 2, 60)]
    alone, after_wide = build(capacity=20), build(capacity=20)
    for z in narrow:
        alone.add(z)
    epsilons = [epsilon_of(after_wide) for _ in history(after_wide, wide + narrow)]
    assert len(members(alone)) >= 10
    assert len(members(after_wide)) == 1
    assert (np.diff(epsilons, axis=0) >= 0).all()


@claim(EpsilonApproximate, broken_by=[mutants.ApproximateThatShrinks])
def test_section_6_3_1_a_wide_start_leaves_one_point(build):
    assert_collapses_after_a_wide_start(build)


@claim(EpsilonPareto, broken_by=[mutants.ParetoThatShrinks])
def test_section_6_3_2_a_wide_start_leaves_one_point(build):
    assert_collapses_after_a_wide_start(build)
