"""All of a command's files as one stream of blocks, in the layout of the first."""

import argparse
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from functools import partial
from types import TracebackType

import numpy as np
from numpy.typing import NDArray

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, MisuseError, counted, listed, note
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading import columns, sources
from pareto_archive._cli.reading.table import Block, Table, mapped
from pareto_archive._cli.reading.text import TextTable, open_text

_NPY_MAGIC = b"\x93NUMPY"


class Tables:
    """Entering reads the start of the first file with rows, which gives `layout` and `maximize`.

    `earlier` is the layout of rows that were read in another run. With `shows_rows`, all text
    must be decoded, and not only the objectives.
    """

    layout: Layout
    maximize: list[bool]

    def __init__(
        self, options: argparse.Namespace, shows_rows: bool = False, earlier: Layout | None = None
    ) -> None:
        if options.files.count(sources.STANDARD_STREAM) > 1:
            raise MisuseError("standard input can be read only once")
        self._options, self._shows_rows, self._earlier = options, shows_rows, earlier
        self._progress = Progress("reading", sources.total_bytes(options.files), "B")
        self._tables = self._opened()
        self._first: tuple[str, Table] | None = None
        self._first_fault: str | None = None
        self.n_rows = self.n_skipped = 0
        self.is_marked = self.is_declared = False
        """Whether the first file named its encoding, and its delimiter, as one for Excel must."""

    def __enter__(self) -> "Tables":
        self._progress.__enter__()
        try:
            self._first = next(self._tables, None)
            self._choose_columns()
        except BaseException:
            self._close()
            raise
        return self

    def __exit__(
        self, kind: type[BaseException] | None, _: object, __: TracebackType | None
    ) -> None:
        self._close()
        if kind is None and self.n_skipped:
            if self.n_skipped == self.n_rows and self._earlier is None:
                raise InputError(f"every row is invalid. The first is {self._first_fault}")
            note(f"skipped {counted(self.n_skipped, 'invalid row')}. First: {self._first_fault}")

    def __iter__(self) -> Iterator[Block]:
        current = self._first
        while current is not None:
            for block in self._in_our_layout(*current):
                self.n_rows += len(block.points)
                if block.fault:
                    self.reject(np.isnan(block.points[:, 0]), block.fault)
                yield block
            current = next(self._tables, None)

    def reject(self, rows: NDArray[np.bool_], fault: str) -> None:
        """Count invalid rows, or stop. `fault` describes the first."""
        if not self._options.skip_invalid:
            raise InputError(f"{fault}. Mend it, or pass --skip-invalid to leave such rows out")
        self.n_skipped += int(rows.sum())
        self._first_fault = self._first_fault or fault

    def check_count(self, option: str, values: Sequence[float] | None) -> None:
        """Refuse an option that lacks exactly one value for each objective."""
        if values is not None and len(values) != len(self.layout.objectives):
            raise MisuseError(
                f"{option} has {counted(len(values), 'value')}, but needs one for each objective: "
                f"{listed(self.layout.objective_labels())}"
            )

    def announce(self) -> None:
        """Say which columns were taken."""
        layout, is_default = self.layout, not self._options.objectives and not self._earlier
        labels = zip(layout.objective_labels(), self.maximize, strict=True)
        taken = listed(f"{label} ({'max' if up else 'min'})" for label, up in labels)
        others = sorted(set(range(len(layout.names))).difference(layout.objectives))
        left_out = f"; left out: {listed(map(layout.label, others))}" if others else ""
        note(f"objectives: {taken}{left_out if is_default else ''}")
        if is_default and self._first and isinstance(table := self._first[1], TextTable):
            for label in map(layout.label, filter(table.is_bookkeeping, layout.objectives)):
                note(f"{label} may not be an objective; --objectives picks the columns")

    def _close(self) -> None:
        self._tables.close()
        self._progress.__exit__()

    def _opened(self) -> Generator[tuple[str, Table], None, None]:
        for path in self._options.files:
            name = sources.name_of(path)
            with sources.opened(path, self._progress) as stream:
                table: Table | None
                if stream.peek().startswith(_NPY_MAGIC):
                    from pareto_archive._cli.reading.npy import open_npy

                    table = open_npy(name, stream)
                else:
                    table = open_text(name, stream, self._options, self._shows_rows)
                if table is not None:
                    yield name, table
                elif len(self._options.files) > 1 or self._earlier:
                    note(f"{name} has no rows of numbers")

    def _choose_columns(self) -> None:
        options = self._options
        if self._earlier is not None:
            self.layout = self._earlier
        elif self._first is not None:
            self.layout = self._first[1].layout
        else:
            names = listed(map(sources.name_of, options.files))
            raise InputError(f"there are no rows of numbers in {names}")
        objectives = self.layout.objectives
        if options.objectives:
            objectives = columns.picked("--objectives", options.objectives, self.layout.names)
        if self._earlier is not None and objectives != self._earlier.objectives:
            saved = listed(self._earlier.objective_labels())
            raise MisuseError(f"--objectives differs from the saved archive's, which are {saved}")
        if self._first is not None:
            table = self._first[1]
            if self._earlier is None:
                self.layout = table.settle(objectives)
            if isinstance(table, TextTable):
                self.is_marked, self.is_declared = table.is_marked, table.is_declared
        self.maximize = columns.maximized(options.maximize, self.layout)

    def _in_our_layout(self, name: str, table: Table) -> Iterator[Block]:
        ours = self.layout
        if table.layout is ours:
            return table.blocks()
        order = columns.matched(name, table.layout, ours)
        theirs = table.settle([order[column] for column in ours.objectives])
        same_marks = (theirs.delimiter, theirs.decimal) == (ours.delimiter, ours.decimal)
        if same_marks and order == sorted(order):
            return table.blocks()
        restated = partial(ours.restated, source=theirs, order=order)
        return (replace(block, rows=mapped(restated, block.rows)) for block in table.blocks())
