"""Groups, sets, violations, ties, picks, ranks, estimates and histories."""

import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pareto_archive as pa
from pareto_archive._support import long_calls

RUNS = "alloy,a,b\nx,1,4\ny,5,5\nx,2,2\ny,6,6\nx,3,3\n"
SETS = "a,b\n1,4\n2,5\n\n\n3,3\n4,1\n"
LIMITS = "n,a,b,g1,g2\np,0,0,1,-9\nq,1,4,0,0\nr,2,2,-1,-1\ns,0,0,-1,2\n"
RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "site": RANDOM.choice(["north", "south", "west"], 300),
        "size": RANDOM.integers(2, size=300),
        "a": RANDOM.integers(30, size=300),
        "b": RANDOM.integers(30, size=300),
        "g": RANDOM.integers(-3, 2, size=300),
    }
)
SAVERS = {
    "csv": lambda: FRAME.to_csv("in", index=False),
    "parquet": lambda: FRAME.to_parquet("in"),
    "jsonl": lambda: FRAME.to_json("in", orient="records", lines=True),
}


def naive_ranks(frame):
    points, ranks, rank = frame[["a", "b"]].to_numpy() * [1, -1], np.full(len(frame), -1), 0
    for violation in sorted(set(frame.g.clip(lower=0))):
        left = (frame.g.clip(lower=0) == violation).to_numpy().copy()
        while left.any():
            beaten = [
                ((points[left] <= p).all(1) & (points[left] < p).any(1)).any() for p in points
            ]
            ranks[left & ~np.array(beaten)], left, rank = rank, left & beaten, rank + 1
    return pd.Series(ranks, frame.index)


RANKS = pd.concat(naive_ranks(group) for _, group in FRAME.groupby(["site", "size"])).sort_index()
ASKED = "--by site,size --violation g --maximize b"


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("kind", SAVERS)
def test_each_group_keeps_its_feasible_front_with_its_ties_in_the_order_of_the_table(cli, kind):
    SAVERS[kind]()
    result = cli(f"reduce in {ASKED} --keep-duplicates -o out.csv")
    assert pd.read_csv("out.csv").equals(FRAME[RANKS == 0].reset_index(drop=True))
    assert "violation: g; groups: site, size" in result.err
    assert "in 6 fronts" in result.err


@pytest.mark.parametrize("kind", SAVERS)
def test_rank_gives_every_row_its_front_within_its_group(cli, kind):
    SAVERS[kind]()
    assert cli(f"rank in {ASKED} -o out.parquet").lines == []
    assert pd.read_parquet("out.parquet").to_dict() == FRAME.assign(rank=RANKS).to_dict()


@pytest.mark.parametrize(
    ("table", "ranked"),
    [
        ("2 2 # late\n1  1\n", "2 2 1\n1  1 0\n"),
        ("# a b\n2 2\n1 1\n", "# a b rank\n2 2 1\n1 1 0\n"),
        ("a,b,\n2,2,\n1,1,\n", "a,b,rank\n2,2,1\n1,1,0\n"),
        (
            'a;b;Rank\n2;2;"x;y"\n3;3;z\n1;1\n',
            'a;b;Rank;pareto_rank\n2;2;"x;y";1\n3;3;z;2\n1;1;;0\n',
        ),
        ("|a|b|\n|-|-|\n|2|2|\n", "|a|b| rank |\n|-|-| ---: |\n|2|2|    0 |\n"),
        ('{"a":2,"b":2}\n{"a":1,"b":1}\n', '{"a":2,"b":2, "rank": 1}\n{"a":1,"b":1, "rank": 0}\n'),
    ],
)
def test_the_rank_is_a_last_column_in_the_tables_own_style(cli, table, ranked):
    assert cli("rank in", table).out == ranked


def test_rank_leaves_out_invalid_rows_only_when_told_to(cli):
    assert "line 3" in cli("rank in", "a,b\n1,1\n,0\n").refusal()
    assert cli("rank in --skip-invalid").lines == ["a,b,rank", "1,1,0"]


@pytest.mark.usefixtures("small_blocks")
def test_sets_keep_a_front_each_and_stay_parted(cli):
    assert cli("reduce in --sets", SETS).lines == ["a,b", "1,4", "", "3,3", "4,1"]
    assert cli("rank in --sets").lines == ["a,b,rank", "1,4,0", "2,5,1", "", "3,3,0", "4,1,0"]
    assert cli("hypervolume in --sets --reference 6,6").lines == ["10.0", "13.0"]
    assert "--sets gives a volume for each" in cli("hypervolume in --reference 6,6").err
    assert "--sets keeps a front for each" in cli("reduce in").err


