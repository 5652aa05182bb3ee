"""How a table's rows are written, and writing them in another way.

Whatever its file's format, a row is held as one line of delimited text, as that is what `--state`
saves. A `Row` adds what such a line cannot hold.
"""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pareto_archive import _core
from pareto_archive._cli.messages import shortened
from pareto_archive._support.spreadsheets import FORMULA, defused, is_number

BLANKS = " "
"""The delimiter that stands for runs of spaces and tabs."""
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": BLANKS}
Style = Literal["delimited", "aligned", "markdown", "jsonl", "json"]
JSON_STYLES = ("jsonl", "json")

_SWAPPED_MARKS = str.maketrans(".,", ",.")
# Every usual delimiter is quoted, as a spreadsheet may split on another than ours.
_NEEDS_QUOTES = re.compile(r'[,;|\t"\r\n]|^\s*(#|%|//)')


class Row(str):
    """A row's delimited text, with more that is known of it."""

    cells: list[str] | None = None
    """Its cells as they came, with no apostrophe added to defuse a formula."""
    values: list[Any] | None = None
    """Its cells as numbers, dates and the like, if its file has types."""
    original: str | None = None
    """Its text in a file whose style is not delimited."""
    place: str | None = None
    """Its file and line, kept if its text is not UTF-8."""

    @classmethod
    def of(cls, text: str, **known: Any) -> "Row":
        row = cls(text)
        vars(row).update(known)
        return row


def split_row(row: str, delimiter: str) -> list[str]:
    """The cells of one row, unquoted but not trimmed."""
    return _core.table_cells(row.encode(errors="surrogateescape"), delimiter)


def is_comment(line: str, delimiter: str) -> bool:
    return not _core.table_rows(line.encode(errors="surrogateescape"), delimiter, True, 1, 1)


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
    violations: tuple[int, ...] = ()
    style: Style = "delimited"
    """The form in which the rows came, and in which they are printed."""
    original_header: str | None = None
    """The lines above the rows, in a style that is not delimited."""
    limits: tuple[str, ...] = ()
    """Those of `--where`, each with the number of its column."""

    @classmethod
    def of_names(cls, names: Sequence[str], **settings: Any) -> "Layout":
        """The layout for a file that is not delimited text. Its rows are held as CSV."""
        header = cls(",", ".", (), None).joined(list(map(defused, names))) if any(names) else None
        return cls(",", ".", tuple(names), header, **settings)

    @property
    def has_header_row(self) -> bool:
        """Names in a comment do not count: they may be any remark with that many words."""
        return self.header is not None and not is_comment(self.header, self.delimiter)

    def label(self, column: int) -> str:
        return shortened(self.names[column]) or f"column {column + 1}"

    def full_label(self, column: int) -> str:
        return self.names[column] or self.label(column)

    def new_name(self, name: str) -> str:
        """A name for one more column, which no other has."""
        while name.casefold() in map(str.casefold, self.names):
            name = f"pareto_{name}"
        return name

    def objective_labels(self) -> list[str]:
        return [self.label(column) for column in self.objectives]

    def cells(self, row: str) -> list[str]:
        """One for each column, even if the row is short."""
        if isinstance(row, Row) and row.cells is not None:
            return row.cells
        return self._fitted(split_row(row, self.delimiter))

    def joined(self, cells: Sequence[str]) -> str:
        """The text of the row that holds these cells."""
        return self.delimiter.join(map(self._written, cells))

    def row_of(self, cells: list[str], **known: Any) -> Row:
        """The row for cells from a file that is not delimited text."""
        return Row.of(self.joined(list(map(defused, cells))), cells=cells, **known)

    def unguarded(self, row: str) -> str:
        """A row, or the header, without the apostrophes that were added to defuse formulas."""
        if "'" not in row:
            return row
        if row is self.header:
            is_ours = row == self.joined(list(map(defused, self.names)))
            return self.joined(self.names) if is_ours else row
        return self.joined(row.cells) if isinstance(row, Row) and row.cells else row

    def restated(self, row: str, source: "Layout", order: Sequence[int] | None = None) -> str:
        """A row of `source` as this layout writes it. `order` gives its column for each of ours."""
        taken = range(len(self.names)) if order is None else order
        cells = source._fitted(split_row(row, source.delimiter))
        text = self.rejoined([cells[column] for column in taken], row, source)
        if not isinstance(row, Row) and "'" not in text:
            return text
        row, given = row if isinstance(row, Row) else Row(row), source.cells(row)
        result = Row.of(text, place=row.place)
        result.cells = [self._with_our_mark(given[column], source) for column in taken]
        if row.values is not None:
            result.values = [row.values[column] for column in taken]
        if self.style in JSON_STYLES and source.style in JSON_STYLES:
            result.original = row.original
        return result

    def rejoined(self, cells: Sequence[str], row: str, source: "Layout") -> str:
        """Cells from a row of `source`. None becomes a formula that it was not in that row."""

        def restated(cell: str) -> str:
            if is_number(cell, source.decimal):
                return self._with_our_mark(cell, source)
            is_safe = not FORMULA.match(cell) or cell in source._spreadsheet_cells(row)
            return cell if is_safe else defused(cell)

        return self.joined([restated(cell) for cell in cells])

    def _with_our_mark(self, cell: str, source: "Layout") -> str:
        needs_swap = source.decimal != self.decimal and is_number(cell, source.decimal)
        return cell.translate(_SWAPPED_MARKS) if needs_swap else cell

    def _fitted(self, cells: list[str]) -> list[str]:
        return cells[: len(self.names)] + [""] * (len(self.names) - len(cells))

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
