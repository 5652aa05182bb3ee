"""`--state`: a saved archive whose payloads are rows, each with the layout it is written in."""

import argparse
import os
from dataclasses import asdict
from typing import Any

import numpy as np

from pareto_archive._archive import Archive
from pareto_archive._cli import rules
from pareto_archive._cli.layout import DELIMITERS, Layout, split_row
from pareto_archive._cli.messages import InputError, MisuseError, listed
from pareto_archive._cli.reading.table import Lazy, Rows, mapped
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._rules import Rule


def payloads_of(rows: Rows, layout: Layout) -> Lazy[dict[str, Any]]:
    """Rows as they are saved. An archive has no other place for their layout."""
    table = {**asdict(layout), "names": list(layout.names), "objectives": list(layout.objectives)}
    return mapped(lambda row: {"row": row, "table": table}, rows)


class State:
    """The file as it was when the run began. It changes only in `save`."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._version = self._present_version()
        self.archive: Archive | None = None
        self.layout: Layout | None = None
        if self._version is None:
            return
        if not os.path.isfile(path):
            raise MisuseError(f"--state {path} must be a regular file")
        try:
            self.archive = Archive.load(path)
            self.layout = _saved_layout(self.archive)
        except ValueError as error:
            raise InputError(f"{path}: {error}") from None

    def resume(self, options: argparse.Namespace, tables: Tables) -> None:
        """Take over the saved directions, and refuse any option that differs from the saved."""
        archive, labels = self.archive, tables.layout.objective_labels()
        assert archive is not None
        assert isinstance(archive.rule, Rule)
        given = {**rules.given_settings(options), "name": options.rule, "seed": options.seed}
        saved = {**archive.rule._settings(), "seed": archive.seed}
        if any(value is not None and value != saved.get(name) for name, value in given.items()):
            raise self._differs(f"{rules.as_options(archive.rule)} --seed {archive.seed}")
        if archive.n_objectives not in (None, len(labels)):
            raise InputError(
                f"{self.path} has {archive.n_objectives} objectives, "
                f"but the table has {len(labels)}: {listed(labels)}"
            )
        maximize = np.broadcast_to(archive.maximize, len(labels)).tolist()
        if options.maximize and tables.maximize != maximize:
            names = [label for label, up in zip(labels, maximize, strict=True) if up]
            raise self._differs(f"--maximize {','.join(names)}" if names else "no --maximize")
        tables.maximize = maximize

    def check_unchanged(self) -> None:
        if self._present_version() != self._version:
            raise InputError(f"{self.path} was changed by another run meanwhile; run this again")

    def save(self, archive: Archive) -> None:
        self.check_unchanged()
        archive.save(self.path)

    def _differs(self, saved: str) -> MisuseError:
        return MisuseError(
            f"{self.path} was saved with {saved}; leave out the options that differ, "
            "or start another state file"
        )

    def _present_version(self) -> tuple[int, int, int] | None:
        try:
            found = os.stat(self.path)
        except FileNotFoundError:
            return None
        return found.st_ino, found.st_size, found.st_mtime_ns


def rows_of(archive: Archive, layout: Layout) -> list[str]:
    """The members' rows. A member that was added from Python has only its objectives."""
    rows = []
    for _, point, payload in archive:
        if _is_ours(payload):
            rows.append(payload["row"])
            continue
        cells = [""] * len(layout.names)
        for column, value in zip(layout.objectives, point.tolist(), strict=True):
            cells[column] = repr(value).replace(".", layout.decimal)
        rows.append(layout.joined(cells))
    return rows


def _is_ours(payload: Any) -> bool:
    return type(payload) is dict and payload.keys() == {"row", "table"}


def _saved_layout(archive: Archive) -> Layout | None:
    ours = list(filter(_is_ours, archive.payloads))
    if not ours:
        return None
    table = ours[0]["table"]
    try:
        sequences = {key: tuple(table[key]) for key in ("names", "objectives")}
        layout = Layout(**{**table, **sequences})
        width = len(layout.names)
        is_sound = (
            layout.delimiter in DELIMITERS.values()
            and layout.decimal in (".", ",")
            and all(type(text) is str for text in (*layout.names, layout.header or ""))
            and all(type(column) is int and 0 <= column < width for column in layout.objectives)
            and all(each["table"] == table for each in ours)
            and all(len(split_row(each["row"], layout.delimiter)) >= width for each in ours)
        )
    except (AttributeError, LookupError, TypeError, ValueError):
        is_sound = False
    if not is_sound:
        raise ValueError("its rows are not all of one table")
    return layout
