"""`compare`: one table through several rules of the same capacity."""

import argparse
from collections.abc import Sequence

import numpy as np

from pareto_archive import _compare
from pareto_archive._archive import Archive
from pareto_archive._cli import outputs, rules
from pareto_archive._cli.arguments import RULE_NAMES
from pareto_archive._cli.messages import InputError, MisuseError, note
from pareto_archive._cli.pictures import files
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.groups import Groups
from pareto_archive._cli.reading.sources import all_files
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._cli.reference_notes import note_distant_rows
from pareto_archive._functions.dominance import is_nondominated
from pareto_archive._functions.indicators import additive_epsilon, igd_plus
from pareto_archive._plot.subject import MOST_GREY_ROWS, Layer, Subject
from pareto_archive._rules import Rule
from pareto_archive._support.types import Floats

_HEADINGS = (
    "rule",
    "size",
    "volume-lost",
    "additive-epsilon",
    "igd-plus",
    "dominated",
    "seconds",
    "epsilon-of-range",
    "igd-plus-of-range",
)


def run(options: argparse.Namespace) -> None:
    outputs.check_targets({"--plot": options.plot}, all_files(options.files))
    files.check_picture(options.plot, allows_page=False)
    names = options.rules or [name for name in RULE_NAMES if name != "unbounded"]
    asked = [rules.built(name, _settings(name, options.capacity)) for name in names]
    with Tables(options, Groups(every_set=False)) as tables:
        tables.roles.check_count("--reference", options.reference)
        tables.announce()
        archives = [each for rule in asked if (each := _started(rule, tables, options)) is not None]
        parts = []
        for block in tables:
            # Every rule must see the same rows.
            for archive in archives:
                rules.reject_refused(archive, block, tables)
            parts.append(block.valid().points)
    tables.groups.note_joined_sets("")
    tables.note_limits()
    if not parts:
        raise InputError("there are no rows to compare the rules on")
    points, maximize = np.vstack(parts), tables.maximize
    chosen = list(map(rules.rule_of, archives))
    with Progress("comparing"):
        results = _compare.compare(
            points, chosen, reference=options.reference, maximize=maximize, seed=options.seed
        )
    named = {rule._name: result for rule, result in zip(chosen, results, strict=True)}
    front = points[is_nondominated(points, maximize=maximize)]
    if not options.reference:
        note_distant_rows(front, tables, among=points)
    if options.plot:
        outputs.write_files({options.plot: _picture(options.plot, named, front, tables)})
    rows = [
        (name, *_cells(result), *_shares(result, front, maximize)) for name, result in named.items()
    ]
    outputs.print_lines(_aligned([_HEADINGS, *rows]))


def _picture(
    path: str, results: dict[str, "_compare.Comparison"], front: Floats, tables: Tables
) -> bytes:
    grey = [Layer("the whole front", front[:: -(-len(front) // MOST_GREY_ROWS)])]
    subjects = {
        f"{name}\n{result.size} kept, {result.hypervolume_lost:.2%} of the volume lost": (
            Subject.of(result.archive, grey)
        )
        for name, result in results.items()
    }
    return files.still(path, subjects, tables.layout)


def _shares(result: "_compare.Comparison", front: Floats, maximize: list[bool]) -> list[str]:
    """The two distances again, with each objective scaled to the front's range in it."""
    # Halving first keeps the range of huge values finite.
    low, high = front.min(axis=0) / 2, front.max(axis=0) / 2
    with np.errstate(over="ignore", invalid="ignore"):
        ranges = np.where(high > low, high - low, np.where(low == 0, 0.5, np.abs(low)))
        scaled = [(points / 2 - low) / ranges for points in (result.archive.points, front)]
    if not all(np.isfinite(points).all() for points in scaled):
        return ["nan", "nan"]
    measures = additive_epsilon, igd_plus
    return [f"{measure(*scaled, maximize=maximize):.3%}" for measure in measures]


def _settings(name: str, capacity: int) -> dict[str, int]:
    return {} if name == "unbounded" else {"capacity": capacity}


def _started(rule: Rule, tables: Tables, options: argparse.Namespace) -> Archive | None:
    try:
        return rules.new_archive(rule, tables.maximize, options.seed)
    except MisuseError as error:
        if options.rules:
            raise
        note(f"left out {error}")
        return None


def _cells(result: "_compare.Comparison") -> Sequence[str]:
    return (
        str(result.size),
        f"{result.hypervolume_lost:.3%}" if result.is_exact else f"~{result.hypervolume_lost:.1%}",
        f"{result.additive_epsilon:.4g}",
        f"{result.igd_plus:.4g}",
        str(result.dominated),
        f"{result.seconds:.4f}",
    )


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:])])
        for name, *numbers in rows
    ]
