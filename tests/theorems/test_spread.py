"""The rules from later work: the multi-level grid converges, and the other two need not."""

import pytest

import reference
from pareto_archive import Archive, CrowdingDistance, MultiLevelGrid, NearestNeighbor
from support.streams import stream
from theorems import mutants
from theorems.claims import CYCLE, claim, generate, history, space


@claim(MultiLevelGrid, broken_by=[mutants.FavoursTheOffer])
def test_the_multi_level_grid_converges_to_a_full_subset_of_the_front(build):
    for seed, Z in enumerate([CYCLE, space(2, 0), space(2, 1), space(3, 2), space(4, 3)]):
        states = [M for _, M in history(build(5, seed=seed), generate(Z, seed, rounds=8))]
        # The last round offers every point, and none enters.
        assert all(states[-1] == M for M in states[-2 * len(Z) :])
        assert set(states[-1]) <= set(reference.nondominated(Z))
        assert len(states[-1]) == 5


@pytest.mark.parametrize(
    ("rule", "settles"),
    [(MultiLevelGrid, True), (CrowdingDistance, False), (NearestNeighbor, False)],
)
def test_only_the_multi_level_grid_stops_changing(rule, settles):
    Z, archive = stream("closing", 200, 3), Archive(rule(10))
    archive.extend(list(generate(Z, 0, rounds=100)))
    assert (archive.extend(list(generate(Z, 1, rounds=10))) <= 0).all() == settles
