"""How far a set of points falls short of a front."""

from pareto_archive import _core
from pareto_archive._types import Maximize, PointsLike


def additive_epsilon(points: PointsLike, front: PointsLike, *, maximize: Maximize = False) -> float:
    """The least amount by which the points must improve, in every objective, to cover the front.

    >>> additive_epsilon([[1, 2]], front=[[0, 3], [3, 0]])
    2.0
    """
    return _core.additive_epsilon(points, front, maximize)


def igd_plus(points: PointsLike, front: PointsLike, *, maximize: Maximize = False) -> float:
    """The mean distance from a point of the front to the region that the points dominate.

    >>> igd_plus([[1, 2]], front=[[0, 3], [3, 0]])
    1.5
    """
    return _core.igd_plus(points, front, maximize)
