"""What every kind of table gives."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from pareto_archive._cli.layout import Layout
from pareto_archive._types import Floats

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


@dataclass(frozen=True)
class Block:
    """Consecutive rows of one file."""

    points: Floats
    """A row that is invalid holds NaN."""
    rows: Rows
    place: Callable[[int, int | None], str]
    """Where a row, or one objective of it, is in the file."""
    fault: str | None = None
    """Where the first invalid row is, and what is wrong with it."""
    set_starts: Sequence[int] = ()
    """The rows that start a new set. The last may be the next block's first."""


class Table(Protocol):
    """A file whose start has been read."""

    layout: Layout
    """Its `objectives` are the numeric columns, and its decimal mark is not yet known."""

    def settle(self, objectives: Sequence[int]) -> Layout:
        """The layout, now that the objectives are chosen."""

    def blocks(self) -> Iterator[Block]: ...


def place_of(start: str, layout: Layout, column: int | None) -> str:
    if column is None:
        return start
    name = f" ({layout.label(column)})" if layout.names[column] else ""
    return f"{start}, column {column + 1}{name}"
