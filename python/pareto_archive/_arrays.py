"""Whatever users have, as the float64 arrays that the core reads."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._types import Floats

_NOT_SEQUENCES = (str, bytes, Mapping, Set)


def as_vector(values: Any, name: str) -> Floats:
    """One row of numbers."""
    array = _as_array(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat sequence of numbers, not of shape {array.shape}")
    return _as_floats(array, name)


def as_rows(values: Any, name: str) -> Floats:
    """A table with one point in each row. An empty sequence has shape (0, 0)."""
    array = _as_array(list(values) if isinstance(values, Set) else values, name)
    if array.shape == (0,):
        return np.empty((0, 0))
    if array.ndim != 2 or (len(array) and not array.size):
        raise ValueError(
            f"{name} must be a table with one point in each row and a column for each objective, "
            f"not of shape {array.shape}"
        )
    return _as_floats(array, name)


def as_payloads(payloads: Any) -> tuple[Sequence[Any] | NDArray[Any], bool]:
    """Payloads that can be indexed by row, and whether each item is a view that must be copied."""
    if type(payloads) is np.ndarray and payloads.ndim > 0:
        return payloads, payloads.ndim > 1 or payloads.dtype.names is not None
    if isinstance(payloads, range):
        return payloads, False
    if hasattr(payloads, "columns") and hasattr(payloads, "to_dict"):
        # Iterating over a data frame would give its column names.
        rows = payloads.to_dicts() if hasattr(payloads, "to_dicts") else payloads.to_dict("records")
        return tuple(rows), False
    if isinstance(payloads, _NOT_SEQUENCES) or not isinstance(payloads, Iterable):
        raise TypeError(f"payloads must have an item for each row, not be {_kind(payloads)}")
    return tuple(payloads), False


def _kind(value: object) -> str:
    return "None" if value is None else f"a {type(value).__name__}"


def _as_array(values: Any, name: str) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray):
        return np.asarray(np.ma.filled(values.astype(object), np.nan))
    if not hasattr(values, "__array__"):
        indexable = isinstance(values, Iterable) or hasattr(values, "__getitem__")
        if isinstance(values, _NOT_SEQUENCES) or not indexable:
            raise TypeError(f"{name} must be a sequence or an array, not {_kind(values)}")
        # An iterator may hand out the same buffer again and again.
        values = values if isinstance(values, Sequence) else [_frozen(item) for item in values]
        _check_even(values, name)
        array = _stacked(values)
        # Among strings, numbers become strings too, which would hide the one at fault.
        return np.array(values, dtype=object) if array.dtype.kind in "USc" else array
    return np.asarray(values)


def _frozen(item: Any) -> Any:
    if isinstance(item, np.ndarray):
        return item.copy()
    is_row = isinstance(item, Iterable) and not isinstance(item, _NOT_SEQUENCES)
    return list(item) if is_row else item


def _stacked(rows: Sequence[Any]) -> NDArray[Any]:
    try:
        return np.asarray(rows)
    except ValueError:
        return np.array(rows, dtype=object)


def _check_even(rows: Sequence[Any], name: str) -> None:
    try:
        lengths = list(map(len, rows))
    except TypeError:
        return
    if len(set(lengths)) > 1 and not any(isinstance(row, str) for row in rows):
        row = next(row for row, length in enumerate(lengths) if length != lengths[0])
        raise ValueError(
            f"{name}: row {row} has length {lengths[row]}, but row 0 has length {lengths[0]}"
        )


def _as_floats(array: NDArray[Any], name: str) -> Floats:
    if array.dtype.kind in "biuf":
        return np.require(array, np.float64, ["C", "A", "E"])
    floats = np.empty(array.shape)
    for place, value in np.ndenumerate(array):
        floats[place] = _as_float(value, name, place)
    return floats


def _as_float(value: Any, name: str, place: tuple[int, ...]) -> float:
    if type(value).__name__ == "NAType":
        return np.nan
    where = f"row {place[0]}, objective {place[1]}" if len(place) == 2 else f"item {place[0]}"
    if not isinstance(
        value, str | bytes | complex | np.complexfloating | np.timedelta64 | np.datetime64
    ):
        try:
            return float(value)
        except OverflowError:
            raise ValueError(f"{name}: {where} is too large for a float") from None
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{name}: {where} is {value!r}, but must be a real number")
