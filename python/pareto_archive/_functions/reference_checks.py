"""Warnings about a reference point that makes a volume useless, though it is valid."""

from typing import Any

import numpy as np

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._input.labels import objective_called
from pareto_archive._support.types import Floats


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
