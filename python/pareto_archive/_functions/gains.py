"""What points add to the volume of others."""

from __future__ import annotations

import numpy as np

from pareto_archive import _core
from pareto_archive._functions.reference_checks import (
    any_inside,
    feasible_points,
    warn_if_none_inside,
)
from pareto_archive._input import Reader
from pareto_archive._input.values import is_number
from pareto_archive._support.types import (
    Floats,
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)


def hypervolume_improvement(
    candidates: PointsLike,
    points: PointsLike,
    reference: PointLike,
    *,
    maximize: Maximize = False,
    threads: int | None = None,
) -> Floats:
    """For each candidate, the volume that it alone would add to that of the points.

    The points are prepared once for the whole batch. Each gain is measured directly and not as a
    difference of two volumes, so it is accurate in relation to its own size, however small.

    Parameters
    ----------
    candidates : array_like or frame of shape (m, n_objectives)
        The points to try, one in each row.
    points : array_like or frame of shape (n, n_objectives)
        The points that you have. There may be none.
    reference : float, array_like or mapping
        The worst value that counts in each objective.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    ndarray of float
        A volume for each candidate. It is 0 for one that a point dominates or equals, and for one
        that is not strictly inside the reference.

    Warns
    -----
    ParetoArchiveWarning
        If no candidate and no point is inside the reference, as when `maximize` was forgotten.

    Notes
    -----
    In two objectives a candidate takes two binary searches in the front. Up to six, the free space
    is cut into boxes once, and a candidate visits those that it reaches. Above, it is measured
    against the points that border its region. The cost is exponential in the objectives.

    Examples
    --------
    >>> hypervolume_improvement([[2, 2], [3, 3]], [[1, 3], [3, 1]], reference=[4, 4]).tolist()
    [1.0, 0.0]
    """
    read = Reader()
    # The points come first, so that an unlabelled reference is in their order, as in `hypervolume`.
    rows, tried = read.table(points), read.table(candidates, name="candidates")
    corner = read.corner(reference, "reference")
    return improvements(tried, rows, corner, read.flags(maximize), threads, read)


def improvements(
    candidates: _core.Table,
    rows: _core.Table,
    reference: Floats | float,
    flags: Maximize,
    threads: int | None,
    read: Reader,
) -> Floats:
    """`hypervolume_improvement`, for arguments that have been read."""
    gains = _core.hypervolume_improvement(candidates, rows, reference, flags, threads)
    if len(gains) and not gains.any():
        warn_if_none_inside(rows.points, reference, flags, read)
    return gains


def expected_improvement(
    mean: PointsLike,
    std: PointsLike,
    points: PointsLike,
    reference: PointLike,
    *,
    maximize: Maximize = False,
    threads: int | None = None,
) -> Floats:
    """For each candidate with independent normal objectives, the volume that it is expected to add.

    The result is exact but for rounding, and accurate in relation to its own size far into the
    tails. With deviations of 0 it is `hypervolume_improvement`.

    Parameters
    ----------
    mean : array_like or frame of shape (m, n_objectives)
        The predicted objectives, with one candidate in each row.
    std : float, array_like or frame of shape (m, n_objectives)
        Their standard deviations, each 0 or more.
    points : array_like or frame of shape (n, n_objectives)
        The points that you have. There may be none.
    reference : float, array_like or mapping
        The worst value that counts in each objective.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    ndarray of float
        A volume for each candidate.

    Warns
    -----
    ParetoArchiveWarning
        If all are 0 and nothing is inside the reference, as when `maximize` was forgotten.

    Notes
    -----
    It keeps twelve digits as far into the tails as a float reaches. The free space is cut into
    boxes once for the whole batch, so pass all your candidates in one call. There are O(n) boxes in
    two and three objectives, and O(n^(K/2)) at worst in K.

    Examples
    --------
    >>> mean, std = [[2, 2], [3, 3]], [[0, 0], [0.5, 0.5]]
    >>> expected_improvement(mean, std, [[1, 3], [3, 1]], reference=[4, 4]).round(3).tolist()
    [1.0, 0.04]
    """
    read = Reader()
    rows, means = read.table(points), read.table(mean, name="mean")
    stds = read.table(np.full(means.points.shape, std) if is_number(std) else std, name="std")
    corner, flags = read.corner(reference, "reference"), read.flags(maximize)
    gains = _core.expected_improvement(means, stds, rows, corner, flags, threads)
    if len(gains) and not gains.any() and not any_inside(means.points, corner, flags):
        warn_if_none_inside(rows.points, corner, flags, read)
    return gains


def hypervolume_history(
    points: PointsLike,
    reference: PointLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    maximize: Maximize = False,
    threads: int | None = None,
) -> Floats:
    """The volume after each row of a run.

    Each row's own gain is added to the volume so far, so the history never falls, and it stays
    exactly level at a row that adds nothing, as one that is infeasible or skipped does.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One point in each row, in order of arrival.
    reference : float, array_like or mapping
        The worst value that counts in each objective.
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
    ndarray of float
        Entry `i` is the volume of the rows up to and including row `i`.

    Warns
    -----
    ParetoArchiveWarning
        If no row is inside the reference, as when `maximize` was forgotten.

    Notes
    -----
    Two objectives take O(n log n). In three and four, the space is cut into boxes by the first row
    that dominates each. Above, each row is measured against the front that it met.

    Examples
    --------
    >>> hypervolume_history([[2, 2], [2.5, 2.5], [1, 2]], reference=[3, 3]).tolist()
    [1.0, 1.0, 2.0]
    """
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    corner, flags = read.corner(reference, "reference"), read.flags(maximize)
    volumes = _core.hypervolume_history(table, corner, flags, threads)
    if len(volumes) and volumes[-1] == 0:
        warn_if_none_inside(feasible_points(table), corner, flags, read)
    return volumes
