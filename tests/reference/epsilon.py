"""Section 6 of the paper: the epsilon rules, fixed and adaptive."""

import math
import sys

from reference.archive import Outcome, Rule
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

    def box(self, x, epsilon):
        """The index of x's box, and its best edge."""
        index = math.floor(min(max(x / epsilon, -(2.0**1000)), 2.0**1000))
        return index, index * epsilon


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

    def box(self, x, epsilon):
        """Equation 8, by a binary search among the powers of 1 + epsilon."""
        value, excesses = abs(x), [epsilon]
        while math.isfinite(squared := self.chain(excesses[-1], excesses[-1])):
            excesses.append(squared)
        exponent, power = 0, 1.0
        for bit in reversed(range(len(excesses))):
            larger = power * (1 + excesses[bit])
            if larger <= value if value >= 1 else larger * value < 1:
                exponent, power = exponent + 2**bit, larger
        if value >= 1:
            index, low, high = exponent, power, power * (1 + epsilon)
        else:
            index, low, high = -exponent - 1, 1 / (power * (1 + epsilon)), 1 / power
        return (index, low) if x > 0 else (-index - 1, -high)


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
        self.joins = []  # For each doubling, 0 if it pairs box 0 with 1, and 1 if with -1.
        self.lineages = {}

    def allows(self, objective, value):
        is_quotient = self.given is not None and isinstance(self.scale, Additive)
        overflows = is_quotient and abs(value) > self.first_epsilon[objective] * 2.0**1000
        return super().allows(objective, value) and not overflows

    def lineage(self, point):
        """The point's box before any doubling, and after each."""
        if point not in self.lineages:
            first = map(self.scale.box, point, self.first_epsilon)
            self.lineages[point] = [tuple(index for index, _ in first)]
        boxes = self.lineages[point]
        for shift in self.joins[len(boxes) - 1 :]:
            boxes.append(tuple(int(float(index + shift)) // 2 for index in boxes[-1]))
        return boxes

    def box(self, point):
        return self.lineage(point)[-1] if any(self.epsilon) else point

    def distance_to_corner(self, point):
        total = 0.0
        for x, epsilon in zip(point, self.first_epsilon, strict=True):
            offset = max(x - self.scale.box(x, epsilon)[1], 0.0)
            total += offset * offset
        return total

    def is_nearer(self, z, m):
        """In a joined box, the largest parts that tell the two apart decide."""
        for ours, theirs in zip(self.lineage(z)[::-1], self.lineage(m)[::-1], strict=True):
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
            all_touch_zero = all(index in (-1, 0) for point in N for index in self.box(point))
            self.joins.append(int(all_touch_zero))
            self.epsilon = [self.scale.chain(epsilon, epsilon) for epsilon in self.epsilon]
