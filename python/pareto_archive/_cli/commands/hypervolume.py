"""`hypervolume`: the volume of each set, or what each row adds to it."""

import argparse

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _volume
from pareto_archive._cli import outputs
from pareto_archive._cli.messages import counted, note
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.table import Block
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._types import Floats


def run(options: argparse.Namespace) -> None:
    outputs.check_targets({}, options.files)
    with Tables(options) as tables:
        tables.check_count("--reference", options.reference)
        tables.announce()
        signs = np.where(tables.maximize, -1.0, 1.0)
        parts, starts, n_outside = [], {0}, 0
        for block in tables:
            inside = (block.points * signs < options.reference * signs).all(axis=1)
            n_outside += int((~inside & ~np.isnan(block.points[:, 0])).sum())
            if options.contributions:
                _drop_endless(block, np.isinf(block.points) & inside[:, None], tables)
            first = tables.n_rows - len(block.points)
            starts.update(first + row for row in block.set_starts if not options.union)
            parts.append(block.points)
    sets = np.split(np.vstack(parts), sorted(starts - {0, tables.n_rows}))
    if len(sets) > 1:
        note(f"{len(sets):,} sets, parted by blank lines or comments; --union takes them as one")
    if n_outside:
        note(f"no volume comes from {counted(n_outside, 'row')} not strictly inside the reference")

    lines: list[str] = []
    with Progress("measuring", len(sets), "set" if len(sets) > 1 else None) as progress:
        for points in sets:
            lines += [""] * bool(lines and options.contributions)
            lines += map(repr, _measured(points, options, tables.maximize))
            progress.done += 1
    outputs.print_lines(lines)


def _drop_endless(block: Block, endless: NDArray[np.bool_], tables: Tables) -> None:
    if endless.any():
        place, rows = block.place(*np.argwhere(endless)[0]), np.asarray(endless.any(axis=1))
        tables.reject(rows, f"{place}: an infinite volume cannot be parted into contributions")
        block.points[rows] = np.nan


def _measured(points: Floats, options: argparse.Namespace, maximize: list[bool]) -> list[float]:
    valid = ~np.isnan(points[:, 0])
    arguments = points[valid], options.reference
    if not options.contributions:
        return [_volume.hypervolume(*arguments, maximize=maximize)]
    # A skipped row keeps its place, so that the lines stay in step with the table.
    shares = np.full(len(points), np.nan)
    shares[valid] = _volume.hypervolume_contributions(*arguments, maximize=maximize)
    return list(shares.tolist())
