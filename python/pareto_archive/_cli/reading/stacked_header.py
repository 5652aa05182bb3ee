"""A header of several rows, as pandas writes after `groupby().agg()`, and as people merge cells."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pareto_archive._cli.reading.columns import is_asked
from pareto_archive._cli.reading.sample import SampleRow
from pareto_archive._input.cells import Kind, is_failure

_MOST_LEVELS = 4
_NAME_KINDS = {Kind.TEXT, Kind.QUANTITY, Kind.EMPTY}


class StackedHeader(NamedTuple):
    rows: list[SampleRow]
    names: list[str]
    """Such as `cost.mean`."""


def stacked_header(
    above: list[SampleRow], found: SampleRow | None, numeric: list[int], asked: Sequence[str]
) -> StackedHeader | None:
    """`above` has the rows above the numbers, and `found` is the one that would be the header.

    The rows are joined only if that one will not do, since an upper row may be just a title.
    """
    width = max([numeric[-1] + 1, *(row.filled for row in above[-_MOST_LEVELS:])])
    # pandas names its index in a row of its own.
    index = above[-1:] if above and above[-1].filled <= numeric[-1] else []
    for index_rows in [index, []] if index else [[]]:
        rows = above[: len(above) - len(index_rows)]
        n_index = index_rows[0].filled if index_rows else 0
        for count in range(min(len(rows), _MOST_LEVELS), 1, -1):
            names = _joined(rows[-count:], width, n_index, numeric)
            if not names:
                continue
            names[:n_index] = [cell.strip() for row in index_rows for cell in row.cells[:n_index]]
            is_wanted = any("." in name and is_asked(name, asked, False) for name in names)
            if index_rows or is_wanted or not (found and _are_distinct(found.cells, numeric)):
                return StackedHeader(rows[-count:] + index_rows, names)
    return None


def _joined(levels: list[SampleRow], width: int, n_index: int, numeric: list[int]) -> list[str]:
    """The names, or none if these rows are not the levels of a header."""
    cells = [[cell.strip() for cell in [*row.cells, *[""] * width][:width]] for row in levels]
    are_adjacent = all(lower.line == upper.line + 1 for upper, lower in pairwise(levels))
    has_names = all(
        set(row.kinds) <= _NAME_KINDS and row.filled > max(n_index, 1) for row in levels
    )
    # Under a title and a header, a row with only its label is a failed run.
    is_index_apart = len({any(row[:n_index]) for row in cells}) == 1 or any(
        len(set(filled := list(filter(None, row)))) < len(filled) for row in cells
    )
    if not (are_adjacent and has_names and is_index_apart) or any(map(is_failure, cells[-1])):
        return []
    for row in cells[:-1]:
        for column in range(n_index + 1, width):
            # A merged cell has its text in its first column only.
            row[column] = row[column] or row[column - 1] * bool(cells[-1][column])
    names = [".".join(dict.fromkeys(filter(None, parts))) for parts in zip(*cells, strict=True)]
    return names if _are_distinct(names, [at for at in numeric if at >= n_index]) else []


def _are_distinct(names: list[str], numeric: list[int]) -> bool:
    """Only the first column, a row index, may lack a name."""
    own = [names[column].strip() if column < len(names) else "" for column in numeric]
    return len(set(own)) == len(own) and all(own[numeric[:1] == [0] :])
