"""One HTML page to explore a front in. It holds Plotly and the rows, so that it works offline."""

import json
import re
from importlib import resources
from typing import Any

import numpy as np

from pareto_archive._cli.pictures.view import Series, View
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._support.extras import needs_extra

with needs_extra("html"):
    from plotly.offline import get_plotlyjs

# Plotly's own arithmetic overflows on penalties such as 1e308.
_LARGEST_DRAWN = 1e150


def contents(view: View, path: str) -> bytes:
    layout = view.layout
    shown = [row for series in (*view.fronts, *view.others) for row in series.rows]
    check_decoded([layout.header, *shown])
    data = {
        "title": view.title,
        "columns": [name or layout.label(column) for column, name in enumerate(layout.names)],
        "objectives": layout.objectives,
        "maximize": view.maximize,
        "isLog": view.is_log,
        "label": view.label,
        "fronts": [_series(series, view) for series in view.fronts],
        "others": [_series(series, view) for series in view.others],
        "picked": view.picked and _series(view.picked, view),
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


def _series(series: Series, view: View) -> dict[str, Any]:
    """A value that is off the scale goes as a sign, and the script puts it at that edge."""
    points = series.points.astype(object)
    points[series.points > _LARGEST_DRAWN] = "+"
    points[(series.points < -_LARGEST_DRAWN) | (np.array(view.is_log) & (series.points <= 0))] = "-"
    cells = [[cell.strip() for cell in view.layout.cells(row)] for row in series.rows]
    return {"name": series.name, "points": points.tolist(), "cells": cells}
