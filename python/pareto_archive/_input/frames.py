"""Data frames and their Series, as NumPy columns in which missing values are masked.

A frame's own conversion to NumPy finds one type for all its columns, which can turn a missing value
into a number, round an integer, or drop a duration's unit. So each column is taken by itself, and
without its missing values. pandas is read directly, because its labels may repeat and its columns
may hold any object. Other libraries are read through narwhals.
"""

import functools
import re
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input.labels import Labels, as_labels

_LIBRARIES = frozenset(["pandas", "polars", "pyarrow", "narwhals", "modin", "cudf", "dask"])
# Arrow keeps a pandas frame's unnamed index in columns of this name.
_SAVED_INDEX = re.compile(r"__index_level_\d+__")


@functools.lru_cache(maxsize=64)
def _is_of_a_library(kind: type) -> bool:
    return any(base.__module__.partition(".")[0] in _LIBRARIES for base in kind.__mro__)


def _is_pandas(value: Any, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def as_frame(value: Any, name: str) -> Any:
    """The value as a pandas or narwhals frame, or None if it is not a frame."""
    if not _is_of_a_library(value.__class__) or _is_pandas(value, "Series"):
        return None
    if _is_pandas(value, "DataFrame"):
        return value
    if hasattr(value, "collect"):
        raise TypeError(f"{name} is a lazy frame; call its collect() first")
    if not hasattr(value, "columns"):
        return None
    if hasattr(value, "compute"):
        return value.compute()
    import narwhals

    if type(value).__name__ == "RecordBatch":
        value = sys.modules["pyarrow"].Table.from_batches([value])
    frame = narwhals.from_native(value, eager_only=True)
    saved_index = [label for label in frame.columns if _SAVED_INDEX.fullmatch(str(label))]
    return frame.drop(saved_index) if saved_index else frame


def split_frame(frame: Any) -> tuple[NDArray[Any] | list[NDArray[Any]], Labels]:
    """What `as_frame` gave, as one array or as a list of columns, and its labels."""
    if not _is_pandas(frame, "DataFrame"):
        return list(map(_narwhals_column, frame.iter_columns())), as_labels(frame.columns)
    labels = as_labels(frame.columns.tolist())
    types = set(frame.dtypes)
    if len(types) == 1 and all(isinstance(one, np.dtype) and one.kind in "biuf" for one in types):
        return frame.to_numpy(), labels
    return [_pandas_column(column) for _, column in frame.items()], labels


def records_of(frame: Any) -> list[dict[Any, Any]]:
    """What `as_frame` gave, as a dict for each row."""
    is_pandas = _is_pandas(frame, "DataFrame")
    return list(frame.to_dict("records") if is_pandas else frame.iter_rows(named=True))


def split_series(value: Any) -> tuple[NDArray[Any], Labels | None] | None:
    """A library's Series or 1-D array as a column and its labels, or None if it is neither."""
    if not _is_of_a_library(value.__class__):
        return None
    if _is_pandas(value, "Series"):
        return _pandas_column(value), as_labels(value.index.tolist())
    if hasattr(value, "isna") and getattr(value, "ndim", None) == 1 and hasattr(value, "take"):
        return _pandas_column(value), None
    if hasattr(value, "null_count") and not hasattr(value, "columns"):
        import narwhals

        if hasattr(value, "to_pylist") and not hasattr(value, "chunks"):
            value = sys.modules["pyarrow"].chunked_array([value])
        return _narwhals_column(narwhals.from_native(value, series_only=True)), None
    return None


def _pandas_column(column: Any) -> NDArray[Any]:
    if isinstance(column.dtype, np.dtype):
        return np.asarray(column.to_numpy())
    is_missing = np.asarray(column.isna())
    return _with_gaps(np.asarray(column[~is_missing]), is_missing)


def _narwhals_column(column: Any) -> NDArray[Any]:
    import narwhals

    dtype, present = column.dtype, column.drop_nulls() if column.null_count() else column
    fits_numpy = dtype.is_integer() and dtype not in (narwhals.Int128, narwhals.UInt128)
    if fits_numpy or dtype.is_float() or dtype in (narwhals.Boolean, narwhals.Duration):
        values: NDArray[Any] = present.to_numpy()
    else:
        values = np.fromiter(present.to_list(), object, len(present))
    if present is column:
        return values
    return _with_gaps(values, column.is_null().to_numpy())


def _with_gaps(present: NDArray[Any], is_missing: NDArray[np.bool_]) -> NDArray[Any]:
    if not is_missing.any():
        return present
    values = np.zeros(len(is_missing), present.dtype)
    values[~is_missing] = present
    return np.ma.MaskedArray(values, is_missing)
