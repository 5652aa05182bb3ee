"""The archive of a Dask array or frame, which no process ever holds whole."""

import copy
import functools
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pareto_archive._archive import _UNBOUNDED, Archive, RuleLike
from pareto_archive._input import Reader
from pareto_archive._input.default_objectives import without_saved_index
from pareto_archive._input.directions import split_objectives
from pareto_archive._support.extras import needs_extra
from pareto_archive.integrations._row_labels import RowLabels, has_row_numbers

with needs_extra("dask"):
    from dask.base import is_dask_collection, tokenize
    from dask.delayed import Delayed, delayed
    from dask.highlevelgraph import HighLevelGraph

__all__ = ["archive_of"]

# Part of the result under a rule that depends on order, so it must never change.
_FAN_IN = 8


def archive_of(
    data: Any,
    rule: "RuleLike" = _UNBOUNDED,
    *,
    objectives: Iterable[Hashable] | Mapping[Any, str] | None = None,
    violation: Hashable | list[Hashable] | None = None,
    payload: Hashable | list[Hashable] | None = None,
    **options: Any,
) -> Archive:
    """Reduce each partition where it lies, and merge neighbours, eight at a time, in a fixed tree.

    The result depends on the rows, the partitions that `data` shows, the rule and `options`. It
    does not depend on the workers, or on how Dask would have optimised the reading. But a shuffle,
    as in `set_index` or `merge`, leaves the order of rows within a partition open. After one, ids
    and the rows that a bounded rule keeps may differ from run to run.

    Parameters
    ----------
    data : dask.array.Array or dask.dataframe.DataFrame
        A table with one point in each row. Columns are names in a frame and numbers in an array.
    rule : Rule or callable, default Unbounded()
        Which rows stay.
    objectives : iterable of columns, or mapping, optional
        The columns to use, or a mapping from each to "min" or "max". By default, all that have no
        other use, but for a saved index.
    violation : column or list of columns, optional
        The constraint violations. Where a row has several, those above 0 are summed.
    payload : column or list of columns, optional
        A member's payload is its value in this column, or a dict of them for a list. By default it
        is its label in a frame's index. It is its position in an array, and in a frame whose
        unnamed row numbers repeat, as those of `read_csv` do.
    **options
        `Archive`'s options.

    Returns
    -------
    Archive
        Its `ids` are the rows' positions in the whole of `data`.

    Examples
    --------
    >>> import dask.array as da
    >>> data = da.from_array(np.array([[1, 4], [3, 3], [2, 2], [4, 1]]), chunks=(2, 2))
    >>> archive_of(data).ids.tolist()
    [0, 2, 3]
    """
    objectives, directions = split_objectives(objectives, "objectives")
    if directions is not None:
        options |= {"maximize": _maximize(directions, options.get("maximize", False), data)}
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
    constraints = (
        [] if violation is None else violation if isinstance(violation, list) else [violation]
    )
    others = carried + constraints
    if objectives is None:
        spare = [at for at, column in enumerate(columns) if column not in others]
        objectives = [columns[at] for at in without_saved_index(list(map(str, columns)), spare)]
    elif isinstance(objectives, str):
        raise TypeError(f"objectives must be a list of columns, such as [{objectives!r}]")
    objectives = list(objectives)
    if not objectives:
        raise ValueError("no column is left to be an objective")
    for column in objectives + others:
        if column not in columns:
            raise ValueError(f"data has no column {column!r}; it has {columns}")

    if is_frame:
        partitions = _partitions(data[list(dict.fromkeys(objectives + others))])
    else:
        partitions = data.rechunk({1: -1}).to_delayed().ravel()
    reduce = delayed(
        functools.partial(_reduce, empty, objectives, constraints, payload), pure=False
    )
    parts = [reduce(partition, number) for number, partition in enumerate(partitions)]
    join = delayed(_join, pure=False)
    while len(parts) > 1:
        parts = [join(*parts[at : at + _FAN_IN]) for at in range(0, len(parts), _FAN_IN)]
    whole: _Part = parts[0].compute() if parts else _Part(empty, None)
    archive = whole.archive
    if payload is None and (not is_frame or _labels_repeat(whole)):
        archive._copy_from(archive, lambda row, _: row)
    return archive


@dataclass
class _Part:
    """What travels between workers."""

    archive: Archive
    labels: RowLabels | None
    """Present if the payloads are a frame's row numbers."""


def _maximize(directions: dict[Hashable, bool], maximize: Any, data: Any) -> Any:
    """A mapping's directions as `Archive` takes them. The columns of an array have no names."""
    read = Reader()
    read.order(tuple(directions), "objectives")
    read.directions = directions
    flags = read.flags(maximize)
    return directions if hasattr(data, "columns") else flags


def _partitions(frame: Any) -> Any:
    """The partitions as the user sees them. Dask's tuning would fuse them, by the columns read."""
    if not hasattr(frame, "simplify"):
        # The frames from before Dask had a query planner are never tuned.
        return frame.to_delayed()
    # Simplified, it reads only the columns that are needed, but may pass over whole partitions.
    simplified = frame.simplify()
    if simplified.npartitions == frame.npartitions:
        frame = simplified
    # In some releases `to_delayed` tunes, even when it is told not to optimise.
    layer = f"partitions-{tokenize(frame)}"
    graph = HighLevelGraph.from_collections(layer, frame.__dask_graph__(), dependencies=())
    return [Delayed(key, graph, layer=layer) for key in frame.__dask_keys__()]


def _labels_repeat(whole: _Part) -> bool:
    if whole.labels is None:
        return False
    twins = (label for family in whole.archive.duplicates.values() for _, label in family)
    kept = [*whole.archive.payloads, *twins]
    return whole.labels.are_repeated or len(set(kept)) < len(kept)


def _width(array: Any) -> int:
    if np.isnan(array.shape[1]):
        raise ValueError("the number of columns is unknown; call compute_chunk_sizes() first")
    return int(array.shape[1])


def _reduce(
    empty: Archive,
    objectives: list[Any],
    constraints: list[Any],
    payload: Any,
    partition: Any,
    number: int,
) -> _Part:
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
            select(constraints) if constraints else None,
            objectives=objectives if is_frame else None,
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
    archive._forget_evicted()
    is_numbered = is_frame and payload is None and has_row_numbers(partition)
    return _Part(archive, RowLabels.of(np.asarray(partition.index)) if is_numbered else None)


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


def _join(first: _Part, *later: _Part) -> _Part:
    # Dask may run a task again, so its inputs stay as they are.
    joined = copy.copy(first.archive)
    for part in later:
        joined._join(joined, part.archive)
    joined._forget_evicted()
    samples = [part.labels for part in (first, *later) if part.labels is not None]
    return _Part(joined, functools.reduce(RowLabels.joined, samples) if samples else None)
