"""The command line.

`reading` turns files into blocks of points, `commands` work on them, and `writing` and `pictures`
turn the results into files.
"""

import contextlib
import importlib
import os
import sys
import traceback
from collections.abc import Sequence

from pareto_archive._cli import arguments, failures, wildcards
from pareto_archive._cli.messages import MisuseError, note

_FAILED, _MISUSED = 1, 2
# What a shell reports for SIGINT and SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        with failures.reported():
            return _run(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except BrokenPipeError:
        return _PIPE_CLOSED
    except MisuseError as error:
        return _fail(f"error: {error}", _MISUSED)
    except BaseException as error:
        if failures.is_out_of_memory(error):
            # The frames hold the tables, and even the message needs a little room.
            traceback.clear_frames(error.__traceback__)
            return _fail("error: out of memory", _FAILED)
        if isinstance(error, OSError):
            place = f"{error.filename}: " if error.filename else ""
            return _fail(f"error: {place}{error.strerror or error}", _FAILED)
        if isinstance(error, ValueError | OverflowError | ImportError):
            return _fail(f"error: {error}", _FAILED)
        raise
    finally:
        _drop_unwritable_output()


def _run(argv: Sequence[str]) -> int:
    try:
        options = arguments.parse(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    wildcards.refuse_unmatched(options)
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
