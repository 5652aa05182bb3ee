"""`--where` leaves rows out before all else, and `--sort` orders those that are printed."""

import io
import operator
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "name": [f"d{n}" for n in range(120)],
        "state": RANDOM.choice(["ok", "very slow", "-O3", 'say "é"'], 120),
        "is_built": RANDOM.random(120) < 0.7,
        "mass": np.where(RANDOM.random(120) < 0.2, np.nan, RANDOM.integers(8, size=120) / 2),
        "a": RANDOM.integers(40, size=120),
        "b": RANDOM.integers(40, size=120) + 0.5,
    }
)
SAVERS = {
    "csv": lambda frame: frame.to_csv("in", index=False),
    "semicolons": lambda frame: frame.to_csv("in", index=False, sep=";", decimal=","),
    "jsonl": lambda frame: frame.to_json("in", orient="records", lines=True),
    "parquet": lambda frame: frame.to_parquet("in"),
    "xlsx": lambda frame: frame.to_excel(Path("in"), index=False, engine="openpyxl"),
    "markdown": lambda frame: frame.to_markdown("in", index=False),
}
SIGNS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "==": "eq", "!=": "ne"}
LIMITS = {
    **{
        (f"mass{sign}1.5",): getattr(operator, name)(FRAME.mass, 1.5) & FRAME.mass.notna()
        for sign, name in SIGNS.items()
    },
    (" State = very slow ",): FRAME.state == "very slow",
    ("state!=-O3", "4>=1"): (FRAME.state != "-O3") & (FRAME.mass >= 1),
    ("state='say \"é\"'",): FRAME.state == 'say "é"',
    ("is_built=1",): FRAME.is_built,
    ("is_built!=true",): ~FRAME.is_built,
    ("[ab]>10",): (FRAME.a > 10) & (FRAME.b > 10),
}
TABLE = "n,a,b,c\np,1,9,5\nq,2,8,\nr,3,7,n/a\ns,4,6,1\n"


def names(result):
    return [line.split(",")[0] for line in result.lines[1:]]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("kind", SAVERS)
def test_a_limit_gives_what_the_table_without_the_other_rows_gives(cli, kind):
    SAVERS[kind](FRAME)
    for limits, meets in LIMITS.items():
        FRAME[meets].to_csv("some", index=False)
        words = ["--objectives=a,b", "-o", "out.json"]
        result = cli(["rank", "in", *words, *(f"--where={limit}" for limit in limits)])
        assert f"; {(~meets).sum()} were left out by --where" in result.err
        found = pd.read_json("out.json")
        cli(["rank", "some", *words])
        assert found[["name", "rank"]].equals(pd.read_json("out.json")[["name", "rank"]]), limits


@pytest.mark.parametrize(
    "command",
    [
        "reduce --capacity 3 --by state",
        "reduce --rule adaptive-grid --capacity 6 --pick knee",
        "select -k 4 --by is_built",
        "hypervolume --by state",
        "hypervolume --reference 50,50 --history",
        "compare --capacity 5 --rules bounded",
    ],
)
def test_so_it_does_in_every_command(cli, command):
    FRAME.to_csv("in", index=False)
    FRAME[FRAME.mass > 1].to_csv("some", index=False)
    limited = cli(f"{command} in --objectives a,b --where mass>1")
    assert f"{(~(FRAME.mass > 1)).sum()} were left out by --where (" in limited.err
    # `compare` also prints how long each rule took.
    lines = cli(f"{command} some --objectives a,b").lines
    assert [line.split()[:6] for line in limited.lines] == [line.split()[:6] for line in lines]


def test_a_row_that_is_left_out_is_not_invalid(cli):
    table = "state,a,b\nok,1,2\nfailed,,\nfailed,0 s,error 7\nfailed\nok,2,1\n"
    assert cli("reduce in --where state=ok", table).lines == ["state,a,b", "ok,1,2", "ok,2,1"]


def test_rows_that_lack_the_value_are_left_out_and_counted(cli):
    result = cli("reduce in --objectives a,b --where c!=1", TABLE)
    assert names(result) == ["p"]
    assert "kept 1 of 4 rows; 3 were left out by --where (2 for lack of a value)" in result.err
    assert names(cli("reduce in --where s!=x", "n,a,b,s\np,1,2,\nq,2,1,None\nr,0,0,NA\n")) == ["q"]


def test_a_value_that_cannot_be_read_is_not_taken_to_be_missing(cli):
    message = cli("reduce in --objectives a,b --where c<9", TABLE + "t,5,5,<0.1\n").refusal()
    assert "line 6, column 4 (c): '<0.1' is not a number" in message
    assert names(cli("reduce in --objectives a,b --where c<9 --where a<5")) == ["p", "s"]


def test_a_column_that_is_held_to_one_value_is_no_default_objective(cli):
    assert "objectives: a (min), b (min);" in cli("reduce in --where c=5", TABLE).err
    assert "objectives: a (min), b (min), c (min);" in cli("reduce in --where c>0").err


@pytest.mark.parametrize(
    ("cells", "limit", "kept"),
    [
        (["1.0", "1", "2"], "x=1", "pq"),
        (["1.1", "1.10", "2.0rc1"], "x=1.10", "q"),
        (["1.1", "1.10", "2"], 'x="1.10"', "q"),
        ([str(2**53), str(2**53 + 1), "2"], f"x={2**53 + 1}", "q"),
        (["$5", "$7", "$9"], "x<=$7", "pq"),
        (["50%", "70%", "90%"], "x>70", "r"),
        (["-1e-3", "-2e-3", "inf"], "x>-1.5e-3", "pr"),
        (["a<b", "a", "b"], "x='a<b'", "p"),
    ],
)
def test_numbers_are_compared_as_numbers_and_labels_as_text(cli, cells, limit, kept):
    rows = "".join(f"{n},{a},{-a},{x}\n" for a, (n, x) in enumerate(zip("pqr", cells, strict=True)))
    assert names(cli(f"reduce in --objectives a,b --where {limit}", "n,a,b,x\n" + rows)) == list(
        kept
    )


