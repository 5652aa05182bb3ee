"""A rule's settings in their plain forms: whole numbers, words, and tuples of floats."""

import operator
from collections.abc import Callable
from typing import Any

from pareto_archive._input.containers import is_row
from pareto_archive._input.labels import LabelledPoint, Labels, are_positions
from pareto_archive._input.reader import Reader
from pareto_archive._input.values import is_number

PER_OBJECTIVE = ("bounds", "reference", "epsilon")
"""The settings that can have a value for each objective, and so may carry labels."""


def plain_form(value: Any, name: str, read: Reader) -> Any:
    """A setting as the rule holds it. One that has labels is put in the order of the reader's."""
    if name not in PER_OBJECTIVE:
        return _OTHER_FORMS[name](value, name)
    if name != "bounds" and is_number(value):
        return read.corner(value, name)
    points = _corners(value, name) if name == "bounds" else [value]
    values = tuple(tuple(read.point(point, name).tolist()) for point in points)
    labels = read.matcher.labels if read.matcher else ()
    return with_labels(values if name == "bounds" else values[0], read.adopted or labels)


def with_labels(value: Any, labels: Labels) -> Any:
    """A point, or the two of a box, with these labels or with none."""
    if not isinstance(value, tuple) or not value:
        return value
    if isinstance(value[0], tuple):
        return tuple(with_labels(corner, labels) for corner in value)
    return LabelledPoint(value, labels) if len(labels) == len(value) else tuple(value)


def labels_in(value: Any) -> Labels:
    """The inverse of `with_labels`."""
    is_box = isinstance(value, tuple) and len(value) > 0 and isinstance(value[0], tuple)
    return getattr(value[0] if is_box else value, "labels", ())


def comparable(value: Any) -> Any:
    """A setting as it is compared. The order of values that have names is no matter."""
    labels = labels_in(value)
    if not labels or are_positions(labels) or len(set(labels)) < len(labels):
        return value
    is_point = isinstance(value, LabelledPoint)
    return frozenset(zip(labels, value, strict=True)) if is_point else tuple(map(comparable, value))


def _corners(value: Any, name: str) -> list[Any]:
    corners = list(value) if hasattr(value, "__len__") else []
    if len(corners) != 2 or not all(map(is_row, corners)):
        raise TypeError(f"{name} must be two points, (low, high), not {value!r}")
    return corners


def _whole(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    return operator.index(value)


def _word(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {value!r}")
    return value


def _function(value: Any, name: str) -> Any:
    if not callable(value):
        raise TypeError(f"{name} must be a function, not {value!r}")
    return value


_OTHER_FORMS: dict[str, Callable[[Any, str], Any]] = {
    "capacity": _whole,
    "divisions": _whole,
    "rays": _whole,
    "scale": _word,
    "within_box": _word,
    "quality": _function,
}
