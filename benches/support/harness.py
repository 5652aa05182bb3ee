"""Timing side by side, and writing the results into the docs.

A suite is a module with `rows()`, or with a `report()` in Markdown. Its `TITLE` and `ABOUT` head
its section of `docs/benchmarks.md`. With a `PAGE`, it fills a marked place on that page instead.
"""

import fcntl
import gc
import itertools
import json
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

DOCS = Path(__file__).parents[2] / "docs"
RESULTS = DOCS.parent / "out" / "bench"
_LEAST_SECONDS = 0.01
_UNITS = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))


@dataclass(frozen=True)
class Row:
    """One workload, with the seconds that we and each peer took."""

    work: str
    """What was timed. Rows with the same work share a table and a plot."""
    shape: str
    objectives: int
    size: int
    ours: float
    peers: Mapping[str, float] = field(default_factory=dict)
    target: float | None = None
    """The least ratio aimed at. It is printed, and never written into the docs."""

    @property
    def ratio(self) -> float | None:
        """How many times faster we are than the fastest peer."""
        return min(self.peers.values()) / self.ours if self.peers else None

    def __str__(self) -> str:
        peers = ", ".join(f"{name} {duration(took)}" for name, took in self.peers.items())
        verdict = f" {self.ratio:.2f}x" if self.ratio else ""
        if self.ratio and self.target:
            missed = ", MISSED" * (self.ratio < self.target)
            verdict += f" (target {round(self.target, 3):g}{missed})"
        return (
            f"{self.work}, {self.shape}, K={self.objectives}, n={self.size}: "
            f"{duration(self.ours)}; {peers}{verdict}"
        )


def duration(seconds: float) -> str:
    """Three significant digits, in a fitting unit."""
    unit, scale = next((pair for pair in _UNITS if seconds >= 0.9995 * pair[1]), _UNITS[-1])
    return f"{seconds / scale:.3g} {unit}"


def _is_far_behind(name: str, samples: Mapping[str, list[float]]) -> bool:
    (ours, our_times), *peers = samples.items()
    limits = [10 * our_times[0], *(2 * times[0] for _, times in peers)]
    return name != ours and samples[name][0] > min(limits)


def race(
    calls: Mapping[str, Callable[[], Any]], repeats: int = 5, patience: float = 2.0
) -> tuple[dict[str, float], dict[str, Any]]:
    """Each call's median time over alternating repeats, and each one's answer.

    The first call is ours. A quick call is looped within each repeat. A peer that has taken
    `patience` seconds in all is not repeated if noise could not change the result: if it is over
    twice as slow as another peer, or ten times as slow as we are.
    """
    samples: dict[str, list[float]] = {name: [] for name in calls}
    answers = {}
    for _ in range(repeats):
        for name, call in calls.items():
            if sum(samples[name]) > patience and _is_far_behind(name, samples):
                continue
            gc.disable()
            loops, start = 0, time.perf_counter()
            while (took := time.perf_counter() - start) < _LEAST_SECONDS or not loops:
                answer = call()
                loops += 1
            gc.enable()
            samples[name].append(took / loops)
            answers[name] = answer
    return {name: statistics.median(times) for name, times in samples.items()}, answers


def show(rows: Iterable[Row]) -> list[Row]:
    """Print each row as it arrives."""
    done = []
    for row in rows:
        print(row, flush=True)
        done.append(row)
    return done


def save_rows(suite: str, rows: list[Row]) -> None:
    """Keep a suite's rows, so that the headlines can draw on suites that ran apart."""
    RESULTS.mkdir(parents=True, exist_ok=True)
    draft = RESULTS / f"{suite}.draft"
    draft.write_text(json.dumps([asdict(row) for row in rows]))
    draft.replace(RESULTS / f"{suite}.json")


def saved_rows(suite: str) -> list[Row]:
    """The rows of a suite's last run, if it has had one."""
    path = RESULTS / f"{suite}.json"
    return [Row(**row) for row in json.loads(path.read_text())] if path.exists() else []


def markdown(header: list[str], lines: Iterable[list[Any]], *, echo: bool = True) -> str:
    """A table, whose lines are printed as they arrive."""
    text = []
    for cells in itertools.chain([header, ["---"] * len(header)], lines):
        text.append(f"| {' | '.join(map(str, cells))} |")
        if echo:
            print(text[-1], flush=True)
    return "\n".join(text)


def publish(page: str, section: str, text: str) -> None:
    """Replace what stands between `<!-- section -->` and `<!-- end -->` in a page of the docs.

    A new section goes at the end. The page is locked meanwhile, so suites can run side by side.
    """
    start, end = f"<!-- {section} -->", "<!-- end -->"
    with (DOCS / page).open("r+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        old = file.read()
        before, rest = (old if start in old else f"{old}\n{start}{end}\n").split(start)
        file.seek(0)
        file.write(f"{before}{start}\n\n{text}\n\n{rest[rest.index(end) :]}")
        file.truncate()
