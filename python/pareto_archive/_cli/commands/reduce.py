"""`reduce`: stream rows through an archive for each group, and print those that survive."""

import argparse
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

import pareto_archive
from pareto_archive import _core
from pareto_archive._archive import Archive
from pareto_archive._cli import outputs, pictures, rules, state, writing
from pareto_archive._cli.messages import InputError, MisuseError, counted, note
from pareto_archive._cli.pictures.view import RowSample, Series, View
from pareto_archive._cli.reading.groups import Groups, rows_by_group
from pareto_archive._cli.reading.sources import STANDARD_STREAM
from pareto_archive._cli.reading.table import Block, Lazy
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.writing.result import Result
from pareto_archive._outcome import Outcome
from pareto_archive._rules import Rule
from pareto_archive._support.types import Floats, Indices


class Front(NamedTuple):
    """The rows that one group keeps, in the order in which they came."""

    points: Floats
    rows: list[str]
    positions: list[int]
    """Numbers that rise with the rows' places in the input, across all groups."""

    def only(self, row: int) -> "Front":
        return Front(self.points[[row]], [self.rows[row]], [self.positions[row]])


def run(options: argparse.Namespace) -> None:
    output = None if options.output == STANDARD_STREAM else options.output
    _check_options(options, output)
    saved = state.State(options.state) if options.state else None
    resumed = saved.archive if saved else None
    rule = rules.chosen_rule(options) if resumed is None else None

    with Tables(options, *(saved.earlier if saved else ())) as tables:
        if saved and resumed is not None:
            saved.resume(options, tables)
        first = _started(rule, options, tables) if resumed is None else resumed
        tables.check_count("--weights", options.weights)
        label, is_log, color_by = _plot_columns(options, tables)
        tables.announce()
        archives, groups = {0: first}, Groups(options.sets)
        sample = RowSample(len(tables.maximize)) if options.plot else None
        for block in tables:
            numbers = groups.of(block, tables.current)
            _offer_block(archives, block, numbers, tables, options)
            if sample:
                sample.add(block, numbers)
    groups.note_joined_sets("; --sets keeps a front for each" * (saved is None))
    _note_infeasible(archives.values())

    fronts = [_front_of(archive, tables, options) for archive in archives.values()]
    chosen = [_picked(front, options, tables) for front in fronts] if options.pick else fronts
    result = Result(tables.layout, _in_sets(chosen, groups), tables.first)
    kept = _kept(fronts, archives.values())
    files = {output: writing.file_contents(result, output)} if output else {}
    lines = [] if output else writing.printed_lines(result)
    if sample:
        names = groups.names(tables.layout, tables.keys) if len(fronts) > 1 else ["kept"]
        view = View(
            f"{rules.rule_of(first)._name}: {kept}",
            tables.layout,
            tables.maximize,
            [
                Series(name, each.points, each.rows)
                for name, each in zip(names, fronts, strict=True)
            ],
            sample.left_out(archives),
            _as_series(options.pick, chosen) if options.pick else None,
            label,
            is_log,
            first if len(fronts) == 1 else None,
            color_by,
        )
        files[options.plot] = pictures.picture(options.plot, view)
    _write(files, lines, saved, first)
    picked = f"; printed the {options.pick}" if options.pick else ""
    note(kept + _reasons(archives.values(), sum(len(front.rows) for front in fronts)) + picked)


def _check_options(options: argparse.Namespace, output: str | None) -> None:
    if options.state == STANDARD_STREAM:
        raise MisuseError("--state needs the name of a file")
    if options.state and (options.by or options.sets):
        raise MisuseError("--state holds one front, so it cannot go with --by or --sets")
    if options.weights and options.pick != "compromise":
        raise MisuseError("--weights needs --pick compromise")
    if options.weights and (min(options.weights) < 0 or not any(options.weights)):
        raise MisuseError("--weights must not be negative, nor all 0")
    for_plot = {"--label": options.label, "--log": options.log, "--color-by": options.color_by}
    for option in (option for option, value in for_plot.items() if value and not options.plot):
        raise MisuseError(f"{option} needs --plot")
    targets = {"--output": output, "--plot": options.plot, "--state": options.state}
    outputs.check_targets(targets, options.files)
    writing.check_format(output)
    pictures.check_picture(options.plot)