@pytest.mark.parametrize("suffix", ["csv", "tsv", "md", "jsonl", "xlsx"])
def test_sets_are_written_so_that_they_read_back(cli, suffix):
    cli(f"reduce in --sets -o out.{suffix}", SETS)
    assert cli(f"hypervolume out.{suffix} --sets --reference 6,6").lines == ["10.0", "13.0"]


def test_a_format_without_empty_lines_gets_a_column_for_the_set(cli):
    cli("reduce in --sets -o out.json", SETS)
    assert [row["set"] for row in json.loads(Path("out.json").read_text())] == [1, 2, 2]


def test_each_group_has_its_volume_after_its_name(cli):
    assert cli("hypervolume in --by alloy --reference 7,7", RUNS).lines == ["x\t28.0", "y\t4.0"]
    history = cli("hypervolume in --by alloy --reference 7,7 --history").lines
    assert history == ["x\t18.0", "y\t4.0", "x\t28.0", "y\t4.0", "x\t28.0"]


def test_several_files_share_one_reference_which_is_named(cli, write):
    write("second", "b,a\n0,20\n")
    result = cli("hypervolume in second", "a,b\n0,40\n")
    assert "using --reference 22.0,44.0 for all" in result.err
    assert result.lines == ["in\t88.0", "second\t88.0"]
    assert cli("hypervolume in second --union").lines == ["168.0"]


def test_an_infeasible_row_is_not_kept_and_adds_no_volume(cli):
    result = cli("reduce in --violation g*", LIMITS)
    assert [line[0] for line in result.lines] == ["n", "q", "r"]
    assert cli("hypervolume in --violation g1,g2 --reference 5,5").lines == ["10.0"]
    each = cli("hypervolume in --violation g1,g2 --reference 5,5 --contributions")
    assert each.lines == ["0.0", "1.0", "6.0", "0.0"]


def test_with_no_feasible_row_the_least_violation_is_kept_and_that_is_told(cli):
    result = cli("reduce in --violation g", "a,b,g\n1,1,5\n2,2,3\n")
    assert result.lines == ["a,b,g", "2,2,3"]
    assert "no row is feasible" in result.err


def test_a_state_remembers_its_violation_and_its_ties(cli):
    cli("reduce in --violation g --keep-duplicates --state s", "n,a,b,g\nx,2,2,0\n")
    result = cli("reduce in --state s", "n,a,b,g\ny,1,1,4\nz,2,2,-1\n")
    assert result.lines == ["n,a,b,g", "x,2,2,0", "z,2,2,-1"]
    assert not len(pa.Archive.load("s").evicted)


def test_a_state_from_the_first_release_resumes_with_its_rule_under_the_same_command(cli):
    """That release took `multi-level-grid` for six objectives, and the `id` as a seventh."""
    shutil.copy(Path(__file__).with_name("first_release.archive"), "s")
    expected = pa.Archive.load("s")
    assert expected.rule == pa.MultiLevelGrid(4)
    points = np.c_[np.arange(20, 40), np.random.default_rng(1).dirichlet(np.ones(6), 20)]
    expected.extend(points)
    np.savetxt("in", points, delimiter=",", header="id,a,b,c,d,e,f", comments="")
    lines = cli("reduce in --capacity 4 --state s").lines
    assert np.loadtxt(lines[1:], delimiter=",").tolist() == expected.points.tolist()
    assert pa.Archive.load("s").rule == expected.rule


@pytest.mark.parametrize("n_objectives", [3, 5, 6, 9])
def test_what_a_capacity_alone_keeps_does_not_depend_on_units(cli, n_objectives):
    points = np.random.default_rng(0).dirichlet(np.ones(n_objectives), 80)
    kept = []
    for scale in (1, 2.0 ** (7 * np.arange(n_objectives))):
        np.savetxt("in", points * scale)
        kept.append((np.loadtxt(cli("reduce in --capacity 10").lines) / scale).tolist())
    assert kept[0] == kept[1]


def test_rays_are_a_setting_of_the_estimated_rule(cli):
    assert "estimated-hypervolume" in cli("reduce in --capacity 2 --rays 64 --state s", RUNS).err
    assert pa.Archive.load("s").rule == pa.EstimatedHypervolume(2, rays=64)


CURVE = "n,a,b\np,0,10\nq,1,4\nr,3,3\ns,6,1\nt,10,0\nu,9,9\n"


@pytest.mark.parametrize(
    ("options", "name"),
    [("knee", "q"), ("compromise", "r"), ("compromise --weights 1,9", "s")],
)
def test_a_pick_prints_one_row(cli, options, name):
    assert [line[0] for line in cli(f"reduce in --pick {options}", CURVE).lines] == ["n", name]


