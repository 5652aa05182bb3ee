"""Finding the line that names the columns of a delimited text.

Where a line could be the header or not, and nothing in the file settles it, these functions raise a
`ValueError` that names the two options.
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, split_row
from pareto_archive._cli.reading.sample import SampleRow, typical_rows
from pareto_archive._input.cells import (
    NUMERIC,
    UNDECODED,
    Kind,
    counts_from,
    is_failure,
    is_whole,
    kind_of,
)

_COMMENT_MARK = re.compile(r"^\s*(#[# ]*|%+ +|//+ *)")
# MATLAB prints a matrix under `fval =`, Julia under `3×2 Matrix{Float64}:`, after a prompt.
_CAPTION = re.compile(
    r"\s*([A-Za-z][\w.]*([({][\d:,]+[)}])? ?=|\d+[×x]\d+ \S+( \S+)?|(>>>?|julia>) [^,;|\t]*)\s*"
)
_YEAR = re.compile(r"(19|20)\d\d")
_LABEL_HEADING = re.compile(
    r"(?i)(.*[ _])?(name|label|id|index|key|model|design|method|algorithm|solution|config|group"
    r"|run|trial|case|type|tag|item|variant|unnamed: 0)s?"
)


def first_whole_row(typical: list[SampleRow], numeric: list[int]) -> SampleRow:
    """The first in which all the numeric columns hold numbers."""
    return next((row for row in typical if row.kinds_in(numeric) <= NUMERIC), typical[0])


def worded_header(
    rows: list[SampleRow],
    typical: list[SampleRow],
    numeric: list[int],
    delimiter: str,
    asked: Sequence[str],
) -> SampleRow | None:
    """The row that names the numeric columns, above the first in which they all hold numbers.

    `asked` holds the names by which the options pick columns.
    """
    width = max(row.filled for row in typical)
    first = first_whole_row(typical, numeric)
    above = [row for row in rows if row.line < first.line and not is_caption(row)]
    found, follows_gap, last_line = None, False, 0
    for row in above:
        follows_gap |= row.line > last_line + 1
        last_line = row.line
        names = names_in(row, first, width, delimiter)
        fits = width <= len(names) <= len(first.cells)
        if fits and (follows_gap or not found) and _are_names(names, numeric):
            found, follows_gap = row, False
    if found:
        return found
    for row in above:
        is_wordy = len(row.cells) == width - 1 and _are_names(["", *row.cells], numeric)
        if is_wordy and _heads_row_names(row, typical, delimiter, asked):
            return row
    if delimiter == BLANKS:
        return None
    # Names that do not fit must stop the reading, and not pass for a title.
    untitled = takewhile(lambda row: not row.is_data(numeric, width), above)
    wordy = [row for row in untitled if row.kinds.count(Kind.TEXT) > 1]
    return wordy[-1] if wordy else None


def is_caption(row: SampleRow) -> bool:
    return _CAPTION.fullmatch(row.text) is not None


def names_in(header: SampleRow, row: SampleRow, width: int, delimiter: str) -> list[str]:
    cells = header.cells[: max(header.filled, width)]
    if delimiter == BLANKS and len(cells) != width:
        # Aligned columns may have single spaces inside their names.
        spaced = re.split(r"\s{2,}|\t", _COMMENT_MARK.sub("", header.text).strip())
        cells = spaced if len(spaced) == width else cells
    if len(cells) == width - 1 and row.text.startswith('"') and header.text.startswith('"'):
        # R gives its column of row names no name.
        cells = ["", *cells]
    first = cells[0].strip()
    return [first if first == "#" else first.lstrip("# "), *(cell.strip() for cell in cells[1:])]


def _are_names(names: list[str], numeric: list[int]) -> bool:
    """Only the first column, a row index, may lack a name. A failed run repeats one word."""
    words = [names[column] for column in numeric if column or names[0]] or names[1:]
    kinds = set(map(kind_of, words))
    is_varied = len(words) == 1 or len(set(words)) > 1
    return Kind.TEXT in kinds and kinds.isdisjoint({Kind.NUMBER, Kind.EMPTY}) and is_varied


def has_row_names(header: SampleRow, rows: list[SampleRow], delimiter: str) -> bool:
    """Whether a header that is one cell short leaves the first column unnamed, as R's does."""
    # Between commas, the extra cell may as well be the second half of a decimal.
    return delimiter != "," or counts_from([row.cells[0] for row in rows], 0, 1)


