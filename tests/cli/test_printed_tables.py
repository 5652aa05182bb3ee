"""Tables as programs print them and people paste them, and the advice that their errors give."""

import json
import re

import numpy as np
import pandas as pd
import pytest

FRONT = [[1.5, 8.25], [4.5, 2.75]]
CSV = "n,a,b\np,1.5,8.25\nq,4.5,2.75\nr,5,9\n"
PROSE = "Some words on the 2 runs.\n" * 400
WIDE = pd.DataFrame(np.arange(1, 37).reshape(3, 12) / 7, columns=[f"name_{n}" for n in range(12)])


def wrapped(cell):
    return "".join(f'{line},"{cell}"\n' for line in CSV.splitlines()[1:])


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("fval =\n\n    1.5000    8.2500\n    4.5000    2.7500\n", ""),
        (">> fval\n\nfval =\n\n    1.5000    8.2500\n    4.5000    2.7500\n", ""),
        ("ans =\n   1   1.5   8.25\n   2   4.5   2.75\n", "--objectives 2,3"),
        ("2×2 Matrix{Float64}:\n 1.5  8.25\n 4.5  2.75\n", ""),
        ("1 1.5 8.25 new best\n2 4.5 2.75\n3 5 9\n", "--objectives 2,3"),
        ("p 1.5 8.25 up\nq 4.5 2.75\nr 5 9 down\n", ""),
        ("1.5\t8.25\n4.5\t2.75\tup\n5\t9\n", ""),
        ("a b\n" + "5 9\n" * 1500 + "1.5 8.25 restart at 3\n4.5 2.75\n", ""),
        ("a b note\n1.5 8.25\n4.5 2.75 up\n5 9 down\n", ""),
        ("a,b\n[1.5],[[8.25]]\n[4.5],[[ 2.75]]\n", ""),
        ("a,b\ntensor(1.5),np.float64(8.25)\n4.5,array([2.75])\n", ""),
        ("a,b\n1.5e+0 (1e-4) -,8.25 ± 1 *\n4.5e+0 (2e-5) ≈,2.75 ± 1\n", ""),
        ("a,b\n0:00:01.5,8.25\n0 days 00:00:04.500000,2.75\n", "--objectives a,b"),
        ("n,1,5,size\np,1.5,8.25,3\nq,4.5,2.75,2\n", "--objectives 2,3"),
        ("0.5 0.95 error\n1.5 8.25 3\n4.5 2.75 2\n", "--objectives 1,2"),
        ("p,1.5,8.25,failed\nq,4.5,2.75,2\nr,5,9,1\n", "--objectives 2,3"),
        ("n,a,b,space\n" + wrapped("[2 2 2\n" + " 2 2 2\n" * 4 + " 2]"), ""),
        (wrapped("[[2 2]\n" + " 2 2 2\n" * 4 + " 2]"), ""),
        ("n,a,b,text\n" + wrapped("x\n```\n1 2\n```\n|a|b|\n|-|-|\n|0|0|\n... ...\n"), ""),
        (f"```csv\n{CSV}```\n", ""),
        (f"Here are the 3 runs:\n\n~~~\n{CSV}~~~\n\nDo you want 2 more?", ""),
        (f"```\n{CSV}", ""),
        (f"```\nx,y\n0,0\n```\n\n```\n{CSV}```\n", "--header 7"),
        ('```json\n[{"a": 1.5, "b": 8.25},\n {"a": 4.5, "b": 2.75}]\n```\n', ""),
        (f"{PROSE}\n| a | b |\n|--|--|\n| 1.5 | 8.25 |\n| 4.5 | 2.75 |\n\n{PROSE}", ""),
        ('{"p": {"a": 1.5, "b": 8.25}, "q": {"a": 4.5, "b": 2.75}}', "--objectives a,b"),
        ('{"a": {"p": 1.5, "q": 4.5}, "b": {"p": 8.25, "q": 2.75}}', "--objectives a,b"),
        ('{"all": {"p": {"m": [1.5, 8.25]}, "q": {"m": [4.5, 2.75]}}}', "--objectives m.*"),
    ],
    ids=lambda value: value[:25],
)
def test_each_kind_gives_its_front(front, table, options):
    assert front(table, options) == FRONT


def test_keyed_records_keep_their_keys(cli):
    result = cli("reduce in --objectives a,b", '{"p": {"a": 1, "b": 2, "key": 7}}')
    assert json.loads(result.out) == [{"_key": "p", "a": 1, "b": 2, "key": 7}]


def test_a_caption_is_no_header(cli):
    assert (
        "objectives: column 1 (min), column 2 (min)" in cli("reduce in", "x =\n\n 1 2\n 2 1\n").err
    )


