"""The three kinds of still picture."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.transforms import Bbox, TransformedBbox

from pareto_archive._plot import style
from pareto_archive._plot.scene import Scene
from pareto_archive._plot.still import guides, marks
from pareto_archive._plot.still.boxes import Boxes, boxes_of
from pareto_archive._plot.still.guides import BETTER, PLAIN_TEXT
from pareto_archive._support.types import Floats

_MOST_LABELLED_AXES = 40
_MOST_AXES_WITH_TICKS = 20


def staircase(ax: Axes, scene: Scene) -> None:
    """The members, the boundary of what they dominate, and the rule's boxes."""
    low, high = scene.limits()
    is_first = not ax.has_data()
    if not is_first:
        # What is on the axes already must stay in view.
        shown = np.array([ax.get_xlim(), ax.get_ylim()])
        low, high = np.minimum(low, shown.min(axis=1)), np.maximum(high, shown.max(axis=1))
    if (boxes := boxes_of(scene)) is not None:
        _draw_boxes(ax, boxes)
        # A box far larger than the front must not shrink the front to a dot.
        reach = np.where(scene.is_log, 0, (high - low) / 4 if scene.n_kept > 1 else np.inf)
        low = np.clip(boxes.low.min(axis=0), np.maximum(low - reach, -1e151), low)
        high = np.clip(boxes.high.max(axis=0), high, np.minimum(high + reach, 1e151))
    scale = guides.color_scale(ax, scene, pad=0.03)
    colors: Any = marks.kept_colors(scene, scale)
    is_one_color = scale is None and len(scene.groups) == 1
    if is_one_color:
        # A second archive on the same axes takes the next colour.
        colors = style.GROUP_COLORS[len(ax.lines) % len(style.GROUP_COLORS)]
    worst = np.where(scene.maximize, low, high)
    for group in scene.groups[: style.MOST_STAIRCASES]:
        if len(points := scene.points[group.rows]):
            steps = points[np.argsort(points[:, 0])][:: -1 if scene.maximize[0] else 1]
            x, y = np.vstack([[steps[0, 0], worst[1]], steps, [worst[0], steps[-1, 1]]]).T
            color = colors if is_one_color else group.color
            ax.step(x, y, where="post", color=color, linewidth=0.8, alpha=0.55)
    remark = marks.draw_dots(ax, scene, (low, high), colors)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ax.spines[["top", "right"]].set_visible(False)
    for objective, axis in enumerate((ax.xaxis, ax.yaxis)):
        axis.set_label_text(scene.label(objective, 40), **PLAIN_TEXT)
        guides.set_ticks(axis, scene, objective)
        if is_first:
            _say_better(ax, objective, bool(scene.maximize[objective]))
    guides.draw_legend(ax, scene, 0.5 + 0.17 * ax.get_xlabel().count("\n"), remark)


def _say_better(ax: Axes, objective: int, is_maximized: bool) -> None:
    """In line with the title of the axis, at its better end."""
    text, end = ("better →", 1) if is_maximized else ("← better", 0)
    options = {"ha": "right" if is_maximized else "left", "va": "center", **BETTER}
    if objective == 0:
        ax.annotate(text, (end, 0.5), xycoords=("axes fraction", ax.xaxis.label), **options)
    else:
        options |= {"rotation": 90, "rotation_mode": "anchor"}
        ax.annotate(text, (0.5, end), xycoords=(ax.yaxis.label, "axes fraction"), **options)


