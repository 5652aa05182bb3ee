"""The nondominated rows of a data frame, with all their columns."""

from __future__ import annotations

from typing import TypeVar, cast

import numpy as np

from pareto_archive import _core
from pareto_archive._input import Reader, frames
from pareto_archive._input.frame_objectives import frame_objectives
from pareto_archive._support.types import Groups, Maximize, Objectives, OnInvalid, Violations

_Frame = TypeVar("_Frame")


def nondominated_rows(
    frame: _Frame,
    objectives: Objectives | None = None,
    *,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    by: Groups | None = None,
    keep_duplicates: bool = False,
    maximize: Maximize = False,
    threads: int | None = None,
) -> _Frame:
    """The rows of a table that no other dominates, whole and in their order.

    Parameters
    ----------
    frame : pandas or polars DataFrame, or Arrow Table
        One run in each row.
    objectives : label, list of labels or mapping, optional
        The columns to compare, or a mapping from each to "min" or "max". By default, all that hold
        numbers or durations and have no other use, but for a saved index or an empty column.
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    by : array_like, or labels of columns, optional
        Rows are compared only with those that have the same values in these columns, which gives a
        front for each group. Missing values form a group of their own.
    keep_duplicates : bool, default False
        Whether to keep all the rows whose objectives tie, and not only the first.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    threads : int, optional
        The most threads that a long call uses. By default, one for each core.

    Returns
    -------
    frame
        A table of the same type, with the same columns. A pandas frame keeps its index.

    Warns
    -----
    ParetoArchiveWarning
        If no objectives are given, and it is unclear whether some column is meant as one.

    Notes
    -----
    A saved index is a first column with no name, pandas' `Unnamed: 0`, or the index that an Arrow
    table records. Columns are judged by their first 1,000 rows. One that is missing in all of
    those, and has numbers later, is a default objective if its type is numeric.

    Examples
    --------
    >>> import pandas as pd
    >>> runs = pd.DataFrame({"model": ["a", "a", "b"], "cost": [1, 2, 3], "score": [9, 8, 7]})
    >>> nondominated_rows(runs, maximize="score").index.tolist()
    [0]
    >>> nondominated_rows(runs, ["cost", "score"], by="model", maximize="score").index.tolist()
    [0, 2]
    """
    if hasattr(type(frame), "compute"):
        raise TypeError(
            "frame must be a pandas, polars or Arrow table, and not a Dask one; "
            "pareto_archive.integrations.dask.archive_of takes that without loading it whole"
        )
    if frames.as_frame(frame, "frame") is None:
        raise TypeError(
            f"frame must be a pandas, polars or Arrow table, not {type(frame).__name__}; for other "
            "data, is_nondominated gives a mask"
        )
    read, choose = Reader(), frame_objectives
    table = read.table(frame, objectives, violations, on_invalid, by, name="frame", choose=choose)
    if not len(table.points):
        return cast(_Frame, frames.taken(frame, []))
    marks = _core.is_nondominated(table, keep_duplicates, read.flags(maximize), threads)
    return cast(_Frame, frames.taken(frame, np.flatnonzero(marks)))
