"""Each container with each sort of value gives the right numbers, or an error that says where."""

import datetime as dt
import subprocess
import sys
import warnings
from collections import namedtuple
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pareto_archive as api
from pareto_archive import Archive, Outcome, ParetoArchiveWarning

pytestmark = pytest.mark.filterwarnings("error")

OTHER = [30, 20, 10]
BIG = 2**53
SECONDS = [dt.timedelta(seconds=s) for s in (1.5, 2, 60)]
DAYS = [dt.date(2020, 1, day) for day in (1, 2, 3)]
Row = namedtuple("Row", "x y")


@dataclass
class Sort:
    """A column `x` as each library holds it, and what it must give beside the integers `y`."""

    items: list
    expected: Any
    numpy: Any = object
    pandas: Any = None
    polars: Any = None
    arrow: Any = None
    loses_digits: bool = False

    def array(self):
        if self.numpy == "masked":
            return np.ma.masked_equal([1, -999, 3], -999)
        return np.array(self.items, self.numpy)


GAP = [1, None, 3]
DECIMALS = [Decimal("0.1"), None, Decimal("2.5")]
WORDS = pa.dictionary(pa.int8(), pa.string())
SORTS = {
    "float": Sort([0.5, 1.5, 2.5], [0.5, 1.5, 2.5], "f4", "f4", pl.Float32, pa.float32()),
    "NaN": Sort([1.0, np.nan, 3.0], GAP, float),
    "None": Sort(GAP, GAP, pandas=object),
    "nullable": Sort([1, pd.NA, 3], GAP, pandas="Int64"),
    "masked": Sort([1, np.ma.masked, 3], GAP, "masked", object),
    "sparse": Sort(GAP, GAP, pandas=pd.SparseDtype(float)),
    "arrow-backed": Sort(GAP, GAP, pandas="int64[pyarrow]", polars=pl.Int128, arrow=pa.uint8()),
    "category": Sort(GAP, GAP, pandas="category", arrow=pa.dictionary(pa.int8(), pa.int64())),
    "words": Sort(["1", "2", "3"], TypeError, str, "category", pl.Categorical, WORDS),
    "text": Sort(["1", "2", "3"], TypeError, str),
    "decimal": Sort(DECIMALS, [0.1, None, 2.5]),
    "long decimal": Sort([Decimal(1), Decimal("1." + "0" * 20 + "1"), Decimal(3)], [1, 1, 3]),
    "boolean": Sort([False, True, True], [0, 1, 1], bool),
    "nullable boolean": Sort([False, None, True], [0, None, 1], pandas="boolean"),
    "ms": Sort(SECONDS, [1.5, 2, 60], "m8[ms]", "m8[ms]", pl.Duration("ms"), pa.duration("ms")),
    "ns": Sort(SECONDS, [1.5, 2, 60], "m8[ns]", "m8[ns]", pl.Duration("ns"), pa.duration("ns")),
    "NaT": Sort([SECONDS[0], None, SECONDS[2]], [1.5, None, 60], "m8[us]", "m8[us]"),
    "date": Sort(DAYS, TypeError, "M8[D]"),
    "time": Sort([dt.datetime(2020, 1, d) for d in (1, 2, 3)], TypeError, "M8[ns]", "M8[ns]"),
    "large": Sort([BIG, BIG + 2, 2**62], [BIG, BIG + 2, 2**62], "i8"),
    "past 2**53": Sort([1, BIG + 1, 2**60], [1, BIG, 2**60], "i8", loses_digits=True),
    "past 2**53, null": Sort([1, None, BIG + 1], [1, None, BIG], pandas="Int64", loses_digits=True),
    "unsigned": Sort([1, 2, 2**64 - 1], [1, 2, 2**64], "u8", "u8", pl.UInt64, pa.uint64(), True),
    "overflowing": Sort([1, 2, 10**400], ValueError, pandas=object),
    "overflowing decimal": Sort([1, 2, Decimal("1e400")], ValueError, pandas=object),
    "complex": Sort([1j, 2j, 3j], TypeError, complex),
}
SORTS["long decimal"].loses_digits = True
ONLY_IN_PYTHON = {"nullable", "masked", "overflowing", "overflowing decimal", "complex"}


class Wrapped:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


def pairs(sort):
    return list(zip(sort.items, OTHER, strict=True))


def matrix(sort):
    column = sort.array()
    if column.dtype.kind in "fi":
        return (np.ma if sort.numpy == "masked" else np).column_stack([column, OTHER])
    if column.dtype.kind == "u":
        return np.column_stack([column, np.array(OTHER, "u8")])
    return np.array(pairs(sort), object)


def records(sort):
    column = sort.array()
    table = np.rec.fromarrays([np.asarray(column), OTHER], names="x,y")
    if sort.numpy == "masked":
        return np.ma.array(np.asarray(table), mask=[(gap, False) for gap in column.mask])
    return table


