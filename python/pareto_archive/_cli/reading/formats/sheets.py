"""The cells of a workbook's sheets, through openpyxl.

Its usual ways either leave out merged and hidden cells, or make an object for every empty one. So
its parser of sheets is used directly, which tells all of that in one pass.
"""

import contextlib
import datetime
import io
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any, NamedTuple

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles import numbers
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from pareto_archive._cli.messages import InputError

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
# A sheet is held in memory, and a small file can unpack to any size.
_MOST_CELLS = 1 << 24
_MOST_SHEET_BYTES, _MOST_TEXT_BYTES, _MOST_OTHER_BYTES = 1 << 30, 1 << 28, 48 << 20
_WIDEST_GAP = 1000
_PEEK_BYTES, _PEEK_ROWS = 1 << 22, 200
_SAVE_AS = "save the table as CSV or Parquet"


class Clock(datetime.timedelta):
    """A cell that is shown as h:mm:ss, which may be a duration or a time of day."""

    def __str__(self) -> str:
        shown = (datetime.datetime.min + self % datetime.timedelta(days=1)).time().isoformat()
        return f"{int(self.total_seconds()) // 3600:02}{shown[2:]}"


class SheetName(NamedTuple):
    title: str
    is_visible: bool
    part: str


@dataclass
class Sheet:
    """Rows count from 1, as the sheet numbers them, and columns from 0."""

    rows: dict[int, list[Any]] = field(default_factory=dict)
    """Those that hold anything, up to their last value."""
    width: int = 0
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    percentages: dict[int, float] = field(default_factory=dict)
    """For each column that is shown in per cent, the value with the most digits."""
    uncomputed: dict[int, list[int]] = field(default_factory=dict)
    """For each column, the rows whose formula was saved without its value. They hold None."""
    all_zero: set[int] = field(default_factory=set)
    """The other columns in which every formula has the value 0."""


