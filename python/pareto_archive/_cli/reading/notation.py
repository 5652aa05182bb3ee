"""How the numbers of a table are written, and what to say of a cell that does not fit."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, DELIMITERS, Layout
from pareto_archive._cli.messages import InputError, note, quoted
from pareto_archive._cli.reading import encodings
from pareto_archive._input.cells import NUMERIC, Kind, is_whole, kind_of, number_and_unit
from pareto_archive._support.types import Floats

_HUGE = re.compile(r"[-+]?\d[\d.,]*[eEdD]\+?\d{3,}")


class Fault(NamedTuple):
    """Where an invalid row is, and what is wrong with it."""

    message: str
    may_skip: bool = True
    """False if the row seems to hold a result, so that to leave it out could change the front."""


class Notation:
    """The decimal mark of a table, and the unit of each column that is read as numbers."""

    def __init__(
        self,
        name: str,
        layout: Layout,
        sample: Sequence[Sequence[str]],
        columns: Sequence[int],
        given_decimal: str | None,
        typed_decimal: str | None,
    ) -> None:
        self.columns = columns
        self.decimal, has_thousands = given_decimal or typed_decimal or "", bool(given_decimal)
        if self.decimal and not has_thousands:
            # Among real numbers, only a text with both marks shows that one parts thousands.
            has_thousands = any({",", "."} <= set(row[c]) for row in sample for c in columns)
        if not self.decimal:
            chosen, others = (
                (number_and_unit(row[column])[0] for row in sample for column in each)
                for each in (columns, layout.objectives)
            )
            self.decimal, has_thousands = _decimal_mark(name, chosen, others, layout.delimiter)
            if self.decimal == "," and any("," in row[c] for row in sample for c in columns):
                note(f"{name}: numbers have a decimal comma")
        self.readers: dict[int, _core.TableColumn] = {}
        self.examples: dict[int, str] = {}
        """For each column, a cell that shows its unit, or an empty one."""
        for column in columns:
            unit, example = _usual_unit([row[column].strip() for row in sample])
            self.readers[column] = _core.TableColumn(self.decimal, has_thousands, unit)
            self.examples[column] = example
            if long := next(filter(_loses_digits, (row[column] for row in sample)), None):
                note(
                    f"{name}: in {layout.label(column)}, {quoted(long)} has more digits than a "
                    "float holds, so values that differ may count as equal"
                )
            if kind_of(example) is Kind.QUANTITY:
                number = number_and_unit(example)[0]
                note(f"{name}: in {layout.label(column)}, {quoted(example)} is read as {number}")

    def first_fault(
        self,
        points: Floats,
        place: Callable[[int, int | None], str],
        cell: Callable[[int, int], str],
    ) -> Fault | None:
        """That of the first row with a NaN. Each such row is filled with NaN.

        `place` takes a row and one of its numbers, and `cell` a row and a column of the table.
        """
        first = None
        for row, number in np.argwhere(np.isnan(points)).tolist():
            column = self.columns[number]
            text = cell(row, column)
            if first is None or self.readers[column].fault(text) != "value":
                first = self.fault(place(row, number), text, column)
            points[row] = np.nan
        return first

    def fault(self, place: str, cell: str, column: int) -> Fault:
        """What is wrong with a cell. Raises if that casts doubt on the other rows too."""
        cause, example = self.readers[column].fault(cell), self.examples[column]
        if cause == "encoding":
            raise encodings.not_utf8(place, [cell])
        if cause == "notation":
            mark = "comma" if self.decimal == "," else "point"
            raise InputError(
                f"{place}: {quoted(cell)} does not fit the decimal {mark} with which the "
                "file is read; write all its numbers alike, or name the mark with --decimal"
            )
        if cause == "unit":
            raise InputError(
                f"{place}: {quoted(cell.strip())} and {quoted(example)} are not in the same unit; "
                "write the column in one unit, or leave it out of --objectives"
            )
        message = f"{place}: {_why_not_a_number(cell.strip(), example)}"
        return Fault(message, kind_of(cell) is Kind.MISSING or not re.search(r"\d", cell))


def _loses_digits(cell: str) -> bool:
    return 15 < len(cell) < 40 and is_whole(cell) and int(cell) != float(cell)


def _usual_unit(cells: Sequence[str]) -> tuple[str, str]:
    """The unit that most of the numbers have, and a cell that shows it."""
    if cells and all(_core.table_number(cell, ".") is not None for cell in cells):
        return "", cells[0]
    units = [(number_and_unit(cell)[1], cell) for cell in cells if kind_of(cell) in NUMERIC]
    counts = Counter(unit for unit, _ in units)
    usual = max(counts, key=lambda unit: (counts[unit], not unit), default="")
    alike = [cell for unit, cell in units if unit == usual]
    # A cell with an uncertainty shows more of what is done than a plain one.
    return usual, max(alike, key=lambda cell: kind_of(cell) is Kind.QUANTITY, default="")


def _why_not_a_number(text: str, example: str) -> str:
    if not text:
        return "the cell is empty"
    if _HUGE.fullmatch(text):
        return f"{quoted(text)} is too large for a float"
    for name, mark in DELIMITERS.items():
        if mark in text and mark not in (",", BLANKS):
            return f"{quoted(text)} is not a number (if that is two cells, pass --delimiter {name})"
    if kind_of(text) is Kind.QUANTITY:
        return (
            f"{quoted(text)} is not a number (units, currencies and brackets are not read) "
            f"in a column of plain numbers such as {quoted(example)}"
        )
    hint = " (trailing signs and brackets are not read)" if kind_of(text) is Kind.UNREADABLE else ""
    return f"{quoted(text)} is not a number{hint}"


def _decimal_mark(
    name: str, chosen: Iterable[str], others: Iterable[str], delimiter: str
) -> tuple[str, bool]:
    """The decimal mark, and whether a cell proves it, so that the other marks thousands."""
    usual = "," if delimiter == ";" else "."
    doubtful = None
    for cell in chosen:
        if mark := _proved_by(cell):
            return mark, True
        if not doubtful and usual not in cell and ("." in cell or "," in cell):
            doubtful = cell if kind_of(cell) is Kind.NUMBER else None
    if doubtful is None:
        return usual, False
    # Other columns may hold versions or lists, so they can vouch for a decimal but no more.
    unusual = "." if usual == "," else ","
    if set(filter(None, map(_proved_by, others))) == {unusual}:
        return unusual, True
    raise InputError(
        f"{name}: {quoted(doubtful)} is {_core.table_number(doubtful, '.'):g} with a decimal point "
        f"and {_core.table_number(doubtful, ','):g} with a decimal comma; "
        "pass --decimal point or --decimal comma"
    )


def _proved_by(cell: str) -> str | None:
    marks = [mark for mark in ".," if _core.table_number(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None