def _plot_columns(
    options: argparse.Namespace, tables: Tables
) -> tuple[int | None, list[bool], int | None]:
    """The column of `--label`, a flag of `--log` for each objective, and the one to colour by."""
    labels = tables.picked("--label", options.label and [options.label])
    if len(labels) > 1:
        raise MisuseError("--label takes one column")
    colors = tables.objective_flags("--color-by", options.color_by and [options.color_by])
    if sum(colors) > 1:
        raise MisuseError("--color-by takes one objective")
    color_by = colors.index(True) if any(colors) else None
    return next(iter(labels), None), tables.objective_flags("--log", options.log), color_by


def _started(rule: Rule | None, options: argparse.Namespace, tables: Tables) -> Archive:
    tables.check_count("--reference", options.reference)
    if len(options.epsilon or ()) > 1:
        tables.check_count("--epsilon", options.epsilon)
    rule = rule or rules.recommended_rule(options.capacity, len(tables.maximize))
    if options.rule is None and rules.given_settings(options):
        note(f"using {rules.as_options(rule)}")
    return rules.new_archive(rule, tables.maximize, options.seed or 0, options.keep_duplicates)


def _offer_block(
    archives: dict[int, Archive],
    block: Block,
    groups: Indices | int,
    tables: Tables,
    options: argparse.Namespace,
) -> None:
    """Offer each row to the archive of its group. A payload is made only for a row that enters."""
    rule, start = rules.rule_of(archives[0]), tables.n_rows - len(block.points)
    payloads: Any = block.rows
    if options.state:
        payloads = state.payloads_of(block.rows, tables.layout)
    elif options.by:
        payloads = Lazy(len(block.rows), lambda row: (start + row, block.rows[row]))
    parts: Iterable[tuple[int, Indices | None]]
    if archives[0].on_invalid == "raise":
        # It was saved from Python, and would refuse the whole block for one row.
        parts = [(0, np.flatnonzero(rules.drop_refused(archives[0], block, tables)))]
    else:
        parts = [(groups, None)] if isinstance(groups, int) else rows_by_group(groups)
    n_invalid = 0
    for group, rows in parts:
        if group not in archives:
            settings = tables.maximize, archives[0].seed, archives[0].keep_duplicates
            archives[group] = rules.new_archive(rule, *settings)
        n_invalid += _offer(archives[group], block, rows, payloads)
    if n_invalid and n_invalid > np.isnan(block.points[:, 0]).sum():
        block.points[~rules.drop_refused(archives[0], block, tables)] = np.nan


def _offer(archive: Archive, block: Block, rows: Indices | None, payloads: Any) -> int:
    """Offer some rows of a block, or all. Returns how many of them were invalid."""
    points, violations, chosen = block.points, block.violations, payloads
    if rows is not None:
        points, violations = points[rows], None if violations is None else violations[rows]
        chosen = Lazy(len(rows), lambda row: payloads[int(rows[row])])
    # `extend` would make a text for every row.
    table = _core.Table(np.ascontiguousarray(points), None, archive.on_invalid, violations)
    outcomes = archive._extend(table, chosen, False, None)
    archive._warn_if_sorted(table.points, outcomes)
    return int((outcomes == int(Outcome.INVALID)).sum())


def _front_of(archive: Archive, tables: Tables, options: argparse.Namespace) -> Front:
    ids, payloads = archive.ids.tolist(), archive.payloads
    points = archive.points.reshape(len(ids), len(tables.maximize))
    if twins := archive.duplicates:
        members = [(id_, row, payloads[row]) for row, id_ in enumerate(ids)]
        members += [
            (twin, row, of) for row, id_ in enumerate(ids) for twin, of in twins.get(id_, ())
        ]
        members.sort(key=lambda member: member[0])
        points = points[[row for _, row, _ in members]]
        ids, payloads = [id_ for id_, _, _ in members], [payload for _, _, payload in members]
    if options.state:
        return Front(points, state.rows_of(points, payloads, tables.layout), ids)
    if options.by:
        return Front(points, [row for _, row in payloads], [position for position, _ in payloads])
    return Front(points, payloads, ids)


