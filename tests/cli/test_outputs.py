"""Files are written whole or not at all, never over an input, and text stays text."""

import csv
import errno
import gzip
import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

from support.workbooks import workbook

TABLE = "a,b\n1,4\n3,5\n2,1\n"
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)"]


def cells(path, delimiter):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file, delimiter=delimiter))


@pytest.mark.parametrize(
    ("table", "name", "written"),
    [
        (TABLE, "out.txt", "a,b\n1,4\n2,1\n"),
        (TABLE, "out.TSV", "a\tb\n1\t4\n2\t1\n"),
        ("# a b\n1.50   4\n", "out.csv", "a,b\n1.50,4\n"),
        ("a\tb\n1,5\t4\n", "out.csv", "a;b\n1,5;4\n"),
        ("sep=;\na;b\n1;4\n", "out.csv", "sep=;\na;b\n1;4\n"),
        ("é,b\n1,4\n".encode("utf-16"), "out.csv", "\ufeffé,b\n1,4\n"),
    ],
)
def test_the_name_of_the_output_gives_its_format(cli, table, name, written):
    assert cli(f"reduce in -o {name}", table).lines == []
    assert Path(name).read_bytes().decode() == written


def test_compressed_text_and_arrays_are_written_too(cli):
    cli("reduce in -o out.tsv.gz", TABLE)
    assert gzip.decompress(Path("out.tsv.gz").read_bytes()) == b"a\tb\n1\t4\n2\t1\n"
    cli("reduce in -o out.npy")
    assert np.load("out.npy").tolist() == [[1, 4], [2, 1]]
    assert "can hold only numbers" in cli("reduce in -o out.npy", "x,1,2\n").refusal()


@pytest.mark.parametrize("text", FORMULAS)
@pytest.mark.parametrize("table", ["{} -1 2", "{}|-1|2", ' "{}",-1,2'])
def test_text_that_was_no_formula_does_not_become_one(cli, table, text):
    cli("reduce in -o out.tsv", table.format(text))
    assert cells("out.tsv", "\t") == [[f"'{text}", "-1", "2"]]


@pytest.mark.parametrize("header", ["# =x,b", " =x,b"])
def test_nor_does_a_name(cli, header):
    cli("reduce in -o out.tsv", f"{header}\n1,2\n")
    assert cells("out.tsv", "\t")[0] == ["'=x", "b"]


def test_nor_does_text_in_an_array(cli):
    np.save("in.npy", np.array([("=1+1", -1.0)], [("=n", "U4"), ("a", "f8")]))
    cli("reduce in.npy -o out.csv")
    assert cells("out.csv", ",") == [["'=n", "a"], ["'=1+1", "-1.0"]]


@pytest.mark.parametrize("command", ["reduce", "rank", "select -k 2", "reduce --state s"])
def test_a_label_is_guarded_only_in_a_file(cli, write, monkeypatch, command):
    write("flags", workbook(runs=[["-flag", "a", "b"], ["-O3", 1, 2]]))
    lines = cli(f"{command} flags in", "-flag a b\n-Os 2 1\n").lines
    assert [line.split(",")[0] for line in lines] == ["-flag", "-O3", "-Os"]
    with open("out.csv", "w") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", file)
        cli(f"{command} flags in")
    assert [row[0] for row in cells("out.csv", ",")] == ["'-flag", "'-O3", "'-Os"]


def test_a_state_remembers_a_label_without_its_guard(cli):
    cli("reduce in --state s", workbook(runs=[["flag", "a", "b"], ["-O3", 1, 2]]))
    assert cli("reduce - --state s").lines[1] == "-O3,1,2"
    cli("reduce - --state s -o out.json")
    assert json.loads(Path("out.json").read_text())[0]["flag"] == "-O3"


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("separator", [",", " ", "|"])
@pytest.mark.parametrize(
    ("kept", "dropped", "value"),
    [
        ("4071e23", "ab3f9c1", "4071e23"),
        ("1.10", "2.0rc1", "1.10"),
        ("123", "007", "123"),
        ("1", "2.5", 1.0),
        ("1", "n/a", 1),
    ],
)
def test_a_columns_type_comes_from_all_its_rows(cli, separator, kept, dropped, value):
    rows = [["x", "a", "b"], *[["---"] * 3] * (separator == "|"), [kept, "1", "1"]]
    rows += [[kept, "2", "2"]] * 1500 + [[dropped, "3", "3"]]
    cli("reduce in --objectives a,b -o out.json", "\n".join(map(separator.join, rows)) + "\n")
    [found] = json.loads(Path("out.json").read_text())
    assert repr(found["x"]) == repr(value)


@pytest.mark.parametrize("delimiter", ",;")
def test_nor_does_part_of_a_cell(cli, delimiter):
    cli("reduce in -o out.csv", f"x{delimiter}=1+1\t1\t2\n")
    assert not any(cell.startswith("=") for cell in cells("out.csv", delimiter)[0])


@pytest.mark.parametrize("text", [*FORMULAS, "-"])
def test_a_cell_that_was_a_formula_stays_as_it_was_written(cli, text):
    cli("reduce in -o out.tsv", f"{text},1,2\n")
    assert cells("out.tsv", "\t") == [[text, "1", "2"]]


@pytest.mark.parametrize("option", ["-o", "--plot", "--state"])
@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_an_input_is_never_written_over_under_any_name(cli, write, option, link):
    write("in.png", TABLE)
    if link:
        link("in.png", "alias.png")
        if not os.path.lexists("alias.png"):
            pytest.skip("Wine makes no symbolic links")
    target = "alias.png" if link else "./in.png"
    assert "is also an input" in cli(f"reduce in.png {option} {target}").refusal(2)
    assert Path("in.png").read_text() == TABLE


def test_nor_is_it_appended_to_by_the_shell(cli, write, monkeypatch):
    write("in", TABLE)
    with open("in", "a") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", file)
        assert "also an input" in cli("reduce in").refusal(2)
    assert Path("in").read_text() == TABLE


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o same --state same", "is also the file for --output"),
        ("-o nowhere/out", "there is no folder"),
        ("-o .", "needs the name of a file"),
        ("--plot front.doc", "ends in one of .png"),
    ],
)
def test_a_target_that_cannot_be_written_is_refused_before_reading(cli, options, cause):
    assert cause in cli(f"reduce in {options}", "no table").refusal(2)


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "disk full"), KeyboardInterrupt()])
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(cli, write, monkeypatch, failure):
    def fail(_):
        raise failure

    write("out", "old")
    monkeypatch.setattr(os, "fsync", fail)
    result = cli("reduce in -o out --state saved", TABLE)
    assert result.status == (1 if isinstance(failure, OSError) else 130)
    assert sorted(os.listdir()) == ["in", "out"]
    assert Path("out").read_text() == "old"


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_a_file_that_is_replaced_keeps_its_links_and_permissions(cli, write):
    write("real", "old")
    os.chmod("real", 0o600)
    os.symlink("real", "out")
    cli("reduce in -o out", "1 2\n")
    assert (Path("real").read_text(), os.stat("real").st_mode & 0o777) == ("1 2\n", 0o600)
