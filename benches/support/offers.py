"""The ways in which the suites offer a stream to one of our archives."""

import time
from collections.abc import Mapping
from typing import Any

from pareto_archive import Archive, Rule
from support.harness import Row
from support.workloads import Floats


def extended(rule: Rule, points: Floats, seed: int = 0) -> Archive:
    """A new archive that has been offered the points in one call."""
    archive = Archive(rule, seed=seed)
    archive.extend(points)
    return archive


def added(rule: Rule, rows: list[Any]) -> Archive:
    """A new archive that has been offered the rows one by one."""
    archive = Archive(rule)
    for row in rows:
        archive.add(row)
    return archive


def seconds_an_offer(archive: Archive, points: Floats) -> float:
    """Offer the points to an archive that is under way, and time that alone."""
    start = time.perf_counter()
    archive.extend(points)
    return (time.perf_counter() - start) / len(points)


def offer_row(
    work: str, shape: str, points: Floats, times: Mapping[str, float], target: float | None
) -> Row:
    """The row for one offer, from the times that we and the peers took over the whole stream."""
    peers = {name: seconds / len(points) for name, seconds in times.items()}
    return Row(work, shape, points.shape[1], len(points), peers.pop("ours"), peers, target)


def stream_length(capacity: int) -> int:
    """Enough offers to fill an archive, and then to replace its members twice or more."""
    return capacity + max(2 * capacity, 10_000)
