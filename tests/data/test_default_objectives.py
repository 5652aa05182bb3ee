"""A frame and the command take the same columns by default, or the one in doubt is named."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest

import pareto_archive as api
from pareto_archive import Archive, ParetoArchiveWarning
from pareto_archive._cli import main

pytestmark = pytest.mark.filterwarnings("error")

RUNS = pd.DataFrame({"cost": [6, 4, 5, 3], "score": [0.8, 0.6, 0.9, 0.7]})


def saved_as_csv(read, frame=RUNS):
    return read(io.BytesIO(frame.to_csv().encode()))


@pytest.mark.parametrize(
    "frame",
    [
        saved_as_csv(pd.read_csv),
        saved_as_csv(pd.read_csv, saved_as_csv(pd.read_csv)),
        saved_as_csv(pd.read_csv, RUNS.set_index([[0, 0, 1, 1], [0, 1, 2, 3]])),
        saved_as_csv(pl.read_csv),
        saved_as_csv(pyarrow.csv.read_csv),
        pa.table(RUNS.set_axis(pd.Index([0, 1, 5, 7], name="trial"))),
    ],
)
def test_a_saved_index_is_no_objective(frame):
    archive = Archive(maximize="score")
    archive.extend(frame)
    assert (archive.names, archive.ids.tolist()) == (("cost", "score"), [2, 3])
    assert api.is_nondominated(frame, maximize="score").tolist() == [False, False, True, True]
    assert api.nondominated_rows(frame, maximize="score").shape == (2, frame.shape[1])


def test_a_saved_index_can_be_named_as_an_objective():
    frame = saved_as_csv(pd.read_csv)
    assert len(api.nondominated_rows(frame, list(frame), maximize="score")) == 4
    archive = Archive(names=list(frame), maximize="score")
    assert archive.extend(frame).min() > 0


LATE = [None] * 1000 + [1.0, 2.0, 3.0, 4.0]
COLUMNS = {
    "flags": ([True, False] * 502, "true and false", False, False),
    "percentages": (["15%", "7%"] * 502, "numbers as text, such as '15%'", False, True),
    "empty": ([np.nan] * 1004, "is empty", False, False),
    "late objects": (pd.Series(LATE, dtype=object), "first 1,000 rows", False, False),
    "late floats": (pd.Series(LATE, dtype=float), "first 1,000 rows", True, False),
    "counter": (range(1004), "number the rows", True, False),
    "durations": (pd.to_timedelta(range(1004), "s"), "durations", True, False),
    "labels": (["a", "b2"] * 502, None, False, False),
    "dates": (pd.date_range("2020", periods=1004), None, False, False),
    "measured": ([7, 1] * 502, None, True, True),
}


@pytest.mark.parametrize(
    ("cells", "doubt", "by_frame", "by_command"), COLUMNS.values(), ids=COLUMNS
)
def test_each_kind_of_column(cells, doubt, by_frame, by_command, tmp_path, capsys):
    a, b = np.random.default_rng(0).random((2, 1004))
    frame = pd.DataFrame({"extra": cells, "a": a, "b": b})
    objectives = ["extra"] * by_frame + ["a", "b"]
    expected = api.nondominated_rows(frame, objectives, on_invalid="skip")
    if doubt is None:
        found = api.nondominated_rows(frame)
    else:
        verdict = "taken" if by_frame else "left out"
        with pytest.warns(ParetoArchiveWarning, match=f"'extra' .*{doubt}.* is {verdict}. Pass"):
            found = api.nondominated_rows(frame, on_invalid="skip")
    assert found.index.equals(expected.index)

    frame.to_csv(tmp_path / "in.csv", index=False)
    assert main(["reduce", str(tmp_path / "in.csv")]) == 0
    assert ("objectives: extra" if by_command else "left out: extra") in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "n_rows"), [("in.parquet", 4), ("in.parquet", 2000), ("in.csv", 4)]
)
def test_the_command_leaves_out_an_empty_column(name, n_rows, tmp_path, capsys):
    frame = pd.DataFrame({"a": np.arange(n_rows) / 2, "b": 0.5, "empty": np.nan})
    if name.endswith("csv"):
        frame.to_csv(tmp_path / name, index=False, na_rep="nan")
    else:
        frame.to_parquet(tmp_path / name)
    assert main(["reduce", str(tmp_path / name)]) == 0
    assert "empty is empty, so it is left out" in capsys.readouterr().err
