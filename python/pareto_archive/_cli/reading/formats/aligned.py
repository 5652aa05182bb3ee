"""Tables as pandas prints them: every line as long as the header, and each column flush right.

Most such tables are also plain text parted by blanks, and are read as that. This file is for the
others, where only its place on the line tells which column a word is in: a label with a space in
it, an empty cell, or a second line of the header that names the index.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pareto_archive._cli.layout import Layout, Row
from pareto_archive._cli.reading.cell_table import CellTable, Record
from pareto_archive._cli.reading.cells import NUMERIC, Kind, counts_from, kind_of, numeric_columns
from pareto_archive._cli.reading.plain_text import Text
from pareto_archive._cli.reading.table import Table

_SAMPLE_LINES = 200
_LONGEST_LINE = 10_000
_NOT_PRINTED_BY_PANDAS = re.compile(r'\t|(^| )["#%] |(^| )"\S|^#')


def open_aligned(text: Text) -> Table | None:
    """The table, or None if the text is not of this kind. Only then is it still unread."""
    lines = [line for line in text.first_lines(_SAMPLE_LINES) if line.strip()]
    if len(lines) < 2 or len(set(map(len, lines))) > 1 or len(lines[0]) > _LONGEST_LINE:
        return None
    if _NOT_PRINTED_BY_PANDAS.search(lines[0]) or any("\t" in line for line in lines):
        return None
    ends = _column_ends(lines[0], lines[1:])
    names, *rows = (_cells(line, ends) for line in lines)
    names_index = len(rows) > 1 and not names[0] and bool(rows[0][0]) and not any(rows[0][1:])
    heading, body = lines[: 1 + names_index], lines[1 + names_index :]
    if names_index:
        names[0] = rows.pop(0)[0]
    splits_alike = all(line.split() == row for line, row in zip(body, rows, strict=True))
    has_hash = any(cell.startswith("#") for row in rows for cell in row)
    if splits_alike and not has_hash and lines[0].split() == list(filter(None, names)):
        return None
    if not _is_table(names, rows, body, ends):
        return None

    layout = Layout.of_names(names, style="aligned", original_header="\n".join(heading))
    layout = replace(layout, header=Row.of(layout.header or "", place=f"{text.name}, line 1"))
    table = CellTable(text.name, layout, _records(text, len(heading), ends))
    table.is_marked = text.is_marked
    return table


def _column_ends(header: str, rows: list[str]) -> list[int]:
    """Columns end where every line has a blank, unless that is inside a name or a label."""
    used = "".join(" " if set(place) == {" "} else "x" for place in zip(header, *rows, strict=True))
    spans = [found.span() for found in re.finditer("x+", used)]
    ends, start = [], 0
    for (_, end), (next_start, _) in pairwise(spans):
        is_named = bool(header[start:end].strip())
        has_cells = any(row[start:end].strip() for row in rows)
        # pandas leaves two blanks between cells, of which a minus sign may take one.
        goes_on = next_start == end + 1 and any(
            row[end - 1] != " " and row[next_start] not in " -" for row in rows
        )
        if has_cells and (is_named or not goes_on):
            ends.append(end)
            start = end
    return [*ends, len(header)]


def _is_table(names: list[str], rows: list[list[str]], lines: list[str], ends: list[int]) -> bool:
    """Whether names stand above the numbers, and those are flush right."""
    numeric = [column for column in numeric_columns(rows) if column or names[0]]
    if not numeric or not all(names[1:]) or len(names) < 2:
        return False
    numbers = [name for name in names if kind_of(name) is Kind.NUMBER]
    if numbers and not (counts_from(numbers, 0) and (not names[0] or names[0] in numbers)):
        return False
    if any(re.search(r"[,;|]$", cell) for row in rows for cell in row):
        return False
    # Two numbers in one cell show that the lines are of one length by chance.
    pieces = (cell.split() for row in rows for cell in row)
    if any(len(words) > 1 and {Kind.NUMBER} == set(map(kind_of, words)) for words in pieces):
        return False
    return all(
        kind_of(row[column]) not in NUMERIC or line[ends[column] - 1] != " "
        for row, line in zip(rows, lines, strict=True)
        for column in numeric
    )


def _cells(line: str, ends: list[int]) -> list[str]:
    return [line[start:end].strip() for start, end in pairwise([0, *ends])]


def _records(text: Text, n_heading_lines: int, ends: list[int]) -> Iterator[Record]:
    follows_gap = False
    for number, line in text.lines():
        if not line.strip():
            follows_gap = True
        elif n_heading_lines:
            n_heading_lines -= 1
        else:
            # A line that is not aligned as the sample was becomes one cell, and so a fault.
            fits = len(line) == ends[-1] and all(line[end] == " " for end in ends[:-1])
            yield Record(number, _cells(line, ends) if fits else [line], line, follows_gap)
            follows_gap = False
