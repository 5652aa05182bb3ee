"""Hypervolume, and what is built on it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pareto_archive import _core
from pareto_archive._functions.distant_rows import (
    find_distant,
    suspect_rows,
    warn_that_it_sets_the_reference,
)
from pareto_archive._functions.reference_checks import (
    feasible_points,
    warn_if_ideal_is_beaten,
    warn_if_none_inside,
)
from pareto_archive._input import Reader
from pareto_archive._input.containers import is_row
from pareto_archive._input.labels import has_text
from pareto_archive._support.types import (
    Floats,
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)


def hypervolume(
    points: PointsLike,
    reference: PointLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    ideal: PointLike | None = None,
    maximize: Maximize = False,
    threads: int | None = None,
) -> float:
    """The exact volume that the points dominate, up to the reference.

    A row that is infeasible, or is not strictly inside the reference, adds nothing.

    Two and three objectives cost O(n log n), and four O(n²), by sweeps. Up to twelve, a
    recursion follows local upper bounds (Lacour, Klamroth and Fonseca, 2017); beyond, and on few
    rows, limit sets (While, Bradstreet and Barone, 2012). Both are exponential in the objectives.
    A long call answers Ctrl-C, and gives the same result on any number of threads.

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
    ideal : float, array_like or mapping, optional
        The best value that counts in each objective. With it, the volume is given as a share, from
        0 to 1, of the box between the ideal and the reference.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    float
        The volume.

    Warns
    -----
    ParetoArchiveWarning
        If no row is inside the reference, as when `maximize` was forgotten; or if a row is better
        than the ideal, since what it dominates outside the box is left out.

    Notes
    -----
    Small integers give exact results, and scaling an objective by a power of two scales the result
    exactly. A row inside the reference that holds -inf makes the volume infinite, and makes
    `hypervolume_contributions` raise an error.

    Examples
    --------
    >>> hypervolume([[1, 2], [2, 1]], reference=[3, 3])
    3.0
    >>> hypervolume([[1, 2], [2, 1]], reference=[3, 3], ideal=[1, 1])
    0.75
    """
    # Reading the arguments would be half of a small call. A volume of 0 may need a warning.
    if objectives is violations is ideal is None and on_invalid == "raise":
        volume = _core.hypervolume_if_plain(points, reference, maximize, threads)
        if volume:
            return volume
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    corner = read.corner(reference, "reference")
    best = None if ideal is None else read.corner(ideal, "ideal")
    flags = read.flags(maximize)
    if best is None:
        volume = _core.hypervolume(table, corner, flags, threads)
    else:
        volume = _core.normalized_hypervolume(table, corner, best, flags, threads)
        warn_if_ideal_is_beaten(table, corner, best, flags, read)
    if volume == 0:
        warn_if_none_inside(feasible_points(table), corner, flags, read)
    return volume


def hypervolume_contributions(
    points: PointsLike,
    reference: PointLike,
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    maximize: Maximize = False,
    threads: int | None = None,
) -> Floats:
    """For each row, the volume that is lost if that row alone is removed.

    Duplicates, and rows that are dominated, infeasible or skipped, thus have 0. Each result is
    accurate in relation to its own size, however small. Two and three objectives take one sweep, in
    O(n log n). In more, a row is measured against the few others that reach its own region.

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
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    ndarray of float
        A volume for each row.

    Warns
    -----
    ParetoArchiveWarning
        If no row is inside the reference, as when `maximize` was forgotten.

    Examples
    --------
    >>> hypervolume_contributions([[1, 1], [2, 2]], reference=[3, 3]).tolist()
    [3.0, 0.0]
    """
    has_options = not (objectives is violations is None and on_invalid == "raise")
    if not has_options and reference is not None and _core.are_plain(points, maximize, reference):
        plain: Any = points, reference, maximize, threads
        volumes = _core.hypervolume_contributions(*plain)
        if volumes[0] or volumes.any():
            return volumes
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    corner, flags = read.corner(reference, "reference"), read.flags(maximize)
    contributions = _core.hypervolume_contributions(table, corner, flags, threads)
    if len(contributions) and contributions[0] == 0 and not contributions.any():
        warn_if_none_inside(feasible_points(table), corner, flags, read)
    return contributions


def reference_point(
    *point_sets: PointsLike,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    margin: float = 0.1,
    maximize: Maximize = False,
) -> Floats:
    """One reference for all the sets: each objective's worst value, plus `margin` times its range.

    An objective with no range takes the size of its value as one, or 1 if that is 0. Only the
    rows of least violation among all the sets count. With several sets, `violations` names columns,
    or is a list that holds the violations of each.

    Parameters
    ----------
    *point_sets : array_like or frame of shape (n, n_objectives)
        The sets whose volumes you will compare.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    margin : float, default 0.1
        The share of each objective's range by which the reference lies beyond its worst value.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.

    Returns
    -------
    ndarray of float
        A value for each objective, in the order of the first labelled set if there is one.

    Warns
    -----
    ParetoArchiveWarning
        If a distant row, such as a failed evaluation, sets it. The warning has the reference of the
        other rows.

    Examples
    --------
    >>> reference_point([[0, 40]], [[20, 0]]).tolist()
    [22.0, 44.0]
    """
    read = Reader()
    sets = zip(point_sets, _for_each_set(violations, len(point_sets)), strict=True)
    name = "each set of points"
    tables = [read.table(points, objectives, own, on_invalid, name=name) for points, own in sets]
    flags = read.flags(maximize)
    reference = _core.reference_point(tables, margin, flags)
    _warn_if_distant(tables, margin, flags, read)
    return reference


def _warn_if_distant(tables: list[_core.Table], margin: float, flags: Any, read: Reader) -> None:
    whole, sets = tables[0], [table for table in tables if len(table.points)]
    if len(tables) > 1:
        amounts = [np.zeros(len(t.points)) if t.violations is None else t.violations for t in sets]
        points = np.vstack([table.points for table in sets])
        whole = _core.Table(points, None, "skip", np.concatenate(amounts))
    numbers = suspect_rows(whole, flags)
    if found := find_distant(whole.points[numbers], flags, margin=margin):
        starts = np.cumsum([0, *(len(table.points) for table in tables)])
        at = int(np.searchsorted(starts, numbers[found.row], "right")) - 1
        row = f"row {numbers[found.row] - starts[at]}" + f" of set {at}" * (len(tables) > 1)
        warn_that_it_sets_the_reference(found, row, "volumes may be ranked wrongly", read)


def _for_each_set(violations: Any, n_sets: int) -> Sequence[Any]:
    if violations is None or n_sets == 1 or has_text(violations):
        return [violations] * n_sets
    each = list(violations) if is_row(violations) else []
    if len(each) != n_sets or not all(own is None or is_row(own) for own in each):
        raise ValueError(
            f"for {n_sets} sets of points, violations must name columns, or be a list that holds "
            "the violations of each set"
        )
    return each
