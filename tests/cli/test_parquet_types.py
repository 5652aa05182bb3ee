"""Parquet's durations, categories and nested columns, and folders of files."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

WITHOUT_PANDAS = """
import sys

class NoPandas:
    def find_spec(self, name, *_):
        if name == "pandas":
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, NoPandas())
from pareto_archive._cli import main
sys.exit(main(sys.argv[1:]))
"""
NESTED = pa.table(
    {
        "name": ["p", "q", "r"],
        "size": [1, 2, 3],
        "test": [{"loss": 0.5, "ms": 5}, {"loss": 0.25, "ms": 9}, {"loss": 0.75, "ms": 9}],
        "values": [[0.5, 5], [0.25, 9], [0.75, 9]],
        "tags": pa.array(
            [[("x", 0.5), ("y", 5)], [("y", 9), ("x", 0.25)], [("x", 0.75), ("y", 9)]],
            pa.map_(pa.string(), pa.float64()),
        ),
    }
)


@pytest.mark.parametrize("has_pandas", [True, False])
def test_durations_keep_their_nanoseconds(cli, has_pandas):
    times = pa.array([3_000_000_002, 3_000_000_001, 7 * 10**9], pa.duration("ns"))
    inner = pa.StructArray.from_arrays([times], ["t"])
    table = pa.table({"t": times, "err": [1, 2, 0], "inner": inner})
    pq.write_table(table, "in")

    def run(*words):
        if has_pandas:
            return cli(list(words)).lines
        command = [sys.executable, "-c", WITHOUT_PANDAS, *words]
        return subprocess.run(
            command, capture_output=True, text=True, check=True
        ).stdout.splitlines()

    lines = run("reduce", "in", "--objectives=t,err")
    assert [line.split(",")[0] for line in lines[1:]] == ["3.000000002", "3.000000001", "7.0"]
    run("reduce", "in", "--objectives=inner.t,err", "-o", "out.parquet")
    assert pq.read_table("out.parquet") == table


def tiers(values, order):
    return pd.Categorical(values, order, ordered=True)


def test_ordered_categories_keep_their_order_and_sort_by_it(cli):
    order = ["low", "mid", "high", "top"]
    pd.DataFrame({"tier": tiers(["high", "low"], order[::2]), "a": [1, 2], "b": [9, 8]}).to_parquet(
        "in"
    )
    pd.DataFrame({"tier": tiers(["mid"], order), "a": [3], "b": [7]}).to_parquet("second")
    cli("reduce in second -o out.parquet --sort tier")
    pd.testing.assert_series_equal(
        pd.read_parquet("out.parquet").tier, pd.Series(tiers(order[:3], order), name="tier")
    )


def test_categories_in_two_orders_are_written_with_none(cli):
    pd.DataFrame({"tier": tiers(["x"], ["x", "y"]), "a": [1], "b": [9]}).to_parquet("in")
    pd.DataFrame({"tier": tiers(["y"], ["y", "x"]), "a": [3], "b": [7]}).to_parquet("second")
    assert "no one order" in cli("reduce in second -o out.parquet").err
    assert pq.read_table("out.parquet")["tier"].to_pylist() == ["x", "y"]


@pytest.mark.parametrize("names", ["test.loss,test.ms", "test.*", "values.0,values.1", "tags.*"])
def test_nested_numbers_are_picked_as_in_json_and_stay_nested(cli, names):
    pq.write_table(NESTED, "in")
    assert [line[0] for line in cli(f"reduce in --objectives {names}").lines[1:]] == ["p", "q"]
    cli(f"reduce in --objectives {names} -o out.parquet")
    assert pq.read_table("out.parquet") == pq.read_table("in")[:2]


def test_nested_numbers_are_default_objectives_only_if_there_are_no_others(cli):
    pq.write_table(NESTED, "in")
    told = cli("reduce in --where test.ms>6").err
    assert "objectives: size (min); where: test.ms > 6" in told
    assert "can also take the nested numbers test.loss, test.ms" in told
    pq.write_table(NESTED.select(["name", "test"]), "in")
    assert "objectives: test.loss (min), test.ms (min)" in cli("reduce in --state s").err
    assert "kept 2 of 6 rows" in cli("reduce in --state s").err


def test_a_short_or_missing_list_shifts_no_other(cli):
    pq.write_table(pa.table({"v": [[9, 9], None, [0], [1, 2], [], [2, 1]]}), "in")
    assert "row 2, column 2 (v.0): the cell is empty" in cli("reduce in --objectives v.*").refusal()
    assert [line[-3:] for line in cli("reduce in --objectives v.* --skip-invalid").lines[1:]] == [
        *("1,2", "2,1")
    ]


def test_a_field_that_only_a_later_file_has_is_kept(cli):
    pq.write_table(pa.table({"a": [1], "b": [2], "p": [{"x": 1, "l": [{"u": 1}]}]}), "in")
    pq.write_table(pa.table({"a": [2], "b": [1], "p": [{"y": "z", "l": [{"v": 2}]}]}), "second")
    cli("reduce in second -o out.parquet")
    assert pq.read_table("out.parquet")["p"].to_pylist() == [
        {"x": 1, "l": [{"u": 1, "v": None}], "y": None},
        {"x": None, "l": [{"u": None, "v": 2}], "y": "z"},
    ]


def test_a_partitioned_folder_is_one_table_with_its_keys_as_columns(cli):
    frame = pd.DataFrame(
        {
            "task": ["a b", "a b", "a b", "c/d"],
            "code": ["007", "007", "1", "1"],
            "year": [2024, 2024, 2023, 2024],
            "x": [1.5, 2.5, 9.5, 5.5],
            "y": [1, 2, 9, 5],
        }
    )
    frame.to_parquet("runs", partition_cols=["task", "code", "year"])
    Path("runs/_SUCCESS").touch()
    result = cli("reduce runs --by task -o out.json")
    assert "objectives: x (min), y (min); groups: task" in result.err
    assert json.loads(Path("out.json").read_text()) == frame.iloc[[0, 3]].to_dict("records")
    assert cli("reduce runs --where year<2024").lines[1:] == ["9.5,9,a b,1,2023"]


def test_the_files_may_hold_their_keys_too(cli):
    frame = pl.DataFrame({"task": ["x", "y"], "seed": [1, 2], "a": [1.5, 2.5], "b": [1, 2]})
    frame.write_parquet("runs", partition_by=["task", "seed"])
    assert cli("reduce runs/ --by task").lines == ["task,seed,a,b", "x,1,1.5,1", "y,2,2.5,2"]


def test_a_folder_may_have_no_keys_and_files_with_more_columns(cli):
    os.mkdir("runs")
    pq.write_table(pa.table({"a": [1], "b": [2]}), "runs/0.parquet")
    pq.write_table(pa.table({"b": [0.5], "a": [2], "note": ["x"]}), "runs/1.parquet")
    assert cli("reduce runs").lines == ["a,b,note", "1,2.0,", "2,0.5,x"]
    assert "is also an input" in cli("reduce runs -o runs/1.parquet").refusal(2)
    pq.write_table(pa.table({"a": ["x"], "b": [2]}), "runs/2.parquet")
    assert "its files differ in their types" in cli("reduce runs").refusal()
    Path("runs/2.parquet").write_text("a,b\n0,0\n")
    assert "2.parquet is not Parquet" in cli("reduce runs").refusal()
    os.mkdir("runs/_delta_log")
    assert "is a Delta table" in cli("reduce runs").refusal()
