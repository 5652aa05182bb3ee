"""The three kinds of picture, and the marks and legends that they share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize

from pareto_archive._plot.boxes import Boxes, boxes_of
from pareto_archive._plot.labels import PLAIN_TEXT, log_ticks, shortened, wrapped
from pareto_archive._plot.scene import Scene, range_of
from pareto_archive._support.types import Floats

_GREYS = ["0.8", "0.58", "#dcd2c0"]
# Matplotlib's usual colours, without the red and the grey that have other meanings here.
_COLORS = [
    "C0",
    "C1",
    "C2",
    "C4",
    "C5",
    "C6",
    "C8",
    "C9",
    "#393b79",
    "#637939",
    "#e7ba52",
    "#7b4173",
]
_OFF_SCALE: dict[str, Any] = {"marker": "x", "color": "C3", "label": "infinite or off the scale"}
_TAG: dict[str, Any] = {"fontsize": "x-small", **PLAIN_TEXT}
# Past this many marks, a vector file holds them as one image.
_MOST_VECTORS = 5000
_MOST_LABELLED_AXES = 40
_MOST_TAGS = 40
_LONGEST_TAG = 24


def staircase(ax: Axes, scene: Scene) -> None:
    """The members, the boundary of what they dominate, and the rule's boxes."""
    low, high = scene.limits()
    if ax.has_data():
        # What is on the axes already must stay in view.
        shown = np.array([ax.get_xlim(), ax.get_ylim()])
        low, high = np.minimum(low, shown.min(axis=1)), np.maximum(high, shown.max(axis=1))
    if (boxes := boxes_of(scene)) is not None:
        _draw_boxes(ax, boxes)
        # A box far larger than the front must not shrink the front to a dot.
        reach = np.where(scene.is_log, 0, high - low if len(scene.points) > 1 else np.inf)
        low = np.clip(boxes.low.min(axis=0), np.maximum(low - reach, -1e151), low)
        high = np.clip(boxes.high.max(axis=0), high, np.minimum(high + reach, 1e151))
    _draw_backdrop(ax, scene, s=7)
    worst = np.where(scene.maximize, low, high)
    for name, part, color in _colored_fronts(scene):
        if len(points := scene.points[part]):
            steps = points[np.argsort(points[:, 0])][:: -1 if scene.maximize[0] else 1]
            x, y = np.vstack([[steps[0, 0], worst[1]], steps, [worst[0], steps[-1, 1]]]).T
            color = ax.step(x, y, where="post", color=color, linewidth=1, alpha=0.7)[0].get_color()
        _draw_members(ax, scene, part, color=color, zorder=3, label=name)
    _draw_special_points(ax, scene)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    for objective, axis in enumerate((ax.xaxis, ax.yaxis)):
        axis.set_label_text(scene.label(objective, 50), **PLAIN_TEXT)
        _mark_log_axis(axis, scene, objective, low[objective], high[objective])
    # On the better side of a member there is never another point, and so room for its name.
    across, up = np.where(scene.maximize, 1, -1)
    side: dict[str, Any] = {
        "ha": "left" if across > 0 else "right",
        "va": "bottom" if up > 0 else "top",
    }
    for tag, point in _spaced_tags(scene, (scene.points - low) / (high - low) / [0.16, 0.035]):
        ax.annotate(tag, point, (3 * across, 2 * up), textcoords="offset points", **side, **_TAG)
    if boxes is not None or _has_several_colors(scene):
        # Towards the worst corner there is never a member.
        _draw_legend(
            ax, scene, f"{'lower' if up > 0 else 'upper'} {'left' if across > 0 else 'right'}"
        )


def scatter_3d(ax: Any, scene: Scene) -> None:
    """The members as seen from the worst corner, from where a front faces the eye."""
    ax.computed_zorder = not scene.backdrop and scene.picked is None
    _draw_backdrop(ax, scene, s=4, depthshade=False)
    if len(scene.fronts) == 1:
        # A colour for the height makes up for the depth that a flat picture lacks.
        heights = scene.points[~scene.off_scale.any(axis=1), 2]
        norm = _draw_color_bar(ax, scene, 2, pad=0.08)
        _draw_members(ax, scene, slice(None), c=heights, norm=norm, depthshade=False)
    else:
        for name, part, color in _colored_fronts(scene):
            _draw_members(ax, scene, part, color=color, label=name, depthshade=False)
    _draw_special_points(ax, scene, depthshade=False)
    ax.locator_params(nbins=5)
    low, high = scene.limits()
    for objective, letter in enumerate("xyz"):
        label = scene.label(objective, 30)
        getattr(ax, f"set_{letter}label")(label, labelpad=9 + 6 * label.count("\n"), **PLAIN_TEXT)
        _mark_log_axis(
            getattr(ax, f"{letter}axis"), scene, objective, low[objective], high[objective]
        )
        getattr(ax, f"set_{letter}lim")(low[objective], high[objective])
    for tag, point in _spaced_tags(scene, (scene.points - low) / (high - low) / 0.15):
        ax.text(*point, f" {tag}", zorder=10, **_TAG)
    # With the third objective maximised, the same view is from the best corner.
    towards = np.where(scene.maximize[:2] == scene.maximize[2], 1, -1)
    ax.view_init(elev=25, azim=np.degrees(np.arctan2(towards[1], towards[0])) - 8)
    # The layout leaves no room for the label of the upright axis, so the box must make it.
    ax.set_box_aspect(None, zoom=0.88 - 0.08 * scene.label(2, 30).count("\n"))
    if _has_several_colors(scene):
        _draw_legend(ax, scene, "upper right")