def scatter_3d(ax: Any, scene: Scene) -> None:
    """The members in a box whose best corner is at the back of its floor."""
    ax.computed_zorder = False
    low, high = scene.limits()
    colors = marks.kept_colors(scene, guides.color_scale(ax, scene, pad=0.02))
    remark = marks.draw_dots(ax, scene, (low, high), colors)
    best, worst = np.where(scene.maximize, [high, low], [low, high])
    # Each arrow runs just inside the edge that bears the ticks of its axis.
    arrows = [[0.5, 0.93, 0], [0.93, 0.5, 0], [0.93, 0, 0.5]]
    for objective, letter in enumerate("xyz"):
        axis, label = getattr(ax, f"{letter}axis"), scene.label(objective, 30)
        letters = max((len(text) for _, text in scene.inner_ticks(objective)), default=0)
        pad = 4 + 1.6 * letters + 6 * label.count("\n")
        getattr(ax, f"set_{letter}label")(label, labelpad=pad, **PLAIN_TEXT)
        guides.set_ticks(axis, scene, objective)
        axis.set_pane_color("#fcfcfc")
        axis.gridlines.set_alpha(0.2)
        _draw_arrow(ax, best, worst, np.array(arrows[objective]), objective)
    ax.set(xlim=(best[0], worst[0]), ylim=(best[1], worst[1]), zlim=(best[2], worst[2]))
    ax.tick_params(labelsize="small")
    ax.view_init(elev=style.ELEVATION, azim=style.AZIMUTH)
    ax.set_proj_type("ortho")
    # The layout leaves no room for the labels of these axes, so the box must make it.
    n_breaks = max(scene.label(objective, 30).count("\n") for objective in range(3))
    ax.set_box_aspect((1, 1, 0.9), zoom=0.95 - 0.06 * n_breaks)
    guides.draw_legend(ax, scene, 0.1 * n_breaks, remark)


def _draw_arrow(ax: Any, best: Floats, worst: Floats, middle: Floats, objective: int) -> None:
    """`middle` is in shares of the way from the best corner to the worst."""
    along, across = np.eye(3)[objective], np.eye(3)[middle.argmax()]
    tip = middle - 0.15 * along
    barbs = tip + 0.04 * along + np.outer([0.015, -0.015], across)
    shares = np.array([middle + 0.15 * along, tip, barbs[0], tip, barbs[1], middle - 0.07 * across])
    *path, word = best + shares * (worst - best)
    ax.plot(*np.transpose(path), color=BETTER["color"], linewidth=0.9, zorder=2)
    way = tuple(along * (worst - best))
    ax.text(*word, "better", way, ha="center", va="center", zorder=5, **BETTER)


