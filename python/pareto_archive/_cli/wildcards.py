"""`*.csv` on Windows, whose shells leave it to each program to find the files."""

import argparse
import errno
import glob
import os
import sys

from pareto_archive._cli.messages import MisuseError, listed

_TAKE_ONE_FILE = ("compare",)


def expand(options: argparse.Namespace) -> None:
    """Put the matching files in place of each pattern, as any other shell would have done."""
    if sys.platform != "win32" or not hasattr(options, "files"):
        return
    options.files = [path for given in options.files for path in _matches(given)]
    if options.command in _TAKE_ONE_FILE and len(options.files) > 1:
        raise MisuseError(f"{options.command} takes one file, not {listed(options.files)}")


def _matches(given: str) -> list[str]:
    # A drive may be written with a question mark, as long paths are. No name can hold one, or a
    # star, but brackets are ordinary there.
    drive, rest = os.path.splitdrive(given)
    if "*" not in rest and "?" not in rest:
        return [given]
    found = glob.glob(drive + rest.replace("[", "[[]"))
    if not found:
        raise FileNotFoundError(errno.ENOENT, "no file matches this pattern", given)
    return sorted(found, key=str.casefold)
