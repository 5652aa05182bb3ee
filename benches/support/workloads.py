"""Seeded streams of points, all to be minimised."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Most suites measure archives of this size, in these numbers of objectives.
CAPACITY = 100
OBJECTIVES = (2, 3, 5)


def front(n: int, k: int, seed: int = 1) -> Floats:
    """Points on the unit sphere: none dominates another, so every offer reaches the rule."""
    points = np.abs(np.random.default_rng(seed).normal(size=(n, k)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def closing(n: int, k: int, seed: int = 1) -> Floats:
    """A noisy front that closes in on the sphere, as a search does."""
    noise = np.random.default_rng([seed, 1]).uniform(size=n)
    return front(n, k, seed) * (1 + 0.5 * (1 - np.arange(n) / n) ** 2 + 0.05 * noise)[:, None]


def linear(n: int, k: int, seed: int = 1) -> Floats:
    """Points spread evenly over the unit simplex."""
    return np.random.default_rng(seed).dirichlet(np.ones(k), size=n)


def convex(n: int, k: int, seed: int = 1) -> Floats:
    """The sphere turned round, so that it bulges towards the origin."""
    return 1 - front(n, k, seed)


def ties(n: int, k: int, seed: int = 1) -> Floats:
    """The sphere rounded to 65 levels: many equal values, duplicates and dominated points."""
    return np.round(front(n, k, seed) * 64) / 64


def ascending(n: int, k: int, seed: int = 1) -> Floats:
    """The sphere in order of its first objective."""
    points = front(n, k, seed)
    return points[np.argsort(points[:, 0])]


def descending(n: int, k: int, seed: int = 1) -> Floats:
    """The sphere in reverse order of its first objective."""
    return ascending(n, k, seed)[::-1].copy()


def cloud(n: int, k: int, seed: int = 1) -> Floats:
    """Uniform in the unit cube: nearly every row is dominated, as in most tables of results."""
    return np.random.default_rng(seed).random((n, k))


def inverted(n: int, k: int, seed: int = 1) -> Floats:
    """The simplex turned round."""
    return 1 - linear(n, k, seed)


def centre_first(n: int, k: int, seed: int = 1) -> Floats:
    """The sphere from its middle outwards, so that the extent grows on every side in turn."""
    points = front(n, k, seed)
    return points[np.argsort(-points.sum(axis=1))]


def improving(n: int, k: int, members: int, seed: int = 1) -> Floats:
    """A sphere that shrinks with every offer, just slowly enough for so many members to survive."""
    spacing = members ** (-1 / (k - 1))
    return front(n, k, seed) * np.exp(-0.1 * spacing * np.arange(n) / members)[:, None]


def lattice(n: int, k: int, seed: int = 1) -> Floats:
    """Distinct points of a lattice on the simplex: values, distances and volumes all tie."""
    total = next(total for total in itertools.count(1) if math.comb(total + k - 1, k - 1) >= n)
    bars = np.array(list(itertools.combinations(range(total + k - 1), k - 1)))
    parts = np.diff(bars, axis=1, prepend=-1, append=total + k - 1) - 1
    # Dividing by a power of two keeps the ties exact.
    return np.random.default_rng(seed).permutation(parts)[:n] / 2 ** total.bit_length()


def outside_first(n: int, k: int, count: int) -> Floats:
    """The sphere, with its first points moved beyond any reference near it. None is dominated."""
    points = front(n, k)
    points[:count, :2] += [5, -5]
    return points


SHAPES: dict[str, Callable[[int, int], Floats]] = {
    shape.__name__: shape for shape in (front, closing, linear, convex, ties, ascending, descending)
}
