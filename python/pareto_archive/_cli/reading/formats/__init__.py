"""A file for each format. Each has a function that opens a source as a `Table`.

Such a function returns None for a file with no rows. To add a format, write its file, and teach
`_open_table` to recognise it by its contents. A format's libraries are imported only when a file
needs them.
"""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager

from pareto_archive._cli.messages import InputError, MisuseError
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading import plain_text, sources
from pareto_archive._cli.reading.fences import unfenced
from pareto_archive._cli.reading.formats import aligned, delimited, json_records, markdown
from pareto_archive._cli.reading.printouts import refuse_array, refuse_printout
from pareto_archive._cli.reading.sources import Source
from pareto_archive._cli.reading.table import Table


@contextmanager
def opened_table(
    path: str, progress: Progress, options: argparse.Namespace
) -> Iterator[Table | None]:
    if path != sources.STANDARD_STREAM and os.path.isdir(path):
        files = sources.parquet_files_in(path)
        from pareto_archive._cli.reading.formats.parquet import open_folder

        yield open_folder(path, files, options)
    else:
        with sources.opened(path, progress) as source:
            yield _open_table(source, options)


def _open_table(source: Source, options: argparse.Namespace) -> Table | None:
    start = source.stream.peek()
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from pareto_archive._cli.reading.formats.zipped import open_zipped

        return open_zipped(source, options)
    if options.sheet is not None and len(options.files) == 1:
        raise MisuseError(
            f"--sheet is for a workbook or an .npz file, and {source.name} is neither"
        )
    if start.startswith(b"\x93NUMPY"):
        from pareto_archive._cli.reading.formats.npy import open_npy

        return open_npy(source.name, source.stream)
    if start.startswith(sources.PARQUET_START):
        from pareto_archive._cli.reading.formats.parquet import open_parquet

        return open_parquet(source, options)
    return _open_text(plain_text.Text.of(source, options), options)


def _open_text(text: plain_text.Text, options: argparse.Namespace) -> Table | None:
    is_open = options.delimiter is None
    if is_open and not json_records.is_json(text) and markdown.is_markdown(text):
        return markdown.open_markdown(text, options)
    text = unfenced(text, options.header)
    if is_open and json_records.is_json(text):
        refuse_array(text)
        return json_records.open_json(text, options)
    refuse_printout(text, options.header)
    if is_open and options.header is None and (table := aligned.open_aligned(text)):
        return table
    try:
        return delimited.open_delimited(text, options)
    except InputError:
        json_records.refuse_remark_above(text)
        raise
