"""Section 6 of the paper: the epsilon rules, fixed and adaptive."""

import math
import sys

from reference.archive import Outcome, Rule
from reference.boxes import Joined, additive_box, multiplicative_box
from reference.dominance import dominates, extent, nondominated, weakly_dominates

LARGEST = sys.float_info.max


class Additive:
    least_value = -LARGEST / 8
    least_epsilon = sys.float_info.min

    def reach(self, x, epsilon):
        """The worst value that covers x."""
        return x + epsilon

    def span(self, low, high):
        return high - low

    def chain(self, first, second):
        """The epsilon of one step after another."""
        return first + second

    def halve(self, epsilon):
        return epsilon / 2

    box = staticmethod(additive_box)


class Multiplicative:
    """Values are positive, so a negative one belongs to a maximised objective."""

    least_value = sys.float_info.min
    least_epsilon = 1e-12

    def reach(self, x, epsilon):
        return x * (1 + epsilon) if x > 0 else x / (1 + epsilon)

    def span(self, low, high):
        return (high / low if low > 0 else low / high) - 1

    def chain(self, first, second):
        return first + second + first * second

    def halve(self, epsilon):
        return epsilon / (1 + math.sqrt(1 + epsilon))

    box = staticmethod(multiplicative_box)


class EpsilonRule(Rule):
    def __init__(self, epsilon=None, *, capacity=None, scale="additive"):
        self.given = epsilon
        self.capacity = capacity or math.inf
        self.has_memory = capacity is not None
        self.scale = {"additive": Additive, "multiplicative": Multiplicative}[scale]()

    def start(self, maximized):
        super().start(maximized)
        self.progress = 0
        self.restart()

    def restart(self):
        each = isinstance(self.given, list | tuple)
        self.epsilon = list(self.given) if each else [self.given or 0.0] * len(self.maximized)

    def allows(self, objective, value):
        return self.scale.least_value <= value <= LARGEST / 8

    def part(self, epsilon, count):
        """One of the least power of two, from `count` up, of equal steps that make up epsilon."""
        epsilon, parts = min(epsilon, LARGEST), 1
        while parts < count:
            epsilon, parts = self.scale.halve(epsilon), 2 * parts
        return epsilon

    def thinned(self, survivors, z):
        self.progress += z in survivors
        return Outcome.REDUCE_CROWDING if z in survivors else Outcome.COVERED, survivors

    def state(self):
        return {"epsilon": self.epsilon, "progress": self.progress}


class EpsilonApproximate(EpsilonRule):
    """Sections 6.1 and 6.3.1."""

    def covers(self, m, z):
        return weakly_dominates(m, map(self.scale.reach, z, self.epsilon))

    def raise_epsilon(self, N):
        for k, (low, high) in enumerate(extent(N)):
            if low < high:
                share = self.part(self.epsilon[k], min(len(self.epsilon), 8))
                self.epsilon[k] = max(
                    self.scale.chain(self.epsilon[k], share),
                    self.part(self.scale.span(low, high), self.capacity),
                    self.scale.least_epsilon,
                )

    def reduce(self, M, z, draws):
        if M and not any(self.epsilon) and not dominates(z, M[0]):
            self.raise_epsilon([*M, z])
        if any(self.covers(m, z) for m in M):
            return Outcome.COVERED, M
        N = nondominated([*M, z])
        if len(N) <= self.capacity:
            self.progress += 1
            return Outcome.FILL if len(N) > len(M) else Outcome.DOMINATES, N
        while True:
            self.raise_epsilon(N)
            survivors = []
            for point in N:
                if not any(self.covers(older, point) for older in survivors):
                    survivors.append(point)
            if len(survivors) <= self.capacity:
                return self.thinned(survivors, z)


class EpsilonPareto(EpsilonRule):
    """Sections 6.2 and 6.3.2."""

    def __init__(self, epsilon=None, *, capacity=None, scale="additive", within_box="dominance"):
        super().__init__(epsilon, capacity=capacity, scale=scale)
        self.within_box = within_box

    def restart(self):
        super().restart()
        self.set_first_epsilon(self.epsilon)

    def set_first_epsilon(self, epsilon):
        self.first_epsilon = self.epsilon = epsilon
        self.levels = [Joined()]  # The boxes before any doubling, and after each.

    def allows(self, objective, value):
        is_quotient = self.given is not None and isinstance(self.scale, Additive)
        overflows = is_quotient and abs(value) > self.first_epsilon[objective] * 2.0**1000
        return super().allows(objective, value) and not overflows

    def box_at(self, level, point):
        first_boxes = map(self.scale.box, point, self.first_epsilon)
        return tuple(level.index(index) for index, _ in first_boxes)

    def box(self, point):
        return self.box_at(self.levels[-1], point) if any(self.epsilon) else point

    def double(self, across_zero=False):
        self.levels.append(self.levels[-1].doubled(across_zero))
        self.epsilon = [self.scale.chain(epsilon, epsilon) for epsilon in self.epsilon]

    def distance_to_corner(self, point):
        total = 0.0
        for x, epsilon in zip(point, self.first_epsilon, strict=True):
            offset = max(x - self.scale.box(x, epsilon)[1], 0.0)
            total += offset * offset
        return total

    def is_nearer(self, z, m):
        """In a joined box, the largest parts that tell the two apart decide."""
        for level in reversed(self.levels):
            ours, theirs = self.box_at(level, z), self.box_at(level, m)
            if ours != theirs:
                return sum(ours) < sum(theirs)
        return self.distance_to_corner(z) < self.distance_to_corner(m)

    def replaces(self, z, m):
        """For two points in one box."""
        return dominates(z, m) or (self.within_box == "corner" and self.is_nearer(z, m))

    def update(self, M, z):
        """Section 6.2, with no bound on the size."""
        box = self.box(z)
        for m in M:
            if dominates(self.box(m), box) or (self.box(m) == box and not self.replaces(z, m)):
                return M
        return [*(m for m in M if not weakly_dominates(box, self.box(m))), z]

    def reduce(self, M, z, draws):
        N = self.update(M, z)
        if z not in N:
            return Outcome.COVERED, M
        if len(N) > self.capacity:
            return self.thinned(self.thin(N), z)
        self.progress += all(self.box(m) != self.box(z) for m in M)
        return Outcome.FILL if len(N) > len(M) else Outcome.DOMINATES, N

    def first_side(self, low, high):
        without_range = abs(low) if low and isinstance(self.scale, Additive) else 1.0
        side = self.part(self.scale.span(low, high) or without_range, 1024 * self.capacity)
        return max(side, self.scale.least_epsilon)

    def thin(self, N):
        if not any(self.epsilon):
            self.set_first_epsilon([self.first_side(*ends) for ends in extent(N)])
        while True:
            survivors = []
            for point in N:
                survivors = self.update(survivors, point)
            if len(survivors) <= self.capacity:
                return survivors
            self.double(across_zero=all(index in (-1, 0) for z in N for index in self.box(z)))
