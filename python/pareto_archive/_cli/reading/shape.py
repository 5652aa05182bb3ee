"""Finding the delimiter, the header and the numeric columns, from the start of a text."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from pareto_archive._cli.layout import BLANKS, DELIMITERS, is_comment
from pareto_archive._cli.reading import header as headers
from pareto_archive._cli.reading.plain_text import LINE_END
from pareto_archive._cli.reading.sample import SampleRow, sample_rows, typical_rows
from pareto_archive._cli.reading.stacked_header import StackedHeader, stacked_header
from pareto_archive._input.cells import Kind

_DECLARED_DELIMITER = re.compile(rb'(?i)"?sep=([,;|\t])"?[,; \t]*(?=[\r\n])')
_DECIMAL_COMMA = re.compile(r"\d,\d")
_READABLE = {Kind.NUMBER, Kind.QUANTITY}
_DELIMITER_NAMES = {mark: name for name, mark in DELIMITERS.items()}


@dataclass(frozen=True)
class Shape:
    delimiter: str
    names: list[str]
    """One for each column."""
    most_cells: int
    """With the empty ones that a delimiter at the end of each line makes."""
    header: SampleRow | None
    rows: list[SampleRow]
    """The first rows of data."""
    numeric: list[int]
    is_declared: bool
    """Whether a first line such as `sep=;` names the delimiter."""
    stacked: StackedHeader | None = None
    """A header of several rows, of which `header` is the last."""

    @property
    def support(self) -> int:
        """How many rows bear it out."""
        return sum(
            not _READABLE.isdisjoint(row.kinds_in(self.numeric)) for row in self.whole_rows()
        )

    @property
    def has_quantities(self) -> bool:
        return any(Kind.QUANTITY in row.kinds_in(self.numeric) for row in self.whole_rows())

    @property
    def body_start(self) -> tuple[int, int]:
        """The offset and the line from which to read, so that no comment under the header hides."""
        header, first = self.header, self.rows[0]
        if header is None or is_comment(header.text, self.delimiter):
            return first.start, first.line
        text = header.text.encode(errors="surrogateescape")
        return header.start + len(text), header.line + len(LINE_END.findall(text))

    @property
    def is_ragged(self) -> bool:
        """Whether it has only numbers, in rows of two lengths, as the logs of some solvers do."""
        if self.header or self.delimiter not in (BLANKS, "\t"):
            return False
        widths = Counter(row.filled for row in self.rows)
        if len(widths) != 2 or any(
            set(row.kinds[: row.filled]) != {Kind.NUMBER} for row in self.rows
        ):
            return False
        # One odd row among many, with one cell more or fewer, is more likely a damaged one.
        return min(widths.values()) > 1 or max(widths) - min(widths) > 1

    @property
    def leading_numbers(self) -> list[bool]:
        """Which columns hold numbers, up to the last that does, where words may follow them."""
        if self.delimiter != BLANKS and (self.header or self.delimiter != "\t"):
            return []
        return [column in self.numeric for column in range(self.numeric[-1] + 1)]

    @property
    def has_remarks(self) -> bool:
        """Whether it has no header, and its rows differ only in the words after their numbers."""
        usual = [*self.leading_numbers, False]
        starts = (
            [*(kind is Kind.NUMBER for kind in row.kinds), False][: len(usual)] for row in self.rows
        )
        differ = len({row.filled for row in self.rows}) > 1
        return not self.header and len(usual) > 1 and differ and all(s == usual for s in starts)

    def is_aside(self, column: int) -> bool:
        """Whether a column has no name and is mostly empty, as one with a few notes in it is."""
        if self.names[column] or not any(self.names[:column]):
            return False
        n_empty = sum(row.kinds_in([column]) == {Kind.EMPTY} for row in self.rows)
        return 2 * n_empty >= len(self.rows)

    def whole_rows(self) -> list[SampleRow]:
        return [row for row in self.rows if len(self.names) <= len(row.cells) <= self.most_cells]

    def rank(self) -> tuple[bool, bool, bool]:
        has_names = self.header is not None and bool(self.whole_rows())
        return len(self.names) > 1, has_names, len(self.numeric) == len(self.names)


def find_shape(
    head: bytes, is_last: bool, delimiter: str | None, header_line: int | None, asked: Sequence[str]
) -> Shape | None:
    """The shape, or None if there is no row of data. Raises `ValueError` if there is doubt.

    `asked` holds the names by which the options pick columns.
    """
    declared = _DECLARED_DELIMITER.match(head)
    delimiter = delimiter or (declared[1].decode() if declared else None)
    head = _blanked(head, header_line - 1 if header_line else int(bool(declared)))
    present = [mark for mark in DELIMITERS.values() if mark == BLANKS or mark.encode() in head]
    shapes: list[Shape] = []
    refusals, most_rows = [], 0
    for mark in [delimiter] if delimiter else present:
        try:
            rows = sample_rows(head, mark, is_last)
            most_rows = max(most_rows, len(rows))
            header = _given_header(head, rows, mark, header_line) if header_line else None
        except ValueError as error:
            refusals.append(error)
            continue
        try:
            sought = asked if header_line is None else None
            shapes += filter(None, [_shape_of(rows, mark, header, sought, bool(declared))])
        except ValueError:
            # A doubt about the header is idle if another delimiter has found one that fits.
            if not any(s.header and len(s.names) > 1 and s.whole_rows() == s.rows for s in shapes):
                raise
    if shapes and not (refusals and all(len(shape.names) == 1 for shape in shapes)):
        return _best(shapes)
    if refusals:
        raise refusals[0]
    if is_last and most_rows <= 1 and b"\0" not in head:
        return None
    raise ValueError(
        "no column of numbers was found near its start; is it a table, with commas, semicolons, "
        "tabs, bars or spaces between its columns?"
    )


def _blanked(head: bytes, n_lines: int) -> bytes:
    """With the first lines made blank, so that offsets and line numbers stay as they were."""
    ends = [end.end() for end in islice(LINE_END.finditer(head), min(n_lines, len(head)))]
    if len(ends) < n_lines:
        raise ValueError(f"--header is {n_lines + 1}, but there is no such line near its start")
    cut = ends[-1] if ends else 0
    return re.sub(rb"[^\r\n]", b" ", head[:cut]) + head[cut:] if cut else head


def _given_header(head: bytes, rows: list[SampleRow], delimiter: str, line: int) -> SampleRow:
    if rows and rows[0].line == line:
        return rows[0]
    text = LINE_END.split(head, maxsplit=line)[line - 1].decode(errors="surrogateescape")
    if header := headers.comment_as_row(text, line, delimiter):
        return header
    raise ValueError(f"--header is {line}, but that line is empty")


def _best(shapes: list[Shape]) -> Shape:
    """The first in the order of `DELIMITERS` among those that fit best."""
    tabs = next((shape for shape in shapes if shape.delimiter == "\t" and shape.header), None)
    if tabs and len(tabs.names) > 1 and tabs.whole_rows() == tabs.rows:
        # Where tabs fit the names and every row, blanks could only cut labels apart.
        shapes = [s for s in shapes if s.delimiter != BLANKS or len(s.numeric) > len(tabs.numeric)]
    if any(map(_has_whole_wrapped_cells, shapes)):
        # Blanks would take each line inside such a cell for a row.
        shapes = [shape for shape in shapes if shape.delimiter != BLANKS] or shapes
    support = [shape.support for shape in shapes]
    fitting = [s for s, rows in zip(shapes, support, strict=True) if 2 * rows > max(support)]
    best = max(fitting or shapes, key=Shape.rank)
    for rival in fitting:
        if rival is not best and _casts_doubt(rival, best):
            first, second = (_DELIMITER_NAMES[shape.delimiter] for shape in (best, rival))
            raise ValueError(
                f"line {best.rows[0].line} can be split into columns in two ways; "
                f"pass --delimiter {first} or --delimiter {second}"
            )
    return best


def _has_whole_wrapped_cells(shape: Shape) -> bool:
    is_wrapped = any("\n" in row.text or "\r" in row.text for row in shape.rows)
    is_table = len(shape.names) > 1 and len(shape.whole_rows()) == len(shape.rows)
    return shape.delimiter != BLANKS and is_wrapped and is_table


def _casts_doubt(rival: Shape, best: Shape) -> bool:
    if rival.rank() == best.rank() and len(rival.numeric) > len(best.numeric):
        return True
    # Cut at the wrong place, `2.5 a,b` has a number with a unit.
    is_headed = best.header is not None and best.header.line < rival.rows[0].line
    fits_as_well = rival.support >= best.support and len(rival.numeric) >= len(best.numeric)
    if fits_as_well and best.has_quantities and not is_headed:
        return True
    if len(rival.numeric) < 2 or rival.support < best.support:
        return False
    if best.delimiter == ",":
        # `1,5 a 2,5` has numbers between its commas too.
        numbers = (row.cells[column] for row in rival.whole_rows() for column in rival.numeric)
        return any(map(_DECIMAL_COMMA.search, numbers))
    # Blanks split a label that tabs leave whole, or end the row at its `#`, and a title may then
    # pass for the names.
    has_labels = len(best.numeric) < len(best.names) != len(rival.names)
    fits_worse = rival.delimiter == "\t" and (has_labels or best.support < rival.support)
    return best.delimiter == BLANKS and (fits_worse or len(best.numeric) < len(rival.numeric))


def _shape_of(
    rows: list[SampleRow],
    delimiter: str,
    header: SampleRow | None,
    asked: Sequence[str] | None,
    is_declared: bool,
) -> Shape | None:
    """`asked` is None if the user has said where the header is, or that there is none."""
    body = [row for row in rows if not header or row.line > header.line]
    typical, numeric = typical_rows(body)
    if not numeric:
        return None
    width = max(row.filled for row in typical)
    if asked is not None:
        header = headers.worded_header(body, typical, numeric, delimiter, asked)
    stacked = None
    if delimiter != BLANKS and (header or asked is not None):
        end = headers.first_whole_row(typical, numeric).line
        stacked = stacked_header([r for r in rows if r.line < end], header, numeric, asked or ())
        header = stacked.rows[-1] if stacked else header
    if not header:
        body = [row for row in body if not headers.is_caption(row)] or body
        may_head = (
            row.is_data(numeric, width) or (len(row.cells) >= width - 1 and _is_padded_header(row))
            for row in body
        )
        body = body[next((n for n, is_start in enumerate(may_head) if is_start), 0) :]
        if asked is not None and headers.is_numbered_header(body, numeric, delimiter):
            header = body[0]
    if header:
        body = [row for row in body if row.line > header.line]
        typical, numeric = typical_rows(body)
    if not numeric:
        return None
    width, most_cells = max(row.filled for row in typical), len(typical[0].cells)
    if asked is not None and not header:
        header = headers.comment_header(body[0], width, delimiter)
    names = [""] * width
    if header:
        names = headers.names_in(header, typical[0], width, delimiter)
        if stacked:
            names = stacked.names + [""] * (width - len(stacked.names))
        elif len(names) == width - 1 and headers.has_row_names(header, typical, delimiter):
            names = ["", *names]
        most_cells = max(len(names), len(header.cells) if delimiter != BLANKS else 0)
        # Only a delimiter that ends every row is not a sign of a cell split in two.
        if all(len(row.cells) > most_cells >= row.filled for row in body):
            most_cells = len(typical[0].cells)
    numeric = [column for column in numeric if column < len(names)]
    if not numeric:
        return None
    return Shape(delimiter, names, most_cells, header, body, numeric, is_declared, stacked)


def _is_padded_header(row: SampleRow) -> bool:
    """pandas prints numbered and named columns side by side, after room for the index."""
    return row.text.startswith(" ") and row.cells[0] == "0" and headers.is_numbered(row)
