"""The commands' options and help."""

import argparse
import math
import re
from collections.abc import Sequence
from typing import Any

from pareto_archive import __version__
from pareto_archive._cli.layout import DELIMITERS
from pareto_archive._rules import RULES_BY_NAME

RULE_NAMES = [name for name in RULES_BY_NAME if name != "indicator"]
_DECIMAL_MARKS = {"point": ".", "comma": ","}

_EXAMPLES = {
    "reduce": [
        "results.csv --objectives cost,yield --maximize yield",
        "run*.txt.gz --capacity 100 -o best.txt --plot front.png",
        "today.csv --capacity 100 --state campaign.archive",
    ],
    "hypervolume": ["runs.txt --reference 1.1,1.1", "front.csv --reference 9,0 --contributions"],
    "compare": ["results.csv --capacity 50 --plot rules.png"],
    "size": ["--objectives 3 --capacity 100", "--objectives 3 --divisions 8"],
}
_FILE_HELP = "a table: whitespace, CSV, TSV or .npy, perhaps .gz or .xz; - is standard input"


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The options, with the command's name as `command`. Misuse and help raise `SystemExit`."""
    parser = argparse.ArgumentParser(
        prog="pareto-archive",
        description="Find the best trade-offs in a table of evaluations.",
        **_style([f"{name} {examples[0]}" for name, examples in _EXAMPLES.items()]),
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    commands = {}
    for name, add_options, summary in (
        ("reduce", _reduce, "print the rows that no other dominates, or a bounded choice of them"),
        ("hypervolume", _hypervolume, "print the volume that each set of points dominates"),
        ("compare", _compare, "run a table through several rules, and print how well each does"),
        ("size", _size, "work out a grid's divisions from its capacity, or the reverse"),
    ):
        style = _style([f"{name} {example}" for example in _EXAMPLES[name]])
        description = f"{summary.capitalize()}."
        commands[name] = subparsers.add_parser(name, help=summary, description=description, **style)
        add_options(commands[name])
    words = _with_negative_values_attached(argv)
    if words and words[0] in commands and "--" not in words:
        # Only this form lets files stand on both sides of an option.
        chosen = argparse.Namespace(command=words[0])
        return commands[words[0]].parse_intermixed_args(words[1:], chosen)
    return parser.parse_args(words)


def _style(examples: list[str]) -> dict[str, Any]:
    return {
        "epilog": "examples:" + "".join(f"\n  pareto-archive {line}" for line in examples),
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        # An abbreviation would stop working when a later option shares it.
        "allow_abbrev": False,
    }


def _with_negative_values_attached(argv: Sequence[str]) -> list[str]:
    """argparse takes `-1,-2` for an option."""
    words: list[str] = []
    for word in argv:
        if words[-1:] in (["--reference"], ["--epsilon"]) and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _reduce(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help=_FILE_HELP)
    add("-o", "--output", metavar="OUT", help="write the rows here, not to standard output")
    add("--plot", metavar="OUT.png", help="draw the front; .svg and .pdf work too")
    add("--state", metavar="FILE", help="resume from this saved archive, if any, and save again")
    add = parser.add_argument_group("rule").add_argument
    add(
        "--rule",
        type=_rule_name,
        metavar="R",
        help=f"{', '.join(RULE_NAMES)} (default: unbounded, or one that suits the options below)",
    )
    add("--capacity", type=_whole, metavar="N", help="keep at most N rows")
    add("--epsilon", type=_numbers, metavar="E", help="the resolution: one, or one per objective")
    add("--scale", choices=["additive", "multiplicative"], help="of epsilon (default: additive)")
    add("--reference", type=_numbers, metavar="X,Y", help="for the hypervolume rule")
    add("--divisions", type=_whole, metavar="D", help="for the adaptive-grid rule")
    add("--seed", type=_whole, metavar="S", help="of the rule's random choices (default: 0)")
    _table(parser)


def _hypervolume(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs=1, metavar="FILE", help=_FILE_HELP)
    add("--reference", type=_numbers, metavar="X,Y", required=True, help="the worst corner")
    add("--contributions", action="store_true", help="print what each row alone adds")
    add("--union", action="store_true", help="take all sets as one")
    _table(parser)


def _compare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs=1, metavar="FILE", help=_FILE_HELP)
    add("--capacity", type=_whole, metavar="N", required=True, help="of each rule")
    add("--rules", type=_rule_names, metavar="R,R", help="default: all that take a capacity")
    add("--reference", type=_numbers, metavar="X,Y", help="to measure the volume from")
    add("--seed", type=_whole, metavar="S", default=0, help="of random choices (default: 0)")
    add("--plot", metavar="OUT.png", help="draw the rules side by side")
    _table(parser)


def _size(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--objectives", type=_whole, metavar="K", required=True, help="how many")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--divisions", type=_whole, metavar="D", help="find the capacity that these need")
    add("--capacity", type=_whole, metavar="N", help="find the divisions that this allows")


def _table(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("table").add_argument
    add(
        "--objectives",
        action="append",
        metavar="a,b",
        help="columns, by name, by number from 1, or as 2-5 (default: the numeric columns)",
    )
    add("--maximize", action="append", metavar="b", help="objectives to maximise, or 'all'")
    add("--skip-invalid", action="store_true", help="skip and count rows with a bad objective")
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    add("--delimiter", type=_delimiter, metavar="NAME", help=", ".join(DELIMITERS))
    add("--decimal", type=_decimal_mark, metavar="MARK", help="point or comma")
    add("--header", type=_whole, metavar="LINE", help="the line with the names, or 0 for none")
    add("--encoding", type=_encoding, metavar="NAME", help="such as cp1252 (default: UTF-8)")


def _whole(text: str) -> int:
    if not re.fullmatch(r"\d{1,20}", text) or int(text) >= 2**64:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to 2**64 - 1")
    return int(text)


def _numbers(text: str) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, re.split(r"\s*,\s*|\s+", text.strip())))
    except ValueError:
        numbers = (math.nan,)
    if not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f"{text!r} is not finite numbers, such as 1.5,2e3")
    return numbers


def _chosen(text: str, choices: dict[str, str]) -> str:
    value = choices.get(text.strip().lower(), text)
    if value not in choices.values():
        raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(choices)}")
    return value


def _rule_name(text: str) -> str:
    return _chosen(text.replace("_", "-"), {name: name for name in RULE_NAMES})


def _rule_names(text: str) -> list[str]:
    return list(dict.fromkeys(map(_rule_name, text.split(","))))


def _delimiter(text: str) -> str:
    return _chosen(text.replace("\\t", "\t"), DELIMITERS)


def _decimal_mark(text: str) -> str:
    return _chosen(text, _DECIMAL_MARKS)


def _encoding(text: str) -> str:
    try:
        "0".encode(text)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a known text encoding") from None
    return text
