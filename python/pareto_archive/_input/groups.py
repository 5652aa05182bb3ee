"""The groups of `by`, as a number for each row.

A frame's own library says which of its keys are equal. Turned into Python's values, keys could
merge: times lose their nanoseconds, and two that a clock change parts compare as equal.
"""

import contextlib
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import frames


def groups_of(keys: list[Any]) -> NDArray[np.uint64]:
    """Rows share a number only if they agree in all the keys, each an array or a Series."""
    groups = _codes(keys[0])
    for count, column in enumerate(keys[1:]):
        groups = (_array_codes(groups) if count else groups) * (len(column) + 1) + _codes(column)
    return groups.astype(np.uint64)


def _codes(column: Any) -> NDArray[np.int64]:
    """A number from 0 to the length for each distinct value. All missing values share one."""
    if isinstance(column, np.ndarray):
        return _array_codes(column)
    if hasattr(column, "factorize"):
        return np.asarray(column.factorize()[0] + 1, np.int64)
    if column.implementation.is_polars():
        return _polars_codes(column.to_native())
    # Arrow tells 0.0 from -0.0, and NaN from null, and cannot number the values of a nested type.
    if column.implementation.is_pyarrow() and not column.dtype.is_float():
        with contextlib.suppress(NotImplementedError):
            return _arrow_codes(column.to_native())
    return _array_codes(frames.cells_of(column))


def _polars_codes(series: Any) -> NDArray[np.int64]:
    keys = (series.fill_nan(None) if series.dtype.is_float() else series).to_frame("key")
    first_rows = sys.modules["polars"].col("row").first().over("key")
    return np.asarray(keys.with_row_index("row").select(first_rows).to_series(), np.int64)


def _arrow_codes(array: Any) -> NDArray[np.int64]:
    if sys.modules["pyarrow"].types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    codes = array.dictionary_encode().combine_chunks().indices
    return np.asarray(codes.fill_null(-1), np.int64) + 1


def _array_codes(cells: NDArray[Any]) -> NDArray[np.int64]:
    values, is_missing = np.ma.getdata(cells), np.ma.getmaskarray(cells)
    if values.dtype.kind in "OUS":
        # Objects of mixed types cannot be sorted, and text is quicker to hash than to sort.
        keys = values.tolist()
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        codes = np.fromiter(map(numbers.__getitem__, keys), np.int64, len(keys))
        is_missing = is_missing | np.array([is_missing_value(key) for key in numbers], bool)[codes]
    else:
        codes = np.unique(values, return_inverse=True)[1]
        is_missing = is_missing | (values != values)
    return np.where(is_missing, 0, codes + 1)


def is_missing_value(value: Any) -> bool:
    """None, or a value that does not plainly equal itself, such as NaN or pandas' NA."""
    if isinstance(value, np.ndarray):
        return False
    is_equal = value == value
    return value is None or not (isinstance(is_equal, bool | np.bool_) and is_equal)
