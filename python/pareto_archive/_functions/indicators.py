"""How far a set of points falls short of a front, and how evenly it is spaced."""

from __future__ import annotations

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._support.types import (
    Maximize,
    PointsLike,
)


def additive_epsilon(
    points: PointsLike, front: PointsLike, *, maximize: Maximize = False, threads: int | None = None
) -> float:
    """The least amount by which the points must improve, in every objective, to cover the front.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        The set to judge.
    front : array_like or frame of shape (m, n_objectives)
        The set to judge it against.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The amount, in your own units. It is 0 or less if the points cover the front.

    Notes
    -----
    The search leaves a row of the front as soon as some point covers it within the result so far.

    Examples
    --------
    >>> additive_epsilon([[1, 2]], front=[[0, 3], [3, 0]])
    2.0
    """
    read = Reader()
    rows, target = read.table(points), read.table(front, name="front")
    return _core.additive_epsilon(rows, target, read.flags(maximize), threads)


def igd_plus(
    points: PointsLike, front: PointsLike, *, maximize: Maximize = False, threads: int | None = None
) -> float:
    """The mean distance from a point of the front to the region that the points dominate.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        The set to judge.
    front : array_like or frame of shape (m, n_objectives)
        The set to judge it against.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The distance, in your own units. It is 0 if the points cover the front.

    Examples
    --------
    >>> igd_plus([[1, 2]], front=[[0, 3], [3, 0]])
    1.5
    """
    read = Reader()
    rows, target = read.table(points), read.table(front, name="front")
    return _core.igd_plus(rows, target, read.flags(maximize), threads)


def igd(
    points: PointsLike, front: PointsLike, *, maximize: Maximize = False, threads: int | None = None
) -> float:
    """The mean distance from a point of the front to the nearest of the points.

    This is the inverted generational distance. Unlike `igd_plus`, it can prefer a set to another
    that dominates it.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        The set to judge.
    front : array_like or frame of shape (m, n_objectives)
        The set to judge it against.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The Euclidean distance, in your own units.

    Notes
    -----
    Like the other indicators, it takes linear memory. In K objectives, the distances are found by
    searching a tree once a set has more than `64·2^K` rows.

    Examples
    --------
    >>> igd([[3, 0]], front=[[0, 4], [3, 1]])
    3.0
    """
    read = Reader()
    rows, target = read.table(points), read.table(front, name="front")
    return _core.igd(rows, target, read.flags(maximize), threads)


def multiplicative_epsilon(
    points: PointsLike, front: PointsLike, *, maximize: Maximize = False, threads: int | None = None
) -> float:
    """The least factor by which the points must improve, in every objective, to cover the front.

    All values must be above 0.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        The set to judge.
    front : array_like or frame of shape (m, n_objectives)
        The set to judge it against.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The factor. It is 1 or less if the points cover the front.

    Examples
    --------
    >>> multiplicative_epsilon([[2, 3]], front=[[1, 4], [4, 1]])
    3.0
    """
    read = Reader()
    rows, target = read.table(points), read.table(front, name="front")
    return _core.multiplicative_epsilon(rows, target, read.flags(maximize), threads)


def gd(
    points: PointsLike, front: PointsLike, *, maximize: Maximize = False, threads: int | None = None
) -> float:
    """The generational distance: the mean distance from a point to the nearest of the front.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        The set to judge.
    front : array_like or frame of shape (m, n_objectives)
        The set to judge it against.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The Euclidean distance, in your own units.

    Examples
    --------
    >>> gd([[3, 0], [0, 6]], front=[[0, 4], [3, 1]])
    1.5
    """
    read = Reader()
    rows, target = read.table(points), read.table(front, name="front")
    return _core.gd(rows, target, read.flags(maximize), threads)


def gd_plus(
    points: PointsLike, front: PointsLike, *, maximize: Maximize = False, threads: int | None = None
) -> float:
    """Like `gd`, counting only the objectives in which the point is worse than the front.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        The set to judge.
    front : array_like or frame of shape (m, n_objectives)
        The set to judge it against.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The Euclidean distance, in your own units.

    Examples
    --------
    >>> gd_plus([[3, 0], [0, 6]], front=[[0, 4], [3, 1]])
    1.0
    """
    read = Reader()
    rows, target = read.table(points), read.table(front, name="front")
    return _core.gd_plus(rows, target, read.flags(maximize), threads)


def spacing(points: PointsLike, *, maximize: Maximize = False, threads: int | None = None) -> float:
    """Schott's spacing: how much the distance from a point to its nearest neighbour varies.

    The distance is the sum of the absolute differences. The result is its standard deviation, with
    n - 1 as the divisor.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        Two or more points.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The deviation, in your own units. It is 0 if the points are evenly spaced.

    Examples
    --------
    >>> spacing([[0, 9], [1, 8], [2, 7], [5, 4]])
    2.0
    """
    read = Reader()
    rows = read.table(points)
    return _core.spacing(rows, read.flags(maximize), threads)
