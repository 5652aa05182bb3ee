"""`hypervolume`: the volume of each set or group, or a figure for each of its rows."""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import pareto_archive
from pareto_archive import _core
from pareto_archive._cli import outputs
from pareto_archive._cli.distant import note_distant_rows
from pareto_archive._cli.messages import InputError, counted, listed, note
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.reading.groups import Groups, rows_by_group
from pareto_archive._cli.reading.notation import Fault
from pareto_archive._cli.reading.table import Block
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._functions.reference_checks import beats
from pareto_archive._support.types import Floats, Indices


def run(options: argparse.Namespace) -> None:
    outputs.check_targets({}, options.files)
    groups = Groups(options.sets, customary_sets=not options.union)
    with Tables(options) as tables:
        tables.check_count("--reference", options.reference)
        tables.announce()
        points, numbers, violations = _read(tables, groups, options)
    _note_sets(groups, options)
    is_skipped = np.isnan(points[:, 0])
    feasible = points[_core.Table(points, None, "skip", violations).feasible_rows()]
    if n_infeasible := len(points) - int(is_skipped.sum()) - len(feasible):
        note(f"no volume comes from {counted(n_infeasible, 'infeasible row')}")
    reference = options.reference or _shared_reference(feasible, tables)
    _note_outside(feasible, reference, tables)

    labels = _labels(groups, len(options.files) > 1 and not options.union)
    if not outputs.takes_any_bytes():
        check_decoded(labels)
    per_row = np.full(len(points) if options.contributions or options.history else 0, np.nan)
    lines: list[str] = []
    with Progress("measuring", len(labels), "set" if len(labels) > 1 else None) as progress:
        for group, rows in rows_by_group(numbers):
            own = (points, violations) if len(labels) == 1 else (points[rows], violations[rows])
            figures = _measured(*own, reference, tables.maximize, options)
            if options.history:
                per_row[rows] = figures
            elif options.contributions:
                # A skipped row keeps its place, so that the lines stay in step with the table.
                per_row[rows] = np.where(is_skipped[rows], np.nan, figures)
            else:
                lines.append(labels[group] + "\t".join(map(repr, figures.tolist())))
            progress.done += 1
    outputs.print_lines(lines or _row_lines(per_row, numbers, labels, groups))


def _read(
    tables: Tables, groups: Groups, options: argparse.Namespace
) -> tuple[Floats, Indices, Floats]:
    """All the points, with the group and the violation of each."""
    parts = []
    for block in tables:
        count = len(block.points)
        violations = np.zeros(count) if block.violations is None else block.violations
        if options.contributions:
            _drop_endless(block, violations == 0, tables, options.reference)
        numbers = np.broadcast_to(groups.of(block, tables.current), count)
        parts.append((block.points, numbers, violations))
    points, numbers, violations = map(np.concatenate, zip(*parts, strict=True))
    return np.ascontiguousarray(points), numbers, violations


def _drop_endless(
    block: Block, feasible: NDArray[np.bool_], tables: Tables, reference: tuple[float, ...] | None
) -> None:
    # A reference that is still to be chosen will be finite, and worse than every finite value.
    bounds = reference or np.where(tables.maximize, -np.inf, np.inf)
    inside = feasible & beats(block.points, bounds, tables.maximize).all(axis=1)
    if (endless := np.isinf(block.points) & inside[:, None]).any():
        place, rows = block.place(*np.argwhere(endless)[0]), np.asarray(endless.any(axis=1))
        tables.reject(
            rows, Fault(f"{place}: an infinite volume cannot be parted into contributions")
        )
        block.points[rows] = np.nan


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
    n_sets, n_files = len({each.set for each in groups}), len({each.file for each in groups})
    if n_sets > n_files and not options.sets:
        note(f"{n_sets:,} sets, parted by blank lines or comments; --union takes them as one")


def _note_outside(feasible: Floats, reference: tuple[float, ...], tables: Tables) -> None:
    inside = beats(feasible, reference, tables.maximize)
    if n_outside := int((~inside.all(axis=1)).sum()):
        note(f"no volume comes from {counted(n_outside, 'row')} not strictly inside the reference")
    sides = zip(tables.layout.objective_labels(), reference, tables.maximize, strict=True)
    causes = [
        f"{'above' if is_maximized else 'below'} {value:g} in {label}"
        for (label, value, is_maximized), is_beaten in zip(sides, inside.any(axis=0), strict=True)
        if len(inside) and not is_beaten
    ]
    if causes:
        note(f"no row is {listed(causes)}; check --maximize, and that --reference is worse")


def _measured(
    points: Floats,
    violations: Floats,
    reference: tuple[float, ...],
    maximize: list[bool],
    options: argparse.Namespace,
) -> Floats:
    table: dict[str, Any] = {"violations": violations, "on_invalid": "skip", "maximize": maximize}
    if options.contributions:
        return pareto_archive.hypervolume_contributions(points, reference, **table)
    if options.history:
        return pareto_archive.hypervolume_history(points, reference, **table)
    if options.estimate:
        table |= {"rays": options.rays, "seed": options.seed or 0}
        return np.array(pareto_archive.estimate_hypervolume(points, reference, **table))
    return np.array([pareto_archive.hypervolume(points, reference, **table)])


def _labels(groups: Groups, names_files: bool) -> list[str]:
    """What stands before each group's figures: its file, its set and its key, as far as needed."""
    first_sets: dict[str, int] = {}
    for group in groups:
        first_sets.setdefault(group.file, group.set)
    # Sets alone need no label, as they come in order.
    has_other_labels = names_files or any(group.key for group in groups)
    names_sets = has_other_labels and len({group.set for group in groups}) > len(first_sets)
    labels = []
    for file, set_number, key in groups:
        cells = [file] * names_files + [str(set_number - first_sets[file] + 1)] * names_sets
        labels.append("".join(f"{' '.join(cell.split())}\t" for cell in [*cells, *key]))
    return labels


def _row_lines(
    figures: Floats, numbers: Indices, labels: list[str], groups: Groups
) -> Iterator[str]:
    """A line for each row, in the order of the table, with an empty line between two sets."""
    sets, last_set = [group.set for group in groups], None
    for figure, group in zip(figures.tolist(), numbers.tolist(), strict=True):
        if last_set not in (None, sets[group]):
            yield ""
        last_set = sets[group]
        yield f"{labels[group]}{figure!r}"
