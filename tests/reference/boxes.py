"""The boxes of `EpsilonPareto` in one objective, as docs/internals/tie-rules.md defines them."""

import functools
import math


@functools.lru_cache(4096)
def additive_box(x, epsilon):
    """The index of x's box, and its best edge. Indices stop at ±2¹⁰⁰⁰."""
    index = math.floor(min(max(x / epsilon, -(2.0**1000)), 2.0**1000))
    return index, index * epsilon


def power(epsilon, exponent):
    """(1 + epsilon) to a whole power, as the product of one square for each bit, highest first."""
    factors = []
    for bit in reversed(f"{exponent:b}"):
        factors.append(1 + epsilon if bit == "1" else 1.0)
        epsilon = epsilon + epsilon + epsilon * epsilon
    return math.prod(reversed(factors))


@functools.lru_cache(4096)
def multiplicative_box(x, epsilon):
    """Equation 8. A negative value belongs to a maximised objective, and its boxes are mirrored."""
    size = abs(x)
    by_logarithm = math.floor(math.log(size) / math.log1p(epsilon))

    def reaches(index):
        return power(epsilon, index) <= size if index >= 0 else power(epsilon, -index) * size >= 1

    # The logarithm is right but for its rounding, which the products settle.
    [index] = [i for i in range(by_logarithm - 1, by_logarithm + 2) if reaches(i) > reaches(i + 1)]
    if index >= 0:
        low, high = power(epsilon, index), power(epsilon, index) * (1 + epsilon)
    else:
        low, high = 1 / (power(epsilon, -index - 1) * (1 + epsilon)), 1 / power(epsilon, -index - 1)
    return (index, low) if x > 0 else (-index - 1, -high)


class Joined:
    """Boxes that each hold `size` of the first ones. Box 0 begins with the one at `start`."""

    def __init__(self, size=1, start=0):
        self.size, self.start = size, start

    def index(self, first_index):
        return (first_index - self.start) // self.size

    def doubled(self, across_zero=False):
        """Box 0 takes in box 1, or else box -1."""
        return Joined(2 * self.size, self.start - self.size if across_zero else self.start)
