"""Warnings about a reference point that makes a volume useless, though it is valid."""

from typing import Any

import numpy as np

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._input.labels import objective_called
from pareto_archive._support.types import Floats, Indices

# Rows are outliers if they trail the rest of the front by this many times the range of the rest.
# A steep but ordinary front, such as 1/x sampled evenly, stays well below it.
_OUTLIER_GAP = 30
# One row in this many may be an outlier, and a smaller front is too small to tell.
_ROWS_PER_OUTLIER = 10


def feasible_points(table: _core.Table) -> Floats:
    """The rows that can have volume."""
    return table.points[table.feasible_rows()]


def beats(rows: Floats, reference: Any, flags: Any) -> Any:
    """For each value, whether it is better than the reference in its objective."""
    return np.where(flags, rows > reference, rows < reference)


def any_inside(rows: Floats, reference: Floats | float, flags: Any) -> bool:
    """Whether some row is better than the reference in every objective."""
    return bool(beats(rows, reference, flags).all(axis=1).any())


def warn_if_none_inside(rows: Floats, reference: Floats | float, flags: Any, read: Reader) -> None:
    """Warn if there are rows, but each fails to beat the reference in some objective."""
    if not len(rows) or any_inside(rows, reference, flags):
        return
    counts = beats(rows, reference, flags).sum(axis=0)
    is_maximized, edges = (
        np.broadcast_to(flags, len(counts)),
        np.broadcast_to(reference, len(counts)),
    )
    causes = [
        f"{'no row is' if counts[at] == 0 else f'only {counts[at]} of {len(rows)} rows are'} "
        f"{'above' if is_maximized[at] else 'below'} {edges[at]:g} in "
        f"{objective_called(at, read.names)}, which is "
        f"{'maximised' if is_maximized[at] else 'minimised'}"
        for at in np.flatnonzero(counts == counts.min()).tolist()[:4]
    ]
    read.warn_once(
        "none inside",
        f"no row is inside the reference, so the volume is 0: {', and '.join(causes)}. "
        "Check maximize, and that the reference is worse than the points",
    )


def warn_if_reference_moved(last: Floats | None, present: Floats, read: Reader) -> None:
    """Warn if an archive's volume is measured from another reference than the last time."""
    if last is not None and not np.array_equal(last, present):
        read.warn_once(
            "moved",
            f"this rule's reference moves with the members, and is now {_listed(present)} where it "
            f"was {_listed(last)}, so the volumes cannot be compared; pass a fixed reference to "
            "hypervolume() or to the rule",
        )


def _listed(point: Floats) -> str:
    return f"[{', '.join(f'{value:.6g}' for value in point)}]"


def warn_if_ideal_is_beaten(
    table: _core.Table, reference: Floats | float, ideal: Floats | float, flags: Any, read: Reader
) -> None:
    """Warn if some row's volume reaches out of the box between the ideal and the reference."""
    numbers = table.feasible_rows()
    rows = table.points[numbers]
    if not len(rows) or not (is_better := beats(rows, ideal, flags)).any():
        return
    found = np.argwhere(is_better & beats(rows, reference, flags).all(axis=1, keepdims=True))
    if len(found):
        row, objective = found[0].tolist()
        read.warn_once(
            "ideal beaten",
            f"row {numbers[row]} is better than the ideal in "
            f"{objective_called(objective, read.names)}, at {rows[row, objective]} against "
            f"{np.broadcast_to(ideal, rows.shape[1])[objective]}, and counts as no better; pass an "
            "ideal that no row beats",
        )


def warn_if_outlier_sets_reference(
    table: _core.Table, chosen: Indices, flags: Any, read: Reader
) -> None:
    """Warn if `select` took its reference from a few rows that lie far behind the rest."""
    numbers = table.contenders()
    numbers = numbers[np.isfinite(table.points[numbers]).all(axis=1)]
    if not 0 < len(chosen) < len(numbers) or len(numbers) < _ROWS_PER_OUTLIER:
        return
    rows = table.points[numbers]
    signs = np.where(np.broadcast_to(flags, rows.shape[1]), -1.0, 1.0)
    with np.errstate(over="ignore", invalid="ignore"):
        # The better half of the chosen rows spans no more than the front without its outliers, so
        # most tables are cleared here, without the cost of finding the front.
        kept = np.sort(table.points[chosen] * signs, axis=0)
        half_range = kept[(len(kept) - 1) // 2] - kept[0]
        worst = [(column * sign).max() for column, sign in zip(rows.T, signs, strict=True)]
        if not (worst - kept[0] > _OUTLIER_GAP * half_range).any():
            return
        front = np.flatnonzero(_core.is_nondominated(rows, False, flags, None))
        if len(front) <= len(chosen):
            return
        is_outlier = np.column_stack([_outliers(column) for column in (rows[front] * signs).T])
    usual = rows[front[~is_outlier.any(axis=1)]]
    if len(usual) in (0, len(front)):
        return
    at, objective = np.argwhere(is_outlier)[0].tolist()
    better = _listed(_core.reference_point([usual], 0.1, flags))
    read.warn_once(
        "outlier",
        f"row {numbers[front[at]]} is an outlier, at {rows[front[at], objective]:g} in "
        f"{objective_called(objective, read.names)}, and sets the reference, so the choice favours "
        f"the edges of the front; pass reference={better} to leave it out",
    )


def _outliers(values: Floats) -> Any:
    """Mark the few greatest values that a wide gap parts from all the others."""
    ordered = np.sort(values)
    last_usual = np.arange(len(values) - 1 - len(values) // _ROWS_PER_OUTLIER, len(values) - 1)
    ranges, gaps = ordered[last_usual] - ordered[0], ordered[last_usual + 1] - ordered[last_usual]
    cuts = last_usual[(ranges > 0) & (gaps > _OUTLIER_GAP * ranges)]
    return values > ordered[cuts[0] if len(cuts) else -1]
