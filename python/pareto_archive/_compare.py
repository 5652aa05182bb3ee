"""Running one stream through several rules, and the rule that such runs favour."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from pareto_archive import _core
from pareto_archive._archive import Archive, RuleLike
from pareto_archive._functions.distant_rows import find_distant, warn_that_it_sets_the_reference
from pareto_archive._functions.dominance import is_nondominated
from pareto_archive._functions.indicators import additive_epsilon, igd_plus
from pareto_archive._input import Reader
from pareto_archive._rules import EstimatedHypervolume, Hypervolume, Rule
from pareto_archive._support.types import (
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)

_MOST_OBJECTIVES_FOR_VOLUME = 5


@dataclass(frozen=True)
class Comparison:
    """How one rule did, measured against the nondominated points of the whole stream.

    Attributes
    ----------
    name : str
        The rule's name.
    size : int
        The number of members at the end.
    hypervolume_lost : float
        The share of the front's volume that the members miss, from 0 to 1.
    is_exact : bool
        False if the front was too large for an exact volume, so that the share is an estimate.
    additive_epsilon, igd_plus : float
        The worst and the mean distance by which the members trail the front, in your own units.
    dominated : int
        The number of members that some offer dominates.
    seconds : float
        The time that the offers took.
    archive : Archive
        The archive at the end.

    Examples
    --------
    >>> [result] = compare([[0, 9], [4, 4], [9, 0]], {"small": Hypervolume(2)})
    >>> result.name, result.size, result.dominated
    ('small', 2, 0)
    """

    name: str
    size: int
    hypervolume_lost: float
    is_exact: bool
    additive_epsilon: float
    igd_plus: float
    dominated: int
    seconds: float
    archive: Archive = field(repr=False, compare=False)


def compare(
    points: PointsLike,
    rules: Iterable[RuleLike] | Mapping[str, RuleLike],
    *,
    objectives: Objectives | None = None,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    reference: PointLike | None = None,
    maximize: Maximize = False,
    seed: int = 0,
) -> list[Comparison]:
    """Offer the points, in order, to an archive for each rule, and measure what each keeps.

    Parameters
    ----------
    points : array_like or frame of shape (n, n_objectives)
        One point in each row.
    rules : iterable or mapping
        The rules to try, or a mapping from names to them.
    objectives : label, list of labels or mapping, optional
        The columns to use, or a mapping from each to "min" or "max".
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    reference : float, array_like or mapping, optional
        It only judges the volume, and is by default `reference_point` of the front.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    seed : int, default 0
        Sets the rules' random choices.

    Returns
    -------
    list of Comparison
        One for each rule, in their order.

    Examples
    --------
    >>> from pareto_archive import Bounded
    >>> stream = [[0, 9], [1, 8], [4, 4], [9, 0]]
    >>> for result in compare(stream, [Bounded(2), Hypervolume(2)]):
    ...     print(f"{result.name} loses {result.hypervolume_lost:.0%}")
    Bounded(capacity=2) loses 60%
    Hypervolume(capacity=2) loses 10%
    """
    if callable(rules):
        raise TypeError(f"rules must be a list of rules, such as [{rules!r}]")
    named = rules.items() if isinstance(rules, Mapping) else [(_name(r), r) for r in rules]
    read = Reader()
    table = read.table(points, objectives, violations, on_invalid)
    corner = None if reference is None else read.corner(reference, "reference")
    maximize, stream = read.flags(maximize), table.points
    if on_invalid == "skip":
        # Only some rules can take an infinity, and every rule must see the same rows.
        stream = np.where(np.isfinite(stream), stream, np.nan)
        table = _core.Table(stream, read.matcher, on_invalid, table.violations)
    labels = read.adopted or (read.matcher.labels if read.matcher else ())
    names = labels if labels and len(set(labels)) == stream.shape[1] else None
    archives = [
        Archive(rule, maximize=maximize, seed=seed, on_invalid=on_invalid, names=names)
        for _, rule in named
    ]
    is_efficient = _core.is_nondominated(table, True, maximize, None)
    if not is_efficient.any():
        raise ValueError("there are no points to compare the rules on")
    numbers = np.flatnonzero(is_efficient)
    numbers = numbers[is_nondominated(stream[numbers], maximize=maximize)]
    front = stream[numbers]
    if corner is None:
        corner = _core.reference_point([front], 0.1, maximize)
        if found := find_distant(front, maximize, among=stream[table.contenders()]):
            row = f"row {numbers[found.row]}"
            warn_that_it_sets_the_reference(found, row, "the rules may be ranked wrongly", read)
    # A bad reference is refused before the long part.
    _core.hypervolume_losses([], front[:1], corner, maximize)

    times = []
    for archive in archives:
        start = time.perf_counter()
        archive.extend(stream, violations=table.violations)
        times.append(time.perf_counter() - start)
    kept = [archive.points for archive in archives]
    # If no row is feasible, the front has no volume to lose.
    measured = front if len(table.feasible_rows()) else front[:0]
    losses, is_exact = _core.hypervolume_losses(kept, measured, corner, maximize)
    return [
        Comparison(
            name=name,
            size=len(archive),
            hypervolume_lost=max(lost, 0.0),
            is_exact=is_exact,
            additive_epsilon=additive_epsilon(members, front, maximize=maximize),
            igd_plus=igd_plus(members, front, maximize=maximize),
            dominated=int((~is_efficient[archive.ids]).sum()),
            seconds=seconds,
            archive=archive,
        )
        for (name, _), archive, members, lost, seconds in zip(
            named, archives, kept, losses, times, strict=True
        )
    ]


def _name(rule: RuleLike) -> str:
    return getattr(rule, "__name__", None) or repr(rule)


def recommended_rule(capacity: int, n_objectives: int) -> Rule:
    """What `docs/choosing.md` advises."""
    if n_objectives <= _MOST_OBJECTIVES_FOR_VOLUME:
        return Hypervolume(capacity)
    return EstimatedHypervolume(capacity)
