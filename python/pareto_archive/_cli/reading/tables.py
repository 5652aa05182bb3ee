"""All of a command's files as one stream of blocks, in the layout of the first."""

import argparse
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from types import TracebackType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, MisuseError, counted, listed, note, quoted
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading import columns, sources
from pareto_archive._cli.reading.blocks import Block, Part, Selection
from pareto_archive._cli.reading.constraints import ConstraintWatch
from pareto_archive._cli.reading.faults import Examiner, InvalidRows
from pareto_archive._cli.reading.formats import opened_table
from pareto_archive._cli.reading.groups import Groups
from pareto_archive._cli.reading.limits import Limits
from pareto_archive._cli.reading.notation import Notation
from pareto_archive._cli.reading.roles import Roles
from pareto_archive._cli.reading.summary_rows import with_summaries_marked
from pareto_archive._cli.reading.table import Batch, Cause, Fault, Reader, Request, Table, mapped
from pareto_archive._input.cells import number_and_unit

# After an invalid row, so many more rows are read to learn whether it is safe to advise skipping.
_ROWS_READ_AHEAD = 5_000_000


class _Plan(NamedTuple):
    """How one table is read."""

    table: Table
    order: list[int]
    """Its column for each of the first table's."""
    request: Request
    examiner: Examiner
    typed: list[int]
    """The columns of the first table whose types the last readers of the request give."""


class _Read(NamedTuple):
    block: Block
    n_invalid: int
    faults: Iterator[Fault]


