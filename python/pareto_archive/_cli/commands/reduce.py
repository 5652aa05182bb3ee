"""`reduce`: stream rows through an archive for each group, and print those that survive."""

import argparse

import numpy as np

from pareto_archive import _core
from pareto_archive._archive import Archive
from pareto_archive._cli import rules, state
from pareto_archive._cli.archives import GroupArchives, OneArchive
from pareto_archive._cli.messages import InputError, MisuseError, counted, note
from pareto_archive._cli.pictures.request import Picture
from pareto_archive._cli.reading.blocks import Block
from pareto_archive._cli.reading.groups import Groups
from pareto_archive._cli.reading.sources import STANDARD_STREAM
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.summary import Tally, note_infeasible
from pareto_archive._cli.writing import Output
from pareto_archive._rules import Rule


def run(options: argparse.Namespace) -> None:
    _check_options(options)
    output, picture = Output(options), Picture(options)
    saved = state.State(options.state) if options.state else None
    resumed = saved.archive if saved else None
    rule = rules.chosen_rule(options) if resumed is None else None

    groups, earlier = Groups(options.sets), saved.earlier if saved else (None, None)
    with Tables(options, groups, *earlier, needs_types=output.needs_types) as tables:
        if saved and resumed is not None:
            saved.resume(options, tables)
        first = _started(rule, options, tables) if resumed is None else resumed
        tables.roles.check_count("--weights", options.weights)
        output.start(tables)
        picture.start(tables)
        tables.announce()
        n_earlier, tally = first.offered, Tally(tables.maximize)
        archives: OneArchive | GroupArchives = OneArchive(first, tables.layout, saved is not None)
        if options.by or options.sets:
            archives = GroupArchives(first, tables.maximize)
        elif n_earlier:
            tally.add(archives.kept())
        for block in tables:
            rules.reject_refused(first, block, tables)
            archives.offer(block)
            tally.add(block)
            picture.add(block)
    groups.note_joined_sets("; --sets keeps a front for each" * (saved is None))

    kept, n_rows = archives.kept(), n_earlier + tables.n_rows
    note_infeasible(kept, len(groups))
    chosen = _picked(kept, options, tables) if options.pick else kept
    output.prepare(chosen, tables)
    picked = (options.pick, chosen) if options.pick else None
    output.files |= picture.drawn(kept, picked, n_rows, first if len(groups) <= 1 else None)
    _write(output, saved, first)
    reasons = tables.limits.summary() + tally.reasons(kept, first)
    note(
        f"kept {len(kept):,} of {counted(n_rows, 'row')}"
        + f" in {len(groups):,} fronts" * (len(groups) > 1)
        + (f"; in this run,{reasons[1:]}" if n_earlier and reasons else reasons)
        + f"; printed the {options.pick}" * bool(options.pick)
    )


def _check_options(options: argparse.Namespace) -> None:
    if options.state == STANDARD_STREAM:
        raise MisuseError("--state needs the name of a file")
    if options.state and (options.by or options.sets):
        raise MisuseError("--state holds one front, so it cannot go with --by or --sets")
    if options.weights and options.pick != "compromise":
        raise MisuseError("--weights needs --pick compromise")
    if options.weights and (min(options.weights) < 0 or not any(options.weights)):
        raise MisuseError("--weights must not be negative, nor all 0")


def _started(rule: Rule | None, options: argparse.Namespace, tables: Tables) -> Archive:
    tables.roles.check_count("--reference", options.reference)
    if len(options.epsilon or ()) > 1:
        tables.roles.check_count("--epsilon", options.epsilon)
    rule = rule or rules.recommended_rule(options.capacity, len(tables.maximize))
    if options.rule is None and rules.given_settings(options):
        note(f"using {rules.as_options(rule)}")
    return rules.new_archive(rule, tables.maximize, options.seed or 0, options.keep_duplicates)


def _picked(kept: Block, options: argparse.Namespace, tables: Tables) -> Block:
    """One row of each front."""
    if (is_endless := np.isinf(kept.points)).any():
        row, objective = np.argwhere(is_endless)[0].tolist()
        label = tables.layout.objective_labels()[objective]
        raise InputError(
            f"--pick {options.pick}: a kept row has {kept.points[row, objective]} in {label}, "
            "which leaves no range to scale by; leave such rows out with --where"
        )
    weights = options.weights or [1.0] * len(tables.maximize)
    kept = kept.sorted_by(kept.groups)
    is_knee = options.pick == "knee"
    picked = kept.take(
        _core.picks_in_groups(kept.table(), None if is_knee else weights, tables.maximize)
    )
    return picked.sorted_by(picked.positions)


def _write(output: Output, saved: state.State | None, archive: Archive) -> None:
    """The state moves on last, so that a run that fails can be run again."""
    if saved:
        saved.check(archive)
    try:
        output.write()
    except BrokenPipeError:
        # Whoever pipes into `head` has what they wanted, and expects the run to count.
        if saved:
            saved.save(archive)
        raise
    if saved:
        saved.save(archive)
