"""The indicators and the expected gain, from their definitions. Every objective is minimised."""

import itertools
import math
import statistics

from reference.dominance import weakly_dominates


def shortfall(point, target):
    return math.hypot(*(max(x - goal, 0) for x, goal in zip(point, target, strict=True)))


def gd(points, front, distance=math.dist):
    return statistics.fmean(min(distance(point, target) for target in front) for point in points)


def igd(points, front, distance=math.dist):
    return statistics.fmean(min(distance(point, target) for point in points) for target in front)


def epsilon(points, front, gap):
    return max(min(max(map(gap, point, target)) for point in points) for target in front)


def spacing(points):
    def manhattan(a, b):
        return sum(abs(x - y) for x, y in zip(points[a], points[b], strict=True))

    rows = range(len(points))
    return statistics.stdev(min(manhattan(a, b) for b in rows if b != a) for a in rows)


def expected_shortfall(value, mean, std):
    """E[max(value - Y, 0)] for a normal Y. Far in the tail it is Laplace's continued fraction."""
    if std == 0 or value == -math.inf:
        return max(value - mean, 0)
    z = (value - mean) / std
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    if z > -3:
        return std * (density + z * math.erfc(-z / math.sqrt(2)) / 2)
    rest = 0
    for n in range(200, 0, -1):
        rest = n / (rest - z)
    return std * density * rest / (rest - z)


def expected_improvement(mean, std, points, reference):
    """The sum over the cells of the points' grid that no point dominates."""
    columns = []
    for k, edge in enumerate(reference):
        levels = sorted({-math.inf, edge, *(point[k] for point in points if point[k] < edge)})
        shortfalls = [expected_shortfall(level, mean[k], std[k]) for level in levels]
        sides = [high - low for low, high in itertools.pairwise(shortfalls)]
        columns.append(list(zip(levels, sides, strict=False)))
    cells = (tuple(zip(*cell, strict=True)) for cell in itertools.product(*columns))
    return math.fsum(
        math.prod(sides)
        for low, sides in cells
        if not any(weakly_dominates(p, low) for p in points)
    )
