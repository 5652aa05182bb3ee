"""The part of an adapter that follows an algorithm's evaluations."""

import os
from collections.abc import Iterable
from typing import Any, TypeVar

from pareto_archive._support.warnings import warn
from pareto_archive.integrations._adapter import Adapter
from pareto_archive.integrations._hooks import Copying, Run, running
from pareto_archive.integrations._problems import fingerprint

_Self = TypeVar("_Self", bound="AttachableAdapter")
_forks = 0


def _count_fork() -> None:
    global _forks
    _forks += 1


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_parent=_count_fork)


class AttachableAdapter(Adapter):
    """An adapter that can follow an algorithm's evaluations."""

    _is_attached = False
    _problem_fingerprint: str | None = None
    _is_waiting = False
    """Whether it has been attached, and no algorithm has offered it anything yet."""
    _are_offers_due = False
    """Whether its algorithm has been run or copied. Until then, an empty adapter is no surprise."""
    _forks_at_attach = 0
    """A fork copies the algorithm too, without telling it."""

    def attach(self: _Self, algorithm: Any) -> _Self:
        """Offer this adapter every solution that the algorithm evaluates from now on.

        The search is unchanged, and so is any archive that the algorithm has of its own.

        Parameters
        ----------
        algorithm
            An algorithm of this adapter's framework.

        Returns
        -------
        adapter
            This adapter. The class's docstring has an example.

        Raises
        ------
        TypeError
            If it is no such algorithm, or its evaluations cannot be followed.

        Warns
        -----
        ParetoArchiveWarning
            If the adapter holds solutions of another problem. Later, if it is read while empty,
            after its algorithm has run or has been copied, as into another process.

        Notes
        -----
        The adapter is pickled with its algorithm, and a `copy.copy` of the algorithm fills the same
        adapter. A run in another process fills a copy, so return `attached_to(algorithm)` from the
        worker. Algorithms may share an evaluator, and each adapter gets only its own algorithm's
        solutions.

        Values are kept as they were evaluated, and a change to the same problem object cannot be
        seen. So when a dynamic problem changes, call `adapter.archive.clear()`.
        """
        # The list is new, since a copy of the algorithm may share the old one.
        adapters = self._new_adapter_list(getattr(algorithm, "_pareto_archives", ()))
        if not any(adapter is self for adapter in adapters):
            adapters.append(self)
        self._install_hooks(algorithm, adapters)
        Run.on(algorithm, "run", adapters)
        Copying.on(algorithm, "__reduce_ex__", adapters)
        algorithm._pareto_archives = adapters
        self._is_waiting = self._is_waiting or not self._is_attached
        self._is_attached, self._forks_at_attach = True, _forks
        return self

    @classmethod
    def attached_to(cls: type[_Self], algorithm: Any) -> _Self:
        """Find the adapter in an algorithm that was restored from a checkpoint.

        Parameters
        ----------
        algorithm
            An algorithm that was given to `attach`, or a copy of one.

        Returns
        -------
        adapter
            The first adapter of this class that was attached to it.

        Raises
        ------
        ValueError
            If there is none.
        """
        for adapter in getattr(algorithm, "_pareto_archives", ()):
            if isinstance(adapter, cls):
                return adapter
        raise ValueError(f"no {cls.__name__} is attached to this {type(algorithm).__name__}")

    def _new_adapter_list(self, adapters: Iterable[Any]) -> list[Any]:
        """A list for an algorithm and its hooks to share."""
        return list(adapters)

    def _install_hooks(self, algorithm: Any, adapters: list[Any]) -> None:
        """Make the algorithm offer its solutions to whichever adapters this list holds."""
        raise NotImplementedError

    def _offer_evaluated(self, solutions: list[Any]) -> None:
        """Offer solutions that the algorithm goes on using."""
        raise NotImplementedError

    def _follow(self, problem: Any) -> None:
        """Note the problem whose solutions are about to be offered."""
        earlier, self._problem_fingerprint = self._problem_fingerprint, fingerprint(problem)
        if len(self._archive) and earlier not in (None, self._problem_fingerprint):
            warn(
                "another problem",
                f"this {type(self).__name__} holds solutions of another problem, whose front will "
                f"be mixed with that of this {type(problem).__name__}; call its archive.clear() "
                "first, or attach a new adapter to a new algorithm",
            )

    def _expect_offers(self) -> None:
        self._are_offers_due = True

    def _before_reading(self) -> None:
        if not self._is_waiting or self._archive.offered or running.get() is not None:
            return
        if self._are_offers_due or self._forks_at_attach != _forks:
            self._is_waiting = False
            name = type(self).__name__
            warn(
                "nothing offered",
                f"this {name} is empty, as its algorithm has offered it nothing. If a copy of the "
                f"algorithm ran, as in another process, read {name}.attached_to(that copy). An "
                "algorithm of your own must evaluate in the way that the framework's own do",
            )


def offer_to(adapters: Iterable[AttachableAdapter], solutions: list[Any]) -> None:
    """Give each of an algorithm's adapters what it has evaluated."""
    for adapter in adapters:
        adapter._is_waiting = False
        adapter._offer_evaluated(solutions)


def not_an_algorithm(framework: str, given: Any) -> TypeError:
    """The error for something else that was given to `attach`."""
    what = f"the class {given.__name__}" if isinstance(given, type) else f"a {type(given).__name__}"
    return TypeError(f"attach takes an instance of one of {framework}'s algorithms, not {what}")
