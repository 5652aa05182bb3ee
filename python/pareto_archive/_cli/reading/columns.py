"""Picking columns by name or number, and matching one table's columns to another's."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from pareto_archive._cli.layout import Layout, split_row
from pareto_archive._cli.messages import InputError, MisuseError, listed, quoted, shortened

_PATTERN = re.compile(r"[*?\[]")


def folded(name: str) -> str:
    """The same for all the ways to type a name."""
    # Under an ASCII locale, an argument's UTF-8 arrives undecoded.
    text = name.encode(errors="surrogateescape").decode(errors="replace")
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def asked_names(values: Iterable[str]) -> list[str]:
    """The words, as opposed to numbers, by which options pick columns."""
    items = (folded(item) for value in values for item in value.split(","))
    return [item for item in items if not item.isdigit()]


def is_asked(name: str, asked: Iterable[str], by_pattern: bool = True) -> bool:
    """Whether one of the `asked_names` picks a column of this name."""
    key = folded(name)
    return any(item == key or (by_pattern and fnmatchcase(key, item)) for item in asked)


def picked(
    option: str, values: Sequence[str], names: Sequence[str], by_position: bool = False
) -> tuple[int, ...]:
    """The columns that an option's values name. A name wins over a number or a pattern.

    With `by_position`, a number counts the columns even if one of them has it as its name.
    """
    usable = ["" if by_position and name.isdigit() else name for name in names]
    columns: list[int] = []
    for item in _items(values, names):
        found = _columns_of(option, item, usable)
        if not set(found).isdisjoint(columns) and not _PATTERN.search(item):
            raise MisuseError(f"{option} names a column twice")
        columns += found
    return tuple(dict.fromkeys(columns))


def are_positions(values: Sequence[str], names: Sequence[str]) -> bool:
    """Whether the numbers among the values count the columns, though some of them are names too.

    Under the names 0, 1 and 2, the list `2,3` cannot be meant as names.
    """
    numbers = [item for item in _items(values, names) if re.fullmatch(r"[0-9]{1,9}", item)]
    are_named = {number in names for number in numbers}
    return len(are_named) == 2 and all(1 <= int(number) <= len(names) for number in numbers)


def has_numbers(values: Sequence[str], names: Sequence[str]) -> bool:
    """Whether some value is a number that could be a name, or could count the columns."""
    return any(item.isdigit() and item in names for item in _items(values, names))


def _items(values: Sequence[str], names: Sequence[str]) -> list[str]:
    items = []
    for value in values:
        try:
            items += [value] if _named(value, names) else split_row(value, ",") or [value]
        except ValueError:
            items.append(value)
    return [item.strip() for item in items]


def _named(item: str, names: Sequence[str]) -> list[int]:
    key = folded(item)
    alike = [column for column, name in enumerate(names) if name and folded(name) == key]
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
    if _PATTERN.search(item):
        pattern = folded(item)
        found = [c for c, name in enumerate(names) if name and fnmatchcase(folded(name), pattern)]
        if found:
            return found
    known = f"the names are {listed(map(shortened, filter(None, names)))}"
    raise MisuseError(
        f"{option}: there is no column {quoted(item)}. The numbers run from 1 to {len(names)}, and "
        f"{known if any(names) else 'no header was found (--header gives its line)'}"
    )


def means_all(values: Sequence[str] | None, names: Sequence[str]) -> bool:
    return [folded(value) for value in values or []] == ["all"] and not _named("all", names)


def matched(name: str, layout: Layout, first: Layout) -> list[int]:
    """For each column of the first table, the same column in this one."""
    # A saved layout may lack a comment's mark before a name, or have an apostrophe that defuses it.
    ours, theirs = ([folded(name).lstrip("#' ") for name in each.names] for each in (layout, first))
    places = {key: column for column, key in enumerate(ours)}
    if ours != theirs and sorted(ours) == sorted(theirs) and len(places) == len(ours):
        return [places[key] for key in theirs]
    both_named = layout.has_header_row and first.has_header_row
    if len(ours) != len(theirs) or (both_named and ours != theirs):
        found, expected = (listed(map(t.label, range(len(t.names)))) for t in (layout, first))
        raise InputError(f"{name}: its columns are {found}, but the rows before it have {expected}")
    return list(range(len(ours)))
