"""`--where`: limits that a row must meet to take part at all. They are parsed, and never run."""

import math
import operator
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.messages import MisuseError, listed, note, quoted
from pareto_archive._cli.reading import columns
from pareto_archive._cli.reading.notation import Notation, loses_digits, seconds_in
from pareto_archive._cli.reading.table import Batch, Cause, Reader, Table
from pareto_archive._input.cells import NUMERIC, Kind, kind_of, number_and_unit

_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_SIGN = re.compile("|".join(["==", *_COMPARISONS]))
_QUOTED = re.compile(r"(?s)\"(.*)\"|'(.*)'")
_TRUTHS = (["1", "1.0", "true", "True", "TRUE"], ["0", "0.0", "false", "False", "FALSE"])
_FORM = f'a limit is a column, one of {" ".join(_COMPARISONS)}, and a value, as in "cost<=5"'


class Limit(NamedTuple):
    column: int
    sign: str
    value: str
    """As it was typed."""

    def __str__(self) -> str:
        return f"{self.column + 1}{self.sign}{self.value}"

    @property
    def is_equality(self) -> bool:
        return self.sign in ("=", "!=")

    @property
    def number(self) -> float | None:
        """A comma is never read, as it may part thousands or decimals."""
        digits = number_and_unit(self.value)[0]
        found = None if "," in self.value else _core.table_number(digits, ".")
        found = seconds_in(self.value) if found is None else found
        return None if found is None or math.isnan(found) else found

    @property
    def spellings(self) -> list[str]:
        """The cells that equal the value as text."""
        inside = _QUOTED.fullmatch(self.value)
        text = (inside[1] or inside[2] or "").strip() if inside else self.value
        # Under an ASCII locale, an argument's UTF-8 arrives undecoded.
        text = text.encode(errors="surrogateescape").decode(errors="replace")
        forms = [text, *(unicodedata.normalize(form, text) for form in ("NFC", "NFD"))]
        # The native reader sees a quoted cell as it is written, with each quote in it doubled.
        forms += [form.replace('"', '""') for form in forms]
        truths = next((words for words in _TRUTHS if text in words and not inside), [])
        return list(dict.fromkeys(forms + truths))


def parsed(texts: Sequence[str], names: Sequence[str], by_position: bool) -> list[Limit]:
    """A limit for each column that each of the texts names."""
    return [limit for text in texts for limit in _limits_in(text, names, by_position)]


def _limits_in(text: str, names: Sequence[str], by_position: bool) -> list[Limit]:
    option = f"--where {quoted(text)}"
    failure = MisuseError(f"{option}: {_FORM}")
    # A name may hold a sign itself, so the longest that names a column wins.
    for found in reversed([found for found in _SIGN.finditer(text) if found.start()]):
        try:
            picked = columns.picked(option, [text[: found.start()]], names, by_position)
        except MisuseError as error:
            failure = error
            continue
        limit = Limit(picked[0], found[0].replace("==", "="), text[found.end() :].strip())
        if not limit.value or _SIGN.match(limit.value):
            raise MisuseError(f"{option}: {_FORM}")
        if limit.is_equality and _SIGN.search(limit.value) and not _QUOTED.fullmatch(limit.value):
            raise MisuseError(f"{option}: give each limit its own --where, or quote such a text")
        if limit.number is None and not limit.is_equality:
            raise MisuseError(
                f"{option}: {limit.sign} needs one number, such as 1500.5, and not "
                f"{quoted(limit.value)}; give each limit its own --where"
            )
        return [limit._replace(column=column) for column in picked]
    raise failure


