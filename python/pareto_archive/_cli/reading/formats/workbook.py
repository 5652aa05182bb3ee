"""Excel workbooks.

A sheet has the same titles, empty rows and totals as a CSV file that was saved from it. So it is
turned into CSV, one line for each row, and judged as that is.
"""

import argparse
import datetime
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import IO, Any

from pareto_archive import _core
from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, MisuseError, counted, listed, note, quoted
from pareto_archive._cli.reading.formats.delimited import DelimitedTable, shape_of
from pareto_archive._cli.reading.plain_text import Text
from pareto_archive._cli.reading.shape import Shape
from pareto_archive._cli.reading.sources import Source, parsing
from pareto_archive._cli.reading.summary_rows import label_in
from pareto_archive._cli.reading.table import Batch, Fault, Lazy, Request, Rows, Table
from pareto_archive._input.cells import NUMERIC, kind_of, text_of
from pareto_archive._support.extras import needs_extra

with needs_extra("excel"):
    from openpyxl.utils import get_column_letter

from pareto_archive._cli.reading.formats.sheets import Book, Clock, Sheet, SheetName, cell_name

_CSV = Layout(",", ".", (), None)
_CHUNK_ROWS = 4000
_RECOMPUTE = "open the workbook in a spreadsheet program, recalculate it, and save it again"


