"""Parquet files, and folders of them, through Arrow, a batch of rows at a time."""

import argparse
from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from pareto_archive._cli.layout import Layout, Row
from pareto_archive._cli.messages import InputError, listed, note
from pareto_archive._cli.reading.columns import asked_names, is_asked
from pareto_archive._cli.reading.sources import Source, parsing
from pareto_archive._cli.reading.table import Batch, Lazy, Request, Table
from pareto_archive._input.cells import is_whole, numeric_columns, text_of
from pareto_archive._input.default_objectives import SAMPLE_ROWS, is_empty
from pareto_archive._support.extras import needs_extra

with needs_extra("parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq

from pareto_archive._cli.reading.formats import arrow_columns

_BATCH_CELLS = 1 << 17
_BUFFER_BYTES = 1 << 16
# A batch that is asked for more rows than this turns all of them into values at once.
_MOST_SINGLE_ROWS = 200

Read = Callable[..., Any]
"""Starts at the first row, and gives batches of the `columns` named, or of all."""


def open_parquet(source: Source, options: argparse.Namespace) -> Table | None:
    with parsing(source.name, "Parquet file"):
        # With a buffer and no reading ahead, a large row group is not loaded whole.
        file = pq.ParquetFile(source.seekable(), buffer_size=_BUFFER_BYTES, pre_buffer=False)
        read = partial(file.iter_batches, _batch_rows(file.schema_arrow), use_threads=False)
        return _table(source.name, read, options, ())


def open_folder(name: str, files: list[str], options: argparse.Namespace) -> Table | None:
    """The files as one table. A folder such as `task=easy` gives their rows that column."""
    from pyarrow import dataset

    with parsing(name, "folder of Parquet files"):
        schemas = [pq.read_schema(path) for path in files]
        try:
            schema = pa.unify_schemas(schemas, promote_options="permissive")
        except (ValueError, TypeError) as error:
            raise InputError(f"{name}: its files differ in their types ({error})") from None

        def opened(keys: Any) -> Any:
            added = [key for key in keys if key.name not in schema.names]
            whole = pa.schema([*schema, *added], schema.metadata)
            partitioning = dataset.HivePartitioning(keys)
            return dataset.dataset(files, whole, "parquet", None, partitioning, name)

        folders = (part for path in files for part in Path(path).relative_to(name).parent.parts)
        names = list(dict.fromkeys(part.partition("=")[0] for part in folders if "=" in part))
        # Arrow would make the label `007` a number, so the keys are first read as text.
        parts = opened(pa.schema([(key, pa.string()) for key in names if key not in schema.names]))
        parts = opened(pa.schema([(key, _key_type(key, schema, parts)) for key in names]))
        ahead = {"fragment_readahead": 1, "batch_readahead": 1}
        read = partial(parts.to_batches, batch_size=_batch_rows(schema), **ahead)
        return _table(name, read, options, names)


def _key_type(key: str, schema: Any, parts: Any) -> Any:
    from pyarrow.dataset import get_partition_keys

    if key in schema.names:
        return schema.field(key).type
    texts = {get_partition_keys(f.partition_expression).get(key) for f in parts.get_fragments()}
    are_whole = all(
        is_whole(text) and len(text) < 19 and str(int(text)) == text for text in texts - {None}
    )
    return pa.int64() if are_whole else pa.string()


def _batch_rows(schema: Any) -> int:
    return max(_BATCH_CELLS // max(len(schema), 1), SAMPLE_ROWS)


def _table(
    name: str, read: Read, options: argparse.Namespace, keys: Collection[str]
) -> Table | None:
    """`keys` names the columns that come from partitions."""
    rest = _checked(name, read())
    first: list[Any] = []
    while sum(map(len, first)) < SAMPLE_ROWS and (batch := next(rest, None)) is not None:
        first.append(batch)
    return _ParquetTable(name, first, rest, read, options, keys) if first else None


def _checked(name: str, batches: Any) -> Iterator[Any]:
    with parsing(name, "Parquet file"):
        for batch in batches:
            batch.validate(full=True)
            if batch.num_rows:
                yield batch


class _ParquetTable(Table):
    counts, has_types = "row", True

    def __init__(
        self,
        name: str,
        first: list[Any],
        rest: Iterator[Any],
        read: Read,
        options: argparse.Namespace,
        keys: Collection[str],
    ) -> None:
        self.name, self._batches, self._read = name, chain(first, rest), read
        self.typed_decimal = self._decimal = options.decimal or "."
        schema = first[0].schema
        start = pa.Table.from_batches(first)[:SAMPLE_ROWS].combine_chunks().to_batches()[0]
        look_numeric = numeric_columns(self._rows_of(start.columns))
        labels = [*keys, *(schema.pandas_metadata or {}).get("index_columns", [])]
        numeric = [
            column
            for column, field in enumerate(schema)
            if field.name not in labels
            and not (pa.types.is_temporal(field.type) or pa.types.is_nested(field.type))
            and (column in look_numeric or arrow_columns.is_number(field.type))
        ]
        self._parts = self._chosen_parts(start, options, bool(numeric))
        columns = self._columns(start)
        numeric = numeric or list(range(len(schema), len(columns)))
        self._types, self.sample = [array.type for array in columns], self._rows_of(columns)
        self.layout = Layout.of_names([*schema.names, *self._parts], objectives=tuple(numeric))
        self.arrow_types = arrow_columns.ArrowTypes(schema, list(self._parts))

    def is_empty(self, column: int) -> bool:
        name = self.layout.names[column]
        if name in self._parts or not is_empty(self.columns().cells(column)):
            return super().is_empty(column)
        # The file's statistics would tell too, but Arrow aborts the process on damaged ones.
        batches = _checked(self.name, self._read(columns=[name]))
        return super().is_empty(column) or all(
            {array.null_count for array in batch.columns} == {len(batch)} for batch in batches
        )

    def float_type(self, column: int) -> Any:
        return {pa.float16(): np.float16, pa.float32(): np.float32}.get(self._types[column], float)

    def batches(self, request: Request) -> Iterator[Batch]:
        first = 0
        for batch in self._batches:
            self.arrow_types.add(batch)
            yield self._batch(self._columns(batch), first, request)
            first += batch.num_rows

    def _chosen_parts(
        self, start: Any, options: argparse.Namespace, has_numbers: bool
    ) -> dict[str, tuple[int, arrow_columns.Part]]:
        """The parts of nested columns that become columns too, each with its column.

        They are those that an option names, or all the numbers if the table has no others.
        """
        asked = [item for item in asked_names(options.column_names) if "." in item]
        parts = {
            name: (column, part)
            for column, array in enumerate(start.columns)
            for name, part in arrow_columns.nested_parts(start.schema.names[column], array)
            if name not in start.schema.names
        }
        chosen = [name for name in parts if is_asked(name, asked)]
        numeric = [
            name
            for name, (column, part) in parts.items()
            if not options.objectives and arrow_columns.is_number(part(start.column(column)).type)
        ]
        if numeric and has_numbers:
            note(f"{self.name}: --objectives can also take the nested numbers {listed(numeric)}")
        chosen += numeric * (not has_numbers)
        return {name: part for name, part in parts.items() if name in chosen}

    def _columns(self, batch: Any) -> list[Any]:
        return [*batch.columns, *(part(batch.column(at)) for at, part in self._parts.values())]

    def _rows_of(self, columns: list[Any]) -> list[tuple[str, ...]]:
        return list(zip(*map(self._texts, columns), strict=True))

    def _batch(self, columns: list[Any], first: int, request: Request) -> Batch:
        return request.batch(
            lambda column: self._texts(columns[column]),
            lambda column: arrow_columns.numbers(columns[column]),
            Lazy(len(columns[0]), partial(self._row, _Values(columns))),
            lambda row: first + row + 1,
        )

    def _texts(self, array: Any) -> list[str]:
        return [text_of(value, self._decimal) for value in arrow_columns.values(array)]

    def _row(self, values: "_Values", row: int) -> Row:
        found = values.of(row)
        return self.layout.row_of([text_of(value, self._decimal) for value in found], values=found)


class _Values:
    """A batch's rows as Python values. Most batches are asked for few rows, and some for all."""

    def __init__(self, columns: list[Any]) -> None:
        self._columns, self._n_asked = columns, 0
        self._all: list[list[Any]] | None = None

    def of(self, row: int) -> list[Any]:
        self._n_asked += 1
        if self._all is None and self._n_asked > _MOST_SINGLE_ROWS:
            self._all = list(map(arrow_columns.values, self._columns))
        if self._all is None:
            return [arrow_columns.values(column.slice(row, 1))[0] for column in self._columns]
        return [column[row] for column in self._all]
