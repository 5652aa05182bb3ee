"""Reads and copies pymoo's individuals, quickly, and leaves them exactly as they were."""

import copy
import gc
from typing import Any

import numpy as np

from pareto_archive._support.extras import needs_extra

with needs_extra("pymoo"):
    from pymoo.core.individual import Individual

_N_FIELDS = 14


def violation_of(individual: Any) -> float:
    """Its constraint violation, or 0 if it is feasible."""
    if not _may_be_constrained(individual):
        return 0.0
    # An individual caches its violation when asked, and would then ignore later constraints.
    spare = _shallow_copy(individual)
    return 0.0 if spare.feas else spare.cv


def snapshot(individual: Any) -> Any:
    """A copy that shares nothing which a search changes in place. A deep copy is far slower."""
    kept = _shallow_copy(individual)
    kept._X, kept._F = _copied(kept._X), _copied(kept._F)
    if _may_be_constrained(kept):
        kept._G, kept._H = _copied(kept._G), _copied(kept._H)
    kept.data, kept.evaluated = kept.data.copy(), kept.evaluated.copy()
    if not kept.config["cache"]:
        # Such a config is shared by an algorithm that relaxes the constraints in it.
        kept.config = kept.config.copy()
    return kept


def _may_be_constrained(individual: Any) -> bool:
    if type(individual) is not Individual or individual._CV is not None:
        return True
    G, H = individual._G, individual._H
    return not (type(G) is type(H) is np.ndarray and G.size == H.size == 0)


def _copied(values: Any) -> Any:
    return values.copy() if type(values) is np.ndarray else copy.copy(values)


def _shallow_copy(old: Any) -> Any:
    # Once `vars` has been called on an object, CPython reads its attributes more slowly, and a loop
    # over their names is slow too. Each would cost a cheap search 3 or 4%. The collector lists each
    # value and the class, so it shows whether the usual fields are all that there is.
    if type(old) is not Individual or len(gc.get_referents(old)) != _N_FIELDS + 1:
        return copy.copy(old)
    new = object.__new__(Individual)
    new._X, new._F, new._G, new._H = old._X, old._F, old._G, old._H
    new._dF, new._dG, new._dH = old._dF, old._dG, old._dH
    new._ddF, new._ddG, new._ddH = old._ddF, old._ddG, old._ddH
    new._CV, new.evaluated, new.data, new.config = old._CV, old.evaluated, old.data, old.config
    return new
