"""What Windows does in its own way. All but the wildcards must hold on every system."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pareto_archive import Archive

COMMAND = sys.executable, "-m", "pareto_archive"
PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
IN_A_CODE_PAGE = "name,a,b\nJosé,1,2\n".encode("cp1252")

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="only Windows does this")


@pytest.fixture
def runs(write):
    os.mkdir("runs [old]")
    for row, name in enumerate(["b.csv", "A.csv", "c.txt", "runs [old]/d.csv"]):
        write(name, f"x,y\n{row},{-row}\n")


@windows_only
@pytest.mark.usefixtures("runs")
@pytest.mark.parametrize(
    ("patterns", "files"),
    [
        (["*.csv"], ["A.csv", "b.csv"]),
        (["c.txt", "?.CSV"], ["c.txt", "A.csv", "b.csv"]),
        (["runs [old]\\*"], ["runs [old]\\d.csv"]),
        (["*\\d.csv"], ["runs [old]\\d.csv"]),
    ],
)
@pytest.mark.parametrize("command", ["reduce", "rank", "hypervolume"])
def test_wildcards_stand_for_the_files_that_match(cli, command, patterns, files):
    # Only for several files does hypervolume find a reference by itself.
    more = ["--reference=9,9"] if command == "hypervolume" and len(files) == 1 else []
    assert cli([command, *patterns, *more]).lines == cli([command, *files, *more]).lines


@windows_only
@pytest.mark.usefixtures("runs")
def test_wildcards_that_match_too_few_or_too_many(cli):
    assert "*.dat: no file matches" in cli("reduce b.csv *.dat").refusal()
    assert "one file, not A.csv, b.csv" in cli("compare *.csv --capacity 9").refusal(2)
    assert "also an input" in cli("reduce *.csv -o b.csv").refusal(2)


@windows_only
@pytest.mark.usefixtures("runs")
def test_the_mark_of_a_long_path_is_no_wildcard(cli):
    assert cli(["reduce", f"\\\\?\\{os.getcwd()}\\b.csv"]).lines == ["x,y", "0,0"]
    assert cli(["reduce", f"\\\\?\\{os.getcwd()}\\b.*"]).lines == ["x,y", "0,0"]


@pytest.mark.skipif(sys.platform == "win32", reason="a name cannot hold a star there")
def test_elsewhere_a_star_is_part_of_the_name(cli, write):
    write("a.csv", "x,y\n1,2\n")
    write("*.csv", "x,y\n3,4\n")
    assert cli("reduce *.csv").lines == ["x,y", "3,4"]


@pytest.mark.parametrize("command", ["rank -", "hypervolume - --reference 9,9"])
def test_any_command_ends_quietly_once_its_reader_has_gone(command):
    with subprocess.Popen([*COMMAND, *command.split()], **PIPES) as process:
        process.stdout.close()
        process.stdin.write(b"a,b\n1,2\n")
        process.stdin.close()
        assert b"error" not in process.stderr.read().lower()
    assert process.returncode == 141


def test_the_null_device_takes_any_bytes(write):
    write("in", IN_A_CODE_PAGE)
    with open(os.devnull, "wb") as nowhere:
        done = subprocess.run([*COMMAND, "reduce", "in"], **{**PIPES, "stdout": nowhere})
    assert done.returncode == 0, done.stderr


def test_the_null_device_may_be_the_output_file(cli):
    assert cli(f"reduce in -o {os.devnull}", "a,b\n1,2\n").lines == []
    assert os.listdir() == ["in"]


def test_a_missing_archive_has_its_errno_and_path():
    with pytest.raises(FileNotFoundError) as caught:
        Archive.load("absent")
    assert (caught.value.errno, caught.value.filename) == (errno.ENOENT, "absent")


@windows_only
@pytest.mark.parametrize("option", ["--state", "-o"])
def test_a_file_that_another_program_has_open_is_named_and_stays_whole(cli, option):
    assert cli(f"reduce in {option} kept", "a,b\n1,2\n").status == 0
    before = Path("kept").read_bytes()
    with open("kept", "rb"):
        result = cli(f"reduce in {option} kept", "a,b\n0,0\n")
        with pytest.raises(PermissionError) as caught:
            Archive().save("kept")
    assert (caught.value.errno, caught.value.filename) == (errno.EACCES, "kept")
    assert result.status == 1
    assert "error: kept: " in result.err
    assert (Path("kept").read_bytes(), sorted(os.listdir())) == (before, ["in", "kept"])
