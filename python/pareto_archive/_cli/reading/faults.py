"""Invalid rows: what is wrong with each, and whether it is safe to leave them out."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from pareto_archive._cli.layout import BLANKS, DELIMITERS, split_row
from pareto_archive._cli.messages import InputError, counted, note, quoted
from pareto_archive._cli.reading import encodings
from pareto_archive._cli.reading.notation import Notation
from pareto_archive._cli.reading.table import Batch, Cause, Fault, Request, Table
from pareto_archive._input.cells import Kind, is_failure, kind_of
from pareto_archive._support.types import Indices

_HUGE = re.compile(r"[-+]?\d[\d.,]*[eEdD]\+?\d{3,}")
_MARKED = re.compile(r".*\d\s*([-+=≈~*†‡]+)")
# So many invalid rows of a file are looked at as text. The others are judged by their causes.
_MOST_ROWS_EXAMINED = 2000


class Examiner:
    """Says what is wrong with the invalid rows of one table."""

    def __init__(self, table: Table, request: Request, notation: Notation) -> None:
        self._table, self._request, self._notation = table, request, notation
        self._n_examined = 0
        self._first_position: int | None = None

    def faults(self, batch: Batch, rows: Indices, causes: NDArray[np.uint8]) -> Iterator[Fault]:
        """That of the first of these rows, and of others that may be worse.

        `causes` has those that count, for these rows. One that casts doubt on other rows raises.
        """
        if self._first_position is None and len(batch.values):
            self._first_position = batch.position(0)
        if not len(rows):
            return iter(())
        room = max(_MOST_ROWS_EXAMINED - self._n_examined, 1)
        self._n_examined += len(rows)
        worst = causes.max(axis=1)
        grave = [np.flatnonzero(worst == cause)[:1] for cause in Cause if cause > Cause.ABSENT]
        grave.append(np.flatnonzero(np.isin(rows, list(batch.summaries))))
        chosen = np.union1d(np.arange(min(room, len(rows))), np.concatenate(grave))
        return (self._fault(batch, rows.item(at), causes[at]) for at in chosen.tolist())

    def _fault(self, batch: Batch, row: int, causes: NDArray[np.uint8]) -> Fault:
        table, position = self._table, batch.position(row)
        if summary := batch.summaries.get(row):
            return Fault(f"{table.place(position)}: {summary.message}", summary.may_skip)
        at = int(causes.argmax() if causes.max() >= Cause.NOTATION else np.flatnonzero(causes)[0])
        if causes[at] == Cause.REORDERED:
            raise InputError(
                f"{table.place(position)}: the columns change their order; pass the parts as files"
            )
        is_first = position == self._first_position
        if not is_first and (fault := self._second_header(batch, row)):
            return fault
        in_cell = causes[at] not in (Cause.WIDTH, Cause.ABSENT)
        if in_cell:
            column = self._request.readers[at].column
            cell = table.layout.cells(batch.rows[row])[column]
            fault = self._cell_fault(table.place(position, column), cell, column, causes[at])
        else:
            fault = table.width_fault(batch, row, self._request.n_needed)
        return Fault(fault.message + (table.header_hint(in_cell) * is_first), fault.may_skip)

    def _second_header(self, batch: Batch, row: int) -> Fault | None:
        """Without such a line, the rows under it would be read under the wrong names."""
        layout, text = self._table.layout, batch.rows[row]
        if not layout.has_header_row:
            return None
        cells = [cell.strip() for cell in split_row(text, layout.delimiter)]
        words = {cell for cell in cells if kind_of(cell) is Kind.TEXT and not is_failure(cell)}
        if len(words) < max(len(cells), len(list(filter(None, layout.names))), 2):
            return None
        place = self._table.place(batch.position(row))
        message = f"{place}: {quoted(text)} seems to name the columns of another table"
        if cells[0].casefold() == layout.names[0].casefold():
            raise InputError(f"{message}; save each table in a file of its own")
        return Fault(message, may_skip=False)

    def _cell_fault(self, place: str, cell: str, column: int, cause: int) -> Fault:
        if cause == Cause.ENCODING:
            raise encodings.not_utf8(place, [cell])
        example = self._notation.examples[column]
        if cause == Cause.NOTATION:
            mark = "comma" if self._notation.decimal == "," else "point"
            raise InputError(
                f"{place}: {quoted(cell)} does not fit the decimal {mark} with which the "
                "file is read; write all its numbers alike, or name the mark with --decimal"
            )
        if cause == Cause.UNIT:
            raise InputError(
                f"{place}: {quoted(cell.strip())} and {quoted(example)} are not in the same unit; "
                "write the column in one unit, or leave it out of --objectives"
            )
        return Fault(f"{place}: {_why_not_a_number(cell.strip(), example)}", cause == Cause.MISSING)


def _why_not_a_number(text: str, example: str) -> str:
    if not text:
        return "the cell is empty"
    if text == "nan":
        return "NaN is not a number"
    if _HUGE.fullmatch(text):
        return f"{quoted(text)} is too large for a float"
    for name, mark in DELIMITERS.items():
        if mark in text and mark not in (",", BLANKS):
            return f"{quoted(text)} is not a number (if that is two cells, pass --delimiter {name})"
    hint = ""
    if kind_of(text) is Kind.QUANTITY:
        hint = (
            " (units, currencies and brackets are not read) in a column of plain numbers such as "
            + quoted(example)
        )
    elif marked := _MARKED.fullmatch(text):
        hint = f" (the mark {quoted(marked[1])} after it is not read, nor are trailing signs)"
    elif re.fullmatch(r"\d+:\d\d(\.\d+)?", text):
        hint = " (it may be in hours or in minutes; write a duration as h:mm:ss)"
    elif kind_of(text) is Kind.UNREADABLE or text.startswith("["):
        hint = " (trailing signs and brackets are not read)"
    return f"{quoted(text)} is not a number{hint}"


class InvalidRows:
    """Counts the invalid rows of all a command's files, or stops at the first."""

    def __init__(self, skips: bool) -> None:
        self._skips = skips
        self.count = 0
        self.first: str | None = None
        self._doubtful: str | None = None

    def add(self, count: int, faults: Iterator[Fault], later: Iterable[Fault], other: str) -> None:
        """`later` has the faults of the rows to come, and `other` is any other way out."""
        if not count:
            return
        first = next(faults)
        if not self._skips:
            raise InputError(_with_advice(first, chain(faults, later), other))
        self.count += count
        self.first = self.first or first.message
        doubtful = [fault.message for fault in chain([first], faults) if not fault.may_skip]
        self._doubtful = self._doubtful or next(iter(doubtful), None)

    def note(self) -> None:
        if self.count:
            note(f"skipped {counted(self.count, 'invalid row')}. First: {self.first}")
        if self._doubtful:
            note(f"the result may be wrong, as this is more than a failed run: {self._doubtful}")


def _with_advice(first: Fault, later: Iterable[Fault], other: str) -> str:
    """Skipping is advised only if it is right for the later rows too."""
    if not first.may_skip:
        return f"{first.message}. Mend it{other}"
    try:
        worse = next((fault.message for fault in later if not fault.may_skip), None)
    except InputError as error:
        worse = str(error)
    if worse:
        return f"{first.message}. Mend it{other}. Then mend this too: {worse}"
    return f"{first.message}. Mend it{other}, or pass --skip-invalid to leave such rows out"
