"""A batch's payloads, as something that gives the items of the rows that are kept."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import frames
from pareto_archive._input.containers import NOT_SEQUENCES, kind_of


@dataclass
class LazyPayloads:
    """A library's frame or Series. Most rows are not kept, and so never become Python's objects."""

    source: Any

    def __len__(self) -> int:
        return len(self.source)

    def __call__(self, rows: Sequence[int]) -> Sequence[Any]:
        part = frames.taken(self.source, rows)
        if (frame := frames.as_frame(part, "payloads")) is not None:
            return frames.records_of(frame)
        return part.to_pylist() if hasattr(part, "to_pylist") else tuple(map(_own_copy, part))


def as_payloads(payloads: Any) -> tuple[Sequence[Any] | NDArray[Any] | LazyPayloads, bool]:
    """The payloads, and whether each item is a view that must be copied if it is kept.

    Unless they are lazy, indexing the result, and copying an item, runs no Python code.
    """
    kind = type(payloads)
    if kind is np.ndarray and payloads.ndim > 0:
        return payloads, payloads.ndim > 1 or payloads.dtype.names is not None
    if kind is list or kind is tuple:
        return tuple(payloads), False
    if kind is range:
        return payloads, False
    if kind is np.memmap:
        return as_payloads(np.asarray(payloads))
    if (in_memory := frames.computed(payloads)) is not payloads:
        return as_payloads(in_memory)
    if frames.as_frame(payloads, "payloads") is not None or frames.as_series(payloads) is not None:
        return LazyPayloads(payloads), False
    if hasattr(payloads, "__array__") and not hasattr(payloads, "__len__"):
        payloads = np.asanyarray(payloads)
    is_single = isinstance(payloads, NOT_SEQUENCES) or getattr(payloads, "ndim", None) == 0
    if is_single or not isinstance(payloads, Iterable):
        raise TypeError(f"payloads must have an item for each row, not be {kind_of(payloads)}")
    if isinstance(payloads, Sequence):
        return tuple(payloads), False
    # The rows of an array are views of it, and an iterator may reuse one buffer.
    return tuple(map(_own_copy, payloads)), False


def _own_copy(item: Any) -> Any:
    return item.copy() if isinstance(item, np.ndarray | np.void) else item
