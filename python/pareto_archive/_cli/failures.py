"""What the library and the system report, in the command's own words."""

import errno
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pareto_archive import _core
from pareto_archive._cli.messages import note
from pareto_archive._support.warnings import ParetoArchiveWarning

_SLOW = "the exact volume has taken ten seconds, and may take very long"
_USE_RULE = "the rule estimated-hypervolume keeps nearly as much in a fraction of the time"
# These warnings name Python's functions or arguments. None stands for one that the command has
# already given, with the names of the columns.
_REWORDED = {
    "none inside": None,
    "outlier": None,
    "distant scale": "a distant value, such as the penalty of a failed run, has set the rule's "
    "scale, so it tells the other rows apart poorly; mark such rows with --violation, or use the "
    "rule estimated-hypervolume",
    "sorted": "the rows are sorted by an objective, and the rule estimated-hypervolume then keeps "
    "up to a tenth less volume; shuffle them",
    "slow volume": f"{_SLOW}; `hypervolume --estimate` takes a fraction of the time",
    "slow selection": f"{_SLOW}; `select --estimate` and `--method spread` are quick",
    "slow offers": f"{_SLOW}; {_USE_RULE}",
}
# Other libraries tell of a lack of memory only in their messages.
_NO_MEMORY = re.compile(
    r"(?i)can't start new thread|can't allocate|cannot allocate memory|failed to map segment"
    r"|cannot map zero-fill|bad_alloc|out of memory|MemoryError|PyObject pointer is null"
)


@contextmanager
def reported() -> Iterator[None]:
    """Meanwhile, the library's warnings are notes, and native code that lacks memory exits."""
    told: set[str | None] = {None}
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *details: Any, **more: Any) -> None:
        if not isinstance(message, ParetoArchiveWarning):
            show_other(message, category, *details, **more)
        elif (text := _REWORDED.get(message._cause, str(message))) not in told:
            told.add(text)
            note(text or "")

    with warnings.catch_warnings():
        warnings.simplefilter("always", ParetoArchiveWarning)
        warnings.showwarning = show
        _core.exit_when_out_of_memory(True)
        try:
            yield
        finally:
            _core.exit_when_out_of_memory(False)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Threads, shared libraries and bindings each report a lack of memory in their own way."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        # The message of an error in the input quotes the file, which may say anything.
        if not isinstance(error, ValueError) and _NO_MEMORY.search(str(error)):
            return True
        error = error.__cause__ or error.__context__
    return False
