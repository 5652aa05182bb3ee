"""`compare`: one table through several rules of the same capacity."""

import argparse
from collections.abc import Sequence

import numpy as np

from pareto_archive import _compare
from pareto_archive._cli import outputs, pictures, rules
from pareto_archive._cli.arguments import RULE_NAMES
from pareto_archive._cli.messages import MisuseError, note
from pareto_archive._cli.progress import Progress
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._dominance import is_nondominated
from pareto_archive._rules import Rule

_HEADINGS = ("rule", "size", "volume-lost", "additive-epsilon", "igd-plus", "dominated", "seconds")
_MOST_GREY_POINTS = 3000


def run(options: argparse.Namespace) -> None:
    outputs.check_targets({"--plot": options.plot}, options.files)
    pictures.check_picture(options.plot)
    names = options.rules or [name for name in RULE_NAMES if name != "unbounded"]
    asked = [rules.built(name, _settings(name, options.capacity)) for name in names]
    with Tables(options) as tables:
        tables.check_count("--reference", options.reference)
        tables.announce()
        chosen = [rule for rule in asked if _fits(rule, tables, options)]
        parts = []
        for block in tables:
            # Every rule must see the same rows.
            for rule in chosen:
                block.points[~rules.drop_refused(rule, block, tables)] = np.nan
            parts.append(block.points[~np.isnan(block.points[:, 0])])
    points, maximize = np.vstack(parts), tables.maximize
    with Progress("comparing"):
        results = _compare.compare(
            points, chosen, reference=options.reference, maximize=maximize, seed=options.seed
        )
    named = {rule._name: result for rule, result in zip(chosen, results, strict=True)}
    if options.plot:
        front = points[is_nondominated(points, maximize=maximize)]
        panels = {
            f"{name}\n{result.size} kept, {result.hypervolume_lost:.2%} of the volume lost": (
                result.archive
            )
            for name, result in named.items()
        }
        grey = front[:: -(-len(front) // _MOST_GREY_POINTS)]
        labels = tables.layout.objective_labels()
        outputs.write_files({options.plot: pictures.picture(options.plot, panels, labels, grey)})
    outputs.print_lines(_aligned([_HEADINGS, *(_cells(*each) for each in named.items())]))


def _settings(name: str, capacity: int) -> dict[str, int]:
    return {} if name == "unbounded" else {"capacity": capacity}


def _fits(rule: Rule, tables: Tables, options: argparse.Namespace) -> bool:
    try:
        rules.new_archive(rule, tables.maximize, options.seed)
    except MisuseError as error:
        if options.rules:
            raise
        note(f"left out {error}")
        return False
    return True


def _cells(name: str, result: "_compare.Comparison") -> Sequence[str]:
    return (
        name,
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
