"""Writes the traces in `vectors/` from the naive reference: `python tests/write_vectors.py`."""

import json
import math
from pathlib import Path

import reference

FOLDER = Path(__file__).with_name("vectors")
LENGTH = 80


def distinct_values(points):
    return sum(len(set(values)) for values in zip(*points, strict=True))


def rule_of(settings, home):
    """The rule that a trace names, from `home`: the reference or the product."""
    arguments = dict(settings)
    kind = getattr(home, arguments.pop("name").title().replace("-", ""))
    if "low" in arguments:
        arguments["bounds"] = arguments.pop("low"), arguments.pop("high")
    if "quality" in arguments:
        arguments["quality"] = {"distinct-values": distinct_values}[arguments["quality"]]
    return kind(**arguments)


def offers(maximize, seed, *, total=60, unit=1, shift=0):
    """Points near a plane that comes closer, some offered twice. Each value is a whole number,
    plus `shift`, over `unit`. They need no library, so they are the same everywhere."""
    points = []
    for step in range(LENGTH):
        draws = reference.Draws(1000 + seed, step)
        cuts = sorted(draws.below(total + 1) for _ in maximize[1:])
        noise = 2 + total * (LENGTH - step) // (8 * LENGTH)
        parts = [
            b - a + draws.below(noise) for a, b in zip([0, *cuts], [*cuts, total], strict=True)
        ]
        values = [2 * total - x if up else x for x, up in zip(parts, maximize, strict=True)]
        point = [(x + shift) / unit for x in values]
        points.append(draws.choice(points[-4:]) if step % 13 == 12 else point)
    return [{"offer": point} for point in points]


def with_mishaps(steps):
    """Adds falling violations, values that some rules refuse, and removals."""
    for row, step in enumerate(steps[:25]):
        step["violation"] = 3.0 if row % 10 == 9 else 2.0 if row < 5 else 0.5
    steps[35]["violation"], steps[36]["violation"], steps[37]["violation"] = 1.0, -1.0, math.nan
    for row, value in [(15, math.inf), (18, -math.inf), (21, 1e308), (45, math.nan), (50, -0.0)]:
        steps[row]["offer"] = [value, *steps[row]["offer"][1:]]
    return [*steps[:60], {"remove": 0}, {"remove": 2}, *steps[60:]]


