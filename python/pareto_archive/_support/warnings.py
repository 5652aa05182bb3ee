"""The package's one class of warning, and the function that gives it."""

import sys
import warnings


class ParetoArchiveWarning(UserWarning):
    """The call went on, but its result may not be what you meant.

    Every warning of this package has this class. It points at your own line, and is given once for
    a cause: once in a call of a function, and once in the life of an archive.

    Notes
    -----
    The causes, and what to do about each:

    - The labels differ from the names, so objectives go by position. Rename them, or pass an array.
    - A Series is in another order than the table, or has other labels. Give both the same index, or
      pass an array.
    - The name of `violations` suggests a flag for the feasible rows. Pass its negation.
    - `nondominated_rows` met a column that may or may not be an objective. Pass `objectives`.
    - Digits were lost: a whole number past 2⁵³ was rounded, or two values in a column became equal.
      Subtract a common offset.
    - No row is inside the reference, so the volume is 0. Check `maximize` and the reference.
    - `archive.hypervolume()` used a reference that has moved since the last call. Pass a fixed one,
      so that volumes can be compared.
    - A distant row, such as a failed evaluation, sets a default reference. Pass the one that the
      warning suggests.
    - A distant value sets a rule's scale. Offer failures as infeasible, or fix the scale. An
      archive looks for this after a long batch, and now and then among single offers.
    - `EstimatedHypervolume` was offered rows that are sorted by an objective. Shuffle them.
    - An exact volume has taken ten seconds. It goes on, but an estimate would be quicker.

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
