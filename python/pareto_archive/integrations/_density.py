"""How crowded it is around a point, for algorithms that steer by their archive's grid."""

import math
from collections.abc import Sequence

import numpy as np

from pareto_archive import theory
from pareto_archive._archive import Archive


class Density:
    """The occupied regions of a grid over an archive's members, numbered from 0."""

    populations: list[int]
    """The members in each region. The last entry, 0, stands for every empty region."""

    def __init__(self, archive: Archive) -> None:
        points = archive.points
        points = points[np.isfinite(points).all(axis=1)]
        self._numbers: dict[tuple[int, ...], int] = {}
        self.populations = [0]
        if not len(points):
            return
        self._least, self._greatest = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        if (grid := archive.grid) is not None:
            (low, high), divisions = grid.bounds, grid.divisions
        else:
            low, high = np.array(self._least), np.array(self._greatest)
            divisions = theory.divisions_for(len(points), points.shape[1])
        # Halves, because the range of two finite values may overflow.
        length = high / 2 - low / 2
        length[length == 0] = math.inf
        self._axes = list(zip((low / 2).tolist(), length.tolist(), strict=True))
        self._divisions = divisions
        scaled = ((points / 2 - low / 2) / length * divisions).clip(0, divisions - 1)
        numbers = self._numbers
        regions = map(tuple, scaled.astype(np.int64).tolist())
        members = [numbers.setdefault(region, len(numbers)) for region in regions]
        self.populations = [*np.bincount(members).tolist(), 0]

    def index(self, point: Sequence[float]) -> int:
        """The number of the point's region, or -1 if it is outside the members' extent."""
        if not self._numbers:
            return -1
        for least, value, greatest in zip(self._least, point, self._greatest, strict=True):
            if not least <= value <= greatest:
                return -1
        divisions = self._divisions
        region = tuple(
            int(min(max((value / 2 - low) / length * divisions, 0), divisions - 1))
            for value, (low, length) in zip(point, self._axes, strict=True)
        )
        return self._numbers.get(region, len(self._numbers))
