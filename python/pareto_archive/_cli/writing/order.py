"""`--sort`: the order of the printed rows."""

import re
from collections.abc import Sequence

import numpy as np

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import InputError, quoted
from pareto_archive._cli.reading.blocks import Block
from pareto_archive._cli.reading.notation import Notation, loses_digits, seconds_in
from pareto_archive._cli.reading.table import Cause
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.writing.categories import category_order
from pareto_archive._input.cells import Kind, kind_of
from pareto_archive._input.default_objectives import SAMPLE_ROWS
from pareto_archive._support.types import Floats

_DIGITS = re.compile(r"(\d+)")


def sort_key(block: Block, column: int, tables: Tables, given_decimal: str | None) -> Floats:
    """A number for each row that is least for the first, or NaN for a row that lacks the value."""
    layout = tables.layout
    if column in layout.objectives:
        objective = layout.objectives.index(column)
        return block.points[:, objective] * (-1 if tables.maximize[objective] else 1)
    cells = [layout.cells(row)[column].strip() for row in block.rows.texts()]
    if categories := category_order(tables.arrow_types, layout.names[column]):
        return _places(cells, list(map(str, categories)))
    distinct = list(dict.fromkeys(cells))
    filled = [cell for cell in distinct if kind_of(cell) not in (Kind.EMPTY, Kind.MISSING)]
    labels = [cell for cell in filled if not _is_value(cell)]
    # A few words among numbers mark failed runs, but words with digits in them are labels.
    are_numbers = len(labels) < len(filled) and not any(map(_DIGITS.search, labels))
    if not are_numbers or any(map(loses_digits, filled)):
        return _places(cells, sorted(filter(None, distinct), key=_natural))
    return _numbers(cells, filled[:SAMPLE_ROWS], layout.label(column), tables, given_decimal)


def _is_value(cell: str) -> bool:
    return kind_of(cell) in (Kind.NUMBER, Kind.QUANTITY) or seconds_in(cell) is not None


def _numbers(
    cells: list[str], sample: list[str], label: str, tables: Tables, given_decimal: str | None
) -> Floats:
    alone = Layout(tables.layout.delimiter, ".", (label,), None)
    typed = tables.first.typed_decimal if tables.first else None
    notation = Notation("--sort", alone, [[cell] for cell in sample], [0], given_decimal, typed)
    values, causes = notation.reader(0).cells.read(cells)
    if len(bad := np.flatnonzero(causes > Cause.MISSING)):
        raise InputError(
            f"--sort: in {label}, {quoted(cells[bad[0]])} and "
            f"{quoted(notation.examples[0])} are not written alike, so they cannot be compared"
        )
    return values


def _places(cells: Sequence[str], order: Sequence[str]) -> Floats:
    places = {cell: place for place, cell in enumerate(order)}
    return np.array([places.get(cell, np.nan) for cell in cells], float)


def _natural(cell: str) -> list[tuple[int, str]]:
    """So that `run 9` comes before `Run 10`."""
    parts = _DIGITS.split(cell.casefold())
    return [(len(p.lstrip("0")), p.lstrip("0")) if at % 2 else (0, p) for at, p in enumerate(parts)]
