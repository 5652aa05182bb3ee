"""Data frames and their Series, as NumPy columns in which missing values are masked.

A frame's own conversion to NumPy finds one type for all its columns, which can turn a missing value
into a number, round an integer, or drop a duration's unit. So each column is taken by itself, and
without its missing values. pandas is read directly, because its labels may repeat and its columns
may hold any object. Other libraries are read through narwhals.
"""

import functools
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input.labels import Labels, as_labels

_LIBRARIES = frozenset(
    ["pandas", "polars", "pyarrow", "narwhals", "modin", "cudf", "dask", "dask_expr"]
)
# Arrow keeps a pandas frame's unnamed index in columns of this name.
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


@functools.lru_cache(maxsize=64)
def is_of_a_library(kind: type) -> bool:
    return any(base.__module__.partition(".")[0] in _LIBRARIES for base in kind.__mro__)


def is_pandas(value: Any, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def computed(value: Any) -> Any:
    """A Dask collection in memory. NumPy would compute it too, but would drop any mask."""
    is_lazy = is_of_a_library(value.__class__) and hasattr(value.__class__, "compute")
    return value.compute() if is_lazy else value


def as_frame(value: Any, name: str) -> Any:
    """The value as a pandas or narwhals frame, or None if it is not a frame."""
    if not is_of_a_library(value.__class__) or is_pandas(value, "Series"):
        return None
    if is_pandas(value, "DataFrame"):
        return value
    if hasattr(value, "collect"):
        raise TypeError(f"{name} is a lazy frame; call its collect() first")
    if not hasattr(value, "columns"):
        return None
    import narwhals

    if type(value).__name__ == "RecordBatch":
        value = sys.modules["pyarrow"].Table.from_batches([value])
    frame = narwhals.from_native(value, eager_only=True)
    unnamed_index = [label for label in frame.columns if _UNNAMED_INDEX.fullmatch(str(label))]
    return frame.drop(unnamed_index) if unnamed_index else frame


def as_series(value: Any) -> Any:
    """A library's Series or 1-D array as a pandas or narwhals one, or None if it is neither."""
    if not is_of_a_library(value.__class__):
        return None
    if hasattr(value, "isna") and getattr(value, "ndim", None) == 1 and hasattr(value, "take"):
        return value
    if not hasattr(value, "null_count") or hasattr(value, "columns"):
        return None
    import narwhals

    if hasattr(value, "to_pylist") and not hasattr(value, "chunks"):
        value = sys.modules["pyarrow"].chunked_array([value])
    return narwhals.from_native(value, series_only=True)


def index_of(value: Any) -> Any:
    """The index of a pandas frame or Series, or None."""
    return value.index if is_pandas(value, "Series") or is_pandas(value, "DataFrame") else None


def labels_of(series: Any) -> Labels | None:
    """The labels of a Series that stands for one point."""
    return as_labels(series.index.tolist()) if is_pandas(series, "Series") else None


def index_columns(frame: Any) -> list[Any]:
    """The labels of the columns in which an Arrow table holds a pandas frame's named index."""
    if is_pandas(frame, "DataFrame") or not frame.implementation.is_pyarrow():
        return []
    return list((frame.to_native().schema.pandas_metadata or {}).get("index_columns", []))


def aligned(values: Any, index: Any, name: str, warn_once: Callable[[str, str], None]) -> Any:
    """A pandas Series or frame, with its rows in the order of the table's index, if it has one."""
    own = index_of(values)
    if index is None or own is None or len(own) != len(index) or own.equals(index):
        return values
    remedy = "pass its to_numpy() to go by position"
    if own.is_unique and index.is_unique and own.nlevels == index.nlevels:
        order = own.get_indexer(index)
        if order.min() >= 0:
            cause = "is in another order than the table's, so the rows are matched by index"
            warn_once("index", f"the index of {name} {cause}; reindex it first, or {remedy}")
            return values.iloc[order]
    cause = "holds other labels than the table's, or repeats some, so the rows go by position"
    warn_once("index", f"the index of {name} {cause}; give both the same index, or {remedy}")
    return values


def column_of(frame: Any, at: int) -> Any:
    """A column of what `as_frame` gave, as a Series."""
    return frame.iloc[:, at] if is_pandas(frame, "DataFrame") else frame[frame.columns[at]]


def as_matrix(frame: Any) -> NDArray[Any] | None:
    """A pandas frame as one array, if its columns are of one plain type."""
    types = set(frame.dtypes) if is_pandas(frame, "DataFrame") else set()
    is_plain = all(isinstance(one, np.dtype) and one.kind in "biuf" for one in types)
    return frame.to_numpy() if len(types) == 1 and is_plain else None


def records_of(frame: Any) -> list[dict[Any, Any]]:
    """What `as_frame` gave, as a dict for each row."""
    if not len(frame.columns):
        return [{} for _ in range(len(frame))]
    by_pandas = is_pandas(frame, "DataFrame")
    return list(frame.to_dict("records") if by_pandas else frame.iter_rows(named=True))


def taken(value: Any, rows: Sequence[int] | NDArray[np.int64]) -> Any:
    """These rows of a library's frame or Series, as another of its type."""
    positions = np.asarray(rows, np.int64)
    if not hasattr(value, "take"):
        return value[positions, :] if hasattr(value, "columns") else value[positions]
    try:
        return value.take(positions)
    except NotImplementedError:
        # Arrow cannot take from some types, such as `string_view`, but it can slice any.
        if hasattr(value, "columns"):
            columns = [taken(column, positions) for column in value.columns]
            return type(value).from_arrays(columns, schema=value.schema)
        arrow = sys.modules["pyarrow"]
        whole = value.combine_chunks() if hasattr(value, "chunks") else value
        return arrow.concat_arrays(
            [whole[:0], *(whole.slice(row, 1) for row in positions.tolist())]
        )


def cells_of(series: Any) -> NDArray[Any]:
    """What `as_series` gave, as an array."""
    if not hasattr(series, "isna"):
        return _narwhals_cells(series)
    if isinstance(series.dtype, np.dtype):
        return np.asarray(series.to_numpy())
    is_missing = np.asarray(series.isna())
    return _with_gaps(np.asarray(series[~is_missing]), is_missing)


def _narwhals_cells(series: Any) -> NDArray[Any]:
    import narwhals

    dtype, has_nulls = series.dtype, series.null_count() > 0
    fits_numpy = dtype.is_integer() and dtype not in (narwhals.Int128, narwhals.UInt128)
    if fits_numpy or dtype.is_float() or dtype in (narwhals.Boolean, narwhals.Duration):
        present: NDArray[Any] = (series.drop_nulls() if has_nulls else series).to_numpy()
    else:
        present = np.fromiter((cell for cell in series.to_list() if cell is not None), object)
    return _with_gaps(present, series.is_null().to_numpy()) if has_nulls else present


def _with_gaps(present: NDArray[Any], is_missing: NDArray[np.bool_]) -> NDArray[Any]:
    if not is_missing.any():
        return present
    values = np.zeros(len(is_missing), present.dtype)
    values[~is_missing] = present
    return np.ma.MaskedArray(values, is_missing)
