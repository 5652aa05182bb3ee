"""Which lines are names, comments or rows, which columns count, and that each judgement is told."""

import subprocess
import sys
from pathlib import Path

import pytest

from pareto_archive import Archive

FRONT = [[1.5, 8.25], [4.5, 2.75]]


@pytest.fixture
def front(cli):
    def front(table, options=""):
        result = cli(f"reduce in --state saved {options}", table)
        assert result.status == 0, result.err
        return Archive.load("saved").points.tolist(), result.err

    return front


@pytest.mark.parametrize(
    ("table", "options", "told"),
    [
        (",0,1\n0,1.5,8.25\n1,4.5,2.75\n2,5.5,9.5\n", "", "line 1 is taken as the names"),
        (",0,1\n7,1.5,8.25\n3,4.5,2.75\n", "--objectives 2,3", "line 1 is taken as the names"),
        (",0,1,2\n0,1.5,8.25,7.5\n1,4.5,2.75,0.5\n", "--objectives 2,3", "count the columns"),
        (",0,1,2\n0,7.5,1.5,8.25\n1,0.5,4.5,2.75\n", "--objectives 1,2", "are taken as names"),
        (",10,20\n0,1.5,8.25\n1,4.5,2.75\n", "", "line 1 is taken as the names"),
        ("label,0,1\na,1.5,8.25\nb,4.5,2.75\n", "", "line 1 is taken as the names"),
        ("0,1,a,b\n9,9,1.5,8.25\n9,9,4.5,2.75\n", "--objectives a,b", "line 1 is taken as"),
        (",0,1\n0,1.5,8.25\n,0,1\n0,4.5,2.75\n", "", "1 repeat of the header (line 3)"),
        ("     0     1\n0  1.5  8.25\n1  4.5  2.75\n", "", "first line is taken as the names"),
        ("a b\n1 1.5 8.25\n2 4.5 2.75\n", "", "line 1 is one cell short"),
        ("a\tb\nx\t1.5\t8.25\ny\t4.5\t2.75\n", "", "line 1 is one cell short"),
        ("a b\n7 1.5 8.25\n3 4.5 2.75\n", "--objectives a,b", "line 1 is one cell short"),
        ("a b\n7 1.5 8.25\n3 4.5 2.75\n", "--header 1", "line 1 is one cell short"),
        (" name    a     b\nrun 7  1.5  8.25\nrun 3  4.5  2.75\n", "", "left out: name"),
        ("       a     b\nid            \n4    1.5  8.25\n2    4.5  2.75\n", "", "id numbers"),
        ("% a b\n1.5 8.25\n4.5 2.75\n% 2 runs\n", "--objectives a,b", "1 comment among"),
        ('{"seed": 1}\na,b\n1.5,8.25\n4.5,2.75\n', "", "1 line above the table"),
        ("  n    a     b \nx y  1.5  8.25 \n  z  4.5  2.75 \n", "", "left out: n"),
        ("%CPU %MEM\n1.5 8.25\n4.5 2.75\n", "--objectives %CPU,%MEM", "%CPU (min)"),
        ("//n=1\n//host/a 1.5 8.25\n//host/b 4.5 2.75\n", "", "from '//n=1' (line 1)"),
        ("n a b\nx 1.5 8.25\n#2 0 0\ny 4.5 2.75\n", "", "with the cells of a row (line 3)"),
        ("a,b,note\n1.5,8.25\n4.5,2.75,ok\n5,9,ok\n", "", "read 1 short row"),
        ("0 1.5 8.25\n9 4.5 2.75 1 1\n9 5 9 1 1\n", "--objectives 2,3", "read 1 short row"),
        ("0 1.5 8.25\n0 5 9\n9 4.5 2.75 1 1\n", "--objectives 2,3", "read 2 short rows"),
        ("a,b\n1.5,8.25\n\n4.5,2.75\n", "", "cut its rows into 2 parts"),
        ("a,b\n1.5%,$8.25\n4.5 %,$ 2.75\n", "", "in b, '$8.25' is read as 8.25"),
        ("a;b\n1,5 ms;8,25 €\n4,5 ms;2,75 €\n", "", "numbers have a decimal comma"),
        ("a,b\n1.5 ± 0.1,8.25 (0.5)\n4.5,2.75 +/- 1\n", "", "'1.5 ± 0.1' is read as 1.5"),
        ("trialId,a,b\n9,1.5,8.25\n2,4.5,2.75\n", "", "trialId numbers the rows or the runs"),
        ("a,run,b\n1.5,1,8.25\n5,1,9\n4.5,2,2.75\n", "", "run numbers the rows or the runs"),
        ("Unnamed: 0,a,b\n4,1.5,8.25\n2,4.5,2.75\n", "", "Unnamed: 0 numbers the rows"),
        ("number,a,b\n1,1.5,8.25\n0,5,9\n2,4.5,2.75\n", "", "number numbers the rows"),
        ("0,5.5,9.5\n1,1.5,8.25\n2,4.5,2.75\n", "", "column 1 numbers the rows"),
    ],
)
def test_each_kind_of_table_gives_its_front_and_tells_its_judgement(front, table, options, told):
    points, notes = front(table, options)
    assert points == FRONT
    assert told in notes


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("layers,error,time\n1,9.5,1.5\n2,7.5,2.5\n3,5.5,3.5\n4,4.5,4.5\n", ""),
        ("comfort index,a,b\n3,1.5,2.5\n7,2.5,1.5\n", ""),
        ("1 5 9\n2 4 8\n3 3 7\n4 1 2\n", ""),
        ("id,a,b\n0,1.5,2.5\n1,2.5,1.5\n", "--objectives id,a,b"),
        ("id,a,b\n0,1.5,2.5\n1,2.5,1.5\n", "--maximize id"),
        ("id,a,b\n0,1.5,2.5\n1,2.5,1.5\n", "--capacity 5 --reference 9,9,9"),
    ],
)
def test_whole_numbers_stay_an_objective_unless_they_plainly_count(front, table, options):
    assert len(front(table, options)[0][0]) == 3


