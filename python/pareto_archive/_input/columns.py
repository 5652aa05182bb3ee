"""A table that has been taken apart, and picking its columns by their labels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import frames
from pareto_archive._input.labels import Labels, as_labels, has_text

# A label with several levels is a tuple, which may be longer than the list of columns.
_MOST_LEVELS = 8


@dataclass
class Columns:
    """A column is converted only when it is asked for, so that the others may hold anything."""

    data: Any
    """What `frames.as_frame` gave, a 2-D array, or a list of 1-D arrays. Arrays may be masked."""
    shape: tuple[int, int]
    labels: Labels | None
    index: Any = None
    """The rows' labels, if the table came from pandas."""

    @classmethod
    def of_frame(cls, frame: Any) -> "Columns":
        return cls(frame, frame.shape, as_labels(frame.columns), frames.index_of(frame))

    @classmethod
    def of_arrays(cls, arrays: list[NDArray[Any]], labels: Labels | None) -> "Columns":
        return cls(arrays, (len(arrays[0]) if arrays else 0, len(arrays)), labels)

    @property
    def is_frame(self) -> bool:
        return not isinstance(self.data, list | np.ndarray)

    def column(self, at: int) -> Any:
        """An array, or a frame's own Series."""
        if self.is_frame:
            return frames.column_of(self.data, at)
        return self.data[at] if isinstance(self.data, list) else self.data[:, at]

    def cells(self, at: int, most_rows: int | None = None) -> NDArray[Any]:
        """A column as an array, or its first rows."""
        column = self.column(at)
        if isinstance(column, np.ndarray):
            return column[:most_rows]
        return frames.cells_of(column if most_rows is None else column.head(most_rows))

    def matrix(self, positions: Sequence[int]) -> NDArray[Any] | None:
        """These columns as one array, if they are the whole table and are held as one."""
        if list(positions) != list(range(self.shape[1])) or isinstance(self.data, list):
            return None
        return frames.as_matrix(self.data) if self.is_frame else self.data

    def are_named_by(self, value: Any, *, may_be_numbers: bool) -> bool:
        """Whether an argument that could also hold a value for each row names columns instead."""
        labels = self.labels or ()
        if isinstance(value, str) or not hasattr(value, "__len__"):
            return isinstance(value, str) or value in labels
        if getattr(value, "ndim", 1) != 1 or len(value) > max(len(labels), _MOST_LEVELS):
            return False
        items = list(value)
        try:
            known, distinct = set(labels), set(items)
        except TypeError:
            return False
        if isinstance(value, tuple) and value in known:
            return True
        if not may_be_numbers and not has_text(items):
            return False
        are_labels = distinct <= known and len(distinct) == len(items)
        # What has the wrong length for values is taken for names, so that a misspelt one is told.
        return self.labels is not None and (are_labels or len(items) != self.shape[0])

    def positions(self, wanted: Any, name: str) -> list[int]:
        """Where the columns with one label, or with each of several, are."""
        labels = tuple(range(self.shape[1])) if self.labels is None else self.labels
        is_one = isinstance(wanted, str) or not isinstance(wanted, Iterable)
        if is_one or (isinstance(wanted, tuple) and wanted in labels):
            wanted = [wanted]
        positions: list[int] = []
        for label in as_labels(wanted):
            if self.labels is None and type(label) is not int:
                raise TypeError(f"{name} names {label!r}, but the points have no labels")
            if label not in labels:
                raise ValueError(f"{name} names {label!r}, but the columns are {list(labels)}")
            if labels.count(label) > 1:
                raise ValueError(f"{name} names {label!r}, which several columns have; rename them")
            if labels.index(label) in positions:
                raise ValueError(f"{name} names {label!r} twice")
            positions.append(labels.index(label))
        return positions
