"""`explore`: what its page holds. How the page behaves is tested in a browser."""

import html
import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow
import pytest

from pareto_archive import Archive, explore, knee
from pareto_archive._cli import main
from support.designs import designs
from support.pages import data_of

pytestmark = pytest.mark.filterwarnings("error")
RUNS = pd.DataFrame({"model": list("abcd"), "cost": [1.5, 2, 3, 2], "score": [7.0, 9, 8, 9]})


def held(*arguments, **options):
    return data_of(explore(*arguments, **options).html)


def column(layer, at=0):
    return [row[at] for row in layer["cells"]]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pyarrow.table])
def test_a_frame_gives_the_page_of_the_command(make, tmp_path):
    frame = designs(5, 300, 70)
    frame.to_csv(tmp_path / "in.csv", index=False)
    options = ["--maximize", "yield", "--label", "design", "--log", "time", "--by", "alloy"]
    path = tmp_path / "out.html"
    assert main(["reduce", str(tmp_path / "in.csv"), *options, "--plot", str(path)]) == 0
    written = path.read_text(encoding="utf-8")
    settings = {"maximize": "yield", "label": "design", "log": "time", "by": "alloy"}
    page = explore(make(frame.to_dict("list")), title=data_of(written)["title"], **settings)
    assert data_of(page.html) == data_of(written)
    page.save(tmp_path / "saved.html")
    assert (tmp_path / "saved.html").read_bytes() == path.read_bytes()


def test_rows_are_kept_or_grey_for_the_true_reason():
    runs = pd.concat([RUNS, RUNS.assign(model=list("efgh"), cost=[0, np.nan, 0, 9])])
    options = {"violations": [0, 0, 0, 0, 1, 0, np.nan, 0], "on_invalid": "skip"}
    data = held(runs.reset_index(drop=True), maximize="score", **options)
    assert data["title"] == "2 best trade-offs of 8 rows"
    found = {layer["name"]: column(layer) for layer in data["fronts"] + data["others"]}
    assert found == {"kept": ["a", "b"], "dominated": ["c", "h"], "infeasible": ["e"]}
    assert column(held(RUNS, maximize="score", keep_duplicates=True)["fronts"][0]) == list("abd")
    assert held(RUNS, violations=[1, 2, 3, 4])["title"] == "The best of 4 rows (1 infeasible)"


def test_a_long_table_gives_a_sample_of_grey_rows():
    [grey] = held(np.arange(20_000)[:, None])["others"]
    assert (grey["name"], len(grey["cells"])) == ("dominated (a sample)", 3000)
    assert 9_500 < np.mean(grey["points"]) < 10_500


def test_every_kind_of_cell_keeps_all_that_it_says():
    cells = {
        "x": [0.1 + 0.2, 1e-300],
        "took": pd.to_timedelta([1500, 2500], "ms"),
        "when": pd.to_datetime(["2020-01-02 03:04:05.000000006", None]),
        "seed": pd.array([2**63 - 1, None], "Int64"),
        "code": ["10", None],
        "list": [[1, 2], np.array([0.1, 1 / 3])],
    }
    frame = pd.DataFrame(cells, index=pd.Index(["p", "q"], name="run"))
    data = held(frame, ["x", "took"], label="run")
    assert (data["columns"], data["label"], data["objectives"]) == (["run", *cells], 0, [1, 2])
    assert data["fronts"][0]["cells"] == [
        [
            "p",
            "0.30000000000000004",
            "1.5",
            "2020-01-02T03:04:05.000000006",
            str(2**63 - 1),
            "10",
            "[1, 2]",
        ],
        ["q", "1e-300", "2.5", "", "", "", "[0.1, 0.3333333333333333]"],
    ]
    assert data["isNumeric"] == [False, True, True, False, True, False, False]


def test_a_column_of_labels_is_no_objective():
    assert held(RUNS.assign(model=[40, 7, 19, 2]), label="model")["objectives"] == [1, 2]


