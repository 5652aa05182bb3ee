"""The rows of a table or an archive, sorted into those that are kept and those that are not."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pareto_archive import _core
from pareto_archive._archive import Archive
from pareto_archive._explore.cells import texts_of
from pareto_archive._input import Reader, frames
from pareto_archive._input.columns import Columns
from pareto_archive._input.frame_objectives import frame_objectives
from pareto_archive._input.reader import Source
from pareto_archive._plot.labels import checked_names
from pareto_archive._plot.subject import MOST_GREY_ROWS
from pareto_archive._support.types import Floats, Indices


@dataclass(frozen=True)
class Rows:
    columns: Columns
    objectives: list[int]
    """Their places among the columns."""
    names: list[Hashable]
    """What the caller calls the objectives: their labels, or else their positions."""
    points: Floats
    """One for each row of `columns`. That of an invalid row has a NaN."""
    maximize: list[bool]
    fronts: list[tuple[str, Indices]]
    others: list[tuple[str, Indices]]
    """Each with its entry in the legend."""
    n_offered: int
    n_infeasible: int
    """Among the kept rows."""
    n_addressed: int
    """How many rows the caller has positions and labels for. An archive's twins follow those."""


def of_table(
    data: Any, options: tuple[Any, ...], keep_duplicates: bool, maximize: Any, label: Any
) -> Rows:
    """`options` are those of `Reader.table`."""

    def choose(columns: Columns, spare: list[int], warn: Callable[[str, str], None]) -> list[int]:
        if isinstance(label, Hashable) and label is not None:
            labels = columns.labels or range(columns.shape[1])
            spare = [at for at in spare if labels[at] != label]
        return frame_objectives(columns, spare, warn) if columns.labels else spare

    read = Reader()
    table = read.table(data, *options, name="data", choose=choose)
    assert read.source is not None
    source, count = read.source, len(table.points)
    if not source.objectives:
        raise ValueError("data has no columns, so there is nothing to draw")
    flags = read.flags(maximize)
    is_kept = is_best = np.zeros(0, bool)
    if count:
        is_best = _core.is_nondominated(table, True, flags, None)
        is_kept = is_best if keep_duplicates else _core.is_nondominated(table, False, flags, None)
    violations = np.zeros(count) if table.violations is None else table.violations
    points = np.where(np.isnan(violations)[:, None], np.nan, table.points)
    valid = np.flatnonzero(~np.isnan(points).any(axis=1))
    # A row that only ties with a kept one is not dominated, and would be hidden behind it.
    grey = valid[~is_best[valid]]
    remark = " (a sample)" * (len(grey) > MOST_GREY_ROWS)
    if remark:
        grey = np.sort(np.random.default_rng(0).choice(grey, MOST_GREY_ROWS, replace=False))
    reasons = {"dominated": grey[violations[grey] <= 0], "infeasible": grey[violations[grey] > 0]}
    return Rows(
        source.columns,
        source.objectives,
        [source.columns.labels[at] if source.columns.labels else at for at in source.objectives],
        points,
        np.broadcast_to(flags or False, len(source.objectives)).tolist(),
        _fronts(source, np.flatnonzero(is_kept)),
        [(reason + remark, rows) for reason, rows in reasons.items() if len(rows)],
        count,
        int((violations[is_kept] > 0).sum()),
        count,
    )


def _fronts(source: Source, kept: Indices) -> list[tuple[str, Indices]]:
    """The kept rows of each group, with the groups in the order in which they first appear."""
    if source.groups is None or not len(kept):
        return [("kept", kept)]
    _, firsts, numbers = np.unique(source.groups, return_index=True, return_inverse=True)
    starts = firsts[numbers[kept]]
    order = np.argsort(starts, kind="stable")
    firsts, cuts = np.unique(starts[order], return_index=True)
    keys = [
        [
            f"{key} = " * isinstance(key, str) + (text or "(empty)")
            for text in texts_of(column, firsts)
        ]
        for key, column in source.keys
    ]
    names = map(", ".join, zip(*keys, strict=True))
    return list(zip(names, np.split(kept[order], cuts[1:]), strict=True))


def of_archive(archive: Archive) -> Rows:
    # Another thread may go on offering points, so everything is read from one copy.
    archive = archive.copy()
    names = archive.names or checked_names(None, archive.n_objectives)
    ids, payloads = archive.ids.tolist(), list(archive.payloads)
    members, twins = list(range(len(ids))), archive.duplicates
    for member in range(len(archive)):
        for twin, payload in twins.get(ids[member], ()):
            members.append(member)
            ids.append(twin)
            payloads.append(payload)
    points = archive.points.reshape(-1, len(names))[members]
    columns: dict[Hashable, Any] = dict(zip(names, points.T, strict=True))
    records = list(map(_record_of, payloads))
    for key in dict.fromkeys(key for record in records for key in record):
        cells = np.fromiter((record.get(key) for record in records), object, len(records))
        # A payload is often the whole row, which has the objectives again.
        is_repeat = key in names and all(
            isinstance(cell, int | float | np.number) and cell == value
            for cell, value in zip(cells, columns[key], strict=True)
        )
        if not is_repeat:
            columns[f"payload {key}" if key in columns else key] = cells
    columns = {"archive id" if "id" in columns else "id": np.array(ids, np.int64), **columns}
    return Rows(
        Columns.of_arrays(list(columns.values()), tuple(columns)),
        list(range(1, len(names) + 1)),
        list(archive.names or range(len(names))),
        points,
        np.broadcast_to(archive.maximize, len(names)).tolist(),
        [("kept", np.arange(len(ids)))],
        [],
        archive.offered,
        len(ids) * (archive.violation > 0),
        len(archive),
    )


def _record_of(payload: Any) -> dict[Hashable, Any]:
    if isinstance(payload, Mapping) or frames.is_pandas(payload, "Series"):
        return dict(payload.items())
    return {} if payload is None else {"payload": payload}
