"""The paper's formulas for sizing a grid archive, and its sets of regions.

Counts are exact. One that would need more than 128 bits raises `OverflowError`.

`Z` is a finite objective space, with one point in each row. Its regions are those of the grid to
which an `AdaptiveGrid` converges: the one around the Pareto front of `Z`. They come as sorted rows
of indices, numbered as in `Archive.grid`.
"""

from __future__ import annotations

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._support.types import Indices, Maximize, PointsLike

__all__ = [
    "critical_regions",
    "divisions_for",
    "guaranteed_capacity",
    "max_critical_regions",
    "max_noninferior_regions",
    "noninferior_regions",
    "occupied_regions",
    "upper_bounds_converge",
]


def max_noninferior_regions(n_objectives: int, divisions: int) -> int:
    """Theorem 4.2: the most regions that mutually nondominated points can occupy.

    Parameters
    ----------
    n_objectives : int
        The number of objectives.
    divisions : int
        The number of parts into which the grid cuts each objective.

    Returns
    -------
    int
        The number of regions.

    Examples
    --------
    >>> max_noninferior_regions(3, 8)
    169
    """
    return _core.max_noninferior_regions(n_objectives, divisions)


def guaranteed_capacity(n_objectives: int, divisions: int) -> int:
    """The least capacity for which Theorem 4.3 holds: one more than Table 1's third column.

    Parameters
    ----------
    n_objectives : int
        The number of objectives.
    divisions : int
        The number of parts into which the grid cuts each objective.

    Returns
    -------
    int
        The capacity.

    Examples
    --------
    >>> guaranteed_capacity(3, 8)
    176
    """
    return _core.guaranteed_capacity(n_objectives, divisions)


def max_critical_regions(n_objectives: int, divisions: int) -> int:
    """Equation 7: the most regions of which none has indices that dominate another's.

    It raises if `divisions ** (n_objectives - 1)`, which bounds the answer, is past 128 bits.

    Parameters
    ----------
    n_objectives : int
        The number of objectives.
    divisions : int
        The number of parts into which the grid cuts each objective.

    Returns
    -------
    int
        The number of regions.

    Examples
    --------
    >>> max_critical_regions(3, 8)
    48
    """
    return _core.max_critical_regions(n_objectives, divisions)


def divisions_for(capacity: int, n_objectives: int) -> int:
    """The most divisions for which Theorem 4.3 holds at this capacity, and 2 if there are none.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.
    n_objectives : int
        The number of objectives.

    Returns
    -------
    int
        The number of parts in each objective.

    Examples
    --------
    >>> divisions_for(100, 2), divisions_for(100, 3)
    (48, 6)
    """
    return _core.divisions_for(capacity, n_objectives)


def occupied_regions(Z: PointsLike, divisions: int, *, maximize: Maximize = False) -> Indices:
    """Definition 4.7: the regions that hold a point of the Pareto front of `Z`.

    Parameters
    ----------
    Z : array_like or frame of shape (n, n_objectives)
        A finite objective space, with one point in each row.
    divisions : int
        The number of parts into which the grid cuts each objective.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    ndarray of int
        A row of indices for each region, sorted.

    Examples
    --------
    >>> occupied_regions([[0, 9], [1, 5], [9, 0], [9, 9]], 3).tolist()
    [[0, 1], [0, 2], [2, 0]]
    """
    read = Reader()
    return _core.occupied_regions(read.table(Z, name="Z"), divisions, read.flags(maximize))


def critical_regions(Z: PointsLike, divisions: int, *, maximize: Maximize = False) -> Indices:
    """Definition 4.21: the occupied regions whose indices no other's dominate.

    By Theorem 4.3 a large enough archive comes to hold a point in each, for ever.

    Parameters
    ----------
    Z : array_like or frame of shape (n, n_objectives)
        A finite objective space, with one point in each row.
    divisions : int
        The number of parts into which the grid cuts each objective.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    ndarray of int
        A row of indices for each region, sorted.

    Examples
    --------
    >>> critical_regions([[0, 9], [1, 5], [9, 0], [9, 9]], 3).tolist()
    [[0, 1], [2, 0]]
    """
    read = Reader()
    return _core.critical_regions(read.table(Z, name="Z"), divisions, read.flags(maximize))


def noninferior_regions(Z: PointsLike, divisions: int, *, maximize: Maximize = False) -> Indices:
    """Definition 4.22: the regions at or behind a critical one, but behind none in every objective.

    By Theorem 4.4 all members come to lie in them. The printed definition lacks the second clause,
    though the theorem's proof uses it. A table of more than `2**22` indices raises `ValueError`.

    Parameters
    ----------
    Z : array_like or frame of shape (n, n_objectives)
        A finite objective space, with one point in each row.
    divisions : int
        The number of parts into which the grid cuts each objective.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    ndarray of int
        A row of indices for each region, sorted.

    Examples
    --------
    >>> noninferior_regions([[0, 9], [1, 5], [9, 0], [9, 9]], 3).tolist()
    [[0, 1], [0, 2], [1, 1], [2, 0], [2, 1]]
    """
    read = Reader()
    return _core.noninferior_regions(read.table(Z, name="Z"), divisions, read.flags(maximize))


def upper_bounds_converge(Z: PointsLike, *, maximize: Maximize = False) -> bool:
    """Condition 5.1, which is enough for the boundaries of an adaptive grid to converge on `Z`.

    It holds if each dominated point that is as bad as the front's worst in some objective is
    dominated by every point of the front that has that worst value. With two objectives it does.

    Parameters
    ----------
    Z : array_like or frame of shape (n, n_objectives)
        A finite objective space, with one point in each row.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    bool
        Whether the condition holds.

    Examples
    --------
    >>> upper_bounds_converge([[6, 1, 3], [6, 3, 1], [7, 3, 2]])
    False
    """
    read = Reader()
    return _core.upper_bounds_converge(read.table(Z, name="Z"), read.flags(maximize))
