"""What `attach` needs: a hook on the method through which an algorithm evaluates.

A hook is an attribute of one object that hides the method of its class. It is plain data, so it is
pickled with the algorithm, together with its adapters. No class is changed.
"""

from typing import Any, TypeVar

from pareto_archive.integrations._adapter import Adapter

_Hook = TypeVar("_Hook", bound="Hook")
_Self = TypeVar("_Self", bound="AttachableAdapter")


class Hook:
    """Stands in for the method `name` of `owner`. A subclass's `__call__` offers the solutions."""

    def __init__(self, owner: Any, name: str, adapters: list[Any]) -> None:
        self.owner, self.name, self.adapters = owner, name, adapters
        self._hidden = vars(owner).get(name)

    @classmethod
    def on(cls: type[_Hook], owner: Any, name: str, adapters: list[Any]) -> _Hook:
        """The hook on this method, which is put there unless it has one."""
        hook = vars(owner).get(name)
        if not isinstance(hook, cls):
            hook = vars(owner)[name] = cls(owner, name, adapters)
        # An evaluator may have served another algorithm before.
        hook.adapters = adapters
        return hook

    def call_method(self, *args: Any, **kwargs: Any) -> Any:
        """Do what the call would have done with no hook."""
        if self._hidden is not None:
            return self._hidden(*args, **kwargs)
        return getattr(type(self.owner), self.name)(self.owner, *args, **kwargs)


class AttachableAdapter(Adapter):
    """An adapter that can follow an algorithm's evaluations."""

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
        """
        adapters = getattr(algorithm, "_pareto_archives", None) or self._new_adapter_list()
        self._install_hooks(algorithm, adapters)
        algorithm._pareto_archives = adapters
        if not any(adapter is self for adapter in adapters):
            adapters.append(self)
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

    def _new_adapter_list(self) -> list[Any]:
        """An empty list, for an algorithm and its hooks to share."""
        return []

    def _install_hooks(self, algorithm: Any, adapters: list[Any]) -> None:
        """Make the algorithm offer its solutions to whichever adapters this list holds."""
        raise NotImplementedError


def not_an_algorithm(framework: str, given: Any) -> TypeError:
    """The error for something else that was given to `attach`."""
    what = f"the class {given.__name__}" if isinstance(given, type) else f"a {type(given).__name__}"
    return TypeError(f"attach takes an instance of one of {framework}'s algorithms, not {what}")