def _picked(front: Front, options: argparse.Namespace, tables: Tables) -> Front:
    if not front.rows:
        return front
    try:
        if options.pick == "knee":
            return front.only(pareto_archive.knee(front.points, maximize=tables.maximize))
        weights = options.weights
        return front.only(
            pareto_archive.compromise(front.points, weights, maximize=tables.maximize)
        )
    except ValueError as error:
        raise InputError(f"--pick {options.pick}: {error}") from None


def _as_series(name: str, fronts: list[Front]) -> Series:
    points = np.vstack([front.points for front in fronts])
    return Series(name, points, [row for front in fronts for row in front.rows])


def _in_sets(fronts: list[Front], groups: Groups) -> list[list[str]]:
    """The rows of each set. Those of its groups are put back in the order of the input."""
    if len(fronts) == 1:
        return [fronts[0].rows]
    sets: dict[int, list[tuple[int, str]]] = {}
    for group, front in zip(groups, fronts, strict=True):
        sets.setdefault(group.set, []).extend(zip(front.positions, front.rows, strict=True))
    return [[row for _, row in sorted(rows)] for rows in sets.values()]


def _write(
    files: dict[str, bytes], lines: list[str], saved: state.State | None, archive: Archive
) -> None:
    """The state moves on last, so that a run that fails can be run again."""
    if saved:
        saved.check(archive)
    outputs.write_files(files)
    try:
        if lines:
            outputs.print_lines(lines)
    except BrokenPipeError:
        # Whoever pipes into `head` has what they wanted, and expects the run to count.
        if saved:
            saved.save(archive)
        raise
    if saved:
        saved.save(archive)


def _note_infeasible(archives: Iterable[Archive]) -> None:
    violations = [archive.violation for archive in archives if len(archive)]
    if count := sum(violation > 0 for violation in violations):
        where = f" in {counted(count, 'group')}" * (len(violations) > 1)
        note(f"no row is feasible{where}, so those with the least violation are kept")


def _kept(fronts: list[Front], archives: Iterable[Archive]) -> str:
    n_rows, n_kept = sum(each.offered for each in archives), sum(len(each.rows) for each in fronts)
    where = f" in {len(fronts):,} fronts" * (len(fronts) > 1)
    return f"kept {n_kept:,} of {counted(n_rows, 'row')}{where}"


def _reasons(archives: Iterable[Archive], n_kept: int) -> str:
    """Why the other rows went. Plain dominance is told only beside what a rule has done."""
    counts: Counter[Outcome] = Counter()
    for archive in archives:
        counts.update(archive.counts)
    n_equal = 0 if archive.keep_duplicates else counts[Outcome.DUPLICATE]
    swaps = (Outcome.STEADY_STATE, Outcome.EXTENDS, Outcome.REDUCE_CROWDING, Outcome.SIZE)
    n_crowded_out = sum(counts[outcome] for outcome in swaps)
    reasons = {
        "had the same objectives as an earlier one": n_equal,
        "were infeasible": counts[Outcome.INFEASIBLE],
        "were within epsilon of a better or earlier row": counts[Outcome.COVERED],
        "found no room under the capacity": n_crowded_out,
    }
    rest = counts.total() - counts[Outcome.INVALID] - n_kept - sum(reasons.values())
    if archive.epsilon is not None:
        # A member leaves in the same way whether a newcomer beats it or only its box.
        reasons["were dominated"] = counts[Outcome.DOMINATED]
        reasons["were replaced by a later row"] = rest - counts[Outcome.DOMINATED]
    elif n_crowded_out:
        reasons["were dominated"] = rest
    return "".join(
        f"; {count:,} {reason.replace('were', 'was') if count == 1 else reason}"
        for reason, count in reasons.items()
        if count > 0
    )
