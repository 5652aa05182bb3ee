"""`--state`: a saved archive whose payloads are rows, each with the layout it is written in."""

import argparse
import os
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from pareto_archive._archive import Archive
from pareto_archive._cli import rules
from pareto_archive._cli.layout import DELIMITERS, Layout, Row, Style, split_row
from pareto_archive._cli.messages import InputError, MisuseError, listed
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.reading.table import Lazy, Rows, mapped
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._input.cells import UNDECODED
from pareto_archive._rules import Rule
from pareto_archive._support.types import Floats

# These came after the first release, and are saved only where they say something.
_DEFAULTS: dict[str, Any] = {
    "violations": [],
    "style": "delimited",
    "original_header": None,
    "limits": [],
}


def payloads_of(rows: Rows, layout: Layout) -> Lazy[dict[str, Any]]:
    """Rows as they are saved. An archive has no other place for their layout."""
    table = {
        key: list(value) if isinstance(value, tuple) else _plain(value)
        for key, value in vars(layout).items()
    }
    table = {key: value for key, value in table.items() if value != _DEFAULTS.get(key, ...)}

    def payload(row: str) -> dict[str, Any]:
        original = {"original": row.original} if isinstance(row, Row) and row.original else {}
        is_guarded = isinstance(row, Row) and layout.unguarded(row) != row
        cells = {"cells": layout.cells(row)} if is_guarded else {}
        return {"row": _plain(row), "table": table, **original, **cells}

    return mapped(payload, rows)


def _plain(value: Any) -> Any:
    """Text that is not UTF-8 stays a `Row`, so that `State.check` can say where it stood."""
    return str(value) if isinstance(value, Row) and not UNDECODED.search(value) else value


class State:
    """The file as it was when the run began. It changes only in `save`."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._version = self._present_version()
        self.archive: Archive | None = None
        self.earlier: tuple[Layout | None, str | None] = None, None
        """The layout of the saved rows, and one of them."""
        if self._version is None:
            return
        if not os.path.isfile(path):
            raise MisuseError(f"--state {path} must be a regular file")
        try:
            self.archive = Archive.load(path)
            self.earlier = _saved_table(self.archive)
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
        if options.keep_duplicates and not archive.keep_duplicates:
            raise self._differs("no --keep-duplicates")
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

    def check(self, archive: Archive) -> None:
        """Refuse, before anything else is written, what `save` would refuse."""
        payloads = _our_payloads(archive)
        check_decoded(text for each in payloads for text in (each["table"]["header"], each["row"]))
        self._check_unchanged()

    def save(self, archive: Archive) -> None:
        self._check_unchanged()
        # Which rows the last block pushed out is of no use to the next run.
        archive._forget_evicted()
        archive.save(self.path)

    def _check_unchanged(self) -> None:
        if self._present_version() != self._version:
            raise InputError(f"{self.path} was changed by another run meanwhile; run this again")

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


def rows_of(points: Floats, payloads: list[Any], layout: Layout) -> list[str]:
    """The members' rows. A member that was added from Python has only its objectives."""
    rows: list[str] = []
    for point, payload in zip(points.tolist(), payloads, strict=True):
        if _is_ours(payload):
            row, original = payload["row"], payload.get("original")
            place, given = getattr(row, "place", None), payload.get("cells")
            rows.append(Row.of(row, original=original, place=place, cells=given))
            continue
        cells = [""] * len(layout.names)
        for column, value in zip(layout.objectives, point, strict=True):
            cells[column] = repr(value).replace(".", layout.decimal)
        rows.append(layout.joined(cells))
    return rows


def _is_ours(payload: Any) -> bool:
    return type(payload) is dict and payload.keys() - {"original", "cells"} == {"row", "table"}


def _our_payloads(archive: Archive) -> list[dict[str, Any]]:
    twins = (payload for twins in archive.duplicates.values() for _, payload in twins)
    return list(filter(_is_ours, [*archive.payloads, *twins]))


def _saved_table(archive: Archive) -> tuple[Layout | None, str | None]:
    """The layout of the saved rows, and one of them."""
    ours = _our_payloads(archive)
    if not ours:
        return None, None
    try:
        layouts = list(
            map(_layout_of, {repr(each["table"]): each["table"] for each in ours}.values())
        )
        # A run may have added `--violation` to those before it.
        layout = max(layouts, key=lambda each: len(each.violations))
        columns, width = layout.objectives + layout.violations, len(layout.names)
        texts = (*layout.names, layout.header or "", layout.original_header or "", *layout.limits)
        cells = [each["cells"] for each in ours if "cells" in each]
        is_sound = (
            layout.delimiter in DELIMITERS.values()
            and layout.decimal in (".", ",")
            and layout.style in get_args(Style)
            and all(type(text) is str for text in texts)
            and all(type(column) is int and 0 <= column < width for column in columns)
            and all(replace(each, violations=layout.violations) == layout for each in layouts)
            and all(type(each.get("original", "")) is str for each in ours)
            and all(type(own) is list and list(map(type, own)) == [str] * width for own in cells)
            and all(
                len(split_row(each["row"], layout.delimiter)) > max(layout.objectives)
                for each in ours
            )
        )
    except (AttributeError, LookupError, TypeError, ValueError):
        is_sound = False
    if not is_sound:
        raise ValueError("its rows are not all of one table")
    return layout, ours[0]["row"]


def _layout_of(table: dict[str, Any]) -> Layout:
    keys = ("names", "objectives", "violations", "limits")
    sequences = {key: tuple(table.get(key, ())) for key in keys}
    return Layout(**{**table, **sequences})
