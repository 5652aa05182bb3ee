"""Figure 8 in exact fractions."""

import math
from fractions import Fraction

from reference.adaptive_reference import AdaptiveReference
from reference.archive import Outcome, Rule, swap
from reference.dominance import extent
from reference.volume import contributions

LEAST_GAIN = Fraction(1, 2**40)
NEGLIGIBLE = Fraction(1, 2**982)


class Hypervolume(Rule):
    def __init__(self, capacity, reference=None):
        self.capacity = capacity
        self.given = reference
        self.has_memory = reference is None

    def start(self, maximized):
        super().start(maximized)
        self.adaptive = self.new_adaptive_reference()
        self.reference = None if self.given is None else self.orient(self.given)

    def new_adaptive_reference(self):
        return AdaptiveReference()

    def allows(self, objective, value):
        return abs(value) <= 1e300

    def reduce(self, M, z, draws):
        self.adaptive.notice(z)
        return super().reduce(M, z, draws)

    def when_full(self, M, z, draws):
        N = [*M, z]
        if self.given is None:
            self.reference = self.adaptive.follow(N)
        *shares, offered = contributions(N, self.reference)
        candidates = self.candidates(dict(zip(M, shares, strict=True)), offered, self.unit(N))
        if not candidates:
            return Outcome.STEADY_STATE, M
        return Outcome.SIZE, swap(M, draws.choice(candidates), z)

    def candidates(self, shares, offered, unit):
        """Those that contribute least, if the offer contributes more by the stated bound."""
        least = min(shares.values())
        bound = least * LEAST_GAIN + NEGLIGIBLE * unit
        if offered <= least + bound:
            return []
        return [m for m, share in shares.items() if share <= least + bound / 2]

    def unit(self, N):
        """The box from the best values to the reference, each side raised to a power of two."""
        sides = (edge - low for edge, (low, _) in zip(self.reference, extent(N), strict=True))
        return math.prod(Fraction(2) ** math.frexp(side)[1] for side in sides)

    def state(self):
        return {} if self.reference is None else {"reference": self.orient(self.reference)}
