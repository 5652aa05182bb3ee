"""Text whose columns are parted by blanks, tabs, commas, semicolons or bars.

This is the tuned path. Native code splits the rows and reads the numbers, on a second thread, and a
row's text is made only if it is asked for.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, pairwise

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, Layout, Row
from pareto_archive._cli.messages import InputError, counted, listed, note
from pareto_archive._cli.reading import columns
from pareto_archive._cli.reading.header import is_numbered
from pareto_archive._cli.reading.plain_text import LINE_END, Text, note_passed_lines
from pareto_archive._cli.reading.sample import SampleRow
from pareto_archive._cli.reading.shape import Shape, find_shape
from pareto_archive._cli.reading.table import Batch, Keys, Lazy, Request, Rows, Table
from pareto_archive._input.cells import NUMERIC, UNDECODED, Kind, is_failure, kind_of
from pareto_archive._input.default_objectives import without_saved_index

# In the order of `TableBlock.irregular`: a noun, and the note in which its count stands.
_IRREGULAR_LINES = (
    ("comment", "passed over {count} among the rows ({lines})"),
    (
        "line",
        "passed over {count} marked as a comment, but with the cells of a row ({lines}); "
        "if the mark is part of a label, put that label in double quotes",
    ),
    ("repeat", "passed over {count} of the header ({lines})"),
    ("short row", "read {count}, taking the missing cells to be the last ({lines})"),
    ("row", "read {count} with more words than the others after the numbers ({lines})"),
)
_MOST_LINES_NAMED = 5


@contextmanager
def _errors_of(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _core.TableRowError as error:
        raise InputError(f"{name}, {error}") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def open_delimited(text: Text, options: argparse.Namespace) -> Table | None:
    shape = shape_of(text, options.delimiter, options)
    return None if shape is None else DelimitedTable(text, shape, bool(options.objectives))


def shape_of(text: Text, delimiter: str | None, options: argparse.Namespace) -> Shape | None:
    asked = columns.asked_names(options.column_names)
    with _errors_of(text.name):
        return find_shape(text.head, text.is_all_head, delimiter, options.header, asked)


def _parsed(
    reader: _core.TableFormat, chunks: Iterator[bytes], line: int
) -> Iterator[tuple[bytes, _core.TableBlock]]:
    """Each run of text with its whole rows. A thread parses the next while the caller uses one."""
    left = b""
    ready: list[tuple[bytes, _core.TableBlock]] = []
    with ThreadPoolExecutor(1) as parser:
        for chunk, following in pairwise(chain(chunks, [None])):
            data = left + (chunk or b"")
            parsing = parser.submit(reader.read, data, line, following is None)
            yield from ready
            read = parsing.result()
            used, line = read.rest
            left, ready = data[used:], [(data, read)]
    yield from ready


class DelimitedTable(Table):
    def __init__(self, text: Text, shape: Shape, has_chosen_objectives: bool) -> None:
        self.name, self._shape = text.name, shape
        self._chunks = chain([text.head[shape.body_start[0] :]], text.rest)
        self.is_marked, self.is_declared = text.is_marked, shape.is_declared
        header, names, rows = None, shape.names, shape.whole_rows()
        if shape.header:
            header = Row.of(shape.header.text, place=self.place(shape.header.line))
        self._is_ragged = has_chosen_objectives and shape.is_ragged
        if self._is_ragged or shape.has_remarks:
            names, rows = [""] * max(row.filled for row in shape.rows), shape.rows
        self.sample = [[*row.cells, *[""] * len(names)][: len(names)] for row in rows]
        numeric = without_saved_index(names, [c for c in shape.numeric if not shape.is_aside(c)])
        self.layout = Layout(shape.delimiter, ".", tuple(names), header, numeric)
        if shape.stacked:
            joined = Row.of(self.layout.joined(names), place=header and header.place)
            self.layout = replace(self.layout, header=joined)
        self.has_sets = shape.delimiter == BLANKS or (
            shape.delimiter == "\t" and not self.layout.has_header_row
        )
        self._note_start(text.head)

    def _named(self, line: int) -> str:
        return f"{self.counts} {line}"

    def rows_of(self, read: _core.TableBlock, data: bytes) -> Rows:
        def row(number: int) -> str:
            text = read[number]
            if not UNDECODED.search(text):
                return text
            return Row.of(text, place=self.place(read.line(number)))

        return read if data.isascii() else Lazy(len(read), row)

    def _note_start(self, head: bytes) -> None:
        """Tell what was made of the lines above the rows, where that was a judgement."""
        shape, first = self._shape, self._shape.rows[0]
        header = shape.stacked.rows[0] if shape.stacked else shape.header
        end = header.start if header and self.layout.has_header_row else first.start
        lines = enumerate(LINE_END.split(head[:end]), 1)
        used = {1} if shape.is_declared else set()
        above = [
            (number, line.decode(errors="surrogateescape"))
            for number, line in lines
            if number not in used and not (header and number == header.line)
        ]
        note_passed_lines(self.name, "above", above)
        if header and shape.stacked:
            rows = f"the {len(shape.stacked.rows)} rows from {self._named(header.line)} on"
            note(f"{self.name}: {rows} are joined, to give names such as {shape.names[-1]}")
        elif header and len(header.cells) == len(shape.names) - 1 and not shape.names[0]:
            taken = "is one cell short, and is taken to name all columns but the first"
            note(f"{self.name}: {self._named(header.line)} {taken}")
        elif header and Kind.NUMBER in header.kinds:
            taken = "is taken as the names of the columns; pass --header 0 if it is data"
            note(f"{self.name}: {self._named(header.line)} {taken}")
        elif not header and first.kinds.count(Kind.NUMBER) > 1 and is_numbered(first):
            taken = f"is taken as data; pass --header {first.line} if it names the columns"
            note(f"{self.name}: {self._named(first.line)} {taken}")

    def _format(self, request: Request) -> _core.TableFormat:
        shape, n_columns = self._shape, len(self.layout.names)
        least, most = max(request.keys, default=0) + 1, shape.most_cells
        if self._is_ragged:
            most = max(len(row.cells) for row in shape.rows)
        elif shape.delimiter == BLANKS:
            # Between blanks, a cell that is missing from the middle shifts all those after it.
            least = len(shape.names)
        # A remark of several words would spill out of a column that is looked at.
        tested = [*request.keys, *(reader.column for reader in request.readers[request.n_needed :])]
        leading = [] if self._is_ragged else shape.leading_numbers
        takes_remarks = len(leading) == n_columns or max(tested, default=0) < len(leading)
        names = shape.header.cells if shape.header else []
        return _core.TableFormat(
            shape.delimiter,
            (least, n_columns, most),
            (leading, takes_remarks),
            [(reader.column, reader.cells) for reader in request.readers],
            request.n_needed,
            request.keys,
            [name.strip().encode(errors="surrogateescape") for name in names],
        )

    def batches(self, request: Request) -> Iterator[Batch]:
        counts: Counter[int] = Counter()
        first_lines: list[list[int]] = [[] for _ in _IRREGULAR_LINES]
        with _errors_of(self.name):
            reader, first_line = self._format(request), self._shape.body_start[1]
            for data, read in _parsed(reader, self._chunks, first_line):
                for kind, lines in enumerate(read.irregular):
                    counts[kind] += len(lines)
                    first_lines[kind] = (first_lines[kind] + lines)[:_MOST_LINES_NAMED]
                yield Batch(
                    read.values,
                    read.causes,
                    self.rows_of(read, data),
                    read.line,
                    read.after_gaps + (read.after_comments if self.has_sets else []),
                    Keys(read.keys, read.groups) if request.keys else None,
                )
        for kind, count in sorted((+counts).items()):
            noun, message = _IRREGULAR_LINES[kind]
            where = listed(map(self._named, first_lines[kind]))
            where += " and more" * (count > _MOST_LINES_NAMED)
            note(f"{self.name}: {message.format(count=counted(count, noun), lines=where)}")

    def header_hint(self, in_cell: bool) -> str:
        header, first = self._shape.header, self._shape.rows[0]
        if header and not in_cell:
            # Without the header, rows that are all of one width would be read. Others would not.
            widths = {len(row.cells) for row in self._shape.rows}
            is_title = len(widths) == 1 and len(header.cells) != len(first.cells) - 1
            return f" (if line {header.line} is a title, pass --header 0)" * is_title
        if not header and in_cell and {Kind.QUANTITY, Kind.UNREADABLE}.isdisjoint(first.kinds):
            return f" (if this line is the header, pass --header {first.line})"
        if in_cell and NUMERIC.isdisjoint(first.kinds) and self._has_only_words(first):
            return f" (a row of units is not read; if it is the header, pass --header {first.line})"
        return ""

    def _has_only_words(self, row: SampleRow) -> bool:
        cells = [row.cells[column] for column in self._shape.numeric if column < len(row.cells)]
        return all(kind_of(cell) is Kind.TEXT and not is_failure(cell) for cell in cells)