def spelled(value):
    """JSON has no numbers that are not finite. Whole ones lose their `.0`, but for -0.0."""
    if isinstance(value, dict):
        return {name: spelled(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [spelled(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return int(value) if repr(value).endswith(".0") and repr(value) != "-0.0" else value


def trace(rule, maximize, seed, steps, keep_duplicates):
    """The text of one file. A step to `remove` comes with a place among the members, not an id."""
    options = {"maximize": maximize, "seed": seed, "keep_duplicates": keep_duplicates}
    archive = reference.Archive(rule_of(rule, reference), **options, on_invalid="skip")
    for step in steps:
        if "remove" in step:
            step["remove"] = archive.ids[step["remove"] % len(archive.ids)]
            archive.remove(step["remove"])
        else:
            step["outcome"] = archive.add(step["offer"], step.get("violation", 0.0)).name
            step["evicted"] = archive.evicted
    head = {"rule": rule, **options, "members": archive.ids, "state": archive.rule.state()}
    lines = [f'  "{name}": {json.dumps(spelled(value))},' for name, value in head.items()]
    rows = ",\n".join(f"    {json.dumps(spelled(step))}" for step in steps)
    return "\n".join(["{", *lines, '  "steps": [', rows, "  ]", "}", ""])


TWO, MIXED, FIVE = [False] * 2, [False, True, False], [False] * 5
TWELVE = [False, False, True] * 4
DECIMALS = {"total": 1000, "unit": 100, "shift": -300}
POSITIVE = {"total": 1000, "unit": 100, "shift": 50}
RATIO, CORNER = {"scale": "multiplicative"}, {"within_box": "corner"}

# By rule: the settings of its trace in two objectives and of its trace with mishaps, in three.
SETTINGS = {
    "unbounded": {},
    "bounded": {"capacity": 7},
    "adaptive-grid": {"capacity": 9, "divisions": 3},
    "hypervolume": {"capacity": 7},
    "estimated-hypervolume": {"capacity": 7, "rays": 100},
    "indicator": {"capacity": 7, "quality": "distinct-values"},
    "epsilon-approximate": {"epsilon": 3.0},
    "epsilon-pareto": {"epsilon": 5.0},
    "multi-level-grid": {"capacity": 7},
    "crowding-distance": {"capacity": 7},
    "nearest-neighbor": {"capacity": 7},
}
# Further traces: the rule, what sets the trace apart, the settings, the directions and the values.
VARIANTS = [
    ("adaptive-grid", "default-divisions", {"capacity": 16}, TWO, DECIMALS),
    ("adaptive-grid", "five", {"capacity": 12, "divisions": 5}, FIVE, DECIMALS),
    (
        "adaptive-grid",
        "fixed",
        {"capacity": 14, "low": [0, 70, 0], "high": [50, 120, 50]},
        MIXED,
        {},
    ),
    ("hypervolume", "reference", {"capacity": 7, "reference": [50, 60, 70]}, MIXED, {}),
    ("hypervolume", "decimals", {"capacity": 7, "reference": [8.5, 6.1]}, TWO, DECIMALS),
    ("hypervolume", "five", {"capacity": 6}, FIVE, DECIMALS),
    ("estimated-hypervolume", "default-rays", {"capacity": 2}, TWO, DECIMALS),
    (
        "estimated-hypervolume",
        "reference",
        {"capacity": 7, "reference": [50, 60, 70], "rays": 90},
        MIXED,
        {},
    ),
    ("estimated-hypervolume", "five", {"capacity": 6, "rays": 200}, FIVE, DECIMALS),
    ("estimated-hypervolume", "twelve", {"capacity": 9, "rays": 300}, TWELVE, DECIMALS),
    ("epsilon-approximate", "ratio", {"epsilon": [0.2, 0.05, 0.3], **RATIO}, MIXED, POSITIVE),
    ("epsilon-approximate", "adaptive", {"capacity": 6}, MIXED, DECIMALS),
    ("epsilon-approximate", "adaptive-ratio", {"capacity": 6, **RATIO}, MIXED, POSITIVE),
    ("epsilon-pareto", "corner", {"epsilon": [0.7, 1.1], **CORNER}, TWO, DECIMALS),
    ("epsilon-pareto", "ratio", {"epsilon": [0.2, 0.05, 0.3], **RATIO}, MIXED, POSITIVE),
    ("epsilon-pareto", "adaptive", {"capacity": 6}, MIXED, DECIMALS),
    ("epsilon-pareto", "adaptive-corner", {"epsilon": 0.1, "capacity": 6, **CORNER}, TWO, DECIMALS),
    ("epsilon-pareto", "adaptive-ratio", {"capacity": 6, **RATIO}, MIXED, POSITIVE),
    ("multi-level-grid", "five", {"capacity": 12}, FIVE, DECIMALS),
    ("crowding-distance", "five", {"capacity": 12}, FIVE, DECIMALS),
    ("nearest-neighbor", "five", {"capacity": 12}, FIVE, DECIMALS),
]


def traces():
    """The text of every file, by its name."""
    files = {}
    for name, settings in SETTINGS.items():
        rule = {"name": name, **settings}
        files[f"{name}.json"] = trace(rule, TWO, 0, offers(TWO, 0), False)
        files[f"{name}.mishaps.json"] = trace(rule, MIXED, 1, with_mishaps(offers(MIXED, 1)), True)
    for name, variant, settings, maximize, values in VARIANTS:
        rule, steps = {"name": name, **settings}, offers(maximize, 2, **values)
        files[f"{name}.{variant}.json"] = trace(rule, maximize, 2**53 - 1, steps, False)
    return files


if __name__ == "__main__":
    for file_name, text in traces().items():
        (FOLDER / file_name).write_text(text, newline="\n")
