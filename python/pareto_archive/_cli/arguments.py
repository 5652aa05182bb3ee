"""The commands' options and help."""

import argparse
import math
import re
from collections.abc import Sequence
from typing import Any

from pareto_archive._cli import wildcards
from pareto_archive._cli.layout import DELIMITERS
from pareto_archive._core import __version__
from pareto_archive._rules import RULES_BY_NAME

RULE_NAMES = [name for name in RULES_BY_NAME if name != "indicator"]
_DECIMAL_MARKS = {"point": ".", "comma": ","}

_EXAMPLES = {
    "reduce": [
        "results.csv --objectives cost,yield --maximize yield",
        "run*.txt.gz --capacity 100 -o best.txt --plot front.png",
        "today.csv --capacity 100 --state campaign.archive",
        'trials.parquet --objectives "values_*" --by sampler --plot front.html --label number',
        'designs.xlsx --where "cost<=5" --where status=ok --sort cost',
        "designs.xlsx --violation overload --pick compromise --weights 2,1",
    ],
    "select": [
        "results.csv -k 20 --maximize yield",
        "designs.xlsx -k 10 --method spread --keep-extremes --plot best.html --label name",
    ],
    "rank": ["results.csv --maximize yield -o ranked.xlsx"],
    "hypervolume": [
        "runs.txt --reference 1.1,1.1",
        "first.csv second.csv --estimate",
        "log.jsonl --reference 9,9 --by seed --history",
    ],
    "compare": ["results.csv --capacity 50 --plot rules.png"],
    "size": ["--objectives 3 --capacity 100", "--objectives 3 --divisions 8"],
}
_FIRST_EXAMPLES = ("reduce", "select", "hypervolume", "compare", "size")
_FILE_HELP = (
    "a table: CSV, TSV, text, Markdown, JSON, JSON Lines, Parquet, .xlsx, .npy or .npz, "
    "perhaps compressed; or a folder of Parquet files; - is standard input"
)
_COLUMN_OPTIONS = ("objectives", "maximize", "by", "violation", "log", "label", "sort")
_METHODS = ("greedy", "swap", "drop", "spread")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The options, with the command's name as `command`. Misuse and help raise `SystemExit`."""
    parser = argparse.ArgumentParser(
        prog="pareto-archive",
        description="Find the best trade-offs in a table of evaluations.",
        **_style([f"{name} {_EXAMPLES[name][0]}" for name in _FIRST_EXAMPLES]),
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    commands = {}
    for name, add_options, summary in (
        ("reduce", _reduce, "print the rows that no other dominates, or a bounded choice of them"),
        ("select", _select, "print the best few rows"),
        ("rank", _rank, "print every row, with the number of its front in a new last column"),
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
        options = commands[words[0]].parse_intermixed_args(words[1:], chosen)
    else:
        options = parser.parse_args(words)
    wildcards.expand(options)
    if options.command == "hypervolume":
        _check_hypervolume(options, commands["hypervolume"])
    if options.command == "select" and options.estimate and options.method != "greedy":
        commands["select"].error("--estimate goes only with --method greedy")
    if options.command == "select" and options.k == 0:
        commands["select"].error("-k must be at least 1")
    if options.command != "size":
        # All that the options say in picking columns.
        given = (getattr(options, name, None) or [] for name in _COLUMN_OPTIONS)
        options.column_names = [
            n for each in given for n in ([each] if type(each) is str else each)
        ]
        options.column_names += [re.split("[<>=]|!=", text)[0] for text in options.where or []]
    return options


def _check_hypervolume(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    compares_volumes = len(options.files) > 1 or options.by or options.sets
    if options.reference is None and not compares_volumes:
        parser.error("for a single file, this option is required: --reference")
    if options.union and options.sets:
        parser.error("--union takes all sets as one, so it cannot go with --sets")
    if not options.estimate and (options.rays is not None or options.seed is not None):
        parser.error("--rays and --seed need --estimate")
    if options.rays == 0:
        parser.error("--rays must be at least 1")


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
        if words[-1:] in (["--reference"], ["--epsilon"], ["--weights"]) and re.match(
            r"-[\d.]", word
        ):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _reduce(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _rows_in_and_out(parser)
    add("--state", metavar="FILE", help="resume from this saved archive, if any, and save again")
    add("--keep-duplicates", action="store_true", help="keep rows whose objectives tie")
    add("--pick", choices=["knee", "compromise"], help="print only that row of the front")
    add("--weights", type=_numbers, metavar="W,W", help="for the compromise; greater matters more")
    _groups(parser, "keep a front")
    _picture(parser)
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
    add("--reference", type=_numbers, metavar="X,Y", help="for the hypervolume rules")
    add("--divisions", type=_whole, metavar="D", help="for the adaptive-grid rule")
    add("--rays", type=_whole, metavar="N", help="for the estimated-hypervolume rule")
    add("--seed", type=_whole, metavar="S", help="of the rule's random choices (default: 0)")
    _table(parser)


def _select(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _rows_in_and_out(parser)
    add("-k", type=_whole, metavar="N", required=True, help="how many rows, in each group")
    add(
        "--method",
        choices=_METHODS,
        default=_METHODS[0],
        help="spread gives rows that lie evenly, and the others seek volume (default: greedy)",
    )
    add("--keep-extremes", action="store_true", help="include the best row in each objective")
    add("--reference", type=_numbers, metavar="X,Y", help="the worst values that count")
    add("--estimate", action="store_true", help="go by an estimate, for seven objectives or more")
    _groups(parser, "select rows")
    _picture(parser)
    _table(parser)


def _rank(parser: argparse.ArgumentParser) -> None:
    _rows_in_and_out(parser)
    _groups(parser, "rank the rows")
    _table(parser)


def _hypervolume(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help=_FILE_HELP)
    add(
        "--reference",
        type=_numbers,
        metavar="X,Y",
        help="the worst corner (with several files, --by or --sets, by default one for them all)",
    )
    add("--union", action="store_true", help="take all sets and files as one")
    instead = parser.add_mutually_exclusive_group().add_argument
    instead("--contributions", action="store_true", help="print what each row alone adds")
    instead("--history", action="store_true", help="print the volume after each row")
    instead("--estimate", action="store_true", help="print an estimate and its standard error")
    add("--rays", type=_whole, metavar="N", help="of the estimate; more make its error smaller")
    add("--seed", type=_whole, metavar="S", help="of the estimate (default: 0)")
    _groups(parser, "print a volume")
    _table(parser)


def _compare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs=1, metavar="FILE", help=_FILE_HELP)
    add("--capacity", type=_whole, metavar="N", required=True, help="of each rule")
    add("--rules", type=_rule_names, metavar="R,R", help="default: all that take a capacity")
    add("--reference", type=_numbers, metavar="X,Y", help="to measure the volume from")
    add("--seed", type=_whole, metavar="S", default=0, help="of random choices (default: 0)")
    add("--plot", metavar="OUT.png", help="draw the rules side by side")
    parser.set_defaults(by=None, violation=None)
    _table(parser)


def _size(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--objectives", type=_whole, metavar="K", required=True, help="how many")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--divisions", type=_whole, metavar="D", help="find the capacity that these need")
    add("--capacity", type=_whole, metavar="N", help="find the divisions that this allows")


def _rows_in_and_out(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help=_FILE_HELP)
    add("-o", "--output", metavar="OUT", help="write the rows here, in the format of its name")
    add("--sort", action="append", metavar="c", help="order the rows; best first in an objective")


def _picture(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("picture").add_argument
    add("--plot", metavar="OUT.png", help="draw the front: .png, .svg, .pdf, or .html to explore")
    add("--label", metavar="c", help="the column that names a point")
    add("--log", action="append", metavar="a,b", help="objectives with logarithmic axes, or 'all'")
    add("--color-by", metavar="a", help="the objective that colours the kept rows")


def _groups(parser: argparse.ArgumentParser, action: str) -> None:
    add = parser.add_argument_group("groups and constraints").add_argument
    add("--by", action="append", metavar="a,b", help=f"{action} for each group of these columns")
    add("--sets", action="store_true", help=f"{action} for each set that empty lines part")
    add(
        "--violation",
        action="append",
        metavar="c",
        help="a column that is at most 0 where a row is feasible, or several such",
    )


def _table(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("table").add_argument
    add(
        "--objectives",
        action="append",
        metavar="a,b",
        help='columns, by name, by number from 1, as 2-5, or as "f_*" (default: all numeric)',
    )
    add("--maximize", action="append", metavar="b", help="objectives to maximise, or 'all'")
    add(
        "--where",
        action="append",
        metavar="LIMIT",
        help='take only the rows that meet a limit, such as "cost<=5" or status=ok; or several',
    )
    add("--skip-invalid", action="store_true", help="skip and count rows with a bad objective")
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook, or the array of an .npz file")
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
