"""Taking a container apart into its labels and its values, which keep their own types."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import frames
from pareto_archive._input.columns import Columns
from pareto_archive._input.labels import LabelledPoint, Labels, as_labels

NOT_SEQUENCES = (str, bytes, Mapping, Set)


def kind_of(value: object) -> str:
    """A value's type, as a message names it."""
    return "None" if value is None else f"a {type(value).__name__}"


def split_point(
    values: Any, name: str, names: Labels | None = None
) -> tuple[NDArray[Any], Labels | None]:
    """One point, as a 1-D array that may be masked, and its labels. `names` are the objectives'."""
    labels = None
    if isinstance(values, Mapping):
        # Some frameworks give each scalar as an array, or a list, of one.
        return _objects([_only_item(value) for value in values.values()], name), as_labels(values)
    if isinstance(values, LabelledPoint):
        labels = values.labels
    elif isinstance(values, tuple) and hasattr(values, "_fields"):
        values, labels = _split_named_tuple(values, names)
    elif (series := frames.as_series(values)) is not None:
        return frames.cells_of(series), frames.labels_of(series)
    elif (frame := frames.as_frame(values, name)) is not None:
        if len(frame) != 1:
            raise _not_flat(name, frame.shape)
        columns = Columns.of_frame(frame)
        values, labels = [columns.cells(at)[0] for at in range(frame.shape[1])], columns.labels
    elif hasattr(values, "__array__"):
        array = _as_array(values)
        if array.dtype.names is None or array.ndim > 0:
            return _flat(_unless_durations(array, name), name), None
        values, labels = [array[field] for field in array.dtype.names], array.dtype.names
    return _objects(_items(values, name), name), labels


def split_table(values: Any, name: str, warn_once: Callable[[str, str], None]) -> Columns | None:
    """A table's columns, or None if it comes by rows."""
    if (frame := frames.as_frame(values, name)) is not None:
        return Columns.of_frame(frame)
    if isinstance(values, Mapping):
        return _columns_of(values, name, warn_once)
    if not hasattr(values, "__array__") or frames.as_series(values) is not None:
        return None
    array = _as_array(values)
    if array.ndim == 1 and array.dtype.names is not None:
        columns = [array[field] for field in array.dtype.names]
        return Columns.of_arrays(columns, array.dtype.names)
    if array.ndim == 1 and (array.dtype == object or not len(array)):
        return None
    if array.ndim != 2 or array.dtype.names is not None:
        raise not_a_table(name, array.shape)
    return Columns(_unless_durations(array, name), (len(array), array.shape[1]), None)


def split_columns(values: Any, name: str) -> list[tuple[Hashable, Any]]:
    """One column or several, each with any label, and as an array or a library's Series."""
    if (series := frames.as_series(values)) is not None:
        return [(getattr(series, "name", None), series)]
    if (frame := frames.as_frame(values, name)) is not None:
        return [(label, frames.column_of(frame, at)) for at, label in enumerate(frame.columns)]
    if not hasattr(values, "__array__"):
        items = _items(values, name)
        return [(None, np.fromiter(items, object, len(items)))]
    array = _as_array(values)
    if array.dtype.names is not None:
        return [(field, _flat(array[field], name)) for field in array.dtype.names]
    return [(None, column) for column in (array.T if array.ndim == 2 else [_flat(array, name)])]


def as_cells(column: Any) -> NDArray[Any]:
    """A column that `split_columns` or `Columns.column` gave, as an array."""
    return column if isinstance(column, np.ndarray) else frames.cells_of(column)


def rows_of(values: Any, name: str) -> Sequence[Any]:
    """The rows of a table for which `split_table` gave None."""
    if isinstance(values, list | tuple):
        return values
    if (series := frames.as_series(values)) is not None:
        return list(frames.cells_of(series))
    if hasattr(values, "__array__"):
        return list(_as_array(values))
    return _items(list(values) if isinstance(values, Set) else values, name)


def by_label(rows: Sequence[Any], name: str) -> Columns | None:
    """Rows that all have labels, as columns. A row that lacks a label has a missing value there."""
    records = []
    for index, row in enumerate(rows):
        cells, labels = split_point(row, f"{name}: row {index}") if is_row(row) else ((), None)
        if not labels or len(set(labels)) < len(labels):
            return None
        records.append(dict(zip(labels, cells, strict=True)))
    labels = tuple(dict.fromkeys(label for record in records for label in record))
    columns = ((record.get(label, np.nan) for record in records) for label in labels)
    return Columns.of_arrays([np.fromiter(cells, object) for cells in columns], labels or None)


