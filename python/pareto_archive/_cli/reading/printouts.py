"""Tables that a program has scaled, wrapped or shortened to fit a screen.

Read line by line, such a text gives a wrong front, and skipping the odd lines does not mend that.
"""

import re
from itertools import pairwise

from pareto_archive._cli.messages import InputError, quoted
from pareto_archive._cli.reading.plain_text import Text
from pareto_archive._input.cells import NUMERIC, kind_of

_WRAPPED = "shows that the table is wrapped into blocks of columns"
_SHORTENED = "shows that rows were left out when the table was printed"
# For each line that gives such a text away: bytes that it holds, its form, and what it means.
_SIGNS = (
    (b" *", r"\d\.\d+[eE][-+]\d+ +\*", "is a scale factor for the numbers under it"),
    (b"Columns ", r"Columns \d+ (through|and) \d+:?", _WRAPPED),
    (b"  \\", r"[^,;\t]*\S  +\\", _WRAPPED),
    (b"...", r"\.{2,3}( +\.{2,3})+", _SHORTENED),
    ("…".encode(), r"[│|]?( *… *[┆│|]?){2,}", _SHORTENED),
    (b"more row", r"# \S+ (with )?[\d,]+ more rows?\b.*", _SHORTENED),
    (b"max.print", r"\[ reached .*max\.print.*", _SHORTENED),
)
_LINES_SEARCHED = 2000
_ARRAY = re.compile(rb"\s*\[\[ *[-+.\de]+ +[-+.\de]+[ \]]")


def refuse_array(text: Text) -> None:
    """NumPy rounds what it prints, and leaves rows out. Such a text would pass for bad JSON."""
    if _ARRAY.match(text.head):
        raise InputError(
            f"{text.name} is an array as NumPy prints it, whose brackets are not read; "
            "save it with numpy.savetxt or numpy.save"
        )


def refuse_printout(text: Text, header_line: int | None) -> None:
    signs = [(re.compile(form), cause) for part, form, cause in _SIGNS if part in text.head]
    for number, line in enumerate(text.bare_lines() if signs else (), 1):
        for form, cause in signs:
            if form.fullmatch(line.strip()):
                raise _refusal(text.name, number, line, cause)
    if text.head.startswith(b" ") or b"\n " in text.head:
        lines = list(enumerate(text.first_lines(_LINES_SEARCHED), 1))
        if second := _second_heading(lines[max((header_line or 1) - 1, 0) :]):
            raise _refusal(text.name, *second, _WRAPPED)


def _second_heading(lines: list[tuple[int, str]]) -> tuple[int, str] | None:
    """R marks no wrap. Under new names, it prints as many lines again, with the same row names."""
    headings = [
        (at, number, line, below)
        for at, ((number, line), (_, below)) in enumerate(pairwise(lines))
        if line.startswith(" ") and len(line) == len(below) and _are_words(line)
        if not _are_words(below)
    ]
    for (start, _, names, first), (at, number, line, below) in pairwise(headings):
        n_rows = sum(bool(text.strip()) for _, text in lines[start + 1 : at])
        is_as_long = sum(len(text) == len(line) for _, text in lines[at + 1 :][:n_rows]) == n_rows
        repeats_row_name = first.split()[:1] == below.split()[:1] != []
        if names.split() != line.split() and (repeats_row_name or (is_as_long and n_rows > 1)):
            return number, line
    return None


def _are_words(line: str) -> bool:
    # Between other delimiters, a whole row would pass for one word. R heads a matrix with `[,1]`.
    words = re.sub(r"\[,\d+\]", "column", line).split()
    is_plain = not any(mark in word for word in words for mark in ",;|")
    return bool(words) and is_plain and all(kind_of(word) not in NUMERIC for word in words)


def _refusal(name: str, number: int, line: str, cause: str) -> InputError:
    return InputError(
        f"{name}, line {number}: {quoted(line.strip())} {cause}; save the table as CSV "
        "from the program that printed it"
    )
