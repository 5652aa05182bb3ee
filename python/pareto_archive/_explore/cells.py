"""A column's values as text, with every digit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import containers
from pareto_archive._input.cells import text_of
from pareto_archive._input.groups import is_missing_value
from pareto_archive._support.types import Indices


def texts_of(column: Any, rows: Indices) -> list[str]:
    """`column` is an array or a Series. A missing value is empty, and a duration is in seconds."""
    cells = containers.as_cells(column)[rows]
    values = np.ma.getdata(cells)
    if values.dtype.kind == "M":
        # As Python's objects, times with nanoseconds would be bare numbers.
        values = np.where(np.isnat(values), "", np.datetime_as_string(values, "auto"))
    elif values.dtype.kind == "m":
        values = values / np.timedelta64(1, "s")
    items = np.ma.MaskedArray(values, np.ma.getmask(cells)).tolist()
    return [_text(item) for item in items]


def holds_text(cells: NDArray[Any]) -> bool:
    return cells.dtype.kind in "SUT" or (cells.dtype == object and str in map(type, cells))


def _text(value: Any) -> str:
    if isinstance(value, np.datetime64):
        return str(value)
    if hasattr(value, "tolist"):
        # An array's own text is rounded, and cut short.
        value = value.tolist()
    if not hasattr(value, "__len__") and is_missing_value(value):
        return ""
    try:
        return text_of(value)
    except (TypeError, ValueError):
        # JSON has no form for some keys, nor for a container that holds itself.
        return text_of(repr(value))
