"""`rank`: every row, with the number of its front in a new last column."""

import argparse

from pareto_archive import _core
from pareto_archive._cli.messages import counted, note
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.blocks import Block
from pareto_archive._cli.reading.groups import Groups
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.writing import Output


def run(options: argparse.Namespace) -> None:
    output, groups = Output(options), Groups(options.sets)
    with Tables(options, groups, needs_types=output.needs_types) as tables:
        output.start(tables, has_ranks=True)
        tables.announce()
        blocks, n_rows = [], 0
        for block in map(Block.valid, tables):
            n_rows += len(block)
            output.check_size(n_rows, tables)
            blocks.append(block)
    groups.note_joined_sets("; --sets ranks each by itself")
    rows = Block.joined(blocks, len(tables.maximize))
    with Progress("ranking"):
        ranks = _core.pareto_ranks(rows.table(), None, tables.maximize, None)
    output.prepare(rows, tables, ranks)
    output.write()
    note(
        f"ranked {counted(len(rows), 'row')} from 0 to {ranks.max(initial=0):,}; "
        f"{(ranks == 0).sum():,} of rank 0, which is the front{tables.limits.summary()}"
    )
