"""The reference point of a rule that is given none, by `docs/internals/adaptive-reference.md`.

Nothing here is kept up to date. Each answer is worked out afresh from a log of the contests.
"""

import math
from typing import NamedTuple

from reference.dominance import dominates

MOST_MOVES_OUT = 32


def far_points(points, best):
    """Step 1: among the worst quarter, and beyond a gap that is wider than the range below it."""

    def is_beyond_a_gap(point, k):
        values = [other[k] for other in points]
        for start in {value for value in values if best[k] < value < point[k]}:
            beyond = [value for value in values if value > start]
            if len(beyond) <= min(len(points) // 4, 32) and min(beyond) - start > start - best[k]:
                return True
        return False

    return {p for p in points if any(is_beyond_a_gap(p, k) for k in range(len(best)))}


def outliers(points, best, sure_gain):
    """Step 1: the far points that do not beat every near one by enough, in some objective."""
    far = far_points(points, best)
    near = set(points) - far
    if not near:
        return set()
    objectives = range(len(best))
    ranges = [max(q[k] for q in near) - best[k] for k in objectives]

    def beats(p, q):
        d = max(((p[k] - best[k]) / ranges[k] for k in objectives if ranges[k]), default=0)
        return any(p[k] + min(d / 64, sure_gain) * ranges[k] < q[k] for k in objectives)

    return {p for p in far if not all(beats(p, q) for q in near)}


class Contest(NamedTuple):
    """The extent of a contest's points, and what it did to the reference."""

    best: tuple
    worst: tuple
    is_record: bool
    sets_reference: bool = False
    moves_out: bool = False


class AdaptiveReference:
    def __init__(self, sure_gain=1 / 4):
        self.sure_gain = sure_gain
        self.contests = []
        self.witnesses = set()
        self.point = None

    def notice(self, offer):
        """Step 2: a witness stays one until an offer dominates it."""
        self.witnesses = {witness for witness in self.witnesses if not dominates(offer, witness)}

    @property
    def moves_out_left(self):
        """Step 4."""
        last_record = max((t for t, past in enumerate(self.contests) if past.is_record), default=0)
        return MOST_MOVES_OUT - sum(past.moves_out for past in self.contests[last_record + 1 :])

    def follow(self, N, best=None):
        """The reference for a contest. A rule may give other best values than those of `N`."""
        points = list({*N, *self.witnesses})
        best = tuple(best or map(min, zip(*points, strict=True)))
        worst = tuple(map(max, zip(*points, strict=True)))
        is_record = any(
            all(best[k] < past.best[k] for past in self.contests)
            or all(worst[k] > past.worst[k] for past in self.contests)
            for k in range(len(best))
        )
        is_due = self.has_moved(best, worst) or (is_record and self.moves_out_left == 0)
        self.contests.append(Contest(best, worst, is_record, sets_reference=is_due))
        if is_due:
            self.move_to(self.proposal(points, best))
        return self.point

    def has_moved(self, best, worst):
        """Whether the extent is 1/32 of its range from where it was when the reference was set."""
        then = next((past for past in reversed(self.contests) if past.sets_reference), None)
        return then is None or any(
            abs(now[k] - before[k]) > (then.worst[k] - then.best[k]) / 32
            for now, before in [(best, then.best), (worst, then.worst)]
            for k in range(len(best))
        )

    def proposal(self, points, best):
        """Steps 2 and 3. Of equally bad points, the first in lexicographic order is the witness."""
        remaining = set(points) - outliers(points, best, self.sure_gain)
        self.witnesses, point = set(), []
        for k in range(len(best)):
            worst = max(p[k] for p in remaining)
            self.witnesses.add(min(p for p in remaining if p[k] == worst))
            ever = max(c.worst[k] for c in self.contests) - min(c.best[k] for c in self.contests)
            length = (worst - best[k]) or ever or abs(worst) or 1.0
            point.append(max(worst + 0.1 * length, math.nextafter(worst, math.inf)))
        return point

    def move_to(self, proposal):
        """Step 4."""
        if self.point is None:
            self.point = proposal
        elif self.moves_out_left == 0:
            self.point = list(map(min, self.point, proposal))
        else:
            moves_out = any(new > old for new, old in zip(proposal, self.point, strict=True))
            self.contests[-1] = self.contests[-1]._replace(moves_out=moves_out)
            self.point = proposal
