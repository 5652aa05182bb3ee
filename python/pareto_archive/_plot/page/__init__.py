"""One HTML page to explore a front in. It holds its script and its rows, and so works offline.

The script draws what the scene has decided, and decides only what depends on the window or on the
reader: the room for labels, the ticks after a zoom, and the rows in view.
"""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from pareto_archive._plot import style
from pareto_archive._plot.labels import shortened
from pareto_archive._plot.numbers import ticks
from pareto_archive._plot.scene import LARGEST_DRAWN, Scene, on_scale
from pareto_archive._plot.subject import Heading, Layer, Subject
from pareto_archive._support.spreadsheets import defused
from pareto_archive._support.types import Floats

_SCRIPTS = "numbers", "rows", "drawing", "plane", "space", "parallel", "table", "csv", "controls"
_LONGEST_AXIS_NAME = 48


def html_of(subject: Subject, title: str) -> str:
    """The subject must have a heading, and the cells of its rows."""
    assert subject.heading is not None
    folder = Path(__file__).parent
    scripts = ((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    data = json.dumps(
        _data(subject, subject.heading, title), allow_nan=False, separators=(",", ":")
    )
    parts = {
        "style": (folder / "page.css").read_text(encoding="utf-8"),
        # With no `<` in it, nothing in a cell can end the element that holds the data.
        "data": data.replace("<", "\\u003c"),
        "script": "\n".join(scripts),
    }
    template = (folder / "page.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template)


def _data(subject: Subject, heading: Heading, title: str) -> dict[str, Any]:
    scene = Scene.of(subject, [heading.names[column] for column in heading.objectives])
    picked = subject.picked if len(scene.picked) else None
    listed = [row for layer in (*subject.fronts, *filter(None, [picked])) for row in layer.cells]
    texts = {*heading.names, *(cell for row in listed for cell in row)}
    # Which side of its scale a value is off, as -1 or 1.
    sides = np.where(scene.points > scene.high, 1, -1) * scene.off_scale
    return {
        "title": title,
        "columns": heading.names,
        "objectives": list(heading.objectives),
        "label": heading.label,
        "decimal": heading.decimal,
        "isNumeric": [_is_numeric(heading, listed, column) for column in range(len(heading.names))],
        "formulas": sorted(text for text in texts if defused(text) != text),
        "fronts": [
            _rows(front, sides[group.rows]) | {"entry": group.entry, "color": group.color}
            for front, group in zip(subject.fronts, scene.groups, strict=True)
        ],
        "others": [_rows(layer, _sides_of_grey(layer, scene)) for layer in subject.backdrop],
        "picked": picked
        and _rows(picked, sides[scene.n_kept :])
        | {"names": scene.picked_names, "colors": scene.picked_colors()},
        "axes": _axes(scene),
        "isUpBetter": scene.is_up_better,
        "colorBy": scene.color_by,
        "order": scene.order.tolist(),
        "tags": [tag._asdict() for tag in scene.tags],
        "lineTags": [{**tag._asdict(), "height": height} for tag, height in scene.line_tags()],
        "style": {name: value for name, value in vars(style).items() if name.isupper()},
        # Without picked rows and with them. Entry n of each is for up to 2 ** n rows in view.
        "keptMarks": [
            [style.kept_marks(2**n, count)._asdict() for n in range(scene.n_kept.bit_length() + 1)]
            for count in (0, len(scene.picked))
        ],
        "pickedMarks": style.picked_marks(len(scene.picked))._asdict(),
    }


def _axes(scene: Scene) -> list[dict[str, Any]]:
    limits = np.transpose(scene.limits()).tolist()
    shown = np.vstack([scene.points, scene.low, scene.high])
    return [
        {
            "name": shortened(name, _LONGEST_AXIS_NAME),
            "remark": scene.remark(k),
            "isMaximized": bool(scene.maximize[k]),
            "isLog": bool(scene.is_log[k]),
            "range": [scene.low[k], scene.high[k]],
            "edges": {"-": shown[:, k].min(), "+": shown[:, k].max()},
            "limits": limits[k],
            "ends": scene.ends(k),
            "ticks": ticks(limits[k][0], limits[k][1], bool(scene.is_log[k])),
            "colorStops": scene.color_stops(k),
            "innerTicks": scene.inner_ticks(k),
        }
        for k, name in enumerate(scene.names)
    ]


def _sides_of_grey(layer: Layer, scene: Scene) -> Floats:
    places = on_scale(np.reshape(layer.points, (-1, len(scene.names))), scene.is_log)
    return np.where(np.abs(places) > LARGEST_DRAWN, np.sign(places), 0)


def _rows(layer: Layer, sides: Any) -> dict[str, Any]:
    """A value that is off the scale goes as the sign of that side."""
    points = np.reshape(layer.points, sides.shape).astype(object)
    points[sides > 0], points[sides < 0] = "+", "-"
    return {"name": layer.name, "points": points.tolist(), "cells": layer.cells}


def _is_numeric(heading: Heading, rows: list[Any], column: int) -> bool:
    """Whether a column holds numbers. With a zero in front, digits are a label."""
    if column in heading.objectives:
        return True
    mark = re.escape(heading.decimal)
    number = re.compile(
        rf"(?i)|n/?a|nan|[-+]?(inf(inity)?|((0|[1-9][0-9]*)({mark}[0-9]*)?|{mark}[0-9]+)(e[-+]?[0-9]+)?)"
    )
    is_text = column in heading.texts or column == heading.label
    return not is_text and all(number.fullmatch(row[column]) for row in rows)
