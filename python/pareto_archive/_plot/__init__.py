"""Pictures of fronts, in the user's units. Importing this needs Matplotlib.

A `Subject` says what to draw, `scene` scales it, `boxes` finds a rule's rectangles, and `views`
draws. Nothing here imports the archive: `subject.Drawable` lists what is needed of one.
"""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from pareto_archive._support.extras import needs_extra

with needs_extra("plot"):
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

from pareto_archive._plot import views
from pareto_archive._plot.labels import PLAIN_TEXT, checked_names
from pareto_archive._plot.scene import Scene
from pareto_archive._plot.subject import Drawable, Layer, Subject

__all__ = ["Layer", "Subject", "panels", "plot"]

_PANELS_ACROSS = 3


def plot(archive: Drawable, ax: Axes | None, names: Iterable[str] | None) -> Axes:
    """Draw the members on `ax`, or on a new pyplot figure. `names` overrides the archive's own."""
    labels = checked_names(archive.names if names is None else names, archive.n_objectives)
    scene = Scene.of(Subject.of(archive), labels)
    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=_panel_size(scene), layout="constrained")
        ax = figure.add_subplot(projection=_projection(scene))
    _draw(ax, scene)
    return ax


def panels(subjects: Mapping[str, Subject], names: list[str]) -> Figure:
    """A figure with a panel for each subject under its title, all on one scale.

    No window or pyplot state is involved.
    """
    fronts = [layer.points for subject in subjects.values() for layer in subject.fronts]
    everything = np.vstack([np.reshape(points, (-1, len(names))) for points in fronts])
    scenes = [Scene.of(subject, names, everything) for subject in subjects.values()]
    across = min(len(scenes), _PANELS_ACROSS)
    down = math.ceil(len(scenes) / across)
    width, height = np.multiply(_panel_size(scenes[0]), 1 if len(scenes) == 1 else 0.8)
    figure = Figure(figsize=(width * across, height * down), layout="constrained")
    for place, (title, scene) in enumerate(zip(subjects, scenes, strict=True)):
        ax = figure.add_subplot(down, across, place + 1, projection=_projection(scene))
        _draw(ax, scene)
        ax.set_title(title, fontsize="medium", **PLAIN_TEXT)
    return figure


def _projection(scene: Scene) -> str | None:
    return "3d" if len(scene.names) == 3 else None


def _panel_size(scene: Scene) -> tuple[float, float]:
    """In inches. A legend of groups stands beside the axes, and gets room of its own."""
    legend = 1.8 * (len(scene.fronts) > 1)
    if len(scene.names) == 3:
        return 7.2 + legend, 6.0
    return min(max(6.4, 1.3 * len(scene.names) + 1), 26.0) + legend, 4.8 + 0.6 * (
        len(scene.names) > 3
    )


def _draw(ax: Axes, scene: Scene) -> None:
    n_objectives = len(scene.names)
    if ax.name == "3d":
        if n_objectives != 3:
            raise ValueError(f"3-D axes show 3 objectives, and the archive has {n_objectives}")
        views.scatter_3d(ax, scene)
    elif n_objectives == 2:
        views.staircase(ax, scene)
    else:
        views.parallel_coordinates(ax, scene)
