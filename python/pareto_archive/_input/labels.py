"""The labels of objectives: a frame's columns, a Series' index, or a mapping's keys."""

from collections.abc import Hashable, Iterable, Set
from typing import Any, TypeAlias

import numpy as np

Labels: TypeAlias = tuple[Hashable, ...]


def as_labels(labels: Iterable[Any]) -> Labels:
    """The labels as plain Python values."""
    return tuple([label.item() if isinstance(label, np.generic) else label for label in labels])


def as_names(names: Any) -> Labels:
    """The argument `names`, checked."""
    if isinstance(names, str | bytes | Set) or not isinstance(names, Iterable):
        raise TypeError(f"names must be a list with a name for each objective, not {names!r}")
    labels = as_labels(names)
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(f"names must have a different name for each objective, not {list(labels)}")
    return labels


def are_positions(labels: Labels) -> bool:
    """Whether these are only 0, 1, 2 and so on, which pandas gives to data that has no names."""
    return labels == tuple(range(len(labels)))


def order_of(labels: Labels, names: Labels) -> list[int] | None:
    """Where each name is among the labels, or None unless they pair off one to one."""
    places = {label: place for place, label in enumerate(labels)}
    if len(places) == len(labels) == len(names) and places.keys() == set(names):
        return [places[name] for name in names]
    return None


def names_in(maximize: Any) -> Labels | None:
    """The names that `maximize` consists of, or None if it is anything else.

    A number is never a name here, as `[0, 1]` could equally be flags or positions.
    """
    items = [maximize] if isinstance(maximize, str) else maximize
    if isinstance(items, list | tuple) and items and all(isinstance(i, str | tuple) for i in items):
        return as_labels(items)
    return None


def objective_called(objective: int, names: Labels | None) -> str:
    """An objective as a message names it."""
    is_named = names is not None and objective < len(names) and not are_positions(names)
    return f"objective {names[objective]!r}" if names and is_named else f"objective {objective}"
