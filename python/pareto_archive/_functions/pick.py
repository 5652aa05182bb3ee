"""Picking one row of a front."""

from __future__ import annotations

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._support.types import (
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)


def knee(
    points: PointsLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    maximize: Maximize = False,
    threads: int | None = None,
) -> int:
    """The nondominated row with the least sum of objectives, each scaled to the front's range.

    In two objectives this is the row that bulges furthest past the line between the front's ends.
    If none bulges, it is an end, and `compromise` is the better guide. The range leaves out
    distant rows, such as failed evaluations.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One or more points. The nondominated ones must be finite, and the others do not count.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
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
    table = read.table(points, objectives, violations, on_invalid)
    return _core.knee(table, read.flags(maximize), threads)


def compromise(
    points: PointsLike,
    weights: PointLike | None = None,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    maximize: Maximize = False,
    threads: int | None = None,
) -> int:
    """The nondominated row that is least far behind in the objective where it trails most.

    Each objective is first scaled so that the front runs from 0 at its best to 1 at its worst,
    and is then multiplied by its weight. A row's score is the greatest of those values, which is
    its weighted Chebyshev distance from the ideal. Unlike a sum, that can pick a row in a hollow.
    The range leaves out distant rows, and a tie goes by the next greatest value.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One or more points. The nondominated ones must be finite, and the others do not count.
    weights : array_like or mapping, optional
        A number, 0 or more, for each objective. One with a greater weight matters more. By default
        all weigh the same.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    int
        The position of the row, or of the first of equal scores. Use it with a frame's `iloc`.

    Examples
    --------
    >>> points = [[0, 10], [3, 9], [7, 7], [10, 0]]
    >>> compromise(points), compromise(points, weights=[2, 1])
    (2, 1)
    """
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    each = None if weights is None else read.point(weights, "weights")
    return _core.compromise(table, each, read.flags(maximize), threads)
