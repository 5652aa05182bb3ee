"""Figure 1 of the paper, with the steps that come before any rule."""

import copy
import math
from enum import IntEnum

from reference.dominance import dominates
from reference.draws import Draws


class Outcome(IntEnum):
    FILL = 1
    DOMINATES = 2
    EXTENDS = 3
    REDUCE_CROWDING = 4
    SIZE = 5
    DOMINATED = 0
    DUPLICATE = -1
    COVERED = -2
    STEADY_STATE = -3
    INFEASIBLE = -4
    INVALID = -5


class Rule:
    """A Reduce function. It sees *oriented* points: tuples with maximised objectives negated.

    A rule with a capacity that differs from Figure 3 only when full needs just `when_full`.
    """

    capacity = math.inf
    has_memory = False
    """Whether decisions depend on more than the members, which rules out `rule(M, z)`."""

    def start(self, maximized):
        """Forget all that was adapted. `maximized` has a flag for each objective."""
        self.maximized = maximized

    def restart(self):
        """A smaller violation is about to replace every member."""
        self.start(self.maximized)

    def orient(self, point):
        """From the user's signs to oriented ones, or back."""
        return tuple(
            0.0 - x if up else x + 0.0 for x, up in zip(point, self.maximized, strict=True)
        )

    def allows(self, objective, value):
        """Whether a value, in the user's sign and not NaN, is valid."""
        return True

    def reduce(self, M, z, draws):
        """The outcome and the next archive. `M` is oldest first, and none of it is as good as z."""
        survivors = [m for m in M if not dominates(z, m)]
        if len(survivors) < len(M):
            return Outcome.DOMINATES, [*survivors, z]
        if len(M) < self.capacity:
            return Outcome.FILL, [*M, z]
        return self.when_full(M, z, draws)

    def when_full(self, M, z, draws):
        """`reduce` for a full archive of which z dominates no member."""
        return Outcome.STEADY_STATE, M

    def removed(self, point):
        """The user has taken a member out."""

    def state(self):
        """What the archive reports, by the name of its attribute and in the user's signs."""
        return {}


def swap(M, member, z):
    """The archive with z in place of one member."""
    return [*(m for m in M if m != member), z]


class Archive:
    def __init__(self, rule, *, maximize=False, seed=0, on_invalid="raise", keep_duplicates=False):
        self.rule = copy.deepcopy(rule)
        self.maximize = maximize
        self.seed = seed
        self.on_invalid = on_invalid
        self.keep_duplicates = keep_duplicates
        self.members = {}  # Oriented point -> id, oldest first.
        self.twins = {}  # A member's id -> the ids of the later offers that equalled it.
        self.offered = 0
        self.violation = None
        self.evicted = []

    @property
    def ids(self):
        return list(self.members.values())

    @property
    def points(self):
        return [self.rule.orient(member) for member in self.members]

    def add(self, point, violation=0.0):
        if self.offered == 0:
            each = not isinstance(self.maximize, bool)
            self.rule.start(tuple(self.maximize) if each else (self.maximize,) * len(point))
        valid = not math.isnan(violation) and all(
            not math.isnan(value) and self.rule.allows(objective, value)
            for objective, value in enumerate(point)
        )
        if not valid and self.on_invalid == "raise":
            raise ValueError(f"{point} with violation {violation} is invalid")
        self.evicted = []
        outcome = self._offer(self.rule.orient(point), violation) if valid else Outcome.INVALID
        self.evicted.sort()
        self.offered += 1
        return outcome

    def remove(self, member_id):
        point = next(point for point, held in self.members.items() if held == member_id)
        del self.members[point]
        self.twins.pop(member_id, None)
        self.rule.removed(point)

    def _offer(self, z, violation):
        violation = max(violation, 0.0)
        if self.violation is not None and violation > self.violation:
            return Outcome.INFEASIBLE
        if self.violation is None or violation < self.violation:
            self.violation = violation
            self._keep_only([])
            self.rule.restart()
            replaces = bool(self.evicted)
            outcome = self._reduce(z)
            return Outcome.DOMINATES if replaces else outcome
        if z in self.members:
            if self.keep_duplicates:
                self.twins.setdefault(self.members[z], []).append(self.offered)
            return Outcome.DUPLICATE
        if any(dominates(member, z) for member in self.members):
            return Outcome.DOMINATED
        return self._reduce(z)

    def _reduce(self, z):
        outcome, M = self.rule.reduce(list(self.members), z, Draws(self.seed, self.offered))
        self._keep_only(M)
        if z in M:
            self.members[z] = self.offered
        return outcome

    def _keep_only(self, M):
        for point in self.members.keys() - M:
            member_id = self.members.pop(point)
            self.evicted += [member_id, *self.twins.pop(member_id, [])]
