"""Pictures as the contents of a file."""

import io
import warnings
from collections.abc import Mapping

from pareto_archive._archive import Archive
from pareto_archive._cli.messages import MisuseError, note
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._types import Floats

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps")
_DOTS_PER_INCH = 130


def check_picture(path: str | None) -> None:
    """Refuse, before any work, a picture that cannot be drawn."""
    if path is None:
        return
    if suffix_of(path) not in _FORMATS:
        raise MisuseError(f"--plot needs a name that ends in one of {', '.join(_FORMATS)}")
    import pareto_archive._plot  # noqa: F401


def picture(
    path: str, archives: Mapping[str, Archive], names: list[str], backdrop: Floats | None = None
) -> bytes:
    from pareto_archive._plot import panels

    file = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure = panels(archives, names, backdrop)
        figure.savefig(file, format=suffix_of(path)[1:], dpi=_DOTS_PER_INCH)
    if any("missing from" in str(warning.message) for warning in caught):
        note("the font lacks some letters of the names; set font.family in your matplotlibrc")
    return file.getvalue()
