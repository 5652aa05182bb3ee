"""Finite spaces, the paper's generating process, and the way a claim is put to the test."""

import functools

import numpy as np
import pytest

import pareto_archive
import reference

# Section 5's three points, and then efficient ones: three extremes, and two crowded regions that
# this capacity cannot fill evenly. They take turns to lose a member, and (6, 3, 1) is in the first.
CYCLE = [(6, 1, 3), (6, 3, 1), (7, 3, 2), (0, 4, 4), (5, 0, 4), (5, 4, 0)]
CYCLE += [z for i in range(1, 8) for z in [(6 - i / 4, 3.5, 1 + i / 8), (i / 4, 3.5, 4 - i / 8)]]
CYCLE_CAPACITY = 15


def claim(rule, *, broken_by):
    """Makes a test of a check that takes `build(*settings, seed=0)`, a maker of empty archives.

    The check must pass on the product's `rule` and on its reference, and fail on each of the broken
    references. Without the sound reference as a control, they could fail for any reason.
    """
    control = getattr(reference, rule.__name__)

    def name_of(kind):
        return "control" if kind is control else kind.__name__

    def test_of(check):
        @pytest.mark.parametrize("kind", [rule, control, *broken_by], ids=name_of)
        def test(kind):
            home = pareto_archive if kind is rule else reference

            def build(*settings, seed=0, **more):
                return home.Archive(kind(*settings, **more), seed=seed)

            if kind in (rule, control):
                check(build)
            else:
                with pytest.raises(AssertionError):
                    check(build)

        return test

    return test_of


def members(archive):
    return [tuple(point) for point in np.asarray(archive.points).tolist()]


def generate(Z, seed, rounds=4):
    """Definition 2.5 in a finite time: each round offers all of Z, shuffled, some of it twice."""
    rng = np.random.default_rng(seed)
    for _ in range(rounds):
        rows = np.concatenate([np.arange(len(Z)), rng.integers(len(Z), size=len(Z) // 2)])
        yield from (Z[row] for row in rng.permutation(rows))


def history(archive, offers):
    """Each offer, with the members that follow it."""
    for z in offers:
        archive.add(z)
        yield z, members(archive)


@functools.cache
def space(K, seed, *, spanned=False):
    """Whole numbers: a lumpy, bent front with dominated points behind it.

    If `spanned`, no dominated point is as bad as the front's worst, as in Theorem 5.3.
    """
    rng = np.random.default_rng(seed)
    shares = np.concatenate([rng.dirichlet(np.ones(K), 15 * K), rng.dirichlet([20] * K, 15 * K)])
    surface = np.round(200 * shares ** rng.uniform(0.6, 1.6))
    behind = surface + rng.integers(0, rng.choice([3, 90], (len(surface), 1)), surface.shape)
    Z = sorted(set(map(tuple, np.concatenate([surface, behind]).tolist())))
    front = reference.nondominated(Z)
    worst = np.max(front, axis=0)
    return [z for z in Z if not spanned or z in front or all(z < worst)]
