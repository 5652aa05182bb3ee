"""The time of the estimated volumes: beside the exact rule, moocore's estimate, and each other."""

from collections.abc import Iterator
from functools import partial

import moocore
import numpy as np

import pareto_archive as pa
from support.harness import Row, race
from support.offers import extended, seconds_an_offer
from support.workloads import CAPACITY, convex, front, inverted

TITLE = "Many objectives"
ABOUT = """`EstimatedHypervolume(100)` is timed by the offer, over the whole stream. The exact rule
is timed on the 200 offers after the first 200. `estimate_hypervolume` and moocore's `hv_approx` run
with their defaults; our standard error is under 0.3% in every row, and the answers are compared.
`select` chooses 100 rows, beside an archive that is offered the same rows."""
RULE = pa.EstimatedHypervolume(CAPACITY)


def offers() -> Iterator[Row]:
    first, later = np.split(front(400, 8), 2)
    exact = seconds_an_offer(extended(pa.Hypervolume(CAPACITY), first), later)
    for n in (2000, 20_000):
        took, _ = race({str(k): partial(extended, RULE, front(n, k)) for k in (8, 20)}, repeats=3)
        work, few, many = "EstimatedHypervolume(100), extend", took["8"] / n, took["20"] / n
        yield Row(work, "front", 8, n, few, {"Hypervolume(100)": exact}, 500)
        yield Row(work, "front", 20, n, many, {"in 8 objectives": few}, 1 / 3)


def volumes() -> Iterator[Row]:
    for shape in (front, convex, inverted):
        for k, n in [(10, 100), (10, 1000), (15, 100), (15, 1000)]:
            points = shape(n, k)
            reference = pa.reference_point(points)
            ours = partial(pa.estimate_hypervolume, points, reference, threads=1)
            theirs = partial(moocore.hv_approx, points, reference)
            took, found = race({"ours": ours, "moocore": theirs}, repeats=3 if n == 100 else 1)
            value, error = found["ours"]
            assert error < 0.003 * value
            assert abs(found["moocore"] / value - 1) < 0.25
            peers = {"moocore": took["moocore"]}
            yield Row("estimate_hypervolume", shape.__name__, k, n, took["ours"], peers, 5)


def selections() -> Iterator[Row]:
    points = front(100_000, 15)
    ours = partial(pa.select, points, CAPACITY, estimate=True, threads=1)
    took, found = race({"ours": ours, "offers": partial(extended, RULE, points)}, repeats=3)
    volume = partial(pa.estimate_hypervolume, reference=pa.reference_point(points))
    assert volume(points[found["ours"]]).value > volume(found["offers"].points).value
    peers = {"offers": took["offers"]}
    yield Row("select(estimate=True)", "front", 15, len(points), took["ours"], peers, 1)


def rows() -> Iterator[Row]:
    yield from offers()
    yield from volumes()
    yield from selections()
