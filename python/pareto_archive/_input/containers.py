"""Taking a container apart into its labels and its values, which keep their own types."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import frames
from pareto_archive._input.labels import Labels, as_labels, names_in

NOT_SEQUENCES = (str, bytes, Mapping, Set)


def kind_of(value: object) -> str:
    """A value's type, as a message names it."""
    return "None" if value is None else f"a {type(value).__name__}"


def split_vector(values: Any, name: str) -> tuple[NDArray[Any], Labels | None]:
    """One point or one column, as a 1-D array that may be masked, and its labels."""
    labels = None
    if isinstance(values, Mapping):
        values, labels = list(values.values()), as_labels(values)
    elif isinstance(values, tuple) and hasattr(values, "_fields"):
        # A field such as `_1` stands in for a label that is not an identifier.
        labels = None if any(field[0] == "_" for field in values._fields) else values._fields
    elif (series := frames.split_series(values)) is not None:
        return series
    elif hasattr(values, "__array__"):
        array = _as_array(values)
        if array.dtype.names is None or array.ndim > 0:
            return _flat(_unless_durations(array, name), name), None
        values, labels = [array[field] for field in array.dtype.names], array.dtype.names
    items = _items(values, name)
    if len(items) and all(isinstance(item, list | tuple) or np.ndim(item) for item in items):
        raise _not_flat(name, (len(items), len(items[0])))
    return np.fromiter(items, object, len(items)), labels


def split_table(
    values: Any, name: str
) -> tuple[NDArray[Any] | list[NDArray[Any]], Labels | None] | None:
    """A table as a 2-D array or a list of columns, and its labels; or None if it comes by rows."""
    if (frame := frames.as_frame(values, name)) is not None:
        return frames.split_frame(frame)
    if isinstance(values, Mapping):
        return _columns_of(values, name), as_labels(values)
    if not hasattr(values, "__array__") or frames.split_series(values) is not None:
        return None
    array = _as_array(values)
    if array.ndim == 1 and array.dtype.names is not None:
        columns = [_flat(array[field], f"{name}: column {field!r}") for field in array.dtype.names]
        return columns, array.dtype.names
    if array.ndim == 1 and (array.dtype == object or not len(array)):
        return None
    if array.ndim != 2 or array.dtype.names is not None:
        raise not_a_table(name, array.shape)
    return _unless_durations(array, name), None


def rows_of(values: Any, name: str) -> Sequence[Any]:
    """The rows of a table for which `split_table` gave None."""
    if isinstance(values, list | tuple):
        return values
    if (series := frames.split_series(values)) is not None:
        return list(series[0])
    if hasattr(values, "__array__"):
        return list(_as_array(values))
    return _items(list(values) if isinstance(values, Set) else values, name)


def plain_maximize(maximize: Any) -> Any:
    """A collection of flags or names as a list, or flags that have labels as a dict."""
    if isinstance(maximize, Mapping):
        return dict(maximize)
    if (series := frames.split_series(maximize)) is not None:
        items, labels = series[0].tolist(), series[1]
        is_by_label = labels and len(set(labels)) == len(items) and names_in(items) is None
        return dict(zip(labels or (), items, strict=True)) if is_by_label else items
    if isinstance(maximize, np.ndarray):
        return maximize.tolist()
    is_collection = isinstance(maximize, Iterable) and not isinstance(maximize, str)
    return list(maximize) if is_collection else maximize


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


def _columns_of(table: Mapping[Any, Any], name: str) -> list[NDArray[Any]]:
    columns = []
    for label, values in table.items():
        if isinstance(values, Mapping) or not is_row(values):
            raise TypeError(
                f"{name}: column {label!r} is {kind_of(values)}, but a mapping must hold a "
                "sequence of values for each objective; put a single point in a list"
            )
        where = f"{name}: column {label!r}"
        is_array = isinstance(values, np.ndarray)
        column = _flat(_as_array(values), where) if is_array else split_vector(values, where)[0]
        columns.append(column)
        if len(column) != len(columns[0]):
            raise ValueError(
                f"{where} has length {len(column)}, but the first has length {len(columns[0])}"
            )
    return columns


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
