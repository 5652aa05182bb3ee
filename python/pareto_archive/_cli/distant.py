"""The note that distant rows set a reference, in the command's own words."""

from pareto_archive._cli.messages import counted, note
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._functions.distant_rows import find_distant
from pareto_archive._support.types import Floats


def note_distant_rows(points: Floats, tables: Tables, among: Floats | None = None) -> None:
    """`points` are the finite rows from which the reference was taken, out of those of `among`."""
    if found := find_distant(points, tables.maximize, among):
        column = tables.layout.label(tables.layout.objectives[found.objective])
        note(
            f"{counted(found.n_rows, 'distant row')}, at {found.value:g} in {column}, set the "
            f"reference, so volumes may be ranked wrongly; pass --reference={found.listed(',')} "
            "to go by the others"
        )
