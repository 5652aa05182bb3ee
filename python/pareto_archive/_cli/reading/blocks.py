"""Rows as the commands get them."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from pareto_archive import _core
from pareto_archive._cli.reading.table import Rows
from pareto_archive._support.types import Floats, Indices


class Part(NamedTuple):
    """Rows whose texts are made in one way, such as those of one batch."""

    texts: Rows
    place: Callable[[int, int], str] = lambda row, objective: "a kept row"
    """Where one of a row's objectives is in its file."""


class Selection:
    """Some rows of some parts, in any order. `numbers` counts the rows on through the parts."""

    def __init__(self, parts: Sequence[Part], numbers: Indices | None = None) -> None:
        self._parts, self._starts = parts, [0, *accumulate(len(part.texts) for part in parts)]
        self._numbers = np.arange(self._starts[-1]) if numbers is None else numbers

    @classmethod
    def of(cls, texts: Rows) -> "Selection":
        return cls([Part(texts)])

    @classmethod
    def joined(cls, some: Sequence["Selection"]) -> "Selection":
        offsets = accumulate((each._starts[-1] for each in some), initial=0)
        numbers = [each._numbers + offset for each, offset in zip(some, offsets, strict=False)]
        parts = [part for each in some for part in each._parts]
        return cls(parts, np.concatenate(numbers) if some else None)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, row: int) -> str:
        part, own = self._find(row)
        return part.texts[own]

    def place(self, row: int, objective: int) -> str:
        part, own = self._find(row)
        return part.place(own, objective)

    def take(self, rows: Indices) -> "Selection":
        taken = copy(self)
        taken._numbers = self._numbers[rows]
        return taken

    def texts(self) -> list[str]:
        """All of them, several times quicker than one by one."""
        order = np.argsort(self._numbers, kind="stable")
        numbers, texts = self._numbers[order], np.empty(len(order), object)
        spans = pairwise(np.searchsorted(numbers, self._starts).tolist())
        for part, first, (start, end) in zip(self._parts, self._starts, spans, strict=False):
            own = map(part.texts.__getitem__, (numbers[start:end] - first).tolist())
            texts[order[start:end]] = np.fromiter(own, object, end - start)
        found: list[str] = texts.tolist()
        return found

    def _find(self, row: int) -> tuple[Part, int]:
        number = self._numbers.item(row)
        at = bisect_right(self._starts, number) - 1
        return self._parts[at], number - self._starts[at]


@dataclass(frozen=True)
class Block:
    points: Floats
    """A row that is invalid holds NaN throughout."""
    violations: Floats | None
    """How far each row is from feasible, or 0. None if there are no constraints."""
    groups: Indices
    positions: Indices
    """Numbers that rise with the rows' places in the input."""
    rows: Selection

    def __len__(self) -> int:
        return len(self.points)

    @classmethod
    def joined(cls, blocks: Sequence["Block"], n_objectives: int) -> "Block":
        if len(blocks) == 1:
            return blocks[0]
        none = np.zeros(0, np.int64)
        has_violations = any(block.violations is not None for block in blocks)
        return cls(
            np.concatenate([np.zeros((0, n_objectives)), *(block.points for block in blocks)]),
            np.concatenate([block.shortfalls() for block in blocks]) if has_violations else None,
            np.concatenate([none, *(block.groups for block in blocks)]),
            np.concatenate([none, *(block.positions for block in blocks)]),
            Selection.joined([block.rows for block in blocks]),
        )

    def take(self, rows: Indices) -> "Block":
        return Block(
            self.points.take(rows, axis=0),
            None if self.violations is None else self.violations[rows],
            self.groups[rows],
            self.positions[rows],
            self.rows.take(rows),
        )

    def valid(self) -> "Block":
        is_invalid = np.isnan(self.points[:, 0])
        return self.take(np.flatnonzero(~is_invalid)) if is_invalid.any() else self

    def detached(self) -> "Block":
        """With its texts made, so that it no longer holds on to the other rows of its file."""
        return replace(self, rows=Selection.of(self.rows.texts()))

    def without_texts(self) -> "Block":
        return replace(self, rows=Selection([], np.broadcast_to(0, len(self))))

    def shortfalls(self) -> Floats:
        """The violations, also where there are no constraints."""
        return np.zeros(len(self)) if self.violations is None else self.violations

    def table(self) -> _core.Table:
        """For the native functions that take groups."""
        return _core.Table(self.points, None, "skip", self.violations, self.groups.view(np.uint64))

    def sorted_by(self, numbers: Indices) -> "Block":
        """Rows with equal numbers keep their order."""
        return self.take(np.argsort(numbers, kind="stable"))


def spans_by_group(groups: Indices) -> tuple[Indices, list[tuple[int, int]]]:
    """The rows sorted by group, and where each group that occurs starts and ends among them."""
    order = np.argsort(groups, kind="stable")
    edges = np.flatnonzero(np.diff(groups[order], prepend=-1, append=-1))
    return order, list(pairwise(edges.tolist()))


def rows_by_group(groups: Indices) -> Iterator[tuple[int, Indices]]:
    """Each group that occurs, with its rows in order."""
    order, spans = spans_by_group(groups)
    return ((groups.item(order[start]), order[start:end]) for start, end in spans)
