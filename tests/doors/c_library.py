"""The C library, through ctypes. `PARETO_C_LIBRARY` gives its path."""

import ctypes
import os
from ctypes import byref, c_bool, c_double, c_size_t, c_uint64, c_void_p

import numpy as np
import pytest

from doors import archives
from doors.cases import N_SELECTED, numbers_of
from pareto_archive import Archive


class Options(ctypes.Structure):
    _fields_ = (
        ("maximize", c_void_p),
        ("seed", c_uint64),
        ("threads", c_size_t),
        ("skip_invalid", c_bool),
        ("keep_duplicates", c_bool),
    )


class Table(ctypes.Structure):
    _fields_ = (
        ("points", c_void_p),
        ("n_points", c_size_t),
        ("n_objectives", c_size_t),
        ("violations", c_void_p),
        ("n_constraints", c_size_t),
        ("groups", c_void_p),
    )


def call(name, *arguments):
    if "PARETO_C_LIBRARY" not in os.environ:
        pytest.skip("`make test` runs this door once it has built the library")

    def converted(value):
        if isinstance(value, np.ndarray):
            return c_void_p(value.ctypes.data)
        return c_size_t(value) if isinstance(value, int) else value

    library = ctypes.CDLL(os.environ["PARETO_C_LIBRARY"])
    library.pareto_last_error.restype = ctypes.c_char_p
    status = getattr(library, f"pareto_{name}")(*map(converted, arguments))
    assert name.endswith("_free") or status == 0, library.pareto_last_error()


def functions(case):
    (n_rows, width), flags = case.points.shape, np.array(case.maximized)
    groups = np.array([case.groups.index(group) for group in case.groups], np.uint64)
    options, reference = byref(Options(flags.ctypes.data, skip_invalid=True)), case.reference
    table = case.points.ctypes.data, n_rows, width, case.constraints.ctypes.data, 2

    def asked(name, *arguments, size=n_rows, kind=float, by=None, more=()):
        result = np.zeros(size, kind)
        call(f"table_{name}", byref(Table(*table, by)), *arguments, options, result, *more)
        return result

    count, error = np.zeros(1, np.uintp), np.zeros(1)
    chosen = asked("select", N_SELECTED, reference, size=N_SELECTED, kind=np.uintp, more=[count])
    how = N_SELECTED, reference, b"drop", ctypes.c_int(0)
    left = asked("select_with", *how, size=N_SELECTED, kind=np.uintp, more=[count])
    return {
        "front": numbers_of(asked("is_nondominated", kind=bool)),
        "fronts of groups": numbers_of(asked("is_nondominated", kind=bool, by=groups.ctypes.data)),
        "ranks": asked("ranks", 0, kind=np.uintp),
        "ranks in groups": asked("ranks", 0, kind=np.uintp, by=groups.ctypes.data),
        "crowding": asked("crowding_distances"),
        "knee": asked("knee", kind=np.uintp)[0],
        "compromise": asked("compromise", case.weights, kind=np.uintp)[0],
        "selection": chosen[: count[0]],
        "left by dropping": left[: count[0]],
        "reference": asked("reference_point", c_double(0.1), size=width),
        "volume": asked("hypervolume", reference)[0],
        "estimate": asked("estimate_hypervolume", reference, 4096, more=[error])[0],
        "contributions": asked("hypervolume_contributions", reference),
        "history": asked("hypervolume_history", reference),
    }


def merged_files(case):
    """Python saves each half with its names in an order of its own, and C merges them."""
    handles = c_void_p(), c_void_p()
    for use, (rows, handle) in enumerate(zip(archives.halves(case), handles, strict=True)):
        archives.offered(archives.new_archive(case), case, rows, use).save("half")
        call("archive_load", b"half", byref(handle))
    volume = np.zeros(1)
    call("archive_merge", *handles)
    call("archive_hypervolume", handles[0], None, len(case.names), volume)
    call("archive_save", handles[0], b"whole")
    for handle in handles:
        call("archive_free", handle)
    return archives.asked(case, Archive.load("whole")) | {"volume": volume[0]}


DOORS = {"in_c": functions, "merged_in_c": merged_files}
