"""Figure 6 in exact fractions, and what is defined by it."""

import itertools
import math
from fractions import Fraction

from reference.dominance import weakly_dominates


def hypervolume(points, reference):
    """Slices along the last objective. Every value is minimised and finite."""
    inside = {
        tuple(map(Fraction, point))
        for point in points
        if all(x < edge for x, edge in zip(point, reference, strict=True))
    }
    return _sliced(inside, [Fraction(edge) for edge in reference])


def _sliced(points, reference):
    points = [p for p in points if not any(q != p and weakly_dominates(q, p) for q in points)]
    if len(points) <= 1:
        sides = ((edge - x for x, edge in zip(p, reference, strict=True)) for p in points)
        return sum(map(math.prod, sides), Fraction(0))
    levels = [*sorted({point[-1] for point in points}), reference[-1]]
    return sum(
        (high - low) * _sliced({p[:-1] for p in points if p[-1] <= low}, reference[:-1])
        for low, high in itertools.pairwise(levels)
    )


def contributions(points, reference):
    """What the volume loses when each row alone is removed: its box, less what others hold."""
    points = list(points)
    return [
        hypervolume([point], reference)
        - hypervolume(
            [tuple(map(max, point, other)) for other in points[:row] + points[row + 1 :]], reference
        )
        for row, point in enumerate(points)
    ]
