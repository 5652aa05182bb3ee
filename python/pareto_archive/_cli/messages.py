"""Errors and notes for the person at the terminal."""

import contextlib
import os
import sys
from collections.abc import Iterable
from itertools import islice
from typing import TextIO

_LONGEST_QUOTE = 60
_LONGEST_LIST = 20


class MisuseError(Exception):
    """The options make no sense, by themselves or for this table."""


class InputError(ValueError):
    """A file cannot be read, or could be read in more than one way."""


def is_terminal(stream: TextIO | None) -> bool:
    """Whether a person reads standard output, or standard error, as it is written."""
    if stream is None or not stream.isatty():
        return False
    if sys.platform == "win32":
        # There every device passes for a terminal, even NUL. Only a console has a size.
        try:
            os.get_terminal_size(stream.fileno())
        except (OSError, ValueError):
            return False
    return True


def note(message: str) -> None:
    """Write a line to standard error. Text from a file cannot steer the terminal."""
    safe = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
    if sys.stderr is not None:
        # The start of the line may hold a progress bar.
        start = "\r\x1b[K" if sys.stderr.isatty() and sys.platform != "win32" else ""
        with contextlib.suppress(OSError):
            print(f"{start}pareto-archive: {safe}", file=sys.stderr, flush=True)


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def quoted(text: str) -> str:
    return repr(shortened(text))


def listed(items: Iterable[str]) -> str:
    rest = iter(items)
    shown = ", ".join(islice(rest, _LONGEST_LIST))
    more = sum(1 for _ in rest)
    return f"{shown} and {more} more" if more else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
