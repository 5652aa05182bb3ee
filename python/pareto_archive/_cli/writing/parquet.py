"""Rows as Parquet. Those that came from Parquet keep their types."""

import contextlib
from typing import Any

from pareto_archive._cli.writing.result import Result
from pareto_archive._input.cells import text_of
from pareto_archive._support.extras import needs_extra

with needs_extra("parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq

_DOES_NOT_FIT = (ValueError, TypeError, OverflowError, NotImplementedError)


def contents(result: Result, path: str) -> bytes:
    result = result.as_one_set()
    names, schema = result.distinct_names(), result.source.schema if result.source else None
    types = {field.name: field.type for field in schema or ()}
    columns = zip(names, result.typed_columns(), strict=True)
    table = pa.table([_array(values, types.get(name)) for name, values in columns], names=names)
    if schema is not None and all(field in table.schema for field in _nullable(schema)):
        table = table.replace_schema_metadata(schema.metadata)
    file = pa.BufferOutputStream()
    pq.write_table(table, file)
    return bytes(file.getvalue())


def _nullable(schema: Any) -> list[Any]:
    return [pa.field(field.name, field.type) for field in schema]


def _array(values: list[Any], kind: Any) -> Any:
    """In the given type if the values fit it, else in their own, and else as text."""
    if kind is not None:
        # Arrow would cut the fraction off a float from another file to make it fit.
        loses_digits = not pa.types.is_float64(kind) and any(type(v) is float for v in values)
        with contextlib.suppress(*_DOES_NOT_FIT):
            array = pa.array(values, kind)
            if not loses_digits or repr(array.to_pylist()) == repr(values):
                return array
        with contextlib.suppress(*_DOES_NOT_FIT):
            if not loses_digits:
                return pa.array(values).cast(kind)
    with contextlib.suppress(*_DOES_NOT_FIT):
        array = pa.array(values)
        if not (pa.types.is_struct(array.type) and not array.type.num_fields):
            return array
    return pa.array([None if value is None else text_of(value) for value in values], pa.string())
