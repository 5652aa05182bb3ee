"""Text whose columns are parted by blanks, tabs, commas, semicolons or bars.

This is the tuned path. Native code splits the rows and reads the numbers, on a second thread, and a
row's text is made only if it is asked for.
"""

import argparse
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain, pairwise

import numpy as np

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, Layout, Row, split_row
from pareto_archive._cli.messages import InputError, counted, listed, note, quoted
from pareto_archive._cli.reading import columns
from pareto_archive._cli.reading.header import is_numbered
from pareto_archive._cli.reading.notation import Fault, Notation
from pareto_archive._cli.reading.plain_text import LINE_END, Text, note_passed_lines
from pareto_archive._cli.reading.shape import Shape, find_shape
from pareto_archive._cli.reading.table import Block, Keys, Lazy, Rows, Table
from pareto_archive._cli.reading.totals import without_totals
from pareto_archive._input.cells import NUMERIC, UNDECODED, Kind, kind_of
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
            header = Row.of(shape.header.text, place=self.place(self.position(shape.header.line)))
        self._is_ragged = has_chosen_objectives and shape.is_ragged
        if self._is_ragged:
            names, rows = [""] * max(row.filled for row in shape.rows), shape.rows
        self.sample = [[*row.cells, *[""] * len(names)][: len(names)] for row in rows]
        numeric = without_saved_index(names, shape.numeric)
        self.layout = Layout(shape.delimiter, ".", tuple(names), header, numeric)
        self.has_sets = shape.delimiter == BLANKS or (
            shape.delimiter == "\t" and not self.layout.has_header_row
        )
        self._note_start(text.head)

    def position(self, line: int) -> str:
        return f"line {line}"

    def blocks(self, notation: Notation, keys: Sequence[int]) -> Iterator[Block]:
        blocks = self._blocks(notation, keys)
        has_labels = len(notation.columns) < len(self.layout.names)
        return without_totals(blocks, self.layout) if has_labels else blocks

    def rows_of(self, read: _core.TableBlock, data: bytes) -> Rows:
        def row(number: int) -> str:
            text = read[number]
            if not UNDECODED.search(text):
                return text
            return Row.of(text, place=self.place(self.position(read.line(number))))

        return read if data.isascii() else Lazy(len(read), row)

    def _note_start(self, head: bytes) -> None:
        """Tell what was made of the lines above the rows, where that was a judgement."""
        shape, first = self._shape, self._shape.rows[0]
        header = shape.header
        end = header.start if header and self.layout.has_header_row else first.start
        lines = enumerate(LINE_END.split(head[:end]), 1)
        used = {1} if shape.is_declared else set()
        above = [
            (number, line.decode(errors="surrogateescape"))
            for number, line in lines
            if number not in used and not (header and number == header.line)
        ]
        note_passed_lines(self.name, "above", above)
        if header and len(header.cells) == len(shape.names) - 1 and not shape.names[0]:
            taken = "is one cell short, and is taken to name all columns but the first"
            note(f"{self.name}: {self.position(header.line)} {taken}")
        elif header and Kind.NUMBER in header.kinds:
            taken = "is taken as the names of the columns; pass --header 0 if it is data"
            note(f"{self.name}: {self.position(header.line)} {taken}")
        elif not header and first.kinds.count(Kind.NUMBER) > 1 and is_numbered(first):
            taken = f"is taken as data; pass --header {first.line} if it names the columns"
            note(f"{self.name}: {self.position(first.line)} {taken}")

    def _widths(self, n_needed: int) -> tuple[int, int, int]:
        """The least number of cells in a row, the number of columns, and the most cells."""
        shape, n_columns = self._shape, len(self.layout.names)
        # Between blanks, a cell that is missing from the middle shifts all those after it.
        least = n_needed if shape.delimiter != BLANKS or self._is_ragged else n_columns
        most = max(len(row.cells) for row in shape.rows) if self._is_ragged else shape.most_cells
        return least, n_columns, most

    def _blocks(self, notation: Notation, keys: Sequence[int]) -> Iterator[Block]:
        shape, layout = self._shape, self.layout
        names = shape.header.cells if shape.header else []
        reader = _core.TableFormat(
            layout.delimiter,
            self._widths(max([*notation.columns, *keys]) + 1),
            list(notation.readers.items()),
            keys,
            [name.strip().encode(errors="surrogateescape") for name in names],
        )
        counts: Counter[int] = Counter()
        first_lines: list[list[int]] = [[] for _ in _IRREGULAR_LINES]
        with _errors_of(self.name):
            for data, read in _parsed(reader, self._chunks, shape.body_start[1]):
                for kind, lines in enumerate(read.irregular):
                    counts[kind] += len(lines)
                    first_lines[kind] = (first_lines[kind] + lines)[:_MOST_LINES_NAMED]
                faults = [self._described(read, notation, *fault) for fault in read.faults]
                yield Block(
                    read.points,
                    self.rows_of(read, data),
                    partial(self._place_in, read, notation),
                    faults[0] if faults else None,
                    read.after_gaps + (read.after_comments if self.has_sets else []),
                    self._keys_of(read, keys) if keys else None,
                )
        for kind, count in sorted((+counts).items()):
            noun, message = _IRREGULAR_LINES[kind]
            where = listed(map(self.position, first_lines[kind]))
            where += " and more" * (count > _MOST_LINES_NAMED)
            note(f"{self.name}: {message.format(count=counted(count, noun), lines=where)}")

    def _keys_of(self, read: _core.TableBlock, keys: Sequence[int]) -> Keys:
        _, first_rows = np.unique(read.groups, return_index=True)
        rows = (self.layout.cells(read[row]) for row in first_rows.tolist())
        return Keys([tuple(cells[key].strip() for key in keys) for cells in rows], read.groups)

    def _place_in(
        self, read: _core.TableBlock, notation: Notation, row: int, number: int | None
    ) -> str:
        column = None if number is None else notation.columns[number]
        return self.place(self.position(read.line(row)), column)

    def _described(
        self, read: _core.TableBlock, notation: Notation, row: int, kind: str, column: int
    ) -> Fault:
        """What is wrong with a row. Raises if that casts doubt on the other rows too."""
        cells, position = split_row(read[row], self.layout.delimiter), self.position(read.line(row))
        if kind == "reordered":
            raise InputError(
                f"{self.place(position)}: the columns change their order; pass the parts as files"
            )
        if kind == "width":
            count = counted(len(cells), "cell")
            cause = f"{quoted(read[row])} has {count}, not {len(self.layout.names)}"
            # A row of another width may hold good values in unknown columns.
            n_numbers = sum(
                bool(re.search(r"\d", cell)) for cell in [*cells, *read[row].split("#")[1:]]
            )
            n_values = sum(kind_of(cell) in NUMERIC for cell in cells)
            may_skip = n_values < min(2, len(notation.columns)) and n_numbers < 2
            fault = Fault(f"{self.place(position)}: {cause}", may_skip)
        else:
            fault = notation.fault(self.place(position, column), cells[column], column)
        if read.line(row) != self._shape.rows[0].line:
            return fault
        return Fault(fault.message + self._header_hint(kind != "width", cells), fault.may_skip)

    def _header_hint(self, in_cell: bool, cells: list[str]) -> str:
        """A fault in the first row may mean that the header was mistaken."""
        header, first = self._shape.header, self._shape.rows[0]
        if header and not in_cell:
            # Without the header, rows that are all of one width would be read. Others would not.
            widths = {len(row.cells) for row in self._shape.rows}
            is_title = len(widths) == 1 and len(header.cells) != len(cells) - 1
            return f" (if line {header.line} is a title, pass --header 0)" * is_title
        if not header and in_cell and {Kind.QUANTITY, Kind.UNREADABLE}.isdisjoint(first.kinds):
            return f" (if this line is the header, pass --header {first.line})"
        if NUMERIC.isdisjoint(first.kinds) and in_cell:
            return f" (a row of units is not read; if it is the header, pass --header {first.line})"
        return ""
