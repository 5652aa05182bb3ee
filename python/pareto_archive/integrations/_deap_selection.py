"""NSGA-II's selection for DEAP, with the sorting done in the core."""

import itertools
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from pareto_archive import _core
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.types import Floats

with needs_extra("deap"):
    from deap import base, tools

_COMPARISONS = "dominates", "__eq__", "__hash__"
_FLOATS = {float, np.float64}
_INTEGERS = {int, np.int64, np.int32}
_MOST_EXACT_INTEGER = 2**53


def sel_nsga2(individuals: Sequence[Any], k: int) -> list[Any]:
    """Choose individuals exactly as DEAP's `selNSGA2` does, in far less time.

    It gives the same individuals in the same order, and sets the same `crowding_dist`, so a seeded
    run is unchanged. A fitness that compares in its own way, has no values, or holds NaN or a
    number that no float can hold, is left to `selNSGA2` itself.

    Parameters
    ----------
    individuals : sequence
        Individuals with a `fitness`.
    k : int
        The number to choose.

    Returns
    -------
    list
        The chosen individuals, front by front. They are not copied.

    Notes
    -----
    `ConstrainedFitness` compares in its own way, and so runs at DEAP's speed. Penalties keep our
    speed, even infinite ones. DEAP's `nd="log"` orders its fronts differently, and so gives another
    run.

    Examples
    --------
    >>> from types import SimpleNamespace
    >>> class Costs(base.Fitness):
    ...     weights = (-1.0, -1.0)
    >>> designs = [SimpleNamespace(fitness=Costs(costs)) for costs in [(3, 3), (1, 2), (2, 1)]]
    >>> [design.fitness.values for design in sel_nsga2(designs, 2)]
    [(1.0, 2.0), (2.0, 1.0)]
    """
    weighted = _weighted_values([individual.fitness for individual in individuals])
    if weighted is None or k < 1:
        return list(tools.selNSGA2(individuals, k))
    fronts = [[individuals[row] for row in rows] for rows in _core.sorted_fronts(weighted, k, True)]
    # DEAP's distances are scaled and break ties in their own way, and the run depends on each bit.
    for front in fronts:
        tools.emo.assignCrowdingDist(front)
    fronts[-1].sort(key=operator.attrgetter("fitness.crowding_dist"), reverse=True)
    return list(itertools.chain.from_iterable(fronts))[:k]


def _weighted_values(fitnesses: list[Any]) -> Floats | None:
    """A row for each fitness, or None if comparing the rows might differ from comparing those."""
    for kind in set(map(type, fitnesses)):
        if any(
            getattr(kind, name, None) is not getattr(base.Fitness, name) for name in _COMPARISONS
        ):
            return None
    rows = [fitness.wvalues for fitness in fitnesses]
    widths = set(map(len, rows))
    if len(widths) != 1 or 0 in widths:
        return None
    values = list(itertools.chain.from_iterable(rows))
    kinds = set(map(type, values))
    # NumPy rounds a Python number before it compares it with a float32, so those must not mix.
    if kinds - _FLOATS - _INTEGERS and kinds != {np.float32}:
        return None
    if kinds & _INTEGERS and any(
        type(value) in _INTEGERS and abs(value) > _MOST_EXACT_INTEGER for value in values
    ):
        return None
    weighted = np.array(values, dtype=float).reshape(len(rows), -1)
    return None if np.isnan(weighted).any() else weighted
