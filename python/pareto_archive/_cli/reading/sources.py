"""Files and standard input as streams of bytes, decompressed if their first bytes say so."""

import importlib
import io
import os
import re
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from pareto_archive._cli.messages import InputError
from pareto_archive._cli.progress import Progress

STANDARD_STREAM = "-"
CHUNK_BYTES = 1 << 18

_COMPRESSORS = {"gzip": rb"\x1f\x8b", "lzma": rb"\xfd7zXZ\x00", "bz2": rb"BZh\d1AY&SY"}
_FOREIGN = {
    rb"PK\x03\x04": "a zip file, such as a workbook or .npz; save the table as CSV or .npy",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    rb"PAR1\x15": "a Parquet file; save the table as CSV or .npy",
    rb"\x89HDF": "an HDF5 file; save the table as CSV or .npy",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; pipe it in with zstdcat",
    rb"(?s).{257}ustar[\x00 ]": "a tar file; unpack it first",
    rb"pareto-archive \d+\n": "a saved archive; pass it with --state",
}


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


def name_of(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


def total_bytes(paths: Sequence[str]) -> int | None:
    """The size of all the files, if each has one. A missing file raises before any is read."""
    found = [os.stat(path) for path in paths if path != STANDARD_STREAM]
    sizes = [each.st_size for each in found if stat.S_ISREG(each.st_mode)]
    return sum(sizes) if len(sizes) == len(paths) else None


@contextmanager
def opened(path: str, progress: Progress) -> Iterator[io.BufferedReader]:
    name = name_of(path)
    with ExitStack() as stack:
        file = (
            _standard_input() if path == STANDARD_STREAM else stack.enter_context(open(path, "rb"))
        )
        stream: io.BufferedReader = io.BufferedReader(_Reads(file, name, progress))
        for module, magic in _COMPRESSORS.items():
            if re.match(magic, stream.peek()):
                unpacked = stack.enter_context(importlib.import_module(module).open(stream))
                stream = io.BufferedReader(_Reads(unpacked, name, None))
        for magic, kind in _FOREIGN.items():
            if re.match(magic, stream.peek()):
                raise InputError(f"{name} is {kind}")
        yield stream


def _standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer
