"""`explore`: the page of `--plot front.html`, from an archive or a table in memory."""

from __future__ import annotations

import html
import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path

from pareto_archive._archive import Archive
from pareto_archive._explore import rows
from pareto_archive._explore.subject import subject_of
from pareto_archive._plot import titles
from pareto_archive._plot.page import html_of
from pareto_archive._support.types import (
    Groups,
    Maximize,
    Objectives,
    OnInvalid,
    PointsLike,
    Violations,
)

__all__ = ["Page", "explore"]


@dataclass(frozen=True, repr=False)
class Page:
    """What `explore` returns. As the last value of a notebook's cell, it shows itself.

    Attributes
    ----------
    html : str
        The whole document, which needs no other file and no network.

    Examples
    --------
    >>> explore([[1, 4], [2, 2]]).html[:15]
    '<!doctype html>'
    """

    html: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page to a file, to open in a browser."""
        Path(path).write_bytes(self.html.encode())

    def _repr_html_(self) -> str:
        # In a frame of its own, it shares no names or styles with the notebook or another page.
        return (
            f'<iframe srcdoc="{html.escape(self.html)}" sandbox="allow-scripts allow-downloads" '
            'title="Pareto front" style="width: 100%; height: 980px; border: 0"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<Page of {len(self.html):,} characters; save it, or show it in a notebook>"


def explore(
    data: Archive | PointsLike,
    objectives: Objectives | None = None,
    *,
    violations: Violations | None = None,
    on_invalid: OnInvalid = "raise",
    by: Groups | None = None,
    keep_duplicates: bool = False,
    maximize: Maximize = False,
    label: Hashable | Iterable[object] = None,
    log: bool | Hashable | Iterable[Hashable] = False,
    picked: int | Iterable[int] | None = None,
    title: str | None = None,
) -> Page:
    """A page on which to explore the best trade-offs: a picture, over a table of their rows.

    The page holds every cell of the kept rows, and of a sample of up to 3,000 others.

    Parameters
    ----------
    data : Archive, frame or array_like of shape (n, n_columns)
        A table with one run in each row, whose front is found as in `nondominated_rows`. Or an
        archive, which has settled the options from `objectives` to `maximize`. Its columns are
        "id", the objectives, and "payload", or the keys of payloads that are mappings.
    objectives : label, list of labels or mapping, optional
        The columns to compare, or a mapping from each to "min" or "max". By default, all that hold
        numbers or durations and have no other use, but for a saved index or an empty column.
    violations : array_like, or labels of columns, optional
        For each row one value or several, which are at most 0 where it is feasible.
    on_invalid : {"raise", "skip"}, default "raise"
        Whether a row with a missing value is an error, or is passed over.
    by : array_like, or labels of columns, optional
        Rows are compared only with those that have the same values in these columns, which gives a
        front for each group.
    keep_duplicates : bool, default False
        Whether to keep all the rows whose objectives tie, and not only the first.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    label : label of a column, or array_like, optional
        The column that names a row, or a name for each row or member.
    log : bool, label, or sequence of bool or of labels, default False
        Which objectives get a logarithmic axis: all or none, a flag for each, or their names.
    picked : int or array_like, optional
        The rows to single out: their positions in the table or in `archive.points`, as `knee`,
        `compromise` and `select` give them, or a mask.
    title : str, optional
        By default it says how many rows were kept, and out of how many.

    Returns
    -------
    Page
        It has `save(path)`, and the text as `html`. A notebook shows it.

    Warns
    -----
    ParetoArchiveWarning
        If no objectives are given, and it is unclear whether some column is meant as one.

    Notes
    -----
    Without a label, a picked row goes by the first column of words that tells the rows apart, or by
    its number. Up to 40 labels are drawn in a scatter, and 25 beside parallel axes. Up to 300 grey
    rows of each kind are drawn as lines. Past twelve groups, all but the first eleven share a
    colour. Where the kept rows all have one value, the nearer half of the grey rows sets that axis.

    On a large front, only the picked rows are named, or else the best row in each objective. Past
    2,000 lines, a sample is drawn that includes the ends of each axis. Parallel axes have their
    better ends at the foot, or at the top if most objectives are maximised.

    Examples
    --------
    >>> runs = {"model": ["a", "b", "c"], "cost": [1, 2, 3], "score": [7, 9, 8]}
    >>> page = explore(runs, maximize="score", label="model", picked=1)
    >>> "2 best trade-offs of 3 rows" in page.html
    True
    """
    if not isinstance(title, str | None):
        raise TypeError(f"title must be text, not {type(title).__name__}")
    if isinstance(data, Archive):
        are_given = {
            "objectives": objectives is not None,
            "violations": violations is not None,
            "on_invalid": on_invalid != "raise",
            "by": by is not None,
            "keep_duplicates": keep_duplicates is not False,
            "maximize": maximize is not False,
        }
        for name in (name for name, is_given in are_given.items() if is_given):
            raise TypeError(f"{name} is for a table; an archive has already chosen its members")
        found = rows.of_archive(data)
    else:
        options = objectives, violations, on_invalid, by
        found = rows.of_table(data, options, keep_duplicates, maximize, label)
    if title is None:
        n_kept = sum(len(front) for _, front in found.fronts)
        title = titles.title(n_kept, found.n_offered, None, len(found.fronts), found.n_infeasible)
    return Page(html_of(subject_of(found, label, log, picked), title))