def test_an_array_gets_names_and_the_numbers_of_its_rows():
    data = held([[9, 9, 0], [1, 2, 0], [2, 1, 0]], [0, 1], label=["x", "y", "z"], log=[False, True])
    assert data["columns"] == ["label", "objective 1", "objective 2", "column 3"]
    assert [axis["isLog"] for axis in data["axes"]] == [False, True]
    assert [tag["text"] for tag in data["tags"]] == ["y", "z"]
    assert column(held(np.array([[9, 9], [1, 2], [2, 1]]))["fronts"][0]) == ["1", "2"]


def test_an_archive_shows_its_members_their_twins_and_their_payloads():
    archive = Archive(maximize="score", keep_duplicates=True)
    archive.extend(RUNS[["cost", "score"]], payloads=RUNS)
    data = held(archive, label="model", picked=knee(archive.points, maximize=archive.maximize))
    assert data["title"] == "3 best trade-offs of 4 rows"
    assert data["columns"] == ["id", "cost", "score", "model"]
    assert column(data["fronts"][0], 3) == ["a", "b", "d"]
    assert [axis["isMaximized"] for axis in data["axes"]] == [False, True]
    assert data["picked"]["names"] == ["a"]
    assert held(Archive())["title"] == "No trade-offs among 0 rows"


def test_an_archive_without_names_takes_positions_and_any_payload():
    archive = Archive()
    archive.extend([[1, 2], [2, 1]], payloads=[{"x": {(1, 2): 3}}, pd.Series({"x": 1 / 3})])
    data = held(archive, log=1)
    assert [axis["isLog"] for axis in data["axes"]] == [False, True]
    assert column(data["fronts"][0], 3) == ["{(1, 2): 3}", repr(1 / 3)]


@pytest.mark.parametrize("picked", [[2, 0], np.array([2, 0]), iter([2, 0, 2]), pl.Series([2, 0])])
def test_picked_rows_go_by_position(picked):
    assert held(RUNS.set_axis([3, 2, 1, 0]), picked=picked)["picked"]["names"] == ["c", "a"]


def test_the_labels_of_an_index_are_not_taken_for_positions():
    runs = RUNS.set_axis([3, 2, 1, 0])
    with pytest.raises(TypeError, match="get_indexer"):
        explore(runs, picked=runs.index[:1])
    assert held(runs, picked=runs.index.get_indexer(runs.index[:1]))["picked"]["names"] == ["a"]


def test_picked_rows_may_be_a_mask():
    assert column(held(RUNS, picked=RUNS.cost == 2)["picked"]) == ["b", "d"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"picked": 4}, ValueError, "position 4, but there are 4 rows"),
        ({"picked": -1}, ValueError, "position -1"),
        ({"picked": "knee"}, TypeError, "positions of rows"),
        ({"picked": [True]}, ValueError, "mask of length 1"),
        ({"picked": 0, "violations": [np.nan, 0, 0, 0], "on_invalid": "skip"}, ValueError, "row 0"),
        ({"label": "name"}, ValueError, "label names 'name', but the columns are"),
        ({"label": ["a"]}, ValueError, "label has length 1"),
        ({"log": "model"}, ValueError, "log names 'model', but the objectives are"),
        ({"log": [True]}, ValueError, "log has length 1"),
        ({"title": 3}, TypeError, "title must be text"),
        ({"maximize": [True]}, ValueError, "maximize"),
    ],
)
def test_a_bad_option_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        explore(RUNS, **options)


def test_an_archive_refuses_the_options_of_a_table():
    with pytest.raises(TypeError, match="maximize is for a table"):
        explore(Archive(), maximize=True)


def test_a_notebook_gets_the_whole_page_in_a_frame():
    page = explore(RUNS.assign(model='"></iframe>&amp;'), title="</script>{{script}}")
    [inside] = re.fullmatch(
        r'<iframe srcdoc="([^"<]*)"[^<]*></iframe>', page._repr_html_()
    ).groups()
    assert html.unescape(inside) == page.html
    assert data_of(page.html)["title"] == "</script>{{script}}"
    assert len(repr(page)) < 100


def test_a_page_needs_no_library_for_drawing():
    code = (
        "import json, sys, pareto_archive as p; p.explore([[1]]); print(json.dumps([*sys.modules]))"
    )
    modules = json.loads(subprocess.check_output([sys.executable, "-c", code]))
    assert not {"matplotlib", "pandas", "pareto_archive._cli"} & set(modules)
