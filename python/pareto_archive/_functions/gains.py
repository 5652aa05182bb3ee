"""What points add to the volume of others."""

from __future__ import annotations

from pareto_archive import _core
from pareto_archive._functions.reference_checks import any_inside, warn_if_none_inside
from pareto_archive._input import Reader
from pareto_archive._support.types import Floats, Maximize, PointLike, PointsLike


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
    reference : array_like or mapping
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

    Examples
    --------
    >>> hypervolume_improvement([[2, 2], [3, 3]], [[1, 3], [3, 1]], reference=[4, 4]).tolist()
    [1.0, 0.0]
    """
    read = Reader()
    # The points come first, so that an unlabelled reference is in their order, as in `hypervolume`.
    rows, tried = read.rows(points, "points"), read.rows(candidates, "candidates")
    corner = read.point(reference, "reference")
    return improvements(tried, rows, corner, read.flags(maximize), threads, read)


def improvements(
    candidates: Floats,
    rows: Floats,
    reference: Floats,
    flags: Maximize,
    threads: int | None,
    read: Reader,
) -> Floats:
    """`hypervolume_improvement`, for arguments that have been read."""
    gains = _core.hypervolume_improvement(candidates, rows, reference, flags, threads)
    if len(gains) and len(rows) and not gains.any() and not any_inside(rows, reference, flags):
        warn_if_none_inside(rows, reference, flags, read)
    return gains


def hypervolume_history(
    points: PointsLike,
    reference: PointLike,
    *,
    maximize: Maximize = False,
    threads: int | None = None,
) -> Floats:
    """The volume after each row of a run.

    Each row's own gain is added to the volume so far, so the history never falls, and it stays
    exactly level at a row that adds nothing.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One point in each row, in order of arrival.
    reference : array_like or mapping
        The worst value that counts in each objective.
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

    Examples
    --------
    >>> hypervolume_history([[2, 2], [2.5, 2.5], [1, 2]], reference=[3, 3]).tolist()
    [1.0, 1.0, 2.0]
    """
    read = Reader()
    rows, corner = read.rows(points, "points"), read.point(reference, "reference")
    flags = read.flags(maximize)
    volumes = _core.hypervolume_history(rows, corner, flags, threads)
    if len(volumes) and volumes[-1] == 0:
        warn_if_none_inside(rows, corner, flags, read)
    return volumes
