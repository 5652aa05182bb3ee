"""Which columns of numbers are not objectives by default, for a frame and for the command.

They are a saved index, an empty column, and one that numbers the rows or the runs.
"""

import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from pareto_archive._core import table_number
from pareto_archive._input.cells import Kind, counts_from, is_whole, kind_of
from pareto_archive._input.labels import words_of

SAMPLE_ROWS = 1000
"""A table is judged by at most this many of its first rows."""

# A header cell that was empty in a file keeps that name, or gets one of these from its reader.
_NO_NAME = re.compile(r"|Unnamed: \d+(\.\d+)?|_duplicated_\d+")
_WAS_FIRST = re.compile(r"Unnamed: 0(\.\d+)?")
_UNITS_OF_WORK = "run|trial|rep|repeat|replicate|replication|repetition|fold|row"
_IDENTIFIER = re.compile(
    rf"(.* )?(id|idx|seed)|({_UNITS_OF_WORK})( ?(id|index|no|nr|num|number|#))?"
    r"|index|unnamed: \d+|level \d+|index level \d+"
)
"""Names that settle it, if the values are whole numbers in any order."""
_SEQUENCE = re.compile(
    r"(.* )?(index|no|nr|number|#)|i|n|gen|generation|iter|iteration|step|epoch|eval|evaluation"
    r"|design|solution|candidate|individual|point|sample|config|case|experiment|item|model|set"
)
"""Names that settle it only if the values also count up."""
_DOUBTFUL = re.compile(r"(.* )?(id|index|run|trial|seed|generation|date|timestamp)")

# How many rows must count up in ones before that is evidence by itself.
_ROWS_TO_SUSPECT = 4
_ROWS_TO_BE_SURE = 10


class Sample(NamedTuple):
    """The start of a table, as text."""

    names: Sequence[str]
    """One for each column, and empty for a column that has none."""
    cells: Callable[[int], Sequence[str]]
    """The first cells of a column."""
    has_header_row: bool


def saved_index(names: Sequence[str], numeric: Sequence[int]) -> list[int]:
    """pandas and R write their row index first, and under no name."""
    n_unnamed = len(list(takewhile(_NO_NAME.fullmatch, names)))
    index = [at for at in numeric if at < n_unnamed or _WAS_FIRST.fullmatch(names[at])]
    others = [names[at] for at in numeric if at not in index]
    return index if others and all(others) else []


def without_saved_index(names: Sequence[str], numeric: Sequence[int]) -> tuple[int, ...]:
    index = saved_index(names, numeric)
    return tuple(column for column in numeric if column not in index)


def is_empty(cells: Sequence[str]) -> bool:
    """Whether no cell holds a value."""
    return all(
        kind_of(cell) in (Kind.EMPTY, Kind.MISSING) or math.isnan(table_number(cell, ".") or 0)
        for cell in cells
    )


def counters(sample: Sample, numeric: Sequence[int]) -> list[int]:
    """Those of the numeric columns that plainly number the rows or the runs."""
    found = [column for column in numeric if _is_counter(sample, column, numeric)]
    if len(numeric) - len(found) >= 2:
        return found
    # Beside one other column, a counter may be half of a trade-off. Only `id` and its like are not.
    found = [
        c for c in found if _IDENTIFIER.fullmatch(_words(sample, c)) and counts_rows(sample, c)
    ]
    return found if len(found) < len(numeric) else []


def counts_rows(sample: Sample, column: int) -> bool:
    cells = sample.cells(column)
    return bool(cells) and counts_from(cells, 0, 1)


def is_doubtful(sample: Sample, column: int, has_any_header: bool) -> bool:
    """Whether a column may be a row number, a seed or a date, though that is not plain."""
    if _DOUBTFUL.fullmatch(_words(sample, column)):
        return True
    may_be_index = column == 0 and not has_any_header and len(sample.names) > 2
    least_rows = 2 if may_be_index else _ROWS_TO_SUSPECT
    return len(sample.cells(column)) >= least_rows and counts_rows(sample, column)


def _is_counter(sample: Sample, column: int, numeric: Sequence[int]) -> bool:
    cells, name = sample.cells(column), _words(sample, column)
    is_suggested = _IDENTIFIER.fullmatch(name) or _SEQUENCE.fullmatch(name)
    if not (is_suggested or counts_from(cells, 0, 1)):
        return False
    if not cells or not all(is_whole(cell) and len(cell) < 40 for cell in cells):
        return False
    if _IDENTIFIER.fullmatch(name):
        return True
    values = [int(cell) for cell in cells]
    if _SEQUENCE.fullmatch(name) and len(set(values)) > 1:
        rises = values[0] in (0, 1) and all(0 <= b - a <= 1 for a, b in pairwise(values))
        # A table may have been sorted after its rows were numbered.
        return rises or counts_from(list(map(str, sorted(values))), 0, 1)
    if not counts_from(cells, 0, 1):
        return False
    if not name and sample.has_header_row:
        return True
    if column > 0 or name:
        return len(cells) >= _ROWS_TO_BE_SURE and (column == 0 or values[0] == 0)
    stands_out = not all(is_whole(cell) for other in numeric for cell in sample.cells(other))
    if values[0] == 0:
        return len(cells) >= (2 if stands_out else _ROWS_TO_SUSPECT)
    return len(cells) >= (_ROWS_TO_SUSPECT if stands_out else _ROWS_TO_BE_SURE)


def _words(sample: Sample, column: int) -> str:
    return words_of(sample.names[column])
