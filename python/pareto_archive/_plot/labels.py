"""The user's names as text that fits in a picture."""

import re
from collections.abc import Iterable, Sequence

from pareto_archive._input.cells import Kind, kind_of
from pareto_archive._plot.subject import Heading

_MOST_LINES = 3


def checked_names(names: Iterable[object] | None, n_objectives: int | None) -> list[str]:
    if names is None:
        return [f"objective {number + 1}" for number in range(n_objectives or 2)]
    if isinstance(names, str):
        raise TypeError("names must have a name for each objective, not be one string")
    found = list(map(str, names))
    if not found or len(found) != (n_objectives or len(found)):
        raise ValueError(
            f"names has length {len(found)}, but the archive has {n_objectives or 'some'} "
            "objectives"
        )
    return found


def shortened(name: str, length: int) -> str:
    """One printable line. Long names often differ only at one end, so the middle is what goes."""
    text = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    half = (length - 1) // 2
    return text if len(text) <= length else f"{text[:half]}…{text[-half:]}"


def wrapped(name: str, width: int, suffix: str = "") -> str:
    """In a few lines of at most `width` letters, broken after a space or a joining sign."""
    text = shortened(name, _MOST_LINES * width - 6) + suffix
    line = rf".{{1,{width}}}$|.{{{width // 2},{width - 1}}}[ _./-]|.{{1,{width}}}"
    return "\n".join(part.strip() for part in re.findall(line, text))


def naming_column(heading: Heading, rows: Sequence[Sequence[str]]) -> int | None:
    """The column of labels, or else the first whose words tell all these rows apart."""
    if heading.label is not None:
        return heading.label
    for column in range(len(heading.names)):
        cells = {row[column] for row in rows}
        is_distinct = column not in heading.objectives and len(cells) == len(rows)
        if is_distinct and all(kind_of(cell) is Kind.TEXT for cell in cells):
            return column
    return None
