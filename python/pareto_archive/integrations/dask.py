"""The archive of a Dask array or frame, which no process ever holds whole."""

import copy
import functools
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from pareto_archive._archive import _UNBOUNDED, Archive, RuleLike
from pareto_archive._extras import needs_extra

with needs_extra("dask"):
    from dask.base import is_dask_collection
    from dask.delayed import delayed

__all__ = ["archive_of"]

# Part of the result under a rule that depends on order, so it must never change.
_FAN_IN = 8


def archive_of(
    data: Any,
    rule: RuleLike = _UNBOUNDED,
    *,
    objectives: Iterable[Hashable] | None = None,
    violation: Hashable | None = None,
    payload: Hashable | list[Hashable] | None = None,
    **options: Any,
) -> Archive:
    """Reduce each partition where it lies, and merge neighbours, eight at a time, in a fixed tree.

    The result depends on the data, its partitions, the rule and `options`, which are `Archive`'s,
    but not on the workers. Its `ids` are the rows' positions in the whole of `data`.

    Columns are names in a frame and numbers in an array. `objectives` defaults to all that have no
    other use. `violation` is the column of constraint violations. A member's payload is its value
    in the column `payload`, or a dict of them for a list of columns; by default it is its label in
    a frame's index, or its position in an array.
    """
    empty = Archive(rule, **options)
    is_frame = hasattr(data, "columns")
    if not is_dask_collection(data) or not hasattr(data, "ndim"):
        raise TypeError(
            f"data must be a Dask array or frame, not a {type(data).__name__}; "
            "for data in memory, use Archive.extend"
        )
    if data.ndim != 2:
        raise ValueError("data must be a table with one point in each row")
    columns = list(data.columns) if is_frame else list(range(_width(data)))
    carried = [] if payload is None else payload if isinstance(payload, list) else [payload]
    others = carried if violation is None else [*carried, violation]
    if objectives is None:
        objectives = [column for column in columns if column not in others]
    elif isinstance(objectives, str):
        raise TypeError(f"objectives must be a list of columns, such as [{objectives!r}]")
    objectives = list(objectives)
    if not objectives:
        raise ValueError("no column is left to be an objective")
    for column in objectives + others:
        if column not in columns:
            raise ValueError(f"data has no column {column!r}; it has {columns}")

    if is_frame:
        # Dask then reads only these columns from a file.
        partitions = data[list(dict.fromkeys(objectives + others))].to_delayed()
    else:
        partitions = data.rechunk({1: -1}).to_delayed().ravel()
    reduce = delayed(functools.partial(_reduce, empty, objectives, violation, payload), pure=False)
    archives = [reduce(partition, number) for number, partition in enumerate(partitions)]
    join = delayed(_join, pure=False)
    while len(archives) > 1:
        archives = [join(*archives[at : at + _FAN_IN]) for at in range(0, len(archives), _FAN_IN)]
    archive: Archive = archives[0].compute() if archives else empty
    if not is_frame and payload is None:
        archive._copy_from(archive, lambda row, _: row)
    return archive


def _width(array: Any) -> int:
    if np.isnan(array.shape[1]):
        raise ValueError("the number of columns is unknown; call compute_chunk_sizes() first")
    return int(array.shape[1])


def _reduce(
    empty: Archive, objectives: list[Any], violation: Any, payload: Any, partition: Any, number: int
) -> Archive:
    is_frame = hasattr(partition, "columns")

    def select(columns: Any) -> Any:
        return partition[columns] if is_frame else partition[:, columns]

    # Selecting copies, which the common case of all columns can do without.
    is_whole = not is_frame and objectives == list(range(partition.shape[1]))
    archive = copy.deepcopy(empty)
    try:
        archive.extend(
            partition if is_whole else select(objectives),
            range(len(partition)),
            None if violation is None else select(violation),
        )
    except (TypeError, ValueError) as error:
        if type(error) not in (TypeError, ValueError):
            raise
        raise type(error)(f"partition {number}: {error}") from error
    if is_frame or payload is not None:
        twins = (twin for family in archive.duplicates.values() for twin, _ in family)
        rows = [*archive.ids.tolist(), *twins]
        kept = partition.iloc[rows] if is_frame else partition[rows]
        by_row = dict(zip(rows, _payloads(kept, payload), strict=True))
        archive._copy_from(archive, lambda row, _: by_row[row])
    return archive


def _payloads(rows: Any, payload: Any) -> Any:
    if payload is None:
        return rows.index.tolist()
    is_frame = hasattr(rows, "columns")
    values = rows[payload] if is_frame else rows[:, payload]
    if not isinstance(payload, list):
        return values.tolist()
    if is_frame:
        return values.to_dict("records")
    return [dict(zip(payload, row, strict=True)) for row in values.tolist()]


def _join(first: Archive, *later: Archive) -> Archive:
    # Dask may run a task again, so its inputs stay as they are.
    joined = copy.copy(first)
    for archive in later:
        joined._join(joined, archive)
    return joined