def pandas_rows(frame):
    # In pandas 2, `iterrows` itself fails on an integer that no float can hold.
    return [pd.Series(row, frame.columns, dtype=object) for row in frame.to_numpy()]


def in_pandas(sort):
    return pd.DataFrame({"x": pd.Series(sort.items, dtype=sort.pandas), "y": OTHER})


def in_polars(sort):
    dtype = pl.Decimal(30, 22) if isinstance(sort.items[0], Decimal) else sort.polars
    return pl.DataFrame({"x": pl.Series(sort.items, dtype=dtype), "y": OTHER})


def in_arrow(sort):
    return pa.table({"x": pa.array(sort.items, sort.arrow), "y": OTHER})


def reused_dict(sort):
    row = {}
    for row["x"], row["y"] in pairs(sort):
        yield row


UNLABELLED = {
    "lists": lambda sort: list(map(list, pairs(sort))),
    "generators": lambda sort: (iter(row) for row in pairs(sort)),
    "array": matrix,
    "array's rows": lambda sort: list(matrix(sort)),
    "subclass": lambda sort: matrix(sort).view(np.ma.MaskedArray),
    "__array__": lambda sort: Wrapped(matrix(sort)),
}
LABELLED = {
    "dicts": lambda sort: [{"x": x, "y": y} for x, y in pairs(sort)],
    "reused dict": reused_dict,
    "named tuples": lambda sort: [Row(*row) for row in pairs(sort)],
    "dict of lists": lambda sort: {"x": sort.items, "y": OTHER},
    "dict of arrays": lambda sort: {"x": sort.array(), "y": np.array(OTHER)},
    "record array": records,
    "records": lambda sort: list(records(sort)),
    "pandas": in_pandas,
    "pandas rows": lambda sort: pandas_rows(in_pandas(sort).astype(object)),
    "polars": in_polars,
    "polars columns": lambda sort: in_polars(sort).to_dict(),
    "arrow": in_arrow,
    "arrow batch": lambda sort: in_arrow(sort).to_batches()[0],
    "arrow columns": lambda sort: dict(zip("xy", in_arrow(sort).columns, strict=True)),
}
CONTAINERS = UNLABELLED | LABELLED
PAIRS = [
    (container, sort)
    for container in CONTAINERS
    for sort in SORTS
    if not (container.startswith(("polars", "arrow")) and sort in ONLY_IN_PYTHON)
]


@pytest.mark.parametrize(("container", "name"), PAIRS)
def test_each_pair(container, name):
    sort, archive = SORTS[name], Archive(on_invalid="skip", keep_duplicates=True)
    place = r"objective 0 is .*" + ("column 'x'" if container in LABELLED else "") + ".*; [a-z]+"
    if isinstance(sort.expected, type):
        with pytest.raises(sort.expected, match=place):
            archive.extend(CONTAINERS[container](sort))
        assert (archive.offered, archive.names) == (0, None)
        return

    table = CONTAINERS[container](sort)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        outcomes = archive.extend(table)
    assert [(w.category, w.filename) for w in caught] == [
        (ParetoArchiveWarning, __file__)
    ] * sort.loses_digits
    present = [[x, y] for x, y in zip(sort.expected, OTHER, strict=True) if x is not None]
    plain = Archive()
    plain.extend(np.array(present, float))
    assert archive.points.tolist() == plain.points.tolist()
    assert (outcomes == Outcome.INVALID).tolist() == [x is None for x in sort.expected]
    assert archive.names == (("x", "y") if container in LABELLED else None)
    if None in sort.expected and not sort.loses_digits:
        with pytest.raises((TypeError, ValueError), match="row 1.*" + place):
            Archive().extend(CONTAINERS[container](sort))


ROW_WISE = ["lists", "array's rows", "dicts", "named tuples", "records", "pandas rows"]


@pytest.mark.parametrize("container", ROW_WISE)
@pytest.mark.parametrize("name", [name for name in SORTS if name != "long decimal"])
def test_add_reads_a_row_as_extend_does(container, name):
    def result(offer):
        archive, rows = Archive(on_invalid="skip"), CONTAINERS[container](SORTS[name])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                offer(archive, rows)
            except (TypeError, ValueError) as error:
                return type(error)
        return archive.points.tolist(), archive.counts, archive.names, len(caught)

    assert result(lambda archive, rows: list(map(archive.add, rows))) == result(Archive.extend)


