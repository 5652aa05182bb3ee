"""`reduce`: stream rows through an archive, and print those that survive."""

import argparse
from typing import Any

import numpy as np

from pareto_archive._archive import Archive
from pareto_archive._cli import outputs, pictures, rules, saved_rows, state
from pareto_archive._cli.messages import MisuseError, counted, note
from pareto_archive._cli.reading.sources import STANDARD_STREAM
from pareto_archive._cli.reading.table import Block
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._outcome import Outcome
from pareto_archive._rules import Rule


def run(options: argparse.Namespace) -> None:
    output = None if options.output == STANDARD_STREAM else options.output
    if options.state == STANDARD_STREAM:
        raise MisuseError("--state needs the name of a file")
    targets = {"--output": output, "--plot": options.plot, "--state": options.state}
    outputs.check_targets(targets, options.files)
    pictures.check_picture(options.plot)
    saved = state.State(options.state) if options.state else None
    archive = saved.archive if saved else None
    rule = rules.chosen_rule(options) if archive is None else None

    with Tables(options, shows_rows=True, earlier=saved.layout if saved else None) as tables:
        if saved and archive is not None:
            saved.resume(options, tables)
        else:
            archive = _started(rule, options, tables)
        layout = tables.layout
        tables.announce()
        for block in tables:
            payloads = state.payloads_of(block.rows, layout) if saved else block.rows
            _offer(archive, block, payloads, tables)

    rows = state.rows_of(archive, layout) if saved else archive.payloads
    summary = f"kept {len(rows):,} of {counted(archive.offered, 'row')}"
    files = {output: saved_rows.file_contents(output, rows, tables)} if output else {}
    if options.plot:
        title = f"{_rule_of(archive)._name}: {summary}"
        files[options.plot] = pictures.picture(
            options.plot, {title: archive}, layout.objective_labels()
        )
    # The state moves on last, so that a run that fails can be run again.
    if saved:
        saved.check_unchanged()
    outputs.write_files(files)
    try:
        if not output:
            outputs.print_lines(saved_rows.with_header(rows, layout))
    except BrokenPipeError:
        # Whoever pipes into `head` has what they wanted, and expects the run to count.
        if saved:
            saved.save(archive)
        raise
    if saved:
        saved.save(archive)
    equal = archive.counts[Outcome.DUPLICATE]
    note(summary + (f"; {equal:,} had the same objectives as an earlier one" if equal else ""))


def _rule_of(archive: Archive) -> Rule:
    assert isinstance(archive.rule, Rule)
    return archive.rule


def _started(rule: Rule | None, options: argparse.Namespace, tables: Tables) -> Archive:
    tables.check_count("--reference", options.reference)
    if len(options.epsilon or ()) > 1:
        tables.check_count("--epsilon", options.epsilon)
    rule = rule or rules.recommended_rule(options.capacity, len(tables.maximize))
    if options.rule is None and rules.given_settings(options):
        note(f"using {rules.as_options(rule)}")
    return rules.new_archive(rule, tables.maximize, options.seed or 0)


def _offer(archive: Archive, block: Block, payloads: Any, tables: Tables) -> None:
    if archive.on_invalid == "raise":
        # It was saved from Python, and would refuse the whole block for one row.
        valid = np.flatnonzero(rules.drop_refused(_rule_of(archive), block, tables))
        archive.extend(block.points[valid], [payloads[row] for row in valid])
    elif len(block.points):
        # `extend` would make a text for every row. This makes one only for those that stay.
        outcomes = archive._extend(block.points, payloads, False, None)
        if (outcomes == int(Outcome.INVALID)).sum() > np.isnan(block.points[:, 0]).sum():
            rules.drop_refused(_rule_of(archive), block, tables)
