"""`select`: the best few rows of the table, or of each group."""

import argparse

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.messages import MisuseError, counted, note
from pareto_archive._cli.pictures.request import Picture
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.blocks import Block, rows_by_group
from pareto_archive._cli.reading.groups import Groups
from pareto_archive._cli.reading.table import Fault
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.reference_notes import note_distant_rows, note_rows_outside
from pareto_archive._cli.summary import note_infeasible
from pareto_archive._cli.writing import Output
from pareto_archive._functions.reference_checks import beats

# Distant rows are looked for in no more groups than this, since each look has a fixed cost.
_MOST_GROUPS_CHECKED = 1000


def run(options: argparse.Namespace) -> None:
    output, picture, groups = Output(options), Picture(options), Groups(options.sets)
    with Tables(options, groups, needs_types=output.needs_types) as tables:
        tables.roles.check_count("--reference", options.reference)
        output.start(tables)
        picture.start(tables)
        tables.announce()
        rows = Block.joined(list(tables), len(tables.maximize))
        is_on_front = _finite_front(rows, tables, options.reference)
    groups.note_joined_sets("; --sets selects from each")

    front = rows.take(np.flatnonzero(is_on_front))
    note_infeasible(front, len(groups))
    with Progress("selecting"):
        is_chosen = _chosen(rows, options, tables)
    chosen = rows.take(np.flatnonzero(is_chosen))
    if options.reference:
        note_rows_outside(front.points, options.reference, tables)
    elif options.method != "spread":
        _note_distant_rows(rows, is_on_front, options.k, tables)
    output.prepare(chosen, tables)
    picture.add(rows)
    output.files |= picture.drawn(front, ("selected", chosen), tables.n_rows, None)
    output.write()
    n_infeasible = np.count_nonzero(rows.shortfalls()[~is_chosen] > 0)
    n_behind = np.count_nonzero(is_chosen & ~is_on_front)
    note(
        f"selected {len(chosen):,} of {counted(tables.n_rows, 'row')}"
        + f" in {len(groups):,} groups" * (len(groups) > 1)
        + tables.limits.summary()
        + f"; {n_infeasible:,} {'was' if n_infeasible == 1 else 'were'} infeasible"
        * bool(n_infeasible)
        + f"; the front has {len(front):,}"
        + f", so {n_behind:,} of the selected are dominated or repeat another" * bool(n_behind)
    )


def _finite_front(
    rows: Block, tables: Tables, reference: tuple[float, ...] | None
) -> NDArray[np.bool_]:
    """Which rows are on their group's front. Any that would have no finite measure is invalid."""
    while True:
        is_on_front = _core.is_nondominated(rows.table(), False, tables.maximize, None)
        is_endless = np.isinf(rows.points) & is_on_front[:, None]
        if reference:
            is_endless &= beats(rows.points, reference, tables.maximize).all(axis=1)[:, None]
        if not is_endless.any():
            return is_on_front
        row, objective = np.argwhere(is_endless)[0].tolist()
        # To leave out a row that is refused for being too good would change the front.
        is_good = bool(rows.points[row, objective] > 0) == tables.maximize[objective]
        fault = Fault(
            f"{rows.rows.place(row, objective)}: a row of the front must be finite", not is_good
        )
        tables.reject(rows, np.asarray(is_endless.any(axis=1)), fault)


def _chosen(rows: Block, options: argparse.Namespace, tables: Tables) -> NDArray[np.bool_]:
    order = np.argsort(rows.groups, kind="stable")
    table, how = rows.take(order).table(), (options.method, options.keep_extremes, options.estimate)
    try:
        chosen = _core.select_in_groups(table, options.k, options.reference, tables.maximize, how)
    except ValueError as error:
        raise MisuseError(f"-k {options.k}: {error}") from None
    is_chosen = np.zeros(len(rows), bool)
    is_chosen[order[chosen]] = True
    return is_chosen


def _note_distant_rows(rows: Block, is_on_front: NDArray[np.bool_], k: int, tables: Tables) -> None:
    """A front that is larger than `k` has a reference of its own, which such rows may have set."""
    larger = np.flatnonzero(np.bincount(rows.groups, is_on_front) > k)[:_MOST_GROUPS_CHECKED]
    some = np.flatnonzero(np.isin(rows.groups, larger))
    for _, own in rows_by_group(rows.groups[some]):
        group = rows.take(some[own])
        front, among = (
            group.points[is_on_front[some[own]]],
            group.points[group.table().contenders()],
        )
        if note_distant_rows(front, tables, among, harm="the choice favours the edges"):
            return
