"""Sections 3.1 and 3.2."""

from pareto_archive import Bounded, Unbounded
from reference import nondominated
from theorems import mutants
from theorems.claims import claim, generate, history, members, space


@claim(Unbounded, broken_by=[mutants.Forgetful])
def test_unbounded_converges_to_the_pareto_front(build):
    for K in (2, 3):
        Z, archive = space(K, 0), build()
        for z in generate(Z, K, rounds=1):
            archive.add(z)
        assert set(members(archive)) == set(nondominated(Z))


@claim(Bounded, broken_by=[mutants.DropsTheOldest, mutants.ClosedWhenFull])
def test_bounded_converges_to_a_subset_of_the_front(build):
    for K in (2, 3):
        Z = space(K, 1)
        states = [M for _, M in history(build(10), generate(Z, K, rounds=6))]
        assert all(states[-1] == M for M in states[-2 * len(Z) :])
        assert set(states[-1]) <= set(nondominated(Z))
        assert len(states[-1]) == 10


@claim(Bounded, broken_by=[mutants.DropsTheOldest])
def test_figure_4_part_of_the_front_is_unreachable(build):
    front = [(x, 20 - x) for x in range(21)]
    # None of these is efficient. Each is dominated by one point of the front alone.
    start = [(x + 0.5, 20.5 - x) for x in (8, 9, 10)]
    offers = [*start, *generate(front + start, 0, rounds=20)]
    ever_held = {m for _, M in history(build(3), offers) for m in M}
    assert ever_held - set(start) == {(8, 12), (9, 11), (10, 10)}
