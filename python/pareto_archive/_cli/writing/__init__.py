"""From the rows that a command has chosen to its output.

Each format has a file with a function `contents(result, path)`, which gives the bytes to write.
"""

import argparse
import importlib
import os
import stat
import sys

import numpy as np

from pareto_archive._cli import outputs
from pareto_archive._cli.messages import MisuseError
from pareto_archive._cli.reading import sources
from pareto_archive._cli.reading.blocks import Block, spans_by_group
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.writing import text
from pareto_archive._cli.writing.order import sort_key
from pareto_archive._cli.writing.result import Result
from pareto_archive._support.types import Indices

_WRITERS = {
    ".parquet": "parquet",
    ".pq": "parquet",
    ".xlsx": "workbook",
    ".npy": "arrays",
    ".npz": "arrays",
}
_NOT_WRITTEN = """
    .xls .xlsm .xlsb .ods .numbers .mat .h5 .hdf .hdf5 .nc .pkl .pickle .joblib .pt .pth .feather
    .arrow .ipc .orc .avro .db .sqlite .sqlite3 .duckdb .rds .rda .rdata .dta .sav .xml .yaml .yml
    .toml .html .htm .tex .doc .docx .pdf .png .svg .jpg .jpeg .eps .zip .tar .tgz .7z .zst .lz4
""".split()  # noqa: SIM905


class Output:
    """Where a command's rows go. Making one refuses, before any work, what cannot be written."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._path: str | None = (
            None if options.output == sources.STANDARD_STREAM else options.output
        )
        others = {f"--{name}": getattr(options, name, None) for name in ("plot", "state")}
        outputs.check_targets({"--output": self._path, **others}, sources.all_files(options.files))
        suffix = outputs.suffix_of(self._path or "")
        if suffix in _NOT_WRITTEN:
            raise MisuseError(
                f"--output cannot write {suffix} files. It writes .csv, .tsv, .txt, .md, .json, "
                ".jsonl, .parquet, .xlsx, .npy and .npz, and --plot draws pictures"
            )
        # Any other name gets the rows as they came.
        self._writer = importlib.import_module(f"{__name__}.{_WRITERS.get(suffix, 'text')}")
        self.needs_types = suffix in _WRITERS or text.STYLES.get(suffix) in ("json", "jsonl")
        self._sorted_by: list[int | None] = []
        self.files: dict[str, bytes] = {}
        """The contents of each file to write."""
        self._lines: list[str] = []

    def start(self, tables: Tables, has_ranks: bool = False) -> None:
        """Find the columns of `--sort`. None stands for that of the ranks."""
        names = [*tables.layout.names, *[tables.layout.new_name("rank")] * has_ranks]
        picked = tables.roles.picked("--sort", self._options.sort, names)
        self._sorted_by = [at if at < len(tables.layout.names) else None for at in picked]

    def check_size(self, n_rows: int, tables: Tables) -> None:
        """Refuse more rows than the format holds."""
        if check := getattr(self._writer, "check_size", None):
            check(n_rows + any(tables.layout.names), len(tables.layout.names), self._path)

    def prepare(self, block: Block, tables: Tables, ranks: Indices | None = None) -> None:
        """Make all that `write` will write, so that a failure leaves nothing half done."""
        self.check_size(len(block), tables)
        result = self._result(block, tables, ranks)
        is_text = self._writer is text
        if not (is_text and (self._path or outputs.takes_any_bytes())):
            check_decoded([result.layout.header, *result.rows])
        if self._path:
            self.files[self._path] = self._writer.contents(result, self._path)
        else:
            printed = result if _prints_to_a_file() else result.unguarded()
            self._lines = text.lines(printed, result.layout.style)

    def write(self) -> None:
        outputs.write_files(self.files)
        if self._lines:
            outputs.print_lines(self._lines)

    def _result(self, block: Block, tables: Tables, ranks: Indices | None) -> Result:
        if self._sorted_by:
            block, given = block.detached(), self._options.decimal
            keys = [
                ranks if c is None else sort_key(block, c, tables, given) for c in self._sorted_by
            ]
            order = np.lexsort(np.array(keys[::-1], float))
            block, ranks = block.take(order), None if ranks is None else ranks[order]
        order, spans = spans_by_group(tables.groups.sets()[block.groups])
        texts = (block if len(spans) == 1 else block.take(order)).rows.texts()
        sets = [texts[start:end] for start, end in spans]
        result = Result(tables.layout, sets, tables.first, tables.types, tables.arrow_types)
        if ranks is None:
            return result
        numbers = ranks[order].tolist()
        return result.with_column("rank", [numbers[start:end] for start, end in spans])


def _prints_to_a_file() -> bool:
    """Whether standard output is a file with a name, which a spreadsheet may open later."""
    try:
        found = os.fstat(sys.stdout.fileno())
    except (AttributeError, OSError):
        return False
    return stat.S_ISREG(found.st_mode) and found.st_nlink > 0
