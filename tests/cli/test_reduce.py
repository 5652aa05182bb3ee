"""`reduce`: rows as they were written, the choice of rule, and `--state`."""

import os
from pathlib import Path

import numpy as np
import pytest

from pareto_archive import (
    AdaptiveGrid,
    Archive,
    Bounded,
    CrowdingDistance,
    EpsilonApproximate,
    EpsilonPareto,
    Hypervolume,
    MultiLevelGrid,
    NearestNeighbor,
    Unbounded,
)
from pareto_archive._compare import recommended_rule

X = np.random.default_rng(0).uniform(1, 2, size=(300, 2))
POINTS = np.c_[X[:, 0], X[:, 0] ** 2 - 0.05 * X[:, 1]]
ROWS = [f"row{n},{cost!r},{gain!r}" for n, (cost, gain) in enumerate(POINTS.tolist())]
RULES = {
    "": Unbounded(),
    "--rule bounded --capacity 9": Bounded(9),
    "--rule adaptive-grid --capacity 20": AdaptiveGrid(20),
    "--capacity 20 --divisions 3": AdaptiveGrid(20, 3),
    "--rule hypervolume --capacity 9": Hypervolume(9),
    "--capacity 9 --reference 3,-1": Hypervolume(9, [3, -1]),
    "--epsilon 0.1,0.3": EpsilonPareto([0.1, 0.3]),
    "--rule epsilon-pareto --capacity 9": EpsilonPareto(capacity=9),
    "--rule epsilon-approximate --epsilon 0.1 --scale multiplicative": EpsilonApproximate(
        0.1, scale="multiplicative"
    ),
    "--rule multi-level-grid --capacity 9": MultiLevelGrid(9),
    "--rule crowding-distance --capacity 9": CrowdingDistance(9),
    "--rule nearest-neighbor --capacity 9": NearestNeighbor(9),
}


def table(rows):
    return "\n".join(["name,cost,gain", *rows, ""])


def kept_by(rule):
    archive = Archive(rule, maximize=[False, True], seed=5)
    archive.extend(POINTS, ROWS)
    return table(archive.payloads)


def test_rows_are_printed_whole_and_as_they_were_written(cli):
    rows = ['id , "Cost",mass,note', '007x, 1.50,1.0D+03,"a, ""b""\nc"', "x,+2e0 ,.10,=é"]
    result = cli("reduce in", "\n".join([*rows, "y,3,3,dominated", "z,2,0.1,equal"]))
    assert result.out == "\n".join([*rows, ""])
    assert "kept 2 of 4 rows; 1 had the same objectives as an earlier one" in result.err


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("options", RULES)
def test_each_rule_keeps_what_the_library_keeps(cli, options):
    result = cli(f"reduce in --maximize gain --seed 5 {options}", table(ROWS))
    assert result.out == kept_by(RULES[options]), result.err


@pytest.mark.parametrize("n_objectives", [2, 3, 8])
def test_a_capacity_alone_takes_the_recommended_rule_and_names_it(cli, n_objectives):
    points = np.random.default_rng(0).dirichlet(np.ones(n_objectives), 60)
    np.savetxt("in", points)
    archive = Archive(recommended_rule(20, n_objectives))
    archive.extend(points)
    result = cli("reduce in --capacity 20")
    assert np.loadtxt(result.lines).tolist() == archive.points.tolist()
    assert f"using --rule {archive.rule._name} --capacity 20" in result.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--rule bounded", "needs --capacity"),
        ("--rule epsilon-pareto", "needs --epsilon, --capacity or both"),
        ("--rule unbounded --capacity 5", "takes no --capacity"),
        ("--capacity 0", "at least 1"),
        ("--capacity 10000000000", "past the limit"),
        ("--epsilon -1", "must be positive"),
        ("--epsilon 1,2,3", "one for each objective: cost, gain"),
        ("--rule adaptive-grid --capacity 4", "more than 4"),
    ],
)
def test_settings_that_do_not_fit_the_rule_are_misuse(cli, options, cause):
    assert cause in cli(f"reduce in {options}", table(ROWS[:3])).refusal(2)


@pytest.mark.parametrize("options", RULES)
def test_a_run_resumed_from_its_state_ends_as_one_that_never_stopped(cli, options):
    first = cli(f"reduce in --state saved --maximize gain --seed 5 {options}", table(ROWS[:170]))
    assert first.status == 0, first.err
    assert cli("reduce in --state saved", table(ROWS[170:])).out == kept_by(RULES[options])
    assert Archive.load("saved").offered == len(ROWS)


def test_a_state_takes_rows_in_another_format_or_none_at_all(cli):
    cli("reduce in --state saved", "n,a,b\nx,1.5,2\n")
    rows = ["n,a,b", "x,1.5,2", "y,2.5,0.5"]
    assert cli("reduce in --state saved", "b;a;n\n0,5;2,5;y\n").lines == rows
    assert cli("reduce - --state saved").lines == rows


@pytest.mark.parametrize(
    ("options", "rows", "status", "cause"),
    [
        ("--capacity 8", "a,b\n0,0\n", 2, "saved with --rule bounded --capacity 9"),
        ("--seed 1", "a,b\n0,0\n", 2, "--seed 0"),
        ("--maximize a", "a,b\n0,0\n", 2, "saved with no --maximize"),
        ("--objectives a", "a,b\n0,0\n", 2, "which are a, b"),
        ("", "a,c\n0,0\n", 1, "its columns are a, c"),
        ("", "a,b\n0,0\n1,\n", 1, "line 3, column 2"),
    ],
)
def test_a_run_that_fails_leaves_the_state_as_it_was(cli, options, rows, status, cause):
    cli("reduce in --state saved --rule bounded --capacity 9", "a,b\n1,2\n")
    before = Path("saved").read_bytes()
    assert cause in cli(f"reduce in --state saved {options}", rows).refusal(status)
    assert Path("saved").read_bytes() == before


def test_an_archive_saved_from_python_is_resumed(cli):
    archive = Archive(maximize=[False, True])
    archive.extend([[1, 5], [4, 6]])
    archive.save("saved")
    result = cli("reduce in --state saved --skip-invalid", "n,a,b\nx,3,7\ny,,9\n")
    assert result.lines == ["n,a,b", ",1.0,5.0", "x,3,7"]


def test_a_file_that_is_no_state_is_left_alone(cli, write):
    write("notes", "dear diary")
    assert "notes" in cli("reduce in --state notes", "1 2\n").refusal()
    assert Path("notes").read_text() == "dear diary"


def test_a_state_that_another_run_changed_meanwhile_is_not_overwritten(cli, monkeypatch):
    cli("reduce in --state saved", "1 2\n")
    other = Archive()
    other.add([7, 7])
    other.save("other")
    monkeypatch.setattr(
        "pareto_archive._cli.reading.tables.Tables.announce", lambda _: os.replace("other", "saved")
    )
    assert "changed by another run" in cli("reduce in --state saved", "0 3\n").refusal()
    assert Archive.load("saved").points.tolist() == [[7, 7]]
