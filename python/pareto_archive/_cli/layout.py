"""How a table's rows are written, and writing them in another way."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pareto_archive import _core
from pareto_archive._cli.messages import shortened

BLANKS = " "
"""The delimiter that stands for runs of spaces and tabs."""

_SWAPPED_MARKS = str.maketrans(".,", ",.")
# Every usual delimiter is quoted, as a spreadsheet may split on another than ours.
_NEEDS_QUOTES = re.compile(r'[,;|\t"\r\n]|^\s*#')


def split_row(row: str, delimiter: str) -> list[str]:
    """The cells of one row, unquoted but not trimmed. A blank line or a comment has none."""
    rows = _core.table_rows(row.encode(errors="surrogateescape"), delimiter, True, 1, 1)
    return rows[0][2] if rows else []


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
        return self.joined([self.restated_cell(cells[column], source) for column in taken])

    def restated_cell(self, cell: str, source: "Layout") -> str:
        if _core.table_number(cell, source.decimal) is not None:
            return cell if source.decimal == self.decimal else cell.translate(_SWAPPED_MARKS)
        # A word between blanks was no cell to a spreadsheet, so it must not become a formula.
        becomes_cell = source.delimiter == BLANKS != self.delimiter
        return f"'{cell}" if becomes_cell and cell.lstrip().startswith(tuple("=+-@")) else cell

    def _written(self, cell: str) -> str:
        splits = self.delimiter == BLANKS and (not cell or " " in cell)
        if not splits and not _NEEDS_QUOTES.search(cell):
            return cell
        if self.delimiter != "," and re.fullmatch(r"[-+\d.,eE]+", cell):
            return cell
        return '"' + cell.replace('"', '""') + '"'
