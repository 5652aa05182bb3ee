"""From options to a rule."""

import argparse
from dataclasses import MISSING, fields
from typing import Any

import numpy as np

from pareto_archive import _compare
from pareto_archive._archive import Archive
from pareto_archive._cli.messages import MisuseError
from pareto_archive._cli.reading.blocks import Block
from pareto_archive._cli.reading.table import Fault
from pareto_archive._cli.reading.tables import Tables
from pareto_archive._rules import RULES_BY_NAME, Rule

_SETTINGS = ("capacity", "epsilon", "scale", "reference", "divisions", "rays")
_IMPLIED_BY = {
    "epsilon": "epsilon-pareto",
    "scale": "epsilon-pareto",
    "rays": "estimated-hypervolume",
    "reference": "hypervolume",
    "divisions": "adaptive-grid",
}


def given_settings(options: argparse.Namespace) -> dict[str, Any]:
    given = {name: value for name in _SETTINGS if (value := getattr(options, name)) is not None}
    if len(given.get("epsilon", ())) == 1:
        [given["epsilon"]] = given["epsilon"]
    return given


def chosen_rule(options: argparse.Namespace) -> Rule | None:
    """The rule that the options ask for, or None if that depends on the number of objectives."""
    settings = given_settings(options)
    implied = (rule for setting, rule in _IMPLIED_BY.items() if setting in settings)
    name = options.rule or next(implied, None if settings else "unbounded")
    return None if name is None else built(name, settings)


def recommended_rule(capacity: int, n_objectives: int) -> Rule:
    try:
        return _compare.recommended_rule(capacity, n_objectives)
    except ValueError as error:
        raise MisuseError(str(error)) from None


def built(name: str, settings: dict[str, Any]) -> Rule:
    taken = {field.name: field for field in fields(RULES_BY_NAME[name])}
    for setting in settings:
        if setting not in taken:
            raise MisuseError(f"the rule {name} takes no --{setting}")
    for setting, field in taken.items():
        if field.default is MISSING and setting not in settings:
            raise MisuseError(f"the rule {name} needs --{setting}")
    if "epsilon" in taken and settings.keys().isdisjoint({"epsilon", "capacity"}):
        raise MisuseError(f"the rule {name} needs --epsilon, --capacity or both")
    try:
        return RULES_BY_NAME[name](**settings)
    except ValueError as error:
        raise MisuseError(f"the rule {name}: {error}") from None


def new_archive(
    rule: Rule, maximize: list[bool], seed: int, keep_duplicates: bool = False
) -> Archive:
    try:
        return Archive(
            rule, maximize=maximize, seed=seed, on_invalid="skip", keep_duplicates=keep_duplicates
        )
    except ValueError as error:
        raise MisuseError(f"the rule {rule._name}: {error}") from None


def as_options(rule: Rule) -> str:
    """The options that ask for this rule."""
    settings = rule._settings()
    words = [f"--rule {rule._name}"]
    for name in filter(settings.__contains__, _SETTINGS):
        values = settings[name] if isinstance(settings[name], tuple) else [settings[name]]
        words.append(f"--{name} {','.join(map(str, values))}")
    return " ".join(words)


def reject_refused(archive: Archive, block: Block, tables: Tables) -> None:
    """Reject the rows that have a value which the archive's rule cannot take."""
    rule, (least, greatest) = rule_of(archive), np.transpose(archive._valid_values())
    values = block.points.ravel()
    # Nearly all blocks are cleared here, many times quicker than objective by objective.
    if np.fmin.reduce(values) >= least.max() and np.fmax.reduce(values) <= greatest.min():
        return
    if (is_outside := (block.points < least) | (block.points > greatest)).any():
        row, objective = np.argwhere(is_outside)[0].tolist()
        value, place = block.points[row, objective], block.rows.place(row, objective)
        # To leave out a row that is refused for being too good would change the front.
        is_good = bool(value > 0) == tables.maximize[objective]
        if value <= 0 and getattr(rule, "scale", None) == "multiplicative":
            cause = f"a multiplicative epsilon needs positive values, not {value}"
        else:
            cause = f"{value} is outside the range that the rule {rule._name} can compute with"
        tables.reject(block, is_outside.any(axis=1), Fault(f"{place}: {cause}", not is_good))


def rule_of(archive: Archive) -> Rule:
    """The command's archives never have a function as their rule."""
    assert isinstance(archive.rule, Rule)
    return archive.rule
