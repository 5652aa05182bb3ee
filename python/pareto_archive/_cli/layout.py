"""How a table's rows are written, and writing them in another way."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from pareto_archive import _core
from pareto_archive._cli.messages import shortened

BLANKS = " "
"""The delimiter that stands for runs of spaces and tabs."""
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": BLANKS}

_FORMULA = re.compile(r"\s*[-+=@]\s*\S")
_SWAPPED_MARKS = str.maketrans(".,", ",.")
# Every usual delimiter is quoted, as a spreadsheet may split on another than ours.
_NEEDS_QUOTES = re.compile(r'[,;|\t"\r\n]|^\s*#')


def split_row(row: str, delimiter: str) -> list[str]:
    """The cells of one row, unquoted but not trimmed. A blank line or a comment has none."""
    rows = _core.table_rows(row.encode(errors="surrogateescape"), delimiter, True, 1, 1)
    return rows[0][2] if rows else []


def defused(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


@dataclass(frozen=True)
class Layout:
    """The columns of a table, and how its rows are written."""

    delimiter: str
    decimal: str
    names: tuple[str, ...]
    """One for each column, and empty for a column that has none."""
    header: str | None
    """The line that gave the names, as it was written."""
    objectives: tuple[int, ...] = ()

    @property
    def has_header_row(self) -> bool:
        """Names in a comment are weaker: they may be any remark with that many words."""
        return self.header is not None and bool(split_row(self.header, self.delimiter))

    def label(self, column: int) -> str:
        return shortened(self.names[column]) or f"column {column + 1}"

    def objective_labels(self) -> list[str]:
        return [self.label(column) for column in self.objectives]

    def joined(self, cells: Sequence[str]) -> str:
        """The row that holds these cells."""
        return self.delimiter.join(map(self._written, cells))

    def restated(self, row: str, source: "Layout", order: Sequence[int] | None = None) -> str:
        """A row of `source` as this layout writes it. `order` gives its column for each of ours."""
        cells = split_row(row, source.delimiter)
        taken = range(len(self.names)) if order is None else order
        return self.rejoined([cells[column] for column in taken], row, source)

    def rejoined(self, cells: Sequence[str], row: str, source: "Layout") -> str:
        """Cells from a row of `source`. None becomes a formula that it was not in that row."""

        def restated(cell: str) -> str:
            if _core.table_number(cell, source.decimal) is not None:
                return cell if source.decimal == self.decimal else cell.translate(_SWAPPED_MARKS)
            is_safe = not _FORMULA.match(cell) or cell in source._spreadsheet_cells(row)
            return cell if is_safe else defused(cell)

        return self.joined([restated(cell) for cell in cells])

    def _spreadsheet_cells(self, row: str) -> list[str]:
        """A spreadsheet splits on neither blanks nor bars, and sees no quote after a space."""
        try:
            found = next(csv.reader([row], delimiter=self.delimiter))
        except csv.Error:
            return []
        return found if self.delimiter in ",;\t" else []

    def _written(self, cell: str) -> str:
        splits = self.delimiter == BLANKS and (not cell or " " in cell)
        if not splits and not _NEEDS_QUOTES.search(cell):
            return cell
        if self.delimiter != "," and re.fullmatch(r"[-+\d.,eE]+", cell):
            return cell
        return '"' + cell.replace('"', '""') + '"'
