"""A sheet gives what its reader sees in it, or a message that names the cause."""

import datetime
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from support.workbooks import rewritten, workbook

ROWS = [["name", "cost", "err"], ["p", 1, 9.5], ["q", 2, 4.5], ["r", 3, 7.5]]
FRONT = ["name,cost,err", "p,1,9.5", "q,2,4.5"]
RUNS = pd.DataFrame(
    {
        "site": list("xxxyyy"),
        "model": list("pqrpqr"),
        "cost": [1, 2, 3, 10, 20, 30],
        "err": [0.5, 0.25, 0.75, 9.5, 8.5, 7.5],
    }
)


def merging(*ranges):
    return lambda sheet: [sheet.merge_cells(each) for each in ranges]


def formatted(column, number_format):
    def change(sheet):
        for cell in sheet[column][1:]:
            cell.number_format = number_format

    return change


def test_a_merged_label_holds_for_all_its_rows(cli):
    RUNS.set_index(["site", "model"]).to_excel("in.xlsx")
    assert [line[:3] for line in cli("reduce in.xlsx --by site").lines[1:]] == [
        *("x,p", "x,q", "y,p", "y,q", "y,r")
    ]
    assert cli("reduce in.xlsx --where site=y").lines[1:] == [
        "y,p,10,9.5",
        "y,q,20,8.5",
        "y,r,30,7.5",
    ]


def test_a_merged_number_holds_down_and_across(cli):
    rows = [["n", "a", "b", "c"], ["p", 5, 1, 9], ["q", None, 2, 3], ["r", 4, None, 9]]
    book = workbook(merging("B2:B3", "B4:C4"), runs=rows)
    assert cli("reduce in", book).lines[1:] == ["p,5,1,9", "q,5,2,3", "r,4,4,9"]


@pytest.mark.parametrize(
    ("above", "ranges"),
    [
        ([[2024]], ["A1:C1"]),
        ([["Results"], []], ["A1:C2"]),
        ([[None, "Outputs"]], ["B1:C1"]),
        ([["Design", "Outputs"]], ["B1:C1"]),
    ],
)
def test_a_merged_title_stays_a_title(cli, above, ranges):
    assert cli("reduce in", workbook(merging(*ranges), runs=above + ROWS)).lines == FRONT


def test_a_merged_heading_is_part_of_a_name_that_is_asked_for_so(cli):
    book = workbook(merging("B1:C1"), runs=[[None, "test"], *ROWS])
    assert cli("reduce in --objectives test.cost,test.err", book).lines[1:] == FRONT[1:]


@pytest.mark.parametrize("save", ["to_excel", "to_csv"])
@pytest.mark.parametrize("keys", [["model"], ["site", "model"]])
@pytest.mark.parametrize(
    "figures",
    [{"cost": ["mean", "max"], "err": ["mean", "max"]}, {"cost": ["min"], "err": ["max"]}],
)
def test_the_rows_of_a_header_are_joined(cli, save, keys, figures):
    table = RUNS.groupby(keys).agg(figures)
    getattr(table, save)("in.xlsx")
    found = pd.read_csv(io.StringIO(cli("rank in.xlsx").out))
    assert list(found) == [*keys, *map(".".join, table.columns), "rank"]
    assert found.iloc[:, :-1].to_numpy().tolist() == table.reset_index().to_numpy().tolist()


@pytest.mark.parametrize("save", ["to_excel", "to_csv"])
def test_so_are_those_of_a_pivot_table(cli, save):
    getattr(RUNS.pivot(index="model", columns="site"), save)("in.xlsx")
    assert cli("rank in.xlsx").lines[0] == "model,cost.x,cost.y,err.x,err.y,rank"


def test_so_they_are_with_no_row_for_the_index(cli):
    table = RUNS.groupby("model").agg({"cost": ["mean", "max"], "err": ["min"]}).reset_index()
    assert (
        cli("rank in", table.to_csv(index=False)).lines[0]
        == "model,cost.mean,cost.max,err.min,rank"
    )
    rows = [["model", "cost", None, "err"], [None, "mean", "max", "max"], ["p", 1, 2, 3]]
    lines = cli("reduce in", workbook(merging("A1:A2", "B1:C1"), runs=rows)).lines
    assert lines == ["model,cost.mean,cost.max,err.max", "p,1,2,3"]


def with_formulas(saved, is_unfinished=True, n_plain=0):
    rows = [["n", "err", "cost"], *[["x", 9, 9]] * n_plain, ["p", 1, "=1+1"], ["q", 2, "=0+1"]]
    values = iter(saved)

    def change(part):
        start, *rest = part.replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />").split(b"<v />")
        part = start + b"".join(b"<v>%b</v>%b" % (next(values), each) for each in rest)
        return part if is_unfinished else part.replace(b'fullCalcOnLoad="1"', b"")

    return rewritten(workbook(runs=rows), change)


@pytest.mark.parametrize("n_plain", [0, 1200])
@pytest.mark.parametrize("saved", [b"0", b""])
@pytest.mark.parametrize(
    "options",
    [
        "",
        "--objectives err,cost --skip-invalid",
        "--objectives err --where cost<5",
        "--objectives err --violation cost",
        "--objectives err --by cost",
    ],
)
def test_a_formula_that_was_never_computed_is_refused_wherever_it_counts(
    cli, saved, options, n_plain
):
    message = cli(f"reduce in {options}", with_formulas([saved] * 2, n_plain=n_plain)).refusal()
    assert f"the formula in C{n_plain + 2} was saved without its value" in message


def test_elsewhere_it_is_told_of_and_left_empty(cli):
    result = cli("reduce in --objectives err", with_formulas([b"0"] * 2))
    assert result.lines == ["n,err,cost", "p,1,"]
    assert "saved without its value" in result.err