def _heads_row_names(
    header: SampleRow, rows: list[SampleRow], delimiter: str, asked: Sequence[str]
) -> bool:
    """Whether a line that is one cell short is the header, and not a title."""
    if not has_row_names(header, rows, delimiter):
        return False
    if header.text.startswith("\t") and "\t" in rows[0].text:
        # Split at its tabs, it has an empty first cell and is not short.
        return False
    if any(cell.strip().casefold() in asked for cell in header.cells):
        return True
    firsts = [row.cells[0] for row in rows]
    if rows[0].line != header.line + 1 or len(set(firsts)) < len(firsts):
        return False
    is_indented = header.text.startswith(" ") and _is_aligned(header, rows)
    if is_indented or all(row.kinds[0] is Kind.TEXT for row in rows):
        return True
    if not all(map(is_whole, firsts)):
        return False
    stands_out = any(
        kind is Kind.NUMBER and not is_whole(cell)
        for row in rows
        for cell, kind in zip(row.cells, row.kinds, strict=True)
    )
    if counts_from(firsts, 0, 1) and len(rows) >= (2 if stands_out else 3):
        return True
    if stands_out and len(header.cells) > 1:
        raise ValueError(
            f"line {header.line} may be a title, or may name all columns but the first; "
            f"pass --header 0 if it is a title, or --header {header.line}"
        )
    return False


def _is_aligned(header: SampleRow, rows: list[SampleRow]) -> bool:
    """Whether the line is padded to stand flush right above the rows, as pandas prints it."""
    is_padded = header.text.startswith(" ") or "  " in header.text
    return is_padded and all(len(row.text) == len(header.text) for row in rows)


def is_numbered_header(rows: list[SampleRow], numeric: list[int], delimiter: str) -> bool:
    """Whether the first row names the columns, though it has numbers.

    pandas names columns 0, 1, 2 when it has nothing better, and people name them by year.
    """
    first = rows[0]
    # Files that were joined repeat their header.
    below, _ = typical_rows([row for row in rows if row.cells != first.cells])
    if not below:
        return False
    if len(first.cells) == len(below[0].cells) - 1:
        is_indexed = counts_from([row.cells[0] for row in below], 0) or _is_aligned(first, below)
        return is_indexed and is_numbered(first)
    if len(first.cells) != len(below[0].cells):
        return False
    numbered = [column for column, kind in enumerate(first.kinds) if kind is Kind.NUMBER]
    names = [first.cells[column].strip() for column in numbered]
    if not names:
        return False
    # Whole numbers stand out above a column that has none.
    contrasts = [
        is_whole(first.cells[c]) and not any(is_whole(row.cells[c]) for row in below)
        for c in numbered
    ]
    counts = counts_from(names, 0) and (len(names) > 1 or all(contrasts))

    if first.kinds[0] is Kind.EMPTY and all(row.kinds[0] is not Kind.EMPTY for row in below):
        index = [row.cells[0] for row in below]
        if counts_from(names, 0) or (len(index) > 1 and counts_from(index, 0)):
            return True
        is_index = all(map(is_whole, index)) and len(set(index)) == len(index)
        if len(names) > 1 and len(index) > 1 and (is_index or 0 not in numeric):
            raise _doubt(first)
    words = {c: cell.strip() for c, cell in enumerate(first.cells) if first.kinds[c] is Kind.TEXT}
    # Above numbers, a word is a name, unless it marks a failed run.
    if any(
        counts or not (is_failure(word) or any(row.cells[c].strip() == word for row in below))
        for c, word in words.items()
        if c in numeric and (counts or not re.search(r"\d", word) or word[0].isalpha())
    ):
        return True
    if (counts or all(contrasts)) and any(map(_LABEL_HEADING.fullmatch, words.values())):
        return True

    # Many a front starts at (0, 1), but none at (0, 1, 2).
    if counts and len(names) > 2 and all(contrasts):
        return True
    if len(names) < 2:
        return False
    if all(map(_YEAR.fullmatch, names)):
        if not any(_YEAR.fullmatch(cell.strip()) for row in below for cell in row.cells):
            raise _doubt(first)
    elif counts and (delimiter != BLANKS or words or _is_aligned(first, below)):
        is_best = len(below) > 1 and all(
            (_core.table_number(row.cells[column], ".") or 0) >= name
            for row in below
            for name, column in enumerate(numbered)
        )
        # Taken as data, a header of 0, 1, 2 would often dominate every real row.
        if any(contrasts) or is_best:
            raise _doubt(first)
    return False


def is_numbered(row: SampleRow) -> bool:
    """Whether the numbers in a row are 0, 1, 2 and so on."""
    numbers = [cell for cell, kind in zip(row.cells, row.kinds, strict=True) if kind in NUMERIC]
    return bool(numbers) and counts_from(numbers, 0)


def _doubt(row: SampleRow) -> ValueError:
    return ValueError(
        f"line {row.line} may be data, or may name the columns; "
        f"pass --header 0 if it is data, or --header {row.line}"
    )


def comment_header(first: SampleRow, width: int, delimiter: str) -> SampleRow | None:
    """Names in a comment, where `numpy.savetxt` puts them."""
    row = comment_as_row(first.comment_above or "", first.line - 1, delimiter)
    if row is None or Kind.NUMBER in row.kinds or UNDECODED.search(row.text):
        return None
    return row if len(names_in(row, first, width, delimiter)) == width else None


def comment_as_row(text: str, line: int, delimiter: str) -> SampleRow | None:
    try:
        cells = split_row(_COMMENT_MARK.sub("", text), delimiter)
    except ValueError:
        return None
    kinds = list(map(kind_of, cells))
    return SampleRow(line, 0, text, cells, kinds, None) if "".join(cells).strip() else None
