"""NumPy's .npz files: one array as in .npy, or several of one length side by side."""

import argparse
import io
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._cli.messages import InputError, MisuseError, listed, note, quoted
from pareto_archive._cli.reading.formats.npy import is_plain_field, open_npy, read_header
from pareto_archive._cli.reading.sources import Source, checked_stream, parsing
from pareto_archive._cli.reading.table import Table


def open_npz(source: Source, archive: zipfile.ZipFile, options: argparse.Namespace) -> Table | None:
    def opened(key: str) -> io.BufferedReader:
        with parsing(source.name, ".npz file"):
            member = source.cleanup.enter_context(archive.open(f"{key}.npy"))
        return checked_stream(member, source.name)

    keys = [name.removesuffix(".npy") for name in archive.namelist()]
    if options.sheet is None:
        headers = {key: read_header(source.name, opened(key)) for key in keys}
        shapes = {key: shape for key, (shape, _, dtype) in headers.items() if not dtype.hasobject}
        chosen = _chosen(source.name, shapes, bool(options.objectives)) or keys[:1]
    elif options.sheet in keys:
        chosen = [options.sheet]
    else:
        asked = quoted(options.sheet)
        raise MisuseError(f"--sheet: {source.name} has no array {asked}, but has {listed(keys)}")
    if others := [key for key in keys if key not in chosen]:
        note(f"{source.name}: read {listed(chosen)}, and passed over {listed(others)}")
    names_columns = len(keys) > 1 and options.objectives and options.sheet is None
    if len(chosen) <= 1 and not names_columns:
        return open_npy(source.name, opened(chosen[0])) if chosen else None
    with parsing(source.name, ".npz file"):
        arrays = {key: npy_format.read_array(opened(key), allow_pickle=False) for key in chosen}
        joined = io.BytesIO()
        npy_format.write_array(joined, _side_by_side(source.name, arrays), version=(3, 0))
    joined.seek(0)
    return open_npy(source.name, checked_stream(joined, source.name))


def _chosen(name: str, shapes: dict[str, tuple[int, ...]], has_objectives: bool) -> list[str]:
    """The arrays that have a row for each point."""
    lengths = {key: shape[0] for key, shape in shapes.items() if len(shape) in (1, 2)}
    matrices = [key for key in lengths if len(shapes[key]) == 2]
    are_alike = len({lengths[key] for key in matrices}) <= 1
    # Two matrices may be two runs, or the variables and the objectives of one.
    if len(matrices) > 1 and not (are_alike and has_objectives):
        pattern = f', or pick columns as in --objectives "{matrices[-1]}_*"' * are_alike
        raise InputError(
            f"{name} holds the arrays {listed(matrices)}; pick one with --sheet{pattern}"
        )
    length = lengths[matrices[0]] if matrices else max(lengths.values(), default=0)
    chosen = [key for key in lengths if lengths[key] == length]
    # Beside a matrix, a vector may be anything, such as a reference that has its length by chance.
    return matrices if matrices and not has_objectives else chosen


def _side_by_side(name: str, arrays: dict[str, NDArray[Any]]) -> NDArray[Any]:
    """One array with named fields. The columns of a matrix `F` are `F_0`, `F_1` and so on."""
    columns: list[tuple[str, NDArray[Any]]] = []
    for key, array in arrays.items():
        if array.ndim > 1 and array.shape[1] > _core.MAX_COLUMNS:
            raise InputError(f"{name}: {key} is past the limit of {_core.MAX_COLUMNS} columns")
        if array.ndim > 1:
            columns += [(f"{key}_{n}", array[:, n]) for n in range(array.shape[1])]
        else:
            columns += [(field, array[field]) for field in array.dtype.names or ()] or [
                (key, array)
            ]
    plain = [
        (key, cells if is_plain_field(cells.dtype) else cells.astype(str)) for key, cells in columns
    ]
    joined = np.empty(len(plain[0][1]), [(key, cells.dtype) for key, cells in plain])
    for key, cells in plain:
        joined[key] = cells
    return joined
