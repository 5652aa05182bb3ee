"""The hypervolume, estimated along rays."""

from __future__ import annotations

from typing import NamedTuple

from pareto_archive import _core
from pareto_archive._functions.reference_checks import feasible_points, warn_if_none_inside
from pareto_archive._input import Reader
from pareto_archive._support.types import (
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)


class Estimate(NamedTuple):
    """An estimated volume, and how far off it may be.

    Attributes
    ----------
    value : float
        The estimate, which has no bias.
    error : float
        One standard error. About 95% of estimates lie within two of them of the exact volume.

    Examples
    --------
    >>> value, error = estimate_hypervolume([[1, 2], [2, 1]], reference=[3, 3])
    >>> value - 4 * error < 3 < value + 4 * error
    True
    """

    value: float
    error: float


def estimate_hypervolume(
    points: PointsLike,
    reference: PointLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    rays: int | None = None,
    seed: int = 0,
    maximize: Maximize = False,
    threads: int | None = None,
) -> Estimate:
    """An estimate of `hypervolume` with its standard error, quick in any number of objectives.

    It casts rays from the reference through the points' own boxes, which bounds the relative error
    on any shape, and costs O(rays · n · n_objectives). A seed gives the same result on any machine
    and any number of threads. The volume of one point or none, or an infinite one, is exact.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One point in each row.
    reference : float, array_like or mapping
        The worst value that counts in each objective.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    rays : int, optional
        The number of rays, at least 2. Four times as many halve the error, or better. By default
        there are 16,384 to 131,072: enough for an error of 0.05%, but fewer on many rows.
    seed : int, default 0
        Fixes the rays. Estimates from different seeds are independent.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    Estimate
        The `value`, and its standard `error`.

    Warns
    -----
    ParetoArchiveWarning
        If no row is inside the reference, as when `maximize` was forgotten.

    Notes
    -----
    Each point spans a box with the reference. A box is drawn by its volume, and a ray is cast
    through a uniform point of it. As in Karp and Luby's method (1983), each ray then gives an
    unbiased estimate within a factor of `n`. Where the boxes overlap much, a pilot run may send
    most rays through their bounding box instead. Half of the rays are shared out by each box's own
    part of the union, so that a box that stands apart from a crowd is not missed.

    The rays come in 64 independent batches, and the error is the standard error of their mean. On
    100 points it is about 0.1% by default. With fewer than 64 rays, somewhat under 95% of estimates
    lie within two errors. A later release may give other digits for a seed.

    Examples
    --------
    >>> import numpy as np
    >>> estimate = estimate_hypervolume(np.eye(12) / 2, reference=np.ones(12))
    >>> print(f"{estimate.value:.2f}", estimate.error < 0.001)
    1.00 True
    """
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    corner, flags = read.corner(reference, "reference"), read.flags(maximize)
    estimate = Estimate(*_core.estimate_hypervolume(table, corner, rays, seed, flags, threads))
    if estimate.value == 0:
        warn_if_none_inside(feasible_points(table), corner, flags, read)
    return estimate
