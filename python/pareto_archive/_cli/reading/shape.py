"""Finding the delimiter, the header and the numeric columns, from the start of a text."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, DELIMITERS, split_row
from pareto_archive._cli.reading.cells import NUMERIC, Kind, is_numeric, kind_of
from pareto_archive._cli.reading.encodings import UNDECODED

_SAMPLE_ROWS = 1000
_SAMPLE_CELLS = 20_000
_LEAST_SAMPLE_ROWS = 12
_DECLARED_DELIMITER = re.compile(rb'(?i)"?sep=([,;|\t])"?[,; \t]*(?=[\r\n])')
_LINE_END = re.compile(rb"\r\r\n|\r\n|\r|\n")
_DECIMAL_COMMA = re.compile(r"\d,\d")
_YEAR = re.compile(r"(19|20)\d\d")
_DELIMITER_NAMES = {mark: name for name, mark in DELIMITERS.items()}


class Row(NamedTuple):
    line: int
    start: int
    text: str
    cells: list[str]
    kinds: list[Kind]
    comment_above: str | None

    @property
    def filled(self) -> int:
        """The number of cells, without the empty ones at the end."""
        empty = takewhile(lambda kind: kind is Kind.EMPTY, reversed(self.kinds))
        return len(self.kinds) - sum(1 for _ in empty)

    def kinds_in(self, columns: list[int]) -> set[Kind]:
        return {self.kinds[c] if c < len(self.kinds) else Kind.EMPTY for c in columns}


@dataclass(frozen=True)
class Shape:
    delimiter: str
    names: list[str]
    """One for each column."""
    most_cells: int
    """With the empty ones that a delimiter at the end of each line makes."""
    header: Row | None
    titles: list[Row]
    """What stands above the table."""
    rows: list[Row]
    """The first rows of data."""
    numeric: list[int]
    is_declared: bool
    """Whether a first line such as `sep=;` names the delimiter."""

    @property
    def support(self) -> int:
        """How many rows bear it out."""
        return sum(Kind.NUMBER in row.kinds_in(self.numeric) for row in self.whole_rows())

    @property
    def body_start(self) -> tuple[int, int]:
        """The offset and the line from which to read, so that no comment under the header hides."""
        header, first = self.header, self.rows[0]
        if header is None or not split_row(header.text, self.delimiter):
            return first.start, first.line
        text = header.text.encode(errors="surrogateescape")
        return header.start + len(text), header.line + len(_LINE_END.findall(text))

    def whole_rows(self) -> list[Row]:
        return [row for row in self.rows if len(self.names) <= len(row.cells) <= self.most_cells]

    def rank(self) -> tuple[bool, bool, bool]:
        has_names = self.header is not None and bool(self.whole_rows())
        return len(self.names) > 1, has_names, len(self.numeric) == len(self.names)


def find_shape(
    head: bytes, is_last: bool, delimiter: str | None, header_line: int | None
) -> Shape | None:
    """The shape, or None if there is no row of data. Raises `ValueError` if there is doubt."""
    declared = _DECLARED_DELIMITER.match(head)
    delimiter = delimiter or (declared[1].decode() if declared else None)
    head = _blanked(head, header_line - 1 if header_line else int(bool(declared)))
    present = [mark for mark in DELIMITERS.values() if mark == BLANKS or mark.encode() in head]
    shapes, refusals, most_rows = [], [], 0
    for mark in [delimiter] if delimiter else present:
        try:
            rows = _sample(head, mark, is_last)
            most_rows = max(most_rows, len(rows))
            header = _given_header(head, rows, mark, header_line) if header_line else None
        except ValueError as error:
            refusals.append(error)
            continue
        if shape := _shape_of(rows, mark, header, header_line is None, bool(declared)):
            shapes.append(shape)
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
    ends = [end.end() for end in islice(_LINE_END.finditer(head), min(n_lines, len(head)))]
    if len(ends) < n_lines:
        raise ValueError(f"--header is {n_lines + 1}, but there is no such line near its start")
    cut = ends[-1] if ends else 0
    return re.sub(rb"[^\r\n]", b" ", head[:cut]) + head[cut:] if cut else head


def _sample(head: bytes, delimiter: str, is_last: bool) -> list[Row]:
    def text(span: tuple[int, int]) -> str:
        return head[slice(*span)].decode(errors="surrogateescape")

    found = _core.table_rows(head, delimiter, is_last, _SAMPLE_ROWS, _SAMPLE_CELLS)
    if len(found) < _LEAST_SAMPLE_ROWS:
        found = _core.table_rows(
            head, delimiter, is_last, _LEAST_SAMPLE_ROWS, _core.MAX_COLUMNS * 3
        )
    return [
        Row(line, span[0], text(span), cells, list(map(kind_of, cells)), above and text(above))
        for line, span, cells, above in found
    ]


def _given_header(head: bytes, rows: list[Row], delimiter: str, line: int) -> Row:
    if rows and rows[0].line == line:
        return rows[0]
    text = _LINE_END.split(head, maxsplit=line)[line - 1].decode(errors="surrogateescape")
    if header := _comment_as_row(text, line, delimiter):
        return header
    raise ValueError(f"--header is {line}, but that line is empty")


def _comment_as_row(text: str, line: int, delimiter: str) -> Row | None:
    try:
        cells = split_row(text.lstrip("# "), delimiter)
    except ValueError:
        return None
    return Row(line, 0, text, cells, list(map(kind_of, cells)), None) if cells else None


def _best(shapes: list[Shape]) -> Shape:
    """The first in the order of `DELIMITERS` among those that fit best."""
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


def _casts_doubt(rival: Shape, best: Shape) -> bool:
    if rival.rank() == best.rank() and len(rival.numeric) > len(best.numeric):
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
    rows: list[Row], delimiter: str, header: Row | None, seek_header: bool, is_declared: bool
) -> Shape | None:
    body = [row for row in rows if not header or row.line > header.line]
    typical, numeric = _typical_rows(body)
    if not numeric:
        return None
    width = max(row.filled for row in typical)
    if seek_header:
        header = _header_row(body, typical, numeric, delimiter)
    if header:
        body = [row for row in body if row.line > header.line]
        typical, numeric = _typical_rows(body)
    else:
        body = body[next(n for n, row in enumerate(body) if _is_data(row, numeric, width)) :]
    if not numeric:
        return None
    titles = [row for row in rows if row.line < (header or body[0]).line]
    width, most_cells = max(row.filled for row in typical), len(typical[0].cells)
    if seek_header and not header:
        _refuse_numbered_header(body, numeric, delimiter)
        header = _comment_header(body[0], width, delimiter)
    names = [""] * width
    if header:
        names = _names(header, typical[0], width, delimiter)
        most_cells = max(len(names), len(header.cells) if delimiter != BLANKS else 0)
        # Only a delimiter that ends every row is not a sign of a cell split in two.
        if all(len(row.cells) > most_cells >= row.filled for row in body):
            most_cells = len(typical[0].cells)
    numeric = [column for column in numeric if column < len(names)]
    if not numeric:
        return None
    return Shape(delimiter, names, most_cells, header, titles, body, numeric, is_declared)


def _typical_rows(rows: list[Row]) -> tuple[list[Row], list[int]]:
    """The rows with numbers that have the commonest number of cells, and their numeric columns."""
    rows = [row for row in rows if not NUMERIC.isdisjoint(row.kinds)]
    if not rows:
        return [], []
    widths = Counter(len(row.cells) for row in rows)
    # Of equally common widths, that of the rows with the most numbers; a title has few.
    usual = max(rows, key=lambda row: (widths[len(row.cells)], row.kinds.count(Kind.NUMBER)))
    rows = [row for row in rows if len(row.cells) == len(usual.cells)]
    cells = zip(*(row.cells for row in rows), strict=True)
    kinds = zip(*(row.kinds for row in rows), strict=True)
    return rows, [
        n for n, column in enumerate(zip(cells, kinds, strict=True)) if is_numeric(*column)
    ]


def _header_row(
    rows: list[Row], typical: list[Row], numeric: list[int], delimiter: str
) -> Row | None:
    """The row that names the numeric columns, above the first in which they all hold numbers."""
    width = max(row.filled for row in typical)
    first = next((row for row in typical if row.kinds_in(numeric) <= NUMERIC), typical[0])
    above = [row for row in rows if row.line < first.line]
    found, follows_gap, last_line = None, False, 0
    for row in above:
        follows_gap |= row.line > last_line + 1
        last_line = row.line
        names = _names(row, first, width, delimiter)
        fits = width <= len(names) <= len(first.cells)
        if fits and (follows_gap or not found) and _are_names(names, numeric):
            found, follows_gap = row, False
    if found or delimiter == BLANKS:
        return found
    # Names that do not fit must stop the reading, and not pass for a title.
    untitled = takewhile(lambda row: not _is_data(row, numeric, width), above)
    wordy = [row for row in untitled if row.kinds.count(Kind.TEXT) > 1]
    return wordy[-1] if wordy else None


def _are_names(names: list[str], numeric: list[int]) -> bool:
    """Only the first column, a row index, may lack a name. A failed run repeats one word."""
    words = [names[column] for column in numeric if column or names[0]] or names[1:]
    kinds = set(map(kind_of, words))
    is_varied = len(words) == 1 or len(set(words)) > 1
    return Kind.TEXT in kinds and kinds.isdisjoint({Kind.NUMBER, Kind.EMPTY}) and is_varied


def _is_data(row: Row, numeric: list[int], width: int) -> bool:
    kinds = row.kinds_in(numeric)
    if row.filled <= width <= len(row.cells):
        return Kind.EMPTY not in kinds or not kinds <= {Kind.EMPTY, Kind.TEXT}
    return Kind.TEXT not in kinds and not NUMERIC.isdisjoint(row.kinds)


def _names(header: Row, row: Row, width: int, delimiter: str) -> list[str]:
    cells = header.cells[: max(header.filled, width)]
    if delimiter == BLANKS and len(cells) != width:
        # Aligned columns may have single spaces inside their names.
        spaced = re.split(r"\s{2,}|\t", header.text.lstrip("# ").strip())
        cells = spaced if len(spaced) == width else cells
    if len(cells) == width - 1 and row.text.startswith('"') and header.text.startswith('"'):
        # R gives its column of row names no name.
        cells = ["", *cells]
    return [cells[0].strip().lstrip("# "), *(cell.strip() for cell in cells[1:])]


def _comment_header(first: Row, width: int, delimiter: str) -> Row | None:
    """Names in a comment, where `numpy.savetxt` puts them."""
    row = _comment_as_row(first.comment_above or "", first.line - 1, delimiter)
    if row is None or Kind.NUMBER in row.kinds or UNDECODED.search(row.text):
        return None
    return row if len(_names(row, first, width, delimiter)) == width else None


def _refuse_numbered_header(rows: list[Row], numeric: list[int], delimiter: str) -> None:
    """pandas names columns 0, 1, 2 when it has nothing better, and people name them by year."""
    first, below = rows[0], [cell.strip() for row in rows[1:] for cell in row.cells]
    names = [first.cells[column].strip() for column in numeric if column < len(first.cells)]
    if len(names) < 2 or not below:
        return
    if all(map(_YEAR.fullmatch, names)):
        stands_out = not any(map(_YEAR.fullmatch, below))
    else:
        counts = delimiter != BLANKS and first.cells == [str(n) for n in range(len(first.cells))]
        stands_out = counts and not any(cell.lstrip("-").isdigit() for cell in below)
    if stands_out:
        raise ValueError(
            f"line {first.line} may be data, or may name the columns; "
            f"pass --header 0 if it is data, or --header {first.line}"
        )
