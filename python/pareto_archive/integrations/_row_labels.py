"""Finds out whether the row numbers of a Dask frame start again in each partition.

`read_csv` numbers each partition from 0, so its index cannot tell rows apart. No process sees the
whole index, so each partition reports its least labels, and these are compared as they are merged.
Labels that are all different are never taken to repeat.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Enough for two partitions to have one in common, even after a filter that kept a row in a hundred.
_SAMPLE_SIZE = 1024


class RowLabels(NamedTuple):
    """What is known about the labels of some partitions."""

    least: NDArray[Any]
    are_repeated: bool

    @classmethod
    def of(cls, labels: NDArray[Any]) -> "RowLabels":
        """Sample these labels."""
        if len(labels) > _SAMPLE_SIZE:
            labels = np.partition(labels, _SAMPLE_SIZE)[:_SAMPLE_SIZE]
        least = np.unique(labels)
        return cls(least, len(least) < len(labels))

    def joined(self, other: "RowLabels") -> "RowLabels":
        """The sample of both."""
        both = RowLabels.of(np.concatenate([self.least, other.least]))
        return RowLabels(both.least, self.are_repeated or other.are_repeated or both.are_repeated)


def has_row_numbers(frame: Any) -> bool:
    """Whether its index has integers and no name, like the one that pandas gives by default."""
    return frame.index.name is None and frame.index.dtype.kind in "iu"
