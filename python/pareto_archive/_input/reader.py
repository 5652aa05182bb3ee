"""Reading the arguments of one call, with their objectives matched by name."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._input import containers
from pareto_archive._input.labels import Labels, are_positions, names_in, order_of
from pareto_archive._input.values import Origin, as_floats, columns_as_floats
from pareto_archive._support.types import Floats
from pareto_archive._support.warnings import warn

_NO_REFERENCE = object()
_FLOAT = np.dtype(np.float64)


def are_ready(points: Any, maximize: Any, reference: Any = _NO_REFERENCE) -> bool:
    """Whether a `Reader` would hand these on as they are. Making one doubles a small call."""
    return (
        type(maximize) is bool
        and type(points) is np.ndarray
        and points.dtype is _FLOAT
        and _core.plain_table(points) is points
        and (
            reference is _NO_REFERENCE
            or (type(reference) is np.ndarray and reference.dtype is _FLOAT and reference.ndim == 1)
        )
    )


class Reader:
    """Turns the arguments of one call into float64 arrays in C order.

    The first labelled argument sets `names`, and later ones are put in that order. With `skip`,
    missing values pass as NaN. `warned` holds the causes that need no further warning.

    >>> read = Reader()
    >>> read.rows({"cost": [3, 5], "gain": [2, 4]}, "points").tolist()
    [[3.0, 2.0], [5.0, 4.0]]
    >>> read.point({"gain": 0, "cost": 9}, "reference").tolist(), read.flags("gain")
    ([9.0, 0.0], [False, True])
    """

    __slots__ = ("_skip", "_warned", "names")

    def __init__(
        self, names: Labels | None = None, *, skip: bool = False, warned: set[str] | None = None
    ) -> None:
        self.names = names
        self._skip = skip
        self._warned = set() if warned is None else warned

    def rows(self, values: Any, name: str) -> Floats:
        """A table with one point in each row. An empty sequence has shape (0, 0)."""
        if (plain := _core.plain_table(values)) is not None:
            return plain
        split = None if type(values) in (list, tuple) else containers.split_table(values, name)
        if split is None:
            rows = containers.rows_of(values, name)
            if rows is not values and (plain := _core.plain_table(rows)) is not None:
                return plain
            table, labels = self._stacked(rows, name)
        else:
            table, labels = split
            labels = labels or None
            if labels and (order := self.order(labels, name)):
                table = [table[at] for at in order] if isinstance(table, list) else table[:, order]
                labels = self.names
        origin = Origin(name, labels, self._skip, self.warn_once)
        if isinstance(table, list):
            floats = columns_as_floats(table, len(table[0]) if table else 0, origin)
        elif (plain := _core.plain_table(table)) is not None:
            floats = plain
        else:
            floats = columns_as_floats(list(table.T), len(table), origin)
        if len(floats) and not floats.size:
            raise containers.not_a_table(name, floats.shape)
        self._refuse_missing(floats, name, labels)
        return floats

    def point(self, values: Any, name: str) -> Floats:
        """One number for each objective."""
        if (plain := _core.plain_vector(values)) is not None:
            return plain
        cells, labels = self._arranged(values, name)
        floats = self._vector(cells, name, labels)
        self._refuse_missing(floats, name, labels)
        return floats

    def column(self, values: Any, name: str) -> Floats:
        """One number for each row, by position."""
        if (plain := _core.plain_vector(values)) is not None:
            return plain
        if isinstance(values, Mapping):
            raise TypeError(f"{name} must be a sequence or an array, not a mapping")
        return self._vector(containers.split_vector(values, name)[0], name, None)

    def flags(self, maximize: Any) -> Any:
        """`maximize` with any names turned into flags, which the core checks. Read this last."""
        if maximize is False or maximize is True:
            return maximize
        maximize = containers.plain_maximize(maximize)
        if isinstance(maximize, dict):
            maximize = self._arranged(maximize, "maximize")[0].tolist()
        wanted = names_in(maximize)
        if self.names is None or are_positions(self.names):
            if wanted is not None:
                raise TypeError(
                    f"maximize names {list(wanted)}, but the points have no labels; give them "
                    "labels, or pass True, False, or one of them for each objective"
                )
            return maximize
        if wanted is None:
            return False if isinstance(maximize, list) and not maximize else maximize
        for label in wanted:
            if label not in self.names:
                raise ValueError(
                    f"maximize names {label!r}, but the objectives are {list(self.names)}"
                )
        return [label in wanted for label in self.names]

    def warn_once(self, cause: str, message: str) -> None:
        """Warn, unless there has been a warning for this cause."""
        if cause not in self._warned:
            warn(cause, message)
            self._warned.add(cause)

    def order(self, labels: Labels, name: str) -> list[int] | None:
        """The order that puts values with these labels under `names`, or None to leave them."""
        names = self.names
        if names is None or labels == names:
            self.names = labels
            return None
        if (order := order_of(labels, names)) is not None:
            return order
        if len(labels) != len(names):
            raise ValueError(
                f"{name} has length {len(labels)}, but must have length {len(names)}: it has the "
                f"labels {list(labels)}, and the objectives are {list(names)}; pass just those"
            )
        if are_positions(names):
            self.names = labels
        elif not are_positions(labels):
            self.warn_once(
                "labels",
                f"{name} has the labels {list(labels)}, but the objectives are {list(names)}, so "
                "they are matched by position; rename them, or pass an array without labels",
            )
        return None

    def _arranged(self, values: Any, name: str) -> tuple[NDArray[Any], Labels | None]:
        cells, labels = containers.split_vector(values, name)
        if labels and (order := self.order(labels, name)):
            return cells[order], self.names
        return cells, labels or None

    def _vector(self, cells: NDArray[Any], name: str, labels: Labels | None) -> Floats:
        if (plain := _core.plain_vector(cells)) is not None:
            return plain
        floats = as_floats(cells, Origin(name, labels, self._skip, self.warn_once))
        return np.require(floats, np.float64, ["C", "A", "E"])

    def _stacked(
        self, rows: Sequence[Any], name: str
    ) -> tuple[NDArray[Any] | list[NDArray[Any]], Labels | None]:
        """A table that came row by row. Each row may have labels, in an order of its own."""
        if not len(rows):
            return np.empty((0, 0)), None
        labels = None
        if not set(map(type, rows)) <= {list, tuple}:
            rows = list(rows)
            for index, row in enumerate(rows):
                if not containers.is_row(row):
                    raise containers.not_a_table(name, (len(rows),))
                cells, own_labels = self._arranged(row, f"{name}: row {index}")
                rows[index], labels = list(cells), labels or own_labels
        width = len(rows[0])
        if len(set(map(len, rows))) > 1:
            index = next(index for index, row in enumerate(rows) if len(row) != width)
            raise ValueError(
                f"{name}: row {index} has length {len(rows[index])}, but row 0 has length {width}"
            )
        if not width or all(isinstance(cell, list | tuple) for cell in rows[0]):
            raise containers.not_a_table(name, (len(rows), *np.shape(rows[0])))
        return [np.fromiter(cells, object, len(rows)) for cells in zip(*rows, strict=True)], labels

    def _refuse_missing(self, floats: Floats, name: str, labels: Labels | None) -> None:
        """The core refuses NaN too, but cannot name its column."""
        if self._skip or labels is None or are_positions(labels) or not np.isnan(floats).any():
            return
        *row, objective = np.argwhere(np.isnan(floats))[0].tolist()
        raise ValueError(
            f"{name}: {f'row {row[0]}: ' if row else ''}objective {objective} is NaN or missing "
            f"(in column {labels[objective]!r}); drop the point or give it a number, or pass "
            'on_invalid="skip" where that is an option'
        )
