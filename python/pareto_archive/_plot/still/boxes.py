"""The rectangles by which a rule sees two objectives."""

from dataclasses import dataclass

import numpy as np

from pareto_archive._plot.scene import Scene, on_scale
from pareto_archive._plot.subject import Drawable, DrawableGrid
from pareto_archive._rules import EpsilonApproximate, EpsilonPareto
from pareto_archive._support.types import Floats

# More lines than this are a grey smear.
_MOST_LINES = 80


@dataclass(frozen=True)
class Boxes:
    label: str
    low: Floats
    high: Floats
    """Opposite corners, with a row for each rectangle."""
    lines: list[Floats]
    """For each objective, the edges of the whole lattice. Empty if there is none to draw."""


def boxes_of(scene: Scene) -> Boxes | None:
    """The occupied regions or boxes on the scale of the axes, or None if the rule has none."""
    archive = scene.subject.archive
    boxes = None if archive is None else _in_users_units(archive, scene)
    if boxes is None or not scene.is_log.any():
        return boxes
    # An edge at zero or below lies at minus infinity, and is drawn well outside the picture.
    floor = np.where(scene.is_log, scene.low - 3 * (scene.high - scene.low), -np.inf)
    low, high = (
        np.maximum(on_scale(ends, scene.is_log), floor) for ends in (boxes.low, boxes.high)
    )
    lines = [
        np.maximum(on_scale(edges, scene.is_log[k : k + 1]), floor[k])
        for k, edges in enumerate(boxes.lines)
    ]
    return Boxes(boxes.label, low, high, lines)


def _in_users_units(archive: Drawable, scene: Scene) -> Boxes | None:
    if (grid := archive.grid) is not None:
        return _grid_regions(grid)
    rule, epsilon = archive.rule, archive.epsilon
    if not isinstance(rule, EpsilonApproximate | EpsilonPareto) or epsilon is None:
        return None
    if (
        not len(scene.points)
        or scene.off_scale.any()
        or not 0 < min(epsilon) <= max(epsilon) < 1e150
    ):
        return None
    if isinstance(rule, EpsilonPareto) and rule.capacity == 1:
        # Its box may have been joined across zero, and then lies off the multiples of epsilon.
        return None
    # In logarithms, a multiplicative epsilon is an additive one.
    ratios = rule.scale == "multiplicative"
    points = archive.points
    side, places = (np.log1p(epsilon), np.log(points)) if ratios else (epsilon, points)
    signs = np.where(scene.maximize, -1.0, 1.0)
    lines: list[Floats] = []
    if isinstance(rule, EpsilonApproximate):
        label, low = "within epsilon of a member", places - side * ~scene.maximize
    else:
        # An additive box is taken after negating a maximised objective, so it owns its upper edge.
        negated = signs * np.floor(signs * places / side) - scene.maximize
        index = np.floor(places / side) if ratios else negated
        label, low = "epsilon box", index * side
        first, counts = index.min(axis=0), np.ptp(index, axis=0) + 1
        if counts.max() <= _MOST_LINES:
            lines = [(first[k] + np.arange(counts[k] + 1)) * side[k] for k in range(2)]
    if not ratios:
        return Boxes(label, low, low + side, lines)
    with np.errstate(over="ignore"):
        return Boxes(label, np.exp(low), np.exp(low + side), [np.exp(edges) for edges in lines])


def _grid_regions(grid: DrawableGrid) -> Boxes:
    low, high = grid.bounds
    side = (high - low) / grid.divisions
    corners = low + grid.regions * side
    drawn = grid.divisions <= _MOST_LINES
    lines = list(np.linspace(low, high, grid.divisions + 1).T) if drawn else []
    return Boxes("occupied region", corners, corners + side, lines)
