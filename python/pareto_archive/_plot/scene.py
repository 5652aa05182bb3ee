"""A subject as it is drawn, on a page and in a still picture alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_archive._functions.distant_rows import distant_values
from pareto_archive._plot import style
from pareto_archive._plot.labels import naming_column, shortened, wrapped
from pareto_archive._plot.numbers import range_labels, ticks
from pareto_archive._plot.subject import Layer, Subject
from pareto_archive._support.types import Floats, Indices

# The arithmetic of drawing overflows on penalties such as 1e308.
LARGEST_DRAWN = 1e150
# As shares of an axis's range: where values off the scale go, and the room left around the front.
_EDGE, _MARGIN, _MARGIN_FOR_TAGS = 0.1, 0.04, 0.12
# So few rows do not paint over one another.
_FEW_ROWS = 100


class Group(NamedTuple):
    """A front. When there are more than colours, the last ones share an entry in the legend."""

    entry: str
    color: str
    rows: slice


class Tag(NamedTuple):
    """A name to draw beside a row."""

    text: str
    row: int
    """Its place in `Scene.points`."""
    is_picked: bool


@dataclass(frozen=True)
class Scene:
    """On a logarithmic axis, each coordinate here is the logarithm of the user's value.

    The kept and the picked rows set the scale. A value of theirs that is off it, such as infinity
    or that of a distant row, is moved just outside the others' range.
    """

    subject: Subject
    names: list[str]
    points: Floats
    """Those of all the fronts, and then the picked ones."""
    off_scale: NDArray[np.bool_]
    """Which values of `points` were moved."""
    n_kept: int
    backdrop: list[Layer]
    """These points may lie anywhere, as they have no say in the scale."""
    low: Floats
    high: Floats
    """The range of the values that were not moved. It is never empty."""
    maximize: NDArray[np.bool_]
    is_log: NDArray[np.bool_]

    @classmethod
    def of(cls, subject: Subject, names: list[str], also_in_view: Sequence[Layer] = ()) -> "Scene":
        is_log = np.broadcast_to(subject.is_log, len(names))
        maximize = np.broadcast_to(subject.maximize, len(names))

        def scaled(*layers: Layer) -> Floats:
            parts = (np.reshape(layer.points, (-1, len(names))) for layer in layers)
            return on_scale(np.vstack([np.zeros((0, len(names))), *parts]), is_log)

        kept, grey = scaled(*subject.fronts), scaled(*subject.backdrop)
        own = np.vstack([kept, scaled(*filter(None, [subject.picked]))])
        in_view = np.vstack(
            [own, scaled(*also_in_view), grey[: None if subject.shows_whole_backdrop else 0]]
        )
        flags = maximize.tolist()
        is_distant = distant_values(in_view, flags)
        if len(grey):
            # A front may be too small to say by itself what is usual.
            is_distant |= distant_values(in_view, flags, np.vstack([in_view, grey]))
        in_view = np.where(is_distant, np.where(maximize, -np.inf, np.inf), in_view)
        low, high = _range_of(in_view, grey)
        points, edge = in_view[: len(own)], _EDGE * (high - low)
        return cls(
            subject,
            names,
            np.clip(points, low - edge, high + edge),
            np.abs(points) > LARGEST_DRAWN,
            len(kept),
            [Layer(layer.name, scaled(layer)) for layer in subject.backdrop],
            low,
            high,
            maximize,
            is_log,
        )

    @property
    def picked(self) -> Floats:
        return self.points[self.n_kept :]

    @property
    def marks(self) -> style.Marks:
        return style.kept_marks(self.n_kept, len(self.picked))

    def limits(self) -> tuple[Floats, Floats]:
        """The range of a scatter, with room for what was moved, and for names at the better end."""
        shown, span = np.vstack([self.points, self.low, self.high]), self.high - self.low
        better = _MARGIN_FOR_TAGS if self.tags and len(self.names) == 2 else _MARGIN
        return (
            shown.min(axis=0) - np.where(self.maximize, _MARGIN, better) * span,
            shown.max(axis=0) + np.where(self.maximize, better, _MARGIN) * span,
        )

    def label(self, objective: int, width: int) -> str:
        """The title of an axis, in lines of at most `width` letters."""
        return wrapped(self.names[objective], width, self.remark(objective))

    def remark(self, objective: int) -> str:
        """What follows the name of an axis."""
        remarks = {"max": self.maximize[objective], "log scale": self.is_log[objective]}
        text = ", ".join(remark for remark, holds in remarks.items() if holds)
        return text and f" ({text})"

    @property
    def is_up_better(self) -> bool:
        """All parallel axes have the same better end: the one that turns the fewest over."""
        return bool(self.maximize.mean() > 0.5)

    def heights(self, points: Floats) -> Floats:
        """Where values lie on their parallel axes, from 0 at the foot to 1 at the top."""
        with np.errstate(over="ignore"):
            shares = np.clip((points - self.low) / (self.high - self.low), -1e3, 1e3)
        return np.where(self.maximize == self.is_up_better, shares, 1 - shares)

    def ends(self, objective: int) -> list[str]:
        """The labels of the least and the greatest value on an axis."""
        ends = float(self.low[objective]), float(self.high[objective])
        return range_labels(
            *(10 ** min(end, 308) if self.is_log[objective] else end for end in ends)
        )

    def inner_ticks(self, objective: int) -> list[tuple[float, str]]:
        """The ticks of a parallel axis, which keep clear of the labels at its ends."""
        low, high = float(self.low[objective]), float(self.high[objective])
        room = 0.03 * (high - low)
        return ticks(low + room, high - room, bool(self.is_log[objective]))

    @cached_property
    def groups(self) -> list[Group]:
        fronts, colors = self.subject.fronts, style.GROUP_COLORS
        n_own = len(fronts) if len(fronts) <= len(colors) else len(colors) - 1
        ends = np.cumsum([0, *(len(front.points) for front in fronts)]).tolist()
        others = f"{len(fronts) - n_own:,} other groups"
        return [
            Group(
                front.name if n < n_own else others, colors[min(n, n_own)], slice(*ends[n : n + 2])
            )
            for n, front in enumerate(fronts)
        ]

    @property
    def color_by(self) -> int | None:
        """The objective that colours the kept rows. With None, each has its group's colour."""
        if self.subject.color_by is not None:
            return self.subject.color_by
        if len(self.groups) > 1 or len(self.names) < 3:
            return None
        # In space it makes up for the depth that a flat picture lacks.
        return 2 if len(self.names) == 3 else 0

    def color_stops(self, objective: int) -> list[tuple[float, str]]:
        """Shares of an axis's range, rising from 0 to 1, and the colour at each.

        They lean to the quantiles of the kept rows, or a few far values would leave all the rest
        in one colour.
        """
        even = np.linspace(0, 1, len(style.RAMP))
        low, high = self.low[objective], self.high[objective]
        shares = np.clip((self.points[: self.n_kept, objective] - low) / (high - low), 0, 1)
        stops = 0.9 * np.quantile(shares, even) + 0.1 * even if self.n_kept > 2 else even
        colors = style.RAMP[:: -1 if self.maximize[objective] else 1]
        return list(zip([0.0, *stops[1:-1].tolist(), 1.0], colors, strict=True))

    @cached_property
    def extremes(self) -> list[int]:
        """The kept rows that are best in some objective."""
        signed = np.where(self.maximize, -1, 1) * self.points[: self.n_kept]
        return list(dict.fromkeys(signed.argmin(axis=0).tolist())) if self.n_kept else []

    @cached_property
    def order(self) -> Indices:
        """The kept rows, so mixed that no part of a front paints over the rest.

        Any start of it is an even sample, but for the ends of the axes, which come first.
        """
        if self.n_kept <= _FEW_ROWS:
            return np.arange(self.n_kept)
        draws, kept = np.random.default_rng(0).random(self.n_kept), self.points[: self.n_kept]
        draws[[*kept.argmin(axis=0), *kept.argmax(axis=0)]] = -1
        return np.argsort(draws, kind="stable")

    @cached_property
    def picked_names(self) -> list[str]:
        """Their labels. Failing those, one row goes by what it is, and several by their order."""
        picked, heading = self.subject.picked, self.subject.heading
        if picked is None or not len(picked.points):
            return []
        if heading is not None:
            kept = [row for front in self.subject.fronts for row in front.cells]
            rows = list(dict.fromkeys(map(tuple, [*kept, *picked.cells])))
            if (column := naming_column(heading, rows)) is not None:
                return [row[column] for row in picked.cells]
        count = len(picked.points)
        return [picked.name] if count == 1 else [f"#{n + 1}" for n in range(count)]

    @cached_property
    def tags(self) -> list[Tag]:
        """The names to draw in a scatter if they have room, the weightiest first."""
        return self._tags(style.MOST_TAGS)

    def line_tags(self) -> list[tuple[Tag, float]]:
        """The names beside the last parallel axis, with heights that give each its room."""
        tags = self._tags(style.MOST_LINE_TAGS)
        wanted = self.heights(self.points[[tag.row for tag in tags]])[:, -1]
        order = np.argsort(wanted, kind="stable")
        steps = np.arange(len(tags)) / (style.MOST_LINE_TAGS - 1)
        # The mean of pushing them apart upwards and downwards leaves each crowd where it was.
        starts = wanted[order] - steps
        up, down = np.maximum.accumulate(starts), np.minimum.accumulate(starts[::-1])[::-1]
        heights = np.clip((up + down) / 2, 0, 1 - steps.max(initial=0)) + steps
        return [(tags[n], height) for n, height in zip(order, heights.tolist(), strict=True)]

    def picked_colors(self) -> list[str]:
        """Those of the picked lines. Lines that end side by side differ."""
        places = np.argsort(np.argsort(self.heights(self.picked)[:, -1], kind="stable"))
        return [style.PICKED_COLORS[place % len(style.PICKED_COLORS)] for place in places]

    def _tags(self, most: int) -> list[Tag]:
        tags = [Tag(name, self.n_kept + n, True) for n, name in enumerate(self.picked_names)]
        heading, picked = self.subject.heading, self.subject.picked
        if heading is not None and heading.label is not None:
            cells = [row for front in self.subject.fronts for row in front.cells]
            taken = set(map(tuple, picked.cells if picked else ()))
            rows = range(self.n_kept) if self.n_kept <= most else [] if tags else self.extremes
            tags += [
                Tag(cells[n][heading.label], n, False) for n in rows if tuple(cells[n]) not in taken
            ]
        short = (tag._replace(text=shortened(tag.text, style.LONGEST_TAG)) for tag in tags[:most])
        return [tag for tag in short if tag.text]