def parallel_coordinates(ax: Axes, scene: Scene) -> None:
    """A line for each member, across an upright axis for each objective with its own range."""
    count = len(scene.names)
    places = np.arange(count)

    def heights(points: Floats) -> Floats:
        return (points - scene.low) / (scene.high - scene.low)

    def lines(points: Floats, **style: Any) -> None:
        across = places if count > 1 else np.array([-0.1, 0.1])
        paths = np.stack(np.broadcast_arrays(across, heights(points)), axis=-1)
        many = len(points) > _MOST_VECTORS
        ax.add_collection(LineCollection(list(paths), rasterized=many, **style))

    for layer, grey in zip(scene.backdrop, _GREYS, strict=False):
        alpha = float(np.clip(5 / np.sqrt(len(layer.points) + 1), 0.15, 1))
        lines(layer.points, colors=grey, linewidths=0.5, alpha=alpha, label=layer.name)
    style = {"linewidths": 1, "alpha": float(np.clip(8 / np.sqrt(len(scene.points) + 1), 0.1, 0.9))}
    if len(scene.fronts) == 1:
        # A colour for the first objective lets the eye follow a line across the axes.
        norm = _draw_color_bar(ax, scene, 0, pad=0.01)
        lines(scene.points, array=scene.points[:, 0], norm=norm, **style)
    else:
        for name, part, color in _colored_fronts(scene):
            lines(scene.points[part], colors=color, label=name, **style)
    if scene.picked is not None:
        lines(scene.picked.points, colors="C3", linewidths=2.5, label=scene.picked.name)
    ax.vlines(places, 0, 1, color="0.25", linewidth=0.8)
    rows, columns = np.nonzero(scene.off_scale)
    if len(rows):
        ax.scatter(columns, heights(scene.points)[rows, columns], zorder=3, **_OFF_SCALE)
    for tag, point in _spaced_tags(scene, heights(scene.points)[:, -1:] / 0.03):
        end = (count - 1 if count > 1 else 0.1), heights(point)[-1]
        ax.annotate(tag, end, (4, 0), textcoords="offset points", va="center", **_TAG)
    _label_parallel_axes(ax, scene)
    margin = 0.16 if len(rows) else 0.07
    right = count - 0.65 + 0.1 * count * (scene.tags is not None)
    ax.set(xlim=(-0.35, right), ylim=(-margin, 1 + margin), yticks=[])
    ax.tick_params(length=0)
    ax.set_frame_on(False)
    if _has_several_colors(scene):
        _draw_legend(ax, scene, None)


def _label_parallel_axes(ax: Axes, scene: Scene) -> None:
    """Under each axis its name, and at its two ends its range."""
    count = len(scene.names)
    labelled = range(0, count, -(-count // _MOST_LABELLED_AXES))
    for place in labelled if len(scene.points) else []:
        ends = scene.low[place], scene.high[place]
        low, high = _range_labels(*(10**end if scene.is_log[place] else end for end in ends))
        ax.text(place, -0.015, low, ha="center", va="top", fontsize="small")
        ax.text(place, 1.015, high, ha="center", va="bottom", fontsize="small")
    labels = [scene.label(place, 24) for place in labelled]
    style: dict[str, Any] = {}
    if max(map(len, labels)) * len(labels) > 60:
        if max(map(len, labels)) > 24:
            labels = [scene.label(place, 16) for place in labelled]
        is_tilted = count > 18 or "\n" not in "".join(labels)
        style = {"fontsize": "small", **({"rotation": 30, "ha": "right"} if is_tilted else {})}
    ax.set_xticks(labelled, labels, **style, **PLAIN_TEXT)


def _range_labels(low: float, high: float) -> tuple[str, str]:
    """Both ends, with enough digits to tell them apart."""
    pairs = [(f"{low:.{digits}g}", f"{high:.{digits}g}") for digits in range(4, 18)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])


def _colored_fronts(scene: Scene) -> list[tuple[str | None, slice, Any]]:
    """Each front's entry in the legend, its points and its colour. The last ones may share both."""
    if len(scene.fronts) == 1:
        # With no colour given, a second archive on the same axes takes the next one.
        [(name, part)] = scene.fronts
        return [(name if scene.backdrop or scene.picked else None, part, None)]
    n_own = len(scene.fronts) if len(scene.fronts) <= len(_COLORS) else len(_COLORS) - 1
    others = f"{len(scene.fronts) - n_own:,} other groups"
    # Matplotlib leaves a name that starts with an underscore out of the legend.
    return [
        (f" {name}" if n < n_own else others if n == n_own else None, part, _COLORS[min(n, n_own)])
        for n, (name, part) in enumerate(scene.fronts)
    ]


def _has_several_colors(scene: Scene) -> bool:
    return bool(scene.backdrop or scene.picked or len(scene.fronts) > 1 or scene.off_scale.any())


def _draw_legend(ax: Any, scene: Scene, corner: str | None) -> None:
    """In a corner of the axes, or else under them. A legend of groups stands beside them."""
    place: dict[str, Any] = {"loc": corner}
    if len(scene.fronts) > 1:
        place = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "frameon": False}
    elif corner is None:
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 1.0), "ncols": 3, "frameon": False}
        ax.set_ylim(top=ax.get_ylim()[1] + 0.09)
    legend = ax.legend(fontsize="small", **place)
    for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True):
        text.set(text=wrapped(text.get_text(), 26 if len(scene.fronts) > 1 else 50), **PLAIN_TEXT)
        handle.set_alpha(1)
        if hasattr(handle, "set_sizes"):
            handle.set_sizes([28])
        elif hasattr(handle, "set_drawstyle"):
            handle.set_linewidth(2)


