"""Hypervolume, and what is built on it."""

from pareto_archive import _core
from pareto_archive._types import Floats, Indices, Maximize, PointLike, PointsLike


def hypervolume(
    points: PointsLike,
    reference: PointLike,
    *,
    maximize: Maximize = False,
    threads: int | None = None,
) -> float:
    """The exact volume that the points dominate, up to the reference.

    Any rows are allowed but those with NaN. One that is not strictly inside the reference adds
    nothing. Two and three objectives cost O(n log n), and four O(n²), by sweeps. Up to twelve, a
    recursion follows local upper bounds (Lacour, Klamroth and Fonseca, 2017); beyond, and on few
    rows, limit sets (While, Bradstreet and Barone, 2012). Both are exponential in the objectives.
    A long call answers Ctrl-C and uses up to `threads` threads, by default every core, with the
    same result.

    >>> hypervolume([[1, 2], [2, 1]], reference=[3, 3])
    3.0
    """
    return _core.hypervolume(points, reference, maximize, threads)


def hypervolume_contributions(
    points: PointsLike,
    reference: PointLike,
    *,
    maximize: Maximize = False,
    threads: int | None = None,
) -> Floats:
    """For each row, the volume that is lost if that row alone is removed.

    Duplicates and dominated rows thus have 0. Each result is accurate in relation to its own size,
    however small. Two and three objectives take one sweep, in O(n log n). In more, a row is
    measured against the few others that reach its own region.

    >>> hypervolume_contributions([[1, 1], [2, 2]], reference=[3, 3]).tolist()
    [3.0, 0.0]
    """
    return _core.hypervolume_contributions(points, reference, maximize, threads)


def reference_point(
    *point_sets: PointsLike, margin: float = 0.1, maximize: Maximize = False
) -> Floats:
    """One reference for all the sets: each objective's worst value, plus `margin` times its range.

    An objective with no range takes the size of its value as one, or 1 if that is 0.

    >>> reference_point([[0, 40]], [[20, 0]]).tolist()
    [22.0, 44.0]
    """
    return _core.reference_point(point_sets, margin, maximize)


def select(
    points: PointsLike, k: int, reference: PointLike | None = None, *, maximize: Maximize = False
) -> Indices:
    """The indices, rising, of `k` rows that keep the most volume; or of all, if there are fewer.

    The choice is the best there is in two objectives, and greedy in more. Once no row adds volume,
    nondominated rows come first. The reference defaults to `reference_point` of those.

    >>> select([[0, 9], [2, 3], [3, 2.5], [7, 0]], 2, reference=[10, 10]).tolist()
    [1, 3]
    """
    return _core.select(points, k, reference, maximize)
