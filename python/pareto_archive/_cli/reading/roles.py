"""Which columns are the objectives, the constraints and the groups, and telling the user so."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, MisuseError, counted, listed, note
from pareto_archive._cli.reading import columns, encodings, limits
from pareto_archive._cli.reading.summary_rows import label_in
from pareto_archive._cli.reading.table import Table
from pareto_archive._input import default_objectives


class Roles:
    """What the options make of the first table, or of the `earlier` layout of a saved state."""

    def __init__(
        self, options: argparse.Namespace, first: Table | None, earlier: Layout | None
    ) -> None:
        self._options, self._first = options, first
        self.takes_default = not options.objectives and earlier is None
        self._counters: list[int] = []
        self._empty: list[int] = []
        layout = earlier or (first.layout if first else None)
        assert layout is not None
        self.layout: Layout = layout
        if not all(name.isascii() for name in options.column_names):
            encodings.check_decoded([layout.header])
        self._by_position = columns.are_positions(options.objectives or [], layout.names)
        self.keys = self.picked("--by", options.by)
        """The columns of `--by`."""
        saved = limits.parsed(layout.limits, layout.names, by_position=True)
        self.limits = limits.parsed(options.where or [], layout.names, self._by_position) or saved
        violations = self.picked("--violation", options.violation) or layout.violations
        objectives = self.picked("--objectives", options.objectives) or layout.objectives
        if earlier is not None:
            self._check_same("--objectives", objectives, earlier.objectives)
            self._check_same("--violation", violations, earlier.violations or violations)
            self._check_same_limits(saved)
        elif first is not None and not options.objectives:
            objectives = self._default_objectives(first, {*self.keys, *violations})
        for column in set(objectives).intersection(violations):
            raise MisuseError(f"--violation: {layout.label(column)} is an objective too")
        texts = layout.limits or tuple(map(str, self.limits))
        self.layout = replace(layout, objectives=objectives, violations=violations, limits=texts)
        self.maximize = self.objective_flags("--maximize", options.maximize)

    def picked(
        self, option: str, values: Sequence[str] | None, names: Sequence[str] | None = None
    ) -> tuple[int, ...]:
        """The columns that an option names, among the table's or among `names`."""
        return columns.picked(option, values or [], names or self.layout.names, self._by_position)

    def objective_flags(self, option: str, values: Sequence[str] | None) -> list[bool]:
        """For each objective, whether an option names it, or says `all`."""
        objectives = self.layout.objectives
        if columns.means_all(values, self.layout.names):
            return [True] * len(objectives)
        named = self.picked(option, values)
        for column in set(named).difference(objectives):
            is_empty = self.takes_default and self._first and self._first.is_empty(column)
            cause = "is empty, so it is not" if is_empty else "is not"
            raise MisuseError(
                f"{option}: {self.layout.label(column)} {cause} one of the objectives"
            )
        return [column in named for column in objectives]

    def check_count(self, option: str, values: Sequence[float] | None) -> None:
        """Refuse an option that lacks exactly one value for each objective."""
        if values is not None and len(values) != len(self.layout.objectives):
            raise MisuseError(
                f"{option} has {counted(len(values), 'value')}, but needs one for each objective: "
                f"{listed(self.layout.objective_labels())}"
            )

    def announce(self, maximize: Sequence[bool]) -> None:
        """Say which columns were taken, and which were left out."""
        layout = self.layout
        labels = zip(layout.objective_labels(), maximize, strict=True)
        parts = [
            "objectives: " + listed(f"{text} ({'max' if up else 'min'})" for text, up in labels)
        ]
        used = {*layout.objectives, *layout.violations, *self.keys}
        used.update(limit.column for limit in self.limits)
        others = [column for column in range(len(layout.names)) if column not in used]
        parts += [f"where: {self._worded(self.limits)}"] * bool(self.limits)
        roles = {"violation": layout.violations, "groups": self.keys, "left out": others}
        parts += [f"{role}: {listed(map(layout.label, of))}" for role, of in roles.items() if of]
        note("; ".join(parts))
        numbered = any(layout.names[column].isdigit() for column in layout.objectives)
        if numbered and columns.has_numbers(self._options.objectives or [], layout.names):
            how = "count the columns from 1" if self._by_position else "are taken as names"
            note(f"some columns have numbers as names; the numbers in --objectives {how}")
        index = default_objectives.saved_index(layout.names, range(len(layout.names)))
        index = [at for at in index if layout.names[at] and at in others and self.takes_default]
        for label in map(layout.label, index + self._counters):
            note(
                f"{label} numbers the rows or the runs, so it is left out; --objectives can take it"
            )
        for label in map(layout.label, self._empty):
            note(f"{label} is empty, so it is left out")
        if self.takes_default and self._first is not None:
            sample, has_any_header = _results(self._first), layout.header is not None
            for column in layout.objectives:
                if default_objectives.is_doubtful(sample, column, has_any_header):
                    label = layout.label(column)
                    note(f"{label} may not be an objective; --objectives picks the columns")

    def _default_objectives(self, table: Table, reserved: set[int]) -> tuple[int, ...]:
        """The numeric columns, without those that have another use, are empty or only count."""
        options = self._options
        if "..." in table.layout.names:
            raise InputError(
                f"{table.name}: '...' shows that columns were left out when the table was printed; "
                "save the table as CSV from the program that printed it"
            )
        numeric = [column for column in table.layout.objectives if column not in reserved]
        filled = [column for column in numeric if not table.is_empty(column)]
        # A later file may fill a column, and beside one other it is the half of a trade-off.
        if len(options.files) == 1 and len(filled) >= 2:
            self._empty, numeric = [column for column in numeric if column not in filled], filled
        # An option with a value for each objective says how many the user has in mind.
        lists = (getattr(options, name, None) or () for name in ("reference", "epsilon", "weights"))
        n_meant = next((len(values) for values in lists if len(values) > 1), None)
        means_all = columns.means_all(options.maximize, table.layout.names)
        asked = () if means_all else self.picked("--maximize", options.maximize)
        if n_meant != len(numeric):
            fixed = {limit.column for limit in self.limits if limit.sign == "="}.difference(asked)
            numeric = [column for column in numeric if column not in fixed]
        if not numeric:
            raise InputError(f"{table.name}: no column of numbers is left to be an objective")
        if n_meant != len(numeric):
            self._counters = default_objectives.counters(_results(table), numeric)
        if not self._counters and n_meant == len(numeric) - 1 and not table.layout.names[0]:
            counts_rows = numeric[0] == 0 and default_objectives.counts_rows(_results(table), 0)
            self._counters = [0] * counts_rows
        self._counters = [column for column in self._counters if column not in asked]
        return tuple(column for column in numeric if column not in self._counters)

    def _check_same(self, option: str, given: Sequence[int], saved: Sequence[int]) -> None:
        if given != saved:
            names = listed(map(self.layout.label, saved))
            raise MisuseError(f"{option} differs from the saved archive's, which are {names}")

    def _check_same_limits(self, saved: Sequence[limits.Limit]) -> None:
        """Other limits would need the rows that the saved ones have left out or pushed out."""
        if set(self.limits) != set(saved):
            raise MisuseError(
                "--where differs from the saved archive's, which has "
                f"{self._worded(saved) or 'none'}; leave it out, or start another state file"
            )

    def _worded(self, some: Sequence[limits.Limit]) -> str:
        return listed(f"{self.layout.label(each.column)} {each.sign} {each.value}" for each in some)


def _results(table: Table) -> default_objectives.Sample:
    """The sample without closing rows such as `Average`, which would hide that a column counts."""
    sample, count = table.columns(), len(table.sample)
    while count > 1 and label_in([cell.strip() for cell in table.sample[count - 1][:1]]):
        count -= 1
    return sample._replace(cells=lambda column: sample.cells(column)[:count])
