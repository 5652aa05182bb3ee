"""Figures 2 and 3, and Figure 8 with any measure of quality (Note A.1)."""

import math

from reference.archive import Outcome, Rule, swap


class Unbounded(Rule):
    """Figure 2: there is always room."""


class Bounded(Rule):
    """Figure 3: once full, only a point that dominates a member enters."""

    def __init__(self, capacity):
        self.capacity = capacity


class Indicator(Rule):
    """`quality` gets a list of points in the user's signs, oldest first."""

    def __init__(self, capacity, quality):
        self.capacity = capacity
        self.quality = quality

    def allows(self, objective, value):
        return math.isfinite(value)

    def when_full(self, M, z, draws):
        def quality(points):
            return self.quality([self.orient(point) for point in points])

        after = {m: quality(swap(M, m, z)) for m in M}
        best = max(after.values())
        if best <= quality(M):
            return Outcome.STEADY_STATE, M
        return Outcome.SIZE, swap(M, draws.choice([m for m in M if after[m] == best]), z)
