"""Timing side by side. A suite is a module with `rows()`, or with a `report()` in Markdown."""

import gc
import itertools
import math
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

DOCS = Path(__file__).parent.parent / "docs"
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
    """The least ratio aimed at."""

    @property
    def ratio(self) -> float | None:
        """How many times faster we are than the fastest peer."""
        return min(self.peers.values()) / self.ours if self.peers else None

    def __str__(self) -> str:
        peers = ", ".join(f"{name} {duration(took)}" for name, took in self.peers.items())
        verdict = f" {self.ratio:.2f}x" if self.ratio else ""
        if self.ratio and self.target:
            verdict += f" (target {self.target:g}{'' if self.ratio >= self.target else ', MISSED'})"
        return (
            f"{self.work}, {self.shape}, K={self.objectives}, n={self.size}: "
            f"{duration(self.ours)}; {peers}{verdict}"
        )


def duration(seconds: float) -> str:
    """Three significant digits, in a fitting unit."""
    unit, scale = next((pair for pair in _UNITS if seconds >= 0.9995 * pair[1]), _UNITS[-1])
    return f"{seconds / scale:.3g} {unit}"


def race(
    calls: Mapping[str, Callable[[], Any]], repeats: int = 5, patience: float = math.inf
) -> tuple[dict[str, float], dict[str, Any]]:
    """Each call's median time over alternating repeats, and each one's answer.

    A quick call is looped within each repeat. One that has taken `patience` seconds in all, and
    is over twice as slow as another peer, is not repeated.
    """
    samples: dict[str, list[float]] = {name: [] for name in calls}
    answers = {}
    for _ in range(repeats):
        for name, call in calls.items():
            fastest = min((times[0] for times in list(samples.values())[1:] if times), default=0)
            if sum(samples[name]) > patience and samples[name][0] > 2 * fastest:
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


def markdown(header: list[str], lines: Iterable[list[Any]], *, echo: bool = True) -> str:
    """A table, whose lines are printed as they arrive."""
    text = []
    for cells in itertools.chain([header, ["---"] * len(header)], lines):
        text.append(f"| {' | '.join(map(str, cells))} |")
        if echo:
            print(text[-1], flush=True)
    return "\n".join(text)


def publish(page: str, section: str, text: str) -> None:
    """Replace what stands between `<!-- section -->` and `<!-- end -->` in a page of the docs."""
    path, start = DOCS / page, f"<!-- {section} -->"
    before, rest = path.read_text(encoding="utf-8").split(start)
    after = rest[rest.index("<!-- end -->") :]
    path.write_text(f"{before}{start}\n\n{text}\n\n{after}", encoding="utf-8")
