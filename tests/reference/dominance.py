"""Section 2 of the paper. Points are tuples, and every objective is minimised."""

from operator import le


def weakly_dominates(a, b):
    return all(map(le, a, b))


def dominates(a, b):
    """Definition 2.2."""
    return a != b and weakly_dominates(a, b)


def nondominated(points):
    """Definition 2.6, keeping the order."""
    return [z for z in points if not any(dominates(other, z) for other in points)]


def extent(points):
    """Definition 4.2: the least and the greatest value of each objective."""
    return [(min(values), max(values)) for values in zip(*points, strict=True)]
