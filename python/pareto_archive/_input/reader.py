"""Reading the arguments of one call, with their objectives matched by name."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._input import containers, frames
from pareto_archive._input.columns import Columns
from pareto_archive._input.default_objectives import saved_index
from pareto_archive._input.directions import check_agreement, split_maximize, split_objectives
from pareto_archive._input.groups import groups_of
from pareto_archive._input.labels import Labels, has_text
from pareto_archive._input.values import Origin, as_floats, columns_as_floats, is_number
from pareto_archive._input.violations import total_of
from pareto_archive._support.types import Floats
from pareto_archive._support.warnings import warn

ChooseObjectives = Callable[[Columns, list[int], Callable[[str, str], None]], list[int]]


class Source(NamedTuple):
    """Where the parts of a table came from."""

    columns: Columns
    objectives: list[int]
    keys: list[tuple[Hashable, Any]]
    """The label and the column of each key of `by`."""
    groups: NDArray[np.uint64] | None


class Reader:
    """Turns the arguments of one call into float64 arrays in C order.

    The first labelled argument gives the names, and later ones are put in that order. An archive
    passes its own names as `matcher`, and as `warned` the causes that need no further warning.

    >>> read = Reader()
    >>> read.rows({"cost": [3, 5], "gain": [2, 4]}, "points").tolist()
    [[3.0, 2.0], [5.0, 4.0]]
    >>> read.point({"gain": 0, "cost": 9}, "reference").tolist(), read.flags("gain")
    ([9.0, 0.0], (False, True))
    """

    on_invalid = "raise"
    matcher: _core.Names | None = None
    warned: set[str] | None = None
    adopted: Labels | None = None
    """The labels that became the names, as they were given."""
    directions: dict[Hashable, bool] | None = None
    """Whether each objective is maximised, in their order, if a mapping has said so."""
    index: Any = None
    """The index of the last table, if it came from pandas."""
    source: Source | None = None
    """That of the last table that had options."""

    @property
    def names(self) -> Labels | None:
        """The objectives' names, if they have any but their positions."""
        return None if self.matcher is None or self.matcher.are_positions else self.matcher.labels

    def table(
        self,
        points: Any,
        objectives: Any = None,
        violations: Any = None,
        on_invalid: str = "raise",
        by: Any = None,
        *,
        name: str = "points",
        choose: ChooseObjectives | None = None,
    ) -> _core.Table:
        """A table with its options. `choose` picks default objectives among the spare columns."""
        if objectives is None and violations is None and by is None and choose is None:
            if (rows := _core.plain_table(points)) is None:
                self.on_invalid = on_invalid
                rows = self.rows(points, name)
            return _core.Table(rows, self.matcher, on_invalid)
        self.on_invalid = on_invalid
        objectives, directions = split_objectives(objectives, "objectives")
        is_picking = objectives is not None or any([choose, *map(has_text, (violations, by))])
        columns = self._columns(points, name, is_picking)
        if columns.shape == (0, 0):
            # An empty list has no columns, so it cannot lack any.
            violations = None if has_text(violations) else violations
            objectives, by = None, None if has_text(by) else by
        constraints, used = self._beside(columns, violations, "violations")
        keys, key_columns = self._beside(columns, by, "by")
        if objectives is None:
            positions = [at for at in self._all_but_index(columns) if at not in used + key_columns]
            positions = choose(columns, positions, self.warn_once) if choose else positions
        else:
            positions = columns.positions(objectives, "objectives")
        for at in set(positions).intersection(used):
            raise ValueError(f"violations names {(columns.labels or ())[at]!r}, an objective too")
        if not positions and min(columns.shape) > 0:
            labels = list(columns.labels or range(columns.shape[1]))
            raise ValueError(f"there are no objectives; name some of the columns {labels}")
        rows, order = self._floats(columns, positions, name)
        if directions is not None and positions:
            self.state_directions(directions, order)
        totals = self._violations(constraints) if constraints else None
        groups = groups_of([key for _, key in keys]) if keys else None
        positions = [positions[at] for at in order] if order else positions
        self.source = Source(columns, positions, keys, groups)
        return _core.Table(rows, self.matcher, on_invalid, totals, groups)

    def rows(self, values: Any, name: str) -> Floats:
        """A table with one point in each row. An empty sequence has shape (0, 0)."""
        if (plain := _core.plain_table(values)) is not None:
            return plain
        columns = self._columns(values, name)
        return self._floats(columns, self._all_but_index(columns), name)[0]

    def point(self, values: Any, name: str) -> Floats:
        """One number for each objective."""
        if (plain := _core.plain_vector(values)) is not None:
            return plain
        cells, labels = self._arranged(values, name)
        return np.array(as_floats(cells, self._origin(name, labels)), np.float64)

    def corner(self, values: Any, name: str) -> Floats | float:
        """A point, or one number for all objectives."""
        if (plain := _core.plain_vector(values)) is not None:
            return plain
        return (
            float(self.point([values], name)[0]) if is_number(values) else self.point(values, name)
        )

    def violation(self, value: Any) -> float:
        """That of one point, which may have several constraints."""
        return float(self._violations([(None, np.fromiter([value], object, 1))], "violation")[0])

    def flags(self, maximize: Any) -> Any:
        """`maximize` with any names turned into flags, which the core checks. Read this last."""
        if self.directions is None and (maximize is False or maximize is True):
            return maximize
        flags, by_name = split_maximize(maximize)
        is_given = flags is not False or by_name is not None
        if by_name is not None:
            flags, mismatch = self._matcher().maximized(by_name)
            self.warn_once("labels", mismatch)
        if self.directions is None:
            return flags
        if is_given:
            check_agreement(self.directions, flags, "maximize")
        return tuple(self.directions.values())

    def state_directions(self, directions: dict[Hashable, bool], order: list[int] | None) -> None:
        """Take up the directions of a mapping, whose objectives have been put in this order."""
        pairs = list(directions.items())
        self.directions = dict(pairs if order is None else [pairs[at] for at in order])

    def warn_once(self, cause: str, message: str | None) -> None:
        """Give any message as a warning, unless there has been one for this cause."""
        if self.warned is None:
            self.warned = set()
        if message is not None and cause not in self.warned:
            warn(cause, message)
            self.warned.add(cause)

    def order(self, labels: Labels | None, name: str) -> list[int] | None:
        """The order that puts values with these labels under the names, or None to leave them."""
        if not labels:
            return None
        matcher = self._matcher()
        had_no_names = matcher.are_positions
        order, mismatch = matcher.matching(name, labels)
        self.warn_once("labels", mismatch)
        if had_no_names and not matcher.are_positions:
            self.adopted = labels
        return order

    def _matcher(self) -> _core.Names:
        if self.matcher is None:
            self.matcher = _core.Names(())
        return self.matcher

    def _origin(self, name: str, labels: Labels | None = None) -> Origin:
        return Origin(name, labels, self.on_invalid == "skip", self.warn_once)

    def _columns(self, values: Any, name: str, is_picking: bool = False) -> Columns:
        values = frames.computed(values)
        columns = containers.split_table(values, name, self.warn_once)
        if columns is None:
            rows = containers.rows_of(values, name)
            if (plain := _core.plain_table(rows)) is not None:
                columns = Columns(plain, (len(plain), plain.shape[1]), None)
            elif is_picking:
                # The rows' labels are not all objectives, so they must not become the names.
                columns = containers.by_label(rows, name) or Reader()._stacked(rows, name)
            else:
                columns = self._stacked(rows, name)
            columns.index = frames.index_of(values)
        self.index = columns.index
        return columns

    def _all_but_index(self, columns: Columns) -> list[int]:
        """A saved index is no objective, unless it has been named as one."""
        everything, labels = range(columns.shape[1]), columns.labels
        if labels is None:
            return list(everything)
        index = set(saved_index(list(map(str, labels)), everything))
        if columns.is_frame:
            named = frames.index_columns(columns.data)
            index.update(at for at in everything if labels[at] in named)
        index = {at for at in index if labels[at] not in (self.names or ())}
        return [at for at in everything if at not in index] or list(everything)

    def _floats(
        self, columns: Columns, positions: list[int], name: str
    ) -> tuple[Floats, list[int] | None]:
        """These columns in the order of the names, and that order."""
        if columns.shape[0] and not positions:
            raise containers.not_a_table(name, columns.shape)
        labels = columns.labels and tuple(columns.labels[at] for at in positions)
        if order := self.order(labels, name):
            positions, labels = [positions[at] for at in order], self._matcher().labels
        if (plain := _core.plain_table(columns.matrix(positions))) is not None:
            return plain, order
        cells = [columns.cells(at) for at in positions]
        return columns_as_floats(cells, columns.shape[0], self._origin(name, labels or None)), order

    def _beside(
        self, columns: Columns, given: Any, name: str
    ) -> tuple[list[tuple[Hashable, Any]], list[int]]:
        """The labelled columns of `violations` or `by`, and their places if in the table."""
        if given is None:
            return [], []
        given = frames.computed(given)
        given = list(given) if isinstance(given, Iterator | Set) else given
        if columns.are_named_by(given, may_be_numbers=name == "by"):
            positions = columns.positions(given, name)
            return [((columns.labels or ())[at], columns.column(at)) for at in positions], positions
        if isinstance(given, Mapping):
            raise TypeError(f"{name} must be a sequence or an array, not a mapping")
        found = containers.split_columns(
            frames.aligned(given, columns.index, name, self.warn_once), name
        )
        for length in {len(column) for _, column in found} - {columns.shape[0]}:
            raise ValueError(f"{name} has length {length}, but must have length {columns.shape[0]}")
        return found, []

    def _violations(self, columns: list[tuple[Hashable, Any]], name: str = "violations") -> Floats:
        cells = [(label, containers.as_cells(column)) for label, column in columns]
        return total_of(cells, self._origin(name))

    def _arranged(self, values: Any, name: str) -> tuple[NDArray[Any], Labels | None]:
        cells, labels = containers.split_point(frames.computed(values), name, self.names)
        if order := self.order(labels, name):
            return cells[order], self._matcher().labels
        return cells, labels or None

    def _stacked(self, rows: Sequence[Any], name: str) -> Columns:
        """A table that came row by row. Each row may have labels, in an order of its own."""
        if not len(rows):
            return Columns.of_arrays([], None)
        is_labelled = False
        if not set(map(type, rows)) <= {list, tuple}:
            rows = list(rows)
            for index, row in enumerate(rows):
                if not containers.is_row(row):
                    raise containers.not_a_table(name, (len(rows),))
                cells, labels = self._arranged(row, f"{name}: row {index}")
                rows[index], is_labelled = list(cells), is_labelled or labels is not None
        width = len(rows[0])
        if len(set(map(len, rows))) > 1:
            index = next(index for index, row in enumerate(rows) if len(row) != width)
            raise ValueError(
                f"{name}: row {index} has length {len(rows[index])}, but row 0 has length {width}"
            )
        if not width or all(isinstance(cell, list | tuple) for cell in rows[0]):
            raise containers.not_a_table(name, (len(rows), *np.shape(rows[0])))
        arrays = [np.fromiter(cells, object, len(rows)) for cells in zip(*rows, strict=True)]
        return Columns.of_arrays(arrays, self._matcher().labels if is_labelled else None)
