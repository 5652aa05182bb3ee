"""The three kinds of picture."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pareto_archive._plot.boxes import Boxes, boxes_of
from pareto_archive._plot.scene import PLAIN_TEXT, Scene
from pareto_archive._types import Floats

if TYPE_CHECKING:
    from pareto_archive._archive import Archive

_BACKDROP = "0.8"
_OFF_SCALE: dict[str, Any] = {"marker": "x", "color": "C3", "label": "infinite or off the scale"}
# Past this many marks, a vector file holds them as one image.
_MOST_VECTORS = 5000
_MOST_LABELLED_AXES = 40


def staircase(ax: Axes, scene: Scene, archive: "Archive") -> None:
    """The members, the boundary of what they dominate, and the rule's boxes."""
    low, high = scene.limits()
    if ax.has_data():
        # What is on the axes already must stay in view.
        shown = np.array([ax.get_xlim(), ax.get_ylim()])
        low, high = np.minimum(low, shown.min(axis=1)), np.maximum(high, shown.max(axis=1))
    if (boxes := boxes_of(archive, scene)) is not None:
        _draw_boxes(ax, boxes)
        # A box far larger than the front must not shrink the front to a dot.
        reach = high - low if len(scene.points) > 1 else np.inf
        low = np.clip(boxes.low.min(axis=0), np.maximum(low - reach, -1e151), low)
        high = np.clip(boxes.high.max(axis=0), high, np.minimum(high + reach, 1e151))
    if len(scene.backdrop):
        x, y = scene.backdrop.T
        ax.scatter(x, y, s=5, color=_BACKDROP, linewidths=0, rasterized=True)
    color = None
    if len(scene.points):
        worst = np.where(scene.maximize, low, high)
        steps = scene.points[np.argsort(scene.points[:, 0])][:: -1 if scene.maximize[0] else 1]
        x, y = np.vstack([[steps[0, 0], worst[1]], steps, [worst[0], steps[-1, 1]]]).T
        color = ax.step(x, y, where="post", linewidth=1, alpha=0.7)[0].get_color()
    _draw_members(ax, scene, color=color, zorder=3)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ax.set_xlabel(scene.labels[0], **PLAIN_TEXT)
    ax.set_ylabel(scene.labels[1], **PLAIN_TEXT)
    if boxes is not None or scene.off_scale.any():
        # Towards the worst corner there is never a member.
        upright = "lower" if scene.maximize[1] else "upper"
        corner: Any = f"{upright} {'left' if scene.maximize[0] else 'right'}"
        ax.legend(loc=corner, fontsize="small")


def scatter_3d(ax: Any, scene: Scene) -> None:
    """The members as seen from the worst corner, from where a front faces the eye."""
    if len(scene.backdrop):
        ax.computed_zorder = False
        grey = {"color": _BACKDROP, "linewidths": 0, "depthshade": False}
        ax.scatter(*scene.backdrop.T, s=4, rasterized=True, **grey)
    height = scene.points[~scene.off_scale.any(axis=1), 2]
    _draw_members(ax, scene, c=height, vmin=scene.low[2], vmax=scene.high[2], depthshade=False)
    for axis, label, *limits in zip("xyz", scene.labels, *scene.limits(), strict=True):
        getattr(ax, f"set_{axis}label")(label, labelpad=9, **PLAIN_TEXT)
        getattr(ax, f"set_{axis}lim")(*limits)
    ax.locator_params(nbins=5)
    # With the third objective maximised, the same view is from the best corner.
    towards = np.where(scene.maximize[:2] == scene.maximize[2], 1, -1)
    ax.view_init(elev=25, azim=np.degrees(np.arctan2(towards[1], towards[0])) - 8)
    ax.set_box_aspect(None, zoom=0.88)
    if scene.off_scale.any():
        ax.legend(loc="upper right", fontsize="small")


def parallel_coordinates(ax: Axes, scene: Scene) -> None:
    """A line for each member, across an upright axis for each objective with its own range."""
    count = len(scene.labels)
    places = np.arange(count)

    def heights(points: Floats) -> Floats:
        return (points - scene.low) / (scene.high - scene.low)

    def lines(points: Floats, **style: Any) -> None:
        across = places if count > 1 else np.array([-0.1, 0.1])
        paths = np.stack(np.broadcast_arrays(across, heights(points)), axis=-1)
        many = len(points) > _MOST_VECTORS
        ax.add_collection(LineCollection(list(paths), rasterized=many, **style))

    if len(scene.backdrop):
        lines(scene.backdrop, colors=_BACKDROP, linewidths=0.4)
    alpha = float(np.clip(8 / np.sqrt(len(scene.points) + 1), 0.1, 0.9))
    lines(scene.points, array=heights(scene.points)[:, 0], clim=(0, 1), linewidths=1, alpha=alpha)
    ax.vlines(places, 0, 1, color="0.25", linewidth=0.8)
    rows, columns = np.nonzero(scene.off_scale)
    if len(rows):
        ax.scatter(columns, heights(scene.points)[rows, columns], zorder=3, **_OFF_SCALE)
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
    labelled = places[:: -(-count // _MOST_LABELLED_AXES)]
    for place in labelled if len(scene.points) else []:
        low, high = _range_labels(scene.low[place], scene.high[place])
        ax.text(place, -0.015, low, ha="center", va="top", fontsize="small")
        ax.text(place, 1.015, high, ha="center", va="bottom", fontsize="small")
    labels = [scene.labels[place] for place in labelled]
    crowded = max(map(len, labels)) * len(labels) > 60
    tilt: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
    ax.set_xticks(labelled, labels, **tilt, **PLAIN_TEXT)
    margin = 0.16 if len(rows) else 0.07
    ax.set(xlim=(-0.35, count - 0.65), ylim=(-margin, 1 + margin), yticks=[])
    ax.tick_params(length=0)
    ax.set_frame_on(False)


def _range_labels(low: float, high: float) -> tuple[str, str]:
    """Both ends, with enough digits to tell them apart."""
    pairs = ((f"{low:.{digits}g}", f"{high:.{digits}g}") for digits in range(4, 18))
    return next(pair for pair in pairs if pair[0] != pair[1])


def _draw_members(ax: Any, scene: Scene, **style: Any) -> None:
    moved, count = scene.off_scale.any(axis=1), len(scene.points)
    size = float(np.clip(2000 / (count + 1), 3, 22))
    many = count > _MOST_VECTORS
    ax.scatter(*scene.points[~moved].T, s=size, linewidths=0, rasterized=many, **style)
    if moved.any():
        ax.scatter(*scene.points[moved].T, zorder=3, **_OFF_SCALE)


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
