"""Distant rows, as the core defines them, and the warning that one sets a reference."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._input import Reader
from pareto_archive._input.labels import objective_called
from pareto_archive._support.types import Floats, Indices


class Distant(NamedTuple):
    """The first distant value in some rows, and what to do about them all."""

    row: int
    objective: int
    value: float
    n_rows: int
    reference: Floats
    """That of the other rows."""

    def listed(self, separator: str) -> str:
        """The reference, with every digit, since a range may be tiny beside its values."""
        return separator.join(map(repr, self.reference.tolist()))


def distant_values(rows: Floats, flags: Any, among: Floats | None = None) -> NDArray[np.bool_]:
    """For each value, whether it is distant `among` a table that has these rows, or among them."""
    if not len(rows):
        return np.zeros(rows.shape, bool)
    limits = _core.usual_worst(rows if among is None else among, flags)
    return np.where(flags, rows < limits, rows > limits)


def find_distant(
    rows: Floats, flags: Any, among: Floats | None = None, margin: float = 0.1
) -> Distant | None:
    """Any distant rows among some finite ones, unless all are."""
    is_distant = distant_values(rows, flags, among)
    if not is_distant.any() or not len(usual := rows[~is_distant.any(axis=1)]):
        return None
    row, objective = np.argwhere(is_distant)[0].tolist()
    reference = _core.reference_point([usual], margin, flags)
    return Distant(row, objective, rows[row, objective], len(rows) - len(usual), reference)


def warn_that_it_sets_the_reference(found: Distant, row: str, harm: str, read: Reader) -> None:
    """`row` is how the user knows the first distant row."""
    more = f", with {found.n_rows - 1:,} more" * (found.n_rows > 1)
    read.warn_once(
        "outlier",
        f"{row} is an outlier, at {found.value:g} in "
        f"{objective_called(found.objective, read.names)}{more}, and sets the reference, so "
        f"{harm}; pass reference=[{found.listed(', ')}] to leave it out",
    )


def suspect_rows(table: _core.Table, flags: Any) -> Indices:
    """The numbers of the rows that can set a reference, or none if none of them is distant."""
    # Most tables are cleared here, before any row is copied.
    if table.violations is None and not distant_values(table.points, flags).any():
        return np.zeros(0, np.int64)
    numbers = table.contenders()
    numbers = numbers[np.isfinite(table.points[numbers]).all(axis=1)]
    return numbers if distant_values(table.points[numbers], flags).any() else numbers[:0]


def warn_if_one_steers_the_choice(table: _core.Table, k: int, flags: Any, read: Reader) -> None:
    """Warn if `select` took its reference from distant rows of the front."""
    if not k or not len(numbers := suspect_rows(table, flags)):
        return
    rows = table.points[numbers]
    front = np.flatnonzero(_core.is_nondominated(rows, False, flags, None))
    if len(front) > k and (found := find_distant(rows[front], flags, among=rows)):
        row = f"row {numbers[front[found.row]]}"
        warn_that_it_sets_the_reference(found, row, "the choice favours the edges", read)
