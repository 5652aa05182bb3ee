"""How the numbers of a table are written."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from pareto_archive import _core
from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, note, quoted
from pareto_archive._cli.reading.table import Reader
from pareto_archive._input.cells import NUMERIC, Kind, is_whole, kind_of, number_and_unit

_DURATIONS = _core.TableColumn.numbers(".", False, _core.DURATION)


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
        self._cells: dict[int, _core.TableColumn] = {}
        self.examples: dict[int, str] = {}
        """For each column, a cell that shows its unit, or an empty one."""
        for column in columns:
            unit, example = _usual_unit([row[column].strip() for row in sample])
            self._cells[column] = _core.TableColumn.numbers(self.decimal, has_thousands, unit)
            self.examples[column] = example
            if long := next(filter(loses_digits, (row[column] for row in sample)), None):
                note(
                    f"{name}: in {layout.label(column)}, {quoted(long)} has more digits than a "
                    "float holds, so values that differ may count as equal"
                )
            if kind_of(example) is Kind.QUANTITY:
                number = number_and_unit(example)[0]
                note(f"{name}: in {layout.label(column)}, {quoted(example)} is read as {number}")
            elif unit == _core.DURATION:
                seconds = f"{seconds_in(example):.15g} s"
                note(f"{name}: in {layout.label(column)}, {quoted(example)} is read as {seconds}")

    def reader(self, column: int) -> Reader:
        return Reader(column, self._cells[column])


def seconds_in(cell: str) -> float | None:
    """The length of a duration such as `0:01:30`, or None if the cell is none."""
    seconds = _DURATIONS.read([cell])[0].item() if ":" in cell else math.nan
    return None if math.isnan(seconds) else seconds


def loses_digits(cell: str) -> bool:
    return 15 < len(cell) < 40 and is_whole(cell) and int(cell) != float(cell)


def _usual_unit(cells: Sequence[str]) -> tuple[str, str]:
    """The unit that most of the numbers have, and a cell that shows it."""
    if cells and all(_core.table_number(cell, ".") is not None for cell in cells):
        return "", cells[0]
    units = [(number_and_unit(cell)[1], cell) for cell in cells if kind_of(cell) in NUMERIC]
    units += [(_core.DURATION, cell) for cell in cells if seconds_in(cell) is not None]
    counts = Counter(unit for unit, _ in units)
    usual = max(counts, key=lambda unit: (counts[unit], not unit), default="")
    alike = [cell for unit, cell in units if unit == usual]
    # A cell with an uncertainty shows more of what is done than a plain one.
    return usual, max(alike, key=lambda cell: kind_of(cell) is Kind.QUANTITY, default="")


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