@pytest.mark.parametrize("skips", ["", "--skip-invalid", "--header 0 --skip-invalid"])
@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            "f =\n\n   1.0e-04 *\n\n    1.0    0.5\n    2.0    0.3\n",
            "line 3: '1.0e-04 *' is a scale",
        ),
        ("  Columns 1 through 2\n\n  1  5\n  2  4\n\n  Column 3\n\n  9\n  1\n", "is wrapped"),
        ("  a b\n1 1 5\n2 3 3\n   c\n1  9\n2  1\n", "line 4: 'c' shows that the table is wrapped"),
        ("  a\n1 1\n2 3\n  c d e\n1 9 1 1\n2 1 1 1\n", "is wrapped"),
        (" a b\n 1 5\n 3 3\n c d\n 9 1\n 1 9\n", "is wrapped"),
        (
            "     [,1] [,2]\n[1,]    1    5\n[2,]    3    3\n     [,3]\n[1,]    9\n[2,]    1\n",
            "wrapped",
        ),
        (WIDE.to_string(line_width=60), "is wrapped"),
        (pd.concat([WIDE] * 9).to_string(max_rows=6), "rows were left out"),
        ("# A tibble: 99 × 2\n  a b\n1 1 5\n2 3 3\n# i 97 more rows\n", "rows were left out"),
        ("```\na,b\n1,2\n```\n```\nc,d\n0,0\n```\n", "tables start on lines 2, 6"),
    ],
    ids=lambda value: value[:25],
)
def test_a_printout_that_is_not_the_whole_table_is_refused_even_when_skipping(
    cli, table, cause, skips
):
    assert cause in cli(f"reduce in {skips}", table).refusal()


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("a,b\n4.7e-3 +,1\n3.9e-3 -,2\n", "the mark '+' after it is not read"),
        ("a,b\n1,1\n2:30,2\n3,3\n", "may be in hours or in minutes"),
        ("a,b\n1,1\n[1. 2.],2\n3,3\n", "brackets are not read"),
        (str(np.eye(2)), "is an array as NumPy prints it"),
        (WIDE.to_string(max_cols=4), "columns were left out"),
        ("1 5 9\n2 4 8\n3 7 up\n4 1 2\n", "'up' is not a number"),
        (CSV + "\nn,ms,mem\ns,0,0\n", "line 6: 'n,ms,mem' seems to name the columns of another"),
    ],
)
def test_an_error_names_the_true_cause(cli, table, cause):
    assert cause in cli("reduce in", table).refusal()


def test_an_empty_column_is_named_as_the_cause(cli):
    message = cli("reduce in --maximize score", "a,b,score\n1,2,\n2,1,\n").refusal(2)
    assert "score is empty" in message


HARMLESS = {
    "a failed run": "s,failed,failed\n",
    "an empty cell": "s,,0\n",
    "a spreadsheet's error": "s,#DIV/0!,0\n",
    "a remark": "restarted the solver\n",
}
HARMFUL = {
    "a marked value": "s,0.5*,0.5\n",
    "a split label": "s,t,0.5,0.5\n",
    "another table": "model,ms,mem\ns,0,0\n",
    "the same table with other columns": "n,ms,mem\ns,0,0\n",
}


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("first", HARMLESS)
def test_to_follow_the_advice_to_skip_gives_the_true_front(cli, front, first):
    table = CSV + HARMLESS[first] + "r,5,9\n" * 300 + "".join(HARMLESS.values())
    assert re.findall(r"pass (--[\w-]+)", cli("reduce in", table).refusal()) == ["--skip-invalid"]
    assert front(table, "--skip-invalid") == FRONT
    assert "may be wrong" not in cli("reduce in --skip-invalid").err


@pytest.mark.parametrize("distance", [0, 100_000])
@pytest.mark.parametrize("later", HARMFUL)
@pytest.mark.parametrize("first", HARMLESS)
def test_skipping_is_not_advised_if_it_is_wrong_for_a_later_row(cli, first, later, distance):
    table = CSV + HARMLESS[first] + "r,5,9\n" * distance + HARMFUL[later]
    message = cli("reduce in", table).refusal()
    assert "--skip-invalid" not in message
    assert f"Then mend this too: in, line {6 + distance}" in message
    skipping = cli("reduce in --skip-invalid")
    assert skipping.status == 1 or "the result may be wrong" in skipping.err


def test_the_advice_on_a_flag_for_the_feasible_rows_gives_their_front(cli, front):
    table = "a,b,is_feasible\n1.5,8.25,1\n0,0,0\n4.5,2.75,1\n"
    [advice] = re.findall(
        r'pass (--where) "(.*)"', cli("reduce in --violation is_feasible", table).err
    )
    assert front(table, " ".join(advice)) == FRONT