def test_text_that_nearly_matches_is_told_of(cli):
    result = cli("reduce in --where s=ok", "n,a,b,s\np,1,9,ok\nq,2,8,OK\nr,3,7,ok.\n")
    assert names(result) == ["p"]
    assert "s also holds 'OK', 'ok.', which is not the same as 'ok'" in result.err


def test_a_name_may_hold_a_sign(cli):
    assert names(cli("reduce in --where p<0.05=1", "n,a,p,p<0.05\nx,1,2,0\ny,2,3,1\n")) == ["y"]


def test_a_limit_is_rounded_as_the_file_rounded_its_numbers(cli):
    frame = pd.DataFrame({"a": np.float32([0.1, 0.2]), "b": [2, 1]})
    frame.to_parquet("in")
    np.save("in.npy", frame.to_numpy(np.float32))
    for path in "in", "in.npy":
        assert "kept 1 of 2" in cli(f"reduce {path} --where 1<=0.1").err


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("a", "a limit is a column"),
        ("<5", "a limit is a column"),
        ("a<", "a limit is a column"),
        ("a=>5", "a limit is a column"),
        ("a<>5", "a limit is a column"),
        ("d<5", "there is no column 'd'"),
        ("1<a<5", "needs one number"),
        ("a<b", "needs one number"),
        ("a<nan", "needs one number"),
        ("a<1,500", "needs one number"),
        ("a=1,5", "with no comma"),
        ("a<5 and b<5", "its own --where"),
        ("n=p or n=q", "its own --where"),
        ("a<__import__('os').mkdir('x')", "needs one number"),
        ("n<5", "n holds text such as 'p'"),
        ("a<5kg", "not in the unit of a"),
    ],
)
def test_a_limit_that_makes_no_sense_is_misuse(cli, limit, cause):
    assert cause in cli(["reduce", "in", "--where", limit], TABLE).refusal(2)


def test_a_limit_that_no_row_meets_gives_no_rows_and_says_so(cli):
    for command in "reduce", "select -k 2", "reduce --pick knee --plot p.html", "rank --sort n":
        result = cli(f"{command} in --objectives a,b --where n=P", TABLE)
        assert len(result.lines) == 1
        assert "no row meets --where" in result.err
        assert "no row has 'P' in n; it holds such as 'p', 'q'" in result.err
    assert cli("hypervolume in --objectives a,b --where a>9 --reference 9,9").lines == ["0.0"]
    for suffix in "json", "parquet", "xlsx", "npz", "md":
        assert cli(f"reduce in --objectives a,b --where a>9 -o out.{suffix}").lines == []


def test_a_set_that_has_no_rows_left_keeps_its_place(cli):
    result = cli("hypervolume in --reference 9,9 --where 1<5", "1 8\n\n7 7\n\n8 8\n4 8\n")
    assert result.lines == ["8.0", "0.0", "5.0"]


def test_later_files_are_matched_by_name(cli, write):
    write("second", "c;b;a;n\n0,5;1;9;t\n7,5;0;0;u\n")
    assert names(cli("reduce in second --objectives a,b --where c<2", TABLE)) == ["s", "t"]


def test_a_state_remembers_its_limits(cli):
    cli("reduce in --objectives a,b --where c<2 --state s", TABLE)
    later = "n,a,b,c\nt,0,0,7\nu,9,1,0\n"
    assert names(cli("reduce in --state s", later)) == ["s", "u"]
    assert names(cli("reduce in --state s --where 4<2")) == ["s", "u"]
    assert "which has c < 2" in cli("reduce in --state s --where c<1").refusal(2)


SORTED = "n,a,b,size,task\nrun 10,1,5,,y\nRun 9,3,7,20,x\nrun 1,2,6,3,y\nrun 2,4,1,100,x\n"


@pytest.mark.parametrize(
    ("command", "order"),
    [
        ("reduce --sort a", [10, 1, 9]),
        ("reduce --sort b", [9, 1, 10]),
        ("reduce --sort size", [1, 9, 10]),
        ("reduce --sort n", [1, 9, 10]),
        ("reduce --sort task,b", [9, 1, 10]),
        ("select -k 3 --sort 3", [9, 1, 10]),
        ("rank --sort size", [1, 9, 2, 10]),
        ("rank --sort rank --sort b", [9, 1, 10, 2]),
    ],
)
def test_rows_are_sorted_best_first_and_else_rising(cli, command, order):
    result = cli(f"{command} in --objectives a,b --maximize b", SORTED)
    assert [int(name[4:]) for name in names(result)] == order


def test_ranks_stay_with_their_rows_and_rows_with_their_sets(cli):
    result = cli("rank in --sets --sort a", "a,b\n2,2\n1,1\n\n4,1\n0,5\n")
    assert result.lines == ["a,b,rank", "1,1,0", "2,2,1", "", "0,5,0", "4,1,0"]
    found = pd.read_csv(io.StringIO(cli("rank in --sort rank").out))
    assert found["rank"].tolist() == [0, 0, 1, 1]


def test_values_in_two_units_are_not_sorted(cli):
    message = cli("reduce in --objectives a,b --sort c", "a,b,c\n1,2,7B\n2,1,350M\n").refusal()
    assert "'350M' and '7B' are not written alike" in message
