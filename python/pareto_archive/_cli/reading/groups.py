"""Sorting the rows into groups: by file, by set, and by the columns of `--by`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import note
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.reading.table import Batch, Table
from pareto_archive._support.types import Indices

Group = tuple[int, tuple[str, ...]]
"""Its set, from 0 and counted on through all the files, and its cells in the columns of `--by`."""


class Groups:
    """Numbers the groups from 0, in the order in which their first rows come.

    Sets are kept apart with `every_set`. With `customary_sets` they are so only in the files whose
    empty lines part sets by custom. Either keeps files apart too.
    """

    def __init__(self, every_set: bool, customary_sets: bool = False) -> None:
        self._every_set, self._customary_sets = every_set, customary_sets
        self._numbers: dict[Any, int] = {}
        """A key of the first set stands alone, as a text is much quicker to find than a tuple."""
        self.files: dict[int, str] = {}
        """The name of each file, under its first set. Empty unless files are kept apart."""
        self._table: Table | None = None
        self._set = -1
        self._has_rows = self._follows_gap = False
        self._joined_gaps: Counter[str] = Counter()

    def __iter__(self) -> Iterator[Group]:
        for found in self._numbers:
            at, key = found if found and type(found[0]) is int else (0, found)
            yield at, (key,) if isinstance(key, str) else key

    def __len__(self) -> int:
        return len(self._numbers)

    def of(self, batch: Batch, table: Table, taken: Indices | None) -> Indices:
        """The group of each row of the next batch, or of those that are `taken`."""
        sets, chosen = self._sets(batch, table), slice(None) if taken is None else taken
        numbers = self._numbers
        if not len(sets):
            return sets
        if batch.keys is None:
            # A set stays though none of its rows is taken, so that later ones keep their places.
            found = range(sets[0], sets[-1] + 1)
            each: Indices = np.array([numbers.setdefault((at, ()), len(numbers)) for at in found])
            own: Indices = each[sets[chosen] - sets[0]]
            return own
        distinct, codes = batch.keys
        pairs = (sets * len(distinct) + codes)[chosen]
        _, firsts, inverse = np.unique(pairs, return_index=True, return_inverse=True)
        order = np.argsort(firsts)
        own_sets, own_codes = divmod(pairs[firsts[order]], len(distinct))
        groups: Any = map(distinct.__getitem__, own_codes.tolist())
        if sets[-1]:
            groups = [(at, k) if at else k for at, k in zip(own_sets.tolist(), groups, strict=True)]
        each = np.empty(len(firsts), np.int64)
        each[order] = [numbers.setdefault(group, len(numbers)) for group in groups]
        return each[inverse]

    def sets(self) -> Indices:
        """The set of each group."""
        if self._set <= 0 or not self.files:
            return np.zeros(max(len(self), 1), np.int64)
        return np.fromiter((at for at, _ in self), np.int64, len(self))

    def names(self, layout: Layout, keys: Sequence[int]) -> list[str]:
        """A name for each group, such as `set 2, alloy = steel`, for a legend."""
        has_sets = len({at for at, _ in self}) > 1
        names = [
            [f"set {at + 1}"] * has_sets
            + [f"{layout.label(column)} = {cell}" for column, cell in zip(keys, key, strict=True)]
            for at, key in self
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

    def note_empty_keys(self, layout: Layout, keys: Sequence[int]) -> None:
        """A sheet that is saved as text has each merged label in the first of its rows only."""
        is_simple = len(keys) == 1 and self._set == 0
        for at, column in enumerate(keys):
            if "" in self._numbers if is_simple else any(not key[at] for _, key in self):
                note(
                    f"--by: the rows in which {layout.label(column)} is empty are a group of their "
                    "own; if a label holds for the rows under it, write it in each"
                )

    def _sets(self, batch: Batch, table: Table) -> Indices:
        """The set of each row."""
        starts, count = self._set_starts(batch, table), len(batch.values)
        if not (self._every_set or (self._customary_sets and table.has_sets)):
            self._joined_gaps[table.name] += len(starts)
            starts = []
        first = self._set if self.files else 0
        self._set += len(starts)
        return np.repeat(np.arange(first, first + len(starts) + 1), np.diff([0, *starts, count]))

    def _set_starts(self, batch: Batch, table: Table) -> list[int]:
        """The rows that start a set, but for the first of a file."""
        if table is not self._table:
            self._table, self._has_rows, self._follows_gap = table, False, False
            self._set += 1
            if self._every_set or self._customary_sets:
                self.files[self._set] = table.name
        count = len(batch.values)
        starts = {*batch.set_starts, *[0] * self._follows_gap}
        self._follows_gap = count in starts
        starts -= {count} if self._has_rows else {0, count}
        self._has_rows |= count > 0
        return sorted(starts)
