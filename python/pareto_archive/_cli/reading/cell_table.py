"""The part that all formats share whose rows are split into cells in Python."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from pareto_archive._cli.layout import Layout, Row
from pareto_archive._cli.messages import InputError, counted, quoted
from pareto_archive._cli.reading.notation import Fault, Notation
from pareto_archive._cli.reading.table import Block, Keys, Lazy, Table
from pareto_archive._cli.reading.totals import without_totals
from pareto_archive._input.cells import numeric_columns
from pareto_archive._input.default_objectives import SAMPLE_ROWS, without_saved_index
from pareto_archive._support.types import Floats

_BLOCK_ROWS = 2048


class Record(NamedTuple):
    """One row."""

    number: int
    """Of its line, or of its place in a list."""
    cells: list[str]
    original: str
    follows_gap: bool = False


class CellTable(Table):
    position = "line"
    """What the numbers of the records count."""

    def __init__(self, name: str, layout: Layout, records: Iterator[Record]) -> None:
        first = list(islice(records, SAMPLE_ROWS))
        self.name, self._records = name, chain(first, records)
        self.sample = [record.cells for record in first if len(record.cells) == len(layout.names)]
        if first and not self.sample:
            count = counted(len(first[0].cells), "cell")
            raise InputError(
                f"{self.place(f'{self.position} {first[0].number}')}: the row has {count}, "
                f"not {len(layout.names)} as the header has"
            )
        numeric = numeric_columns(self.sample)
        if not numeric:
            raise InputError(f"{name}: no column of numbers was found near its start")
        self.layout = replace(layout, objectives=without_saved_index(layout.names, numeric))

    def blocks(self, notation: Notation, keys: Sequence[int]) -> Iterator[Block]:
        batches = iter(lambda: list(islice(self._records, _BLOCK_ROWS)), [])
        return without_totals((self._block(each, notation, keys) for each in batches), self.layout)

    def typed_values(self, record: Record) -> list[Any] | None:
        """The cells as values, in a format that has types."""
        return None

    def _block(self, records: list[Record], notation: Notation, keys: Sequence[int]) -> Block:
        width = len(self.layout.names)
        rows = [each.cells if len(each.cells) == width else [""] * width for each in records]

        def place(row: int, number: int | None) -> str:
            column = None if number is None else notation.columns[number]
            return self.place(f"{self.position} {records[row].number}", column)

        cells = {column: [row[column] for row in rows] for column in notation.columns}
        points = np.column_stack([notation.readers[c].values(cells[c]) for c in notation.columns])
        fault = notation.first_fault(points, place, lambda row, column: cells[column][row])
        if fault:
            fault = self._width_fault(records, points) or fault
        return Block(
            points,
            Lazy(len(records), partial(self._row, records)),
            place,
            fault,
            [row for row, record in enumerate(records) if record.follows_gap],
            Keys.of([row[column] for column in keys] for row in rows) if keys else None,
        )

    def _width_fault(self, records: list[Record], points: Floats) -> Fault | None:
        first, width = records[int(np.isnan(points[:, 0]).argmax())], len(self.layout.names)
        if len(first.cells) == width:
            return None
        cause = f"{quoted(first.original)} has {counted(len(first.cells), 'cell')}, not {width}"
        return Fault(f"{self.place(f'{self.position} {first.number}')}: {cause}", may_skip=False)

    def _row(self, records: list[Record], row: int) -> Row:
        record = records[row]
        return self.layout.row_of(
            record.cells,
            original=record.original,
            values=self.typed_values(record),
            place=self.place(f"{self.position} {record.number}"),
        )
