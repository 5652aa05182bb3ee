"""The surviving rows as the contents of a file, in the format that its name asks for."""

import io
from dataclasses import replace

import numpy as np

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, Layout, split_row
from pareto_archive._cli.messages import InputError, quoted
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._cli.reading.tables import Tables


def with_header(rows: list[str], layout: Layout) -> list[str]:
    return rows if layout.header is None else [layout.header, *rows]


def file_contents(path: str, rows: list[str], tables: Tables) -> bytes:
    layout, suffix = tables.layout, suffix_of(path)
    if suffix == ".npy":
        return _as_array(path, rows, layout)
    target = replace(layout, delimiter=_delimiter_for(suffix, layout))
    if target == layout:
        lines = [f"sep={layout.delimiter}"] * tables.is_declared + with_header(rows, layout)
    else:
        names = target.rejoined(layout.names, layout.header or "", layout)
        lines = [names] * any(layout.names) + [target.restated(row, layout) for row in rows]
    text = "\n".join([*lines, ""])
    # Without the mark, Excel would read it in a code page.
    return text.encode("utf-8-sig" if tables.is_marked and not text.isascii() else "utf-8")


def _delimiter_for(suffix: str, layout: Layout) -> str:
    if suffix == ".csv" and layout.delimiter in (BLANKS, "\t", "|"):
        return ";" if layout.decimal == "," else ","
    return "\t" if suffix == ".tsv" else layout.delimiter


def _as_array(path: str, rows: list[str], layout: Layout) -> bytes:
    array = np.empty((len(rows), len(layout.names)))
    for row, values in zip(rows, array, strict=True):
        for column, cell in enumerate(split_row(row, layout.delimiter)[: len(values)]):
            value = _core.table_number(cell, layout.decimal)
            if value is None:
                raise InputError(
                    f"{path} can hold only numbers, and {layout.label(column)} holds "
                    f"{quoted(cell)}; write a .csv file"
                )
            values[column] = value
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()
