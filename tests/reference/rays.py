"""Fixed rays, and the volume that a point covers along one. The order of the arithmetic counts."""

import functools
import math
import struct

from reference.draws import Draws


def single(value):
    """The nearest number of single precision."""
    return struct.unpack("f", struct.pack("f", value))[0]


def uniform(draws):
    return (draws.below(2**32) + 0.5) / 2**32


def in_cube(draws, K):
    return [uniform(draws) for _ in range(K)]


def on_simplex(draws, K):
    cuts = sorted(in_cube(draws, K - 1))
    return [b - a for a, b in zip([0, *cuts], [*cuts, 1], strict=True)]


def on_sphere(draws, K):
    direction = []
    for share in on_simplex(draws, math.ceil(K / 2)):
        x, y = in_cube(draws, 2)
        while x * x + y * y >= 1:
            x, y = in_cube(draws, 2)
        length = math.sqrt(share / (x * x + y * y))
        direction += [x * length, y * length]
    return direction[:K]


def density(direction):
    K, total, squares = len(direction), 0.0, 0.0
    for x in direction:  # Not `sum`, which compensates for rounding.
        total, squares = total + x, squares + x * x
    simplex, ball = 1.0, 1 / math.sqrt(squares) if K % 2 else 1.0
    for k in range(1, K + 1):
        simplex *= k / total
    for k in range(2 + K % 2, K + 1, 2):
        ball *= 2 * k / (math.pi * squares)
    return 1 + 2 * ball + 5 * simplex


@functools.lru_cache(maxsize=8)
def fixed_rays(count, K, seed):
    """For each ray, the reciprocals of its components, and its weight."""
    rays = []
    for number in range(count):
        draw = ([in_cube] + 2 * [on_sphere] + 5 * [on_simplex])[number % 8]
        point = draw(Draws(seed, number), K)
        direction = [max(x / max(point), 2**-32) for x in point]
        rays.append(([single(1 / x) for x in direction], 1 / density(direction)))
    return rays


def power(base, exponent):
    if exponent == 1:
        return base
    half = power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def cone(depths, ray):
    reciprocals, weight = ray
    reach = single(min(a * b for a, b in zip(depths, reciprocals, strict=True)))
    return weight * power(reach, len(depths))
