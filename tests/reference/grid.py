"""Figure 13: the adaptive grid, counted afresh for every offer."""

import math
import sys

from reference.archive import Outcome, Rule, swap
from reference.dominance import extent


def default_divisions(capacity, K):
    """The most divisions for which Theorem 4.3 holds, and 2 if there are none."""
    div = 2
    while K > 1 and capacity > (div + 1) ** K - div**K + 2 * K:
        div += 1
    return div


def clamped(position, div):
    return math.floor(min(max(position, 0), div - 1))


def padded_region(point, ranges, div):
    """Definitions 4.3 to 4.6, from 0, for a grid around the given extent."""

    def index(x, low, high):
        r = high - low
        return clamped((2 * div * (x - low) + r) * div / (2 * r * (div + 1)), div) if r else 0

    return tuple(index(x, *ends) for x, ends in zip(point, ranges, strict=True))


def fixed_region(point, ranges, div):
    """Section 6.4: a given box in equal parts. A point outside counts in the outermost."""
    return tuple(
        clamped((x - low) * div / (high - low), div)
        for x, (low, high) in zip(point, ranges, strict=True)
    )


def quadtree_order(region, div):
    """The indices' bits, interleaved from the most significant down, objective 0 first."""
    return [index >> bit & 1 for bit in reversed(range(div.bit_length())) for index in region]


class AdaptiveGrid(Rule):
    def __init__(self, capacity, divisions=None, *, bounds=None):
        self.capacity = capacity
        self.divisions = divisions
        self.bounds = bounds

    def start(self, maximized):
        super().start(maximized)
        self.div = self.divisions or default_divisions(self.capacity, len(maximized))

    def allows(self, objective, value):
        return abs(value) <= sys.float_info.max / (8.0 * self.div * (self.div + 1))

    def regions(self, N):
        """The region of each point."""
        if self.bounds is None:
            region, ranges = padded_region, extent(N)
        else:
            region, ranges = fixed_region, extent([self.orient(corner) for corner in self.bounds])
        return {point: region(point, ranges, self.div) for point in N}

    def protected(self, N):
        """Definition 4.11: the points that alone have an objective's least or greatest value."""
        holders = [
            [point for point in N if point[k] == end]
            for k, ends in enumerate(extent(N))
            for end in ends
        ]
        return {points[0] for points in holders if len(points) == 1}

    def extends(self, M, z):
        return self.bounds is None and extent([*M, z]) != extent(M)

    def reduces_crowding(self, population, greatest):
        return greatest > 1 and population < greatest

    def when_full(self, M, z, draws):
        N = [*M, z]
        region_of, protected = self.regions(N), self.protected(N)
        occupants = {}
        for m in M:
            if m not in protected:
                occupants.setdefault(region_of[m], []).append(m)
        greatest = max(map(len, occupants.values()))

        if self.extends(M, z):
            outcome = Outcome.EXTENDS
        elif self.reduces_crowding(len(occupants.get(region_of[z], [])), greatest):
            outcome = Outcome.REDUCE_CROWDING
        else:
            return Outcome.STEADY_STATE, M

        crowded = [region for region in occupants if len(occupants[region]) == greatest]
        crowded.sort(key=lambda region: quadtree_order(region, self.div))
        return outcome, swap(M, draws.choice(occupants[draws.choice(crowded)]), z)
