"""An archive for pymoo's algorithms, and a faster survival for its SMS-EMOA."""

import copy
import copyreg
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from pareto_archive._support.extras import needs_extra
from pareto_archive._support.warnings import warn
from pareto_archive.integrations._attach import AttachableAdapter, not_an_algorithm, offer_to
from pareto_archive.integrations._hooks import Copying, Hook, Step, running
from pareto_archive.integrations._pymoo_individuals import snapshot, violation_of
from pareto_archive.integrations._pymoo_survival import HypervolumeSurvival

with needs_extra("pymoo"):
    from pymoo.constraints.adaptive import AttachConfigEvaluator
    from pymoo.core.algorithm import Algorithm
    from pymoo.core.callback import Callback
    from pymoo.core.evaluator import Evaluator
    from pymoo.core.individual import Individual
    from pymoo.core.population import Population
    from pymoo.core.termination import Termination

__all__ = ["HypervolumeSurvival", "PymooArchive"]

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

    Notes
    -----
    `MOPSO_CD`, `DNSGA2` and `KGB` ignore `archive=`, so use `attach` with them. If you wrap an
    algorithm for constraint handling, attach to the outer one.

    pymoo runs a deep copy of the algorithm. An attached adapter follows every such copy, and is
    shared by copies of a callback or termination that holds it. Any other deep copy of the adapter
    is independent.

    Under ask and tell, individuals are offered at `tell` or `advance`, with the constraints that
    they have by then. To start a run from the members, pass `sampling=adapter`.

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

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        """An independent archive, unless `minimize` is copying a callback or termination."""
        # `memo` holds the copies made so far. Those that are still empty are being filled, and so
        # this adapter is one of their parts.
        copies = list(memo.values())
        holders = [
            each for each in copies if isinstance(each, Callback | Termination) and not vars(each)
        ]
        is_in_algorithm = any(
            isinstance(each, Algorithm) and not hasattr(each, "evaluator") for each in copies
        )
        # An algorithm's callback, which can be of any class, is copied after its adapters.
        is_in_callback = is_in_algorithm and any(type(each) is _SharedAdapters for each in copies)
        if self._is_attached and (holders or is_in_callback):
            return self
        is_in_termination = any(isinstance(each, Termination) for each in holders)
        if is_in_termination and not is_in_algorithm and not self._archive.offered:
            warn(
                "copied termination",
                "a termination that holds an empty PymooArchive is being copied, as minimize does, "
                "and its copy will see no offers; attach the adapter to the algorithm first",
            )
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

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
                offer(individual.F, individual, violation_of(individual))
            else:
                self._count_failure(self._n_objectives(individuals))

    def _n_objectives(self, individuals: list[Any]) -> int:
        known = self._archive.n_objectives or max(np.size(each.F) for each in individuals)
        if not known:
            raise ValueError("no individual has objective values; evaluate them first")
        return known

    def _is_same(self, solution: Any, held: Any) -> bool:
        if isinstance(solution.X, dict):
            return bool(solution.X == held.X)
        return np.array_equal(solution.X, held.X)

    def _copy(self, solution: Any) -> Any:
        return snapshot(solution)

    def _offer_evaluated(self, solutions: list[Any]) -> None:
        archive = self._archive
        if archive.keep_duplicates or not archive.offered:
            self._offer_each(solutions, are_copied=True)
            return
        # This is `_offer_each` for the usual case, without the calls that add 3% to a cheap run.
        self._assigned = self._listed_at = None
        for individual in solutions:
            point, violation = individual.F, violation_of(individual)
            try:
                is_covered = archive.covers(point) and violation == archive.violation
            except (TypeError, ValueError):
                self._offer_each([individual], are_copied=True)
            else:
                archive.add(point, individual if is_covered else snapshot(individual), violation)

    def _new_adapter_list(self, adapters: Iterable[Any]) -> list[Any]:
        return _SharedAdapters(adapters)

    def _install_hooks(self, algorithm: Any, adapters: list[Any]) -> None:
        if not isinstance(algorithm, Algorithm):
            raise not_an_algorithm("pymoo", algorithm)
        if algorithm.problem is not None:
            self._follow(algorithm.problem)
        _Setup.on(algorithm, "setup", adapters)
        _hook_steps(algorithm, adapters)
        _hook_evaluator(algorithm.evaluator)
        # `__deepcopy__` relies on this attribute coming after the hooks.
        vars(algorithm)["callback"] = vars(algorithm).pop("callback")


