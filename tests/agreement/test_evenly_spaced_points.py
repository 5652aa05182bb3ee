"""The spacing rules take other paths where many points tie. Their decisions are the naive ones."""

import itertools

import numpy as np
import pytest

import pareto_archive
from reference import spread
from support.agreement import Run, assert_agreement


def line(positions):
    return np.column_stack([positions, -np.asarray(positions)])


LATTICE = np.array(
    [(a, b, 11 - a - b) for a, b in itertools.product(range(12), repeat=2) if a + b < 12]
)
STREAMS = {
    "line": line(np.arange(75)),
    "falling, in other units": line(-np.arange(75)) * [3, 0.125],
    "rounded": line(np.linspace(0, 1, 75)),
    "shuffled": line(np.random.default_rng(0).permutation(75)),
    "pattern": line(np.cumsum(np.tile([1, 1, 2], 25))),
    "both ends": line([(-1) ** at * ((at + 1) // 2) for at in range(75)]),
    "line in space": np.arange(75)[:, None] * [1, -2, 3],
    "lattice": LATTICE,
    "shuffled lattice": np.random.default_rng(0).permutation(LATTICE),
}


@pytest.mark.parametrize("name", STREAMS)
@pytest.mark.parametrize("rule", ["NearestNeighbor", "CrowdingDistance"])
def test_the_decisions_are_the_naive_ones(rule, name):
    force = ["tree"] if len(name) % 2 else []
    run = Run(STREAMS[name].astype(float).tolist(), force=force, removals={66: 20}, batch=30)
    assert_agreement(getattr(pareto_archive, rule)(52), getattr(spread, rule)(52), run)
