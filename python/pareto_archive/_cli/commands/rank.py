"""`rank`: every row, with the number of its front in a new last column."""

import argparse

import numpy as np

import pareto_archive
from pareto_archive._cli import outputs, writing
from pareto_archive._cli.messages import counted, note
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.groups import Groups, rows_by_group
from pareto_archive._cli.reading.sources import STANDARD_STREAM
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.writing.result import Result


def run(options: argparse.Namespace) -> None:
    output = None if options.output == STANDARD_STREAM else options.output
    outputs.check_targets({"--output": output}, options.files)
    writing.check_format(output)
    groups = Groups(options.sets)
    with Tables(options) as tables:
        tables.announce()
        rows: list[str] = []
        parts = []
        for block in tables:
            count, valid = len(block.points), np.flatnonzero(~np.isnan(block.points[:, 0]))
            numbers = np.broadcast_to(groups.of(block, tables.current), count)
            violations = np.zeros(count) if block.violations is None else block.violations
            rows += map(block.rows.__getitem__, valid.tolist())
            parts.append((block.points[valid], violations[valid], numbers[valid]))
    groups.note_joined_sets("; --sets ranks each by itself")
    points, violations, numbers = map(np.concatenate, zip(*parts, strict=True))

    with Progress("ranking"):
        ranks = pareto_archive.pareto_ranks(
            points, violations=violations, by=numbers, maximize=tables.maximize
        )
    sets = [own for _, own in rows_by_group(np.array([group.set for group in groups])[numbers])]
    result = Result(
        tables.layout, [[rows[row] for row in own.tolist()] for own in sets], tables.first
    )
    result = result.with_column("rank", [ranks[own].tolist() for own in sets])
    if output:
        outputs.write_files({output: writing.file_contents(result, output)})
    else:
        outputs.print_lines(writing.printed_lines(result))
    note(
        f"ranked {counted(len(rows), 'row')} from 0 to {ranks.max(initial=0):,}; "
        f"{(ranks == 0).sum():,} of rank 0, which is the front"
    )
