"""The reference: a page for each public name, the tables that list them, and the command's help."""

import importlib
import inspect
import os
import pkgutil
import re
import subprocess
import sys
from collections import defaultdict
from typing import Any

import pareto_archive
from pareto_archive import integrations

SECTION = re.compile(r"^## (.+)\n((?:(?!## ).*\n)*)", re.M)

# A name goes under the first heading that has a part of the name of the module that defines it.
HEADINGS = {
    "The archive": ("_archive", "_outcome", "_support"),
    "Rules": ("_rules",),
    "Fronts and ranks": ("dominance", "ranks", "rows"),
    "Choosing rows": ("pick", "selection"),
    "Hypervolume": ("estimate", "gains", "volume"),
    "Indicators": ("indicators",),
    "Comparing and exploring": ("_compare", "_explore"),
    "Theory of the grid": ("theory",),
    "Integrations": ("integrations",),
}


def public_names() -> dict[str, Any]:
    """Each class and function, by the dotted name under which it is imported."""
    adapters = (found.name for found in pkgutil.iter_modules(integrations.__path__))
    modules = [pareto_archive, pareto_archive.theory]
    modules += [
        importlib.import_module(f"{integrations.__name__}.{name}")
        for name in adapters
        if not name.startswith("_")
    ]
    return {
        f"{module.__name__}.{name}": value
        for module in modules
        for name in module.__all__
        if callable(value := getattr(module, name))
    }


def heading_of(value: Any) -> str:
    parts = set(inspect.unwrap(value).__module__.split("."))
    for heading, modules in HEADINGS.items():
        if parts.intersection(modules):
            return heading
    raise LookupError(f"no heading in the reference takes {value!r}; add its module to HEADINGS")


def members_of(kind: type) -> list[str]:
    """What this package defines on a class, without what a framework's base class adds."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("pareto_archive")]
    # The docstring lists the fields, and only `Rule` itself need show that a rule can be called.
    fields = {name for base in ours for name in inspect.get_annotations(base)}
    names = {name for base in ours for name in vars(base) if not name.startswith("_")} - fields
    if "Attributes\n" in kind.__doc__:
        names -= set(re.findall(r"^\s*(\w+) : ", kind.__doc__.split("Attributes\n")[1], re.M))
    names |= {"__call__"} & vars(kind).keys()
    return sorted(names, key=lambda name: (directive_for(kind, name) != "automethod", name))


def directive_for(kind: type, member: str) -> str:
    value = inspect.getattr_static(kind, member)
    if isinstance(value, property):
        return "autoproperty"
    return "automethod" if callable(getattr(kind, member)) else "autoattribute"


def page_of(name: str, value: Any) -> str:
    module, _, short = name.rpartition(".")
    lines = [short, "=" * len(short), "", f".. currentmodule:: {module}", ""]
    if not inspect.isclass(value):
        lines += [f".. autofunction:: {short}"]
    else:
        lines += [f".. autoclass:: {short}"]
        if members := members_of(value):
            lines += [""]
            lines += [f"   .. {directive_for(value, member)}:: {member}" for member in members]
    lines += ["", f".. minigallery:: {name}", "   :add-heading: In the gallery"]
    return "\n".join([*lines, "   :heading-level: -", ""])


def stem_of(name: str) -> str:
    """Some file systems ignore case, and could not tell `Hypervolume` from `hypervolume`."""
    return name if name.islower() else f"{name}-class"


def pages() -> dict[str, str]:
    """The text of each name's page, by the name of its file."""
    return {f"{stem_of(name)}.rst": page_of(name, value) for name, value in public_names().items()}


def with_tables(page: str) -> str:
    """The Markdown of `api.md`, with each section's names and their summaries at its end."""
    groups = defaultdict(list)
    for name, value in public_names().items():
        groups[heading_of(value)].append(name)

    def with_table(section: re.Match[str]) -> str:
        names = groups.pop(section[1])
        rows = "".join(f"   ~{name}\n" for name in names)
        entries = "".join(f"generated/{stem_of(name)}\n" for name in names)
        return (
            f"{section[0]}\n```{{eval-rst}}\n.. autosummary::\n   :nosignatures:\n\n{rows}```\n\n"
            f"```{{toctree}}\n:hidden:\n\n{entries}```\n\n"
        )

    page = re.sub(SECTION, with_table, page)
    if groups:
        raise LookupError(f"api.md lacks the headings {list(groups)}")
    return page


def command_help() -> str:
    """The Markdown that shows `--help` for each subcommand."""

    def help_of(*words: str) -> str:
        command = [sys.executable, "-m", "pareto_archive", *words, "--help"]
        return subprocess.check_output(command, text=True, env={**os.environ, "COLUMNS": "88"})

    names = re.findall(r"^    (\w+)\b", help_of(), re.M)
    if not names:
        raise LookupError("the command's help lists no subcommands")
    return "\n".join(f"## {name}\n\n```text\n{help_of(name)}```\n" for name in names)
