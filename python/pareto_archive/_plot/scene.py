"""A subject as it is drawn: its points on the scale of the axes, and the range of each axis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pareto_archive._functions.distant_rows import distant_values
from pareto_archive._plot.labels import wrapped
from pareto_archive._plot.subject import Drawable, Layer, Subject
from pareto_archive._support.types import Floats

# Matplotlib's own arithmetic overflows on penalties such as 1e308.
_LARGEST_DRAWN = 1e150


@dataclass(frozen=True)
class Scene:
    """On a logarithmic axis, each coordinate here is the logarithm of the user's value.

    A value that is off the scale, such as infinity or that of a distant row, is moved just outside
    the others' range.
    """

    points: Floats
    """Those of all the fronts."""
    off_scale: NDArray[np.bool_]
    """Which values of `points` were moved."""
    fronts: list[tuple[str, slice]]
    """The name of each front, and its part of `points`."""
    tags: Sequence[str] | None
    backdrop: list[Layer]
    picked: Layer | None
    low: Floats
    high: Floats
    """The range of the values that were not moved. It is never empty."""
    maximize: NDArray[np.bool_]
    is_log: NDArray[np.bool_]
    names: list[str]
    archive: Drawable | None

    @classmethod
    def of(cls, subject: Subject, names: list[str], also_in_view: Floats | None = None) -> "Scene":
        is_log = np.broadcast_to(subject.is_log, len(names))

        def scaled(points: Floats | None) -> Floats:
            return on_scale(np.reshape([] if points is None else points, (-1, len(names))), is_log)

        parts = [scaled(layer.points) for layer in subject.fronts]
        ends = np.cumsum([len(part) for part in parts]).tolist()
        in_view = np.vstack([*parts, scaled(also_in_view)])
        maximize = np.broadcast_to(subject.maximize, len(names))
        is_distant = distant_values(in_view, maximize.tolist())
        in_view = np.where(is_distant, np.where(maximize, -np.inf, np.inf), in_view)
        points = in_view[: ends[-1]]
        greys = [scaled(layer.points) for layer in subject.backdrop]
        least, most = _fences(np.vstack([in_view[:0], *greys]), in_view)
        near = [grey[((least <= grey) & (grey <= most)).all(axis=1)] for grey in greys]
        low, high = range_of(np.vstack([in_view, *near]))
        edges = low - 0.12 * (high - low), high + 0.12 * (high - low)
        picked = subject.picked
        return cls(
            np.clip(points, *edges),
            np.abs(points) > _LARGEST_DRAWN,
            [
                (layer.name, slice(end - len(part), end))
                for layer, part, end in zip(subject.fronts, parts, ends, strict=True)
            ],
            subject.tags,
            [
                Layer(layer.name + _outside_remark(len(grey) - len(shown)), shown)
                for layer, grey, shown in zip(subject.backdrop, greys, near, strict=True)
            ],
            picked and Layer(picked.name, np.clip(scaled(picked.points), *edges)),
            low,
            high,
            maximize,
            is_log,
            names,
            subject.archive,
        )

    def limits(self) -> tuple[Floats, Floats]:
        """The range to show, with a margin, and with room for what was moved."""
        shown = np.vstack([self.points, self.low, self.high])
        margin = (0.06 if self.tags is None else 0.18) * (self.high - self.low)
        return shown.min(axis=0) - margin, shown.max(axis=0) + margin

    def label(self, objective: int, width: int) -> str:
        """The title of an axis, in lines of at most `width` letters."""
        remarks = ["max"] * bool(self.maximize[objective]) + ["log scale"] * bool(
            self.is_log[objective]
        )
        return wrapped(self.names[objective], width, f" ({', '.join(remarks)})" * bool(remarks))


def on_scale(values: Floats, is_log: NDArray[np.bool_]) -> Floats:
    """On a logarithmic axis, a value that is not positive lies at minus infinity."""
    with np.errstate(divide="ignore"):
        return np.where(is_log, np.log10(np.maximum(values, 0)), values)


def _outside_remark(count: int) -> str:
    return f", {count:,} far outside" if count else ""


def _fences(grey: Floats, fronts: Floats) -> tuple[Floats, Floats]:
    """How far out a grey point is still drawn. A failed run would shrink the front to a dot."""
    low, high = range_of(fronts)
    if not len(grey):
        return low, high
    ordered = np.sort(np.clip(grey, -_LARGEST_DRAWN, _LARGEST_DRAWN), axis=0)
    lower, upper = ordered[len(grey) // 4], ordered[3 * len(grey) // 4]
    reach = 3 * np.maximum(upper - lower, high - low)
    least, most = np.minimum(lower - reach, low), np.maximum(upper + reach, high)
    return np.maximum(least, -_LARGEST_DRAWN), np.minimum(most, _LARGEST_DRAWN)


def range_of(points: Floats) -> tuple[Floats, Floats]:
    """For each objective, the range of the values that are on the scale. It is never empty."""
    is_drawn = np.abs(points) <= _LARGEST_DRAWN
    low = points.min(axis=0, where=is_drawn, initial=np.inf)
    high = points.max(axis=0, where=is_drawn, initial=-np.inf)
    low, high = np.where(low > high, 0.0, low), np.where(low > high, 1.0, high)
    # A range within rounding of nothing has no ticks.
    size = np.maximum(np.abs(low), np.abs(high))
    room = np.where(size < 1 / _LARGEST_DRAWN, 1.0, 0.1 * size)
    room = np.where(high - low <= np.maximum(1e-12 * size, 1 / _LARGEST_DRAWN), room, 0.0)
    return low - room, high + room
