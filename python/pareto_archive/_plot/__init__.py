"""Pictures of an archive, in the user's units. Importing this needs Matplotlib."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from pareto_archive._extras import needs_extra
from pareto_archive._types import Floats

with needs_extra("plot"):
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

from pareto_archive._plot import views
from pareto_archive._plot.scene import PLAIN_TEXT, Scene

if TYPE_CHECKING:
    from pareto_archive._archive import Archive

_PANELS_ACROSS = 3


def plot(archive: "Archive", ax: Axes | None, names: Iterable[str] | None) -> Axes:
    """Draw the members on `ax`, or on a new pyplot figure."""
    scene = Scene.of(archive, names)
    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=_panel_size(scene), layout="constrained")
        ax = figure.add_subplot(projection=_projection(scene))
    _draw(ax, scene, archive)
    return ax


def panels(
    archives: Mapping[str, "Archive"], names: Iterable[str], backdrop: Floats | None = None
) -> Figure:
    """A figure with a panel for each archive under its title, all on one scale.

    The `backdrop` is drawn in grey behind each. No window or pyplot state is involved.
    """
    names = list(names)
    held = [archive.points for archive in archives.values() if len(archive)]
    everything = np.vstack([np.empty((0, len(names))), *held])
    scenes = [Scene.of(archive, names, backdrop, everything) for archive in archives.values()]
    across = min(len(scenes), _PANELS_ACROSS)
    down = math.ceil(len(scenes) / across)
    width, height = np.multiply(_panel_size(scenes[0]), 1 if len(scenes) == 1 else 0.72)
    figure = Figure(figsize=(width * across, height * down), layout="constrained")
    for place, ((title, archive), scene) in enumerate(zip(archives.items(), scenes, strict=True)):
        ax = figure.add_subplot(down, across, place + 1, projection=_projection(scene))
        _draw(ax, scene, archive)
        ax.set_title(title, fontsize="medium", **PLAIN_TEXT)
    return figure


def _projection(scene: Scene) -> str | None:
    return "3d" if len(scene.labels) == 3 else None


def _panel_size(scene: Scene) -> tuple[float, float]:
    if len(scene.labels) == 3:
        return 6.4, 5.6
    return min(max(6.4, 1.1 * len(scene.labels)), 24.0), 4.8


def _draw(ax: Axes, scene: Scene, archive: "Archive") -> None:
    n_objectives = len(scene.labels)
    if ax.name == "3d":
        if n_objectives != 3:
            raise ValueError(f"3-D axes show 3 objectives, and the archive has {n_objectives}")
        views.scatter_3d(ax, scene)
    elif n_objectives == 2:
        views.staircase(ax, scene, archive)
    else:
        views.parallel_coordinates(ax, scene)