GOOD = [[1, 2], [2, 1]]
CALLS = {
    "is_nondominated": api.is_nondominated,
    "weakly_outperforms": lambda rows: api.weakly_outperforms(GOOD, rows),
    "hypervolume": lambda rows: api.hypervolume(rows, [9, 9]),
    "contributions": lambda rows: api.hypervolume_contributions(rows, [9, 9]),
    "reference": lambda rows: api.hypervolume(GOOD, rows[1]),
    "reference_point": api.reference_point,
    "select": lambda rows: api.select(rows, 1),
    "additive_epsilon": lambda rows: api.additive_epsilon(GOOD, rows),
    "igd_plus": lambda rows: api.igd_plus(rows, GOOD),
    "compare": lambda rows: api.compare(rows, [api.Bounded(2)]),
    "dominates": lambda rows: api.dominates(*rows),
    "theory": lambda rows: api.theory.occupied_regions(rows, 2),
    "rule": lambda rows: api.Unbounded()(rows[:1], rows[1]),
    "rule's setting": lambda rows: api.Hypervolume(3, rows[1]),
    "covers": lambda rows: Archive().covers(rows[1]),
    "violations": lambda rows: Archive().extend(GOOD, violations=rows[1]),
    "own rule": lambda rows: Archive(lambda M, z: rows[1:]).add([-999, 1]),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_no_call_sees_through_a_mask(call):
    with pytest.raises(ValueError, match=r"NaN|neither a member"):
        call(list(np.ma.masked_equal([[1, 2], [-999, 1]], -999)))


def test_durations_compare_across_units():
    archive = Archive()
    for seconds, unit in (1, "us"), (60, "ms"):
        column = pl.Series([dt.timedelta(seconds=seconds)], dtype=pl.Duration(unit))
        archive.extend(pl.DataFrame({"time": column}))
    assert archive.points.tolist() == [[1]]
    archive.add(pl.Series([dt.timedelta(milliseconds=500)]))
    archive.add([pd.Timedelta(250, "ns")])
    assert archive.points.tolist() == [[250e-9]]
    with pytest.raises(TypeError, match="unit of fixed length"):
        archive.add([np.timedelta64(1, "M")])


def test_other_shapes_of_table(tmp_path):
    mapped = np.memmap(tmp_path / "rows", float, "w+", shape=(2, 2))
    mapped[:] = GOOD
    indexed = pd.DataFrame(GOOD, columns=["x", "y"], index=[7, 3])
    for table in (
        np.array(GOOD).view(np.matrix),
        mapped,
        pd.Series(GOOD),
        pl.Series(GOOD),
        pa.table(indexed),
    ):
        assert api.hypervolume(table, [3, 3]) == 3
    with pytest.raises(TypeError, match=r"collect\(\)"):
        api.is_nondominated(pl.from_pandas(indexed).lazy())
    with pytest.raises(TypeError, match="put a single point in a list"):
        api.is_nondominated({"x": 1, "y": 2})
    with pytest.raises(ValueError, match="column 'y' has length 1"):
        api.is_nondominated({"x": [1, 2], "y": [2]})


@pytest.mark.skipif(np.finfo("g").max == np.finfo(float).max, reason="no extended precision")
def test_extended_precision():
    with pytest.raises(ValueError, match="too large for a float"):
        api.is_nondominated(np.array([[1, "1e400"]], "g"))
    with pytest.warns(ParetoArchiveWarning, match="Digits were lost"):
        api.is_nondominated(np.array([[1], [1 + np.finfo("g").eps]], "g"))


def test_payloads_outlive_the_buffer_that_they_came_in(tmp_path):
    def reused(table):
        row = np.empty(2)
        for row[:] in table:
            yield row

    for wrap in (lambda table: table), reused, Wrapped:
        table = np.memmap(tmp_path / "rows", float, "w+", shape=(2, 2))
        table[:] = [[5, 6], [7, 8]]
        archive = Archive()
        archive.extend(GOOD, payloads=wrap(table))
        table[:] = 0
        archive.save(tmp_path / "saved")
        assert np.array(Archive.load(tmp_path / "saved").payloads).tolist() == [[5, 6], [7, 8]]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_frames_rows_are_its_payloads(frame):
    archive = Archive()
    archive.extend(GOOD, payloads=frame({"a": [5, 7], "b": ["p", "q"]}))
    assert archive.payloads == [{"a": 5, "b": "p"}, {"a": 7, "b": "q"}]


def test_plain_use_imports_no_frame_library():
    code = "import sys, pareto_archive as p; p.Archive().extend({'x': [1]}); print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"narwhals", "pandas", "polars", "pyarrow"}.isdisjoint(imported)


def test_tenths_on_the_edges_of_boxes_are_as_the_manual_says():
    whole = np.array([[x, 10 - x] for x in range(2, 9)])
    for epsilon, points, kept in (0.1, whole / 10, 4), (1, whole, 7), (0.1, whole / 10 + 0.05, 7):
        archive = Archive(api.EpsilonPareto(epsilon))
        archive.extend(points)
        assert len(archive) == kept
