"""Rows such as Total, Average and Std dev, which sum up other rows and would pass for results.

A row is one if both its label and its values say so, since a design may be called `max`.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from pareto_archive._cli.messages import note, quoted
from pareto_archive._cli.reading.table import Batch, Request, Table
from pareto_archive._support.types import Floats

_WORDS = {
    "total": r"(.+ )?(sub)?total[es]?|sum(me|a)?|gesamt\w*|итого|合計|合计"
    r"|average|avg|mean|mittelwert|durchschnitt|moyenne|media|promedio|среднее|平均值?",
    "extreme": r"min(imum)?|max(imum)?|best|worst|lowest|highest",
    "spread": r"s\.? ?d|st(an)?d(ard)?\.? ?(dev|err)?(iation|or)?(\.?[sp])?|st\.? ?dev(\.?[sp])?"
    r"|se|sem|var(iance)?|range|count|standardabweichung|écart.type",
    "middle": r"median|geo(metric)?\.? ?mean",
    # These are too common as labels to stand alone.
    "other": r"mode|n|cv|iqr|q[1-3]|p\d\d|\d\d ?%|.*(quartile|percentile)|skew(ness)?|kurtosis|ci",
}
_LABELS = {
    kind: re.compile(rf"(?i)\W*((overall|all|column) )?({words})( values?| \(.*\))?\W*")
    for kind, words in _WORDS.items()
}
_ANY_LABEL = re.compile("(?i)" + "|".join(each.pattern[4:] for each in _LABELS.values()))
_LONGEST_LABEL = 40
_MOST_LABEL_COLUMNS = 8
# Such rows are looked for among so many last rows of a file.
_LAST_ROWS = 1000
# A sheet shows its totals rounded.
_TOLERANCE = 0.01


def label_in(cells: Sequence[str]) -> str | None:
    """The first cell that reads like the label of a summary."""
    short = (cell for cell in cells if len(cell) <= _LONGEST_LABEL)
    return next(filter(_ANY_LABEL.fullmatch, short), None)


@dataclass(frozen=True)
class _Sums:
    """What is known of some rows, for each column."""

    count: Floats
    total: Floats
    squares: Floats
    least: Floats
    most: Floats

    @classmethod
    def of(cls, values: Floats) -> "_Sums":
        # NumPy is several times quicker along a few long rows than across many short ones.
        columns = np.ascontiguousarray(values.T)
        least = np.fmin.reduce(columns, axis=1, initial=np.inf)
        most = np.fmax.reduce(columns, axis=1, initial=-np.inf)
        is_missing = np.isnan(columns)
        if is_missing.any():
            columns = np.where(is_missing, 0, columns)
        count = len(values) - np.count_nonzero(is_missing, axis=1)
        return cls(count, columns.sum(axis=1), np.einsum("ij,ij->i", columns, columns), least, most)

    def __add__(self, other: "_Sums") -> "_Sums":
        return _Sums(
            self.count + other.count,
            self.total + other.total,
            self.squares + other.squares,
            np.fmin(self.least, other.least),
            np.fmax(self.most, other.most),
        )

    def bear_out(self, kind: str, row: Floats) -> bool:
        """Whether a row has the values that a label of this kind promises."""
        known = ~np.isnan(row) & (self.count > 1)
        mean = self.total / self.count

        def is_any_of(*figures: Floats, tolerance: float = _TOLERANCE) -> NDArray[np.bool_]:
            return np.compress(known, np.isclose(row, figures, tolerance, 0).any(axis=0))

        if kind == "total":
            return bool(is_any_of(self.total, mean).any())
        if not known.any():
            return False
        if kind == "unlabelled":
            varies = (self.least < self.most)[known] & (self.count[known] > 3)
            return bool((is_any_of(self.total, tolerance=1e-6) & varies).all() and known.sum() > 1)
        if kind == "extreme":
            return bool(is_any_of(self.least, self.most, tolerance=1e-3).all())
        if kind == "spread":
            scatter = self.squares - self.total * mean
            variances = scatter / self.count, scatter / (self.count - 1)
            deviations = np.sqrt([*variances, variances[1] / self.count])
            figures = *variances, *deviations, self.most - self.least, self.count
            return bool(is_any_of(*figures, tolerance=2 * _TOLERANCE).mean() >= 0.5)
        return kind == "middle" and bool(((self.least <= row) & (row <= self.most))[known].all())


def with_summaries_marked(table: Table, request: Request) -> Iterator[Batch]:
    """A table's batches. The last are held back until it is known that no more follow."""
    needed = {reader.column for reader in request.readers[: request.n_needed]}
    others = [column for column in range(len(table.layout.names)) if column not in needed]
    if not others or not table.sample:
        yield from table.batches(request)
        return
    held: deque[Batch] = deque()
    n_held, earlier = 0, _Sums.of(np.zeros((0, request.n_needed)))
    for batch in table.batches(request):
        held.append(batch)
        n_held += len(batch.values)
        while n_held - len(held[0].values) >= _LAST_ROWS:
            first = held.popleft()
            n_held -= len(first.values)
            with np.errstate(all="ignore"):
                earlier += _Sums.of(first.values[:, : request.n_needed])
            yield first
    if held:
        with np.errstate(all="ignore"):
            marked = _marked(list(held), earlier, table, others[:_MOST_LABEL_COLUMNS])
        yield from marked


