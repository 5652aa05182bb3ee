"""What a picture of `reduce` shows, whichever way it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_archive._archive import Archive
from pareto_archive._cli.layout import Layout
from pareto_archive._cli.reading.table import Block
from pareto_archive._plot.subject import MOST_GREY_ROWS
from pareto_archive._support.types import Floats, Indices


class Series(NamedTuple):
    """Rows that share a colour and an entry in the legend."""

    name: str
    points: Floats
    rows: Sequence[str]


@dataclass(frozen=True)
class View:
    title: str
    layout: Layout
    maximize: list[bool]
    fronts: list[Series]
    """One for each group."""
    others: list[Series]
    """Rows that were not kept, to draw in grey."""
    picked: Series | None
    label: int | None
    """The column that names a point."""
    is_log: list[bool]
    archive: Archive | None
    """The archive whose boxes to draw, if there is only one."""
    color_by: int | None = None
    """The objective that colours the kept rows, by its place among the objectives."""

    def names(self) -> list[str]:
        """Those of the objectives, at their full length."""
        layout = self.layout
        return [layout.names[column] or layout.label(column) for column in layout.objectives]


class RowSample:
    """An even sample of the valid rows of a stream, in memory that does not grow.

    Each row draws a random number, and the rows with the least numbers stay.
    """

    def __init__(self, n_objectives: int) -> None:
        self._random = np.random.default_rng(0)
        self._draws: Floats = np.zeros(0)
        self.points: Floats = np.zeros((0, n_objectives))
        self.groups: Indices = np.zeros(0, np.int64)
        self.are_feasible: NDArray[np.bool_] = np.zeros(0, bool)
        self.rows: list[str] = []
        self.n_seen = 0

    def add(self, block: Block, groups: Indices | int) -> None:
        valid = np.flatnonzero(~np.isnan(block.points[:, 0]))
        self.n_seen += len(valid)
        draws = np.concatenate([self._draws, self._random.random(len(valid))])
        stays = np.arange(len(draws))
        if len(draws) > MOST_GREY_ROWS:
            stays = np.sort(np.argpartition(draws, MOST_GREY_ROWS)[:MOST_GREY_ROWS])
        old, new = (
            stays[stays < len(self.rows)],
            valid[stays[stays >= len(self.rows)] - len(self.rows)],
        )
        are_feasible = (
            np.ones(len(new), bool) if block.violations is None else block.violations[new] == 0
        )
        new_groups = np.broadcast_to(groups, len(block.points))[new]
        self._draws = draws[stays]
        self.points = np.vstack([self.points[old], block.points[new]])
        self.groups = np.concatenate([self.groups[old], new_groups])
        self.are_feasible = np.concatenate([self.are_feasible[old], are_feasible])
        self.rows = [self.rows[row] for row in old.tolist()] + [
            block.rows[row] for row in new.tolist()
        ]

    def left_out(self, archives: dict[int, Archive]) -> list[Series]:
        """The sampled rows that are not on a front, by the reason."""
        reasons: dict[str, list[int]] = {
            "dominated": [],
            "dropped by the rule": [],
            "infeasible": [],
        }
        for row, (point, group) in enumerate(zip(self.points, self.groups.tolist(), strict=True)):
            archive = archives[group]
            if not self.are_feasible[row]:
                reasons["infeasible"] += [row] * (archive.violation == 0 or point not in archive)
            elif point not in archive:
                reasons["dominated" if archive.covers(point) else "dropped by the rule"].append(row)
        sampled = " (a sample)" * (self.n_seen > len(self.rows))
        return [
            Series(reason + sampled, self.points[rows], [self.rows[row] for row in rows])
            for reason, rows in reasons.items()
            if rows
        ]
