"""The ways to choose rows, by trying each possibility. Every objective is minimised."""

import math

from reference import volume
from reference.dominance import extent


def extremes(points):
    """For each objective that no earlier one's row is best in, its lexicographically first best."""
    found = []
    for k, (best, _) in enumerate(extent(points)):
        if all(points[row][k] > best for row in found):
            found.append(min(range(len(points)), key=lambda row: (points[row][k], points[row])))
    return found


def volume_of(points, rows, reference):
    return volume.hypervolume([points[row] for row in rows], reference)


def greedy(points, k, reference, kept=()):
    chosen = list(kept)
    while len(chosen) < k:
        rest = [row for row in range(len(points)) if row not in chosen]
        chosen.append(max(rest, key=lambda row: volume_of(points, [*chosen, row], reference)))
    return sorted(chosen)


def dropped(points, k, reference, kept=()):
    rows = list(range(len(points)))
    while len(rows) > k:
        shares = volume.contributions([points[row] for row in rows], reference)
        rows.remove(min(pair for pair in zip(shares, rows, strict=True) if pair[1] not in kept)[1])
    return rows


def single_swaps(chosen, n_rows, kept=()):
    """Every choice that differs from this one in one row, and still has the kept ones."""
    for leaving in set(chosen) - set(kept):
        for entering in set(range(n_rows)) - set(chosen):
            yield [entering if row == leaving else row for row in chosen]


def scaled_igd(points, rows):
    """The mean distance from a point to the nearest of these rows, in shares of the ranges."""
    ranges = [high - low or 1 for low, high in extent(points)]
    scaled = [[x / span for x, span in zip(point, ranges, strict=True)] for point in points]
    return sum(min(math.dist(point, scaled[row]) for row in rows) for point in scaled) / len(points)
