"""Help, exit statuses, progress, extras, pipes and signals."""

import os
import re
import shlex
import signal
import subprocess
import sys
import time

import pytest

from pareto_archive import __version__
from pareto_archive._cli import arguments, progress

COMMAND = [sys.executable, "-m", "pareto_archive"]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

FIRST_COMMANDS = ["reduce", "select", "hypervolume", "compare", "size"]


@pytest.mark.parametrize("command", ["", "rank", *FIRST_COMMANDS])
def test_help_has_examples_that_parse(cli, command):
    text = "\n".join(cli(f"{command} --help").lines)
    examples = re.findall(r"^  pareto-archive (.*)", text.split("examples:")[1], re.MULTILINE)
    commands = {arguments.parse(shlex.split(example)).command for example in examples}
    assert commands == ({command} if command else set(FIRST_COMMANDS))


def test_version(cli):
    assert cli("--version").lines == [f"pareto-archive {__version__}"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "required: COMMAND"),
        ("shrink in", "invalid choice"),
        ("reduce", "required: FILE"),
        ("reduce in --cap 3", "unrecognized"),
        ("reduce in --capacity many", "not a whole number"),
        ("reduce in --rule best", "not one of unbounded"),
        ("reduce in --encoding rot13", "not a known text encoding"),
        ("reduce - -", "only once"),
        ("hypervolume in", "required: --reference"),
        ("hypervolume in --reference 1,nan", "not finite numbers"),
        ("size --objectives 2", "--divisions --capacity is required"),
    ],
)
def test_misuse_has_status_2(cli, command, cause):
    assert cause in cli(command, "1 2\n").refusal(2)


@pytest.mark.parametrize("path", ["missing.csv", "."])
def test_a_file_that_cannot_be_opened_is_named(cli, path):
    assert f"error: {path}: " in cli(f"reduce {path}").refusal()


def test_text_from_a_file_cannot_steer_the_terminal(cli):
    result = cli("reduce in", "\x1b[2Ja,b\n1,2\n")
    assert r"objectives: \x1b[2Ja (min)" in result.err
    assert "\x1b" not in result.err


@pytest.fixture
def told_during_long_work(cli, monkeypatch):
    def run(is_terminal):
        monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
        monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
        # The work goes on until something is drawn, or there is no thread left to draw it.
        leave = progress.Progress.__exit__

        def leave_late(bar, *_):
            while bar._drawer.is_alive() and "reading" not in sys.stderr.getvalue():
                time.sleep(0.01)
            leave(bar)

        monkeypatch.setattr(progress.Progress, "__exit__", leave_late)
        result = cli("reduce in", "1 2\n")
        assert result.lines == ["1 2"]
        return result.err

    return run


@pytest.mark.parametrize("is_terminal", [True, False])
def test_long_work_has_a_progress_bar_only_on_a_terminal(told_during_long_work, is_terminal):
    assert bool(re.search(r"reading: +\d+%\|", told_during_long_work(is_terminal))) == is_terminal


def test_without_tqdm_the_work_goes_on_and_the_extra_is_named(told_during_long_work, monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm", None)
    assert 'pip install "pareto-archive[cli]"' in told_during_long_work(True)


def test_without_charset_normalizer_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "charset_normalizer", None)
    message = cli("reduce in", "é,b\n1,2\n".encode("cp1252")).refusal()
    assert "--encoding cp1252 reads 'é'" in message
    assert 'pip install "pareto-archive[cli]"' in message


def test_without_matplotlib_the_extra_is_named_before_reading(cli, monkeypatch):
    monkeypatch.delitem(sys.modules, "pareto_archive._plot", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    message = cli("reduce in --plot front.png", "no table").refusal()
    assert 'pip install "pareto-archive[plot]"' in message


def test_a_closed_pipe_ends_it_quietly_and_the_state_is_saved():
    with subprocess.Popen([*COMMAND, "reduce", "-", "--state", "saved"], **PIPES) as process:
        process.stdout.close()
        process.stdin.write(b"a,b\n1,2\n")
        process.stdin.close()
        notes = process.stderr.read().splitlines()
    assert notes == [b"pareto-archive: objectives: a (min), b (min)"]
    assert (process.returncode, os.listdir()) == (141, ["saved"])


@posix_only
def test_ctrl_c_ends_it_with_no_traceback_and_no_file():
    def heed_interrupts():
        # A test run that was started in the background ignores them, and so would its children.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*COMMAND, "reduce", "-", "-o", "out"]
    with subprocess.Popen(command, preexec_fn=heed_interrupts, **PIPES) as process:
        process.stdin.write(b"1 2\n" * 200_000)
        process.stdin.flush()
        assert b"objectives" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate() == (b"", b"pareto-archive: interrupted\n")
    assert (process.returncode, os.listdir()) == (130, [])
