"""Arrow's columns as numbers, as Python values, and in their nested parts."""

import datetime
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from pareto_archive._cli.reading.formats.json_records import LONGEST_SPREAD_LIST
from pareto_archive._support.types import Floats, Indices

_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_LISTS = (pa.types.is_list, pa.types.is_large_list, pa.types.is_fixed_size_list)


@dataclass(frozen=True)
class ArrowTypes:
    """What a writer needs, to give a table's columns their types again."""

    schema: Any
    parts: list[str]
    """The names of the columns that only repeat parts of nested ones."""
    categories: dict[str, list[list[Any]]] = field(default_factory=dict)
    """For each column of ordered categories, every order that its batches have had."""

    def add(self, batch: Any) -> None:
        for column, array in zip(self.schema, batch.columns, strict=True):
            if pa.types.is_dictionary(column.type) and column.type.ordered:
                orders = self.categories.setdefault(column.name, [])
                orders += [order := array.dictionary.to_pylist()] * (order not in orders)


class Nanoseconds(datetime.timedelta):
    """A duration with the digits that Python's own type lacks."""

    count: int

    @classmethod
    def of(cls, count: int) -> "Nanoseconds":
        duration = cls(microseconds=count // 1000)
        duration.count = count
        return duration

    def total_seconds(self) -> float:
        return self.count / _PER_SECOND["ns"]


def is_number(kind: Any) -> bool:
    return bool(
        pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    )


def numbers(array: Any) -> Floats | None:
    """With NaN for null, and durations in seconds. None if they must be read from their text."""
    kind = array.type
    if pa.types.is_duration(kind):
        return _floats(array.view(pa.int64())) / _PER_SECOND[kind.unit]
    return _floats(array) if pa.types.is_integer(kind) or pa.types.is_floating(kind) else None


def _floats(array: Any) -> Floats:
    # Arrow's own way to NumPy imports pandas, which takes longer than most files do.
    floats = array.cast(pa.float64(), safe=False)
    if not floats.null_count:
        return np.frombuffer(floats.buffers()[1], float, len(floats), 8 * floats.offset)
    return np.array(floats.to_pylist(), dtype=float)


def values(array: Any) -> list[Any]:
    """The same whether pandas is installed or not, though Arrow would use it for nanoseconds."""
    kind = array.type
    if kind == pa.duration("ns"):
        counts = array.view(pa.int64()).to_pylist()
        return [None if count is None else Nanoseconds.of(count) for count in counts]
    if kind == pa.time64("ns") and any(n % 1000 for n in array.view(pa.int64()).to_pylist() if n):
        return list(array.cast(pa.string()).to_pylist())
    if "[ns" in str(kind) and pa.types.is_struct(kind):
        rows = zip(*map(values, array.flatten()), strict=True)
        found = [dict(zip((each.name for each in kind), row, strict=True)) for row in rows]
        are_valid = array.is_valid().to_pylist()
        return [row if is_valid else None for row, is_valid in zip(found, are_valid, strict=True)]
    if "[ns" in str(kind) and _is_list(kind):
        return [values(each.values) if each.is_valid else None for each in array]
    try:
        return list(array.to_pylist())
    except (ValueError, OverflowError):
        if (seconds := numbers(array)) is not None:
            return [None if math.isnan(each) else each for each in seconds.tolist()]
        # Python's own types hold neither nanoseconds nor years past 9999.
        return list(array.cast(pa.string()).to_pylist())


Part = Callable[[Any], Any]
"""Takes one part of each value out of an array."""


def nested_parts(
    name: str, array: Any, part: Part = lambda whole: whole
) -> Iterator[tuple[str, Part]]:
    """The innermost parts of a column that these first rows have, named as they are in JSON."""
    for key, step in _steps(array):

        def deeper(whole: Any, step: Part = step) -> Any:
            return step(part(whole))

        inner = list(nested_parts(f"{name}.{key}", step(array), deeper))
        yield from inner or [(f"{name}.{key}", deeper)]


def _steps(array: Any) -> list[tuple[Any, Part]]:
    """The key of each part that lies one level down, and the way to it."""
    kind = array.type
    if pa.types.is_struct(kind):
        return [(each.name, partial(_field, at)) for at, each in enumerate(kind)]
    if pa.types.is_map(kind):
        keys = dict.fromkeys(key for pairs in array.to_pylist() for key, _ in pairs or ())
        return [(key, partial(_value_under, key)) for key in keys]
    longest = int(_lengths(array).max(initial=0)) if _is_list(kind) else 0
    return [(at, partial(_item, at)) for at in range(longest * (longest <= LONGEST_SPREAD_LIST))]


def _field(at: int, structs: Any) -> Any:
    return structs.flatten()[at]


def _value_under(key: Any, maps: Any) -> Any:
    from pyarrow.compute import map_lookup

    return map_lookup(maps, pa.scalar(key, maps.type.key_type), "last")


def _item(at: int, lists: Any) -> Any:
    lengths = _lengths(lists)
    return lists.flatten().take(pa.array(np.cumsum(lengths) - lengths + at, mask=lengths <= at))


def _lengths(lists: Any) -> Indices:
    from pyarrow.compute import list_value_length

    return np.nan_to_num(_floats(list_value_length(lists))).astype(np.int64)


def _is_list(kind: Any) -> bool:
    return any(test(kind) for test in _LISTS)
