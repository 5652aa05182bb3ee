"""Rows such as Total, Average and Std dev, which sum up other rows and would pass for results.

A row is one if both its label and its values say so, since a design may be called `max`.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from pareto_archive._cli.messages import note, quoted
from pareto_archive._cli.reading.column_sums import ColumnSums
from pareto_archive._cli.reading.table import Batch, Fault, Request, Table
from pareto_archive._support.types import Floats

_TOTAL = (
    r"(.+ )?(sub)?total[es]?|sum(me|a)?|gesamt\w*|итого|合計|合计|average|avg|mean|mittelwert"
    r"|durchschnitt|moyenne|promedio|среднее|平均值?"
)
_OTHER_FIGURES = (
    r"all|overall|media(n|na)?|geo(metric)?\.? ?mean|min(imum)?|max(imum)?|best|worst|lowest"
    r"|highest|s\.? ?d|st(an)?d(ard)?\.? ?(dev|err)?(iation|or)?(\.?[sp])?|sem?"
    r"|st\.? ?dev(\.?[sp])?|var(iance)?|range|count|standardabweichung|écart.type"
    # These are never checked, and count only beside a row that is.
    r"|mode|n|cv|coef.*variation|iqr|q[1-3]|p\d\d|\d\d ?%( ci)?|ci|.*(quart|percent)ile|skew(ness)?"
    r"|kurtosis"
)
_TOTAL_LABEL, _LABEL = (
    re.compile(rf"(?i)\W*((overall|column) )?({words})( values?| \(.*\)| ?± ?\w+)?\W*")
    for words in (_TOTAL, f"{_TOTAL}|{_OTHER_FIGURES}")
)
_LONGEST_LABEL = 40
_MOST_LABEL_COLUMNS = 8
# Such rows are looked for among so many last rows of a file.
_LAST_ROWS = 1000
# So few rows under a closing summary may be more of it, under labels that are not known here.
_MOST_UNKNOWN_ROWS = 4


def label_in(cells: Sequence[str]) -> str | None:
    """The first cell that reads like the label of a summary."""
    return next(filter(_LABEL.fullmatch, (c for c in cells if len(c) <= _LONGEST_LABEL)), None)


def with_summaries_marked(table: Table, request: Request) -> Iterator[Batch]:
    """A table's batches. The last are held back until it is known that no more follow."""
    needed = {reader.column for reader in request.readers[: request.n_needed]}
    others = [column for column in range(len(table.layout.names)) if column not in needed]
    if not others or not table.sample:
        yield from table.batches(request)
        return
    held: deque[Batch] = deque()
    n_held, earlier = 0, ColumnSums.of(np.zeros((0, request.n_needed)))
    for batch in table.batches(request):
        held.append(batch)
        n_held += len(batch.values)
        while n_held - len(held[0].values) >= _LAST_ROWS:
            n_held -= len(held[0].values)
            earlier += ColumnSums.of(held[0].values[:, : request.n_needed])
            yield held.popleft()
    yield from _marked(list(held), earlier, table, others[:_MOST_LABEL_COLUMNS]) if n_held else held


def _marked(
    batches: list[Batch], earlier: ColumnSums, table: Table, columns: list[int]
) -> list[Batch]:
    values = np.vstack([batch.values[:, : len(earlier.count)] for batch in batches])
    start = max(len(values) - _LAST_ROWS, 0)
    sizes = [len(batch.values) for batch in batches]
    parts = np.repeat(np.arange(len(batches)), sizes)[start:].tolist()
    rows = np.concatenate([np.arange(size) for size in sizes])[start:].tolist()
    cells = [table.layout.cells(batches[at].rows[row]) for at, row in zip(parts, rows, strict=True)]
    texts = [[each[column].strip() for column in columns if column < len(each)] for each in cells]
    labels = list(map(label_in, texts))
    earlier, values = earlier + ColumnSums.of(values[:start]), values[start:]
    found = _summaries(labels, values, earlier) if any(labels) else {}
    found |= _last_total(texts, labels[-1], values, earlier, found)
    summaries: list[dict[int, Fault]] = [{} for _ in batches]
    for at, fault in found.items():
        summaries[parts[at]][rows[at]] = fault
    is_doubtful = len(labels) - 1 not in found and labels.count(labels[-1]) == 1
    if is_doubtful and _TOTAL_LABEL.fullmatch(labels[-1] or "") and not np.isnan(values[-1]).any():
        note(
            f"{table.place(batches[parts[-1]].position(rows[-1]))} is read as a result: it is "
            f"labelled {quoted(labels[-1] or '')}, but does not sum up the rows above it"
        )
    return [replace(batch, summaries=own) for batch, own in zip(batches, summaries, strict=True)]


def _summaries(labels: list[str | None], values: Floats, earlier: ColumnSums) -> dict[int, Fault]:
    """The runs of labelled rows that sum up all the others, or those since the last such run."""
    plain = np.array([label is None for label in labels])
    everything, found, start = earlier + ColumnSums.of(values[plain]), {}, 0
    for is_plain, rows in groupby(range(len(labels)), key=plain.__getitem__):
        run = list(rows)
        if is_plain or len({labels[row] for row in run}) < len(run):
            continue
        above = values[: run[0]][plain[: run[0]]]
        candidates = (
            everything,
            earlier + ColumnSums.of(above),
            ColumnSums.of(values[start : run[0]]),
        )
        # Only a closing row is taken at its word, and only if no result has the same label.
        is_closing = run[-1] == len(labels) - 1 and labels.count(labels[-1]) == 1
        names = {row: str(labels[row]).casefold() * is_closing for row in run}
        if any(sums.bear_out(values[row], names[row]) for sums in candidates for row in run):
            for row in run:
                found[row] = Fault(f"the row {quoted(labels[row] or '')} sums up other rows")
            start = run[-1] + 1
    if found and len(labels) - start <= min(_MOST_UNKNOWN_ROWS, min(found)):
        doubt = Fault("the row stands under a summary, and may be part of it", may_skip=False)
        found |= {
            row: doubt for row in range(start, len(labels)) if not np.isnan(values[row]).any()
        }
    return found


def _last_total(
    texts: list[list[str]],
    label: str | None,
    values: Floats,
    earlier: ColumnSums,
    found: dict[int, Fault],
) -> dict[int, Fault]:
    """A last row needs less proof: one of its values if it is labelled, and no label if all fit."""
    last, sums = len(values) - 1, earlier + ColumnSums.of(values[:-1])
    if last - 1 in found:
        return {}
    if _TOTAL_LABEL.fullmatch(label or "") and sums.has_any_total(values[last]):
        return {last: Fault("the last row is the total or the mean of the others")}
    # A spreadsheet's button for sums writes no label.
    if not any(texts[last]) and all(map(any, texts[:last])) and sums.are_totals(values[last]):
        return {last: Fault("the last row is the total of the others")}
    return {}