def is_row(value: Any) -> bool:
    """Whether the value can be a point, and is not a single number or some text."""
    if isinstance(value, str | bytes):
        return False
    if isinstance(value, np.ndarray | np.generic):
        return value.ndim > 0 or value.dtype.names is not None
    return isinstance(value, Iterable) or hasattr(value, "__len__") or hasattr(value, "__array__")


def not_a_table(name: str, shape: tuple[int, ...]) -> ValueError:
    return ValueError(
        f"{name} must be a table with one point in each row and a column for each objective, "
        f"not of shape {shape}"
    )


def _not_flat(name: str, shape: tuple[int, ...]) -> ValueError:
    return ValueError(f"{name} must be a flat sequence of numbers, not of shape {shape}")


def _flat(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.ndim != 1:
        raise _not_flat(name, array.shape)
    return array


def _as_array(values: Any) -> NDArray[Any]:
    """A plain array, or a masked one. Other subclasses, such as `matrix`, index differently."""
    array = np.asanyarray(values)
    if isinstance(array, np.ma.MaskedArray):
        return np.ma.MaskedArray(np.asarray(array.data), np.ma.getmaskarray(array))
    return np.asarray(array)


def _unless_durations(array: NDArray[Any], name: str) -> NDArray[Any]:
    # Stacking durations beside plain numbers gives such an array, in which those numbers are ticks.
    if array.dtype.kind == "m":
        raise TypeError(
            f"{name}: every column is of {array.dtype}, but each value must be a real number; "
            'divide durations by np.timedelta64(1, "s")'
        )
    return array


def _columns_of(
    table: Mapping[Any, Any], name: str, warn_once: Callable[[str, str], None]
) -> Columns:
    columns, index = [], None
    for label, values in table.items():
        where, values = f"{name}: column {label!r}", frames.computed(values)
        if isinstance(values, Mapping) or not is_row(values):
            raise TypeError(
                f"{where} is {kind_of(values)}, but a mapping must hold a sequence of values for "
                "each objective; put a single point in a list"
            )
        values = frames.aligned(values, index, where, warn_once)
        index = frames.index_of(values) if index is None else index
        series = frames.as_series(values)
        if series is None and hasattr(values, "__array__"):
            columns.append(_as_array(values))
        else:
            columns.append(as_cells(split_columns(values, where)[0][1]))
        if len(columns[-1]) != len(columns[0]):
            raise ValueError(
                f"{where} has length {len(columns[-1])}, but the first has length {len(columns[0])}"
            )
    return replace(Columns.of_arrays(columns, as_labels(table)), index=index)


def _split_named_tuple(values: Any, names: Labels | None) -> tuple[Sequence[Any], Labels | None]:
    """`itertuples` puts the index first, and calls a column `_1` if it cannot be a field's name."""
    start = int(
        values._fields[:1] == ("Index",) and len(values) > 1 and "Index" not in (names or ())
    )
    fields = values._fields[start:]
    return values[start:], None if all(field[0] == "_" for field in fields) else fields


def _only_item(value: Any) -> Any:
    return value[0] if isinstance(value, list | tuple) and len(value) == 1 else value


def _objects(items: Sequence[Any], name: str) -> NDArray[Any]:
    is_nested = (isinstance(item, list | tuple) or np.size(item) != 1 for item in items)
    if len(items) and all(is_nested):
        raise _not_flat(name, (len(items), len(items[0])))
    return np.fromiter(items, object, len(items))


def _items(values: Any, name: str) -> Sequence[Any]:
    is_indexable = isinstance(values, Iterable) or hasattr(values, "__getitem__")
    if isinstance(values, NOT_SEQUENCES) or not is_indexable:
        raise TypeError(f"{name} must be a sequence or an array, not {kind_of(values)}")
    return values if isinstance(values, Sequence) else [_copied(item) for item in values]


def _copied(item: Any) -> Any:
    """An iterator may hand out the same buffer again and again."""
    if isinstance(item, tuple):
        return item
    if hasattr(item, "copy"):
        return item.copy()
    if isinstance(item, Mapping):
        return dict(item)
    is_sequence = isinstance(item, Iterable) and not isinstance(item, NOT_SEQUENCES)
    return list(item) if is_sequence else item
