"""Columns that number the rows or the runs, and so are not objectives by default."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pareto_archive._cli.reading.cells import counts_from, is_whole
from pareto_archive._cli.reading.table import Table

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


def without_row_index(names: Sequence[str], numeric: Sequence[int]) -> tuple[int, ...]:
    """pandas and R write their row index first, and under no name."""
    n_unnamed = next((column for column, name in enumerate(names) if name), 0)
    named = tuple(column for column in numeric if column >= n_unnamed)
    return named if named and all(names[column] for column in named) else tuple(numeric)


def counters(table: Table, numeric: Sequence[int]) -> list[int]:
    """Those of the numeric columns that plainly number the rows or the runs."""
    found = [column for column in numeric if _is_counter(table, column, numeric)]
    if len(numeric) - len(found) >= 2:
        return found
    # Beside one other column, a counter may be half of a trade-off. Only `id` and its like are not.
    found = [c for c in found if _IDENTIFIER.fullmatch(_words(table, c)) and counts_rows(table, c)]
    return found if len(found) < len(numeric) else []


def counts_rows(table: Table, column: int) -> bool:
    return bool(table.sample) and counts_from(_cells(table, column), 0, 1)


def is_doubtful(table: Table, column: int) -> bool:
    """Whether a column may be a row number, a seed or a date, though that is not plain."""
    if _DOUBTFUL.fullmatch(_words(table, column)):
        return True
    may_be_index = column == 0 and table.layout.header is None and len(table.layout.names) > 2
    least_rows = 2 if may_be_index else _ROWS_TO_SUSPECT
    return len(table.sample) >= least_rows and counts_rows(table, column)


def _is_counter(table: Table, column: int, numeric: Sequence[int]) -> bool:
    cells, name = _cells(table, column), _words(table, column)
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
    if not name and table.layout.has_header_row:
        return True
    if column > 0 or name:
        return len(cells) >= _ROWS_TO_BE_SURE and (column == 0 or values[0] == 0)
    stands_out = not all(is_whole(row[c]) for row in table.sample for c in numeric)
    if values[0] == 0:
        return len(cells) >= (2 if stands_out else _ROWS_TO_SUSPECT)
    return len(cells) >= (_ROWS_TO_SUSPECT if stands_out else _ROWS_TO_BE_SURE)


def _cells(table: Table, column: int) -> list[str]:
    return [row[column] for row in table.sample]


def _words(table: Table, column: int) -> str:
    """A name such as `trialId` or `Trial_No.` as `trial id` or `trial no`."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|[-_./]", " ", table.layout.names[column])
    return " ".join(parted.lower().split())
