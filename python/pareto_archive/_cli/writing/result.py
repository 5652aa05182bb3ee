"""The rows to write, and what every writer needs to know of them."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, JSON_STYLES, Layout, Row, split_row
from pareto_archive._cli.messages import note
from pareto_archive._cli.reading.table import Table
from pareto_archive._input.cells import Kind, kind_of

# As the native reader's `CellType` numbers them.
_MISSING, _WHOLE, _NUMBER, _TEXT = range(4)
_LARGEST_EXACT_WHOLE = 2**53


@dataclass(frozen=True)
class Result:
    layout: Layout
    sets: Sequence[Sequence[str]]
    """The rows, in the parts that empty lines set off."""
    source: Table | None
    """The first table that was read."""
    types: Mapping[int, float]
    """The widest type among all the cells of each column, in the tables that have only text."""
    arrow_types: Sequence[Any]
    """Those of each table that has such."""

    @property
    def rows(self) -> list[str]:
        return [row for rows in self.sets for row in rows]

    def unguarded(self) -> "Result":
        """For an output that no spreadsheet opens, in which a label should stay as it is."""
        layout = self.layout
        if layout.style != "delimited":
            return self
        header = layout.header and layout.unguarded(layout.header)
        sets = [[layout.unguarded(r) if "'" in r else r for r in rows] for rows in self.sets]
        return replace(self, layout=replace(layout, header=header), sets=sets)

    def distinct_names(self) -> list[str]:
        """For a format in which each column needs a name of its own."""
        given = list(self.layout.names)
        if not given[0] and any(given) and 0 not in self.layout.objectives:
            # Under this name a row index is again no objective when the file is read.
            given[0] = "index"
        names: dict[str, None] = {}
        for number, name in enumerate(given, 1):
            name = name or f"column {number}"
            while name in names:
                name = f"{name} ({number})"
            names[name] = None
        return list(names)

    def typed_columns(self) -> list[list[Any]]:
        """The values that the rows came with, or else numbers for the columns that hold such."""
        rows, layout = self.rows, self.layout
        values = [row.values for row in rows if isinstance(row, Row) and row.values is not None]
        if len(values) == len(rows):
            return [[row[column] for row in values] for column in range(len(layout.names))]
        columns = enumerate(zip(*map(layout.cells, rows), strict=True))
        return [
            _typed(cells, layout.decimal, column in layout.objectives, self.types.get(column, 0))
            for column, cells in columns
        ]

    def as_one_set(self) -> "Result":
        """For a format that has no empty lines. A new column tells the sets apart."""
        if len(self.sets) <= 1:
            return self
        marked = self.with_column("set", [[n] * len(rows) for n, rows in enumerate(self.sets, 1)])
        note(f"the format has no empty lines, so the column {marked.layout.names[-1]} is added")
        return replace(marked, sets=[marked.rows])

    def with_column(self, name: str, numbers: Sequence[Sequence[int]]) -> "Result":
        """With a new last column, which holds a number for each row of each set."""
        old, name = self.layout, self.layout.new_name(name)
        layout = replace(
            old,
            names=(*old.names, name if any(old.names) else ""),
            header=old.header and _longer_header(old.header, old, name),
            original_header=old.original_header and _longer_heading(old, name),
        )
        sets = [
            [_longer_row(row, old, name, number) for row, number in zip(*pair, strict=True)]
            for pair in zip(self.sets, numbers, strict=True)
        ]
        return replace(self, layout=layout, sets=sets)


def _typed(cells: Sequence[str], decimal: str, is_objective: bool, widest: float) -> list[Any]:
    """`widest` is the type of the cells in all the rows, kept or not."""
    types, _ = _core.TableColumn.types(decimal).read(cells)
    # Only for an objective was it settled whether a mark parts thousands.
    numbers, causes = _core.TableColumn.numbers(decimal, is_objective, "").read(cells)
    widest = max(widest, types.max(initial=_MISSING))
    if is_objective:
        # Its other cells were invalid, and `007` is a number in it.
        is_text = causes.any() or any(kind_of(cell) is not Kind.NUMBER for cell in cells)
    else:
        is_text = widest in (_MISSING, _TEXT)
    if is_text:
        return [cell.strip() or None for cell in cells]

    def value(cell: str, kind: float, number: float) -> int | float | None:
        is_whole = kind == _WHOLE and (widest != _NUMBER or abs(number) >= _LARGEST_EXACT_WHOLE)
        return int(cell.strip("\ufeff\x1a")) if is_whole else None if kind == _MISSING else number

    return list(map(value, cells, types.tolist(), numbers.tolist()))


def json_value(value: Any) -> Any:
    """JSON has no word for NaN or infinity, so one becomes null and the other text."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, dict):
        return {key: json_value(item) for key, item in value.items()}
    return list(map(json_value, value)) if isinstance(value, list | tuple) else value


def _longer_row(row: str, layout: Layout, name: str, number: int) -> str:
    text = f"{_with_every_cell(row, layout)}{layout.delimiter}{number}"
    if not isinstance(row, Row):
        return text
    original = row.original
    if original is not None and layout.style in JSON_STYLES:
        start, end = original.rstrip()[:-1], original.rstrip()[-1]
        field = f"{json.dumps(name)}: {number}" if end == "}" else str(number)
        original = f"{start}{', ' * (start.strip() not in '{[')}{field}{end}"
    elif original is not None:
        original = _longer_line(original, layout, str(number).rjust(len(name)))
    return Row.of(
        text,
        cells=row.cells and [*row.cells, str(number)],
        values=row.values and [*row.values, number],
        original=original,
        place=row.place,
    )


def _with_every_cell(row: str, layout: Layout) -> str:
    """The row itself, unless it is short, or ends in a comment or in spare delimiters."""
    delimiter, width = layout.delimiter, len(layout.names)
    if delimiter == BLANKS:
        is_whole = "#" not in row and len(split_row(row, delimiter)) == width
    elif '"' in row:
        is_whole = len(split_row(row, delimiter)) == width
    else:
        is_whole = row.count(delimiter) == width - 1
    return row if is_whole else layout.restated(row, layout)


def _longer_header(header: str, layout: Layout, name: str) -> str:
    joint, text = layout.delimiter, header
    if joint == BLANKS:
        # Where names hold single spaces, it takes two to part them.
        joint = "  " if "  " in header.strip() else " "
    elif layout.has_header_row and len(split_row(header, joint)) > len(layout.names):
        text = layout.restated(header, layout)
    return Row.of(f"{text}{joint}{name}", place=getattr(header, "place", None))


def _longer_heading(layout: Layout, name: str) -> str:
    lines = (layout.original_header or "").split("\n")
    filler = "-" * (len(name) - 1) + ":" if layout.style == "markdown" else " " * len(name)
    cells = [name if any(layout.names) else filler] + [filler] * (len(lines) - 1)
    return "\n".join(
        _longer_line(line, layout, cell) for line, cell in zip(lines, cells, strict=True)
    )


def _longer_line(line: str, layout: Layout, cell: str) -> str:
    if layout.style == "aligned":
        return f"{line}  {cell}"
    line = line.rstrip()
    return f"{line} {cell} |" if line.endswith("|") else f"{line} | {cell}"
