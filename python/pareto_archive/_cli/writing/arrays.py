"""Rows as .npy, which holds one array of numbers, or as .npz, with an array for each column."""

import io
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.messages import InputError, quoted
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._cli.writing.result import Result
from pareto_archive._input.cells import number_and_unit, text_of


def contents(result: Result, path: str) -> bytes:
    result, file = result.as_one_set(), io.BytesIO()
    if suffix_of(path) == ".npy":
        np.save(file, _numbers(result, path))
        return file.getvalue()
    with zipfile.ZipFile(file, "w") as archive:
        for name, values in zip(result.distinct_names(), result.typed_columns(), strict=True):
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, _column(values))
    return file.getvalue()


def _numbers(result: Result, path: str) -> NDArray[np.float64]:
    layout, rows = result.layout, result.rows
    array = np.empty((len(rows), len(layout.names)))
    for row, values in zip(rows, array, strict=True):
        for column, cell in enumerate(layout.cells(row)):
            # An objective is known to be in one unit throughout.
            number = number_and_unit(cell)[0] if column in layout.objectives else cell
            value = _core.table_number(number, layout.decimal) if cell.strip() else np.nan
            if value is None:
                raise InputError(
                    f"{path} can hold only numbers, and {layout.label(column)} holds "
                    f"{quoted(cell)}; write a .csv or .npz file"
                )
            values[column] = value
    return array


def _column(values: list[Any]) -> NDArray[Any]:
    """An array that can be loaded without unpickling."""
    if all(value is None or isinstance(value, int | float) for value in values):
        numbers = np.array([np.nan if value is None else value for value in values])
        if not numbers.dtype.hasobject:
            return numbers
    return np.array(list(map(text_of, values)), dtype=str)
