"""Writing results: whole or not at all, and never over an input."""

import contextlib
import errno
import importlib
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence

from pareto_archive._cli.messages import MisuseError, is_terminal
from pareto_archive._cli.reading.sources import STANDARD_STREAM

_COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}


def suffix_of(path: str) -> str:
    """The extension that gives the format, under any that gives a compression."""
    stem, suffix = os.path.splitext(path.lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSORS else suffix


def check_targets(targets: Mapping[str, str | None], inputs: Sequence[str]) -> None:
    """Refuse, before any work, files that cannot be written or that are in use as another."""
    uses = {
        _identity(sys.stdin if path == STANDARD_STREAM else path): "an input" for path in inputs
    }
    uses.pop(None, None)
    if _identity(sys.stdout) in uses:
        raise MisuseError("standard output goes to a file that is also an input")
    for option, path in targets.items():
        if path is None:
            continue
        identity = _identity(path)
        if identity in uses:
            raise MisuseError(f"{option} {path} is also {uses[identity]}; choose another file")
        if identity is not None:
            uses[identity] = f"the file for {option}"
        folder = os.path.dirname(os.path.realpath(path))
        if not os.path.basename(path) or os.path.isdir(path):
            raise MisuseError(f"{option} needs the name of a file, not {path!r}")
        if not os.path.isdir(folder) and not os.path.exists(path):
            raise MisuseError(f"{option} {path}: there is no folder {folder}")
        needed = [path] * os.path.exists(path) + [folder] * (identity is not None)
        if not all(os.access(each, os.W_OK) for each in needed):
            raise MisuseError(f"{option} {path}: there is no permission to write it")


def _identity(file: object) -> object:
    """What is the same for all names of one regular file. None for a pipe or a device."""
    try:
        found = os.stat(file if isinstance(file, str) else file.fileno())  # type: ignore[attr-defined]
    except (AttributeError, OSError):
        return os.path.normcase(os.path.realpath(file)) if isinstance(file, str) else None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None


def takes_any_bytes() -> bool:
    """Whether standard output is a file or a pipe, which needs no text to be decoded."""
    try:
        has_descriptor = isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.fileno() >= 0
    except OSError:
        return False
    return has_descriptor and not is_terminal(sys.stdout)


def print_lines(lines: Iterable[str]) -> None:
    """Write to standard output, in UTF-8 whatever the locale. Undecoded bytes pass as they are."""
    if sys.stdout is None:
        raise OSError("standard output is closed")
    text = "\n".join([*lines, ""])
    with _closed_pipe_as_such():
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.flush()
            left = memoryview(text.encode(errors="surrogateescape"))
            while left:
                left = left[sys.stdout.buffer.write(left) :]
        else:
            sys.stdout.write(text)
        sys.stdout.flush()


@contextlib.contextmanager
def _closed_pipe_as_such() -> Iterator[None]:
    """Windows calls a write to a pipe whose reader has gone an invalid argument."""
    try:
        yield
    except OSError as error:
        is_suspect = sys.platform == "win32" and error.errno == errno.EINVAL
        if is_suspect and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode):
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
        raise


def write_files(contents: Mapping[str, bytes]) -> None:
    """Write each beside its target, and only once all are written, rename them."""
    drafts: dict[str, str] = {}
    path = None
    try:
        for path, content in contents.items():
            if module := _COMPRESSORS.get(os.path.splitext(path.lower())[1]):
                content = importlib.import_module(module).compress(content)
            if _identity(path) is None or _identity(path) == _identity(sys.stdout):
                with open(path, "ab") as device:
                    device.write(content)
                continue
            folder = os.path.dirname(os.path.realpath(path))
            drafts[path] = os.path.join(folder, f".pareto-archive-{os.urandom(6).hex()}")
            _write_draft(drafts[path], content, path)
        for path, draft in drafts.items():
            os.replace(draft, os.path.realpath(path))
    except OSError as error:
        error.filename = path
        raise
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                os.remove(draft)


def _write_draft(draft: str, content: bytes, target: str) -> None:
    with open(draft, "xb") as file:
        with contextlib.suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