def open_workbook(source: Source, file: IO[bytes], options: argparse.Namespace) -> Table | None:
    with parsing(source.name, "workbook"), warnings.catch_warnings():
        # openpyxl warns of styles and extensions that have no bearing on the values.
        warnings.simplefilter("ignore")
        book = Book(source.name, file)
        chosen = _chosen_sheet(source.name, book, options.sheet)
        name = f"{source.name}, sheet {quoted(chosen.title)}"
        sheet = book.read(name, chosen)
    if not options.objectives:
        _refuse_uncomputed(name, sheet, sheet.uncomputed)
    decimal = options.decimal or "."
    lines = _lines(sheet, decimal)
    chunks = iter(
        lambda: "".join(islice(lines, _CHUNK_ROWS)).encode(errors="backslashreplace"), b""
    )
    head = b"".join(islice(chunks, 1 + (options.header or 0) // _CHUNK_ROWS))
    text = Text(name, head, chunks, True, True)
    try:
        shape = shape_of(text, ",", options)
    except InputError:
        _refuse_uncomputed(name, sheet, sheet.uncomputed)
        raise
    if shape is None:
        _refuse_uncomputed(name, sheet, sheet.uncomputed)
        return None
    return _SheetTable(text, shape, sheet, decimal)


class _SheetTable(DelimitedTable):
    counts, has_types = "row", True

    def __init__(self, text: Text, shape: Shape, sheet: Sheet, decimal: str) -> None:
        super().__init__(text, shape, False)
        self._sheet, self._decimal = sheet, decimal
        self._needed: set[int] = set()
        if any(isinstance(value, float) for row in sheet.rows.values() for value in row):
            self.typed_decimal = decimal
        if self.layout.has_header_row:
            names = [" ".join(name.split()) for name in self.layout.names]
            self.layout = Layout.of_names(names, objectives=self.layout.objectives)
        self._note_hidden()

    def batches(self, request: Request) -> Iterator[Batch]:
        self._needed = {reader.column for reader in request.readers[: request.n_needed]}
        read = {reader.column for reader in request.readers}
        sheet, label = self._sheet, self.layout.label
        _refuse_uncomputed(self.name, sheet, [*read, *request.keys])
        if message := _uncomputed(self.name, sheet, sheet.uncomputed):
            note(message)
        for column in sorted(read & sheet.all_zero):
            note(
                f"{self.name}: every formula in {label(column)} has the value 0; if they were "
                f"never computed, {_RECOMPUTE}"
            )
        for column in sorted(read.intersection(sheet.percentages)):
            value = sheet.percentages[column]
            shown = f"a cell that is shown as {100 * value:.6g}%"
            note(f"{self.name}: in {label(column)}, {shown} is read as {value:.6g}")
        return super().batches(request)

    def rows_of(self, read: _core.TableBlock, data: bytes) -> Rows:
        def row(number: int) -> str:
            cells, values = self._cells(read.line(number))
            return self.layout.row_of(cells, values=values)

        return Lazy(len(read), row)

    def width_fault(self, batch: Batch, row: int, n_needed: int) -> Fault:
        number, width = batch.position(row), len(self.layout.names)
        values = self._sheet.rows[number]
        return Fault(
            f"{self.name}: the cell {cell_name(number, len(values) - 1)} lies outside the table, "
            f"which ends in column {get_column_letter(width)}",
            may_skip=not any(isinstance(value, int | float) for value in values[:width]),
        )

    def _cells(self, line: int) -> tuple[list[str], list[Any]]:
        width = len(self.layout.names)
        values = [*self._sheet.rows[line][:width], *[None] * width][:width]
        for column, value in enumerate(values):
            if isinstance(value, Clock):
                values[column] = datetime.timedelta(seconds=value.total_seconds())
                if column not in self._needed and not value.days:
                    values[column] = datetime.time.fromisoformat(str(value))
        return [text_of(value, self._decimal) for value in values], values

    def _note_hidden(self) -> None:
        rows, width = self._sheet.hidden_rows, len(self.layout.names)
        if rows:
            count, which = counted(len(rows), "hidden row"), listed(map(self._named, rows))
            note(f"{self.name}: read {count} too ({which}); delete any that should not count")
        if columns := [column for column in self._sheet.hidden_columns if column < width]:
            count = counted(len(columns), "hidden column")
            which = listed(
                f"{get_column_letter(at + 1)}: {self.layout.label(at)}" for at in columns
            )
            note(f"{self.name}: read {count} too ({which})")


def _lines(sheet: Sheet, decimal: str) -> Iterator[str]:
    """A line for each row that holds anything, after one for each empty row above it."""
    last = 0
    for number, row in sheet.rows.items():
        cells = [str(v) if isinstance(v, Clock) else text_of(v, decimal) for v in row]
        yield "\n" * (number - last - 1) + _line(cells, sheet.width) + "\n"
        last = number


def _line(cells: list[str], width: int) -> str:
    if len(cells) == 1 and cells[0].startswith("# "):
        return " ".join(cells[0].split())
    # Without line breaks in the cells, the number of a line is that of its row.
    cells = [re.sub(r"[\r\n]+", " ", cell) for cell in cells]
    return _CSV.joined(cells) + "," * (width - len(cells))


def _chosen_sheet(name: str, book: Book, asked: str | None) -> SheetName:
    sheets = book.sheets
    if asked is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == asked.strip().casefold():
                return sheet
        if asked.isdecimal() and 1 <= int(asked) <= len(sheets):
            return sheets[int(asked) - 1]
        titles = listed(quoted(sheet.title) for sheet in sheets)
        raise MisuseError(f"--sheet: {name} has no sheet {quoted(asked)}, but has {titles}")
    candidates = [
        sheet
        for sheet in sheets
        if any(kind_of(text_of(value)) in NUMERIC for value in book.first_values(sheet))
    ]
    shown = [sheet for sheet in candidates if sheet.is_visible] or candidates
    if len(shown) > 1:
        titles = listed(quoted(sheet.title) for sheet in shown)
        raise InputError(f"{name}: the sheets {titles} all hold numbers; pick one with --sheet")
    chosen = (shown or sheets)[0]
    if others := [quoted(sheet.title) for sheet in sheets if sheet is not chosen]:
        note(f"{name}: read the sheet {quoted(chosen.title)}, and passed over {listed(others)}")
    return chosen


def _refuse_uncomputed(name: str, sheet: Sheet, columns: Iterable[int]) -> None:
    if message := _uncomputed(name, sheet, columns):
        raise InputError(message)


def _uncomputed(name: str, sheet: Sheet, columns: Iterable[int]) -> str | None:
    """A program that writes formulas saves them with no value, or with 0.

    That does no harm in a row of totals, which is invalid in any case.
    """
    for column in columns:
        for row in sorted(sheet.uncomputed.get(column, ())):
            if not label_in([each for each in sheet.rows.get(row, ()) if isinstance(each, str)]):
                cell = cell_name(row, column)
                return f"{name}: the formula in {cell} was saved without its value; {_RECOMPUTE}"
    return None
