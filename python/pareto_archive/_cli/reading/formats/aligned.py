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
from pareto_archive._cli.messages import note
from pareto_archive._cli.reading.cell_table import CellTable, Record
from pareto_archive._cli.reading.plain_text import Text
from pareto_archive._cli.reading.table import Table
from pareto_archive._input.cells import (
    NUMERIC,
    Kind,
    counts_from,
    is_whole,
    kind_of,
    numeric_columns,
)

_SAMPLE_LINES = 200
_LONGEST_LINE = 10_000
_COMMENT_OR_QUOTE = re.compile(r'(^|\s)(#\s|"\S)|^\s*(%|//)\s|\t')


def open_aligned(text: Text) -> Table | None:
    """The table, or None if the text is not of this kind. Only then is it still unread."""
    lines = [line for line in text.first_lines(_SAMPLE_LINES) if line.strip()]
    if len(lines) < 2 or len(set(map(len, lines))) > 1 or len(lines[0]) > _LONGEST_LINE:
        return None
    if any(map(_COMMENT_OR_QUOTE.search, lines)):
        return None
    found = _with_header(lines) or _without_header(lines)
    if found is None:
        return None
    names, ends, heading = found
    layout = Layout.of_names(names, style="aligned", original_header="\n".join(heading) or None)
    if layout.header is not None:
        layout = replace(layout, header=Row.of(layout.header, place=f"{text.name}, line 1"))
    if any(kind_of(name) is Kind.NUMBER for name in names):
        note(f"{text.name}: its first line is taken as the names of the columns")
    table = CellTable(text.name, layout, _records(text, len(heading), ends))
    table.is_marked = text.is_marked
    return table


_Found = tuple[list[str], list[int], list[str]]
"""The names, the place where each column ends, and the lines above the rows."""


def _with_header(lines: list[str]) -> _Found | None:
    ends = _column_ends(lines[0], lines[1:])
    names, *rows = (_cells(line, ends) for line in lines)
    names_index = len(rows) > 1 and not names[0] and bool(rows[0][0]) and not any(rows[0][1:])
    has_index = not names[0]
    if names_index:
        names[0] = rows.pop(0)[0]
    heading, body = lines[: 1 + names_index], lines[1 + names_index :]
    if not all(names[1:]) or lines[0].startswith("#") or not _fits(rows, body, ends, has_index):
        return None
    numbered = [column for column, name in enumerate(names) if kind_of(name) in NUMERIC]
    stands_out = any(not any(is_whole(row[column]) for row in rows) for column in numbered)
    counts = counts_from([names[column] for column in numbered], 0)
    if numbered and not (counts and (has_index or stands_out)):
        return None
    # Blanks alone would not show which columns such a header names.
    is_unclear = has_index and (names_index or bool(numbered) or " " in "".join(names))
    return (names, ends, heading) if is_unclear or _needs_places(lines, ends) else None


def _without_header(lines: list[str]) -> _Found | None:
    ends = [end for _, end in _spans(lines)]
    rows = [_cells(line, ends) for line in lines]
    if not _fits(rows, lines, ends, True) or not _needs_places(lines, ends):
        return None
    is_data = all(kind_of(rows[0][column]) in NUMERIC for column in numeric_columns(rows))
    may_be_header = counts_from([cell for cell in rows[0] if kind_of(cell) in NUMERIC], 0)
    return ([""] * len(ends), ends, []) if is_data and not may_be_header else None


def _needs_places(lines: list[str], ends: list[int]) -> bool:
    """Whether splitting at blanks would go wrong."""
    words = [line.split() for line in lines]
    splits_alike = all(
        each == list(filter(None, _cells(line, ends)))
        for each, line in zip(words, lines, strict=True)
    )
    if len(set(map(len, words))) > 1 and not (splits_alike and len(set(map(len, words[1:]))) == 1):
        return True
    return splits_alike and any(word.startswith("#") for each in words for word in each)


def _spans(lines: list[str]) -> list[tuple[int, int]]:
    """The runs of places at which some line has no blank."""
    used = "".join(" " if set(place) == {" "} else "x" for place in zip(*lines, strict=True))
    return [found.span() for found in re.finditer("x+", used)]


def _column_ends(header: str, rows: list[str]) -> list[int]:
    """Columns end where every line has a blank, unless that is inside a name or a label."""
    spans, ends, start = _spans([header, *rows]), [], 0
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
    return [*ends, spans[-1][1]]


def _fits(rows: list[list[str]], lines: list[str], ends: list[int], has_index: bool) -> bool:
    """Whether the cells make a table, with its numbers flush right. An index is flush left."""
    numeric = numeric_columns(rows)
    if not numeric or len(ends) < 2:
        return False
    for row, line in zip(rows, lines, strict=True):
        for column, cell in enumerate(row):
            # A delimiter, or two numbers in a cell, shows that the lengths agree by chance.
            words = cell.split()
            if (
                cell.endswith((",", ";", "|"))
                or sum(kind_of(word) is Kind.NUMBER for word in words) == len(words) > 1
            ):
                return False
            # A mark before a number makes its line a comment.
            if column in numeric and cell.startswith(("#", "%", "//")):
                return False
            is_flush = line[ends[column] - 1] != " " or (has_index and column == 0)
            if column in numeric and kind_of(cell) in NUMERIC and not is_flush:
                return False
    return True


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
            fits = len(line.rstrip()) <= ends[-1] <= len(line)
            fits = fits and all(line[end] == " " for end in ends[:-1])
            # A line that is not aligned as the sample was can only be split at its blanks.
            yield Record(number, _cells(line, ends) if fits else line.split(), line, follows_gap)
            follows_gap = False
