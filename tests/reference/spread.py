"""The rules from later work, with every pair compared afresh for every offer."""

import math
import sys

from reference.archive import Outcome, Rule, swap
from reference.dominance import extent, weakly_dominates


def box(point, level):
    """`floor(x / 2**level)` for each value, in whole numbers."""
    ratios = map(float.as_integer_ratio, point)
    return tuple((top << max(-level, 0)) // (bottom << max(level, 0)) for top, bottom in ratios)


class MultiLevelGrid(Rule):
    # Below these levels no two floats share a box, and above them only signs differ.
    LEVELS = range(-1074, 1025)

    def __init__(self, capacity):
        self.capacity = capacity

    def allows(self, objective, value):
        return math.isfinite(value)

    def covered(self, N, level):
        """The points whose box is weakly dominated by another's."""
        boxes = {point: box(point, level) for point in N}
        return (p for p in N if any(weakly_dominates(boxes[q], boxes[p]) for q in N if q != p))

    def candidates(self, N):
        """Those covered at the finest level that has any. All coarser ones do, so it bisects."""
        levels = self.LEVELS
        while len(levels) > 1:
            finer = levels[: len(levels) // 2]
            levels = finer if any(self.covered(N, finer[-1])) else levels[len(finer) :]
        return list(self.covered(N, levels[0]))

    def when_full(self, M, z, draws):
        candidates = self.candidates([*M, z])
        if z in candidates or not candidates:
            return Outcome.STEADY_STATE, M
        return Outcome.REDUCE_CROWDING, swap(M, draws.choice(candidates), z)


class Truncation(Rule):
    """Drops the point with the least `room`: the newest in a tie, and never an only best."""

    def __init__(self, capacity):
        self.capacity = capacity

    def allows(self, objective, value):
        return abs(value) <= sys.float_info.max / 8

    def when_full(self, M, z, draws):
        N = [*M, z]
        best = [[p for p in N if p[k] == low] for k, (low, _) in enumerate(extent(N))]
        unprotected = [point for point in reversed(N) if [point] not in best]
        loser = min(unprotected, key=self.room(N).get, default=z)
        if loser == z:
            return Outcome.STEADY_STATE, M
        return Outcome.REDUCE_CROWDING, swap(M, loser, z)


class CrowdingDistance(Truncation):
    def room(self, N):
        total = dict.fromkeys(N, 0.0)
        for k, (low, high) in enumerate(extent(N)):
            if low < high:
                order = sorted(N, key=lambda point: point[k])
                values = [-math.inf, *(point[k] for point in order), math.inf]
                for place, point in enumerate(order):
                    total[point] += (values[place + 2] - values[place]) / (high - low)
        return total


class NearestNeighbor(Truncation):
    def room(self, N):
        weights = [1 / max(high - low, sys.float_info.min) for low, high in extent(N)]

        def squared_distance(a, b):
            total = 0.0
            for x, y, weight in zip(a, b, weights, strict=True):
                gap = (x - y) * weight
                total += gap * gap
            return total

        return {p: sorted(squared_distance(p, q) for q in N if q != p) for p in N}
