"""The package's one class of warning, and the function that gives it."""

import sys
import warnings


class ParetoArchiveWarning(UserWarning):
    """The call went on, but its result may not be what you meant.

    Every warning of this package has this class. It points at your own line, and is given once for
    a cause: once in a call of a function, and once in the life of an archive.

    Examples
    --------
    >>> import warnings
    >>> from pareto_archive import hypervolume
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", ParetoArchiveWarning)
    ...     hypervolume([[3, 2]], reference=[1, 6])
    0.0
    """

    _cause = ""
    """A fixed name for its kind, by which the command line gives it in its own words."""


def warn(cause: str, message: str) -> None:
    """Give a warning that points at the nearest caller outside this package."""
    warning = ParetoArchiveWarning(message)
    warning._cause = cause
    # From Python 3.12 on, `skip_file_prefixes` counts these levels.
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == "pareto_archive":
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
