"""An archive for pymoo's algorithms."""

from typing import Any, TypeVar

import numpy as np

from pareto_archive._extras import needs_extra
from pareto_archive.integrations._adapter import Adapter

with needs_extra("pymoo"):
    from pymoo.core.individual import Individual
    from pymoo.core.population import Population

__all__ = ["PymooArchive"]

_Self = TypeVar("_Self", bound="PymooArchive")


class PymooArchive(Adapter):
    """Pass it as `archive=` to an algorithm, and read `result.archive` as you would a population.

    It takes a rule and `Archive`'s options, and skips failed evaluations by default. `minimize`
    runs a copy of the algorithm, so the object that you passed stays empty.
    """

    def add(self: _Self, solutions: Any) -> _Self:
        """Offer a population or one individual, and return this archive."""
        individuals = [solutions] if isinstance(solutions, Individual) else list(solutions)
        for individual in individuals:
            if np.size(individual.F):
                self._offer(individual.F, individual, 0.0 if individual.feas else individual.cv)
            else:
                self._count_failure(self._n_objectives(individuals))
        return self

    def get(self, *keys: str, **options: Any) -> Any:
        """The individuals' values by name, as `Population.get` gives them."""
        return Population(self._solutions()).get(*keys, **options)

    def __getitem__(self, index: Any) -> Any:
        """One individual; for a slice, a mask or a list of positions, a `Population`."""
        solutions = self._solutions()
        return (solutions if isinstance(index, int) else Population(solutions))[index]

    def _n_objectives(self, individuals: list[Any]) -> int:
        known = self.archive.n_objectives or max(np.size(each.F) for each in individuals)
        if not known:
            raise ValueError("no individual has objective values; evaluate them first")
        return known

    def _is_same(self, solution: Any, held: Any) -> bool:
        if isinstance(solution.X, dict):
            return bool(solution.X == held.X)
        return np.array_equal(solution.X, held.X)
