"""From the rows that a command has chosen to its output.

Each format has a file with a function `contents(result, path)`, which gives the bytes to write.
"""

import importlib

from pareto_archive._cli import outputs
from pareto_archive._cli.messages import MisuseError
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.writing import text
from pareto_archive._cli.writing.result import Result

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


def check_format(path: str | None) -> None:
    """Refuse, before any work, a name that promises a format which cannot be written."""
    suffix = outputs.suffix_of(path or "")
    if suffix in _NOT_WRITTEN:
        raise MisuseError(
            f"--output cannot write {suffix} files. It writes .csv, .tsv, .txt, .md, .json, "
            ".jsonl, .parquet, .xlsx, .npy and .npz, and --plot draws pictures"
        )
    if suffix in _WRITERS:
        importlib.import_module(f"{__name__}.{_WRITERS[suffix]}")


def file_contents(result: Result, path: str) -> bytes:
    """In the format that the name asks for. Any other name gets the rows as they came."""
    module = _WRITERS.get(outputs.suffix_of(path))
    if module is None:
        return text.contents(result, path)
    check_decoded([result.layout.header, *result.rows])
    contents: bytes = importlib.import_module(f"{__name__}.{module}").contents(result, path)
    return contents


def printed_lines(result: Result) -> list[str]:
    """What goes to standard output."""
    if not outputs.takes_any_bytes():
        check_decoded([result.layout.header, *result.rows])
    return text.lines(result, result.layout.style)
