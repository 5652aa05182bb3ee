"""An archive for Platypus's algorithms."""

from typing import Any

from pareto_archive._extras import needs_extra
from pareto_archive.integrations._adapter import Adapter
from pareto_archive.integrations._density import Density

with needs_extra("platypus"):
    import platypus

__all__ = ["PlatypusArchive"]


class PlatypusArchive(Adapter, platypus.Archive):  # type: ignore[misc]
    """Pass it as `archive=` to `NSGAII`, or assign it to another algorithm's `archive`.

    It takes a rule and `Archive`'s options, and skips failed evaluations by default. Directions and
    constraints come from the solutions' problem.
    """

    _problem: Any = None
    _density: tuple[list[Any], Density] | None = None

    def add(self, solution: Any) -> bool:
        """Offer a solution, and return whether it entered."""
        if solution.problem is not self._problem or not self.archive.offered:
            directions = solution.problem.directions
            self._direct([direction == platypus.Direction.MAXIMIZE for direction in directions])
            self._problem = solution.problem
        return self._offer(solution.objectives[:], solution, solution.constraint_violation) > 0

    def remove(self, solution: Any) -> bool:
        """Take a solution out, with any twins, and return whether it was there."""
        return self._remove(solution)

    @property
    def improvements(self) -> int:
        """An epsilon rule's `progress`. Under another rule, how many offers have entered."""
        progress = self.archive.progress
        if progress is None:
            return sum(count for outcome, count in self.archive.counts.items() if outcome)
        return progress

    @property
    def density(self) -> list[int]:
        """The number of members in each region, by the index that `find_index` gives."""
        return self._regions().populations

    def find_index(self, solution: Any) -> int:
        """The index of a solution's region, or -1 if it lies outside the members' extent.

        The regions are an `AdaptiveGrid`'s own. For another rule, a grid is laid over the members.
        """
        return self._regions().index(solution.objectives[:])

    def _regions(self) -> Density:
        solutions = self._solutions()
        if self._density is None or self._density[0] is not solutions:
            self._density = solutions, Density(self.archive)
        return self._density[1]
