"""The option `--plot` and those that go with it, and the rows that a command gives a picture."""

import argparse
import os

import numpy as np

from pareto_archive import _core
from pareto_archive._archive import Archive
from pareto_archive._cli.messages import MisuseError, counted
from pareto_archive._cli.pictures import files
from pareto_archive._cli.reading import sources
from pareto_archive._cli.reading.blocks import Block, rows_by_group
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._plot import Heading, Layer, Subject
from pareto_archive._plot.subject import MOST_GREY_ROWS
from pareto_archive._plot.titles import title
from pareto_archive._support.types import Floats


class Picture:
    """Without `--plot` it does nothing. Making one refuses a picture that cannot be drawn."""

    def __init__(self, options: argparse.Namespace) -> None:
        given = {"--label": options.label, "--log": options.log, "--color-by": options.color_by}
        for option in (option for option, value in given.items() if value and not options.plot):
            raise MisuseError(f"{option} needs --plot")
        files.check_picture(options.plot)
        self._options = options
        self._random = np.random.default_rng(0) if options.plot else None
        self._draws: Floats = np.zeros(0)
        self._n_seen = 0

    def start(self, tables: Tables) -> None:
        label = self._options.label
        labels = tables.roles.picked("--label", label and [label])
        if len(labels) > 1:
            raise MisuseError("--label takes one column")
        self._tables, self._label = tables, next(iter(labels), None)
        self._is_log = tables.roles.objective_flags("--log", self._options.log)
        color_by = self._options.color_by
        colors = tables.roles.objective_flags("--color-by", color_by and [color_by])
        if sum(colors) > 1:
            raise MisuseError("--color-by takes one objective")
        self._color_by = colors.index(True) if any(colors) else None
        self._sample = Block.joined([], len(tables.maximize))

    def add(self, block: Block) -> None:
        """Keep an even sample of the valid rows: each draws a number, and the least stay."""
        if self._random is None:
            return
        block = block.valid()
        self._n_seen += len(block)
        draws = np.concatenate([self._draws, self._random.random(len(block))])
        stays = np.arange(len(draws))
        if len(draws) > MOST_GREY_ROWS:
            stays = np.sort(np.argpartition(draws, MOST_GREY_ROWS)[:MOST_GREY_ROWS])
        both = Block.joined([self._sample, block], block.points.shape[1])
        self._draws, self._sample = draws[stays], both.take(stays).detached()

    def drawn(
        self, kept: Block, picked: tuple[str, Block] | None, n_rows: int, archive: Archive | None
    ) -> dict[str, bytes]:
        """The picture under its path. `archive` is the one whose boxes to draw."""
        path, tables, layout = self._options.plot, self._tables, self._tables.layout
        if not path:
            return {}
        groups = tables.groups
        names = groups.names(layout, tables.roles.keys) if len(groups) > 1 else ["kept"]
        fronts = [(names[at], kept.take(rows)) for at, rows in rows_by_group(kept.groups)]
        columns = list(map(layout.full_label, range(len(layout.names))))
        subject = Subject(
            [self._layer(*front) for front in fronts or [("kept", kept)]],
            tables.maximize,
            archive,
            backdrop=[self._layer(*rows, is_named=False) for rows in self._left_out(kept)],
            picked=picked and self._layer(*picked),
            heading=Heading(columns, layout.objectives, self._label, layout.decimal),
            is_log=self._is_log,
            color_by=self._color_by,
        )
        n_infeasible = int(np.count_nonzero(kept.shortfalls()))
        heading = title(len(kept), n_rows, self._source(), len(groups), n_infeasible)
        if not files.is_page(path):
            return {path: files.still(path, {heading: subject}, layout)}
        check_decoded([layout.header])
        return {path: files.page(subject, heading)}

    def _source(self) -> str:
        first, *others = self._options.files
        name = os.path.basename(os.path.normpath(sources.name_of(first)))
        # A file's name need not be UTF-8.
        name = name.encode(errors="surrogateescape").decode(errors="replace")
        return counted(1 + len(others), "file") if others else name

    def _layer(self, name: str, block: Block, is_named: bool = True) -> Layer:
        """A page shows every cell, and a still picture only the labels of some layers."""
        rows = block.rows.texts()
        cells = [[cell.strip() for cell in self._tables.layout.cells(row)] for row in rows]
        if files.is_page(self._options.plot):
            check_decoded(rows)
        elif is_named and self._label is not None:
            pairs = zip(rows, cells, strict=True)
            check_decoded(row for row, own in pairs if not own[self._label].isascii())
        return Layer(name, block.points, cells)

    def _left_out(self, kept: Block) -> list[tuple[str, Block]]:
        """The sampled rows that are not kept, by the reason."""
        sample, maximize = self._sample, self._tables.maximize
        both = Block.joined([kept, sample], len(maximize))
        is_best = _core.is_nondominated(both.table(), True, maximize, None)[len(kept) :]
        keys = np.column_stack([both.groups, both.shortfalls(), both.points]).tolist()
        kept_keys = set(map(tuple, keys[: len(kept)]))
        is_other = np.array([tuple(key) not in kept_keys for key in keys[len(kept) :]], bool)
        is_feasible = sample.shortfalls() == 0
        reasons = {
            "dominated": is_feasible & ~is_best,
            "dropped by the rule": is_feasible & is_best,
            "infeasible": ~is_feasible,
        }
        sampled = " (a sample)" * (self._n_seen > len(sample))
        return [
            (reason + sampled, sample.take(rows))
            for reason, marks in reasons.items()
            if len(rows := np.flatnonzero(marks & is_other))
        ]
