"""Warnings about a stream of offers that a rule bears badly."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import Reader
from pareto_archive._input.labels import objective_called
from pareto_archive._outcome import Outcome
from pareto_archive._support.types import Floats

LEAST_SORTED_ROWS = 32
# A column counts as sorted if it steps one way this many times as often as the other, which allows
# for failed rows. It must take at least so many steps.
_STEP_RATIO = 3
_LEAST_STEPS = 4


def warn_of_distant_scale(objective: int, value: float, read: Reader) -> None:
    read.warn_once(
        "distant scale",
        f"a distant value, near {value:.2g} in {objective_called(objective, read.names)}, sets "
        "this rule's scale, so it tells the other points apart poorly; offer failed evaluations "
        "as infeasible, or give the rule a reference, bounds or epsilon, or use "
        "EstimatedHypervolume",
    )


def warn_if_sorted(rows: Floats, outcomes: NDArray[Any], read: Reader) -> None:
    """Warn if many rows were contested, and came in order of an objective."""
    n_contests = np.isin(outcomes, [Outcome.SIZE, Outcome.STEADY_STATE]).sum()
    if n_contests < LEAST_SORTED_ROWS:
        return
    steps = [(rows[1:] > rows[:-1]).sum(axis=0), (rows[1:] < rows[:-1]).sum(axis=0)]
    most, fewest = np.maximum(*steps), np.minimum(*steps)
    # In a short batch, or a column that seldom changes, such a ratio can come by chance.
    is_sure = (most >= 2 * LEAST_SORTED_ROWS) | ((fewest == 0) & (most >= _LEAST_STEPS))
    for objective in np.flatnonzero(is_sure & (most >= _STEP_RATIO * fewest)).tolist():
        read.warn_once(
            "sorted",
            f"the rows are sorted by {objective_called(objective, read.names)}, and "
            "EstimatedHypervolume then keeps up to a tenth less volume; shuffle them, or use "
            "select(..., estimate=True)",
        )
