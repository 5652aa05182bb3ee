"""Rows, and what the caller wants shown of them, as the subject of a picture."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from pareto_archive._explore.cells import holds_text, texts_of
from pareto_archive._explore.rows import Rows
from pareto_archive._input import Reader, containers, frames
from pareto_archive._input.columns import Columns
from pareto_archive._plot import Heading, Layer, Subject
from pareto_archive._support.types import Indices


def subject_of(rows: Rows, label: Any, log: Any, picked: Any) -> Subject:
    chosen = _picked_rows(rows, picked)
    columns, n_added, label_at = _shown_columns(rows, label)
    parts = [*rows.fronts, *rows.others, ("picked" if len(chosen) == 1 else "selected", chosen)]
    shown = np.concatenate([part for _, part in parts])
    arrays = [containers.as_cells(column)[shown] for _, column in columns]
    cells = zip(*(texts_of(array, np.arange(len(shown))) for array in arrays), strict=True)
    layers = [Layer(name, rows.points[part], [next(cells) for _ in part]) for name, part in parts]
    return Subject(
        layers[: len(rows.fronts)],
        rows.maximize,
        backdrop=layers[len(rows.fronts) : -1],
        picked=layers[-1] if len(chosen) else None,
        heading=Heading(
            [name for name, _ in columns],
            [n_added + at for at in rows.objectives],
            label_at,
            texts=[at for at, array in enumerate(arrays) if holds_text(array)],
        ),
        is_log=_log_flags(rows, log),
    )


def _shown_columns(rows: Rows, label: Any) -> tuple[list[tuple[str, Any]], int, int | None]:
    """The named columns, how many were put before the table's own, and where the labels are."""
    table, index = rows.columns, rows.columns.index
    count, width = table.shape
    names = [f"column {at + 1}" for at in range(width)]
    for number, at in enumerate(rows.objectives, 1):
        names[at] = f"objective {number}"
    names = list(map(str, table.labels or names))
    added: list[tuple[str, Any]] = []
    label_at, levels = None, []
    if index is not None and (any(index.names) or not _counts_rows(index)):
        levels = list(index.names)
        unnamed = "index {}" if len(levels) > 1 else "index"
        added = [
            (
                unnamed.format(level + 1) if name is None else str(name),
                index.get_level_values(level).to_series(),
            )
            for level, name in enumerate(levels)
        ]
    elif width == len(rows.objectives):
        # Nothing else would lead from a dot back to its row.
        added = [("row", np.arange(count))]
    if label is not None and (isinstance(label, str) or _is_one_of(label, table, levels)):
        if label in levels and label not in (table.labels or ()):
            label_at = levels.index(label)
        else:
            label_at = len(added) + table.positions(label, "label")[0]
    elif label is not None:
        added, label_at = [("label", _given_labels(rows, label)), *added], 0
    return (
        [*added, *((name, table.column(at)) for at, name in enumerate(names))],
        len(added),
        label_at,
    )


def _is_one_of(label: Any, table: Columns, levels: list[Any]) -> bool:
    """Whether an argument names one column, and does not hold a name for each row."""
    is_known = isinstance(label, tuple) and label in (*(table.labels or ()), *levels)
    return is_known or not isinstance(label, Iterable)


def _given_labels(rows: Rows, label: Any) -> Any:
    label = frames.aligned(label, rows.columns.index, "label", Reader().warn_once)
    series = frames.as_series(label)
    cells = np.fromiter(label, object) if series is None else frames.cells_of(series)
    if len(cells) != rows.n_addressed:
        raise ValueError(f"label has length {len(cells)}, but must have length {rows.n_addressed}")
    n_twins = len(rows.points) - len(cells)
    return np.array([*texts_of(cells, np.arange(len(cells))), *[""] * n_twins], object)


def _log_flags(rows: Rows, log: Any) -> list[bool]:
    count = len(rows.objectives)
    if log is None or isinstance(log, bool | np.bool_):
        return [bool(log)] * count
    is_one = isinstance(log, str) or (isinstance(log, tuple) and log in rows.names)
    named = list(log) if isinstance(log, Iterable) and not is_one else [log]
    if named and all(isinstance(item, bool | np.bool_) for item in named):
        if len(named) != count:
            raise ValueError(f"log has length {len(named)}, but must have length {count}")
        return list(map(bool, named))
    for name in (name for name in named if name not in rows.names):
        raise ValueError(f"log names {name!r}, but the objectives are {rows.names}")
    return [name in named for name in rows.names]


def _picked_rows(rows: Rows, picked: Any) -> Indices:
    if picked is None:
        return np.zeros(0, np.int64)
    count = rows.n_addressed
    index = rows.columns.index
    if frames.is_pandas(picked, "Index") and not _counts_rows(index):
        raise TypeError(
            "picked takes positions, not an index; pass frame.index.get_indexer(picked)"
        )
    if frames.is_pandas(picked, "Series") and picked.dtype == bool:
        picked = frames.aligned(picked, index, "picked", Reader().warn_once)
    is_array = hasattr(picked, "__array__") or not isinstance(picked, Iterable)
    given = np.atleast_1d(picked if is_array else list(picked))
    if given.ndim > 1 or (len(given) and given.dtype.kind not in "biu"):
        raise TypeError(
            "picked must be the positions of rows, as knee or select gives them, or a mask"
        )
    if given.dtype == bool:
        if len(given) != count:
            raise ValueError(f"picked is a mask of length {len(given)}, but there are {count} rows")
        given = np.flatnonzero(given)
    positions = np.array(list(dict.fromkeys(given.tolist())), np.int64)
    for position in positions[(positions < 0) | (positions >= count)]:
        raise ValueError(f"picked has the position {position}, but there are {count} rows")
    for position in positions[np.isnan(rows.points[positions]).any(axis=1)]:
        raise ValueError(f"picked has row {position}, which has a missing value")
    return positions


def _counts_rows(index: Any) -> bool:
    """Whether the rows' labels, if they have any, are just their positions."""
    return index is None or np.array_equal(index, np.arange(len(index)))
