"""How the estimated rule sets failures aside, by `docs/internals/estimated-rule.md`."""

import math

from reference.distant import is_wide_gap, usual_values
from reference.dominance import extent


def is_within(point, limits):
    return all(point[k] <= limit for k, limit in limits.items())


def is_trade_off(point, box):
    shares = [(x - a) / (b - a) for x, (a, b) in zip(point, box, strict=True) if a < b]
    return any(-share > max(30, *shares) / 64 for share in shares)


class Limits:
    """Each mapping has only the objectives that have a limit, an admitted value, or suspects."""

    def __init__(self):
        self.limits, self.admitted, self.suspects, self.recent = {}, {}, {}, []

    def allow(self, point):
        return is_within(point, self.limits)

    def usual_box(self, members, limits):
        return extent([p for p in [*self.recent, *members] if is_within(p, limits)])

    def after_usual_offer(self, z, members):
        """The recent offers that new limits have put out."""
        self.recent = before = [*self.recent, z][-64:]
        for k in range(len(z)) if len(before) >= 32 else []:
            self.try_a_limit(k, members)
        return [offer for offer in before if not self.allow(offer)]

    def try_a_limit(self, k, members):
        values = sorted(offer[k] for offer in self.recent)
        usual = usual_values(values)
        if len(usual) == len(values):
            return
        limit = max((usual[-1] + values[len(usual)]) / 2, self.admitted.get(k, -math.inf))
        beyond = [offer for offer in self.recent if offer[k] > limit]
        box = self.usual_box(members, self.limits | {k: limit})
        if not beyond or not is_wide_gap(*box[k], min(offer[k] for offer in beyond)):
            return
        if real := [offer[k] for offer in beyond if is_trade_off(offer, box)]:
            self.admitted[k] = max(real)
        else:
            self.limits[k], self.suspects[k] = limit, []
            self.recent = [offer for offer in self.recent if offer not in beyond]

    def after_failed_offer(self, z, members):
        """Whether it has lifted a limit."""
        box, admitted = self.usual_box(members, self.limits), {}
        for k in [k for k, limit in self.limits.items() if z[k] > limit]:
            self.suspects[k].append(z[k])
            if is_trade_off(z, box):
                admitted[k] = z[k]
            elif len(self.suspects[k]) == 16:
                # The box stands for many values that fill their range.
                ends = [box[k][0], *[box[k][1]] * 99]
                usual = usual_values(ends + self.suspects[k], surely_usual=len(ends))
                admitted |= {k: usual[-1]} if len(usual) > len(ends) else {}
                self.suspects[k] = []
        self.admitted |= admitted
        self.limits = {k: limit for k, limit in self.limits.items() if k not in admitted}
        return bool(admitted)
