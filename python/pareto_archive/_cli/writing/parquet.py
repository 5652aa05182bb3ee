"""Rows as Parquet. Those that came from Parquet keep their types."""

import contextlib
from typing import Any

from pareto_archive._cli.messages import note
from pareto_archive._cli.writing.categories import category_order
from pareto_archive._cli.writing.result import Result
from pareto_archive._input.cells import text_of
from pareto_archive._support.extras import needs_extra

with needs_extra("parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq

from pareto_archive._cli.reading.formats.arrow_columns import Nanoseconds

_DOES_NOT_FIT = (ValueError, TypeError, OverflowError, NotImplementedError)


def contents(result: Result, path: str) -> bytes:
    result, arrays, fields = result.as_one_set(), [], []
    first = result.source.arrow_types if result.source else None
    for name, values in zip(result.distinct_names(), result.typed_columns(), strict=True):
        if not (first and name in first.parts):
            given = _common_field(name, result)
            arrays.append(_column(name, values, given and given.type, result))
            is_same = given is not None and given.type == arrays[-1].type
            fields.append(
                pa.field(name, arrays[-1].type, metadata=given.metadata if is_same else None)
            )
    schema = pa.schema(fields)
    types = dict(zip(schema.names, schema.types, strict=True))
    if first and all(types.get(field.name) == field.type for field in first.schema):
        schema = schema.with_metadata(first.schema.metadata or {})
    file = pa.BufferOutputStream()
    pq.write_table(pa.table(arrays, schema=schema), file)
    return bytes(file.getvalue())


def _common_field(name: str, result: Result) -> Any:
    """One that holds the column of every input, with each part that any of them has; or None."""
    fields = (field for each in result.arrow_types for field in each.schema)
    schemas = [
        pa.schema([f.with_name(name)]) for f in fields if f.name.casefold() == name.casefold()
    ]
    with contextlib.suppress(*_DOES_NOT_FIT):
        return pa.unify_schemas(schemas, promote_options="permissive")[0] if schemas else None
    return None


def _column(name: str, values: list[Any], kind: Any, result: Result) -> Any:
    if kind is None or not pa.types.is_dictionary(kind) or not kind.ordered:
        return _array(values, kind)
    order = category_order(result.arrow_types, name) or []
    places = {category: place for place, category in enumerate(order)}
    if not all(value is None or value in places for value in values):
        note(
            f"the inputs have no one order for the categories of {name}, so it is written with none"
        )
        return _array(values, kind.value_type)
    index_type = (
        kind.index_type if len(order) < 2 ** (kind.index_type.bit_width - 1) else pa.int32()
    )
    indices = pa.array(list(map(places.get, values)), index_type)
    return pa.DictionaryArray.from_arrays(indices, pa.array(order, kind.value_type), ordered=True)


def _array(values: list[Any], kind: Any) -> Any:
    """In the given type if the values fit it, else in their own, and else as text."""
    if kind is not None:
        # Arrow would cut the fraction off a float from another file to make it fit.
        loses_digits = not pa.types.is_float64(kind) and any(type(v) is float for v in values)
        given = _with_counts(values) if "duration[ns]" in str(kind) else values
        with contextlib.suppress(*_DOES_NOT_FIT):
            array = pa.array(given, kind)
            if not loses_digits or repr(array.to_pylist()) == repr(values):
                return array
        with contextlib.suppress(*_DOES_NOT_FIT):
            if not loses_digits:
                return pa.array(given).cast(kind)
    with contextlib.suppress(*_DOES_NOT_FIT):
        array = pa.array(values)
        if not (pa.types.is_struct(array.type) and not array.type.num_fields):
            return array
    return pa.array([None if value is None else text_of(value) for value in values], pa.string())


def _with_counts(value: Any) -> Any:
    """Arrow would take only the microseconds of a duration."""
    if isinstance(value, dict):
        return {key: _with_counts(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_with_counts, value))
    return value.count if isinstance(value, Nanoseconds) else value
