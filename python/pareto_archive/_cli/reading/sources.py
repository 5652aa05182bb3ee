"""Files and standard input as streams of bytes, decompressed if their first bytes say so."""

import importlib
import io
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, Any

from pareto_archive._cli.messages import InputError, MisuseError, shortened
from pareto_archive._cli.progress import Progress

STANDARD_STREAM = "-"
CHUNK_BYTES = 1 << 18
PARQUET_START = b"PAR1\x15"

_COMPRESSORS = {"gzip": rb"\x1f\x8b", "lzma": rb"\xfd7zXZ\x00", "bz2": rb"BZh\d1AY&SY"}
_SAVE_AS = "save the table as CSV, Parquet or .npy"
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or encrypted Excel workbook; save it as .xlsx or CSV",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file; {_SAVE_AS}",
    rb"(?s)(.{512})?\x89HDF": f"an HDF5 file; {_SAVE_AS}",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file; {_SAVE_AS}",
    rb"\x80[\x02-\x05]|\([dl]p\d\n|c\w+(\.\w+)*\n_?\w+\n(p\d\n|q\x00)|[\]}]q\x00": (
        f"a pickle, which is never opened, as it can run code; {_SAVE_AS}"
    ),
    rb"ARROW1\x00\x00|FEA1\x00": f"an Arrow or Feather file; {_SAVE_AS}",
    rb"SQLite format 3\x00": f"an SQLite database; {_SAVE_AS}",
    rb"RD[XA]\d\n|X\n\x00\x00\x00[\x02\x03]": f"an R data file; {_SAVE_AS}",
    rb"<stata_dta>": f"a Stata file; {_SAVE_AS}",
    rb"\$FL[23]@": f"an SPSS file; {_SAVE_AS}",
    rb"%PDF-\d": f"a PDF document; {_SAVE_AS}",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)\b": f"HTML or XML; {_SAVE_AS}",
    rb"\x89PNG|\xff\xd8\xff": "a picture, not a table",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; pipe it in with zstdcat",
    rb"(?s).{257}ustar[\x00 ]": "a tar file; unpack it first",
    rb"pareto-archive \d+\n": "a saved archive; pass it with --state",
}


@dataclass(frozen=True)
class Source:
    """An open file."""

    name: str
    stream: io.BufferedReader
    cleanup: ExitStack
    """What a format enters here is closed with the file."""
    _file: IO[bytes] | None
    """The file itself, if it is a regular one and is not compressed."""

    def seekable(self) -> IO[bytes]:
        """The contents, for a format that cannot be read from front to back."""
        file = self._file
        if file is None:
            # A copy in memory would grow with the file.
            file = self.cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            shutil.copyfileobj(self.stream, file)
        file.seek(0)
        return file


@contextmanager
def parsing(name: str, kind: str) -> Iterator[None]:
    """Report whatever a library raises as damage to a file."""
    try:
        yield
    except (InputError, MisuseError, MemoryError, ImportError):
        raise
    except Exception as error:
        cause = shortened(str(error) or type(error).__name__)
        raise InputError(f"{name}: this {kind} is damaged or cut short ({cause})") from None


class _Reads(io.RawIOBase):
    """Fills each read, so that peeking works on a pipe, and says whose read failed."""

    def __init__(self, stream: Any, name: str, progress: Progress | None) -> None:
        self._stream, self._name, self._progress = stream, name, progress
        self._has_ended = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count: int = 0 if self._has_ended else self._stream.readinto(buffer)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            # Each decompressor has errors of its own, with no common base.
            raise InputError(f"{self._name}: it is damaged or cut short ({error})") from None
        self._has_ended = count < len(buffer)
        if self._progress is not None:
            self._progress.done += count
        return count


def checked_stream(stream: Any, name: str, progress: Progress | None = None) -> io.BufferedReader:
    """A stream that can be peeked at, and whose failures name the file."""
    return io.BufferedReader(_Reads(stream, name, progress))


def name_of(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


def total_bytes(paths: Sequence[str]) -> int | None:
    """The size of all the files, if each has one. A missing file raises before any is read."""
    found = [os.stat(path) for path in paths if path != STANDARD_STREAM]
    sizes = [each.st_size for each in found if stat.S_ISREG(each.st_mode)]
    return sum(sizes) if len(sizes) == len(paths) else None


def files_in(folder: str) -> list[str]:
    """All under a folder, but for those that a leading `.` or `_` marks as no part of the data."""
    found = []
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if not entry.name.startswith((".", "_")) or "=" in entry.name:
            found += files_in(entry.path) if entry.is_dir() else [entry.path]
    return found


def all_files(paths: Sequence[str]) -> list[str]:
    """With the files of each folder in its place."""
    return [file for path in paths for file in (files_in(path) if os.path.isdir(path) else [path])]


def parquet_files_in(folder: str) -> list[str]:
    """The files of a folder that is one table."""
    if os.path.isdir(os.path.join(folder, "_delta_log")):
        raise InputError(f"{folder} is a Delta table, which also holds deleted rows; {_SAVE_AS}")
    files = files_in(folder)
    for path in files:
        if not os.path.isfile(path) or _start_of(path) != PARQUET_START[:4]:
            raise InputError(
                f"{folder}: it is a directory, and {path} is not Parquet; name the files to read"
            )
    if not files:
        raise InputError(f"{folder}: it is a directory with no Parquet files in it")
    return files


def _start_of(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(4)


@contextmanager
def opened(path: str, progress: Progress) -> Iterator[Source]:
    name = name_of(path)
    with ExitStack() as stack:
        file = (
            _standard_input() if path == STANDARD_STREAM else stack.enter_context(open(path, "rb"))
        )
        stream = checked_stream(file, name, progress)
        is_regular = path != STANDARD_STREAM and os.path.isfile(path)
        for module, magic in _COMPRESSORS.items():
            if re.match(magic, stream.peek()):
                unpacked = stack.enter_context(importlib.import_module(module).open(stream))
                stream = checked_stream(unpacked, name)
                is_regular = False
        for magic, kind in _FOREIGN.items():
            if re.match(magic, stream.peek()):
                raise InputError(f"{name} is {kind}")
        yield Source(name, stream, stack, file if is_regular else None)


def _standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer
