"""Keeps Napoleon from taking the words before a colon, in an attribute's summary, for its type."""

from typing import Any

from sphinx.application import Sphinx


def keep_summary(app: Sphinx, what: str, name: str, value: Any, _: Any, lines: list[str]) -> None:
    """Napoleon parts the first line at its first colon, so an empty type goes before it."""
    if what in ("attribute", "property") and lines:
        lines[0] = f": {lines[0]}"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", keep_summary, priority=400)
    return {"parallel_read_safe": True}
