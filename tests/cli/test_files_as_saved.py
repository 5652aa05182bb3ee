"""A file as people save it gives the clean file's result, or a message that names the cause."""

import codecs
import re

import pytest

from pareto_archive import Archive

CLEAN = "name,cost,Größe\nA,1250.5,0.25\nB,980.25,0.5\nC,1500.75,0.75\né,-3.5,30.5\n"
FRONT = [[1250.5, 0.25], [980.25, 0.5], [-3.5, 30.5]]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
BLANKS = CLEAN.replace(",", "   ")

VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "CR LF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "mixed line ends": CLEAN.replace("\n", "\r", 1).replace("\n", "\r\n", 2),
    "no last line end": CLEAN[:-1],
    "end-of-file mark": CLEAN + "\x1a",
    "semicolons and decimal commas": SEMICOLONS,
    "semicolons and decimal points": CLEAN.replace(",", ";"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "blanks and decimal commas": SEMICOLONS.replace(";", " "),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "declared delimiter": "sep=;\n" + SEMICOLONS,
    "thousands with commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "thousands with points": SEMICOLONS.replace("1250,5", "1.250,5"),
    "thousands with spaces": SEMICOLONS.replace("1250,5", "1\xa0250,5"),
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "quoted delimiters and line ends": CLEAN.replace("A,", '"a ""b"",\n1,1\n",'),
    "title": "Results of run 3, 2024\n\n" + CLEAN,
    "title padded by a spreadsheet": "Results,,\n,,\n" + CLEAN,
    "title above blanks": "Results of the third run\n" + BLANKS,
    "settings above the header": "Seed,42\nRuns,3\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "empty column": CLEAN.replace(",", ",,"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "letter case": CLEAN.replace("cost,Größe", "COST,GRÖSSE"),
    "decomposed letters": CLEAN.replace("ö", "o\u0308"),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", "\xa0\n"),
    "header repeated by cat": CLEAN + "\ufeff" + CLEAN,
    "Fortran": BLANKS.replace("1250.5", "1.2505D+03").replace("0.25\nB", "2.5d-01\nB"),
    "typeset minus": CLEAN.replace("-", "\u2212"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_gives_the_clean_result(front, variant):
    assert front(VARIANTS[variant], "--objectives cost,größe") == FRONT


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("variant", VARIANTS)
def test_each_does_so_with_no_option_and_cut_into_blocks(front, variant):
    assert front(VARIANTS[variant]) == FRONT


def test_fortran_drops_the_letter_of_a_long_exponent(front):
    assert front("1.0-100 2.5+101\n") == [[1e-100, 2.5e101]]


@pytest.mark.parametrize(
    ("page", "label"),
    [("cp1252", "Größe"), ("cp1251", "Первый вариант"), ("cp932", "表の設計その一")],
)
def test_a_code_page_is_never_guessed_but_its_option_is_shown(cli, page, label):
    table = f"name,a,b\n{label},1,2\n".encode(page)
    message = cli("reduce in", table).refusal()
    assert "line 2: the text is not UTF-8" in message
    assert f"--encoding {page} reads {label!r}" in message
    assert cli(f"reduce in --encoding {page}").lines[1] == f"{label},1,2"


def test_a_wrong_encoding_is_refused(cli):
    assert "not ascii throughout" in cli("reduce in --encoding ascii", CLEAN).refusal()


@pytest.mark.parametrize(
    ("table", "readings"),
    [
        ("a\tb\n1,200\t1\n", {"--decimal point": [1200, 1], "--decimal comma": [1.2, 1]}),
        ("a;b\n1.200;1\n", {"--decimal point": [1.2, 1], "--decimal comma": [1200, 1]}),
        ("0,1\n-0.5,-1.5\n", {"--header 0": [-0.5, -1.5], "--header 1": [-0.5, -1.5]}),
        ("x,2020,2021\ny,3e3,4e3\n", {"--header 0": [2020, 2021], "--header 1": [3e3, 4e3]}),
        ('a\tb, c\td\n1,5\t"x\ny\nz"\t2,5\n', {"--delimiter tab": [1.5, 2.5]}),
        ("5\t2\t#1\t3\n", {"--delimiter tab": [5, 2, 3], "--delimiter space": [5, 2]}),
        ("made on Monday\n\n1.5,2.5,run 7,run 7\n", {"--delimiter comma": [1.5, 2.5]}),
        ("1,5 a 2,25\n", {"--delimiter space": [1.5, 2.25], "--delimiter comma": [1, 25]}),
        ("2|4,5|x,y|n\n0,5|1,5|n|m\n3,5|2,5|n|m\n", {"--delimiter bar": [0.5, 1.5]}),
        (
            "my third best run\n\n1\t2\ta\t3\n4\t5\t#1\t6\n7\t8\tb\t9\n",
            {"--delimiter tab": [1, 2, 3]},
        ),
    ],
)
def test_an_ambiguous_file_names_the_options_that_settle_it(cli, table, readings):
    message = cli("reduce in", table).refusal()
    for number, (option, point) in enumerate(readings.items()):
        assert option in message
        assert cli(f"reduce in {option} --state {number}").status == 0
        assert Archive.load(str(number)).points.tolist() == [point]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "the cell is empty"),
        ("NaN", "'NaN' is not a number"),
        ("n/a", "'n/a' is not a number"),
        ("#DIV/0!", "'#DIV/0!' is not a number"),
        ("1e999", "'1e999' is too large for a float"),
        ("$3", "'$3' is not a number (units, currencies and brackets are not read)"),
    ],
)
@pytest.mark.parametrize("line", [2, 4])
def test_a_bad_objective_is_an_error_with_its_place_or_is_skipped(cli, cell, cause, line):
    rows = ["a,b", "1,4", "2,1"]
    table = "\n".join([*rows[: line - 1], f"{cell},0", *rows[line - 1 :]])
    assert f"in, line {line}, column 1 (a): {cause}" in cli("reduce in", table).refusal()
    skipping = cli("reduce in --skip-invalid")
    assert skipping.lines == rows
    assert "skipped 1 invalid row" in skipping.err


