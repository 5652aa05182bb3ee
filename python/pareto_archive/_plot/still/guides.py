"""What explains a still picture: its ticks, its legend and its colour bar."""

from typing import Any

from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, Locator
from matplotlib.transforms import ScaledTranslation

from pareto_archive._plot import style
from pareto_archive._plot.labels import wrapped
from pareto_archive._plot.numbers import ticks, written
from pareto_archive._plot.scene import Scene

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
"""A label is the user's text, whatever `$` or `_` it holds."""
BETTER: dict[str, Any] = {"color": "0.35", "fontsize": "small", "fontstyle": "italic", **PLAIN_TEXT}


class _RoundPlaces(Locator):
    def __init__(self, is_log: bool) -> None:
        self._is_log = is_log

    def __call__(self) -> list[float]:
        assert self.axis is not None
        low, high = sorted(map(float, self.axis.get_view_interval()))
        return [place for place, _ in ticks(low, high, self._is_log)]


class _WrittenValues(Formatter):
    def __init__(self, is_log: bool) -> None:
        self._is_log = is_log

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        if self._is_log:
            # The way through a logarithm and back costs the last digits.
            return written([10 ** min(float(value), 308) for value in values], 12)
        return written(list(map(float, values)))


def set_ticks(axis: Any, scene: Scene, objective: int) -> None:
    """They follow the axis if it is zoomed, or if more is drawn on it."""
    axis.set_major_locator(_RoundPlaces(bool(scene.is_log[objective])))
    axis.set_major_formatter(_WrittenValues(bool(scene.is_log[objective])))


def color_scale(ax: Any, scene: Scene, pad: float) -> ScalarMappable | None:
    """The colours of the objective that has them, if one has. This draws their bar."""
    if (objective := scene.color_by) is None:
        return None
    is_maximized = scene.maximize[objective]
    ramp = LinearSegmentedColormap.from_list("kept", scene.color_stops(objective), N=2048)
    scale = ScalarMappable(Normalize(scene.low[objective], scene.high[objective]), ramp)
    if scene.n_kept > 1:
        bar = ax.figure.colorbar(scale, ax=ax, shrink=0.55, aspect=28, pad=pad)
        bar.set_label(
            wrapped(f"kept, by {scene.names[objective]}", 40), fontsize="small", **PLAIN_TEXT
        )
        bar.ax.tick_params(labelsize="small")
        bar.outline.set_visible(False)
        set_ticks(bar.ax.yaxis, scene, objective)
        # It runs the same way as the upright axes beside it.
        if len(scene.names) > 2 and is_maximized != (ax.name != "3d" and scene.is_up_better):
            bar.ax.invert_yaxis()
    return scale


def draw_legend(ax: Any, scene: Scene, drop: float, remark: str = "") -> None:
    """Outside the axes, so that it hides no row: `drop` inches below, or beside them for groups."""
    entries = {label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    is_beside = len(scene.groups) > 1 and scene.color_by is None
    if is_beside:
        dots = {
            g.entry: Line2D([], [], color=g.color, marker="o", linewidth=0) for g in scene.groups
        }
        entries = {f" {entry}": dot for entry, dot in dots.items()} | entries
    if remark:
        entries[remark] = Line2D([], [], linewidth=0)
    if not entries:
        return
    labels = [wrapped(label, 26 if is_beside else 50) for label in entries]
    place: dict[str, Any]
    if is_beside:
        # The names of lines stand between the last axis and the legend.
        is_parallel = ax.name != "3d" and len(scene.names) != 2
        letters = max((len(tag.text) for tag in scene.tags), default=0) * is_parallel
        shift, place = (0.1 + 0.075 * letters, 0.0), {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    else:
        across = len(labels) if sum(len(label) + 8 for label in labels) < 84 else 2
        shift = 0, -drop
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": across}
    anchor = ax.transAxes + ScaledTranslation(*shift, ax.figure.dpi_scale_trans)
    legend = ax.legend(
        entries.values(), labels, fontsize="small", frameon=False, bbox_transform=anchor, **place
    )
    for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True):
        text.set(**PLAIN_TEXT)
        handle.set_alpha(1)
        if hasattr(handle, "set_sizes"):
            handle.set_sizes([45])
        elif hasattr(handle, "set_drawstyle") and handle.get_linewidth():
            handle.set_linewidth(2.5)
            if scene.subject.picked is not None and text.get_text() == scene.subject.picked.name:
                handle.set_color(style.PICKED_COLORS[0])
