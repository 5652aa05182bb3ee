"""The nondominated rows of a data frame, with all their columns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from datetime import timedelta
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._functions.dominance import skips
from pareto_archive._input import Labels, Reader, frames
from pareto_archive._input.labels import as_labels
from pareto_archive._support.types import Maximize

_Frame = TypeVar("_Frame")
# So many cells of a column of objects are looked at, to tell text from numbers.
_CELLS_TO_JUDGE = 1000


def nondominated_rows(
    frame: _Frame,
    objectives: Hashable | Iterable[Hashable] | None = None,
    *,
    by: Hashable | Iterable[Hashable] | None = None,
    on_invalid: Literal["raise", "skip"] = "raise",
    keep_duplicates: bool = False,
    maximize: Maximize = False,
    threads: int | None = None,
) -> _Frame:
    """The rows of a table that no other dominates, whole and in their order.

    Parameters
    ----------
    frame : pandas or polars DataFrame, or Arrow Table
        One run in each row.
    objectives : label or list of labels, optional
        The columns to compare. By default, all that hold numbers or durations, but those of `by`.
    by : label or list of labels, optional
        Rows are compared only with those that have the same values in these columns, which gives a
        front for each group. Missing values form a group of their own.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether NaN or a missing value in an objective is an error, or only leaves that row out.
    keep_duplicates : bool, default False
        Whether to keep all the rows whose objectives tie, and not only the first.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    frame
        A table of the same type, with the same columns. A pandas frame keeps its index.

    Examples
    --------
    >>> import pandas as pd
    >>> runs = pd.DataFrame({"model": ["a", "a", "b"], "cost": [1, 2, 3], "score": [9, 8, 7]})
    >>> nondominated_rows(runs, maximize="score").index.tolist()
    [0]
    >>> nondominated_rows(runs, ["cost", "score"], by="model", maximize="score").index.tolist()
    [0, 2]
    """
    skip = skips(on_invalid)
    table = None if hasattr(type(frame), "compute") else frames.as_frame(frame, "frame")
    if table is None:
        raise TypeError(
            f"frame must be a pandas, polars or Arrow table, not {type(frame).__name__}; for other "
            "data, is_nondominated gives a mask"
        )
    labels, by_position = as_labels(table.columns), getattr(table, "iloc", table)
    keys = [] if by is None else _positions(by, labels, "by")
    if objectives is None:
        others = (at for at in range(len(labels)) if at not in keys)
        columns = [at for at in others if _holds_numbers(_cells(by_position[:, at]))]
    else:
        columns = _positions(objectives, labels, "objectives")
    if not len(table):
        return _taken(frame, np.empty(0, np.int64))
    if not columns:
        raise ValueError(f"there are no objectives; name some of the columns {list(labels)}")
    read = Reader(skip=skip)
    rows = read.rows(by_position[:, columns], "frame")
    groups = _groups([_cells(by_position[:, at]) for at in keys]) if keys else None
    flags = read.flags(maximize)
    marks = _core.mark_fronts(rows, None, groups, skip, keep_duplicates, flags, threads)
    return _taken(frame, np.flatnonzero(marks))


def _positions(wanted: Any, labels: Labels, name: str) -> list[int]:
    """Where the columns with one label, or with each of several, are."""
    is_one = isinstance(wanted, str) or not isinstance(wanted, Iterable)
    if is_one or (isinstance(wanted, tuple) and wanted in labels):
        wanted = [wanted]
    positions: list[int] = []
    for label in as_labels(wanted):
        if label not in labels:
            raise ValueError(f"{name} names {label!r}, but the columns are {list(labels)}")
        if labels.count(label) > 1:
            raise ValueError(f"{name} names {label!r}, which several columns have; rename them")
        if labels.index(label) in positions:
            raise ValueError(f"{name} names {label!r} twice")
        positions.append(labels.index(label))
    return positions


def _cells(column: Any) -> NDArray[Any]:
    split = frames.split_series(column)
    return np.asarray(column) if split is None else split[0]


def _holds_numbers(cells: NDArray[Any]) -> bool:
    """One number among text is enough, so that a damaged objective is refused and not left out."""
    if cells.dtype.kind not in "OUT":
        return cells.dtype.kind in "iufcm"
    present = cells[~np.ma.getmaskarray(cells)]
    return any(map(_is_number, present[:_CELLS_TO_JUDGE].tolist()))


def _is_number(cell: Any) -> bool:
    if isinstance(cell, timedelta | np.timedelta64):
        return True
    try:
        return not isinstance(cell, bool | np.bool_) and not np.isnan(float(cell))
    except OverflowError:
        return True
    except (TypeError, ValueError):
        return False


def _groups(columns: list[NDArray[Any]]) -> NDArray[np.uint64]:
    """A number for each row, which rows share only if they agree in all the columns."""
    groups = _codes(columns[0])
    for cells in columns[1:]:
        groups = _codes(groups * (len(cells) + 1) + _codes(cells))
    return groups.astype(np.uint64)


def _codes(cells: NDArray[Any]) -> NDArray[np.int64]:
    """A number from 1 for each distinct value, and 0 where it is missing."""
    values, is_missing = np.ma.getdata(cells), np.ma.getmaskarray(cells)
    if values.dtype.kind == "O":
        # Objects of mixed types cannot be sorted, but they can be hashed.
        numbers: dict[Any, int] = {}
        each = (numbers.setdefault(value, len(numbers)) for value in values.tolist())
        codes = np.fromiter(each, np.int64, len(values))
        is_missing = is_missing | np.array([_is_missing(value) for value in numbers])[codes]
    else:
        codes = np.unique(values, return_inverse=True)[1]
        is_missing = is_missing | (values != values)
    return np.where(is_missing, 0, codes + 1)


def _is_missing(value: Any) -> bool:
    """None, or a value that does not plainly equal itself, such as NaN or pandas' NA."""
    is_equal = value == value
    return value is None or not (isinstance(is_equal, bool | np.bool_) and is_equal)


def _taken(frame: _Frame, rows: NDArray[np.int64]) -> _Frame:
    """pandas and Arrow have `take`, and polars and narwhals are indexed by row."""
    table: Any = frame
    return cast(_Frame, table.take(rows) if hasattr(table, "take") else table[rows, :])