def test_formulas_that_were_computed_are_read(cli):
    assert cli("reduce in", with_formulas([b"2", b"0"])).lines[1:] == ["p,1,2", "q,2,0"]
    result = cli("reduce in", with_formulas([b"0"] * 2, is_unfinished=False))
    assert result.lines[1:] == ["p,1,0"]
    assert "every formula in cost has the value 0" in result.err


def test_a_row_of_totals_need_not_have_been_computed(cli):
    book = workbook(runs=[*ROWS, ["Average", "=AVERAGE(B2:B4)", "=AVERAGE(C2:C4)"]])
    assert cli("reduce in --skip-invalid", book).lines == FRONT


def test_per_cent_is_read_as_a_share_and_that_is_told(cli):
    book = workbook(formatted("B", "0.0%"), runs=[["a", "acc"], [1, 0.5], [2, 0.625]])
    result = cli("reduce in --maximize acc", book)
    assert result.lines[1:] == ["1,0.5", "2,0.625"]
    assert "in acc, a cell that is shown as 62.5% is read as 0.625" in result.err
    assert "not in the unit of acc" in cli("reduce in --where acc>60%").refusal(2)
    assert "%" not in cli("reduce in", workbook(formatted("B", '0.0"%"'), runs=ROWS)).err


def test_hidden_rows_and_columns_count_and_are_named(cli):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions.group("B", "C", hidden=True)

    result = cli("reduce in", workbook(hide, runs=ROWS))
    assert result.lines == FRONT
    assert "1 hidden row too (row 3)" in result.err
    assert "2 hidden columns too (B: cost, C: err)" in result.err


@pytest.mark.parametrize("number_format", ["h:mm:ss", "[h]:mm:ss", "mm:ss.0", "h:mm"])
def test_a_time_is_read_in_seconds(cli, number_format):
    rows = [["t", "err"], [90.5 / 86400, 3], [1.25, 1], [1.5, 2]]
    book = workbook(formatted("A", number_format), runs=rows)
    assert cli("reduce in --objectives t,err", book).lines[1:] == ["90.5,3", "108000.0,1"]
    assert cli("reduce in --objectives t,err --where t<0:02:00").lines[1:] == ["90.5,3"]


def test_a_time_of_day_is_no_objective_unless_it_is_named(cli):
    book = workbook(runs=[["start", "a", "b"], [datetime.time(9, 30), 1, 2]])
    assert cli("reduce in", book).lines[1] == "09:30:00,1,2"
    cli("reduce in -o out.xlsx")
    assert openpyxl.load_workbook("out.xlsx").active["A2"].value == datetime.time(9, 30)


def test_the_strict_format_is_refused_by_name(cli):
    usual, strict = (
        b"schemas.openxmlformats.org/spreadsheetml/2006",
        b"purl.oclc.org/ooxml/spreadsheetml",
    )
    book = rewritten(workbook(runs=ROWS), lambda part: part.replace(usual, strict))
    assert "Strict Open XML" in cli("reduce in", book).refusal()


def with_rows(xml):
    end = b"</sheetData>"
    return rewritten(workbook(runs=ROWS), lambda part: part.replace(end, xml + end))


CORNER = b'<row r="1048576"><c r="XFD1048576"><v>7</v></c></row>'


def test_a_stray_cell_is_named(cli):
    assert "the cell XFD1048576 lies far outside" in cli("reduce in", with_rows(CORNER)).refusal()
    book = workbook(runs=[*ROWS, *[["s", 9, 9]] * 1100, [None] * 4 + ["a note"]])
    assert "the cell E1105 lies outside the table" in cli("reduce in", book).refusal()
    assert cli("reduce in --skip-invalid").lines == FRONT


def test_a_number_beside_the_table_is_no_objective(cli):
    book = workbook(runs=[ROWS[0], [*ROWS[1], None, "rate", 0.2], *ROWS[2:]])
    assert [line[0] for line in cli("reduce in", book).lines] == ["n", "p", "q"]


CAPPED = """
import resource, sys
from pareto_archive._cli import main

resource.setrlimit(resource.RLIMIT_AS, (2_000_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
sys.exit(main(sys.argv[1:]))
"""
ROW = b"<row><c><v>1</v></c><c><v>2</v></c></row>"
PAST_A_LIMIT = {
    "rows": lambda: ROW * 1_100_000,
    "one row": lambda: b"<row>" + b"<c><v>1</v></c>" * 5_000_000 + b"</row>",
    "a far row": lambda: b'<row r="4000000000"><c><v>1</v></c></row>',
    "a far column": lambda: ROW * 2000 + CORNER,
    "far columns": lambda: b'<row><c r="XFD5"><v>1</v></c></row>' * 100_000,
}


def capped(*words):
    done = subprocess.run([sys.executable, "-c", CAPPED, *words], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, ""), done.stderr
    return done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs limits on resources")
@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_a_sheet_past_a_limit_is_refused_under_a_cap_on_memory_and_time(write, case):
    write("in", with_rows(PAST_A_LIMIT[case]()))
    assert "is past the limit of 1,048,576 rows" in capped("reduce", "in")


@pytest.mark.skipif(sys.platform != "linux", reason="needs limits on resources")
@pytest.mark.parametrize("command", ["rank", "reduce"])
def test_so_is_a_sheet_to_write(command):
    np.save("in.npy", np.arange(1_100_000.0)[:, None] * [1, -1])
    assert "a sheet holds at most 1,048,576 rows" in capped(command, "in.npy", "-o", "out.xlsx")
    assert not Path("out.xlsx").exists()
