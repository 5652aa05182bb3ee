"""An archive for Platypus's algorithms."""

from typing import Any

from pareto_archive._support.extras import needs_extra
from pareto_archive.integrations._attach import AttachableAdapter, not_an_algorithm, offer_to
from pareto_archive.integrations._density import Density
from pareto_archive.integrations._equality import are_alike
from pareto_archive.integrations._hooks import Hook

with needs_extra("platypus"):
    import platypus

__all__ = ["PlatypusArchive"]


class PlatypusArchive(AttachableAdapter, platypus.Archive):  # type: ignore[misc]
    """A sequence of the best solutions of a Platypus run.

    `attach` it to any algorithm. Or assign it to the `archive` of one that has an archive, whose
    search it then steers. Directions and constraints come from the solutions' problem.

    Parameters
    ----------
    rule : Rule or callable, default Unbounded()
        Which solutions stay.
    **options
        `Archive`'s options. Here `on_invalid` defaults to "skip", so that a failed evaluation is
        counted and the run goes on.

    Attributes
    ----------
    archive : Archive
        The archive, whose payloads are the solutions.

    Notes
    -----
    `NSGAII`, `EpsNSGAII`, `EpsMOEA`, `PAES`, `PESA2`, `OMOPSO` and `CMAES` take it as
    `algorithm.archive`. `SPEA2`, `NSGAIII`, `SMPSO`, `GDE3`, `MOEAD` and `IBEA` need `attach`.

    Platypus's `save_state` saves it, also with `json=True`. Under `keep_duplicates`, solutions with
    equal objectives are kept only if their variables differ.

    Examples
    --------
    >>> algorithm = platypus.SPEA2(platypus.DTLZ2(), population_size=10)
    >>> best = PlatypusArchive().attach(algorithm)
    >>> algorithm.run(30)
    >>> all(best.archive.covers(solution.objectives[:]) for solution in algorithm.result)
    True
    """

    _problem: Any = None
    _density: tuple[list[Any], Density] | None = None

    def add(self, solution: Any) -> bool:
        """Offer a solution.

        Parameters
        ----------
        solution : platypus.Solution
            An evaluated solution.

        Returns
        -------
        bool
            Whether it entered.
        """
        if solution.problem is not self._problem or not self._archive.offered:
            directions = solution.problem.directions
            self._direct([direction == platypus.Direction.MAXIMIZE for direction in directions])
            self._problem = solution.problem
        return self._offer(solution.objectives[:], solution, solution.constraint_violation) > 0

    def remove(self, solution: Any) -> bool:
        """Take a solution out, with any twins.

        Parameters
        ----------
        solution : platypus.Solution
            The very object that was offered.

        Returns
        -------
        bool
            Whether it was there.
        """
        return self._remove(solution)

    @property
    def improvements(self) -> int:
        """An epsilon rule's `progress`. Under another rule, how many offers have entered."""
        progress = self._archive.progress
        if progress is None:
            return sum(count for outcome, count in self._archive.counts.items() if outcome)
        return progress

    @property
    def density(self) -> list[int]:
        """The number of members in each region, by the index that `find_index` gives."""
        return self._regions().populations.copy()

    def find_index(self, solution: Any) -> int:
        """Find a solution's region of the grid.

        The regions are an `AdaptiveGrid`'s own. For another rule, a grid is laid over the members.

        Parameters
        ----------
        solution : platypus.Solution
            An evaluated solution, which need not be a member.

        Returns
        -------
        int
            An index into `density`, or -1 if it lies outside the members' extent.
        """
        return self._regions().index(solution.objectives[:])

    def __getstate__(self) -> dict[str, Any]:
        # The regions are found again, since a state saved as JSON would turn their keys into text.
        return {**vars(self), "_density": None}

    def _is_same(self, solution: Any, held: Any) -> bool:
        return are_alike(solution.variables[:], held.variables[:])

    def _offer_evaluated(self, solutions: list[Any]) -> None:
        self.extend(solutions)

    def _regions(self) -> Density:
        solutions = self._solutions()
        if self._density is None or self._density[0] is not solutions:
            self._density = solutions, Density(self._archive)
        return self._density[1]

    def _install_hooks(self, algorithm: Any, adapters: list[Any]) -> None:
        if not isinstance(algorithm, platypus.Algorithm):
            raise not_an_algorithm("Platypus", algorithm)
        self._follow(algorithm.problem)
        _EvaluateAll.on(algorithm, "evaluate_all", adapters)


class _EvaluateAll(Hook):
    """Offers what `Algorithm.evaluate_all` evaluates. Platypus never changes those afterwards."""

    def __call__(self, solutions: Any) -> None:
        # Later, an evaluated solution is an unchanged copy of a parent. At first, it was injected.
        is_first = self.owner.nfe == 0
        new = [solution for solution in solutions if is_first or not solution.evaluated]
        self.call_method(solutions)
        offer_to(self.adapters, new)
