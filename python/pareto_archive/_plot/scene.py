"""What a picture shows: points made finite, the range of each axis, and labels."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._types import Floats

if TYPE_CHECKING:
    from pareto_archive._archive import Archive

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
"""A label is the user's text, whatever `$` or `_` it holds."""

# Matplotlib's own arithmetic overflows on penalties such as 1e308.
_LARGEST_DRAWN = 1e150
_LONGEST_LABEL = 60


@dataclass(frozen=True)
class Scene:
    """A value that is off the scale, such as infinity, is moved just outside the others' range."""

    points: Floats
    off_scale: NDArray[np.bool_]
    """Which values of `points` were moved."""
    backdrop: Floats
    low: Floats
    high: Floats
    """The range of the values that were not moved. It is never empty."""
    maximize: NDArray[np.bool_]
    labels: list[str]

    @classmethod
    def of(
        cls,
        archive: "Archive",
        names: Iterable[str] | None,
        backdrop: Floats | None = None,
        also_in_view: Floats | None = None,
    ) -> "Scene":
        labels = _labels(names, archive.n_objectives)
        maximize = np.broadcast_to(archive.maximize, len(labels))
        points, backdrop, also_in_view = (
            np.reshape([] if rows is None else rows, (-1, len(labels)))
            for rows in (archive.points, backdrop, also_in_view)
        )
        low, high = _range(np.vstack([points, backdrop, also_in_view]))
        edges = low - 0.12 * (high - low), high + 0.12 * (high - low)
        return cls(
            np.clip(points, *edges),
            np.abs(points) > _LARGEST_DRAWN,
            np.clip(backdrop, *edges),
            low,
            high,
            maximize,
            [f"{text} (max)" if up else text for text, up in zip(labels, maximize, strict=True)],
        )

    def limits(self) -> tuple[Floats, Floats]:
        """The range to show, with a margin, and with room for what was moved."""
        shown = np.vstack([self.points, self.backdrop, self.low, self.high])
        margin = 0.06 * (self.high - self.low)
        return shown.min(axis=0) - margin, shown.max(axis=0) + margin


def _labels(names: Iterable[str] | None, n_objectives: int | None) -> list[str]:
    if names is None:
        return [f"objective {number + 1}" for number in range(n_objectives or 2)]
    if isinstance(names, str):
        raise TypeError("names must have a name for each objective, not be one string")
    labels = [_printable(str(name)) for name in names]
    if not labels or len(labels) != (n_objectives or len(labels)):
        raise ValueError(
            f"names has length {len(labels)}, but the archive has {n_objectives or 'some'} "
            "objectives"
        )
    return labels


def _printable(name: str) -> str:
    text = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _range(points: Floats) -> tuple[Floats, Floats]:
    on_scale = np.abs(points) <= _LARGEST_DRAWN
    low = points.min(axis=0, where=on_scale, initial=np.inf)
    high = points.max(axis=0, where=on_scale, initial=-np.inf)
    low, high = np.where(low > high, 0.0, low), np.where(low > high, 1.0, high)
    # A range within rounding of nothing has no ticks.
    size = np.maximum(np.abs(low), np.abs(high))
    room = np.where(size < 1 / _LARGEST_DRAWN, 1.0, 0.1 * size)
    room = np.where(high - low <= np.maximum(1e-12 * size, 1 / _LARGEST_DRAWN), room, 0.0)
    return low - room, high + room
