"""Values of any type as floats: the right number, NaN for a missing one, or an error.

Durations become seconds, and booleans 0 and 1. Rounding to the nearest float is expected of
fractions, so it earns a warning only where it makes different values equal. A whole number is
expected to be exact, so any rounding of one does.
"""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input.labels import Labels, are_positions
from pareto_archive._support.types import Floats

# A float holds every whole number up to here.
_LAST_EXACT = 2.0**53
_PLAIN_TYPES = (float, int, np.integer, np.bool_, np.float32, np.float16)
_MISSING_TYPES = ("NAType", "NaTType", "MaskedConstant")
_DATE_TYPES = (datetime.date, datetime.time, np.datetime64)
_SECOND = np.timedelta64(1, "s")


@dataclass
class Origin:
    """Where values come from, so that a message can point at one."""

    name: str
    """The argument's name."""
    labels: Labels | None
    skip: bool
    """Whether None stands for a missing value, and is not a mistake."""
    warn_once: Callable[[str, str], None]
    column: int | None = None
    """The objective, if the values are one column of a table."""

    def describe(self, index: int, what: str) -> str:
        """A sentence that says that the value at this index is `what`."""
        if self.column is None:
            place, objective = f"item {index}", index
        else:
            place, objective = f"row {index}, objective {self.column}", self.column
        text = f"{self.name}: {place} is {what}"
        if self.labels is None or are_positions(self.labels):
            return text
        return f"{text} (in column {self.labels[objective]!r})"

    def warn_of_lost_digits(self, index: int, value: Any) -> None:
        self.warn_once(
            "digits",
            f"{self.describe(index, str(value))}, which has more digits than a float holds. Digits "
            "were lost, so values that differ may count as equal; subtract a common offset first",
        )


def is_number(value: Any) -> bool:
    """Whether an argument is one number or duration, as opposed to a point."""
    is_single = isinstance(value, Number | datetime.timedelta) or getattr(value, "ndim", None) == 0
    is_record = getattr(getattr(value, "dtype", None), "names", None) is not None
    return is_single and not is_record and not isinstance(value, bool | np.bool_)


def columns_as_floats(columns: list[NDArray[Any]], n_rows: int, origin: Origin) -> Floats:
    """Columns of any types as one table of floats in C order."""
    table = np.empty((n_rows, len(columns)))
    for objective, column in enumerate(columns):
        if column.shape[1:] not in ((), (1,)):
            raise ValueError(
                f"{origin.name}: objective {objective} must be a flat sequence of numbers, not of "
                f"shape {column.shape}"
            )
        table[:, objective] = as_floats(column.reshape(n_rows), replace(origin, column=objective))
    return table


def as_floats(values: NDArray[Any], origin: Origin) -> Floats:
    """A 1-D array, which may be masked, as floats."""
    if isinstance(values, np.ma.MaskedArray):
        # What lies under the mask is arbitrary, and must cause no error or warning.
        is_missing, present = np.ma.getmaskarray(values), np.array(values.data)
        present[is_missing] = np.zeros((), present.dtype)
        return np.where(is_missing, np.nan, as_floats(present, origin))
    kind = values.dtype.kind
    if kind == "b" or (kind in "iuf" and values.dtype.itemsize < 8) or values.dtype == np.float64:
        return np.asarray(values, np.float64)
    if kind == "m" and _has_seconds(values):
        floats: Floats = values / _SECOND
        if (np.abs(values[~np.isnat(values)].astype(np.int64)) > _LAST_EXACT / 2).any():
            _check_still_distinct(values, floats, origin)
        return floats
    if kind in "iu" or all(map(_is_plain, set(map(type, values)))):
        try:
            floats = values.astype(np.float64)
        except OverflowError:
            floats = _one_by_one(values, origin)
    else:
        floats = _one_by_one(values, origin)
        _check_still_distinct(values, floats, origin)
    _check_large_values(values, floats, origin)
    return floats


def _is_plain(kind: type) -> bool:
    # NumPy counts a duration as an integer.
    return kind is not np.timedelta64 and issubclass(kind, _PLAIN_TYPES)


def _has_seconds(durations: Any) -> bool:
    """Months and years have no fixed length, and a bare count has no unit."""
    return np.datetime_data(durations.dtype)[0] not in ("Y", "M", "generic")


def _one_by_one(values: NDArray[Any], origin: Origin) -> Floats:
    return np.array([_as_float(value, index, origin) for index, value in enumerate(values)], float)


def _unwrapped(value: Any) -> Any:
    """The scalar inside an Arrow scalar, a pandas duration or an array of one value."""
    if hasattr(value, "as_py"):
        value = value.as_py()
        if value is None:
            return math.nan
    if hasattr(value, "to_timedelta64"):
        return value.to_timedelta64()
    return value.reshape(())[()] if isinstance(value, np.ndarray) and value.size == 1 else value


def _as_float(value: Any, index: int, origin: Origin) -> float:
    value = _unwrapped(value)
    if type(value).__name__ in _MISSING_TYPES or (value is None and origin.skip):
        return math.nan
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, np.timedelta64):
        if np.isnat(value) or _has_seconds(value):
            return float(value / _SECOND)
    elif not isinstance(value, (str, bytes, complex, np.complexfloating, *_DATE_TYPES)):
        try:
            number = float(value)
        except OverflowError:
            raise _too_large(index, origin) from None
        except (TypeError, ValueError):
            pass
        else:
            if math.isinf(number) and value != number:
                raise _too_large(index, origin)
            return number
    shown = repr(value.item() if isinstance(value, np.str_ | np.bytes_) else value)
    raise TypeError(f"{origin.describe(index, shown)}, but must be a real number; {_remedy(value)}")


def _too_large(index: int, origin: Origin) -> ValueError:
    return ValueError(f"{origin.describe(index, 'too large for a float')}; rescale the objective")


def _remedy(value: Any) -> str:
    if value is None:
        return 'give it a number, drop the point, or pass on_invalid="skip" where that is an option'
    if isinstance(value, _DATE_TYPES):
        return "subtract a start from a date or time, as a duration is read in seconds"
    if isinstance(value, np.timedelta64):
        return "give the duration a unit of fixed length, such as days"
    return "convert it to a number, or pass only the columns that are objectives"


def _check_large_values(values: NDArray[Any], floats: Floats, origin: Origin) -> None:
    """Warn of the first value that is so large that rounding changed its whole part."""
    for index in np.flatnonzero((np.abs(floats) >= _LAST_EXACT) & np.isfinite(floats)).tolist():
        value = _unwrapped(values[index])
        if hasattr(value, "__int__") and int(value) != int(floats[index]):
            origin.warn_of_lost_digits(index, value)
            return


def _check_still_distinct(values: NDArray[Any], floats: Floats, origin: Origin) -> None:
    """Warn if rounding made two values of one objective equal."""
    if origin.column is None:
        return
    order = np.argsort(floats, kind="stable")
    for at in np.flatnonzero(floats[order[:-1]] == floats[order[1:]]).tolist():
        first, second = _unwrapped(values[order[at]]), _unwrapped(values[order[at + 1]])
        if type(first) is type(second) and first != second:
            index = int(order[at + (len(str(second)) >= len(str(first)))])
            origin.warn_of_lost_digits(index, values[index])
            return
