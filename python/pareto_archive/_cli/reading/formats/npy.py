"""NumPy's .npy files, a block at a time. Nothing in them is ever unpickled."""

import io
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.layout import BLANKS, Layout
from pareto_archive._cli.messages import InputError, MisuseError, shortened
from pareto_archive._cli.reading import sources
from pareto_archive._cli.reading.table import Batch, Lazy, Request, Table
from pareto_archive._input.cells import text_of
from pareto_archive._input.default_objectives import SAMPLE_ROWS
from pareto_archive._support.types import Floats

_REAL_KINDS = "iuf"
_MOST_HEADER_BYTES = 10_000


def open_npy(name: str, stream: io.BufferedReader) -> Table | None:
    shape, is_by_column, dtype = read_header(name, stream)
    fields = [dtype[field] for field in dtype.names or ()]
    if fields:
        is_table = len(shape) == 1 and all(map(is_plain_field, fields))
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
    return _NpyTable(name, stream, (shape[0], width), is_by_column and width > 1, dtype)


def read_header(
    name: str, stream: io.BufferedReader
) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The array's shape, whether it is stored by column, and its type."""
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


def is_plain_field(dtype: np.dtype[Any]) -> bool:
    """Whether it is one number, truth value or text."""
    return dtype.kind in _REAL_KINDS + "bUS"


class _NpyTable(Table):
    counts, typed_decimal = "row", "."

    def __init__(
        self,
        name: str,
        stream: io.BufferedReader,
        shape: tuple[int, int],
        is_by_column: bool,
        dtype: np.dtype[Any],
    ) -> None:
        self.name, self._stream, self._dtype, self._shape = name, stream, dtype, shape
        self._arrays = self._by_column() if is_by_column else self._by_row()
        self.layout = Layout(BLANKS, ".", ("",) * shape[1], None, tuple(range(shape[1])))
        self.sample = []
        if names := dtype.names:
            numeric = tuple(n for n in range(len(names)) if dtype[n].kind in _REAL_KINDS)
            self.has_types = True
            self.layout = Layout.of_names(list(map(text_of, names)), objectives=numeric)
            first: list[NDArray[Any]] = []
            while sum(map(len, first)) < min(shape[0], SAMPLE_ROWS):
                first.append(next(self._arrays))
            self._arrays = chain(first, self._arrays)
            rows = np.concatenate(first)[:SAMPLE_ROWS, 0].tolist()
            self.sample = [list(map(text_of, row)) for row in rows]

    def float_type(self, column: int) -> Any:
        dtype = self._dtype[column] if self._dtype.names else self._dtype
        return dtype.type if dtype.kind == "f" else float

    def batches(self, request: Request) -> Iterator[Batch]:
        for column, *_ in request.readers[: request.n_needed]:
            if self._dtype.names and self._dtype[column].kind not in _REAL_KINDS:
                raise MisuseError(f"{self.name}: {self.layout.label(column)} does not hold numbers")
        first = 0
        for array in self._arrays:
            yield self._batch(array, first, request)
            first += len(array)

    def _batch(self, array: NDArray[Any], first: int, request: Request) -> Batch:
        def cells(column: int) -> NDArray[Any]:
            names = array.dtype.names
            return array[names[column]][:, 0] if names else array[:, column]

        def numbers(column: int) -> Floats | None:
            is_real = cells(column).dtype.kind in _REAL_KINDS
            return cells(column).astype(float, copy=False) if is_real else None

        with np.errstate(all="ignore"):
            return request.batch(
                lambda column: self._texts(cells(column).tolist()),
                numbers,
                Lazy(len(array), partial(self._row, array)),
                lambda row: first + row + 1,
            )

    def _row(self, array: NDArray[Any], row: int) -> str:
        if array.dtype.names is None:
            return " ".join(self._texts(array[row].tolist()))
        values = list(array[row, 0].tolist())
        return self.layout.row_of(self._texts(values), values=values)

    def _texts(self, values: Sequence[Any]) -> list[str]:
        return [text_of(value, self.layout.decimal) for value in values]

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
                    raise InputError(f"{self.name}: the text in its field {field!r} is damaged")
        return values

    def _check_end(self, spare_bytes: int) -> None:
        if spare_bytes < 0:
            raise InputError(f"{self.name}: it is cut short of its {self._shape[0]} rows")
        if spare_bytes > 0:
            raise InputError(f"{self.name}: more follows its array; save one array in each file")
