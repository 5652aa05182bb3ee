"""What the formats that are text share: a head to judge them by, and notes on single lines."""

import argparse
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from pareto_archive import _core
from pareto_archive._cli.messages import InputError, counted, note, quoted
from pareto_archive._cli.reading import encodings
from pareto_archive._cli.reading.sources import Source

LINE_END = re.compile(rb"\r\r\n|\r\n|\r|\n")

_HEAD_LINES = 200
_MOST_HEAD_BYTES = 2 * _core.MAX_ROW_BYTES + 16
_FILLED_LINE = re.compile(rb"[\r\n][ \t]*[^\s#%/]")
_QUOTED_CELL = re.compile(rb'(?<=[,;\t])"[^"]*(?:""[^"]*)*"(?=[,;\t\r\n]|$)')


@dataclass(frozen=True)
class Text:
    """A text in UTF-8, or in a code page that agrees with ASCII. It can be read only once."""

    name: str
    head: bytes
    """Enough of its start to judge it by."""
    rest: Iterator[bytes]
    is_all_head: bool
    is_marked: bool
    """Whether it was anything but UTF-8 with no mark."""

    @classmethod
    def of(cls, source: Source, options: argparse.Namespace) -> "Text":
        encoding = encodings.encoding_of(source.stream.peek(), options.encoding)
        chunks = encodings.utf8_chunks(source.name, source.stream, encoding)
        head, is_all = _head(chunks, _HEAD_LINES + (options.header or 0))
        return cls(source.name, head, chunks, is_all, encoding is not None)

    def first_lines(self, count: int) -> list[str]:
        """At most `count` whole lines from the head."""
        lines = LINE_END.split(self.head, maxsplit=count)
        whole = lines[:count] if self.is_all_head else lines[:-1]
        return [line.decode(errors="surrogateescape") for line in whole]

    def bare_lines(self) -> list[str]:
        """All the whole lines of the head, without the quoted cells, which may hold anything."""
        bare = _QUOTED_CELL.sub(lambda cell: re.sub(rb"[^\r\n]+", b'""', cell[0]), self.head)
        return replace(self, head=bare).first_lines(len(bare) + 1)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line, with its number."""
        left, number = b"", 0
        for chunk in chain([self.head], self.rest, [None]):
            data = left + (chunk or b"")
            # The LF that goes with a last CR may be in the next chunk.
            end = len(data if chunk is None else data.rstrip(b"\r"))
            *lines, left = LINE_END.split(data[:end])
            left += data[end:]
            for line in [*lines, left] if chunk is None and left else lines:
                number += 1
                yield number, line.decode(errors="surrogateescape")
            if len(left) > _MOST_HEAD_BYTES:
                raise InputError(
                    f"{self.name}, line {number + 1}: the row is longer than the limit of "
                    f"{_core.MAX_ROW_BYTES >> 20} MiB"
                )


def _head(chunks: Iterator[bytes], n_lines: int) -> tuple[bytes, bool]:
    """Enough of the text to judge it by, and whether that is all of it."""
    head, judged = bytearray(), 0
    for count, chunk in enumerate(chunks):
        head += chunk
        # The second chunk shows that the first was not the last.
        if count and len(head) >= min(2 * judged, _MOST_HEAD_BYTES):
            judged = len(head)
            enough = any(islice(_FILLED_LINE.finditer(head), min(n_lines, judged), None))
            if enough or judged >= _MOST_HEAD_BYTES:
                return bytes(head), False
    return bytes(head), True


def note_passed_lines(name: str, where: str, lines: Sequence[tuple[int, str]]) -> None:
    """Tell of the lines, given with their numbers, that stand outside the table."""
    if filled := [(number, line) for number, line in lines if line.strip(" \t,;|\x1a")]:
        count, (number, line) = counted(len(filled), "line"), filled[0]
        note(f"{name}: passed over {count} {where} the table, from {quoted(line)} (line {number})")
