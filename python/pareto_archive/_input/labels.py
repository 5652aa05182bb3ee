"""The labels of objectives: a frame's columns, a Series' index, or a mapping's keys."""

import re
from collections.abc import Hashable, Iterable, Set
from typing import Any, TypeAlias

import numpy as np

from pareto_archive import _core

Labels: TypeAlias = tuple[Hashable, ...]


class LabelledPoint(tuple[float, ...]):
    """A rule's setting that was given by name. It is a tuple of values, and shows as a mapping."""

    labels: Labels

    def __new__(cls, values: Iterable[float], labels: Labels = ()) -> "LabelledPoint":
        point = super().__new__(cls, values)
        point.labels = labels
        return point

    def __repr__(self) -> str:
        if are_positions(self.labels):
            return super().__repr__()
        pairs = zip(self.labels, self, strict=True)
        return "{" + ", ".join(f"{label!r}: {value!r}" for label, value in pairs) + "}"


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
    return _core.Names(labels).are_positions


def has_text(value: Any) -> bool:
    """Whether an argument is text, or is a list that starts with some, and so may name columns."""
    if isinstance(value, list | tuple):
        return len(value) > 0 and has_text(value[0])
    return isinstance(value, str)


def words_of(name: str) -> str:
    """A name such as `trialId` or `Trial_No.` as `trial id` or `trial no`."""
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[-_./]", " ", name).lower().split())


def objective_called(objective: int, names: Labels | None) -> str:
    """An objective as a message names it."""
    is_named = names is not None and objective < len(names)
    return f"objective {names[objective]!r}" if names and is_named else f"objective {objective}"
