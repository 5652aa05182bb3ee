"""JSON Lines, which streams, and JSON documents that hold records or columns.

A record is an object or a list. What is nested in it becomes columns such as `metrics.loss` and
`values.0`.
"""

import argparse
import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from pareto_archive import _core
from pareto_archive._cli.layout import Layout, Style
from pareto_archive._cli.messages import InputError, listed, note, quoted
from pareto_archive._cli.reading.cell_table import CellTable, Record
from pareto_archive._cli.reading.columns import asked_names, is_asked
from pareto_archive._cli.reading.encodings import not_utf8
from pareto_archive._cli.reading.plain_text import Text
from pareto_archive._cli.reading.table import Table
from pareto_archive._input.cells import UNDECODED
from pareto_archive._input.default_objectives import SAMPLE_ROWS

_START = re.compile(rb'\s*(\{\s*["}]|\[\s*([{\[]|\]\s*$|("[^"\n]*"|[-\w.+]+)\s*,))')
_REMARK_ABOVE = re.compile(rb'\s*(//|/\*|#)[^\r\n]*\s+(\[\s*)?\{\s*"[^"]*"\s*:.*[{}\r\n]')
LONGEST_SPREAD_LIST = 1024
"""A longer list stays one cell."""

_Entry = tuple[int, str, bool]
"""A record's number, its text, and whether an empty line is above it."""


def is_json(text: Text) -> bool:
    if not _START.match(text.head):
        return False
    first, second, *_ = *filter(None, map(str.strip, text.first_lines(10))), "", ""
    try:
        _, end = json.JSONDecoder().raw_decode(first)
    except (ValueError, RecursionError):
        # A document may go on over many lines, but a label such as `[a,b]` is closed on this one.
        return not first.startswith("[") or first.count("[") > first.count("]") or "{" in first
    # A delimited row may start with a cell of JSON, and a line of JSON may be a table's title.
    return (first[end:].lstrip(", ") or second.lstrip("\ufeff"))[:1] in ("", "{", "[", "\x1a")


def refuse_remark_above(text: Text) -> None:
    """Name the cause for a text that would be JSON but for its first line."""
    if _REMARK_ABOVE.match(text.head):
        raise InputError(f"{text.name}: JSON has no comments; remove its first line")


def open_json(text: Text, options: argparse.Namespace) -> Table | None:
    first_two = list(islice(filter(str.strip, text.first_lines(100)), 2))
    if len(first_two) == 2 and _is_whole_value(first_two[0]):
        return _table(text.name, _entries(text), "jsonl", options)
    content = b"".join(chain([text.head], text.rest)).decode(errors="surrogateescape")
    document = _loaded(
        text.name, None, content.rstrip("\x1a"), json.JSONDecoder(object_pairs_hook=_object_of)
    )
    records = _records_in(text.name, document, asked_names(options.column_names))
    if records is None:
        line = content.strip() if len(first_two) == 1 else _dumped(document)
        return _table(text.name, iter([(1, line, False)]), "jsonl", options)
    entries = ((number, _dumped(record), False) for number, record in enumerate(records, 1))
    return _table(text.name, entries, "json", options)


def _table(
    name: str, entries: Iterator[_Entry], style: Style, options: argparse.Namespace
) -> Table | None:
    first = list(islice(entries, SAMPLE_ROWS))
    return _JsonTable(name, first, entries, style, options.decimal or ".") if first else None


class _JsonTable(CellTable):
    has_types = True

    def __init__(
        self, name: str, first: list[_Entry], rest: Iterator[_Entry], style: Style, decimal: str
    ) -> None:
        self.name, self.typed_decimal = name, decimal
        self.counts = "line" if style == "jsonl" else "record"
        # Numbers stay text, so that they are read, and their faults told, as in every other format.
        self._decoder = json.JSONDecoder(
            parse_float=lambda text: text.replace(".", decimal),
            parse_int=str,
            parse_constant=str,
            object_pairs_hook=_object_of,
        )
        self._keys = list(dict.fromkeys(key for entry in first for key in self._fields(entry)))
        if len(self._keys) > _core.MAX_COLUMNS:
            raise InputError(f"{name}: it has more than the limit of {_core.MAX_COLUMNS} columns")
        are_lists = all(text.lstrip().startswith("[") for _, text, _ in first)
        layout = Layout.of_names([""] * len(self._keys) if are_lists else self._keys, style=style)
        super().__init__(name, layout, self._records_of(chain(first, rest)))

    def typed_values(self, record: Record) -> list[Any]:
        fields = _flattened(json.loads(record.original.lstrip("\ufeff")))
        return [fields.get(key) for key in self._keys]

    def _fields(self, entry: _Entry) -> dict[str, Any]:
        position = f"{self.counts} {entry[0]}"
        value = _loaded(self.name, position, entry[1], self._decoder)
        if not isinstance(value, dict | list):
            raise InputError(f"{self.place(entry[0])}: {quoted(entry[1])} is not a record")
        return _flattened(value)

    def _records_of(self, entries: Iterator[_Entry]) -> Iterator[Record]:
        known, late = set(self._keys), {}
        for entry in entries:
            fields = self._fields(entry)
            if not known.issuperset(fields):
                late.update(dict.fromkeys(key for key in fields if key not in known))
            cells = [_cell(fields.get(key)) for key in self._keys]
            yield Record(entry[0], cells, entry[1], entry[2])
        if late:
            note(
                f"{self.name}: these first appear after {SAMPLE_ROWS:,} records, and so are not "
                f"columns: {listed(late)}"
            )


