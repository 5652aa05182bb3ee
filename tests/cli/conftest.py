"""The command runs in this process, in a folder of its own."""

import io
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from pareto_archive import Archive
from pareto_archive._cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def lines(self):
        assert self.status == 0, self.err
        return self.out.splitlines()

    def refusal(self, status=1):
        """The one line that says what went wrong."""
        assert (self.status, self.out) == (status, ""), self.err
        [message] = [line for line in self.err.splitlines() if "error: " in line]
        return message


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write():
    def write(name, content):
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)

    return write


@pytest.fixture
def cli(capsys, monkeypatch, write):
    """Run a command. `table` is first written to the file `in`."""

    def run(command, table=None, stdin=b""):
        if table is not None:
            write("in", table)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main(command.split() if isinstance(command, str) else command)
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def front(cli):
    """The points that `reduce` keeps of a table."""

    def front(table, options=""):
        result = cli(f"reduce in --state saved {options}", table)
        assert result.status == 0, result.err
        return Archive.load("saved").points.tolist()

    return front


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr("pareto_archive._cli.reading.sources.CHUNK_BYTES", 16)
