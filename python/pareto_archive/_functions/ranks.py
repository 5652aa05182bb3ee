"""What NSGA-II sorts a population by: each row's front, and its room within that front."""

from __future__ import annotations

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._support.types import (
    Floats,
    Groups,
    Indices,
    Maximize,
    Objectives,
    OnInvalid,
    PointsLike,
    Violations,
)


def pareto_ranks(
    points: PointsLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    by: Groups | None = None,
    enough: int | None = None,
    maximize: Maximize = False,
    threads: int | None = None,
) -> Indices:
    """The number of each row's front, where 0 is that of the nondominated rows.

    Front 1 is the rows that only front 0 dominates, and so on. Equal rows share a rank.
    Infeasible rows follow all the feasible ones: by violation, and then by dominance. Skipped rows
    come last.

    Up to three objectives this is a sweep, in O(n log n) for two and O(n log² n) for three. Above,
    it divides and conquers (Jensen, 2003). Memory is linear, however many fronts there are.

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
    enough : int, optional
        Whole fronts are ranked until this many rows are, and the rest share the next rank. That
        saves the work of telling the later fronts apart.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    ndarray of int
        A rank for each row.

    Examples
    --------
    >>> pareto_ranks([[1, 2], [3, 3], [2, 1], [4, 4]]).tolist()
    [0, 1, 0, 2]
    >>> pareto_ranks([[1, 2], [3, 3], [2, 1], [4, 4]], enough=2).tolist()
    [0, 1, 0, 1]
    """
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid, by)
    return _core.pareto_ranks(table, enough, read.flags(maximize), threads)


def crowding_distances(
    points: PointsLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    maximize: Maximize = False,
) -> Floats:
    """How much room each row has: NSGA-II's crowding distance (Deb et al., 2002).

    In each objective a row has the gap between its two neighbours, as a share of the range, and
    the gaps are summed. At either end the gap is infinite. Equal values are ordered by row, the
    earliest as the best. An objective with no range adds nothing, but one or two rows are always
    ends.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        Finite points, which are taken as one front whether or not some dominate others.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    ndarray of float
        A distance for each row. It is NaN for one that is skipped, or violates more than another.

    Examples
    --------
    >>> crowding_distances([[0, 4], [1, 2], [2, 1], [4, 0]]).tolist()
    [inf, 1.25, 1.25, inf]
    """
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    return _core.crowding_distances(table, read.flags(maximize))