@pytest.mark.parametrize(
    "table",
    [
        "0,1\n15,30\n22,17\n",
        "tree,0,1\nash,1.5,8.25\nbox,4.5,2.75\n",
        ",10,20\nash,1.5,8.25\nbox,4.5,2.75\n",
        "  0    1\n1.5 8.25\n4.5 2.75\n",
        "a b\n7 1.5 8.25\n3 4.5 2.75\n",
    ],
)
def test_a_line_that_nothing_settles_is_refused_with_both_options(cli, table):
    message = cli("reduce in", table).refusal()
    assert "--header 0" in message
    assert "--header 1" in message
    assert cli("reduce in --header 1").lines[0] == table.splitlines()[0]


def test_a_wrong_delimiter_does_not_make_a_unit_of_a_label(cli):
    table = "0.5 c x,y 1.5\n7.5 x,y a 0.5\n2.5 x,y b 2\n"
    assert "--delimiter space" in cli("reduce in", table).refusal()


def test_a_first_row_of_0_and_1_among_its_like_is_data_and_that_is_told(front):
    points, notes = front("0,1\n0.5,0.5\n1,0\n")
    assert points == [[0, 1], [0.5, 0.5], [1, 0]]
    assert "line 1 is taken as data" in notes


@pytest.mark.parametrize("skips", ["", "--skip-invalid"])
@pytest.mark.parametrize(("usual", "other"), [("7B", "350M"), ("$5", "3"), ("2 ms", "1 s")])
def test_two_units_in_one_column_are_an_error_that_shows_both(cli, usual, other, skips):
    table = f"a,b\n1,{usual}\n2,{usual}\n3,{other}\n"
    assert f"{other!r} and {usual!r} are not in" in cli(f"reduce in {skips}", table).refusal()


def test_units_must_agree_between_files_and_with_a_saved_archive(cli, write):
    write("second", "a,b\n2,1 s\n")
    expected = "'1 s' in b is not in the same unit as '5 ms'"
    assert expected in cli("reduce in second", "a,b\n1,5 ms\n").refusal()
    cli("reduce in --state saved")
    assert expected in cli("reduce second --state saved").refusal()


@pytest.mark.parametrize(
    "table",
    [
        "0 1 9\n0 9 1\n5 4 6 1 1\n6 5 5 1 1\n7 6 4 1 1\n",
        "n a b\nx 5 5\nbest one 1 1\ny 6 6\n",
        "a,b\n5,5\n1*,1\n6,6\n",
        "a,b\n5,5\n$1,1\n6,6\n",
        "a,b,note\n5,5,x\n6,6,y\n1,1",
    ],
)
def test_no_error_suggests_skipping_a_row_that_may_be_the_best(cli, table):
    assert "--skip-invalid" not in cli("reduce in", table).refusal()


def test_skipping_is_suggested_for_a_row_that_has_no_value(cli):
    assert "--skip-invalid" in cli("reduce in", "a,b\n5,5\nfailed,1\n6,6\n").refusal()


def test_whole_numbers_that_a_float_cannot_hold_are_told_of(cli):
    assert "more digits than a float" in cli("reduce in", f"a,b\n{2**53 + 1},1\n").err


def test_a_pattern_picks_columns_unless_one_has_that_very_name(cli):
    table = "f_1,x,F_2,f?\n1,9,2,0\n2,0,3,0\n"
    assert (
        "objectives: f_1 (min), F_2 (max);"
        in cli("reduce in --objectives f_* --maximize *2", table).err
    )
    assert "objectives: f? (min);" in cli("reduce in --objectives f?").err
    assert "no column 'g*'" in cli("reduce in --objectives g*").refusal(2)


CODE_PAGE = "Maß,a,b\nMüller,1,2\nGröße,3,3\nbox,2,1\n".encode("cp1252")
ITS_FRONT = "Maß,a,b\nMüller,1,2\nbox,2,1\n".encode("cp1252")


def test_a_code_page_passes_to_a_file_or_a_pipe_byte_for_byte(cli):
    assert cli("reduce in -o out.csv", CODE_PAGE).status == 0
    assert Path("out.csv").read_bytes() == ITS_FRONT
    command = [sys.executable, "-m", "pareto_archive", "reduce", "in"]
    assert subprocess.run(command, capture_output=True).stdout == ITS_FRONT


@pytest.mark.parametrize("option", ["-o out.xlsx", "-o out.json", "--state s", "--plot out.html"])
def test_a_code_page_must_be_named_where_its_text_is_decoded(cli, option):
    table = CODE_PAGE.replace(b"\xdf,", b"ss,")
    message = cli(f"reduce in -o out.txt {option}", table).refusal()
    assert "line 2: the text is not UTF-8" in message
    assert [path.name for path in Path().iterdir()] == ["in"]


def test_a_code_page_does_not_matter_in_a_row_that_is_not_kept(cli):
    assert cli("reduce in", b"n,a,b\n\xe9,3,3\nx,1,1\n").lines == ["n,a,b", "x,1,1"]


def test_a_sign_in_a_code_page_does_not_hide_its_column(cli):
    table = "a,b\n1.5,5.5 ± 1\n2.5,4.5 ± 1\n".encode("cp1252")
    assert "--encoding cp1252 reads '5.5 ± 1'" in cli("reduce in -o out", table).refusal()
