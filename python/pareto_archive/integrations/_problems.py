"""Tells one problem from another, so that an adapter can warn before it mixes their fronts."""

import hashlib
import types
import weakref
from typing import Any

import numpy as np

_MOST_LEVELS = 4
_known: dict[int, str] = {}
"""By id, the fingerprint that each living problem had at first. It may count its calls later."""


def fingerprint(problem: Any) -> str:
    """Text that is the same for problems of one class that were made with the same settings."""
    if id(problem) not in _known:
        settings = _summary(vars(problem), _MOST_LEVELS)
        digest = hashlib.sha256(repr(settings).encode()).hexdigest()
        _known[id(problem)] = f"{type(problem).__qualname__} {digest}"
        weakref.finalize(problem, _known.pop, id(problem))
    return _known[id(problem)]


def _summary(value: Any, levels: int) -> Any:
    """Plain data and the code of functions count. Any other object counts only by its class."""
    if isinstance(value, int | float | str | np.generic | None):
        return value
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return hashlib.sha256(value.tobytes()).digest()
    if levels and isinstance(value, types.FunctionType):
        code = value.__code__
        return code.co_code, code.co_names, _summary(code.co_consts, levels - 1)
    if levels and isinstance(value, dict | list | tuple):
        items = value.values() if isinstance(value, dict) else value
        return [_summary(item, levels - 1) for item in items]
    return type(value).__qualname__
