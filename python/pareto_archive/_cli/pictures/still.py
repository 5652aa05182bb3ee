"""Pictures that Matplotlib draws, as the contents of a file."""

import io
import warnings
from collections.abc import Mapping

from pareto_archive._cli.messages import note
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._cli.pictures.view import View
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._plot import Layer, Subject, panels

_DOTS_PER_INCH = 130


def contents(view: View, path: str) -> bytes:
    layout, tags = view.layout, None
    if not all(name.isascii() for name in view.names()):
        check_decoded([layout.header])
    if view.label is not None:
        rows = [row for front in view.fronts for row in front.rows]
        tags = [layout.cells(row)[view.label] for row in rows]
        check_decoded(row for row, tag in zip(rows, tags, strict=True) if not tag.isascii())
    subject = Subject(
        [Layer(front.name, front.points) for front in view.fronts],
        view.maximize,
        view.archive,
        backdrop=[Layer(series.name, series.points) for series in view.others],
        picked=view.picked and Layer(view.picked.name, view.picked.points),
        tags=tags,
        is_log=view.is_log,
    )
    return drawn(path, {view.title: subject}, view.names())


def drawn(path: str, subjects: Mapping[str, Subject], names: list[str]) -> bytes:
    """A panel for each subject, under its title."""
    file = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        panels(subjects, names).savefig(file, format=suffix_of(path)[1:], dpi=_DOTS_PER_INCH)
    if any("missing from" in str(warning.message) for warning in caught):
        note("the font lacks some letters of the names; set font.family in your matplotlibrc")
    return file.getvalue()
