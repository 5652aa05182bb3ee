"""A file for each format. Each has a function that opens a source as a `Table`.

Such a function returns None for a file with no rows. To add a format, write its file, and teach
`open_table` to recognise it by its contents. A format's libraries are imported only when a file
needs them.
"""

import argparse

from pareto_archive._cli.messages import InputError, MisuseError
from pareto_archive._cli.reading import plain_text
from pareto_archive._cli.reading.formats import aligned, delimited, json_records, markdown
from pareto_archive._cli.reading.sources import Source
from pareto_archive._cli.reading.table import Table


def open_table(source: Source, options: argparse.Namespace) -> Table | None:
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
    if start.startswith(b"PAR1\x15"):
        from pareto_archive._cli.reading.formats.parquet import open_parquet

        return open_parquet(source, options)
    return _open_text(plain_text.Text.of(source, options), options)


def _open_text(text: plain_text.Text, options: argparse.Namespace) -> Table | None:
    if options.delimiter is None:
        if json_records.is_json(text):
            return json_records.open_json(text, options)
        if markdown.is_markdown(text):
            return markdown.open_markdown(text, options)
        if options.header is None and (table := aligned.open_aligned(text)):
            return table
    try:
        return delimited.open_delimited(text, options)
    except InputError:
        json_records.refuse_remark_above(text)
        raise