class Test:
    """A limit, as it applies to one table. `column` is its place there."""

    def __init__(self, limit: Limit, table: Table, column: int) -> None:
        self.limit, self.column, self._table = limit, column, table
        self._cells = [cell.strip() for cell in table.columns().cells(column)]
        filled = [cell for cell in self._cells if kind_of(cell) not in (Kind.EMPTY, Kind.MISSING)]
        words = [c for c in filled if kind_of(c) not in NUMERIC and seconds_in(c) is None]
        self._label = table.layout.label(column)
        has_numbers = len(words) < len(filled) or not filled
        if not limit.is_equality and not has_numbers:
            raise MisuseError(
                f"--where: {self._label} holds text such as {quoted(filled[0])}, so {limit.sign} "
                "cannot compare it; use = or !="
            )
        if has_numbers and "," in limit.value and kind_of(limit.value) in NUMERIC:
            raise MisuseError(f"--where: write {limit.value} with no comma, as in 1500.5")
        # Versions and hashes only look like numbers here and there.
        are_labels = not has_numbers or any(re.search(r"\d", word) for word in words)
        self.compares_numbers = not limit.is_equality or not (
            are_labels or limit.number is None or loses_digits(limit.value)
        )
        self._bound = 1.0
        self.has_matched = self.compares_numbers

    def reader(self, notation: Notation) -> Reader:
        if not self.compares_numbers:
            self._note_near_misses()
            return Reader(self.column, _core.TableColumn.matches(self.limit.spellings), False)
        unit, example = number_and_unit(self.limit.value)[1], notation.examples[self.column]
        if unit and unit != number_and_unit(example)[1]:
            raise MisuseError(
                f"--where: {quoted(self.limit.value)} is not in the unit of {self._label}, "
                f"which holds {quoted(example)}"
            )
        # A file that holds 0.1 in 32 bits holds a little more than 0.1 in 64.
        with np.errstate(over="ignore"):
            self._bound = float(self._table.float_type(self.column)(self.limit.number))
        return notation.reader(self.column)

    def passes(self, values: NDArray[np.float64]) -> NDArray[np.bool_]:
        self.has_matched = self.has_matched or bool((values == 1).any())
        found: NDArray[np.bool_] = _COMPARISONS[self.limit.sign](values, self._bound)
        return found

    def unmatched(self) -> str:
        """What to say if no row has had the text, which may then be misspelt."""
        seen = listed(map(quoted, list(dict.fromkeys(filter(None, self._cells)))[:5]))
        hint = f"; it holds such as {seen}" * bool(seen)
        return f"--where: no row has {quoted(self.limit.spellings[0])} in {self._label}{hint}"

    def _note_near_misses(self) -> None:
        """A cell that differs only in letter case or a full stop was likely meant to match."""
        spellings = self.limit.spellings
        wanted = columns.folded(spellings[0]).rstrip(".")
        others = (cell for cell in dict.fromkeys(self._cells) if cell not in spellings)
        if near := [quoted(cell) for cell in others if columns.folded(cell).rstrip(".") == wanted]:
            note(
                f"--where: {self._label} also holds {listed(near)}, which is not the same as "
                f"{quoted(spellings[0])}"
            )


class Limits:
    """Applies the limits to each table in turn, and counts the rows that they leave out."""

    def __init__(self, limits: Sequence[Limit]) -> None:
        self.all = limits
        self.n_left_out = self._n_lacking = 0
        self._tests: list[Test] = []
        self._unmatched: dict[Limit, str | None] = {}

    def start(self, table: Table, order: Sequence[int]) -> list[Test]:
        """Go on to another table. `order` gives its column for each of the first table's."""
        self._settle()
        self._tests = [Test(limit, table, order[limit.column]) for limit in self.all]
        return self._tests

    def met(self, batch: Batch, first: int) -> NDArray[np.bool_]:
        """Which rows stay. The values of the tests start at the column `first`.

        A row also stays if a cell cannot be read and nothing else rules it out. It is then invalid.
        """
        stays, lacks = np.ones(len(batch.values), bool), np.zeros(len(batch.values), bool)
        for at, test in enumerate(self._tests, first):
            passes = test.passes(batch.values[:, at])
            if batch.causes is not None:
                causes = batch.causes[:, at]
                is_lacking = (causes == Cause.MISSING) | (causes == Cause.ABSENT)
                passes = np.where(causes == 0, passes, ~is_lacking)
                lacks |= is_lacking
            stays &= passes
        self.n_left_out += len(stays) - int(np.count_nonzero(stays))
        self._n_lacking += int(np.count_nonzero(lacks))
        return stays

    def summary(self) -> str:
        """A clause on the rows that were left out, or nothing if there are no limits."""
        if not self.all:
            return ""
        lacking = f" ({self._n_lacking:,} for lack of a value)" * bool(self._n_lacking)
        verb = "was" if self.n_left_out == 1 else "were"
        return f"; {self.n_left_out:,} {verb} left out by --where{lacking}"

    def note(self) -> None:
        self._settle()
        for message in filter(None, self._unmatched.values()):
            note(message)

    def _settle(self) -> None:
        for test in self._tests:
            if test.has_matched:
                self._unmatched[test.limit] = None
            else:
                self._unmatched.setdefault(test.limit, test.unmatched())
