"""Seeded streams of points, in shapes that are hard in different ways."""

import numpy as np

INTEGER_SHAPES = ["ties", "plane"]
FLOAT_SHAPES = ["front", "closing", "uniform", "sorted", "tenths"]
SHAPES = INTEGER_SHAPES + FLOAT_SHAPES


def stream(shape, length, n_objectives, seed=0):
    """Seeded points to minimise, as a list of lists. No value is negative."""
    rng = np.random.default_rng(seed)
    size = (length, n_objectives)
    if shape == "ties":
        points = rng.integers(0, rng.integers(2, 9), size)
    elif shape in ("plane", "tenths"):
        # Whole numbers on or just behind a plane: many ties, and yet a large front.
        shares = rng.dirichlet(np.ones(n_objectives), length)
        points = rng.multinomial(rng.integers(4, max(length, 30)), shares) + (
            rng.random(size) < 0.1
        )
        points = points * (0.1 if shape == "tenths" else 1)
    elif shape == "uniform":
        points = rng.random(size)
    else:
        points = np.abs(rng.normal(size=size))
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        if shape == "closing":
            distance = 0.5 * np.linspace(1, 0, length) ** 2 + 0.05 * rng.random(length)
            points *= 1 + distance[:, None]
        elif shape == "sorted":
            points = points[np.argsort(points[:, 0] * rng.choice([-1, 1]))]
    return points.astype(float).tolist()
