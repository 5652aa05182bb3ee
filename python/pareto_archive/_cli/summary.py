"""The last note of `reduce`: how many rows went, and why.

What an archive said of a row depends on the rows before it. So the counts are taken from the table
as a whole, and are the same in any order of its rows.
"""

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._archive import Archive
from pareto_archive._cli.messages import counted, note
from pareto_archive._cli.reading.blocks import Block
from pareto_archive._rules import Unbounded

# A larger table is not held, so only its infeasible rows are counted.
_MOST_VALUES_HELD = 300_000


class Tally:
    def __init__(self, maximize: list[bool]) -> None:
        self._maximize, self._n_infeasible, self._n_values = maximize, 0, 0
        self._feasible: list[Block] = []

    def add(self, block: Block) -> None:
        is_held = self._n_values <= _MOST_VALUES_HELD
        if block.violations is not None:
            block = block.valid()
            self._n_infeasible += int(np.count_nonzero(block.shortfalls()))
            block = block.take(np.flatnonzero(block.shortfalls() == 0)) if is_held else block
        if is_held:
            self._feasible.append(block.valid().without_texts())
            self._n_values += self._feasible[-1].points.size
        if self._n_values > _MOST_VALUES_HELD:
            self._feasible.clear()

    def reasons(self, kept: Block, model: Archive) -> str:
        """A clause for each. Plain dominance is told only beside what a rule has done."""
        n_kept = len(kept) - int(np.count_nonzero(kept.shortfalls()))
        rows = Block.joined(self._feasible, len(self._maximize))
        n_equal, n_dropped, n_dominated = self._counts(rows, kept, n_kept, model)
        within_epsilon = "were within epsilon of a better or earlier row"
        by_rule = "found no room under the capacity" if model.epsilon is None else within_epsilon
        reasons = {
            "had the same objectives as an earlier one": n_equal,
            "were infeasible": self._n_infeasible - (len(kept) - n_kept),
            by_rule: n_dropped,
            "were dominated": n_dominated * (n_dropped > 0),
        }
        return "".join(
            f"; {count:,} {reason.replace('were', 'was') if count == 1 else reason}"
            for reason, count in reasons.items()
            if count > 0
        )

    def _counts(
        self, rows: Block, kept: Block, n_kept: int, model: Archive
    ) -> tuple[int, int, int]:
        """How many rows repeat one of the front, are on it beyond `n_kept`, and are dominated."""
        n_rows = len(rows)
        if isinstance(model.rule, Unbounded):
            # The front is known, so only the rows that may repeat one of it need a look.
            rows = rows.take(np.flatnonzero(np.isin(rows.points[:, 0], kept.points[:, 0])))
        if len(rows) <= n_kept:
            return 0, 0, 0
        front = rows.take(np.flatnonzero(self._front(rows, keep_duplicates=True)))
        n_equal = 0
        if not model.keep_duplicates and len(np.unique(front.points[:, 0])) < len(front):
            n_equal = len(front) - int(self._front(front, keep_duplicates=False).sum())
        return n_equal, len(front) - n_equal - n_kept, n_rows - len(front)

    def _front(self, rows: Block, keep_duplicates: bool) -> NDArray[np.bool_]:
        return _core.is_nondominated(rows.table(), keep_duplicates, self._maximize, None)


def note_infeasible(kept: Block, n_groups: int) -> None:
    if count := len(np.unique(kept.groups[kept.shortfalls() > 0])):
        where = f" in {counted(count, 'group')}" * (n_groups > 1)
        note(f"no row is feasible{where}, so those with the least violation are kept")