def _draw_color_bar(ax: Any, scene: Scene, objective: int, pad: float) -> Normalize:
    """The legend of a colour that follows one objective. Returns the scale of that colour."""
    low, high = range_of(np.where(scene.off_scale, np.inf, scene.points))
    norm = Normalize(low[objective], high[objective])
    if len(scene.points) > 1:
        bar = ax.figure.colorbar(ScalarMappable(norm), ax=ax, shrink=0.6, aspect=30, pad=pad)
        label = wrapped(f"kept, by {scene.names[objective]}", 40)
        bar.set_label(label, fontsize="small", **PLAIN_TEXT)
        bar.ax.tick_params(labelsize="small")
        _mark_log_axis(bar.ax.yaxis, scene, objective, low[objective], high[objective])
    return norm


def _mark_log_axis(axis: Any, scene: Scene, objective: int, low: float, high: float) -> None:
    if scene.is_log[objective]:
        axis.set_ticks(*log_ticks(low, high))


def _spaced_tags(scene: Scene, places: Floats) -> list[tuple[str, Any]]:
    """The tags that have room, with their points. In `places`, a tag takes up one unit each way."""
    if scene.tags is None:
        return []
    chosen: list[int] = []
    is_free = np.ones(len(places), bool)
    while is_free.any() and len(chosen) < _MOST_TAGS:
        chosen.append(row := int(is_free.argmax()))
        is_free &= (np.abs(places - places[row]) >= 1).any(axis=1)
    return [(shortened(scene.tags[row], _LONGEST_TAG), scene.points[row]) for row in chosen]


def _draw_backdrop(ax: Any, scene: Scene, **style: Any) -> None:
    for layer, grey in zip(scene.backdrop, _GREYS, strict=False):
        ax.scatter(
            *layer.points.T, color=grey, linewidths=0, rasterized=True, label=layer.name, **style
        )


def _draw_members(ax: Any, scene: Scene, part: slice, **style: Any) -> None:
    points, count = scene.points[part][~scene.off_scale[part].any(axis=1)], len(scene.points)
    size = float(np.clip(2000 / (count + 1), 3, 22))
    ax.scatter(*points.T, s=size, linewidths=0, rasterized=count > _MOST_VECTORS, **style)


def _draw_special_points(ax: Any, scene: Scene, **style: Any) -> None:
    """Those that were moved onto the scale, and those that were picked."""
    if (moved := scene.off_scale.any(axis=1)).any():
        ax.scatter(*scene.points[moved].T, zorder=3, **_OFF_SCALE, **style)
    if scene.picked is not None:
        ring = {"s": 130, "facecolors": "none", "edgecolors": "C3", "linewidths": 1.5}
        ax.scatter(*scene.picked.points.T, zorder=4, label=scene.picked.name, **ring, **style)


def _draw_boxes(ax: Axes, boxes: Boxes) -> None:
    if boxes.lines:
        x, y = boxes.lines
        ax.vlines(x, y[0], y[-1], color="0.88", linewidth=0.5, zorder=0)
        ax.hlines(y, x[0], x[-1], color="0.88", linewidth=0.5, zorder=0)
    (left, bottom), (right, top) = boxes.low.T, boxes.high.T
    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
    style: dict[str, Any] = {"facecolor": "#fde3c0", "edgecolor": "#e8a855", "linewidth": 0.5}
    rectangles = list(corners.transpose(2, 0, 1))
    ax.add_collection(PolyCollection(rectangles, label=boxes.label, zorder=0.5, **style))
