"""A hall of fame for DEAP's algorithms."""

import copy
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pareto_archive._archive import _UNBOUNDED, RuleLike
from pareto_archive._extras import needs_extra
from pareto_archive.integrations._adapter import Adapter

with needs_extra("deap"):
    from deap import tools

__all__ = ["DeapArchive"]


class DeapArchive(Adapter, tools.ParetoFront):  # type: ignore[misc]
    """Pass it as `halloffame=`. It holds copies, from best to worst in lexicographic order.

    It takes a rule and `Archive`'s options, and skips failed evaluations by default. Directions are
    the signs of the fitness's weights; their sizes play no part. Under `keep_duplicates`, an
    individual is no twin of one to which it is `similar`.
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
        """The individuals, best first."""
        return self._solutions()

    @property
    def keys(self) -> list[Any]:
        """Their fitnesses, worst first."""
        return [individual.fitness for individual in reversed(self)]

    def update(self, population: Iterable[Any]) -> None:
        """Offer each individual."""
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
            excesses = getattr(fitness, "constraint_violation", None)
            violation = 0.0 if excesses is None else max(float(sum(excesses)), 0.0)
            self._offer_copy(fitness.values, individual, violation)

    def insert(self, item: Any) -> None:
        """Offer one individual. Unlike DEAP's `insert`, this cannot force it in."""
        self.update([item])

    def remove(self, index: int) -> None:
        """Take out the individual at this position, with any twins."""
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
        same = self.similar(solution, held)
        # Individuals that are NumPy arrays compare item by item.
        return bool(same.all() if hasattr(same, "all") else same)

    def _copy(self, solution: Any) -> Any:
        return copy.deepcopy(solution)
