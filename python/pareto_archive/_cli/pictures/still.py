"""Pictures that Matplotlib draws, as the contents of a file."""

import io
import warnings
from collections.abc import Mapping

from pareto_archive._cli.messages import note
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._cli.pictures.subject import subject_of
from pareto_archive._cli.pictures.view import View
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._plot import Subject
from pareto_archive._plot.still import panels

_DOTS_PER_INCH = 130


def contents(view: View, path: str) -> bytes:
    subject = subject_of(view)
    if not all(name.isascii() for name in view.names()):
        check_decoded([view.layout.header])
    if view.label is not None:
        named = [*view.fronts, *filter(None, [view.picked])]
        rows = (row for series in named for row in series.rows if not row.isascii())
        check_decoded(row for row in rows if not view.layout.cells(row)[view.label].isascii())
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
