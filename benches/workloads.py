"""Seeded streams of points, all to be minimised."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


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


SHAPES: dict[str, Callable[[int, int], Floats]] = {
    shape.__name__: shape for shape in (front, closing, linear, convex, ties, ascending, descending)
}
