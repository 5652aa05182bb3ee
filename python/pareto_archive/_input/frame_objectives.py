"""The default objectives of a data frame, with a warning for each column that is in doubt.

A frame's types say more than a file's text does, so the choice is not always the command's. Where
the command would choose differently for the same table, the column is named.
"""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive._input import default_objectives
from pareto_archive._input.cells import is_numeric, kind_of, text_of
from pareto_archive._input.columns import Columns
from pareto_archive._input.default_objectives import SAMPLE_ROWS, Sample
from pareto_archive._input.groups import is_missing_value


def frame_objectives(
    columns: Columns, spare: list[int], warn_once: Callable[[str, str], None]
) -> list[int]:
    """Those of the spare columns that hold numbers or durations."""
    labels = columns.labels or ()
    taken, doubts = [], {}
    for at in spare:
        is_taken, doubt = _judged(columns, at)
        taken += [at] * is_taken
        if doubt:
            doubts[at] = doubt

    def cells(at: int) -> list[str]:
        return list(map(text_of, columns.cells(at, SAMPLE_ROWS).tolist()))

    # Only a column of whole numbers can count rows, so the others need not be turned into text.
    whole = [at for at in taken if columns.cells(at, 1).dtype.kind in "iu"]
    sample = Sample(list(map(str, labels)), lambda at: cells(at) if at in whole else [], True)
    for at in default_objectives.counters(sample, taken):
        doubts[at] = "seems to number the rows or the runs"
    if doubts:
        causes = (
            f"{labels[at]!r} {doubt}, and is {'taken' if at in taken else 'left out'}"
            for at, doubt in sorted(doubts.items())
        )
        warn_once("default objectives", f"{'; '.join(causes)}. Pass objectives to choose them")
    return taken


def _judged(columns: Columns, at: int) -> tuple[bool, str | None]:
    """Whether a column is an objective, and any reason to doubt that."""
    first = columns.cells(at, SAMPLE_ROWS)
    present = _present(first)
    if len(first) and not len(present):
        whole = columns.cells(at)
        if not len(later := _present(whole)[:SAMPLE_ROWS]):
            return False, "is empty"
        if not _holds_numbers(later):
            return False, None
        # A column of objects is judged by its first rows alone, unless its gaps are masked.
        is_taken = whole.dtype != object or isinstance(whole, np.ma.MaskedArray)
        return is_taken, f"has no value in its first {SAMPLE_ROWS:,} rows"
    if _holds_numbers(present):
        is_duration = isinstance(present[0], timedelta | np.timedelta64) if len(present) else False
        return True, "holds durations" if is_duration else None
    if len(present) and all(isinstance(cell, bool | np.bool_) for cell in present):
        return False, "holds only true and false"
    texts = [cell for cell in present.tolist() if isinstance(cell, str)]
    kinds = {text: kind_of(text) for text in dict.fromkeys(texts)}
    has_quantities = is_numeric(texts, [kinds[text] for text in texts])
    return False, f"holds numbers as text, such as {texts[0]!r}" if has_quantities else None


def _present(cells: NDArray[Any]) -> NDArray[Any]:
    values: NDArray[Any] = np.ma.getdata(cells)[~np.ma.getmaskarray(cells)]
    if values.dtype != object:
        return np.compress(values == values, values)
    return np.compress([not is_missing_value(value) for value in values], values)


def _holds_numbers(present: NDArray[Any]) -> bool:
    """One number among text is enough, so that a damaged objective is refused and not left out."""
    if present.dtype.kind not in "OUT":
        return present.dtype.kind in "iufcm"
    return any(map(_is_number, present.tolist()))


def _is_number(cell: Any) -> bool:
    if isinstance(cell, timedelta | np.timedelta64):
        return True
    try:
        return not isinstance(cell, bool | np.bool_) and not np.isnan(float(cell))
    except OverflowError:
        return True
    except (TypeError, ValueError):
        return False
