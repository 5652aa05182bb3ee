"""`hypervolume`: the volume of each set or group, or a figure for each of its rows."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import pareto_archive
from pareto_archive import _core
from pareto_archive._cli import outputs
from pareto_archive._cli.messages import InputError, counted, note
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.blocks import Block, rows_by_group
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.reading.groups import Groups
from pareto_archive._cli.reading.sources import all_files
from pareto_archive._cli.reading.table import Fault
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.reference_notes import note_distant_rows, note_rows_outside
from pareto_archive._functions.reference_checks import beats
from pareto_archive._support.types import Floats, Indices


def run(options: argparse.Namespace) -> None:
    outputs.check_targets({}, all_files(options.files))
    groups, blocks = Groups(options.sets, customary_sets=not options.union), []
    with Tables(options, groups) as tables:
        tables.roles.check_count("--reference", options.reference)
        tables.announce()
        for block in tables:
            if options.contributions:
                _reject_endless(block, tables, options.reference)
            blocks.append(block.without_texts())
    _note_sets(groups, options)
    tables.note_limits()
    rows = Block.joined(blocks, len(tables.maximize))
    is_skipped, feasible = np.isnan(rows.points[:, 0]), rows.points[rows.table().feasible_rows()]
    if n_infeasible := len(rows) - int(is_skipped.sum()) - len(feasible):
        note(f"no volume comes from {counted(n_infeasible, 'infeasible row')}")
    reference = options.reference or _shared_reference(feasible, tables)
    note_rows_outside(feasible, reference, tables)

    labels = _labels(groups, len(options.files) > 1 and not options.union, bool(options.by))
    if not outputs.takes_any_bytes():
        check_decoded(labels)
    is_per_row = options.contributions or options.history
    with Progress("measuring"):
        if is_per_row:
            figures = _by_row(rows, np.array(reference), tables.maximize, options.history)
        else:
            figures = _by_group(rows, len(labels), np.array(reference), tables.maximize, options)
    if options.contributions:
        # A skipped row keeps its place, so that the lines stay in step with the table.
        figures[is_skipped] = np.nan
    texts = map("\t".join, zip(*(map(repr, each) for each in figures.T.tolist()), strict=True))
    lines = (
        _row_lines(texts, rows.groups, labels, groups)
        if is_per_row
        else map(str.__add__, labels, texts)
    )
    outputs.print_lines(lines)


def _reject_endless(block: Block, tables: Tables, reference: tuple[float, ...] | None) -> None:
    # A reference that is still to be chosen will be finite, and worse than every finite value.
    bounds = reference or np.where(tables.maximize, -np.inf, np.inf)
    inside = (block.shortfalls() == 0) & beats(block.points, bounds, tables.maximize).all(axis=1)
    if (endless := np.isinf(block.points) & inside[:, None]).any():
        place = block.rows.place(*np.argwhere(endless)[0].tolist())
        fault = Fault(f"{place}: an infinite volume cannot be parted into contributions")
        tables.reject(block, np.asarray(endless.any(axis=1)), fault)


def _shared_reference(points: Floats, tables: Tables) -> tuple[float, ...]:
    finite = points[np.isfinite(points).all(axis=1)]
    if not len(finite):
        raise InputError(
            "no row is feasible and finite, to take a reference from; pass --reference"
        )
    reference = tuple(pareto_archive.reference_point(finite, maximize=tables.maximize).tolist())
    note(
        f"using --reference {','.join(map(repr, reference))} for all: "
        "each objective's worst value, and a tenth of its range beyond"
    )
    note_distant_rows(finite, tables)
    return reference


def _note_sets(groups: Groups, options: argparse.Namespace) -> None:
    if not options.union:
        groups.note_joined_sets("; --sets gives a volume for each")
    n_sets, n_files = len(np.unique(groups.sets())), max(len(groups.files), 1)
    if n_sets > n_files and not options.sets:
        note(f"{n_sets:,} sets, parted by blank lines or comments; --union takes them as one")


def _by_row(rows: Block, reference: Floats, maximize: list[bool], is_history: bool) -> Floats:
    """A column with the volume up to each row, or with what each alone adds."""
    measure = _core.history_in_groups if is_history else _core.contributions_in_groups
    order, figures = np.argsort(rows.groups, kind="stable"), np.empty((len(rows), 1))
    figures[order, 0] = measure(rows.take(order).table(), reference, maximize)
    return figures


def _by_group(
    rows: Block, n_groups: int, reference: Floats, maximize: list[bool], options: argparse.Namespace
) -> Floats:
    """The volume of each group, and beside an estimate its error. One with no rows left has 0."""
    figures = np.zeros((n_groups, 1 + options.estimate))
    if n_groups > 1 and not options.estimate:
        table = rows.sorted_by(rows.groups).table()
        figures[np.unique(rows.groups), 0] = _core.hypervolume_in_groups(table, reference, maximize)
        return figures
    measure: Callable[..., Any] = pareto_archive.hypervolume
    if options.estimate:
        measure = partial(
            pareto_archive.estimate_hypervolume, rays=options.rays, seed=options.seed or 0
        )
    for group, own in rows_by_group(rows.groups):
        part = rows if n_groups == 1 else rows.take(own)
        figures[group] = measure(
            part.points, reference, violations=part.violations, on_invalid="skip", maximize=maximize
        )
    return figures


def _labels(groups: Groups, names_files: bool, has_keys: bool) -> list[str]:
    """What stands before each group's figures: its file, its set and its key, as far as needed."""
    sets, starts = np.unique(groups.sets()), np.array(list(groups.files) or [0])
    first_sets = starts[np.searchsorted(starts, sets, "right") - 1]
    # Sets alone need no label, as they come in order.
    has_other_labels = names_files or has_keys
    names_sets = has_other_labels and bool((sets > first_sets).any())
    prefixes = {
        at: _label([groups.files.get(first, "")] * names_files + [str(at - first + 1)] * names_sets)
        for at, first in zip(sets.tolist(), first_sets.tolist(), strict=True)
    }
    return [prefixes[at] + _label(key) for at, key in groups]


def _label(cells: Sequence[str]) -> str:
    label = ""
    for cell in cells:
        label += " ".join(cell.split()) + "\t"
    return label


def _row_lines(
    figures: Iterator[str], numbers: Indices, labels: list[str], groups: Groups
) -> Iterator[str]:
    """A line for each row, in the order of the table, with an empty line between two sets."""
    sets, last_set = groups.sets().tolist(), None
    for figure, group in zip(figures, numbers.tolist(), strict=True):
        if last_set not in (None, sets[group]):
            yield ""
        last_set = sets[group]
        yield labels[group] + figure
