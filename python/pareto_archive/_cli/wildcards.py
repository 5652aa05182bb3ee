"""`*.csv` on Windows, whose shells leave it to each program to find the files."""

import argparse
import errno
import glob
import os
import sys

from pareto_archive._cli.messages import MisuseError, listed

_TAKE_ONE_FILE = ("compare",)


def expand(options: argparse.Namespace) -> None:
    """Put the matching files in place of each pattern that has any, as another shell would have."""
    if not any(map(_is_pattern, getattr(options, "files", ()))):
        return
    options.files = [path for given in options.files for path in _matches(given) or [given]]
    if options.command in _TAKE_ONE_FILE and len(options.files) > 1:
        raise MisuseError(f"{options.command} takes one file, not {listed(options.files)}")


def refuse_unmatched(options: argparse.Namespace) -> None:
    """Windows itself would only call such a name invalid."""
    for pattern in filter(_is_pattern, getattr(options, "files", ())):
        raise FileNotFoundError(errno.ENOENT, "no file matches this pattern", pattern)


def _is_pattern(given: str) -> bool:
    # No name can hold either sign, but the drive of a long path is written with a question mark.
    return sys.platform == "win32" and any(sign in os.path.splitdrive(given)[1] for sign in "*?")


def _matches(given: str) -> list[str]:
    if not _is_pattern(given):
        return []
    drive, rest = os.path.splitdrive(given)
    # Brackets are ordinary in a name there.
    return sorted(glob.glob(drive + rest.replace("[", "[[]")), key=str.casefold)
