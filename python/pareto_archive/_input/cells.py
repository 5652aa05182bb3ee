"""What the cells of a sample, as text, say about their columns."""

import datetime
import decimal
import json
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

from pareto_archive._core import table_is_missing, table_number, table_quantity

UNDECODED = re.compile("[\udc80-\udcff]")
"""How a byte that is not UTF-8 appears in a row's text."""


class Kind(Enum):
    NUMBER = auto()
    QUANTITY = auto()
    """A number with a unit, a currency or an uncertainty."""
    UNREADABLE = auto()
    """Meant as a number, but in brackets, with a mark after it, or with a sign in a code page."""
    MISSING = auto()
    """A word for the lack of a number."""
    EMPTY = auto()
    TEXT = auto()


NUMERIC = frozenset({Kind.NUMBER, Kind.QUANTITY, Kind.UNREADABLE})

_FAILURE = re.compile(
    r"(?i)\W*(fail(ed|ure)?|crash(ed)?|time(d)?[ _-]?out|oom|dnf|killed|abort(ed)?|diverged|invalid"
    r"|infeasible|skipped|pruned|cancell?ed|pending|running|unknown|undefined|tbd|todo)\W*"
)
_UNREADABLE = re.compile(
    r"[-+(\[{]{0,3}[$€£¥]? ?[-+\u2212]?\d{1,20}(?:[ ,.]\d{3}){0,6}(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
    r"(?:[-)\]}]{1,3}| ?[-+=≈*†‡]{1,3}|\s?(?:[^\W\d_]|[%°$€£¥℃])(?:[^\W\d_]|[/²³]){0,7})?"
)
_LONGEST_QUANTITY = 80
_MOST_FAILURE_WORDS = 3


def kind_of(cell: str) -> Kind:
    if _is_number(cell):
        return Kind.NUMBER
    text = cell.strip()
    if not text:
        return Kind.EMPTY
    if len(text) <= _LONGEST_QUANTITY:
        if _is_quantity(text):
            return Kind.QUANTITY
        undecoded_signs = (UNDECODED.sub(sign, text) for sign in "±€" if not text.isascii())
        if _UNREADABLE.fullmatch(text) or any(map(_is_quantity, undecoded_signs)):
            return Kind.UNREADABLE
    return Kind.MISSING if table_is_missing(text) else Kind.TEXT


def is_failure(cell: str) -> bool:
    """Whether a word says that a run gave no result, and so is not the name of a column."""
    return len(cell) <= _LONGEST_QUANTITY and _FAILURE.fullmatch(cell) is not None


def number_and_unit(cell: str) -> tuple[str, str]:
    """A quantity in its two parts. Any other cell stays whole, and has no unit."""
    return (cell, "") if _is_number(cell) else table_quantity(cell) or (cell, "")


def _is_number(cell: str) -> bool:
    return table_number(cell, ".") is not None or table_number(cell, ",") is not None


def _is_quantity(cell: str) -> bool:
    parts = table_quantity(cell)
    return parts is not None and _is_number(parts[0])


def is_numeric(cells: Sequence[str], kinds: Sequence[Kind]) -> bool:
    """Whether a column is meant as numbers. Its other cells will then be errors, not ignored."""
    numbers = sum(map(kinds.count, NUMERIC))
    words = Counter(cell for cell, kind in zip(cells, kinds, strict=True) if kind is Kind.TEXT)
    # Most runs may have failed, but they then say so in the same few words.
    are_failures = len(words) <= min(_MOST_FAILURE_WORDS, words.total() // 2)
    return numbers > 0 and (numbers >= words.total() or are_failures)


def numeric_columns(rows: Sequence[Sequence[str]]) -> list[int]:
    """The columns that are meant as numbers, in rows of one width."""
    columns = enumerate(zip(*rows, strict=True))
    return [column for column, cells in columns if is_numeric(cells, list(map(kind_of, cells)))]


def text_of(value: Any, decimal_mark: str = ".") -> str:
    """The cell for a value from a file that has types. A duration is given in seconds."""
    if isinstance(value, float | decimal.Decimal):
        return str(value).replace(".", decimal_mark)
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, datetime.timedelta):
        return text_of(value.total_seconds(), decimal_mark)
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "" if value is None else str(value)


def is_whole(cell: str) -> bool:
    """Whether a cell is written as a whole number, with no decimal mark."""
    return re.fullmatch(r"\s*-?\d+\s*", cell, re.ASCII) is not None


def counts_from(cells: Sequence[str], *starts: int) -> bool:
    """Whether the cells go up in ones, from one of the starts."""
    return any(
        all(cell.strip() == str(number) for number, cell in enumerate(cells, start))
        for start in starts
    )
