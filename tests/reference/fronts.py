"""Ranks, crowding and picks, straight from their definitions. Every objective is minimised."""

import math

from reference.distant import usual_rows
from reference.dominance import dominates, extent


def ranks(points, violations=None, enough=math.inf):
    """Peels one front after another."""
    rows = [tuple(point) for point in points]
    over = [0] * len(rows) if violations is None else [max(v, 0) for v in violations]

    def beats(i, j):
        return over[i] < over[j] or (over[i] == over[j] and dominates(rows[i], rows[j]))

    found, left, rank = {}, list(range(len(rows))), 0
    while left and len(found) < enough:
        found |= {j: rank for j in left if not any(beats(i, j) for i in left)}
        left, rank = [j for j in left if j not in found], rank + 1
    return [found.get(row, rank) for row in range(len(rows))]


def crowding_distances(points):
    distances = [math.inf if len(points) <= 2 else 0.0] * len(points)
    for k, (low, high) in enumerate(extent(points)):
        if low < high:
            order = sorted(range(len(points)), key=lambda row: points[row][k])
            values = [-math.inf, *(points[row][k] for row in order), math.inf]
            for place, row in enumerate(order):
                distances[row] += (values[place + 2] - values[place]) / (high - low)
    return distances


def scaled_front(points):
    """Each distinct nondominated row's number, with its values as shares of the usual range."""
    points = [tuple(point) for point in points]
    best = [row for row, rank in enumerate(ranks(points, enough=1)) if rank == 0]
    front = {row: points[row] for row in best if points[row] not in points[:row]}
    ranges = extent(usual_rows(list(front.values())))
    return {
        row: [(x - a) / (b - a) if a < b else 0 for x, (a, b) in zip(point, ranges, strict=True)]
        for row, point in front.items()
    }


def knee(points):
    front = scaled_front(points)
    return min(front, key=lambda row: sum(front[row]))


def compromise(points, weights):
    front = scaled_front(points)
    weighted = {row: [w * x for w, x in zip(weights, front[row], strict=True)] for row in front}
    return min(front, key=lambda row: sorted(weighted[row], reverse=True))
