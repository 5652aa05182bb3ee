"""Parquet, through Arrow, a batch of rows at a time."""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from pareto_archive._cli.layout import Layout, Row
from pareto_archive._cli.reading.notation import Notation
from pareto_archive._cli.reading.sources import Source
from pareto_archive._cli.reading.table import Block, Keys, Lazy, Table
from pareto_archive._input.cells import numeric_columns, text_of
from pareto_archive._input.default_objectives import SAMPLE_ROWS
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.types import Floats

with needs_extra("parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq

_BATCH_CELLS = 1 << 17
_BUFFER_BYTES = 1 << 16
# A block that is asked for more rows than this turns all of them into values at once.
_MOST_SINGLE_ROWS = 200


def open_parquet(source: Source, options: argparse.Namespace) -> Table | None:
    empty_columns: set[str] = set()
    batches = _batches(source, empty_columns)
    first = next(batches, None)
    if first is None:
        return None
    return _ParquetTable(source, first, batches, options.decimal or ".", empty_columns)


def _batches(source: Source, empty_columns: set[str]) -> Iterator[Any]:
    """Before the first batch, it notes the columns that the file says hold only nulls."""
    with source.parsing("Parquet file"):
        # With a buffer and no reading ahead, a large row group is not loaded whole.
        file = pq.ParquetFile(source.seekable(), buffer_size=_BUFFER_BYTES, pre_buffer=False)
        empty_columns.update(_all_null(file.metadata))
        size = max(_BATCH_CELLS // max(len(file.schema_arrow), 1), SAMPLE_ROWS)
        for batch in file.iter_batches(size, use_threads=False):
            batch.validate(full=True)
            if batch.num_rows:
                yield batch


def _all_null(metadata: Any) -> Iterator[str]:
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    for column in range(metadata.num_columns):
        chunks = (group.column(column) for group in groups)
        if all(one.is_stats_set and one.statistics.null_count == one.num_values for one in chunks):
            yield metadata.schema.column(column).path


class _ParquetTable(Table):
    def __init__(
        self, source: Source, first: Any, rest: Iterator[Any], decimal: str, empty_columns: set[str]
    ) -> None:
        self._empty_columns = empty_columns
        self.name, self._batches, self._decimal = source.name, chain([first], rest), decimal
        self.schema, self.typed_decimal = first.schema, decimal
        with source.parsing("Parquet file"):
            index = (first.schema.pandas_metadata or {}).get("index_columns", [])
            cells = [self._texts(column[:SAMPLE_ROWS]) for column in first.columns]
        self.sample = list(zip(*cells, strict=True))
        look_numeric = numeric_columns(self.sample)
        numeric = tuple(
            column
            for column, field in enumerate(first.schema)
            if field.name not in index
            and not pa.types.is_temporal(field.type)
            and (column in look_numeric or _is_number(field.type))
        )
        self.layout = Layout.of_names(first.schema.names, objectives=numeric)

    def is_empty(self, column: int) -> bool:
        return self.layout.names[column] in self._empty_columns or super().is_empty(column)

    def blocks(self, notation: Notation, keys: Sequence[int]) -> Iterator[Block]:
        first = 0
        for batch in self._batches:
            yield self._block(batch, first, notation, keys)
            first += batch.num_rows

    def _block(self, batch: Any, first: int, notation: Notation, keys: Sequence[int]) -> Block:
        def place(row: int, number: int | None) -> str:
            column = None if number is None else notation.columns[number]
            return self.place(f"row {first + row + 1}", column)

        def cell(row: int, column: int) -> str:
            return self._texts(batch.column(column)[row : row + 1])[0]

        numbers = [self._numbers(batch.column(c), notation, c) for c in notation.columns]
        points = np.column_stack(numbers)
        fault = notation.first_fault(points, place, cell)
        key_cells = zip(*(self._texts(batch.column(column)) for column in keys), strict=True)
        rows = Lazy(batch.num_rows, partial(self._row, _Values(batch)))
        return Block(points, rows, place, fault, keys=Keys.of(key_cells) if keys else None)

    def _numbers(self, array: Any, notation: Notation, column: int) -> Floats:
        if pa.types.is_integer(array.type) or pa.types.is_floating(array.type):
            # Arrow's own way to NumPy imports pandas, which takes longer than most files do.
            floats = array.cast(pa.float64(), safe=False)
            if not floats.null_count:
                return np.frombuffer(floats.buffers()[1], float, len(floats), 8 * floats.offset)
            return np.array(floats.to_pylist(), dtype=float)
        return notation.readers[column].values(self._texts(array))

    def _texts(self, array: Any) -> list[str]:
        return [text_of(value, self._decimal) for value in _values(array)]

    def _row(self, values: "_Values", row: int) -> Row:
        found = values.of(row)
        return self.layout.row_of([text_of(value, self._decimal) for value in found], values=found)


class _Values:
    """A batch's rows as Python values. Most batches are asked for few rows, and some for all."""

    def __init__(self, batch: Any) -> None:
        self._columns, self._n_asked = batch.columns, 0
        self._all: list[list[Any]] | None = None

    def of(self, row: int) -> list[Any]:
        self._n_asked += 1
        if self._all is None and self._n_asked > _MOST_SINGLE_ROWS:
            self._all = [_values(column) for column in self._columns]
        if self._all is None:
            return [_values(column.slice(row, 1))[0] for column in self._columns]
        return [column[row] for column in self._all]


def _values(array: Any) -> list[Any]:
    try:
        return list(array.to_pylist())
    except (ValueError, OverflowError):
        # Python's own types hold neither nanoseconds nor years past 9999.
        return list(array.cast(pa.string()).to_pylist())


def _is_number(kind: Any) -> bool:
    return bool(
        pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    )
