"""Hooks, through which an adapter sees what an algorithm does.

A hook is an attribute of one object that hides the method of its class. It is plain data, so it is
copied and pickled with that object. No class is changed.
"""

import copy
from contextvars import ContextVar
from typing import Any, TypeVar

_Hook = TypeVar("_Hook", bound="Hook")

running: ContextVar[Any] = ContextVar("running", default=None)
"""The attached algorithm that is at work. An evaluator may serve several, so its hook asks this."""


class Hook:
    """Stands in for the method `name` of `owner`. A subclass says what happens in `__call__`."""

    def __init__(self, owner: Any, name: str, adapters: list[Any]) -> None:
        self.owner, self.name, self.adapters = owner, name, adapters
        self._hidden = vars(owner).get(name)

    @classmethod
    def on(cls: type[_Hook], owner: Any, name: str, adapters: list[Any]) -> _Hook:
        """The hook on this method, which is put there unless it has one."""
        hook = vars(owner).get(name)
        if not isinstance(hook, cls):
            hook = vars(owner)[name] = cls(owner, name, adapters)
        hook.adapters = adapters
        return hook

    def call_method(self, *args: Any, **kwargs: Any) -> Any:
        """Do what the call would have done with no hook."""
        if self._hidden is not None:
            return self._hidden(*args, **kwargs)
        return getattr(type(self.owner), self.name)(self.owner, *args, **kwargs)


class Step(Hook):
    """Marks its algorithm as `running` during the call."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        token = running.set(self.owner)
        try:
            return self.call_method(*args, **kwargs)
        finally:
            running.reset(token)


class Run(Step):
    """A whole run, by the end of which each adapter should have been offered something."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        result = super().__call__(*args, **kwargs)
        for adapter in self.adapters:
            adapter._expect_offers()
        return result


class Copying(Hook):
    """Gives a copy its own hooks. Otherwise those of a shallow copy would drive the original."""

    def __call__(self, protocol: int = 4) -> tuple[Any, ...]:
        # The copy may be on its way to another process, and be run there.
        for adapter in self.adapters:
            adapter._expect_offers()
        make, arguments, *rest = self.call_method(protocol)
        return _new_copy, (make, arguments), *rest


def _new_copy(make: Any, arguments: tuple[Any, ...]) -> Any:
    """An object that is yet to be given its state, and that will then take over the hooks in it."""
    twin = make(*arguments)

    def set_state(state: Any) -> None:
        attributes = vars(twin)
        del attributes["__setstate__"]
        getattr(twin, "__setstate__", attributes.update)(state)
        for name, hook in attributes.items():
            if isinstance(hook, Hook) and hook.owner is not twin:
                attributes[name] = copy.copy(hook)
                attributes[name].owner = twin

    vars(twin)["__setstate__"] = set_state
    return twin
