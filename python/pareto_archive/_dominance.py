"""Dominance between points, within a table, and between sets."""

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._types import Maximize, PointLike, PointsLike


def dominates(a: PointLike, b: PointLike, *, maximize: Maximize = False) -> bool:
    """Whether `a` is no worse than `b` in every objective, and better in one.

    >>> dominates([1, 2], [1, 3])
    True
    """
    return _core.dominates(a, b, maximize)


def weakly_outperforms(A: PointsLike, B: PointsLike, *, maximize: Maximize = False) -> bool:
    """Whether every point of `B` equals or is dominated by one of `A`, and not the reverse.

    >>> weakly_outperforms([[1, 2], [2, 1]], [[1, 2]])
    True
    """
    return _core.weakly_outperforms(A, B, maximize)


def is_nondominated(
    points: PointsLike,
    *,
    keep_duplicates: bool = False,
    maximize: Maximize = False,
    threads: int | None = None,
) -> NDArray[np.bool_]:
    """Mark the rows that no other dominates: of equal rows the first, or all of them.

    Up to three objectives this sorts and sweeps, in O(n log n). Above, it searches a tree of
    bounding boxes, and a large table uses up to `threads` threads (by default, every core).

    >>> is_nondominated([[1, 2], [2, 1], [1, 2], [3, 3]]).tolist()
    [True, True, False, False]
    """
    return _core.is_nondominated(points, keep_duplicates, maximize, threads)
