"""Pictures as the contents of files. Each library is imported only when its picture is drawn."""

import importlib
import io
import warnings
from collections.abc import Mapping

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import MisuseError, note
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._plot import Subject
from pareto_archive._support.extras import needs_extra

_STILL_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps")
_PAGE_FORMATS = (".html", ".htm")
_DOTS_PER_INCH = 130


def check_picture(path: str | None, allows_page: bool = True) -> None:
    """Refuse, before any work, a picture that cannot be drawn."""
    if path is None:
        return
    formats = _STILL_FORMATS + _PAGE_FORMATS * allows_page
    if suffix_of(path) not in formats:
        raise MisuseError(f"--plot needs a name that ends in one of {', '.join(formats)}")
    if not is_page(path):
        with needs_extra("plot"):
            importlib.import_module("matplotlib.axes")


def is_page(path: str) -> bool:
    return suffix_of(path) in _PAGE_FORMATS


def page(subject: Subject, title: str) -> bytes:
    from pareto_archive._plot.page import html_of

    return html_of(subject, title).encode()


def still(path: str, subjects: Mapping[str, Subject], layout: Layout) -> bytes:
    """A panel for each subject, under its title."""
    from pareto_archive._plot.still import panels

    names, file = [layout.full_label(column) for column in layout.objectives], io.BytesIO()
    if not all(map(str.isascii, names)):
        check_decoded([layout.header])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        panels(subjects, names).savefig(file, format=suffix_of(path)[1:], dpi=_DOTS_PER_INCH)
    if any("missing from" in str(warning.message) for warning in caught):
        note("the font lacks some letters of the names; set font.family in your matplotlibrc")
    return file.getvalue()
