"""A hall of fame for DEAP's algorithms, and a faster selection for its NSGA-II."""

import copy
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pareto_archive._archive import _UNBOUNDED, RuleLike
from pareto_archive._support.extras import needs_extra
from pareto_archive.integrations._adapter import Adapter
from pareto_archive.integrations._deap_selection import sel_nsga2
from pareto_archive.integrations._equality import are_alike

with needs_extra("deap"):
    from deap import tools

__all__ = ["DeapArchive", "sel_nsga2"]


class DeapArchive(Adapter, tools.ParetoFront):  # type: ignore[misc]
    """A hall of fame, to pass as `halloffame=`.

    It holds copies, from best to worst in lexicographic order. Directions are the signs of the
    fitness's weights; their sizes play no part. A `ConstrainedFitness` gives the violation.

    Parameters
    ----------
    rule : Rule or callable, default Unbounded()
        Which individuals stay.
    similar : callable, default operator.eq
        Under `keep_duplicates`, an individual is no twin of one to which it is similar. By default,
        objects with no `__eq__` are compared by what they hold.
    **options
        `Archive`'s options. Here `on_invalid` defaults to "skip", so that a failed evaluation is
        counted and the run goes on.

    Attributes
    ----------
    archive : Archive
        The archive, whose payloads are the copies of the individuals.

    Notes
    -----
    Offer individuals before you clone them. DEAP's clone of a `ConstrainedFitness` loses its
    violation, so the hall marks the `wvalues` of each infeasible individual that it is offered, and
    knows the clones by that mark.

    Examples
    --------
    >>> from deap import base
    >>> class Fitness(base.Fitness):
    ...     weights = (-1.0, 1.0)
    >>> class Design(list):
    ...     def __init__(self, genes):
    ...         super().__init__(genes)
    ...         self.fitness = Fitness((sum(genes), max(genes)))
    >>> hall = DeapArchive()
    >>> hall.update([Design([1, 0]), Design([1, 1]), Design([0, 3])])
    >>> hall.items
    [[1, 0], [0, 3]]
    """

    def __init__(
        self,
        rule: RuleLike = _UNBOUNDED,
        *,
        similar: Callable[[Any, Any], bool] = operator.eq,
        **options: Any,
    ) -> None:
        super().__init__(rule, **options)
        self.similar = similar
        self.maxsize: int | None = getattr(rule, "capacity", None)

    @property
    def items(self) -> list[Any]:
        """The individuals, best first, in a new list."""
        return self._solutions().copy()

    @property
    def keys(self) -> list[Any]:
        """Their fitnesses, worst first."""
        return [individual.fitness for individual in reversed(self)]

    def update(self, population: Iterable[Any]) -> None:
        """Offer each individual.

        Parameters
        ----------
        population : iterable
            Individuals with a `fitness`. One that has no values counts as a failed evaluation.
        """
        weights = None
        for individual in population:
            fitness = individual.fitness
            if fitness.weights is not weights:
                weights = fitness.weights
                if 0 in weights:
                    raise ValueError(f"the weights {weights} hold a 0, which has no direction")
                self._direct([bool(weight > 0) for weight in weights])
            if not fitness.valid:
                self._count_failure(len(weights))
                continue
            excesses = _excesses(fitness)
            violation = 0.0 if excesses is None else max(float(sum(excesses)), 0.0)
            if violation != 0:
                fitness.wvalues = _InfeasibleValues(fitness.wvalues)
                fitness.wvalues.excesses = copy.copy(excesses)
            self._offer_copy(fitness.values, individual, violation)

    def insert(self, item: Any) -> None:
        """Offer one individual. Unlike DEAP's `insert`, this cannot force it in.

        Parameters
        ----------
        item
            An individual with a `fitness`.
        """
        self.update([item])

    def remove(self, index: int) -> None:
        """Take out an individual, with any twins.

        Parameters
        ----------
        index : int
            Its position in `items`.
        """
        self._remove(self[index])

    def clear(self) -> None:
        """Start again."""
        self.archive.clear()

    def __reversed__(self) -> Iterator[Any]:
        return iter(self._solutions()[::-1])

    def _arranged(self, solutions: list[Any]) -> list[Any]:
        # Of equals, DEAP lists the newest first.
        return sorted(solutions, key=operator.attrgetter("fitness.wvalues"))[::-1]

    def _is_same(self, solution: Any, held: Any) -> bool:
        if self.similar is operator.eq:
            return are_alike(solution, held)
        same = self.similar(solution, held)
        # Individuals that are NumPy arrays compare item by item.
        return bool(same.all() if hasattr(same, "all") else same)

    def _copy(self, solution: Any) -> Any:
        kept = copy.deepcopy(solution)
        if (excesses := _excesses(solution.fitness)) is not None:
            kept.fitness.constraint_violation = copy.copy(excesses)
        return kept


class _InfeasibleValues(tuple[float, ...]):
    """A fitness's weighted values, marked with its `constraint_violation`.

    DEAP's clone of a fitness loses the violation, and would pass for feasible. It does share the
    tuple of values, so this mark follows it until it is evaluated again.
    """

    excesses: Any


def _excesses(fitness: Any) -> Any:
    excesses = getattr(fitness, "constraint_violation", None)
    if excesses is None and type(fitness.wvalues) is _InfeasibleValues:
        return fitness.wvalues.excesses
    return excesses