def _individuals(solutions: Any) -> list[Any]:
    if isinstance(solutions, Individual):
        return [solutions]
    # An array lists its items many times faster than it iterates over them.
    return list(solutions.tolist() if type(solutions) is Population else solutions)


def _hook_steps(algorithm: Any, adapters: list[Any]) -> None:
    _Step.on(algorithm, "next", adapters)
    _Step.on(algorithm, "infill", adapters)
    _Advance.on(algorithm, "advance", adapters)


def _hook_evaluator(evaluator: Any) -> Hook:
    """The hook that sees this evaluator's work. It is put there if it is missing."""
    # pymoo's constraint handling puts an evaluator of its own around the algorithm's.
    while hasattr(evaluator, "wrapped"):
        evaluator = evaluator.wrapped
    if type(evaluator).eval in (Evaluator.eval, AttachConfigEvaluator.eval):
        return _Callback.on(evaluator, "callback", [])
    Copying.on(evaluator, "__reduce_ex__", [])
    return _Eval.on(evaluator, "eval", [])


def _report(hook: Hook, evaluated: Any) -> None:
    """Offer what an attached algorithm has evaluated in one of its own steps.

    A user who calls the evaluator may have more to add, so those individuals wait for `advance`.
    """
    algorithm = running.get()
    if isinstance(algorithm, Algorithm) and _hook_evaluator(algorithm.evaluator) is hook:
        adapters = algorithm._pareto_archives
        adapters.just_evaluated = _individuals(evaluated)
        offer_to(adapters, adapters.just_evaluated)


def _check_unwrapped(algorithm: Any) -> None:
    # A wrapper takes over the hooks of the algorithm inside it, which would call the inner one.
    if vars(algorithm).get("__super__") is algorithm:
        raise TypeError(
            f"this {type(algorithm).__name__} was wrapped in another algorithm after attach; "
            "wrap it first, and attach to the outer one"
        )


class _SharedAdapters(list[PymooArchive]):
    """An algorithm's adapters. Its deep copies share them, since `minimize` runs such a copy."""

    just_evaluated: Iterable[Any] = ()
    """The evaluator's last batch, which `advance` must not offer again."""

    def __deepcopy__(self, memo: dict[int, Any]) -> "_SharedAdapters":
        return _SharedAdapters(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _SharedAdapters, (), None, iter(self)


class _Callback(Hook):
    """Reports what pymoo's own evaluator has evaluated, after any callback that it had."""

    def __call__(self, population: Any) -> None:
        if self._hidden is not None:
            self._hidden(population)
        _report(self, population)


class _Eval(Hook):
    """Reports what an evaluator with its own `eval` has evaluated, as it may not call back."""

    def __call__(self, problem: Any, pop: Any, *args: Any, **kwargs: Any) -> Any:
        result = self.call_method(problem, pop, *args, **kwargs)
        _report(self, pop)
        return result


class _Step(Step):
    """Follows whichever evaluator the algorithm has by now."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        _check_unwrapped(self.owner)
        _hook_evaluator(kwargs.get("evaluator", self.owner.evaluator))
        return super().__call__(*args, **kwargs)


class _Setup(_Step):
    """Tells the adapters which problem a run is for."""

    def __call__(self, problem: Any, *args: Any, **kwargs: Any) -> Any:
        for adapter in self.adapters:
            adapter._follow(problem)
        return super().__call__(problem, *args, **kwargs)

    def __getstate__(self) -> dict[str, Any]:
        # `minimize` copies the algorithm first, and a copy no longer shows that it is wrapped.
        _check_unwrapped(self.owner)
        return vars(self)


class _Advance(_Step):
    """Offers what was evaluated outside the algorithm's steps, as under ask and tell."""

    adapters: _SharedAdapters

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if (infills := args[0] if args else kwargs.get("infills")) is not None:
            offered = set(map(id, self.adapters.just_evaluated))
            new = [each for each in _individuals(infills) if id(each) not in offered]
            offer_to(self.adapters, new)
        try:
            return super().__call__(*args, **kwargs)
        finally:
            self.adapters.just_evaluated = ()


class _Tell(Hook):
    """Only the checkpoints of earlier releases hold this hook. It gives them today's."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        _hook_steps(self.owner, self.adapters)

    __call__ = Hook.call_method
