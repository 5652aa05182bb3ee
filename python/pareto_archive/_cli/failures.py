"""What the library and the system report, in the command's own words."""

import errno
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pareto_archive import ParetoArchiveWarning, _core
from pareto_archive._cli.messages import note

_SLOW = "the exact volume has taken ten seconds, and may take very long"
# Each pattern picks out a warning that names Python's functions or arguments. None stands for one
# that the command has already given, with the names of the columns.
_REWORDED = {
    r"no row is inside the reference": None,
    r"estimate_hypervolume": f"{_SLOW}; `hypervolume --estimate` takes a fraction of the time",
    r"estimate=True|EstimatedHypervolume": (
        f"{_SLOW}; the rule estimated-hypervolume keeps nearly as much in a fraction of the time"
    ),
}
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
        if not issubclass(category, ParetoArchiveWarning):
            show_other(message, category, *details, **more)
        elif (text := _reworded(str(message))) not in told:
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


def _reworded(message: str) -> str | None:
    return next((ours for found, ours in _REWORDED.items() if re.search(found, message)), message)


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
