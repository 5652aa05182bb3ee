"""Markdown's tables, alone or in a document, and those that `psql` and Org mode print alike."""

import argparse
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pareto_archive._cli.layout import Layout, Row
from pareto_archive._cli.messages import InputError, listed
from pareto_archive._cli.reading.cell_table import CellTable, Record
from pareto_archive._cli.reading.plain_text import Text, note_passed_lines
from pareto_archive._cli.reading.table import Table
from pareto_archive._input.cells import numeric_columns

_RULE = re.compile(r"[|+]? *:?-+:? *([|+] *:?-+:? *)*[|+]?")
_PART_OF_RULE = re.compile(rb"-[ :]*[|+]|\|[ :]*-[-:| ]")
_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`)(\S(?:.*\S)?)\1|<(b|i|u|em|strong|ins)>(.*)</\3>")
_BOLD_PART = re.compile(r"\*\*([^*]+)\*\*")
_LONGEST_MARKED_CELL = 300


@dataclass
class _Found:
    """One table of a document."""

    line: int
    heading: list[str]
    """The line of names, if there is one, and the rule under it."""
    names: list[str]
    records: list[Record] = field(default_factory=list)

    @property
    def has_numbers(self) -> bool:
        rows = [record.cells for record in self.records if len(record.cells) == len(self.names)]
        return bool(numeric_columns(rows))


def is_markdown(text: Text) -> bool:
    if b"|" not in text.head or not _PART_OF_RULE.search(text.head):
        return False
    lines = [line for line in text.bare_lines() if line.strip()]
    with_bars = {number for number, line in enumerate(lines) if "|" in line}
    # Among the rows of a file parted by bars, a line of dashes is a row of missing values.
    return any(
        _is_rule(line) and not {number - 1, number - 2} <= with_bars
        for number, line in enumerate(lines)
        if number in with_bars or number - 1 in with_bars
    )


def open_markdown(text: Text, options: argparse.Namespace) -> Table | None:
    lines = list(text.lines())
    found = list(_tables_in(lines))
    if not any(table.records for table in found):
        return None
    if options.header:
        tables = [table for table in found if table.line == options.header]
    else:
        tables = [table for table in found if table.has_numbers] or found[:1]
    if not tables or any(table.names != tables[0].names for table in tables):
        starts = listed(str(table.line) for table in found if table.records)
        raise InputError(f"{text.name}: its tables start on lines {starts}; pick one with --header")

    # Tables with the same names are parts of one, as `reduce --sets` prints them.
    first, records = tables[0], [record for table in tables for record in table.records]
    used = {record.number for record in records}
    used.update(table.line + n for table in tables for n in range(len(table.heading)))
    note_passed_lines(text.name, "outside", [line for line in lines if line[0] not in used])
    layout = Layout.of_names(
        first.names, style="markdown", original_header="\n".join(first.heading)
    )
    if layout.header is not None:
        layout = replace(
            layout, header=Row.of(layout.header, place=f"{text.name}, line {first.line}")
        )
    table = CellTable(text.name, layout, iter(records))
    table.is_marked = text.is_marked
    return table


def _tables_in(lines: list[tuple[int, str]]) -> Iterator[_Found]:
    filled = [(number, line) for number, line in lines if line.strip()]
    table, last_number = None, 0
    for (number, line), (_, below) in zip(filled, [*filled[1:], (0, "")], strict=False):
        follows_gap, last_number = number > last_number + 1, number
        is_rule = _is_rule(line)
        if "|" in line and not is_rule and _is_rule(below) and (table is None or follows_gap):
            yield (table := _Found(number, [line], _cells(line)))
        elif is_rule and table is None and "|" in line:
            yield (table := _Found(number, [line], [""] * len(_cells(line))))
        elif table is None or not (is_rule or "|" in line):
            table = None
        elif not is_rule:
            cells = _cells(line)
            if any(cells):
                table.records.append(Record(number, cells, line, follows_gap or not table.records))
        elif not table.records:
            table.heading.append(line)


def _is_rule(line: str) -> bool:
    text = line.strip()
    has_columns = "|" in text or "+" in text
    is_long = "--" in text or ":" in text or text.startswith("|")
    return has_columns and is_long and _RULE.fullmatch(text) is not None


def _cells(line: str) -> list[str]:
    cells = _BAR.split(line.strip())
    cells = cells[not cells[0] : len(cells) - (not cells[-1])]
    return [_without_emphasis(cell.strip()).replace("\\|", "|") for cell in cells]


def _without_emphasis(cell: str) -> str:
    """The best value of a column is often in bold."""
    if len(cell) > _LONGEST_MARKED_CELL:
        return cell
    cell = _BOLD_PART.sub(r"\1", cell)
    while marked := _EMPHASIS.fullmatch(cell):
        cell = marked[2] or marked[4].strip()
    return cell
