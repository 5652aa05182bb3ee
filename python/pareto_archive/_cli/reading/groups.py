"""Sorting the rows into groups: by file, by set, and by the columns of `--by`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import note
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.reading.table import Block, Keys, Table
from pareto_archive._support.types import Indices


class Group(NamedTuple):
    file: str
    """Empty unless files are kept apart."""
    set: int
    """From 0, and counted on through all the files."""
    key: tuple[str, ...]


class Groups:
    """Numbers the groups from 0, in the order in which their first rows come.

    Sets are kept apart with `every_set`. With `customary_sets` they are so only in the files whose
    empty lines part sets by custom. Either keeps files apart too.
    """

    def __init__(self, every_set: bool, customary_sets: bool = False) -> None:
        self._every_set, self._customary_sets = every_set, customary_sets
        self._numbers: dict[Group, int] = {}
        self._table: Table | None = None
        self._set = -1
        self._has_rows = self._follows_gap = False
        self._joined_gaps: Counter[str] = Counter()

    def __iter__(self) -> Iterator[Group]:
        return iter(self._numbers)

    def of(self, block: Block, table: Table) -> Indices | int:
        """The group of each row of the next block, or the one group of them all."""
        starts = self._set_starts(block, table)
        if not (self._every_set or (self._customary_sets and table.has_sets)):
            self._joined_gaps[table.name] += len(starts)
            starts = []
        are_apart = self._every_set or self._customary_sets
        file, first_set = (table.name, self._set) if are_apart else ("", 0)
        self._set += len(starts)
        if not len(block.points):
            return np.zeros(0, np.int64)
        if not starts and block.keys is None:
            return self._number(Group(file, first_set, ()))
        keys = block.keys or Keys([()], np.zeros(len(block.points), np.int64))
        sets = first_set + np.searchsorted(starts, np.arange(len(block.points)), "right")
        pairs = sets * len(keys.distinct) + keys.codes
        _, firsts, inverse = np.unique(pairs, return_index=True, return_inverse=True)
        numbers = np.empty(len(firsts), np.int64)
        for place in np.argsort(firsts):
            row = firsts[place]
            key = keys.distinct[keys.codes[row]]
            numbers[place] = self._number(Group(file, int(sets[row]), key))
        return numbers[inverse]

    def names(self, layout: Layout, keys: Sequence[int]) -> list[str]:
        """A name for each group, such as `set 2, alloy = steel`, for a legend."""
        has_sets = len({group.set for group in self}) > 1
        names = [
            [f"set {group.set + 1}"] * has_sets
            + [f"{layout.label(c)} = {cell}" for c, cell in zip(keys, group.key, strict=True)]
            for group in self
        ]
        check_decoded(part for parts in names for part in parts)
        return list(map(", ".join, names))

    def note_joined_sets(self, advice: str) -> None:
        """Say which files had empty lines among their rows that parted nothing."""
        for name, count in (+self._joined_gaps).items():
            note(
                f"{name}: empty lines or comments cut its rows into {count + 1:,} parts, "
                f"which are taken as one set{advice}"
            )

    def _number(self, group: Group) -> int:
        return self._numbers.setdefault(group, len(self._numbers))

    def _set_starts(self, block: Block, table: Table) -> list[int]:
        """The rows that start a set, but for the first of a file."""
        if table is not self._table:
            self._table, self._has_rows, self._follows_gap = table, False, False
            self._set += 1
        count = len(block.points)
        starts = {*block.set_starts, *[0] * self._follows_gap}
        self._follows_gap = count in starts
        starts -= {count} if self._has_rows else {0, count}
        self._has_rows |= count > 0
        return sorted(starts)


def rows_by_group(groups: Indices) -> Iterator[tuple[int, Indices]]:
    """Each group that occurs, with its rows in order."""
    order = np.argsort(groups, kind="stable")
    edges = np.flatnonzero(np.diff(groups[order], prepend=-1, append=-1))
    for start, end in pairwise(edges.tolist()):
        yield int(groups[order[start]]), order[start:end]
