"""Still pictures. Importing this needs Matplotlib.

`views` has the three kinds, `marks` and `guides` what they share, and `boxes` a rule's rectangles.
"""

import math
import textwrap
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from pareto_archive._support.extras import needs_extra

with needs_extra("plot"):
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

from pareto_archive._plot.labels import checked_names, shortened
from pareto_archive._plot.scene import Scene
from pareto_archive._plot.still import views
from pareto_archive._plot.still.guides import PLAIN_TEXT
from pareto_archive._plot.subject import Drawable, Subject

_PANELS_ACROSS = 3
_TITLE_LETTERS_PER_INCH = 9


def plot(
    archive: Drawable, ax: Axes | None, names: Iterable[str] | None, color_by: Hashable | None
) -> Axes:
    """Draw the members on `ax`, or on a new pyplot figure. `names` overrides the archive's own."""
    labels = checked_names(archive.names if names is None else names, archive.n_objectives)
    subject = Subject.of(archive)
    if color_by is not None:
        known: list[list[object]] = [[*(archive.names or ())], [*labels], [*range(len(labels))]]
        places = [each.index(color_by) for each in known if color_by in each]
        if not places:
            raise ValueError(f"color_by names {color_by!r}, but the objectives are {labels}")
        subject = replace(subject, color_by=places[0])
    scene = Scene.of(subject, labels)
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
    is_alone = len(subjects) == 1
    fronts = [] if is_alone else [layer for each in subjects.values() for layer in each.fronts]
    scenes = [Scene.of(subject, names, fronts) for subject in subjects.values()]
    across = min(len(scenes), _PANELS_ACROSS)
    down = math.ceil(len(scenes) / across)
    width, height = np.multiply(_panel_size(scenes[0]), 1 if is_alone else 0.8)
    figure = Figure(figsize=(width * across, height * down), layout="constrained")
    letters = int(_TITLE_LETTERS_PER_INCH * width)
    for place, (title, scene) in enumerate(zip(subjects, scenes, strict=True)):
        ax = figure.add_subplot(down, across, place + 1, projection=_projection(scene))
        _draw(ax, scene)
        lines = (textwrap.fill(shortened(line, 2 * letters), letters) for line in title.split("\n"))
        if is_alone:
            figure.suptitle("\n".join(lines), fontweight="bold", **PLAIN_TEXT)
        else:
            ax.set_title("\n".join(lines), fontsize="medium", **PLAIN_TEXT)
    return figure


def _projection(scene: Scene) -> str | None:
    return "3d" if len(scene.names) == 3 else None


def _panel_size(scene: Scene) -> tuple[float, float]:
    """In inches. A legend of groups, and the names of lines, get room of their own."""
    count, legend = len(scene.names), 1.8 * (len(scene.groups) > 1)
    if count in (2, 3):
        return (7.2 + legend, 5.4) if count == 2 else (7.8 + legend, 6.8)
    return min(max(7.2, 1.1 * count + 2.5), 26.0) + legend + 0.8 * bool(scene.tags), 6.0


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
