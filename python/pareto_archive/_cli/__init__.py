"""The command line. `reading` turns files into blocks of points, and `commands` use them."""

import contextlib
import importlib
import os
import sys
from collections.abc import Sequence

from pareto_archive._cli import arguments
from pareto_archive._cli.messages import MisuseError, note

_FAILED, _MISUSED = 1, 2
# What a shell reports for SIGINT and SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except BrokenPipeError:
        return _PIPE_CLOSED
    except MisuseError as error:
        return _fail(f"error: {error}", _MISUSED)
    except MemoryError:
        return _fail("error: out of memory", _FAILED)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"error: {place}{error.strerror or error}", _FAILED)
    except (ValueError, OverflowError, ModuleNotFoundError) as error:
        return _fail(f"error: {error}", _FAILED)
    finally:
        _drop_unwritable_output()


def _run(argv: Sequence[str]) -> int:
    try:
        options = arguments.parse(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    importlib.import_module(f"{__name__}.commands.{options.command}").run(options)
    return 0


def _fail(message: str, status: int) -> int:
    note(message)
    return status


def _drop_unwritable_output() -> None:
    """Otherwise Python tries once more as it exits, and complains."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
