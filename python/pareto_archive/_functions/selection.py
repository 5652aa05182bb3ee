"""Choosing a few rows of a front."""

from __future__ import annotations

from typing import Literal

from pareto_archive import _core
from pareto_archive._functions.distant_rows import warn_if_one_steers_the_choice
from pareto_archive._functions.reference_checks import (
    any_inside,
    feasible_points,
    warn_if_none_inside,
)
from pareto_archive._input import Reader
from pareto_archive._support.types import (
    Indices,
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)


def select(
    points: PointsLike,
    k: int,
    reference: PointLike | None = None,
    *,
    method: Literal["greedy", "swap", "drop", "spread"] = "greedy",
    keep_extremes: bool = False,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    maximize: Maximize = False,
    estimate: bool = False,
    threads: int | None = None,
) -> Indices:
    """The positions of the best `k` rows, in rising order; or of all rows, if there are fewer.

    It chooses among the nondominated rows inside the reference. If those are too few, the rest are
    taken by `pareto_ranks`, and within a rank the earliest; under "drop", they are the last rows.
    A row that is skipped, or violates more than another, is never chosen.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One point in each row.
    k : int
        The number of rows to choose.
    reference : float, array_like or mapping, optional
        The worst value that counts in each objective. By default, `reference_point` of the
        nondominated rows.
    method : {"greedy", "swap", "drop", "spread"}, default "greedy"
        "greedy" takes the row that adds the most volume, again and again, and in two objectives
        makes the best choice there is. "swap" then swaps rows until no single swap adds volume.
        "drop" removes the least contributor again and again, as SMS-EMOA does, and of equals the
        first. "spread" seeks the least IGD, with each objective scaled to the front's range, and so
        gives rows that lie evenly over the front.
    keep_extremes : bool, default False
        Whether a row with the best value of each objective must be among them.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    estimate : bool, default False
        Choose by an estimate of the volume, in microseconds a row, as `EstimatedHypervolume` does.
        From about seven objectives on, the exact choice may take very long. It goes only with the
        default method.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    ndarray of int
        The positions of the chosen rows.

    Warns
    -----
    ParetoArchiveWarning
        If no row is inside the given reference, or if a distant row sets the default one.

    Notes
    -----
    The rows are the same on any number of threads, and when objectives are scaled by powers of two.
    `keep_extremes` keeps its rows even outside the reference. One row serves for all the objectives
    in which it is best, and a `k` that is too small for those rows is an error.

    "swap" and "drop" use the code of the `Hypervolume` rule, so contributions within one part in
    2⁴¹ are equal. Only the rows beside a change are measured again. Under "drop", the last of some
    equal rows stays.

    "spread" is a local search for k-medoids. It cuts the front into `k` cells, moves their centres
    towards geometric medians, takes the nearest rows, and then swaps those for better ones. Up to
    1,024 rows it tries every swap. It samples a front that has more than 65,536 rows, and more than
    64 for each that is picked.

    With `estimate`, the rows are shuffled and offered to `EstimatedHypervolume` with the reference
    known. Of more than `80·k` rows, a first round on few rays picks `40·k` for the last round.

    Examples
    --------
    >>> points = [[0, 9], [2, 3], [3, 2.5], [7, 0]]
    >>> select(points, 2, reference=[10, 10]).tolist()
    [1, 3]
    >>> select(points, 3, method="drop", keep_extremes=True).tolist()
    [0, 1, 3]
    """
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    corner = None if reference is None else read.corner(reference, "reference")
    flags = read.flags(maximize)
    choose = _core.select_by_estimate if estimate else _core.select
    chosen = choose(table, k, corner, flags, threads, None, method, keep_extremes)
    if corner is None:
        warn_if_one_steers_the_choice(table, len(chosen), flags, read)
    elif len(chosen) and not any_inside(table.points[chosen], corner, flags):
        warn_if_none_inside(feasible_points(table), corner, flags, read)
    return chosen
