"""Equality that holds between an object and its deep copy, even if it has no `__eq__`."""

from typing import Any

import numpy as np


def are_alike(first: Any, second: Any) -> bool:
    """Whether they are equal, where an object with no `__eq__` is compared by what it holds."""
    # The pairs are kept alive here, so that no id is used again. A pair met twice is a cycle.
    met: dict[tuple[int, int], tuple[Any, Any]] = {}
    waiting = [(first, second)]
    while waiting:
        a, b = waiting.pop()
        if a is b or (id(a), id(b)) in met:
            continue
        met[id(a), id(b)] = a, b
        equals: Any = type(a).__eq__
        if isinstance(a, np.ndarray):
            if not np.array_equal(a, b):
                return False
        elif equals in (list.__eq__, tuple.__eq__) and type(b).__eq__ is equals:
            if len(a) != len(b):
                return False
            waiting.extend(zip(a, b, strict=True))
        elif equals is dict.__eq__ and isinstance(b, dict):
            if a.keys() != b.keys():
                return False
            waiting.extend((a[key], b[key]) for key in a)
        elif equals is object.__eq__ and type(a) is type(b):
            try:
                # These are the arguments and the state from which a copy is built.
                waiting.append((a.__reduce_ex__(4)[1:3], b.__reduce_ex__(4)[1:3]))
            except TypeError:
                return False
        elif not _are_equal(a, b):
            return False
    return True


def _are_equal(a: Any, b: Any) -> bool:
    same = a == b
    # Arrays and tables of other libraries compare item by item.
    return same if isinstance(same, bool) else bool(np.all(same))
