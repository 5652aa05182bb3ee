"""Picking one row of a front."""

from __future__ import annotations

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._support.types import Maximize, PointLike, PointsLike


def knee(points: PointsLike, *, maximize: Maximize = False, threads: int | None = None) -> int:
    """The nondominated row with the least sum of objectives, each scaled to the front's range.

    In two objectives this is the row that bulges furthest past the line between the front's ends.
    If none bulges, it is an end, and `compromise` is the better guide.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One or more points. The nondominated ones must be finite, and the others do not count.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    int
        The position of the row, and in a tie that of the first. Use it with a frame's `iloc`.

    Examples
    --------
    >>> knee([[0, 900], [1, 200], [9, 0]])
    1
    """
    read = Reader()
    rows = read.rows(points, "points")
    return _core.knee(rows, read.flags(maximize), threads)


def compromise(
    points: PointsLike,
    weights: PointLike | None = None,
    *,
    maximize: Maximize = False,
    threads: int | None = None,
) -> int:
    """The nondominated row whose greatest weighted objective is least.

    Each objective is first scaled so that the front runs from 0 at its best to 1 at its worst.
    Unlike a sum, this weighted Chebyshev distance can pick a row in a hollow of the front.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One or more points. The nondominated ones must be finite, and the others do not count.
    weights : array_like or mapping, optional
        A number, 0 or more, for each objective. One with a greater weight matters more. By default
        all weigh the same.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    int
        The position of the row, and in a tie that of the first. Use it with a frame's `iloc`.

    Examples
    --------
    >>> points = [[0, 10], [3, 9], [7, 7], [10, 0]]
    >>> compromise(points), compromise(points, weights=[2, 1])
    (2, 1)
    """
    read = Reader()
    rows = read.rows(points, "points")
    each = None if weights is None else read.point(weights, "weights")
    return _core.compromise(rows, each, read.flags(maximize), threads)
