"""Figure 8 on a volume along fixed rays, as `docs/many-objectives.md` defines it."""

import functools
import math

from reference.adaptive_reference import AdaptiveReference
from reference.archive import Outcome, Rule, swap
from reference.rays import cone, fixed_rays, single


def is_inside(point, reference):
    return all(x < edge for x, edge in zip(point, reference, strict=True))


@functools.lru_cache(maxsize=512)
def cones(point, frame, count, seed):
    """The volume that a point covers along each ray."""
    reference, best = frame
    if not is_inside(point, reference):
        return [0.0] * count
    sides = zip(point, reference, best, strict=True)
    depths = [single((edge - x) / (edge - low)) for x, edge, low in sides]
    return [cone(depths, ray) for ray in fixed_rays(count, len(point), seed)]


class EstimatedHypervolume(Rule):
    has_memory = True

    def __init__(self, capacity, reference=None, *, rays=None):
        self.capacity = capacity
        self.given = reference
        self.rays = rays or min(max(320 * capacity, 8192), 262_144)

    def start(self, maximized):
        super().start(maximized)
        self.fixed = None if self.given is None else self.orient(self.given)
        self.adaptive = AdaptiveReference(sure_gain=math.inf)
        self.best = (math.inf,) * len(maximized)
        self.frame = self.quantum = None
        self.strays = 0
        self.members = []

    def allows(self, objective, value):
        return abs(value) <= 1e300

    def note(self, point):
        if self.fixed is None or is_inside(point, self.fixed):
            self.best = tuple(map(min, self.best, point))

    def reduce(self, M, z, draws):
        self.note(z)
        self.adaptive.notice(z)
        outcome, self.members = super().reduce(M, z, draws)
        return outcome, self.members

    def removed(self, point):
        rest = [m for m in self.members if m != point]
        if any(x == best for x, best in zip(point, self.best, strict=True)):
            self.start(self.maximized)
            for member in rest:
                self.note(member)
        self.members = rest

    def when_full(self, M, z, draws):
        self.seed, N = draws.seed, [*M, z]
        reference = self.fixed or tuple(self.adaptive.follow(N, self.best))
        self.tally_strays(z, reference)
        if not is_inside(self.best, reference):
            return Outcome.STEADY_STATE, M
        if self.needs_new_frame(reference):
            self.frame, self.quantum, self.age = (reference, self.best), 0, 0
        depths = [(edge - x) / (edge - low) for x, edge, low in zip(z, *self.frame, strict=True)]
        self.age += 16 if min(depths) < 1 / 12 or max(depths) > 1 else 1
        largest = max(max(cones(point, self.frame, self.rays, self.seed)) for point in N)
        if largest >= 2**39 * self.quantum:
            exponent = math.frexp(largest)[1] - 1 if largest else -math.inf
            self.quantum = 2.0 ** max(exponent - 34, -1000)
        after = [self.volume(swap(M, member, z)) for member in M]
        if not self.is_gain(max(after), self.volume(M)):
            return Outcome.STEADY_STATE, M
        return Outcome.SIZE, swap(M, M[after.index(max(after))], z)

    def tally_strays(self, z, reference):
        if self.strays < 128:
            self.strays = max(self.strays - 1, 0) if is_inside(z, reference) else self.strays + 4
            if self.strays >= 128:
                self.adaptive = AdaptiveReference(sure_gain=0)

    def needs_new_frame(self, reference):
        if self.frame is None:
            return True
        slack = 1 / 4 if self.age < 2 * self.capacity else 1 / 16
        return any(
            max(abs(new_edge - edge), low - new_low) > slack * (edge - low)
            for edge, low, new_edge, new_low in zip(*self.frame, reference, self.best, strict=True)
        )

    def is_gain(self, after, before):
        return after > before

    def volume(self, points):
        """In whole quanta: the sum, over the rays, of the largest cone."""
        each = [cones(point, self.frame, self.rays, self.seed) for point in points]
        return sum(math.floor(max(on_ray) / self.quantum) for on_ray in zip(*each, strict=True))

    def state(self):
        reference = self.fixed or (self.frame and self.frame[0])
        return {"reference": self.orient(reference)} if reference else {}
