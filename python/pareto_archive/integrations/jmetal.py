"""An archive for jMetalPy's algorithms and evaluators."""

import copy
import operator
from collections.abc import Iterable
from typing import Any, NoReturn

from pareto_archive._archive import _UNBOUNDED, RuleLike
from pareto_archive._support.extras import needs_extra
from pareto_archive.integrations._attach import AttachableAdapter, not_an_algorithm, offer_to
from pareto_archive.integrations._hooks import Copying, Hook, running

with needs_extra("jmetal"):
    from jmetal.core.algorithm import Algorithm
    from jmetal.util.archive import Archive as _JMetalBase
    from jmetal.util.density_estimator import CrowdingDistanceDensityEstimator

__all__ = ["JMetalArchive"]


class JMetalArchive(AttachableAdapter, _JMetalBase):  # type: ignore[misc]
    """A sequence of the best solutions of a jMetalPy run.

    `attach` it to an algorithm. Or pass it where jMetalPy takes an archive, as with SMPSO's
    `leaders`, whose search it then steers. Objectives are minimised, as jMetalPy's problems negate
    those that they maximise. A negative constraint is violated.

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
    `SMPSO`, `DynamicSMPSO` and `OMOPSO` take it as `leaders`. `MOCell` and the `build_*` functions
    take it as `archive`. The others need `attach`, and so does `SMPSORP`, whose leaders must have a
    reference point.

    `attach` refuses `DistributedNSGAII`, which evaluates on its workers. An algorithm of your own
    must evaluate through its `evaluate` method.

    Examples
    --------
    >>> from jmetal.algorithm.multiobjective.random_search import RandomSearch
    >>> from jmetal.problem import ZDT1
    >>> from jmetal.util.termination_criterion import StoppingByEvaluations
    >>> algorithm = RandomSearch(ZDT1(), StoppingByEvaluations(50))
    >>> best = JMetalArchive().attach(algorithm)
    >>> algorithm.run()
    >>> best.archive.offered
    50
    """

    density_estimator: Any = CrowdingDistanceDensityEstimator()
    """What gives the solutions their density whenever they change. It has no say in who stays."""
    comparator: Any = CrowdingDistanceDensityEstimator.get_comparator()
    """How an algorithm chooses between two members: it prefers the less crowded."""

    def __init__(self, rule: RuleLike = _UNBOUNDED, **options: Any) -> None:
        # DynamicSMPSO empties its leaders by calling `__init__(maximum_size)` on them.
        if "archive" in vars(self) and not options and rule == self.maximum_size:
            self._archive.clear()
        else:
            super().__init__(rule, **options)

    @property
    def solution_list(self) -> list[Any]:
        """The solutions, in a new list, each with its present density."""
        return self._solutions().copy()

    @property
    def maximum_size(self) -> int | None:
        """The rule's capacity, if it has one."""
        return getattr(self._archive.rule, "capacity", None)

    def add(self, solution: Any) -> bool:
        """Offer a solution. A copy is kept, since a swarm moves its particles afterwards.

        Parameters
        ----------
        solution : jmetal.core.solution.Solution
            An evaluated solution.

        Returns
        -------
        bool
            Whether it entered.
        """
        return self._offer_copy(solution.objectives, solution, _violation(solution)) > 0

    def add_batch(self, solutions: Iterable[Any]) -> None:
        """Offer solutions in order, and keep these very objects: jMetalPy passes copies here.

        Parameters
        ----------
        solutions : iterable of jmetal.core.solution.Solution
            Evaluated solutions, which must not be changed afterwards.
        """
        for solution in solutions:
            self._offer(solution.objectives, solution, _violation(solution))

    def size(self) -> int:
        """The number of solutions."""
        return len(self)

    def compute_density_estimator(self) -> None:
        """Give each solution the attribute that `comparator` reads."""
        self._listed, self._listed_at = [], None
        self._solutions()

    def filter(self, *_: Any) -> NoReturn:
        """Refuse SMPSORP, whose leaders must have a reference point."""
        raise TypeError(
            "a JMetalArchive has no reference point, so it cannot be one of SMPSORP's leaders; "
            "give it jMetalPy's own, and use JMetalArchive(rule).attach(algorithm)"
        )

    update_reference_point = filter

    def _arranged(self, solutions: list[Any]) -> list[Any]:
        # MOCell reads densities without asking for them. Most offers change nothing.
        before = self._listed
        if len(solutions) != len(before) or not all(map(operator.is_, solutions, before)):
            self.density_estimator.compute_density_estimator(solutions.copy())
        return solutions

    def _is_same(self, solution: Any, held: Any) -> bool:
        return bool(solution.variables == held.variables)

    def _copy(self, solution: Any) -> Any:
        return copy.copy(solution)

    def _offer_evaluated(self, solutions: list[Any]) -> None:
        for solution in solutions:
            self.add(solution)

    def _install_hooks(self, algorithm: Any, adapters: list[Any]) -> None:
        # Names spare importing every algorithm, and Dask with them.
        kinds = {kind.__name__ for kind in type(algorithm).__mro__}
        if "DistributedNSGAII" in kinds:
            raise TypeError(
                "DistributedNSGAII evaluates on its workers, where attach cannot follow; "
                "after the run, use add_batch(algorithm.result())"
            )
        if isinstance(algorithm, Algorithm):
            self._follow(getattr(algorithm, "problem", algorithm))
            _Evaluate.on(algorithm, "evaluate", adapters)
        elif hasattr(getattr(algorithm, "evaluation", None), "evaluate"):
            # This one is built of components, which other algorithms may share.
            self._follow(getattr(algorithm.evaluation, "problem", algorithm))
            _Evaluate.on(algorithm.evaluation, "evaluate", [])
            Copying.on(algorithm.evaluation, "__reduce_ex__", [])
        else:
            raise not_an_algorithm("jMetalPy", algorithm)
        if "RandomSearch" in kinds:
            _RandomStep.on(algorithm, "step", adapters)


def _violation(solution: Any) -> float:
    violation = 0.0
    for constraint in solution.constraints:
        # Written so that NaN reaches the archive, which counts a failure.
        if not constraint >= 0:
            violation -= constraint
    return violation


class _Evaluate(Hook):
    """Offers what `evaluate` returns, which an evaluator with many processes has made anew."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        solutions = self.call_method(*args, **kwargs)
        algorithm = running.get()
        is_its_component = getattr(algorithm, "evaluation", None) is self.owner
        offer_to(algorithm._pareto_archives if is_its_component else self.adapters, solutions)
        return solutions


class _RandomStep(Hook):
    """RandomSearch's `step` bypasses `evaluate`, and shows its solution only to its own archive."""

    def __call__(self) -> None:
        self._own_archive, self.owner.archive = self.owner.archive, self
        try:
            self.call_method()
        finally:
            self.owner.archive = self._own_archive

    def add(self, solution: Any) -> Any:
        """Stand in for the algorithm's archive during a step."""
        offer_to((each for each in self.adapters if each is not self._own_archive), [solution])
        return self._own_archive.add(solution)
