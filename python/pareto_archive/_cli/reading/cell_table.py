"""The part that all formats share whose rows are split into cells in Python."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from pareto_archive._cli.layout import Layout, Row
from pareto_archive._cli.messages import InputError, counted
from pareto_archive._cli.reading.table import Batch, Cause, Lazy, Request, Table
from pareto_archive._input.cells import numeric_columns
from pareto_archive._input.default_objectives import SAMPLE_ROWS, without_saved_index

_BATCH_ROWS = 2048


class Record(NamedTuple):
    """One row."""

    number: int
    """Of its line, or of its place in a list."""
    cells: list[str]
    original: str
    follows_gap: bool = False


class CellTable(Table):
    def __init__(self, name: str, layout: Layout, records: Iterator[Record]) -> None:
        first = list(islice(records, SAMPLE_ROWS))
        self.name, self._records = name, chain(first, records)
        self.sample = [record.cells for record in first if len(record.cells) == len(layout.names)]
        if first and not self.sample:
            count = counted(len(first[0].cells), "cell")
            raise InputError(
                f"{self.place(first[0].number)}: the row has {count}, "
                f"not {len(layout.names)} as the header has"
            )
        numeric = numeric_columns(self.sample)
        if not numeric:
            raise InputError(f"{name}: no column of numbers was found near its start")
        self.layout = replace(layout, objectives=without_saved_index(layout.names, numeric))

    def batches(self, request: Request) -> Iterator[Batch]:
        parts = iter(lambda: list(islice(self._records, _BATCH_ROWS)), [])
        return (self._batch(records, request) for records in parts)

    def typed_values(self, record: Record) -> list[Any] | None:
        """The cells as values, in a format that has types."""
        return None

    def _batch(self, records: list[Record], request: Request) -> Batch:
        width = len(self.layout.names)
        rows = [each.cells if len(each.cells) == width else [""] * width for each in records]
        batch = request.batch(
            lambda column: [row[column] for row in rows],
            lambda _: None,
            Lazy(len(records), partial(self._row, records)),
            lambda row: records[row].number,
        )
        if batch.causes is not None:
            misfits = [len(record.cells) != width for record in records]
            batch.values[misfits], batch.causes[misfits] = np.nan, Cause.WIDTH
        return replace(batch, set_starts=[n for n, each in enumerate(records) if each.follows_gap])

    def _row(self, records: list[Record], row: int) -> Row:
        record = records[row]
        return self.layout.row_of(
            record.cells,
            original=record.original,
            values=self.typed_values(record),
            place=self.place(record.number),
        )
