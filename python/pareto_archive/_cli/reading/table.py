"""What every format gives: a `Table`, which answers a `Request` with `Batch`es of rows."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.layout import Layout, Row, split_row
from pareto_archive._cli.messages import counted, quoted
from pareto_archive._input.cells import NUMERIC, kind_of
from pareto_archive._input.default_objectives import SAMPLE_ROWS, Sample, is_empty
from pareto_archive._support.types import Floats, Indices

_Item = TypeVar("_Item")


class Cause(IntEnum):
    """Why a cell gives no value. The native reader's `Cause` explains each."""

    MISSING = 1
    ABSENT = 2
    UNREADABLE = 3
    WIDTH = 4
    # From here on, a cause casts doubt on the other rows too, so its row is never skipped.
    NOTATION = 5
    UNIT = 6
    ENCODING = 7
    REORDERED = 8


class Fault(NamedTuple):
    """Where an invalid row is, and what is wrong with it."""

    message: str
    may_skip: bool = True
    """False if to leave the row out could give a wrong front, as it seems to hold a result."""


class Rows(Protocol):
    """The texts of some rows, each made only when it is asked for."""

    def __len__(self) -> int: ...
    def __getitem__(self, row: int, /) -> str: ...


@dataclass(frozen=True)
class Lazy(Generic[_Item]):
    """Items made on demand, as few rows ever enter an archive."""

    length: int
    item: Callable[[int], _Item]

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, row: int) -> _Item:
        return self.item(row)


def mapped(function: Callable[[str], _Item], rows: Rows) -> Lazy[_Item]:
    return Lazy(len(rows), lambda row: function(rows[row]))


class Keys(NamedTuple):
    """The cells that sort a batch's rows into groups."""

    distinct: Sequence[str | tuple[str, ...]]
    """The cell itself if there is one column, and else a tuple."""
    codes: Indices
    """For each row, the place of its cells in `distinct`."""

    @classmethod
    def of(cls, columns: Sequence[Iterable[str]]) -> "Keys":
        places: dict[str | tuple[str, ...], int] = {}
        stripped = [map(str.strip, cells) for cells in columns]
        keys = stripped[0] if len(columns) == 1 else zip(*stripped, strict=True)
        codes = [places.setdefault(key, len(places)) for key in keys]
        return cls(list(places), np.array(codes, dtype=np.int64))


@dataclass(frozen=True)
class Batch:
    """Consecutive rows of one file."""

    values: Floats
    """For each row, what each reader of the request gives, or NaN."""
    causes: NDArray[np.uint8] | None
    """The `Cause` of each NaN, and 0 elsewhere. None if there is no NaN."""
    rows: Rows
    position: Callable[[int], int]
    """The number by which its file knows a row, such as that of its line."""
    set_starts: Sequence[int] = ()
    """The rows that follow an empty line. The last may be the next batch's first."""
    keys: Keys | None = None
    summaries: Mapping[int, Fault] = field(default_factory=dict)
    """The rows that sum up others. Their faults do not yet say where they are."""


class Reader(NamedTuple):
    column: int
    cells: _core.TableColumn
    gives_values: bool = True
    """Whether it gives a cell's own number, and not something about its text."""


class Request(NamedTuple):
    """What to take from each row."""

    readers: Sequence[Reader]
    n_needed: int
    """So many of the first readers are for the objectives and the constraints."""
    keys: Sequence[int]
    """The columns of `--by`."""

    def batch(
        self,
        texts: Callable[[int], Sequence[str]],
        numbers: Callable[[int], Floats | None],
        rows: Rows,
        position: Callable[[int], int],
    ) -> Batch:
        """For a format that comes by column. `numbers` is None for a column that has only text."""
        values = np.empty((len(rows), len(self.readers)))
        causes = np.empty(values.shape, np.uint8)
        for at, reader in enumerate(self.readers):
            if reader.gives_values and (typed := numbers(reader.column)) is not None:
                values[:, at], causes[:, at] = typed, np.isnan(typed) * np.uint8(Cause.MISSING)
            else:
                values[:, at], causes[:, at] = reader.cells.read(texts(reader.column))
        keys = Keys.of(list(map(texts, self.keys))) if self.keys else None
        return Batch(values, causes if causes.any() else None, rows, position, keys=keys)


class Table(ABC):
    """A file whose start has been read."""

    name: str
    layout: Layout
    """At first its `objectives` are the numeric columns, and its decimal mark is not yet known."""
    sample: Sequence[Sequence[str]]
    """The first rows, with a cell for each column."""
    counts = "line"
    """What the positions of its rows count."""
    typed_decimal: str | None = None
    """If the file has real numbers, the mark with which they are turned into text."""
    has_types = False
    """Whether its rows come with `values`, so that their text need not tell a column's type."""
    has_sets = False
    """Whether an empty line starts a new set by custom, without `--sets`."""
    is_marked = False
    """Whether it named its encoding, as a text for Excel must."""
    is_declared = False
    """Whether a first line such as `sep=;` named its delimiter."""
    arrow_types: Any = None
    """The `ArrowTypes` of its columns, if it has such."""

    @abstractmethod
    def batches(self, request: Request) -> Iterator[Batch]:
        """All its rows."""

    def columns(self) -> Sample:
        """The sample, column by column."""
        names, has_header_row = self.layout.names, self.layout.has_header_row
        return Sample(names, lambda column: [row[column] for row in self.sample], has_header_row)

    def is_empty(self, column: int) -> bool:
        """Whether a column is known to hold no value in any row."""
        return 0 < len(self.sample) < SAMPLE_ROWS and is_empty(self.columns().cells(column))

    def float_type(self, column: int) -> Any:
        """The type to which the file has rounded a column's numbers."""
        return float

    def place(self, position: int, column: int | None = None) -> str:
        """Such as `runs.csv, line 3, column 2 (cost)`."""
        row = f"{self.name}, {self.counts} {position}"
        if column is None:
            return row
        name = f" ({self.layout.label(column)})" if self.layout.names[column] else ""
        return f"{row}, column {column + 1}{name}"

    def width_fault(self, batch: Batch, row: int, n_needed: int) -> Fault:
        """That of a row with too few or too many cells."""
        text = batch.rows[row]
        if isinstance(text, Row) and text.cells is not None:
            cells, text = text.cells, text.original or text
        else:
            cells = split_row(text, self.layout.delimiter)
        cause = f"{quoted(text)} has {counted(len(cells), 'cell')}, not {len(self.layout.names)}"
        # A row of another width may hold good values in unknown columns.
        n_numbers = sum(bool(re.search(r"\d", cell)) for cell in [*cells, *text.split("#")[1:]])
        n_values = sum(kind_of(cell) in NUMERIC for cell in cells)
        may_skip = n_values < min(2, n_needed) and n_numbers < 2
        return Fault(f"{self.place(batch.position(row))}: {cause}", may_skip)

    def header_hint(self, in_cell: bool) -> str:
        """What to add to a fault in the first row, which may mean that the header was mistaken."""
        return ""
