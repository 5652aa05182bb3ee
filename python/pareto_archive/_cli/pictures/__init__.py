"""`--plot`. A `View` says what to show, and `still` or `page` draws it."""

import importlib

from pareto_archive._cli.messages import MisuseError
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._cli.pictures.view import View
from pareto_archive._support.extras import needs_extra

_STILL_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps")
_PAGE_FORMATS = (".html", ".htm")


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


def picture(path: str, view: View) -> bytes:
    module = importlib.import_module(f"{__name__}.{'page' if is_page(path) else 'still'}")
    contents: bytes = module.contents(view, path)
    return contents
