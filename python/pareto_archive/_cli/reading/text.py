"""Tables in text: whitespace, CSV and TSV."""

import argparse
import io
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain, islice, pairwise

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, Layout, split_row
from pareto_archive._cli.messages import InputError, counted, note, quoted
from pareto_archive._cli.reading import cells, encodings
from pareto_archive._cli.reading.shape import Shape, find_shape
from pareto_archive._cli.reading.table import Block, place_of
from pareto_archive._cli.reading.totals import without_totals

_HEAD_LINES = 200
_MOST_HEAD_BYTES = 2 * _core.MAX_ROW_BYTES + 16
_FILLED_LINE = re.compile(rb"[\r\n][ \t]*[^\s#]")
_LEAST_COUNTING_ROWS = 4
_BOOKKEEPING = re.compile(r"(?i)(.*[ _])?(id|index|run|trial|seed|generation|date|timestamp)")


@contextmanager
def _errors_of(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise InputError(f"{name}{joint}{error}") from None


def open_text(
    name: str, stream: io.BufferedReader, options: argparse.Namespace, shows_rows: bool
) -> "TextTable | None":
    """The table, or None if it has no rows of data."""
    encoding = encodings.encoding_of(stream.peek(), options.encoding)
    chunks = encodings.utf8_chunks(stream, encoding)
    with _errors_of(name):
        head, is_last = _head(chunks, _HEAD_LINES + (options.header or 0))
        shape = find_shape(head, is_last, options.delimiter, options.header)
    if shape is None:
        return None
    if (header := shape.header) and encodings.UNDECODED.search(header.text):
        # Without rows to print or names to draw or look up, the code page makes no difference.
        asked = "".join([*(options.objectives or []), *(options.maximize or [])])
        if shows_rows or getattr(options, "plot", None) or not asked.isascii():
            raise encodings.not_utf8(f"{name}, line {header.line}", header.text, head)
    rest = chain([head[shape.body_start[0] :]], chunks)
    return TextTable(name, shape, rest, options, shows_rows, encoding is not None)


def _head(chunks: Iterator[bytes], n_lines: int) -> tuple[bytes, bool]:
    """Enough of the text to judge it by, and whether that is all of it."""
    head, judged = bytearray(), 0
    for count, chunk in enumerate(chunks):
        head += chunk
        # The second chunk shows that the first was not the last.
        if count and len(head) >= min(2 * judged, _MOST_HEAD_BYTES):
            judged = len(head)
            enough = any(islice(_FILLED_LINE.finditer(head), min(n_lines, judged), None))
            if enough or judged >= _MOST_HEAD_BYTES:
                return bytes(head), False
    return bytes(head), True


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


class TextTable:
    def __init__(
        self,
        name: str,
        shape: Shape,
        chunks: Iterator[bytes],
        options: argparse.Namespace,
        shows_rows: bool,
        is_marked: bool,
    ) -> None:
        self._name, self._shape, self._chunks = name, shape, chunks
        self._options, self._shows_rows = options, shows_rows
        self._has_thousands = True
        self.is_marked = is_marked
        """Whether it was anything but UTF-8 with no mark."""
        self.is_declared = shape.is_declared
        numeric = shape.numeric
        if shape.names[0] == "" and len(numeric) > 1 and all(shape.names[1:]):
            # pandas and R write their row index under no name.
            numeric = [column for column in numeric if column]
        header = shape.header.text if shape.header else None
        self.layout = Layout(shape.delimiter, ".", tuple(shape.names), header, tuple(numeric))
        if shape.titles:
            count, first = counted(len(shape.titles), "line"), quoted(shape.titles[0].text)
            note(f"{name}: passed over {count} above the table, from {first}")

    def settle(self, objectives: Sequence[int]) -> Layout:
        decimal, rows = self._options.decimal, self._shape.whole_rows()
        if decimal is None:
            chosen = (row.cells[column] for row in rows for column in objectives)
            others = (row.cells[column] for row in rows for column in self._shape.numeric)
            with _errors_of(self._name):
                found = cells.decimal_mark(chosen, others, self.layout.delimiter)
            decimal, self._has_thousands = found
            if decimal == "," and any("," in r.cells[c] for r in rows for c in objectives):
                note(f"{self._name}: numbers have a decimal comma")
        self.layout = replace(self.layout, decimal=decimal, objectives=tuple(objectives))
        return self.layout

    def is_bookkeeping(self, column: int) -> bool:
        """Whether a column looks like a row number, a seed or a date."""
        if _BOOKKEEPING.fullmatch(self.layout.names[column]):
            return True
        found = [row.cells[column].strip() for row in self._shape.whole_rows()]
        counts = ([str(n) for n in range(start, start + len(found))] for start in (0, 1))
        return len(found) >= _LEAST_COUNTING_ROWS and found in counts

    def blocks(self) -> Iterator[Block]:
        has_labels = len(self.layout.objectives) < len(self.layout.names)
        return without_totals(self._blocks(), self.layout) if has_labels else self._blocks()

    def _blocks(self) -> Iterator[Block]:
        shape, layout = self._shape, self.layout
        names = shape.header.cells if shape.header else []
        header = [name.strip().encode(errors="surrogateescape") for name in names]
        widths = len(layout.names), shape.most_cells
        reader = _core.TableFormat(
            layout.delimiter, layout.decimal, self._has_thousands, widths, layout.objectives, header
        )
        has_sets = layout.delimiter == BLANKS or (
            layout.delimiter == "\t" and not layout.has_header_row
        )
        comments = 0
        with _errors_of(self._name):
            for data, read in _parsed(reader, self._chunks, shape.body_start[1]):
                comments += read.comments
                if self._shows_rows and not data.isascii():
                    self._check_utf8(read, data[: read.rest[0]])
                faults = [self._described(read, data, *fault) for fault in read.faults]
                fault = faults[0] if faults else None
                starts = read.breaks if has_sets else ()
                yield Block(read.points, read, partial(self._place, read), fault, starts)
        if comments and not has_sets:
            note(f"{self._name}: passed over {counted(comments, 'comment')} (#) among the rows")

    def _place(self, read: _core.TableBlock, row: int, objective: int | None) -> str:
        column = None if objective is None else self.layout.objectives[objective]
        return place_of(f"{self._name}, line {read.line(row)}", self.layout, column)

    def _check_utf8(self, read: _core.TableBlock, data: bytes) -> None:
        try:
            data.decode()
        except UnicodeDecodeError:
            for row in range(len(read)):
                if encodings.UNDECODED.search(read[row]):
                    raise encodings.not_utf8(
                        self._place(read, row, None), read[row], data
                    ) from None

    def _described(
        self, read: _core.TableBlock, data: bytes, row: int, kind: str, column: int
    ) -> str:
        """What is wrong with a row. Raises if that casts doubt on the other rows too."""
        layout, found = self.layout, split_row(read[row], self.layout.delimiter)
        in_cell = kind not in ("width", "reordered")
        place = self._place(read, row, layout.objectives.index(column) if in_cell else None)
        if kind == "encoding":
            raise encodings.not_utf8(place, found[column], data)
        if kind == "reordered":
            raise InputError(f"{place}: the columns change their order; pass the parts as files")
        if kind == "notation":
            mark = "comma" if layout.decimal == "," else "point"
            raise InputError(
                f"{place}: {quoted(found[column])} does not fit the decimal {mark} with which the "
                "file is read; write all its numbers alike, or name the mark with --decimal"
            )
        if kind == "width":
            count = counted(len(found), "cell")
            cause = f"{quoted(read[row])} has {count}, not {len(layout.names)}"
        else:
            cause = cells.why_not_a_number(found[column])
        is_first = read.line(row) == self._shape.rows[0].line
        return f"{place}: {cause}{self._header_hint(in_cell) if is_first else ''}"

    def _header_hint(self, in_cell: bool) -> str:
        """A fault in the first row may mean that the header was mistaken."""
        header, first = self._shape.header, self._shape.rows[0]
        if header and not in_cell:
            return f" (if line {header.line} is not the header, pass --header 0)"
        if not header and cells.Kind.DRESSED not in first.kinds:
            return f" (if this line is the header, pass --header {first.line})"
        if cells.NUMERIC.isdisjoint(first.kinds):
            return f" (a row of units is not read; if it is the header, pass --header {first.line})"
        return ""
