"""Figure 8 in exact fractions, and the reference that it follows when it is given none."""

import math
from fractions import Fraction

from reference.archive import Outcome, Rule, swap
from reference.dominance import dominates, extent
from reference.volume import contributions

LEAST_GAIN = Fraction(1, 2**40)
NEGLIGIBLE = Fraction(1, 2**982)
RISES = 32
NEAR = 1 / 32


class Hypervolume(Rule):
    def __init__(self, capacity, reference=None):
        self.capacity = capacity
        self.given = reference
        self.has_memory = reference is None

    def start(self, maximized):
        super().start(maximized)
        self.guide = self.new_guide(len(maximized))
        self.reference = None if self.given is None else self.orient(self.given)

    def new_guide(self, n_objectives):
        return Guide(n_objectives)

    def allows(self, objective, value):
        return abs(value) <= 1e300

    def reduce(self, M, z, draws):
        self.guide.witnesses = [w for w in self.guide.witnesses if not dominates(z, w)]
        return super().reduce(M, z, draws)

    def when_full(self, M, z, draws):
        N = [*M, z]
        if self.given is None:
            self.reference = self.guide.follow(N)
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


class Guide:
    """May move the reference in at any contest, but out only `RISES` times after a record."""

    def __init__(self, n_objectives):
        self.reference = [math.inf] * n_objectives
        self.ever = [(math.inf, -math.inf)] * n_objectives
        self.last = [(0.0, 0.0)] * n_objectives
        self.rises = 0
        self.witnesses = []

    def follow(self, N):
        N = [*N, *(witness for witness in self.witnesses if witness not in N)]
        now = extent(N)
        ever = [(min(a, c), max(b, d)) for (a, b), (c, d) in zip(self.ever, now, strict=True)]
        is_record, self.ever = ever != self.ever, ever
        was_held_back = is_record and self.rises == 0
        if is_record:
            self.rises = RISES
        has_moved = any(
            max(abs(low - last_low), abs(high - last_high)) > NEAR * (last_high - last_low)
            for (low, high), (last_low, last_high) in zip(now, self.last, strict=True)
        )
        if was_held_back or has_moved:
            self.last = now
            self.move_to(self.proposal(N), is_record)
        return self.reference

    def move_to(self, proposal, is_record):
        pairs = list(zip(proposal, self.reference, strict=True))
        if self.rises == 0:
            proposal = list(map(min, pairs))
        elif not is_record and any(new > old for new, old in pairs):
            self.rises -= 1
        self.reference = proposal

    def proposal(self, N):
        edges = []
        rows = sorted(self.without_outliers(N))
        self.witnesses = list({max(rows, key=lambda p, at=at: p[at]) for at in range(len(N[0]))})
        kept = extent(self.witnesses)
        for (low, _), (_, high), (best, worst) in zip(extent(N), kept, self.ever, strict=True):
            span = high - low or worst - best or abs(high) or 1.0
            edges.append(max(high + 0.1 * span, math.nextafter(high, math.inf)))
        return edges

    def without_outliers(self, N):
        limits = [before_wide_gap(values) for values in zip(*N, strict=True)]
        near = [p for p in N if all(x <= limit for x, limit in zip(p, limits, strict=True))]
        if not near:
            return N
        lows = [low for low, _ in extent(N)]
        ranges = [high - low for low, (_, high) in zip(lows, extent(near), strict=True)]

        def gains_little(p):
            reach = ((x - low) / r for x, low, r in zip(p, lows, ranges, strict=True) if r)
            gain = min(max(reach, default=0) / 64, 1 / 4)
            return any(
                all(x <= y + gain * r for x, y, r in zip(q, p, ranges, strict=True)) for q in near
            )

        return [p for p in N if p in near or not gains_little(p)]


def before_wide_gap(values):
    """The first of the highest values with a gap above it that is wider than the range below."""
    values = sorted(values)
    low = values[0]
    for at in range(len(values) - 1 - min(len(values) // 4, 32), len(values) - 1):
        if values[at] > low and values[at + 1] - values[at] > values[at] - low:
            return values[at]
    return values[-1]
