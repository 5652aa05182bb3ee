"""Dominance between points, within a table, and between sets."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pareto_archive import _core
from pareto_archive._input import Reader, are_ready
from pareto_archive._support.types import Maximize, PointLike, PointsLike


def dominates(a: PointLike, b: PointLike, *, maximize: Maximize = False) -> bool:
    """Whether `a` is no worse than `b` in every objective, and better in one.

    Parameters
    ----------
    a, b : array_like or mapping
        Two points.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    bool
        False for equal points.

    Examples
    --------
    >>> dominates([1, 2], [1, 3])
    True
    """
    if isinstance(maximize, bool) and (answer := _core.dominates(a, b, maximize)) is not None:
        return answer
    read = Reader()
    return bool(_core.dominates(read.point(a, "a"), read.point(b, "b"), read.flags(maximize)))


def weakly_outperforms(A: PointsLike, B: PointsLike, *, maximize: Maximize = False) -> bool:
    """Whether every point of `B` equals or is dominated by one of `A`, and not the reverse.

    Parameters
    ----------
    A, B : array_like or frame of shape (n, n_objectives)
        Two sets, with one point in each row.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    bool
        True if `A` covers all of `B`, and has a point that `B` does not cover.

    Examples
    --------
    >>> weakly_outperforms([[1, 2], [2, 1]], [[1, 2]])
    True
    """
    read = Reader()
    return _core.weakly_outperforms(read.rows(A, "A"), read.rows(B, "B"), read.flags(maximize))


def is_nondominated(
    points: PointsLike,
    *,
    violations: ArrayLike | None = None,
    on_invalid: Literal["raise", "skip"] = "raise",
    keep_duplicates: bool = False,
    maximize: Maximize = False,
    threads: int | None = None,
) -> NDArray[np.bool_]:
    """Mark the rows that no other dominates.

    Up to three objectives this sorts and sweeps, in O(n log n). Above, it searches a tree of
    bounding boxes.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One point in each row.
    violations : array_like of shape (n,), optional
        At most 0 where a row is feasible. A row with a lesser violation dominates one with a
        greater, so if none is feasible the front is of those that come nearest.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether NaN or a missing value is an error, or only makes that row's mark False.
    keep_duplicates : bool, default False
        Whether to mark all of several equal rows, and not only the first.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    ndarray of bool
        A mark for each row.

    Examples
    --------
    >>> is_nondominated([[1, 2], [2, 1], [1, 2], [3, 3]]).tolist()
    [True, True, False, False]
    >>> is_nondominated([[0, 0], [1, None], [2, 2]], violations=[1, 0, 0], on_invalid="skip")
    array([False, False,  True])
    """
    if violations is None and on_invalid == "raise" and are_ready(points, maximize):
        return _core.is_nondominated(points, keep_duplicates, maximize, threads)
    skip = skips(on_invalid)
    read = Reader(skip=skip)
    rows = read.rows(points, "points")
    column = None if violations is None else read.column(violations, "violations")
    flags = read.flags(maximize)
    return _core.mark_fronts(rows, column, None, skip, keep_duplicates, flags, threads)


def skips(on_invalid: str) -> bool:
    """Whether `on_invalid` asks to pass over invalid rows."""
    if on_invalid not in ("raise", "skip"):
        raise ValueError(f'on_invalid must be "raise" or "skip", not {on_invalid!r}')
    return on_invalid == "skip"
