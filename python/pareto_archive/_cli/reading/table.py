"""What every format gives: a `Table`, whose rows come in `Block`s."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.reading.notation import Fault, Notation
from pareto_archive._input.default_objectives import SAMPLE_ROWS, Sample, is_empty
from pareto_archive._support.types import Floats, Indices

_Item = TypeVar("_Item")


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
    """The cells that sort a block's rows into groups."""

    distinct: list[tuple[str, ...]]
    codes: Indices
    """For each row, the place of its cells in `distinct`."""

    @classmethod
    def of(cls, keys: Iterable[Iterable[str]]) -> "Keys":
        places: dict[tuple[str, ...], int] = {}
        codes = [places.setdefault(tuple(map(str.strip, key)), len(places)) for key in keys]
        return cls(list(places), np.array(codes, dtype=np.int64))


@dataclass(frozen=True)
class Block:
    """Consecutive rows of one file."""

    points: Floats
    """A row that is invalid holds NaN."""
    rows: Rows
    place: Callable[[int, int | None], str]
    """Where a row, or one of its numbers, is in the file."""
    fault: Fault | None = None
    """That of the first invalid row."""
    set_starts: Sequence[int] = ()
    """The rows that follow an empty line. The last may be the next block's first."""
    keys: Keys | None = None
    violations: Floats | None = None
    """How far each row is from feasible, or 0. `Tables` fills this in."""


class Table(ABC):
    """A file whose start has been read."""

    name: str
    layout: Layout
    """At first its `objectives` are the numeric columns, and its decimal mark is not yet known."""
    sample: Sequence[Sequence[str]]
    """The first rows, with a cell for each column."""
    typed_decimal: str | None = None
    """If the file has real numbers, the mark with which they are turned into text."""
    has_sets = False
    """Whether an empty line starts a new set by custom, without `--sets`."""
    is_marked = False
    """Whether it named its encoding, as a text for Excel must."""
    is_declared = False
    """Whether a first line such as `sep=;` named its delimiter."""
    schema: Any = None
    """The Arrow types of its columns, if it has such."""

    @abstractmethod
    def blocks(self, notation: Notation, keys: Sequence[int]) -> Iterator[Block]:
        """The rows, with the numbers in `notation.columns` and the text in the columns `keys`."""

    def columns(self) -> Sample:
        """The sample, column by column."""
        names, has_header_row = self.layout.names, self.layout.has_header_row
        return Sample(names, lambda column: [row[column] for row in self.sample], has_header_row)

    def is_empty(self, column: int) -> bool:
        """Whether a column is known to hold no value in any row."""
        return 0 < len(self.sample) < SAMPLE_ROWS and is_empty(self.columns().cells(column))

    def place(self, position: str, column: int | None = None) -> str:
        """Such as `runs.csv, line 3, column 2 (cost)`, for the position `line 3`."""
        if column is None:
            return f"{self.name}, {position}"
        name = f" ({self.layout.label(column)})" if self.layout.names[column] else ""
        return f"{self.name}, {position}, column {column + 1}{name}"
