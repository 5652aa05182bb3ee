"""Whole nondominated rows of the three kinds of frame."""

import math
from datetime import date, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from pareto_archive import nondominated_rows
from reference import fronts as naive

KINDS = [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch]
RUNS = {
    "name": ["a", "b", "c", "d", "e", "f"],
    "site": ["x", "x", None, None, "y", "x"],
    "day": [date(2020, 1, day) for day in (6, 5, 4, 3, 2, 1)],
    "done": [True, False, False, False, False, False],
    "time": [timedelta(seconds=seconds) for seconds in (1, 2, 3, 4, 5, 1)],
    "score": [5.0, 4.0, 9.0, 8.0, 1.0, 5.0],
}


def column(frame, label):
    cells = frame[label]
    return cells.to_pylist() if hasattr(cells, "to_pylist") else cells.to_list()


@pytest.mark.filterwarnings("ignore:.*Pass objectives to choose them")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({}, "ac"),
        ({"objectives": ["score", "time"], "keep_duplicates": True}, "acf"),
        ({"objectives": "score"}, "c"),
        ({"by": "site"}, "ace"),
        ({"by": ["site", "done"]}, "acef"),
        ({"by": "day"}, "abcdef"),
    ],
)
def test_rows_come_back_whole_as_the_same_type(kind, options, names):
    frame = kind(RUNS)
    front = nondominated_rows(frame, maximize="score", **options)
    assert type(front) is type(frame)
    for label in ("name", "day", "time", "score"):
        assert column(front, label) == [RUNS[label]["abcdef".index(name)] for name in names]


@pytest.mark.parametrize("kind", KINDS)
def test_each_group_has_its_own_front(kind):
    a, b, x, y, z = np.random.default_rng(1).integers(0, 4, (5, 300))
    frame = kind(
        {"row": np.arange(300), "a": a, "b": np.where(b, b, math.nan), "x": x, "y": y, "z": z}
    )
    expected = []
    for group in set(zip(a, b, strict=True)):
        rows = np.flatnonzero((a == group[0]) & (b == group[1]))
        expected += list(rows[np.equal(naive.ranks(np.column_stack([x, y, z])[rows]), 0)])
    front = nondominated_rows(frame, ["x", "y", "z"], by=["a", "b"], keep_duplicates=True)
    assert column(front, "row") == sorted(expected)


@pytest.mark.parametrize("kind", KINDS)
def test_failed_runs_are_refused_or_passed_over(kind):
    frame = kind({"x": [None, 2.0, math.nan, 3.0], "y": [0, 2, 0, 1]})
    assert column(nondominated_rows(frame, on_invalid="skip"), "y") == [2, 1]
    with pytest.raises(ValueError, match=r"row 0.*'x'"):
        nondominated_rows(frame)
    for nothing in (frame[:0], frame[:1]):
        front = nondominated_rows(nothing, ["x", "y"], on_invalid="skip")
        assert (type(front), front.shape) == (type(frame), (0, 2))


def test_pandas_keeps_its_index_and_takes_any_labels():
    keys = pd.Series([None, math.nan, pd.NA, 1, "1"], dtype=object)
    frame = pd.DataFrame({0: [3, 2, 1, 5, 6], ("a", "b"): keys}).set_axis(list("ppqrr"))
    assert nondominated_rows(frame, 0, by=("a", "b")).equals(frame.iloc[2:])
    saved = pa.Table.from_pandas(pd.DataFrame({"x": [2, 1, 3]}, index=[0, 7, 5]))
    assert nondominated_rows(saved).to_pandas().index.tolist() == [7]


@pytest.mark.parametrize(
    ("frame", "options", "error", "message"),
    [
        (np.eye(2), {}, TypeError, "pandas, polars or Arrow"),
        (pl.LazyFrame(RUNS), {}, TypeError, "collect"),
        (pd.DataFrame(RUNS), {"objectives": ["cost"]}, ValueError, "names 'cost', but the columns"),
        (pd.DataFrame(RUNS), {"by": "place"}, ValueError, "by names 'place'"),
        (pd.DataFrame(RUNS), {"objectives": ["time", "time"]}, ValueError, "twice"),
        (pd.DataFrame(RUNS), {"objectives": []}, ValueError, "no objectives"),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), {"objectives": "x"}, ValueError, "several"),
        (pl.DataFrame({"x": [1, 2], "y": ["0.5", "oops"]}), {}, (TypeError, ValueError), "'y'"),
    ],
)
def test_bad_input_is_refused_by_its_cause(frame, options, error, message):
    with pytest.raises(error, match=message):
        nondominated_rows(frame, **options)
