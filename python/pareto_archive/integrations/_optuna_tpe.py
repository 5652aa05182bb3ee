"""Puts the core's ranks, selection and volume in place of those of Optuna's TPE sampler.

Optuna has no public hook for them, so private names in the sampler's module are replaced. Each
replacement takes Optuna's own function first, and leaves the unusual cases to it.
"""

import contextlib
import functools
import hashlib
import inspect
import operator
import re
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from pareto_archive import hypervolume, pareto_ranks, select
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.types import Floats, Indices
from pareto_archive._support.warnings import warn

with needs_extra("optuna"):
    import optuna

_sampler: Any = sys.modules[optuna.samplers.TPESampler.__module__]
_last_split: tuple[Any, list[Any], Any] | None = None
_source_of = functools.cache(inspect.getsource)


def _ranks(stock: Callable[..., Indices], losses: Floats, **options: Any) -> Indices:
    if options.get("penalty") is not None or not np.isfinite(losses).all():
        return stock(losses, **options)
    return pareto_ranks(losses, enough=options.get("n_below") or None)


def _greedy_subset(
    stock: Callable[..., Indices], losses: Floats, numbers: Indices, size: int, reference: Floats
) -> Indices:
    # In two objectives Optuna's choice is quick, and greedy where ours would be the best.
    if losses.shape[1] > 2 and _has_volume(losses, reference):
        # Of rows that add the same volume, Optuna takes the first in this order.
        distinct, rows = np.unique(losses, axis=0, return_index=True)
        if size < len(distinct):
            return numbers[rows[select(distinct, size, reference)]]
    return stock(losses, numbers, size, reference)


def _volume(
    stock: Callable[..., float], losses: Floats, reference: Floats, **options: Any
) -> float:
    if losses.shape[1] > 2 and _has_volume(losses, reference):
        return hypervolume(losses, reference)
    return stock(losses, reference, **options)


def _split(stock: Callable[..., Any], study: Any, trials: list[Any], *options: Any) -> Any:
    """The sampler splits the same trials again for each parameter, so the last split is kept."""
    global _last_split
    # A storage never changes a finished trial, and a running one counts only as running.
    question = study.directions, options, [trial.state for trial in trials]
    last = _last_split
    if not (last and last[0] == question and all(map(operator.is_, last[1], trials))):
        last = _last_split = question, list(trials), stock(study, trials, *options)
    return tuple(map(list, last[2]))


def _has_volume(losses: Floats, reference: Floats) -> bool:
    """Whether there are rows, all inside the reference, and floats can hold their volume."""
    if not len(losses) or not (losses < reference).all():
        return False
    with np.errstate(over="ignore", under="ignore"):
        return bool(0 < np.prod(reference - losses.min(axis=0)) < np.inf)


_REPLACEMENTS: dict[str, Callable[..., Any]] = {
    "_fast_non_domination_rank": _ranks,
    "_solve_hssp": _greedy_subset,
    "compute_hypervolume": _volume,
    "_split_trials": _split,
}
# The `_digest` of those functions in each release on which the replacements have been tested.
_KNOWN_DIGESTS = {
    "d819dbcb0ec7",  # 4.0
    "8ab2b51630b9",  # 4.1
    "03027e2bc893",  # 4.2 and 4.3
    "ce5dec2603d1",  # 4.4
    "cffaf14e2c4a",  # 4.5
    "3dcbf4ce43b3",  # 4.6
    "8da51abac040",  # 4.7 and 4.8
    "5894133f2f0b",  # 4.9
    "56e0cdc22a79",  # 5.0 and 5.1
}


def _digest(functions: list[Any]) -> str | None:
    """A digest of the functions' source, and that of the Optuna functions which they call."""
    digest, found = hashlib.sha256(), list(functions)
    for function in found:
        try:
            source = _source_of(function.__code__)
        except (AttributeError, OSError):
            return None
        digest.update(source.encode())
        for name in re.findall(r"(\w+)\(", source):
            called = function.__globals__.get(name)
            is_optunas = inspect.isfunction(called) and called.__module__.startswith("optuna.")
            if is_optunas and called not in found:
                found.append(called)
    return digest.hexdigest()[:12]


class _Acceleration:
    """Blocks may nest, or overlap in threads. The first one in replaces, and the last restores."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._open_blocks = 0
        self._stock: dict[str, Any] = {}

    def __enter__(self) -> None:
        with self._lock:
            if not self._open_blocks:
                self._replace()
            self._open_blocks += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._open_blocks -= 1
            if not self._open_blocks:
                _install(self._stock)
                self._stock = {}

    def _replace(self) -> None:
        stock = {name: getattr(_sampler, name) for name in _REPLACEMENTS if hasattr(_sampler, name)}
        if _digest(list(stock.values())) not in _KNOWN_DIGESTS:
            warn(
                "unknown optuna",
                f"accelerate() does not know the TPE code of this Optuna, {optuna.__version__}, "
                "and leaves it as it is; a later pareto-archive may know it",
            )
            return
        self._stock = stock
        _install({name: functools.partial(_REPLACEMENTS[name], stock[name]) for name in stock})


def _install(functions: dict[str, Any]) -> None:
    global _last_split
    vars(_sampler).update(functions)
    # What has been remembered must not outlast the function that found it.
    _last_split = None
    if functions and hasattr(_sampler, "_solve_hssp_with_cache"):
        _sampler._solve_hssp_with_cache.cache_clear()


_ACCELERATION = _Acceleration()


def accelerate() -> contextlib.AbstractContextManager[None]:
    """Speed up Optuna's TPE sampler on several objectives, inside a `with` block.

    From the same seed it suggests the same trials, unless rounding decides between two trials that
    add the same volume. It holds for every study and thread of this process. When the block ends,
    even by an error, Optuna is as it was.

    Returns
    -------
    context manager
        Nothing is changed until it is entered.

    Warns
    -----
    ParetoArchiveWarning
        If the private functions that it would replace are not ones that it knows. It then changes
        nothing, and the block runs at Optuna's own speed.

    Notes
    -----
    Optuna has no public hook for splitting the trials into better and worse, so the block replaces
    private functions of the sampler's module: the ranks, the greedy choice by volume, and in Optuna
    4 the volumes behind the weights. It first checks their source against that of Optuna 4.0 to
    5.1. It also splits the trials once for all parameters, where Optuna does so for each.

    Blocks may nest. Ties in volume are likeliest when the objectives are whole numbers.

    Examples
    --------
    >>> def objectives(trial):
    ...     x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 1)
    ...     return x, y, 2 - x - y
    >>> sampler = optuna.samplers.TPESampler(seed=1)
    >>> study = optuna.create_study(directions=["minimize"] * 3, sampler=sampler)
    >>> with accelerate():
    ...     study.optimize(objectives, n_trials=15)
    >>> len(study.best_trials)
    15
    """
    return _ACCELERATION