def _marked(batches: list[Batch], earlier: _Sums, table: Table, columns: list[int]) -> list[Batch]:
    values = np.vstack([batch.values[:, : len(earlier.count)] for batch in batches])
    start = max(len(values) - _LAST_ROWS, 0)
    sizes = [len(batch.values) for batch in batches]
    parts = np.repeat(np.arange(len(batches)), sizes)[start:].tolist()
    rows = np.concatenate([np.arange(size) for size in sizes])[start:].tolist()
    cells = [table.layout.cells(batches[at].rows[row]) for at, row in zip(parts, rows, strict=True)]
    labels = [[each[column].strip() for column in columns if column < len(each)] for each in cells]
    found = _summaries(labels, values[start:], earlier + _Sums.of(values[:start]))
    summaries: list[dict[int, str]] = [{} for _ in batches]
    for at, cause in found.items():
        summaries[parts[at]][rows[at]] = cause
    if labels and len(labels) - 1 not in found and (label := label_in(labels[-1])):
        is_unique = not any(label in each for each in labels[:-1])
        if is_unique and _kind_of(label) != "other" and not np.isnan(values[-1]).any():
            note(
                f"{table.place(batches[parts[-1]].position(rows[-1]))} is read as a result: it is "
                f"labelled {quoted(label)}, but does not sum up the rows above it"
            )
    return [replace(batch, summaries=own) for batch, own in zip(batches, summaries, strict=True)]


def _summaries(cells: list[list[str]], values: Floats, earlier: _Sums) -> dict[int, str]:
    """The rows that sum up all the results above them, or those since the last such row."""
    labels, found = list(map(label_in, cells)), {}
    # A word that also labels results, as `max` does in a column of ways to pool, proves nothing.
    results: set[str] = set()
    everything = section = earlier
    for is_labelled, each in groupby(range(len(cells)), key=lambda row: labels[row] is not None):
        run = list(each)
        first = next(
            (
                row
                for row in run * is_labelled
                if (label := labels[row] or "") not in results
                and _is_summary(_kind_of(label), values[row], everything, section, row == run[0])
            ),
            None,
        )
        if first is None or len({labels[row] for row in run}) < len(run):
            results.update(labels[row] or "" for row in run)
            more = _Sums.of(values[run])
            everything, section = everything + more, section + more
            continue
        section = _Sums.of(values[:0])
        for row in run:
            found[row] = f"the row {quoted(labels[row] or '')} sums up the rows above it"
    last = len(cells) - 1
    if last in found and _kind_of(labels[last] or "") == "total" and last - 1 not in found:
        found[last] = "the last row is the total or the mean of the others"
    # A spreadsheet's button for sums writes no label.
    is_unlabelled = last > 0 and not any(cells[last]) and all(map(any, cells[:last]))
    if is_unlabelled and (earlier + _Sums.of(values[:last])).bear_out("unlabelled", values[last]):
        found[last] = "the last row is the total of the others"
    return found


def _is_summary(kind: str, row: Floats, everything: _Sums, section: _Sums, leads: bool) -> bool:
    # Nearly any row lies between the least and the most, so that counts only for a row alone.
    return (kind != "middle" or leads) and any(
        sums.bear_out(kind, row) for sums in (everything, section)
    )


def _kind_of(label: str) -> str:
    return next(kind for kind, pattern in _LABELS.items() if pattern.fullmatch(label))
