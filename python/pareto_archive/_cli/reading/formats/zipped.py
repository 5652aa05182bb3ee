"""Zip files, which only their members tell apart: workbooks, .npz files, and others."""

import argparse
import zipfile

from pareto_archive._cli.messages import InputError
from pareto_archive._cli.reading.sources import Source
from pareto_archive._cli.reading.table import Table

_OTHER_ZIP_FILES = {
    "content.xml": "an OpenDocument file; save the sheet as .xlsx or CSV",
    "xl/workbook.bin": "a binary Excel workbook (.xlsb); save it as .xlsx or CSV",
    "data.pkl": "a pickle in a zip file, as PyTorch saves; save the table as CSV or .npy",
    "word/document.xml": "a Word document; save the table as CSV",
}


def open_zipped(source: Source, options: argparse.Namespace) -> Table | None:
    file = source.seekable()
    advice = "a zip file that is neither a workbook nor .npz; unpack it, or save the table as CSV"
    try:
        archive = source.cleanup.enter_context(zipfile.ZipFile(file))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(f"{source.name} is damaged or cut short, or is {advice}") from None
    members = archive.namelist()
    if any(name.lower() == "xl/workbook.xml" for name in members):
        from pareto_archive._cli.reading.formats.workbook import open_workbook

        return open_workbook(source, file, options)
    if all(name.endswith(".npy") for name in members):
        from pareto_archive._cli.reading.formats.npz import open_npz

        return open_npz(source, archive, options)
    for member, kind in _OTHER_ZIP_FILES.items():
        if any(name.endswith(member) for name in members):
            raise InputError(f"{source.name} is {kind}")
    raise InputError(f"{source.name} is {advice}")