class Tables:
    """Entering reads the start of the first file with rows, which gives `layout` and `maximize`.

    `earlier` is the layout of rows that were read in another run, and `earlier_row` is one of them.
    """

    roles: Roles
    layout: Layout
    maximize: list[bool]
    limits: Limits

    def __init__(
        self,
        options: argparse.Namespace,
        groups: Groups,
        earlier: Layout | None = None,
        earlier_row: str | None = None,
        *,
        needs_types: bool = False,
    ) -> None:
        if options.files.count(sources.STANDARD_STREAM) > 1:
            raise MisuseError("standard input can be read only once")
        self._options, self.groups, self._earlier = options, groups, earlier
        self._needs_types = needs_types
        self._progress = Progress("reading", sources.total_bytes(options.files), "B")
        self._tables, self._stream = self._opened(), self._read()
        self._invalid = InvalidRows(options.skip_invalid)
        self._examples: dict[int, str] = {}
        """For each column of numbers, a cell that shows the unit in which it has come so far."""
        if earlier is not None:
            options.column_names += [earlier.names[column] for column in earlier.objectives]
        if earlier is not None and earlier_row is not None:
            cells = earlier.cells(earlier_row)
            self._examples = {column: cells[column] for column in earlier.objectives}
        self.first: Table | None = None
        self.types: dict[int, float] = {}
        """With `needs_types`, the widest type among all the cells of each column of a text."""
        self.arrow_types: list[Any] = []
        """Those of each table that has such."""
        self.n_rows = 0

    def __enter__(self) -> "Tables":
        self._progress.__enter__()
        try:
            self._start()
        except BaseException:
            self._close()
            raise
        return self

    def __exit__(
        self, kind: type[BaseException] | None, _: object, __: TracebackType | None
    ) -> None:
        self._close()
        if kind is not None:
            return
        n_taken = self.n_rows - self.limits.n_left_out
        if 0 < self._invalid.count == n_taken and self._earlier is None:
            raise InputError(f"every row is invalid. The first is {self._invalid.first}")
        self._invalid.note()
        self.limits.note()
        if self.n_rows and not n_taken:
            note("no row meets --where")
        self._constraints.note()
        self.groups.note_empty_keys(self.layout, self.roles.keys)

    def __iter__(self) -> Iterator[Block]:
        for block, n_invalid, faults in self._stream:
            self._reject(n_invalid, faults)
            if len(block):
                yield block

    def reject(self, block: Block, rows: NDArray[np.bool_], fault: Fault) -> None:
        """Make these rows invalid and count them, or stop. `fault` describes the first."""
        self._reject(int(rows.sum()), iter([fault]))
        block.points[rows] = np.nan

    def announce(self) -> None:
        self.roles.announce(self.maximize)

    def note_limits(self) -> None:
        """For a command that has no summary of its own."""
        if self.limits.all:
            note(f"read {counted(self.n_rows, 'row')}{self.limits.summary()}")

    def _reject(self, count: int, faults: Iterator[Fault]) -> None:
        has_choice = self.roles.takes_default and len(self.layout.objectives) > 2
        other = ", or pick the columns that are objectives with --objectives" * has_choice
        self._invalid.add(count, faults, self._later_faults(), other)

    def _later_faults(self) -> Iterator[Fault]:
        last = self.n_rows + _ROWS_READ_AHEAD
        for read in self._stream:
            yield from read.faults
            if self.n_rows > last:
                return

    def _close(self) -> None:
        self._stream.close()
        self._tables.close()
        self._progress.__exit__()

    def _opened(self) -> Generator[Table, None, None]:
        for path in self._options.files:
            with opened_table(path, self._progress, self._options) as table:
                if table is not None:
                    yield table
                elif len(self._options.files) > 1 or self._earlier:
                    note(f"{sources.name_of(path)} has no rows of numbers")

    def _start(self) -> None:
        self.first = first = next(self._tables, None)
        if first is None and self._earlier is None:
            names = listed(map(sources.name_of, self._options.files))
            raise InputError(f"there are no rows of numbers in {names}")
        self.roles = Roles(self._options, first, self._earlier)
        self.layout, self.maximize = self.roles.layout, self.roles.maximize
        self.limits, self._constraints = Limits(self.roles.limits), ConstraintWatch(self.layout)
        self._first_plan = self._plan(first) if first else None
        if first is not None and self._earlier is None:
            self.layout = replace(self.layout, decimal=first.layout.decimal)

    def _plan(self, table: Table) -> _Plan:
        ours = self.layout
        order = columns.matched(table.name, table.layout, ours)
        tests = self.limits.start(table, order)
        needed = [*ours.objectives, *ours.violations]
        numeric = needed + [test.limit.column for test in tests if test.compares_numbers]
        notation = self._notation(table, {column: order[column] for column in numeric})
        is_watched = not table.has_types and (self._needs_types or ours.style in ("json", "jsonl"))
        typed = list(range(len(ours.names))) * is_watched
        types = _core.TableColumn.types(notation.decimal)
        readers = [notation.reader(order[column]) for column in needed]
        readers += [test.reader(notation) for test in tests]
        readers += [Reader(order[column], types, gives_values=False) for column in typed]
        request = Request(readers, len(needed), [order[column] for column in self.roles.keys])
        self.arrow_types += filter(None, [table.arrow_types])
        return _Plan(table, order, request, Examiner(table, request, notation), typed)

    def _notation(self, table: Table, numeric: dict[int, int]) -> Notation:
        """`numeric` has the table's column for each of ours that is read as numbers."""
        given, typed, theirs = self._options.decimal, table.typed_decimal, list(numeric.values())
        notation = Notation(table.name, table.layout, table.sample, theirs, given, typed)
        table.layout = replace(table.layout, decimal=notation.decimal)
        for ours, column in numeric.items():
            example = notation.examples[column]
            earlier = self._examples.setdefault(ours, example) if example else ""
            if number_and_unit(example)[1] != number_and_unit(earlier)[1]:
                raise InputError(
                    f"{table.name}: {quoted(example)} in {table.layout.label(column)} is "
                    f"not in the same unit as {quoted(earlier)} in the rows before it"
                )
        return notation

    def _read(self) -> Generator[_Read, None, None]:
        plan = self._first_plan
        while plan is not None:
            for batch in with_summaries_marked(plan.table, plan.request):
                yield self._judged(batch, plan)
            table = next(self._tables, None)
            plan = self._plan(table) if table else None

    def _judged(self, batch: Batch, plan: _Plan) -> _Read:
        n_needed, n_tested = plan.request.n_needed, len(plan.request.readers) - len(plan.typed)
        if plan.typed:
            widest = np.fmax.reduce(batch.values[:, n_tested:], axis=0, initial=0).tolist()
            self.types = {at: max(widest[at], self.types.get(at, 0)) for at in plan.typed}
        stays = self.limits.met(batch, n_needed) if self.limits.all else None
        invalid, causes = np.zeros(0, np.int64), np.zeros((0, n_tested), np.uint8)
        if batch.causes is not None or batch.summaries:
            causes = (
                np.zeros(batch.values.shape, np.uint8) if batch.causes is None else batch.causes
            )
            causes[list(batch.summaries)] = Cause.MISSING
            is_invalid = causes[:, :n_tested].any(axis=1)
            invalid = np.flatnonzero(is_invalid if stays is None else is_invalid & stays)
            causes, batch.values[invalid] = causes[invalid, :n_tested], np.nan
        taken = None if stays is None else np.flatnonzero(stays)
        block = self._block(batch, plan, taken)
        self.n_rows += len(batch.values)
        return _Read(block, len(invalid), plan.examiner.faults(batch, invalid, causes))

    def _block(self, batch: Batch, plan: _Plan, taken: NDArray[np.int64] | None) -> Block:
        ours, theirs, count = self.layout, plan.table.layout, len(self.layout.objectives)
        rows, position, values = batch.rows, batch.position, batch.values
        forms = {(each.delimiter, each.decimal, each.style) for each in (ours, theirs)}
        if len(forms) > 1 or plan.order != sorted(plan.order):
            rows = mapped(partial(ours.restated, source=theirs, order=plan.order), rows)

        def place(row: int, objective: int) -> str:
            return plan.table.place(position(row), plan.request.readers[objective].column)

        positions = np.arange(self.n_rows, self.n_rows + len(values))
        block = Block(values, None, positions, positions, Selection([Part(rows, place)]))
        block = block if taken is None else block.take(taken)
        violations = None
        if ours.violations:
            constraints = block.points[:, count : plan.request.n_needed].copy()
            self._constraints.add(constraints)
            violations = _core.total_violations(constraints)
        points = np.ascontiguousarray(block.points[:, :count])
        groups = self.groups.of(batch, plan.table, taken)
        return replace(block, points=points, violations=violations, groups=groups)
