"""One HTML page to explore a front in. It holds Plotly and the rows, so that it works offline."""

import json
import re
from importlib import resources
from typing import Any

import numpy as np

from pareto_archive._cli.pictures.view import Series, View
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._functions.distant_rows import distant_values
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.types import Floats

with needs_extra("html"):
    from plotly.offline import get_plotlyjs

# Plotly's own arithmetic overflows on penalties such as 1e308.
_LARGEST_DRAWN = 1e150


def contents(view: View, path: str) -> bytes:
    layout = view.layout
    shown = [row for series in (*view.fronts, *view.others) for row in series.rows]
    check_decoded([layout.header, *shown])
    limits = _limits(view)
    data = {
        "title": view.title,
        "columns": [name or layout.label(column) for column, name in enumerate(layout.names)],
        "objectives": layout.objectives,
        "maximize": view.maximize,
        "isLog": view.is_log,
        "label": view.label,
        "fronts": [_series(series, view, limits) for series in view.fronts],
        "others": [_series(series, view, limits) for series in view.others],
        "picked": view.picked and _series(view.picked, view, limits),
    }
    folder = resources.files(__package__)
    parts = {
        "plotly": get_plotlyjs(),
        # With no `<` in it, nothing in a cell can end the element that holds the data.
        "data": json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
        "script": (folder / "page.js").read_text(encoding="utf-8"),
    }
    template = (folder / "page.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template).encode()


def _limits(view: View) -> tuple[Floats, Floats]:
    """The least and the greatest value on each scale. Distant rows of the fronts are off it."""
    kept = np.vstack([np.reshape(each.points, (-1, len(view.maximize))) for each in view.fronts])
    is_distant = distant_values(kept, view.maximize) & np.isfinite(kept) & ~np.array(view.is_log)
    nearest = np.where(is_distant, np.where(view.maximize, -kept, kept), np.inf)
    worst = np.minimum(np.nextafter(nearest.min(axis=0, initial=np.inf), -np.inf), _LARGEST_DRAWN)
    return (
        np.where(view.maximize, -worst, -_LARGEST_DRAWN),
        np.where(view.maximize, _LARGEST_DRAWN, worst),
    )


def _series(series: Series, view: View, limits: tuple[Floats, Floats]) -> dict[str, Any]:
    """A value that is off the scale goes as a sign, and the script puts it at that edge."""
    points = series.points.astype(object)
    points[series.points > limits[1]] = "+"
    points[(series.points < limits[0]) | (np.array(view.is_log) & (series.points <= 0))] = "-"
    cells = [[cell.strip() for cell in view.layout.cells(row)] for row in series.rows]
    return {"name": series.name, "points": points.tolist(), "cells": cells}
