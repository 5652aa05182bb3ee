"""NumPy's .npy files, a block at a time. Nothing in them is ever unpickled."""

import io
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, Layout, defused
from pareto_archive._cli.messages import InputError, MisuseError, shortened
from pareto_archive._cli.reading import sources
from pareto_archive._cli.reading.table import Block, Lazy, place_of

_REAL_KINDS = "iuf"
_MOST_HEADER_BYTES = 10_000


def open_npy(name: str, stream: io.BufferedReader) -> "NpyTable | None":
    """The table, or None if it has no rows."""
    shape, is_by_column, dtype = _header(name, stream)
    fields = [dtype[field] for field in dtype.names or ()]
    if fields:
        is_table = len(shape) == 1 and all(field.kind in _REAL_KINDS + "bUS" for field in fields)
    else:
        is_table = len(shape) in (1, 2) and dtype.kind in _REAL_KINDS
    if not is_table or min(shape) < 0:
        raise InputError(
            f"{name} holds an array of shape {shape} and type {shortened(str(dtype))}, "
            "but must hold real numbers with one point in each row"
        )
    width = shape[1] if len(shape) == 2 else 1
    if width > _core.MAX_COLUMNS or width * dtype.itemsize > _core.MAX_ROW_BYTES:
        raise InputError(
            f"{name}: a row is past the limit of {_core.MAX_COLUMNS} columns or "
            f"{_core.MAX_ROW_BYTES >> 20} MiB; is the array transposed?"
        )
    if not shape[0] * width * dtype.itemsize:
        return None
    return NpyTable(name, stream, (shape[0], width), is_by_column and width > 1, dtype)


def _header(name: str, stream: io.BufferedReader) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    try:
        version = npy_format.read_magic(stream)[0]
        length = int.from_bytes(stream.read(2 if version == 1 else 4), "little")
        if version not in (1, 2, 3) or length > _MOST_HEADER_BYTES:
            raise ValueError(f"version {version}, with {length} bytes")
        # NumPy offers no reader for version 3, which is version 2 in UTF-8.
        text = stream.read(length).decode("utf-8" if version == 3 else "latin-1")
        header = text.encode("latin-1", errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found: tuple[tuple[int, ...], bool, np.dtype[Any]] = npy_format.read_array_header_2_0(
                io.BytesIO(len(header).to_bytes(4, "little") + header)
            )
    except InputError:
        raise
    except Exception as error:
        # The header is a Python literal, and its parser fails in many ways.
        raise InputError(f"{name}: its .npy header is damaged ({shortened(str(error))})") from None
    return found


def _cell(value: Any) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    if not isinstance(value, str):
        return str(value)
    return defused(value.encode(errors="backslashreplace").decode())


class NpyTable:
    def __init__(
        self,
        name: str,
        stream: io.BufferedReader,
        shape: tuple[int, int],
        is_by_column: bool,
        dtype: np.dtype[Any],
    ) -> None:
        self._name, self._stream, self._dtype = name, stream, dtype
        self._shape, self._is_by_column = shape, is_by_column
        self.layout = Layout(BLANKS, ".", ("",) * shape[1], None, tuple(range(shape[1])))
        if names := dtype.names:
            numeric = tuple(n for n in range(len(names)) if dtype[n].kind in _REAL_KINDS)
            layout = Layout(",", ".", tuple(map(_cell, names)), None, numeric)
            self.layout = replace(layout, header=layout.joined(layout.names))

    def settle(self, objectives: Sequence[int]) -> Layout:
        if not objectives:
            raise InputError(f"{self._name}: none of its fields holds numbers")
        for column in set(objectives).difference(self.layout.objectives):
            raise MisuseError(f"{self._name}: {self.layout.label(column)} does not hold numbers")
        self.layout = replace(self.layout, objectives=tuple(objectives))
        return self.layout

    def blocks(self) -> Iterator[Block]:
        first, objectives = 0, self.layout.objectives
        for array in self._by_column() if self._is_by_column else self._by_row():
            with np.errstate(all="ignore"):
                if names := self._dtype.names:
                    points = np.hstack([array[names[c]].astype(float) for c in objectives])
                else:
                    points = array.take(objectives, axis=1).astype(float, copy=False)
            place, missing = partial(self._place, first), np.isnan(points)
            fault = None
            if missing.any():
                fault = f"{place(*np.argwhere(missing)[0])}: NaN is not a number"
                points[missing.any(axis=1)] = np.nan
            yield Block(points, Lazy(len(array), partial(self._text, array)), place, fault)
            first += len(array)

    def _text(self, array: NDArray[Any], row: int) -> str:
        if array.dtype.names is None:
            return " ".join(map(str, array[row].tolist()))
        return self.layout.joined([_cell(value) for value in array[row, 0].tolist()])

    def _place(self, first: int, row: int, objective: int | None) -> str:
        column = None if objective is None else self.layout.objectives[objective]
        return place_of(f"{self._name}, row {first + row + 1}", self.layout, column)

    def _spans(self) -> Iterator[tuple[int, int]]:
        """The first row of each block, and its number of rows."""
        n_rows, width = self._shape
        step = max(sources.CHUNK_BYTES // (width * self._dtype.itemsize), 1)
        return ((first, min(step, n_rows - first)) for first in range(0, n_rows, step))

    def _by_row(self) -> Iterator[NDArray[Any]]:
        for _, count in self._spans():
            yield self._values(self._stream, count * self._shape[1]).reshape(count, -1)
        self._check_end(len(self._stream.read(1)))

    def _by_column(self) -> Iterator[NDArray[Any]]:
        (n_rows, width), size = self._shape, self._dtype.itemsize
        # A pipe or a compressed file cannot seek, and a copy in memory would not be streaming.
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(self._stream, copy)
            self._check_end(copy.tell() - n_rows * width * size)
            for first, count in self._spans():
                columns = []
                for column in range(width):
                    copy.seek((column * n_rows + first) * size)
                    columns.append(self._values(copy, count))
                yield np.stack(columns, axis=1)

    def _values(self, stream: IO[bytes], count: int) -> NDArray[Any]:
        data = stream.read(count * self._dtype.itemsize)
        self._check_end(len(data) - count * self._dtype.itemsize)
        values = np.frombuffer(data, self._dtype)
        for field in values.dtype.names or ():
            if values.dtype[field].kind == "U":
                codes = np.frombuffer(values[field].tobytes(), f"{values.dtype[field].byteorder}u4")
                if (codes > 0x10FFFF).any():
                    raise InputError(f"{self._name}: the text in its field {field!r} is damaged")
        return values

    def _check_end(self, spare_bytes: int) -> None:
        if spare_bytes < 0:
            raise InputError(f"{self._name}: it is cut short of its {self._shape[0]} rows")
        if spare_bytes > 0:
            raise InputError(f"{self._name}: more follows its array; save one array in each file")
