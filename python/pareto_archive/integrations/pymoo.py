"""An archive for pymoo's algorithms."""

import copy
import copyreg
import weakref
from typing import Any, TypeVar

import numpy as np

from pareto_archive._support.extras import needs_extra
from pareto_archive.integrations._attach import AttachableAdapter, Hook, not_an_algorithm

with needs_extra("pymoo"):
    from pymoo.core.algorithm import Algorithm
    from pymoo.core.evaluator import Evaluator
    from pymoo.core.individual import Individual
    from pymoo.core.population import Population

__all__ = ["PymooArchive"]

_Self = TypeVar("_Self", bound="PymooArchive")


class PymooArchive(AttachableAdapter):
    """The best individuals of a pymoo run, which can be used wherever a `Population` can.

    `attach` it to any algorithm, and read it after the run. Or pass it as `archive=`, and read
    `result.archive`: `minimize` then fills a copy, and the object that you passed stays empty.

    Parameters
    ----------
    rule : Rule or callable, default Unbounded()
        Which individuals stay.
    **options
        `Archive`'s options. Here `on_invalid` defaults to "skip", so that a failed evaluation is
        counted and the run goes on.

    Attributes
    ----------
    archive : Archive
        The archive, whose payloads are the individuals.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pareto_archive import CrowdingDistance
    >>> algorithm = NSGA2(pop_size=20)
    >>> best = PymooArchive(CrowdingDistance(5)).attach(algorithm)
    >>> result = minimize(get_problem("bnh"), algorithm, ("n_gen", 3), seed=1)
    >>> best.get("F").shape, best.archive.offered
    ((5, 2), 60)
    """

    _assigned: list[Any] | None = None
    """The individuals as assignments have left them, until the next offer."""

    def add(self: _Self, solutions: Any) -> _Self:
        """Offer individuals, in order.

        Parameters
        ----------
        solutions : Population or Individual
            Evaluated individuals. Those that stay are not copied.

        Returns
        -------
        PymooArchive
            This archive.
        """
        self._offer_each(_individuals(solutions), are_copied=False)
        return self

    def get(self, *keys: str, **options: Any) -> Any:
        """Read the individuals' values by name.

        Parameters
        ----------
        *keys : str
            Names such as "X" and "F".
        **options
            Those of `Population.get`.

        Returns
        -------
        ndarray or tuple of ndarray
            An array for each name, with a row for each individual.
        """
        return self._population().get(*keys, **options)

    def copy(self: _Self) -> _Self:
        """Make an independent archive.

        Returns
        -------
        PymooArchive
            It shares the individuals, as the copy of a population does.
        """
        twin = copy.copy(self)
        twin.archive, twin._listed_at = self.archive.copy(), None
        return twin

    # pymoo asks `isinstance(archive, Population)` before it samples or merges. That is an array,
    # which cannot grow in place as an archive must. So this is a proxy, like `weakref.proxy`.
    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        return Population

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle's usual way would trust `__class__`.
        return copyreg._reconstructor, (type(self), object, None), vars(self)  # type: ignore[attr-defined]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(Population, name):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(self._population(), name)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self._population()

    def __getitem__(self, index: Any) -> Any:
        """One individual; for a slice, a mask or a list of positions, a `Population`."""
        is_one = isinstance(index, int | np.integer)
        return (self._solutions() if is_one else self._population())[index]

    def __setitem__(self, index: Any, individuals: Any) -> None:
        """Replace individuals in the sequence, and not in `archive`, until the next offer.

        MOEA/D takes its `sampling` for its population, and assigns to it.
        """
        population = self._population()
        population[index] = individuals
        self._assigned = list(population)

    def _solutions(self) -> list[Any]:
        return super()._solutions() if self._assigned is None else self._assigned

    def _population(self) -> Any:
        solutions = self._solutions()
        return np.fromiter(solutions, object, len(solutions)).view(Population)

    def _offer_each(self, individuals: list[Any], are_copied: bool) -> None:
        self._assigned = None
        offer = self._offer_copy if are_copied else self._offer
        for individual in individuals:
            if np.size(individual.F):
                offer(individual.F, individual, 0.0 if individual.feas else individual.cv)
            else:
                self._count_failure(self._n_objectives(individuals))

    def _n_objectives(self, individuals: list[Any]) -> int:
        known = self.archive.n_objectives or max(np.size(each.F) for each in individuals)
        if not known:
            raise ValueError("no individual has objective values; evaluate them first")
        return known

    def _is_same(self, solution: Any, held: Any) -> bool:
        if isinstance(solution.X, dict):
            return bool(solution.X == held.X)
        return np.array_equal(solution.X, held.X)

    def _copy(self, solution: Any) -> Any:
        # A deep copy of all its fields would take ten times as long.
        kept = solution.copy(deep=False)
        kept.X, kept.F = copy.copy(solution.X), copy.copy(solution.F)
        kept.data, kept.evaluated = solution.data.copy(), solution.evaluated.copy()
        return kept

    def _new_adapter_list(self) -> list[Any]:
        return _SharedAdapters()

    def _install_hooks(self, algorithm: Any, adapters: list[Any]) -> None:
        if not isinstance(algorithm, Algorithm):
            raise not_an_algorithm("pymoo", algorithm)
        _hook_evaluator(algorithm.evaluator, adapters)
        _Setup.on(algorithm, "setup", adapters)
        _Tell.on(algorithm, "tell", adapters)


