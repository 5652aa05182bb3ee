"""The values in which an archive reports its members and its grid."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pareto_archive._support.types import Floats, Indices


class Member(NamedTuple):
    """A member of an archive.

    Attributes
    ----------
    id : int
        The position of its offer among all offers, from 0.
    point : ndarray of float
        Its objective values.
    payload : object
        What was offered with it, or None.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive()
    >>> outcome = archive.add([1, 2], payload="first")
    >>> list(archive)
    [Member(id=0, point=array([1., 2.]), payload='first')]
    """

    id: int
    point: Floats
    payload: Any


@dataclass(frozen=True, eq=False)
class Grid:
    """The grid over an archive's members, in your own units and signs.

    Attributes
    ----------
    bounds : (ndarray, ndarray)
        The lower and the upper edge in each objective.
    divisions : int
        The number of parts in each objective.
    regions : ndarray of int
        A row of indices for each occupied region. Index 0 is at the lower edge.
    populations : ndarray of int
        The number of members, protected ones too, in each of those regions.

    Examples
    --------
    >>> from pareto_archive import AdaptiveGrid, Archive
    >>> archive = Archive(AdaptiveGrid(10, divisions=2))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [9, 0]])
    >>> archive.grid.regions.tolist(), archive.grid.populations.tolist()
    ([[0, 1], [1, 0]], [2, 1])
    """

    bounds: tuple[Floats, Floats]
    divisions: int
    regions: Indices
    populations: Indices
