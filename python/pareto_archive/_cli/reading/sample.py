"""The first rows of a delimited text, split with one delimiter."""

from collections import Counter
from itertools import takewhile
from typing import NamedTuple

from pareto_archive import _core
from pareto_archive._input.cells import NUMERIC, Kind, is_numeric, kind_of
from pareto_archive._input.default_objectives import SAMPLE_ROWS

_SAMPLE_CELLS = 20_000
_LEAST_SAMPLE_ROWS = 12


class SampleRow(NamedTuple):
    line: int
    start: int
    text: str
    cells: list[str]
    kinds: list[Kind]
    comment_above: str | None

    @property
    def filled(self) -> int:
        """The number of cells, without the empty ones at the end."""
        empty = takewhile(lambda kind: kind is Kind.EMPTY, reversed(self.kinds))
        return len(self.kinds) - sum(1 for _ in empty)

    def kinds_in(self, columns: list[int]) -> set[Kind]:
        return {self.kinds[c] if c < len(self.kinds) else Kind.EMPTY for c in columns}

    def is_data(self, numeric: list[int], width: int) -> bool:
        """Whether it is a row of the table, even a faulty one, and not a title."""
        kinds = self.kinds_in(numeric)
        if self.filled <= width <= len(self.cells):
            return Kind.EMPTY not in kinds or not kinds <= {Kind.EMPTY, Kind.TEXT}
        return Kind.TEXT not in kinds and not NUMERIC.isdisjoint(self.kinds)


def sample_rows(head: bytes, delimiter: str, is_last: bool) -> list[SampleRow]:
    def text(span: tuple[int, int]) -> str:
        return head[slice(*span)].decode(errors="surrogateescape")

    found = _core.table_rows(head, delimiter, is_last, SAMPLE_ROWS, _SAMPLE_CELLS)
    if len(found) < _LEAST_SAMPLE_ROWS:
        most_cells = _core.MAX_COLUMNS * 3
        found = _core.table_rows(head, delimiter, is_last, _LEAST_SAMPLE_ROWS, most_cells)
    return [
        SampleRow(line, at[0], text(at), cells, list(map(kind_of, cells)), above and text(above))
        for line, at, cells, above in found
    ]


def typical_rows(rows: list[SampleRow]) -> tuple[list[SampleRow], list[int]]:
    """The rows with numbers that have the commonest number of cells, and their numeric columns."""
    rows = [row for row in rows if not NUMERIC.isdisjoint(row.kinds)]
    if not rows:
        return [], []
    widths = Counter(len(row.cells) for row in rows)
    # Of equally common widths, that of the rows with the most numbers; a title has few.
    usual = max(rows, key=lambda row: (widths[len(row.cells)], row.kinds.count(Kind.NUMBER)))
    rows = [row for row in rows if len(row.cells) == len(usual.cells)]
    cells = zip(*(row.cells for row in rows), strict=True)
    kinds = zip(*(row.kinds for row in rows), strict=True)
    return rows, [
        n for n, column in enumerate(zip(cells, kinds, strict=True)) if is_numeric(*column)
    ]
