"""A pickle names the module of each class and function, and some of those modules have moved."""

import sys

_MOVED = (
    "_archive_base",
    "_dominance",
    "_estimate",
    "_gains",
    "_indicators",
    "_pick",
    "_ranks",
    "_rows",
    "_volume",
    "_warnings",
)


def register() -> None:
    """Make each old path lead to the package itself, which has every public name."""
    for name in _MOVED:
        sys.modules[f"pareto_archive.{name}"] = sys.modules["pareto_archive"]
