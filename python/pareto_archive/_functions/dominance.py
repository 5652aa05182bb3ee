"""Dominance between points, within a table, and between sets."""

from __future__ import annotations

from typing import cast

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._support.types import (
    Floats,
    Groups,
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)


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
    first, second, flags = read.point(a, "a"), read.point(b, "b"), read.flags(maximize)
    return bool(_core.dominates(first, second, flags, read.matcher))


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
    return _core.weakly_outperforms(
        read.table(A, name="A"), read.table(B, name="B"), read.flags(maximize)
    )


def is_nondominated(
    points: PointsLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    by: Groups | None = None,
    keep_duplicates: bool = False,
    maximize: Maximize = False,
    threads: int | None = None,
) -> NDArray[np.bool_]:
    """Mark the rows that no other dominates.

    A row with a lesser violation dominates one with a greater, so if none is feasible the front is
    of those that come nearest. A skipped row is not marked.

    Up to three objectives this sorts and sweeps, in O(n log n). Above, it searches a tree of
    bounding boxes.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One point in each row.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    by : array_like, or labels of columns, optional
        For each row a key. A row is compared only with those that have the same.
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
    has_options = not (objectives is violations is by is None and on_invalid == "raise")
    if not has_options and _core.are_plain(points, maximize):
        return _core.is_nondominated(cast("Floats", points), keep_duplicates, maximize, threads)
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid, by)
    return _core.is_nondominated(table, keep_duplicates, read.flags(maximize), threads)
