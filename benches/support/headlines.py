"""The few figures that the README and the page on performance show, taken from the saved rows."""

from dataclasses import dataclass

from support.harness import Row, markdown, publish, saved_rows
from support.workloads import OBJECTIVES


@dataclass(frozen=True)
class Headline:
    """One line: all the rows of a suite that have this work and shape."""

    label: str
    peer: str
    suite: str
    work: str
    shape: str = "front"

    def rows(self, k: int) -> list[Row]:
        """By rising size."""
        wanted = (self.work, self.shape, k)
        rows = (r for r in saved_rows(self.suite) if (r.work, r.shape, r.objectives) == wanted)
        return sorted(rows, key=lambda row: row.size)


def both_calls(label: str, peer: str, work: str, add: str = "add") -> list[Headline]:
    return [
        Headline(f"{label}, `extend`", peer, "archives", f"{work}, extend"),
        Headline(f"{label}, `add`", peer, "archives", f"{work}, {add}"),
    ]


RUN_OBJECTIVES = (2, 3, 4, 5, 6)
HYPERVOLUME_RULE = "Hypervolume(100, reference)"
HEADLINES = [
    *both_calls(f"`{HYPERVOLUME_RULE}`", "a loop on moocore or pygmo", HYPERVOLUME_RULE),
    *both_calls("`AdaptiveGrid(100)`", "Platypus", "AdaptiveGrid(100)", "add, lists"),
    *both_calls("`EpsilonPareto`", "Platypus", "EpsilonPareto"),
    *both_calls("`Unbounded`", "py-paretoarchive", "Unbounded"),
    Headline("`is_nondominated`, a front", "moocore", "archives", "is_nondominated"),
    Headline("`is_nondominated`, a cloud", "moocore", "archives", "is_nondominated", "cloud"),
    Headline(
        "`pareto_ranks`, a cloud",
        "moocore, pymoo, pygmo",
        "ranks_and_gains",
        "pareto_ranks",
        "cloud",
    ),
    Headline("`hypervolume`", "moocore, pygmo, hvwfg", "volumes", "hypervolume"),
    Headline(
        "`hypervolume_contributions`", "moocore, pygmo", "volumes", "hypervolume_contributions"
    ),
]


def span(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def two_digits(ratio: float) -> str:
    return f"{float(f'{ratio:.2g}'):,g}"


def ratio_line(line: Headline) -> list[str]:
    """The least and the greatest ratio over the sizes, so that no best cell stands alone."""
    by_objectives = [line.rows(k) for k in OBJECTIVES]
    sizes = [row.size for rows in by_objectives for row in rows]
    ratios = [[row.ratio for row in rows if row.ratio] for rows in by_objectives]
    cells = [span(two_digits(min(each)), two_digits(max(each))) for each in ratios]
    return [line.label, span(f"{min(sizes):,}", f"{max(sizes):,}"), line.peer, *cells]


def whole_run_line(work: str, rows: list[Row]) -> list[str]:
    ratios = {row.objectives: row.ratio for row in rows if row.work == work}
    return [work, *(two_digits(ratio) if (ratio := ratios.get(k)) else "" for k in RUN_OBJECTIVES)]


def publish_headlines() -> None:
    """Rewrite each table, once every suite that it draws on has run."""
    if runs := [row for row in saved_rows("whole_runs") if "stock" in row.peers]:
        header = ["run", *(f"{k} objectives" for k in RUN_OBJECTIVES)]
        lines = (whole_run_line(work, runs) for work in dict.fromkeys(row.work for row in runs))
        publish("../README.md", "whole_runs", markdown(header, lines, echo=False))
    if all(saved_rows(line.suite) for line in HEADLINES):
        objectives = [f"{k} objectives" for k in OBJECTIVES]
        header = ["work", "points", "peer", *objectives]
        publish("performance.md", "speed", markdown(header, map(ratio_line, HEADLINES), echo=False))
