"""The dots of a scatter in the plane or in space, and the names beside them."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform
from mpl_toolkits.mplot3d.proj3d import proj_transform

from pareto_archive._plot import style
from pareto_archive._plot.scene import Scene
from pareto_archive._plot.still.guides import PLAIN_TEXT
from pareto_archive._support.types import Floats

POINTS_PER_PIXEL = 0.75
OFF_SCALE: dict[str, Any] = {"marker": "x", "color": "0.15", "label": style.OFF_SCALE, "zorder": 4}
MOST_VECTORS = 5000
"""Past this many marks, a vector file holds them as one image."""


def kept_colors(scene: Scene, scale: ScalarMappable | None) -> Floats:
    """A colour for each kept row."""
    if scale is not None:
        return np.asarray(scale.to_rgba(scene.points[: scene.n_kept, scene.color_by]))
    counts = [group.rows.stop - group.rows.start for group in scene.groups]
    return np.repeat(to_rgba_array([group.color for group in scene.groups]), counts, axis=0)


def tag_style(is_picked: bool, color: str = style.PICKED_COLORS[0]) -> dict[str, Any]:
    emphasis = {"color": color, "fontweight": "bold"} if is_picked else {"color": "0.2"}
    return {"fontsize": 8, **emphasis, **PLAIN_TEXT}


def draw_dots(ax: Any, scene: Scene, limits: tuple[Floats, Floats], colors: Any) -> str:
    """Grey rows at the back, and picked ones in front. Returns a remark on those left outside."""
    flat = {"depthshade": False} if ax.name == "3d" else {}

    def scatter(points: Floats, radius: float, **options: Any) -> None:
        options = {"linewidths": 0, "rasterized": len(points) > MOST_VECTORS, **flat, **options}
        ax.scatter(*points.T, s=(2 * radius * POINTS_PER_PIXEL) ** 2, **options)

    n_outside = 0
    for layer, grey in zip(scene.backdrop, style.GREYS, strict=False):
        is_inside = ((limits[0] <= layer.points) & (layer.points <= limits[1])).all(axis=1)
        scatter(layer.points[is_inside], 2, color=grey, label=layer.name, rasterized=True, zorder=1)
        n_outside += int((~is_inside).sum())
    is_moved = np.asarray(scene.off_scale.any(axis=1))
    rows = scene.order[~is_moved[scene.order]]
    is_one_color = scene.color_by is None and len(scene.groups) == 1
    label = (
        scene.groups[0].entry if is_one_color and (scene.backdrop or len(scene.picked)) else None
    )
    color = colors[rows] if isinstance(colors, np.ndarray) else colors
    scatter(scene.points[rows], scene.marks.radius, color=color, label=label, zorder=3)
    if is_moved.any():
        scatter(scene.points[is_moved], 4, linewidths=1.3, **OFF_SCALE)
    if scene.subject.picked is not None and len(scene.picked):
        ring = {"color": style.PICKED_COLORS[0], "edgecolors": "white", "linewidths": 1.1}
        radius = style.picked_marks(len(scene.picked)).radius
        scatter(scene.picked, radius, label=scene.subject.picked.name, zorder=3.5, **ring)
    if scene.tags:
        ax.add_artist(Tags(ax, scene))
    return f"{n_outside:,} grey {'row is' if n_outside == 1 else 'rows are'} out of view" * (
        n_outside > 0
    )


class Tags(Artist):
    """The names beside dots. Their room is known only once the figure is laid out and drawn."""

    zorder = 10

    def __init__(self, ax: Any, scene: Scene) -> None:
        super().__init__()
        self._ax, self._scene = ax, scene
        backing = {"boxstyle": "round,pad=0.12", "color": "white", "alpha": 0.85, "linewidth": 0}
        self._texts = [
            Text(text=tag.text, ha="center", va="center", bbox=backing, **tag_style(tag.is_picked))
            for tag in scene.tags
        ]
        for text in self._texts:
            text.set(figure=ax.figure, transform=IdentityTransform())
        self.set_in_layout(False)

    def get_children(self) -> list[Artist]:
        return [*self._texts]

    def draw(self, renderer: Any) -> None:
        ax, scene = self._ax, self._scene
        pixel = renderer.points_to_pixels(POINTS_PER_PIXEL)
        flat = proj_transform(*scene.points.T, ax.M)[:2] if ax.name == "3d" else scene.points.T
        dots = ax.transData.transform(np.column_stack(list(flat)))
        kept, picked = dots[scene.order[: style.MOST_LINES]], dots[scene.n_kept :]
        middle = dots.mean(axis=0)
        # Each box is a centre and half a size.
        taken = np.hstack([picked, np.full(picked.shape, 6 * pixel)])
        for tag, text in zip(scene.tags, self._texts, strict=True):
            text.set_visible(True)
            dot = dots[tag.row]
            half = np.divide(text.get_window_extent(renderer).size, 2) + 1.5 * pixel
            # On the better side of a front there is no other row. In space, outwards is freest.
            side = dot - middle if ax.name == "3d" else np.where(scene.maximize, 1.0, -1.0)
            near, centres = _places(dot, half, side, pixel, None if tag.is_picked else 1)
            is_inside = (centres - half >= ax.bbox.min) & (centres + half <= ax.bbox.max)
            is_free = is_inside.all(axis=1)
            is_free &= ~(abs(centres[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(2).any(1)
            hides = (abs(centres[:, None] - kept) < half + 2 * pixel).all(axis=2).any(axis=1)
            costs = np.arange(len(centres)) + style.TAG_COST_OF_HIDING * hides
            is_free &= tag.is_picked | ~hides
            text.set_visible(bool(is_free.any()))
            if is_free.any():
                best = np.where(is_free, costs, np.inf).argmin()
                text.set_position(centres[best])
                taken = np.vstack([taken, [*centres[best], *half]])
                if tag.is_picked:
                    leader = Line2D(
                        *zip(dot, near[best], strict=True), color=text.get_color(), linewidth=0.6
                    )
                    leader.draw(renderer)
        for text in self._texts:
            text.draw(renderer)


def _places(
    dot: Floats, half: Floats, side: Floats, pixel: float, n_distances: int | None
) -> tuple[Floats, Floats]:
    """Each place that a name may take: the point of it that faces the dot, and its centre."""
    angles = np.arctan2(side[1], side[0]) + np.radians(style.TAG_TURNS)
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    near = dot + pixel * np.multiply.outer(style.TAG_DISTANCES[:n_distances], ways)
    return near.reshape(-1, 2), (near + half * np.clip(2 * ways, -1, 1)).reshape(-1, 2)
