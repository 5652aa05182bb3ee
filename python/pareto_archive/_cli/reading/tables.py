"""All of a command's files as one stream of blocks, in the layout of the first."""

import argparse
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from functools import partial
from types import TracebackType

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, MisuseError, counted, listed, note, quoted
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading import columns, encodings, sources
from pareto_archive._cli.reading.formats import open_table
from pareto_archive._cli.reading.notation import Fault, Notation
from pareto_archive._cli.reading.table import Block, Table, mapped
from pareto_archive._input import default_objectives
from pareto_archive._input.cells import number_and_unit
from pareto_archive._input.violations import flags_the_feasible
from pareto_archive._support.types import Floats


class Tables:
    """Entering reads the start of the first file with rows, which gives `layout` and `maximize`.

    `earlier` is the layout of rows that were read in another run, and `earlier_row` is one of them.
    """

    layout: Layout
    maximize: list[bool]
    current: Table
    """The table of the latest block."""

    def __init__(
        self,
        options: argparse.Namespace,
        earlier: Layout | None = None,
        earlier_row: str | None = None,
    ) -> None:
        if options.files.count(sources.STANDARD_STREAM) > 1:
            raise MisuseError("standard input can be read only once")
        self._options, self._earlier = options, earlier
        self._progress = Progress("reading", sources.total_bytes(options.files), "B")
        self._tables = self._opened()
        self._first_fault: str | None = None
        self._first_notation: Notation | None = None
        self._examples: dict[int, str] = {}
        """For each number of a row, a cell that shows the unit in which it has come so far."""
        if earlier is not None and earlier_row is not None:
            cells = earlier.cells(earlier_row)
            self._examples = dict(enumerate(cells[column] for column in earlier.objectives))
        self._counters: list[int] = []
        self._empty: list[int] = []
        self._flags: list[int] | None = None
        """The columns of `--violation` that have so far looked like flags for the feasible rows."""
        self._has_broken_constraint = self._has_negative_constraint = False
        self._by_position = False
        self.first: Table | None = None
        self.keys: tuple[int, ...] = ()
        """The columns of `--by`."""
        self.n_rows = self.n_skipped = 0

    def __enter__(self) -> "Tables":
        self._progress.__enter__()
        try:
            self.first = next(self._tables, None)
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
        if kind is None:
            self._note_constraints()

    def __iter__(self) -> Iterator[Block]:
        table, count = self.first, len(self.layout.objectives)
        while table is not None:
            self.current = table
            for block in self._in_our_layout(table):
                self.n_rows += len(block.points)
                if block.fault:
                    self.reject(np.isnan(block.points[:, 0]), block.fault)
                if self.layout.violations:
                    constraints = block.points[:, count:].copy()
                    self._watch_constraints(constraints)
                    violations = _core.total_violations(constraints)
                    points = block.points[:, :count].copy()
                    block = replace(block, points=points, violations=violations)
                yield block
            table = next(self._tables, None)

    def reject(self, rows: NDArray[np.bool_], fault: Fault) -> None:
        """Count invalid rows, or stop. `fault` describes the first."""
        if not self._options.skip_invalid:
            ways = ["Mend it"]
            if self._takes_default and len(self.layout.objectives) > 2:
                ways.append("pick the columns that are objectives with --objectives")
            if fault.may_skip:
                ways.append("pass --skip-invalid to leave such rows out")
            raise InputError(f"{fault.message}. {', or '.join(ways)}")
        self.n_skipped += int(rows.sum())
        self._first_fault = self._first_fault or fault.message

    def picked(self, option: str, values: Sequence[str] | None) -> tuple[int, ...]:
        """The columns that an option names."""
        return columns.picked(option, values or [], self.layout.names, self._by_position)

    def objective_flags(self, option: str, values: Sequence[str] | None) -> list[bool]:
        """For each objective, whether an option names it, or says `all`."""
        objectives = self.layout.objectives
        if columns.means_all(values, self.layout.names):
            return [True] * len(objectives)
        named = self.picked(option, values)
        for column in set(named).difference(objectives):
            raise MisuseError(f"{option}: {self.layout.label(column)} is not one of the objectives")
        return [column in named for column in objectives]

    def check_count(self, option: str, values: Sequence[float] | None) -> None:
        """Refuse an option that lacks exactly one value for each objective."""
        if values is not None and len(values) != len(self.layout.objectives):
            raise MisuseError(
                f"{option} has {counted(len(values), 'value')}, but needs one for each objective: "
                f"{listed(self.layout.objective_labels())}"
            )

    def announce(self) -> None:
        """Say which columns were taken, and which were left out."""
        layout = self.layout
        labels = zip(layout.objective_labels(), self.maximize, strict=True)
        parts = [
            "objectives: " + listed(f"{text} ({'max' if up else 'min'})" for text, up in labels)
        ]
        used = {*layout.objectives, *layout.violations, *self.keys}
        others = [column for column in range(len(layout.names)) if column not in used]
        roles = {"violation": layout.violations, "groups": self.keys, "left out": others}
        parts += [f"{role}: {listed(map(layout.label, of))}" for role, of in roles.items() if of]
        note("; ".join(parts))
        numbered = any(layout.names[column].isdigit() for column in layout.objectives)
        if numbered and columns.has_numbers(self._options.objectives or [], layout.names):
            how = "count the columns from 1" if self._by_position else "are taken as names"
            note(f"some columns have numbers as names; the numbers in --objectives {how}")
        index = default_objectives.saved_index(layout.names, range(len(layout.names)))
        index = [at for at in index if layout.names[at] and at in others and self._takes_default]
        for label in map(layout.label, index + self._counters):
            note(
                f"{label} numbers the rows or the runs, so it is left out; --objectives can take it"
            )
        for label in map(layout.label, self._empty):
            note(f"{label} is empty, so it is left out")
        if self._takes_default and self.first is not None:
            sample, has_any_header = self.first.columns(), layout.header is not None
            for column in layout.objectives:
                if default_objectives.is_doubtful(sample, column, has_any_header):
                    label = layout.label(column)
                    note(f"{label} may not be an objective; --objectives picks the columns")

    @property
    def _takes_default(self) -> bool:
        return not self._options.objectives and self._earlier is None

    def _watch_constraints(self, constraints: Floats) -> None:
        self._has_broken_constraint |= bool((constraints > 0).any())
        self._has_negative_constraint |= bool((constraints < 0).any())
        if len(constraints):
            self._flags = [
                column
                for column, values in zip(self.layout.violations, constraints.T, strict=True)
                if (self._flags is None or column in self._flags)
                and flags_the_feasible(self.layout.names[column], values)
            ]

    def _note_constraints(self) -> None:
        """Other tools write constraints the other way round, which would keep the wrong rows."""
        for label in map(self.layout.label, self._flags or ()):
            note(
                f"--violation: {label} looks like a flag for the feasible rows, but 1 counts as "
                "violated, so those rows lose; give a column that is 0 where a row is feasible"
            )
        if self._has_negative_constraint and not self._has_broken_constraint:
            note(
                "no row is infeasible, as no violation is above 0; if yours are negative where a "
                "constraint is broken, change their sign"
            )

    def _close(self) -> None:
        self._tables.close()
        self._progress.__exit__()

    def _opened(self) -> Generator[Table, None, None]:
        for path in self._options.files:
            with sources.opened(path, self._progress) as source:
                if (table := open_table(source, self._options)) is not None:
                    yield table
                elif len(self._options.files) > 1 or self._earlier:
                    note(f"{source.name} has no rows of numbers")

    def _choose_columns(self) -> None:
        options, earlier, first = self._options, self._earlier, self.first
        if earlier is not None:
            self.layout = earlier
        elif first is not None:
            self.layout = first.layout
        else:
            names = listed(map(sources.name_of, options.files))
            raise InputError(f"there are no rows of numbers in {names}")
        if not all(name.isascii() for name in options.column_names):
            encodings.check_decoded([self.layout.header])
        self._by_position = columns.are_positions(options.objectives or [], self.layout.names)
        self.keys = self.picked("--by", options.by)
        violations = self.picked("--violation", options.violation) or self.layout.violations
        objectives = self.picked("--objectives", options.objectives) or self.layout.objectives
        if earlier is not None:
            _check_same("--objectives", objectives, earlier.objectives, earlier)
            _check_same("--violation", violations, earlier.violations or violations, earlier)
        elif first is not None and not options.objectives:
            objectives = self._default_objectives(first, {*self.keys, *violations})
        for column in set(objectives).intersection(violations):
            raise MisuseError(f"--violation: {self.layout.label(column)} is an objective too")
        if earlier is None and first is not None:
            self._first_notation = self._notation_of(first, [*objectives, *violations])
            self.layout = first.layout
        self.layout = replace(self.layout, objectives=objectives, violations=violations)
        self.maximize = self.objective_flags("--maximize", options.maximize)

    def _default_objectives(self, table: Table, reserved: set[int]) -> tuple[int, ...]:
        """The numeric columns, without those that have another use, are empty or only count."""
        options = self._options
        numeric = [column for column in table.layout.objectives if column not in reserved]
        filled = [column for column in numeric if not table.is_empty(column)]
        # A later file may fill a column, and beside one other it is the half of a trade-off.
        if len(options.files) == 1 and len(filled) >= 2:
            self._empty, numeric = [column for column in numeric if column not in filled], filled
        if not numeric:
            raise InputError(f"{table.name}: no column of numbers is left to be an objective")
        # An option with a value for each objective says how many the user has in mind.
        lists = (getattr(options, name, None) or () for name in ("reference", "epsilon", "weights"))
        n_meant = next((len(values) for values in lists if len(values) > 1), None)
        if n_meant != len(numeric):
            self._counters = default_objectives.counters(table.columns(), numeric)
        if not self._counters and n_meant == len(numeric) - 1 and not table.layout.names[0]:
            counts_rows = numeric[0] == 0 and default_objectives.counts_rows(table.columns(), 0)
            self._counters = [0] * counts_rows
        if not columns.means_all(options.maximize, table.layout.names):
            asked = self.picked("--maximize", options.maximize)
            self._counters = [column for column in self._counters if column not in asked]
        return tuple(column for column in numeric if column not in self._counters)

    def _notation_of(self, table: Table, numbers: Sequence[int]) -> Notation:
        given, typed = self._options.decimal, table.typed_decimal
        notation = Notation(table.name, table.layout, table.sample, numbers, given, typed)
        table.layout = replace(table.layout, decimal=notation.decimal)
        for place, example in enumerate(notation.examples.values()):
            earlier = self._examples.setdefault(place, example) if example else ""
            if number_and_unit(example)[1] != number_and_unit(earlier)[1]:
                raise InputError(
                    f"{table.name}: {quoted(example)} in {table.layout.label(numbers[place])} is "
                    f"not in the same unit as {quoted(earlier)} in the rows before it"
                )
        return notation

    def _in_our_layout(self, table: Table) -> Iterator[Block]:
        ours = self.layout
        if table is self.first and self._first_notation is not None:
            return table.blocks(self._first_notation, self.keys)
        order = columns.matched(table.name, table.layout, ours)
        numbers = [order[column] for column in (*ours.objectives, *ours.violations)]
        notation = self._notation_of(table, numbers)
        blocks = table.blocks(notation, [order[column] for column in self.keys])
        theirs = table.layout
        forms = {(each.delimiter, each.decimal, each.style) for each in (ours, theirs)}
        if len(forms) == 1 and order == sorted(order):
            return blocks
        restated = partial(ours.restated, source=theirs, order=order)
        return (replace(block, rows=mapped(restated, block.rows)) for block in blocks)


def _check_same(option: str, given: Sequence[int], saved: Sequence[int], layout: Layout) -> None:
    if given != saved:
        names = listed(map(layout.label, saved))
        raise MisuseError(f"{option} differs from the saved archive's, which are {names}")