@pytest.mark.usefixtures("small_blocks")
def test_lines_and_skipped_rows_are_counted_far_into_a_file(cli):
    table = "n,a,b\r\n" + '"two\r\nlines",1,2\r\n\r\n' * 300 + "x,3,\r\n" * 7
    assert "line 902, column 3 (b)" in cli("reduce in", table).refusal()
    assert "skipped 7 invalid rows" in cli("reduce in --skip-invalid").err


def test_a_value_that_the_rule_cannot_take_has_its_place_too(cli):
    command = "reduce in --epsilon 0.1 --scale multiplicative"
    message = cli(command, "a,b\n1,2\n3,-1\n").refusal()
    assert "line 3, column 2 (b): a multiplicative epsilon needs positive values" in message
    assert cli(f"{command} --skip-invalid").lines == ["a,b", "1,2"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("a,b\n1,2\n3,4\n0,5,1\n", "line 4: '0,5,1' has 3 cells, not 2"),
        ("a,b\n1,5,2,5\n3,5,1,5\n", "has 4 cells, not 2"),
        ("1 2\n3 4\n0\n", "line 3: '0' has 1 cell, not 2"),
        ("nan 2\n1 3\n", "line 1, column 1"),
        ("failed 2\n1 3\n2 1\n", "line 1, column 1"),
        ("a,b\nkg,s\n1,2\n", "a row of units is not read"),
        ("[1.0 2.0 3.0]\n[2.0 1.0 4.0]\n", "brackets are not read"),
        ('n,a,b\n"x,1,2\ny,3,4\n', "line 2: a quote is opened and not closed"),
        ("n,a,b\nx,1,2\ny,3,1\nTotal,4,3\n", "line 4: the last row is the total"),
    ],
)
def test_what_would_be_misread_is_refused(cli, table, cause):
    assert cause in cli("reduce in", table).refusal()


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            "a;b\n1,5;2\n" + "3;4\n" * 2000 + "0.5;1\n",
            "line 2003, column 1 (a): '0.5' does not fit",
        ),
        ("a,b\n1,2\nb,a\n3,0\n", "line 3: the columns change their order"),
        ("a,b\nnan,1\n", "every row is invalid"),
    ],
    ids=["two decimal marks", "two orders", "nothing left"],
)
def test_skipping_never_hides_a_fault_of_the_whole_file(cli, table, cause):
    assert cause in cli("reduce in --skip-invalid", table).refusal()


@pytest.mark.parametrize(
    ("table", "told"),
    [
        ("Results\na,b\n1,2\n", "passed over 1 line above the table, from 'Results'"),
        ("n,a,b\n# 1,0,0\nx,1,2\n# 2,0,0\n", "passed over 2 comments"),
        (SEMICOLONS, "numbers have a decimal comma"),
    ],
)
def test_each_judgement_is_told(cli, table, told):
    assert told in cli("reduce in", table).err


def test_a_label_may_start_with_a_hash_or_be_called_total(cli):
    rows = ["n,a,b", "#1,1,9", "#2,5,5", "Total,9,1"]
    assert cli("reduce in", "\n".join(rows)).lines == rows
