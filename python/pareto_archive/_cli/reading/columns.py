"""Picking columns by name or number, and matching one table's columns to another's."""

import re
import unicodedata
from collections.abc import Sequence

from pareto_archive._cli.layout import Layout, split_row
from pareto_archive._cli.messages import InputError, MisuseError, listed, quoted, shortened


def _key(name: str) -> str:
    # Under an ASCII locale, an argument's UTF-8 arrives undecoded.
    text = name.encode(errors="surrogateescape").decode(errors="replace")
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def picked(option: str, values: Sequence[str], names: Sequence[str]) -> tuple[int, ...]:
    """The columns that an option's values name. A name wins over a number."""
    columns = []
    for value in values:
        try:
            items = [value] if _named(value, names) else split_row(f",{value}", ",")[1:]
        except ValueError:
            items = [value]
        for item in items or [value]:
            columns += _columns_of(option, item.strip(), names)
    if len(set(columns)) < len(columns):
        raise MisuseError(f"{option} names a column twice")
    return tuple(columns)


def _named(item: str, names: Sequence[str]) -> list[int]:
    key = _key(item)
    alike = [column for column, name in enumerate(names) if name and _key(name) == key]
    return [column for column in alike if names[column] == item] or alike


def _columns_of(option: str, item: str, names: Sequence[str]) -> list[int]:
    found = _named(item, names)
    if len(found) > 1:
        numbers = listed(str(column + 1) for column in found)
        raise MisuseError(f"{option}: columns {numbers} are all {quoted(item)}; give a number")
    if found:
        return found
    if span := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", item):
        first, last = int(span[1]), int(span[2] or span[1])
        if 1 <= first <= last <= len(names):
            return list(range(first - 1, last))
    known = f"the names are {listed(map(shortened, filter(None, names)))}"
    raise MisuseError(
        f"{option}: there is no column {quoted(item)}. The numbers run from 1 to {len(names)}, and "
        f"{known if any(names) else 'no header was found (--header gives its line)'}"
    )


def maximized(values: Sequence[str] | None, layout: Layout) -> list[bool]:
    """A flag for each objective."""
    if values and [_key(value) for value in values] == ["all"] and not _named("all", layout.names):
        return [True] * len(layout.objectives)
    columns = picked("--maximize", values or [], layout.names)
    for column in set(columns).difference(layout.objectives):
        raise MisuseError(f"--maximize: {layout.label(column)} is not one of the objectives")
    return [column in columns for column in layout.objectives]


def matched(name: str, layout: Layout, first: Layout) -> list[int]:
    """For each column of the first table, the same column in this one."""
    ours, theirs = ([_key(name) for name in each.names] for each in (layout, first))
    places = {key: column for column, key in enumerate(ours)}
    if ours != theirs and sorted(ours) == sorted(theirs) and len(places) == len(ours):
        return [places[key] for key in theirs]
    both_named = layout.has_header_row and first.has_header_row
    if len(ours) != len(theirs) or (both_named and ours != theirs):
        found, expected = (listed(map(t.label, range(len(t.names)))) for t in (layout, first))
        raise InputError(f"{name}: its columns are {found}, but the rows before it have {expected}")
    return list(range(len(ours)))