def _object_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        for key, value in pairs:
            if value != found[key]:
                raise ValueError(f"{quoted(key)} has two values")
    return found


def _flattened(record: Any, prefix: str = "") -> dict[str, Any]:
    fields = {}
    for key, value in record.items() if isinstance(record, dict) else enumerate(record):
        if isinstance(value, dict | list) and 0 < len(value) <= LONGEST_SPREAD_LIST:
            fields.update(_flattened(value, f"{prefix}{key}."))
        else:
            fields[f"{prefix}{key}"] = value
    return fields


def _cell(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else _dumped(value)


def _dumped(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _is_whole_value(line: str) -> bool:
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


def _loaded(name: str, position: str | None, text: str, decoder: json.JSONDecoder) -> Any:
    try:
        return decoder.decode(text.lstrip("\ufeff"))
    except json.JSONDecodeError as error:
        position, cause = (
            position or f"line {error.lineno}",
            f"{error.msg}, character {error.colno}",
        )
    except (ValueError, RecursionError) as error:
        cause = str(error)
    place = f"{name}, {position}" if position else name
    if UNDECODED.search(text):
        # In some code pages, the second byte of a letter may be a backslash.
        raise not_utf8(place, list(filter(UNDECODED.search, text.splitlines())))
    raise InputError(f"{place}: it is not valid JSON ({cause})")


def _entries(text: Text) -> Iterator[_Entry]:
    follows_gap = False
    for number, line in text.lines():
        is_empty = not line.strip(" \t\x1a")
        if not is_empty:
            yield number, line, follows_gap
        follows_gap = is_empty


def _records_in(name: str, document: Any, asked: Sequence[str]) -> list[Any] | None:
    """The records of a document, in any of pandas' orientations. None if it is itself one."""
    if isinstance(document, list):
        is_nested = not document or any(isinstance(item, dict | list) for item in document)
        return document if is_nested else None
    if not isinstance(document, dict):
        return None
    names, data = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(data, list):
        if len(set(map(str, names))) < len(names) or not all(
            isinstance(row, list) and len(row) == len(names) for row in data
        ):
            raise InputError(f"{name}: its 'columns' must name each cell of its 'data' once")
        return [dict(zip(map(str, names), row, strict=True)) for row in data]
    tables = [
        key
        for key, value in document.items()
        if isinstance(value, list) and value and all(isinstance(v, dict | list) for v in value)
    ]
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    are_columns = len(lists) > 1 and len(set(map(len, lists.values()))) == 1
    if len(tables) > 1:
        raise InputError(f"{name} holds several tables: {listed(tables)}; save one in each file")
    if tables or are_columns:
        if others := [key for key in document if key not in (tables or lists)]:
            note(f"{name}: read {listed(tables or lists)}, and passed over {listed(others)}")
        if tables:
            return lists[tables[0]]
        return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    if document and all(isinstance(value, dict) for value in document.values()):
        return _records_by_key(name, document, asked)
    return None


def _records_by_key(
    name: str, document: dict[str, dict[str, Any]], asked: Sequence[str]
) -> list[Any]:
    """An object of objects may hold columns or rows.

    The rows are on the side whose keys are numbers, or else on the side that no option names.
    """
    inner = list(dict.fromkeys(key for value in document.values() for key in value))
    by_column = {row: {key: cells.get(row) for key, cells in document.items()} for row in inner}
    sides = (document, by_column)
    numbered = [records for records in sides if all(map(str.isdigit, records))]
    if len(numbered) == 1:
        return list(numbered[0].values())
    [wrapped, *others] = document.values()
    if wrapped and not others and all(isinstance(each, dict) for each in wrapped.values()):
        return _records_by_key(name, wrapped, asked)
    named = [
        records
        for records in sides
        if any(is_asked(key, asked) for each in records.values() for key in _flattened(each))
    ]
    if len(named) != 1:
        raise InputError(
            f"{name}: its objects may be rows or columns; name the columns with --objectives, or "
            'save a list of records, as to_json(orient="records") does in pandas'
        )
    label = "key"
    while any(label in record for record in named[0].values()):
        label = f"_{label}"
    return [{label: key, **record} for key, record in named[0].items()]