def _individuals(solutions: Any) -> list[Any]:
    return [solutions] if isinstance(solutions, Individual) else list(solutions)


def _hook_evaluator(evaluator: Any, adapters: list[Any]) -> None:
    # pymoo's constraint handling puts an evaluator of its own around the algorithm's.
    while hasattr(evaluator, "wrapped"):
        evaluator = evaluator.wrapped
    if type(evaluator).eval is Evaluator.eval:
        _Callback.on(evaluator, "callback", adapters)
    else:
        _Eval.on(evaluator, "eval", adapters)


def _check_unwrapped(algorithm: Any) -> None:
    # A wrapper takes over the hooks of the algorithm inside it, which would call the inner one.
    if vars(algorithm).get("__super__") is algorithm:
        raise TypeError(
            f"this {type(algorithm).__name__} was wrapped in another algorithm after attach; "
            "wrap it first, and attach to the outer one"
        )


class _SharedAdapters(list[PymooArchive]):
    """An algorithm's adapters. Its deep copies share them, since `minimize` runs such a copy."""

    def __init__(self) -> None:
        super().__init__()
        self.offered: weakref.WeakSet[Any] = weakref.WeakSet()

    def offer(self, individuals: list[Any]) -> None:
        self.offered.update(individuals)
        for adapter in self:
            adapter._offer_each(individuals, are_copied=True)

    def __deepcopy__(self, memo: dict[int, Any]) -> "_SharedAdapters":
        # The list is new, so that attaching to a copy leaves the original alone.
        twin = _SharedAdapters()
        twin.extend(self)
        twin.offered = self.offered
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return _SharedAdapters, (), None, iter(self)


class _Callback(Hook):
    """Offers what pymoo's own evaluator has evaluated, after any callback that it had."""

    adapters: _SharedAdapters

    def __call__(self, population: Any) -> None:
        if self._hidden is not None:
            self._hidden(population)
        self.adapters.offer(_individuals(population))


class _Eval(Hook):
    """Offers what an evaluator with its own `eval` has evaluated, as it may not call back."""

    adapters: _SharedAdapters

    def __call__(self, problem: Any, pop: Any, *args: Any, **kwargs: Any) -> Any:
        result = self.call_method(problem, pop, *args, **kwargs)
        self.adapters.offer(_individuals(pop))
        return result


class _Setup(Hook):
    """Follows an evaluator that came after `attach`, as with `minimize(..., evaluator=...)`."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        _check_unwrapped(self.owner)
        _hook_evaluator(kwargs.get("evaluator", self.owner.evaluator), self.adapters)
        return self.call_method(*args, **kwargs)

    def __getstate__(self) -> dict[str, Any]:
        # `minimize` copies the algorithm first, and a copy no longer shows that it is wrapped.
        _check_unwrapped(self.owner)
        return vars(self)


class _Tell(Hook):
    """Offers what was evaluated elsewhere, under ask and tell."""

    adapters: _SharedAdapters

    def __call__(self, infills: Any = None, **kwargs: Any) -> Any:
        _check_unwrapped(self.owner)
        if infills is not None:
            offered = self.adapters.offered
            self.adapters.offer([each for each in _individuals(infills) if each not in offered])
        return self.call_method(infills, **kwargs)