def on_scale(values: Floats, is_log: NDArray[np.bool_]) -> Floats:
    """On a logarithmic axis, a value that is not positive lies at minus infinity."""
    with np.errstate(divide="ignore"):
        return np.where(is_log, np.log10(np.maximum(values, 0)), values)


def _range_of(points: Floats, grey: Floats) -> tuple[Floats, Floats]:
    """For each objective, the range of the values that are on the scale. It is never empty."""
    is_drawn = np.abs(points) <= LARGEST_DRAWN
    low = points.min(axis=0, where=is_drawn, initial=np.inf)
    high = points.max(axis=0, where=is_drawn, initial=-np.inf)
    for objective in np.flatnonzero(low >= high):
        # A single value has no scale, so it borrows one from the nearer half of the grey rows.
        values = grey[np.abs(grey[:, objective]) <= LARGEST_DRAWN, objective]
        if low[objective] == high[objective]:
            values = values[np.argsort(np.abs(values - low[objective]))[: (len(values) + 1) // 2]]
        low[objective] = values.min(initial=low[objective])
        high[objective] = values.max(initial=high[objective])
    low, high = np.where(low > high, 0.0, low), np.where(low > high, 1.0, high)
    # A range within rounding of nothing has no ticks.
    size = np.maximum(np.abs(low), np.abs(high))
    room = np.where(size < 1 / LARGEST_DRAWN, 1.0, 0.1 * size)
    room = np.where(high - low <= np.maximum(1e-12 * size, 1 / LARGEST_DRAWN), room, 0.0)
    return low - room, high + room
