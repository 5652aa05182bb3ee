"""Excel workbooks, through openpyxl.

A sheet has the same titles, empty rows and totals as a CSV file that was saved from it. So it is
turned into CSV, one line for each row, and judged as that is.
"""

import argparse
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from pareto_archive import _core
from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, MisuseError, listed, note, quoted
from pareto_archive._cli.reading.formats.delimited import DelimitedTable, shape_of
from pareto_archive._cli.reading.plain_text import Text
from pareto_archive._cli.reading.shape import Shape
from pareto_archive._cli.reading.sources import Source
from pareto_archive._cli.reading.table import Lazy, Rows, Table
from pareto_archive._input.cells import NUMERIC, kind_of, text_of
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.spreadsheets import defused

with needs_extra("excel"):
    import openpyxl

_CSV = Layout(",", ".", (), None)
_ROWS_SEARCHED = 200


def open_workbook(source: Source, file: IO[bytes], options: argparse.Namespace) -> Table | None:
    with source.parsing("workbook"), warnings.catch_warnings():
        # openpyxl warns of styles and extensions that have no bearing on the values.
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheet = _chosen_sheet(source.name, book.worksheets, options.sheet)
        name = f"{source.name}, sheet {quoted(sheet.title)}"
        formulas = openpyxl.load_workbook(file, read_only=True)[sheet.title]
        _check_formulas(name, sheet, formulas, bool(options.objectives))
        values = [[cell.value for cell in row] for row in _rows(sheet)]
    for row in values:
        while row and row[-1] is None:
            row.pop()
    width, decimal = max(map(len, values), default=0), options.decimal or "."
    lines = (_line([text_of(value, decimal) for value in row], width) for row in values)
    text = Text(name, "".join(lines).encode(errors="backslashreplace"), iter(()), True, True)
    shape = shape_of(text, ",", options)
    return None if shape is None else _Sheet(text, shape, values, decimal)


class _Sheet(DelimitedTable):
    def __init__(self, text: Text, shape: Shape, values: list[list[Any]], decimal: str) -> None:
        super().__init__(text, shape, False)
        self._values, self._decimal = values, decimal
        if any(isinstance(value, float) for row in values for value in row):
            self.typed_decimal = decimal
        if shape.header and self.layout.has_header_row:
            # The names are taken from the sheet, where no apostrophe has defused them.
            cells = self._cells(shape.header.line)[0]
            names = [" ".join(cell.split()) for cell in cells]
            self.layout = Layout.of_names(names, objectives=self.layout.objectives)

    def position(self, line: int) -> str:
        return f"row {line}"

    def rows_of(self, read: _core.TableBlock, data: bytes) -> Rows:
        def row(number: int) -> str:
            cells, values = self._cells(read.line(number))
            return self.layout.row_of(cells, values=values)

        return Lazy(len(read), row)

    def _cells(self, line: int) -> tuple[list[str], list[Any]]:
        width = len(self.layout.names)
        values = [*self._values[line - 1], *[None] * width][:width]
        return [text_of(value, self._decimal) for value in values], values


def _line(cells: list[str], width: int) -> str:
    if len(cells) == 1 and cells[0].startswith("# "):
        return " ".join(cells[0].split()) + "\n"
    # Without line breaks in the cells, the number of a line is that of its row.
    cells = [defused(re.sub(r"[\r\n]+", " ", cell)) for cell in cells]
    return _CSV.joined(cells + [""] * (width - len(cells))) + "\n"


def _rows(sheet: Any) -> Iterator[Any]:
    # Some programs write a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    rows: Iterator[Any] = sheet.iter_rows()
    return rows


def _chosen_sheet(name: str, sheets: list[Any], asked: str | None) -> Any:
    titles = listed(quoted(sheet.title) for sheet in sheets)
    if asked is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == asked.strip().casefold():
                return sheet
        if asked.isdecimal() and 1 <= int(asked) <= len(sheets):
            return sheets[int(asked) - 1]
        raise MisuseError(f"--sheet: {name} has no sheet {quoted(asked)}, but has {titles}")
    candidates = [sheet for sheet in sheets if _has_numbers(sheet)]
    shown = [sheet for sheet in candidates if sheet.sheet_state == "visible"] or candidates
    if len(shown) > 1:
        titles = listed(quoted(sheet.title) for sheet in shown)
        raise InputError(f"{name}: the sheets {titles} all hold numbers; pick one with --sheet")
    chosen = (shown or sheets)[0]
    if others := [quoted(sheet.title) for sheet in sheets if sheet is not chosen]:
        note(f"{name}: read the sheet {quoted(chosen.title)}, and passed over {listed(others)}")
    return chosen


def _has_numbers(sheet: Any) -> bool:
    cells = (cell for row in islice(_rows(sheet), _ROWS_SEARCHED) for cell in row)
    return any(kind_of(text_of(cell.value)) in NUMERIC for cell in cells)


def _check_formulas(name: str, sheet: Any, formulas: Any, has_chosen_objectives: bool) -> None:
    """A program that writes formulas leaves their values out, so that their column seems empty."""
    for row, formula_row in islice(zip(_rows(sheet), _rows(formulas), strict=True), _ROWS_SEARCHED):
        for cell, formula in zip(row, formula_row, strict=True):
            if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                message = (
                    f"{name}: the formula in {formula.coordinate} was saved without its value; "
                    "open the workbook in a spreadsheet program, and save it again"
                )
                if not has_chosen_objectives:
                    raise InputError(message)
                note(message)
                return
