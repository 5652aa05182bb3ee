"""What the cells of a sample say about their columns."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum, auto

from pareto_archive._cli.layout import BLANKS, DELIMITERS
from pareto_archive._cli.messages import quoted
from pareto_archive._core import table_number


class Kind(Enum):
    NUMBER = auto()
    DRESSED = auto()
    """A number with a unit, a currency, brackets or a trailing sign, which we do not read."""
    MISSING = auto()
    """A word for the lack of a number."""
    EMPTY = auto()
    TEXT = auto()


NUMERIC = frozenset({Kind.NUMBER, Kind.DRESSED})

_MISSING = re.compile(r"(?i)n/?a|null|none|missing|[-?.]|[#*]{3,}|#[a-z/0]+[!?]|#n/a|-?nan\(\w*\)")
_DRESSED = re.compile(
    r"[-+(\[{]{0,3}[$€£¥]? ?[-+\u2212]?\d{1,20}(?:[ ,.]\d{3}){0,6}(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
    r"(?:[-)\]}]{1,3}|\s?(?:[^\W\d_]|[%°$€£¥℃])(?:[^\W\d_]|[/²³]){0,7})?"
)
_HUGE = re.compile(r"[-+]?\d[\d.,]*[eEdD]\+?\d{3,}")
_LONGEST_DRESSED = 64
_MOST_FAILURE_WORDS = 3


def kind_of(cell: str) -> Kind:
    if table_number(cell, ".") is not None or table_number(cell, ",") is not None:
        return Kind.NUMBER
    text = cell.strip()
    if not text:
        return Kind.EMPTY
    if len(text) <= _LONGEST_DRESSED and _DRESSED.fullmatch(text):
        return Kind.DRESSED
    return Kind.MISSING if _MISSING.fullmatch(text) else Kind.TEXT


def why_not_a_number(cell: str) -> str:
    text = cell.strip()
    if not text:
        return "the cell is empty"
    if _HUGE.fullmatch(text):
        return f"{quoted(text)} is too large for a float"
    for name, mark in DELIMITERS.items():
        if mark in text and mark not in (",", BLANKS):
            return f"{quoted(text)} is not a number (if that is two cells, pass --delimiter {name})"
    hint = " (units, currencies and brackets are not read)" if kind_of(cell) is Kind.DRESSED else ""
    return f"{quoted(text)} is not a number{hint}"


def is_numeric(cells: Sequence[str], kinds: Sequence[Kind]) -> bool:
    """Whether a column is meant as numbers. Its other cells will then be errors, not ignored."""
    numbers = kinds.count(Kind.NUMBER) + kinds.count(Kind.DRESSED)
    words = Counter(cell for cell, kind in zip(cells, kinds, strict=True) if kind is Kind.TEXT)
    # Most runs may have failed, but they then say so in the same few words.
    are_failures = len(words) <= min(_MOST_FAILURE_WORDS, words.total() // 2)
    return numbers > 0 and (numbers >= words.total() or are_failures)


def decimal_mark(
    objectives: Iterable[str], others: Iterable[str], delimiter: str
) -> tuple[str, bool]:
    """The decimal mark, and whether a cell proves it, so that the other marks thousands.

    Raises `ValueError` if a number reads both ways and nothing settles which is meant.
    """
    usual = "," if delimiter == ";" else "."
    doubtful = None
    for cell in objectives:
        if mark := _proved_by(cell):
            return mark, True
        if not doubtful and usual not in cell and ("." in cell or "," in cell):
            doubtful = cell if kind_of(cell) is Kind.NUMBER else None
    if doubtful is None:
        return usual, False
    # Other columns may hold versions or lists, so they can vouch for a decimal but no more.
    unusual = "." if usual == "," else ","
    if set(filter(None, map(_proved_by, others))) == {unusual}:
        return unusual, True
    raise ValueError(
        f"{quoted(doubtful)} is {table_number(doubtful, '.'):g} with a decimal point and "
        f"{table_number(doubtful, ','):g} with a decimal comma; "
        "pass --decimal point or --decimal comma"
    )


def _proved_by(cell: str) -> str | None:
    marks = [mark for mark in ".," if table_number(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None
