"""Streaming the rows through an archive for each group."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pareto_archive import _core
from pareto_archive._archive import Archive
from pareto_archive._cli import rules, state
from pareto_archive._cli.layout import Layout
from pareto_archive._cli.reading.blocks import Block, Selection, spans_by_group
from pareto_archive._cli.reading.table import Lazy
from pareto_archive._support.types import Indices

# An archive takes some kilobytes, which is about as much as this many rows.
_LEAST_ROWS = 128
# Up to so many groups, each gets an archive however few its rows are.
_FEW_GROUPS = 1000
_LEAST_WAITING_ROWS = 50_000
_ROWS_FOR_EACH_CALL = 32


class OneArchive:
    """All the rows are of one group. With `is_saved`, payloads are as `--state` needs them."""

    def __init__(self, archive: Archive, layout: Layout, is_saved: bool) -> None:
        self.archive, self._layout, self._is_saved = archive, layout, is_saved

    def offer(self, block: Block) -> None:
        if self.archive.on_invalid == "raise":
            # It was saved from Python, and would refuse the whole block for one row.
            block = block.valid()
        payloads = state.payloads_of(block.rows, self._layout) if self._is_saved else block.rows
        _offer(self.archive, block, payloads)

    def kept(self) -> Block:
        """The members and their twins, in the order in which they came."""
        members, rows = _members(self.archive, 0, len(self._layout.objectives))
        if self._is_saved:
            rows = state.rows_of(members.points, rows, self._layout)
        return replace(members, rows=Selection.of(rows))


class GroupArchives:
    """Rows wait until their group has enough of them to be worth an archive like `model`.

    So memory stays in proportion to the rows if the groups are many, and does not grow with the
    rows if they are few. A group's rows keep their order, so the decisions are the same either way.
    """

    def __init__(self, model: Archive, maximize: Sequence[bool]) -> None:
        self._rule, self._maximize = rules.rule_of(model), list(maximize)
        self._seed, self._keeps_duplicates = model.seed, model.keep_duplicates
        self._archives = {0: model}
        self._waiting: list[Block] = []
        self._room = _LEAST_WAITING_ROWS

    def offer(self, block: Block) -> None:
        self._waiting.append(block)
        self._room -= len(block)
        if self._room <= 0:
            rest = self._offer_waiting(_LEAST_ROWS).detached()
            self._waiting = [rest]
            # So each row is sorted only a few times, and each call of an archive has many rows.
            n_calls = len(self._archives)
            self._room = max(_LEAST_WAITING_ROWS, 3 * len(rest), _ROWS_FOR_EACH_CALL * n_calls)

    def kept(self) -> Block:
        """The rows that all the groups keep, in the order in which they came."""
        n_groups = 1 + max((int(block.groups.max(initial=0)) for block in self._waiting), default=0)
        rest = self._offer_waiting(1 if n_groups <= _FEW_GROUPS else _LEAST_ROWS)
        rest = rest.sorted_by(rest.groups)
        settings = self._maximize, self._seed, self._keeps_duplicates
        parts = [rest.take(_core.kept_in_groups(rest.table(), self._rule._settings(), *settings))]
        for group, archive in self._archives.items():
            members, payloads = _members(archive, group, len(self._maximize))
            positions = np.array([position for position, _ in payloads], np.int64)
            texts = Selection.of([text for _, text in payloads])
            parts.append(replace(members, positions=positions, rows=texts))
        kept = Block.joined(parts, len(self._maximize))
        return kept.sorted_by(kept.positions)

    def _offer_waiting(self, least_rows: int) -> Block:
        """Offer the rows of the groups that have an archive or enough rows, and return the rest."""
        block = Block.joined(self._waiting, len(self._maximize))
        counts = np.bincount(block.groups, minlength=max(self._archives) + 1)
        counts[list(self._archives)] = least_rows
        is_ready = (counts >= least_rows)[block.groups]
        ready = np.flatnonzero(is_ready)
        order, spans = spans_by_group(block.groups[ready])
        for start, end in spans:
            self._offer_group(block, ready[order[start:end]])
        return block.take(np.flatnonzero(~is_ready))

    def _offer_group(self, block: Block, rows: Indices) -> None:
        own = block.take(rows)
        group = own.groups.item(0)
        if group not in self._archives:
            settings = self._maximize, self._seed, self._keeps_duplicates
            self._archives[group] = rules.new_archive(self._rule, *settings)
        payloads = Lazy(len(own), lambda row: (own.positions.item(row), own.rows[row]))
        _offer(self._archives[group], own, payloads)


def _offer(archive: Archive, block: Block, payloads: Any) -> None:
    # `extend` would make a text for every row, and not only for those that enter.
    table = _core.Table(block.points, None, archive.on_invalid, block.violations)
    archive._warn_if_sorted(block.points, archive._extend(table, payloads, False, None))


def _members(archive: Archive, group: int, n_objectives: int) -> tuple[Block, list[Any]]:
    """The members and their twins, with their ids as positions and no texts; and their payloads."""
    ids, payloads = archive.ids, archive.payloads
    points = archive.points.reshape(len(ids), n_objectives)
    if twins := archive.duplicates:
        members = [(id_, row, payloads[row]) for row, id_ in enumerate(ids.tolist())]
        members += [(twin, row, of) for id_, row, _ in members for twin, of in twins.get(id_, ())]
        members.sort(key=lambda member: member[0])
        points = points[[row for _, row, _ in members]]
        ids, payloads = np.array([id_ for id_, _, _ in members]), [of for _, _, of in members]
    violations = np.full(len(ids), archive.violation) if archive.violation else None
    return Block(points, violations, np.full(len(ids), group), ids, Selection([])), payloads