def cell_name(row: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{row}"


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """It gives a formula's saved value, and also says that the cell is a formula."""

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        cell["is_formula"] = element.find(FORMULA_TAG) is not None
        return cell


class Book:
    def __init__(self, name: str, file: IO[bytes]) -> None:
        reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
        self._zip = reader.archive
        for part in self._zip.infolist():
            most = _MOST_TEXT_BYTES if "string" in part.filename.lower() else _MOST_OTHER_BYTES
            is_read = re.fullmatch(r"(xl/(_rels/)?)?[^/]*\.(xml|rels)", part.filename)
            if is_read and "calcChain" not in part.filename and part.file_size > most:
                raise InputError(
                    f"{name}: its part {part.filename} is past the limit of {most >> 20} MiB; "
                    f"{_SAVE_AS}"
                )
        settings = self._zip.read(
            next(n for n in reader.valid_files if n.lower() == "xl/workbook.xml")
        )
        if b"purl.oclc.org/ooxml/spreadsheetml" in settings:
            raise InputError(
                f"{name} is in the format Strict Open XML, which is not read; "
                "save it as an ordinary Excel workbook (.xlsx), or as CSV"
            )
        # A program that cannot compute formulas asks the spreadsheet to do so. openpyxl reports
        # this setting as true wherever it is left out.
        self._is_unfinished = bool(re.search(rb"fullCalcOnLoad=.(1|true)", settings))
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(self._zip, reader.wb)
        self._book, self._strings = reader.wb, reader.shared_strings
        self.sheets = [
            SheetName(sheet.name, sheet.state == "visible", link.target)
            for sheet, link in reader.parser.find_sheets()
            if link.target in reader.valid_files and "chartsheet" not in link.Type
        ]
        formats = dict(enumerate(map(self._format_of, self._book._cell_styles)))
        self._percent_styles = {style for style, text in formats.items() if "%" in text}
        self._clock_styles = {
            style
            for style in set(self._book._date_formats).difference(self._book._timedelta_formats)
            if re.search("[hs]", formats[style]) and not re.search("[dy]", formats[style])
        }

    def first_values(self, sheet: SheetName) -> Iterator[Any]:
        """The values near the start of a sheet."""
        with self._zip.open(sheet.part) as part:
            parser = self._parser(io.BytesIO(part.read(_PEEK_BYTES)))
        # The parser of XML raises this where the start ends.
        with contextlib.suppress(SyntaxError):
            for _, cells in islice(parser.parse(), _PEEK_ROWS):
                yield from (cell["value"] for cell in cells)

    def read(self, name: str, chosen: SheetName) -> Sheet:
        self._check_size(name, chosen.part)
        sheet, n_cells = Sheet(), 0
        zeros: dict[int, list[int]] = {}
        computed: set[int] = set()
        with self._zip.open(chosen.part) as part:
            parser = self._parser(part)
            for number, cells in parser.parse():
                settings = parser.row_dimensions.pop(str(number), {})
                for cell in (cell for cell in cells if cell["is_formula"]):
                    column = cell["column"] - 1
                    if cell["value"] is None and cell["data_type"] == "n":
                        sheet.uncomputed.setdefault(column, []).append(number)
                    elif cell["value"] == 0:
                        zeros.setdefault(column, []).append(number)
                    else:
                        computed.add(column)
                if row := self._values(cells, sheet):
                    sheet.rows[number], n_cells = row, n_cells + len(row)
                    sheet.hidden_rows += [number] * _is_hidden(settings)
                    if not 0 < number <= MOST_ROWS or n_cells > _MOST_CELLS:
                        raise _too_large(name, cell_name(number, len(row) - 1))
        sheet.rows = dict(sorted(sheet.rows.items()))
        sheet.width = max(map(len, sheet.rows.values()), default=0)
        _check_width(name, sheet)
        sheet.all_zero = set(zeros) - computed
        while self._is_unfinished and sheet.all_zero:
            column = sheet.all_zero.pop()
            sheet.uncomputed.setdefault(column, []).extend(zeros[column])
            for number in zeros[column]:
                sheet.rows[number][column] = None
        for span in filter(_is_hidden, parser.column_dimensions.values()):
            last = min(int(span.get("max", span["min"])), sheet.width)
            sheet.hidden_columns += range(int(span["min"]) - 1, last)
        _spread_merged(name, sheet, getattr(parser.merged_cells, "mergeCell", ()))
        return sheet

    def _parser(self, part: IO[bytes]) -> _Parser:
        book = self._book
        durations = self._clock_styles.union(book._timedelta_formats)
        return _Parser(part, self._strings, True, book.epoch, book._date_formats, durations)

    def _format_of(self, style: Any) -> str:
        """In lower case, and without the text that it only shows."""
        own = style.numFmtId - numbers.BUILTIN_FORMATS_MAX_SIZE
        text = self._book._number_formats[own] if own >= 0 else None
        text = text or numbers.BUILTIN_FORMATS.get(style.numFmtId, "")
        return re.sub(r"\\.", "", numbers.STRIP_RE.sub("", text.split(";")[0])).lower()

    def _values(self, cells: list[dict[str, Any]], sheet: Sheet) -> list[Any]:
        filled = [cell for cell in cells if cell["value"] is not None]
        row: list[Any] = [None] * max((cell["column"] for cell in filled), default=0)
        for cell in filled:
            value, style, column = cell["value"], cell["style_id"], cell["column"] - 1
            if style in self._percent_styles and cell["data_type"] == "n":
                if len(str(value)) > len(str(sheet.percentages.get(column, ""))):
                    sheet.percentages[column] = value
            elif style in self._clock_styles and cell["data_type"] == "d":
                is_span = isinstance(value, datetime.timedelta) and value.days >= 0
                value = Clock(seconds=value.total_seconds()) if is_span else value
            row[column] = value
        return row

    def _check_size(self, name: str, part: str) -> None:
        """Counting the ends of the rows and the cells is a hundred times quicker than parsing."""
        n_rows = n_cells = n_bytes = 0
        fits = self._zip.getinfo(part).file_size <= _MOST_SHEET_BYTES
        with self._zip.open(part) as stream:
            while fits and (chunk := stream.read(1 << 20)):
                more_rows = chunk.count(b"row>")
                n_rows, n_cells = n_rows + more_rows, n_cells + chunk.count(b"c>")
                # The parser holds a whole row at once.
                n_bytes = 0 if more_rows else n_bytes + len(chunk)
                fits = (
                    n_rows <= MOST_ROWS and n_cells <= _MOST_CELLS and n_bytes <= _MOST_OTHER_BYTES
                )
        if not fits:
            raise _too_large(name, None)


def _check_width(name: str, sheet: Sheet) -> None:
    """Every row is read as wide as the widest, so one stray cell can make a sheet huge."""
    if sheet.width <= _WIDEST_GAP and sheet.width * len(sheet.rows) <= _MOST_CELLS:
        return
    widest = max(sheet.rows, key=lambda number: len(sheet.rows[number]))
    cell = cell_name(widest, sheet.width - 1)
    if sheet.width * len(sheet.rows) > _MOST_CELLS:
        raise _too_large(name, cell)
    used = {at for row in sheet.rows.values() for at, value in enumerate(row) if value is not None}
    if sheet.width - len(used) > _WIDEST_GAP:
        raise InputError(f"{name}: the cell {cell} lies far outside the table; delete it")


def _is_hidden(settings: dict[str, str]) -> bool:
    return settings.get("hidden") in ("1", "true")


def _too_large(name: str, cell: str | None) -> InputError:
    reach = f"with the cell {cell}, it" if cell else "it"
    return InputError(
        f"{name}: {reach} is past the limit of {MOST_ROWS:,} rows, {_MOST_CELLS:,} cells or "
        f"{_MOST_SHEET_BYTES >> 30} GiB; delete any stray cells, or {_SAVE_AS}"
    )


def _spread_merged(name: str, sheet: Sheet, ranges: Any) -> None:
    """Give a merged cell's value to the other rows and columns of its range.

    An empty row stays empty. In a title or a header the value stays in its first column, as it
    does when the sheet is saved as CSV.
    """
    filled, n_cells = list(sheet.rows), 0
    for merged in ranges:
        first, end = merged.min_col - 1, min(merged.max_col, sheet.width)
        value = next(iter(sheet.rows.get(merged.min_row, [])[first:]), None)
        rows = filled[bisect_left(filled, merged.min_row) : bisect_right(filled, merged.max_row)]
        n_cells += len(rows) * max(end - first, 1)
        if n_cells > _MOST_CELLS:
            raise _too_large(name, cell_name(merged.min_row, first))
        for row in map(sheet.rows.__getitem__, rows if value is not None else ()):
            is_result = any(isinstance(each, int | float) for each in row[:first] + row[end:])
            stop = end if is_result else first + 1
            row += [None] * (stop - len(row))
            row[first:stop] = [value] * (stop - first)
