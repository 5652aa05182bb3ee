"""Figure 8 on a volume along fixed rays, by the steps of `docs/internals/estimated-rule.md`.

It keeps a log of what it has been offered, and works each quantity out from that when it is needed.
"""

import functools
import math
from typing import NamedTuple

from reference.adaptive_reference import AdaptiveReference
from reference.archive import Outcome, Rule, swap
from reference.failures import Limits
from reference.rays import cone, fixed_rays, single


class Frame(NamedTuple):
    reference: tuple
    best: tuple

    def depths(self, point):
        """Step 4."""
        return [(edge - x) / (edge - low) for x, edge, low in zip(point, *self, strict=True)]

    def shift_to(self, other):
        """For each objective, how far either corner has moved, and the side."""
        for edge, low, new_edge, new_low in zip(*self, *other, strict=True):
            yield max(abs(new_edge - edge), abs(new_low - low)), edge - low


def is_inside(point, reference):
    return all(x < edge for x, edge in zip(point, reference, strict=True))


@functools.lru_cache(maxsize=512)
def cones(point, frame, count, seed):
    """Step 4: the volume that a point covers along each ray."""
    depths = [single(depth) for depth in Frame(*frame).depths(point)]
    if min(depths) <= 0:
        return [0.0] * count
    return [cone(depths, ray) for ray in fixed_rays(count, len(point), seed)]


def tally_has_reached_128(strays):
    """Step 2. The tally is the greatest sum of the steps since some earlier contest."""
    total = least = 0
    for is_stray in strays:
        total += 4 if is_stray else -1
        least = min(least, total)
        if total - least >= 128:
            return True
    return False


class EstimatedHypervolume(Rule):
    has_memory = True

    def __init__(self, capacity, reference=None, *, rays=None):
        self.capacity = capacity
        self.given = reference
        self.rays = rays or min(max(320 * capacity, 8192), 262_144)

    def allows(self, objective, value):
        return abs(value) <= 1e300

    def start(self, maximized):
        super().start(maximized)
        self.limits, self.members = Limits(), []
        self.start_afresh([])

    def start_afresh(self, members):
        """Steps 1 to 5 know of nothing but these members."""
        self.counted, self.strays = set(), []
        self.search = AdaptiveReference(sure_gain=math.inf)
        self.frame, self.quantum, self.offers_in_frame = None, None, []
        for member in members:
            self.note(member)

    def note(self, point):
        """Step 1."""
        if is_inside(point, self.orient(self.given)) if self.given else self.limits.allow(point):
            self.counted.add(point)

    @property
    def best(self):
        return tuple(map(min, zip(*self.counted, strict=True)))

    def removed(self, point):
        self.members = [member for member in self.members if member != point]
        if any(x == best for x, best in zip(point, self.best, strict=False)):
            self.start_afresh(self.members)

    def is_set_aside(self, M, z):
        """The section on limits."""
        if self.given:
            return False
        if not self.limits.allow(z):
            if self.limits.after_failed_offer(z, M):
                self.start_afresh(M)
            return True
        put_out = self.limits.after_usual_offer(z, M)
        is_untouched = self.search.point is None or self.limits.allow(self.search.point)
        if put_out and not (put_out == [z] and is_untouched):
            self.start_afresh(M)
        return bool(put_out)

    def reduce(self, M, z, draws):
        self.may_contest = not self.is_set_aside(M, z)
        if self.may_contest:
            self.note(z)
            self.search.notice(z)
        outcome, self.members = super().reduce(M, z, draws)
        if outcome != Outcome.STEADY_STATE:
            self.note(z)
        return outcome, self.members

    def proposed_reference(self, M, z):
        """Step 2."""
        if self.given:
            return self.orient(self.given)
        reference = tuple(self.search.follow([*filter(self.limits.allow, M), z], self.best))
        self.strays.append(not is_inside(z, reference))
        if self.search.sure_gain and tally_has_reached_128(self.strays):
            self.search = AdaptiveReference(sure_gain=0)
        return reference

    def frame_stays(self, proposed):
        """Step 3."""
        if self.frame is None:
            return False
        depths = map(self.frame.depths, self.offers_in_frame)
        age = sum(16 if min(each) < 1 / 12 or max(each) > 1 else 1 for each in depths)
        share = 1 / 4 if age < 2 * self.capacity else 1 / 16
        return all(shift <= share * side for shift, side in self.frame.shift_to(proposed))

    def when_full(self, M, z, draws):
        if not self.may_contest or not self.counted:
            return Outcome.STEADY_STATE, M
        self.seed, proposed = draws.seed, Frame(self.proposed_reference(M, z), self.best)
        if not self.frame_stays(proposed):
            self.frame, self.quantum, self.offers_in_frame = proposed, None, []
        self.offers_in_frame.append(z)
        # Step 5.
        largest = max(max(cones(point, self.frame, self.rays, self.seed)) for point in [*M, z])
        if self.quantum is None or largest >= 2**39 * self.quantum:
            self.quantum = 2.0 ** max(math.frexp(largest)[1] - 35 if largest else -1000, -1000)
        # Step 7.
        best_swap = max((swap(M, member, z) for member in M), key=self.volume)
        if self.is_gain(self.volume(best_swap), self.volume(M)):
            return Outcome.SIZE, best_swap
        return Outcome.STEADY_STATE, M

    def is_gain(self, after, before):
        return after > before

    def volume(self, points):
        """Step 6, in whole quanta."""
        each = [cones(point, self.frame, self.rays, self.seed) for point in points]
        return sum(math.floor(max(on_ray) / self.quantum) for on_ray in zip(*each, strict=True))

    def state(self):
        if self.given:
            return {"reference": self.given}
        return {"reference": self.orient(self.frame.reference)} if self.frame else {}