def parallel_coordinates(ax: Axes, scene: Scene) -> None:
    """A line for each member, across an upright axis for each objective with its own range."""
    count = len(scene.names)
    across = np.arange(count) if count > 1 else np.array([-0.1, 0.1])

    def lines(points: Floats, width: float, **options: Any) -> LineCollection:
        paths = np.stack(np.broadcast_arrays(across, scene.heights(points)), axis=-1)
        drawn = LineCollection(list(paths), linewidths=width * marks.POINTS_PER_PIXEL, **options)
        ax.add_collection(drawn, autolim=False)
        return drawn

    # Grey lines stop at the ends of the axes, short of the labels there.
    band = TransformedBbox(Bbox([[-1, 0], [count, 1]]), ax.transData)
    for layer, grey in zip(scene.backdrop, style.GREYS, strict=False):
        some = layer.points[:: -(-len(layer.points) // style.MOST_GREY_LINES) or 1]
        lines(
            some, 0.6, colors=grey, alpha=style.GREY_LINE_OPACITY, label=layer.name, zorder=1
        ).set_clip_box(band)
    rows, kept = scene.order[: style.MOST_LINES], scene.marks
    colors = marks.kept_colors(scene, guides.color_scale(ax, scene, pad=0.02))[rows]
    lines(scene.points[rows], kept.width, colors=colors, alpha=kept.opacity, zorder=2)
    ax.vlines(range(count), 0, 1, color="0.25", linewidth=0.8, zorder=2.5)
    # An arrowhead marks the better end of each axis.
    end, head = (1, "^") if scene.is_up_better else (0, "v")
    ax.plot(range(count), [end] * count, head, color="0.15", markersize=6, zorder=4)
    picked_colors = scene.picked_colors()
    if scene.subject.picked is not None and picked_colors:
        width = style.picked_marks(len(picked_colors)).width
        lines(scene.picked, width + 2, colors="white", alpha=0.85, zorder=3)
        lines(scene.picked, width, colors=picked_colors, label=scene.subject.picked.name, zorder=3)
    moved, columns = np.nonzero(scene.off_scale)
    heights = scene.heights(scene.points)
    if len(moved):
        ax.scatter(columns, heights[moved, columns], **marks.OFF_SCALE)
    for tag, height in scene.line_tags():
        color = picked_colors[tag.row - scene.n_kept] if tag.is_picked else "0.5"
        leader = {
            "arrowstyle": "-",
            "color": color,
            "linewidth": 0.6,
            "relpos": (0, 0.5),
            "shrinkB": 0,
        }
        ax.annotate(
            tag.text,
            (across[-1], heights[tag.row, -1]),
            (across[-1] + 0.045 * (count + 1), height),
            va="center",
            arrowprops=leader,
            **marks.tag_style(tag.is_picked, color),
        )
    side = 0.04 * (count + 1) if count > 1 else 0.4
    foot, top = heights.min(initial=0), heights.max(initial=1)
    ax.set(xlim=(-1.3 * side, count - 1 + side), ylim=(foot - 0.06, top + 0.06), yticks=[])
    pad = 3 * max((len(text) for _, text in scene.inner_ticks(0)), default=0)
    ax.set_ylabel("better →" if scene.is_up_better else "← better", labelpad=pad, **BETTER)
    drop = _label_parallel_axes(ax, scene)
    ax.tick_params(length=0)
    ax.set_frame_on(False)
    sampled = f"{len(rows):,} of {scene.n_kept:,} kept lines are drawn"
    guides.draw_legend(ax, scene, drop, sampled * (len(rows) < scene.n_kept))


def _label_parallel_axes(ax: Axes, scene: Scene) -> float:
    """The name, the ends and the ticks of each. Returns the inches that the names take up."""
    count = len(scene.names)
    labelled = range(0, count, -(-count // _MOST_LABELLED_AXES))
    backing = {"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.8, "linewidth": 0}
    for place in labelled if len(scene.points) else []:
        is_upright = scene.maximize[place] == scene.is_up_better
        foot, top = scene.ends(place)[:: 1 if is_upright else -1]
        ends: dict[str, Any] = {"ha": "center", "fontsize": "small", "bbox": backing, "zorder": 5}
        ax.text(place, -0.022, foot, va="top", **ends)
        ax.text(place, 1.018, top, va="bottom", **ends)
        if count <= _MOST_AXES_WITH_TICKS and (ticks := scene.inner_ticks(place)):
            left, right = ax.get_xlim()
            # The default functions are lambdas, which would keep the figure from being pickled.
            scale = ax.secondary_yaxis(
                (place - left) / (right - left), functions=(np.array, np.array)
            )
            heights = scene.heights(np.array([[value] for value, _ in ticks]))[:, place]
            scale.set_yticks(heights, [label for _, label in ticks], bbox=backing)
            scale.yaxis.tick_left()
            scale.tick_params(labelsize=7.5, length=2.5, pad=1.5, colors="0.2")
            scale.set(frame_on=False, zorder=5)
    labels = [scene.label(place, 24) for place in labelled]
    options: dict[str, Any] = {}
    if max(map(len, labels)) * len(labels) > 60:
        if max(map(len, labels)) > 24 or count > 6:
            labels = [scene.label(place, 16 if count < 7 else 13) for place in labelled]
        is_tilted = (
            count > 18 or max(len(line) for each in labels for line in each.split("\n")) > 16
        )
        options = {"fontsize": "small", **({"rotation": 30, "ha": "right"} if is_tilted else {})}
    ax.set_xticks(labelled, labels, **options, **PLAIN_TEXT)
    return 0.28 + 0.15 * max(label.count("\n") for label in labels) + 0.7 * ("rotation" in options)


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
