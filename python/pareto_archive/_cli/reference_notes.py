"""Notes on a reference that does not suit the rows, in the command's own words."""

from pareto_archive._cli.messages import counted, listed, note
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._functions.distant_rows import find_distant
from pareto_archive._functions.reference_checks import beats
from pareto_archive._support.types import Floats


def note_distant_rows(
    points: Floats,
    tables: Tables,
    among: Floats | None = None,
    harm: str = "volumes may be ranked wrongly",
) -> bool:
    """`points` are the finite rows from which the reference was taken, out of those of `among`.

    Returns whether any of them is distant.
    """
    if found := find_distant(points, tables.maximize, among):
        column = tables.layout.label(tables.layout.objectives[found.objective])
        note(
            f"{counted(found.n_rows, 'distant row')}, at {found.value:g} in {column}, set the "
            f"reference, so {harm}; pass --reference={found.listed(',')} to go by the others"
        )
    return found is not None


def note_rows_outside(points: Floats, reference: tuple[float, ...], tables: Tables) -> None:
    """Say how many rows lie outside the reference, and in which objectives all of them do."""
    inside = beats(points, reference, tables.maximize)
    if n_outside := int((~inside.all(axis=1)).sum()):
        note(f"no volume comes from {counted(n_outside, 'row')} not strictly inside the reference")
    sides = zip(tables.layout.objective_labels(), reference, tables.maximize, strict=True)
    causes = [
        f"{'above' if is_maximized else 'below'} {value:g} in {label}"
        for (label, value, is_maximized), is_beaten in zip(sides, inside.any(axis=0), strict=True)
        if len(inside) and not is_beaten
    ]
    if causes:
        note(f"no row is {listed(causes)}; check --maximize, and that --reference is worse")
