"""Rows as an Excel workbook with one sheet. No cell of it is a formula."""

import datetime
import decimal
import io
import math
import re
from typing import Any

from pareto_archive._cli.messages import InputError, quoted
from pareto_archive._cli.writing.result import Result
from pareto_archive._input.cells import text_of
from pareto_archive._support.extras import needs_extra

with needs_extra("excel"):
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

from pareto_archive._cli.reading.formats.sheets import MOST_COLUMNS, MOST_ROWS

_LONGEST_TEXT = 32_767
_LARGEST_EXACT_WHOLE = 2**53
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def check_size(n_rows: int, n_columns: int, path: str) -> None:
    if n_rows > MOST_ROWS or n_columns > MOST_COLUMNS:
        raise InputError(
            f"{path}: a sheet holds at most {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns; "
            "write a .csv or .parquet file"
        )


def contents(result: Result, path: str) -> bytes:
    names, sets = result.layout.names, list(filter(None, result.sets))
    check_size(any(names) + sum(map(len, sets)) + len(sets) - 1, len(names), path)
    values = zip(*result.typed_columns(), strict=True)
    rows: list[Any] = [[name or None for name in names]] * any(names)
    for number, members in enumerate(sets):
        rows += [[]] * (number > 0) + [next(values) for _ in members]
    for text in (value for row in rows for value in row if isinstance(value, str | list | dict)):
        if len(text_of(text)) > _LONGEST_TEXT:
            raise InputError(
                f"{path}: {quoted(text_of(text))} is longer than a cell's {_LONGEST_TEXT:,} "
                "letters; write a .csv or .parquet file"
            )
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("results")
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    if value is None or isinstance(value, bool) or _is_plain_time(value):
        return value
    if isinstance(value, float) and math.isnan(value):
        return None
    is_number = (isinstance(value, int) and abs(value) <= _LARGEST_EXACT_WHOLE) or (
        isinstance(value, float | decimal.Decimal) and math.isfinite(value)
    )
    text = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text_of(value))
    cell = WriteOnlyCell(sheet, text)
    # Left to itself, openpyxl takes `=1+1` for a formula, and rounds a number to 16 digits.
    cell.data_type = "n" if is_number else "s"
    return cell


def _is_plain_time(value: Any) -> bool:
    """Excel has no time zones."""
    is_time = isinstance(value, datetime.date | datetime.time | datetime.timedelta)
    return is_time and getattr(value, "tzinfo", None) is None
