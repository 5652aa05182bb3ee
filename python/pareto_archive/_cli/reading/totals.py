"""A spreadsheet's closing row of totals, which would pass for the best of all when maximising."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.reading.notation import Fault
from pareto_archive._cli.reading.table import Block
from pareto_archive._support.types import Floats

_LABEL = re.compile(
    r"(?i)\W*((grand |sub)?total[es]?|sum(me|a)?|gesamt\w*|average|avg|mean|mittelwert|moyenne"
    r"|итого|合計|合计)\W*"
)
# A sheet shows its totals rounded.
_TOLERANCE = 0.01


def without_totals(blocks: Iterator[Block], layout: Layout) -> Iterator[Block]:
    """The blocks, with the last row made invalid if both its label and a value say it sums up."""
    sums, count, held = np.zeros(1), 0, None
    for block in blocks:
        if len(block.points):
            if held is not None:
                yield held
            with np.errstate(all="ignore"):
                # `einsum` is several times quicker than `sum` on many short rows.
                valid = np.nan_to_num(block.points) if block.fault else block.points
                sums = sums + np.einsum("ij->j", valid)
            count, held = count + len(block.points), block
        elif held is not None and block.set_starts:
            held = replace(held, set_starts=[*held.set_starts, len(held.points)])
    if held is None:
        return
    last = len(held.points) - 1
    is_labelled = any(map(_LABEL.fullmatch, layout.cells(held.rows[last])))
    if is_labelled and count > 2 and _sums_up(held.points[last], sums, count):
        held.points[last] = np.nan
        cause = f"{held.place(last, None)}: the last row is the total or the mean of the others"
        held = replace(held, fault=held.fault or Fault(cause))
    yield held


def _sums_up(last: Floats, sums: Floats, count: int) -> bool:
    with np.errstate(all="ignore"):
        others = sums - last
        return bool(np.isclose(last, [others, others / (count - 1)], _TOLERANCE, 0).any())
