"""Constraint violations, as one number for each row."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._input.containers import is_row
from pareto_archive._input.labels import words_of
from pareto_archive._input.values import Origin, as_floats
from pareto_archive._support.types import Floats

_ALL_IS_WELL = re.compile(
    r"\b(is)?(feasible|feas|valid|ok|okay|success|successful|succeeded|satisfied|pass|passed|passes"
    r"|converged|admissible|acceptable|allowed|legal|safe|compliant|met)\b"
)
_NEGATED = re.compile(r"\b(not|non|no|un|in|violat\w*|fail\w*|errors?|loss)\b")


def total_of(columns: Sequence[tuple[Hashable, NDArray[Any]]], origin: Origin) -> Floats:
    """Each row's violation, from labelled columns of constraints. A cell may hold several."""
    matrices = [_as_matrix(cells, origin) for _, cells in columns]
    for (label, _), values in zip(columns, matrices, strict=True):
        if flags_the_feasible(str(label), values):
            origin.warn_once(
                "feasibility flags",
                f"{origin.name}: {label!r} looks like a flag for the feasible rows, but true or 1 "
                "counts as violated, so those rows lose; pass its negation, such as ~flags",
            )
    constraints = matrices[0] if len(matrices) == 1 else np.hstack(matrices)
    return _core.total_violations(np.require(constraints, requirements=["C", "A"]))


def flags_the_feasible(name: str, values: Floats) -> bool:
    """Whether a column holds only 0 and 1, under a name which suggests that 1 is good."""
    words = words_of(name)
    if not _ALL_IS_WELL.search(words) or _NEGATED.search(words) or not len(values):
        return False
    return bool(((values == 0) | (values == 1) | np.isnan(values)).all())


def _as_matrix(cells: NDArray[Any], origin: Origin) -> Floats:
    if cells.ndim > 1:
        constraints = cells.reshape(len(cells), math.prod(cells.shape[1:])).T
        return np.hstack([np.zeros((len(cells), 0)), *(_as_matrix(c, origin) for c in constraints)])
    if cells.dtype != object:
        return as_floats(cells, origin)[:, None]
    items = np.ma.filled(cells, np.nan).tolist()
    if (plain := _core.plain_table(items)) is not None:
        return plain
    if not any(map(is_row, items)):
        return as_floats(cells, origin)[:, None]
    rows = [_constraints(item) for item in items]
    # A row with fewer constraints than another breaks none of those that it lacks.
    matrix = np.zeros((len(rows), max(map(len, rows))))
    for at in range(matrix.shape[1]):
        column = (row[at] if at < len(row) else 0.0 for row in rows)
        matrix[:, at] = as_floats(np.fromiter(column, object, len(rows)), origin)
    return matrix


def _constraints(cell: Any) -> list[Any]:
    if isinstance(cell, Mapping):
        return list(cell.values())
    return list(cell) if is_row(cell) else [cell]