def test_a_pick_is_made_in_each_group_and_leaves_the_state_whole(cli):
    assert cli("reduce in --by alloy --pick knee", RUNS).lines[1:] == ["x,1,4", "y,5,5"]
    cli("reduce in --pick knee --state s", CURVE)
    assert len(pa.Archive.load("s")) == 5


def test_an_estimate_is_printed_with_its_error(cli):
    points = np.random.default_rng(0).dirichlet(np.ones(7), 30)
    np.savetxt("in", points)
    [line] = cli("hypervolume in --reference 1,1,1,1,1,1,1 --estimate --rays 512 --seed 4").lines
    found = pa.estimate_hypervolume(points, np.ones(7), rays=512, seed=4)
    assert list(map(float, line.split())) == [found.value, found.error]


def test_a_history_has_a_line_for_each_row_and_starts_again_with_each_set(cli):
    result = cli(
        "hypervolume in --reference 3,3 --history --skip-invalid", "2 2\nnan 0\n1 1\n\n2 1\n"
    )
    assert result.lines == ["1.0", "1.0", "4.0", "", "2.0"]


def test_the_summary_says_how_many_rows_went_for_which_reason(cli):
    table = "1 9\n2 8\n3 7\n4 6\n5 9\n1 9\n"
    assert cli("reduce in --rule bounded --capacity 2", table).err.endswith(
        "kept 2 of 6 rows; 1 had the same objectives as an earlier one; "
        "2 found no room under the capacity; 1 was dominated\n"
    )
    assert "3 were within epsilon" in cli("reduce in --rule epsilon-approximate --epsilon 5").err


def test_compare_gives_its_distances_as_shares_of_the_ranges_too(cli):
    heading, row = map(
        str.split, cli("compare in --capacity 2 --rules bounded", "0 900\n1 600\n4 0\n").lines
    )
    assert dict(zip(heading, row, strict=True)).items() >= {
        ("additive-epsilon", "600"),
        ("epsilon-of-range", "66.667%"),
        ("igd-plus-of-range", "22.222%"),
    }


@pytest.mark.filterwarnings("error")
def test_a_reference_that_no_row_beats_is_told_in_the_commands_words(cli):
    notes = cli("hypervolume in --reference 1,6", "gain,b\n3,2\n5,4\n").err
    assert "no row is below 1 in gain; check --maximize" in notes
    assert "Check maximize" not in notes


@pytest.mark.parametrize(
    ("work", "advice"), [("volume", "hypervolume --estimate"), ("offers", "estimated-hypervolume")]
)
def test_the_notice_of_a_long_call_names_the_commands_own_option(cli, monkeypatch, work, advice):
    def slow(*_, **__):
        long_calls.give_notice(work)
        long_calls.give_notice(work)
        return 1.0

    monkeypatch.setattr(pa, "hypervolume", slow)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert cli("hypervolume in --reference 3,3", "1 1\n").err.count(advice) == 1


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("reduce in --by alloy --state s", "--state holds one front"),
        ("reduce in --weights 1,2", "needs --pick compromise"),
        ("reduce in --pick compromise --weights 1,2,3", "one for each objective"),
        ("reduce in --pick compromise --weights -1,2", "must not be negative"),
        ("reduce in --log a", "--log needs --plot"),
        ("reduce in --plot p.png --log alloy", "alloy is not one of the objectives"),
        ("reduce in --objectives a,b --violation b", "b is an objective too"),
        ("reduce in --sheet 1", "--sheet is for a workbook"),
        ("hypervolume in --sets --union", "cannot go with --sets"),
        ("hypervolume in --reference 9,9 --history --estimate", "not allowed with"),
        ("hypervolume in --reference 9,9 --rays 5", "need --estimate"),
    ],
)
def test_options_that_do_not_go_together_are_misuse(cli, command, cause):
    assert cause in cli(command, RUNS).refusal(2)


def test_constraints_that_are_written_the_other_way_round_are_noted(cli):
    table = "a,b,g,is_feasible\n1,5,0,1\n3,3,0,1\n0.5,0.5,-2,0\n5,1,0,1\n"
    signs, flags = "no row is infeasible", "is_feasible looks like a flag for the feasible rows"
    for command in "reduce", "rank", "hypervolume --reference 9,9":
        told = cli(f"{command} in --objectives a,b --violation g", table).err
        assert (told.count(signs), flags in told) == (1, False)
        told = cli(f"{command} in --objectives a,b --violation is_feasible").err
        assert (signs in told, told.count(flags)) == (False, 1)
