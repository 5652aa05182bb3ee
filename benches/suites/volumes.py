"""Hypervolume, contributions and `select` beside their peers, on one thread unless said."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import hvwfg
import moocore
import numpy as np
import pygmo

from pareto_archive import hypervolume, hypervolume_contributions, select
from support.harness import Row, race
from support.workloads import SHAPES, Floats, front

TITLE = "Hypervolume"
ABOUT = """
The reference is 1.1 in each objective, and 1.6 on *closing*. A peer is left out where one call
would take minutes, and pygmo's contributions on ties in three objectives, where they are wrong.
"""
LISTED = [(2, 100), (2, 100_000), (3, 100), (3, 100_000), (4, 100), (4, 5000)]
LISTED += [(5, 100), (5, 1000), (6, 500), (8, 100), (10, 50)]
BETWEEN = [(2, 10), (2, 3000), (3, 10), (3, 3000), (4, 10), (4, 300), (4, 1000), (5, 10), (5, 300)]
BETWEEN += [(6, 100), (7, 100), (8, 30), (10, 20), (12, 30), (15, 20), (20, 20), (40, 15)]
ON_EVERY_SHAPE = [(2, 100_000), (3, 100_000), (4, 1000), (5, 300), (6, 100), (8, 50)]


def volume_peers(points: Floats, reference: Floats) -> dict[str, Callable[[], Any]]:
    """Each where it is in the running: elsewhere one call takes seconds to hours."""
    n, k = points.shape
    peers = {"pygmo": partial(pygmo.hypervolume(points).compute, reference)}
    if k <= 10:
        peers["moocore"] = partial(moocore.hypervolume, points, ref=reference)
    if n <= 5000:
        peers["hvwfg"] = partial(hvwfg.wfg, points, reference)
    return peers


def contribution_peers(
    points: Floats, reference: Floats, tied: bool
) -> dict[str, Callable[[], Any]]:
    n, k = points.shape
    peers = {}
    if k <= 5 or (n * k <= 200 and k <= 10):
        peers["moocore"] = partial(
            moocore.hv_contributions, points, ref=reference, ignore_dominated=not tied
        )
    # Its answers in three objectives are wrong on ties.
    if not (tied and k == 3):
        peers["pygmo"] = partial(pygmo.hypervolume(points).contributions, reference)
    return peers


def raced(
    work: str,
    shape: str,
    points: Floats,
    ours: Callable[[], Any],
    peers: dict[str, Callable[[], Any]],
    target: float,
) -> Row:
    times, answers = race({"ours": ours, **peers}, repeats=5, patience=0.5)
    for name in peers:
        # moocore rounds a contribution down to 0 if it is under the root of the floats' epsilon.
        is_rounded = (name == "moocore") & (answers[name] == 0) & (answers["ours"] < 1.5e-8)
        is_close = np.isclose(answers[name], answers["ours"], rtol=1e-9, atol=1e-12)
        assert np.all(is_close | is_rounded), (work, name)
    return Row(work, shape, points.shape[1], len(points), times.pop("ours"), times, target)


def cell(shape: str, k: int, n: int) -> Iterator[Row]:
    points, reference = SHAPES[shape](n, k), np.full(k, 1.6 if shape == "closing" else 1.1)
    ours = partial(hypervolume, points, reference, threads=1)
    yield raced("hypervolume", shape, points, ours, volume_peers(points, reference), 1.5)
    tied = shape in ("closing", "ties")
    if tied and n > 1000:
        # With dominated rows, the peers measure a whole volume for each row.
        points = points[:: n // 1000]
    if (k, n) != (4, 5000):
        ours = partial(hypervolume_contributions, points, reference, threads=1)
        peers = contribution_peers(points, reference, tied)
        yield raced("hypervolume_contributions", shape, points, ours, peers, 5 if k >= 4 else 1.5)


def on_every_core(function: Callable[..., Any], k: int, n: int) -> Row:
    call = partial(function, front(n, k), np.full(k, 1.1))
    times, answers = race({"ours": call, "one thread": partial(call, threads=1)})
    assert np.array_equal(*answers.values())
    return Row(f"{function.__name__} on every core", "front", k, n, times.pop("ours"), times)


def rows() -> Iterator[Row]:
    for k, n in sorted(LISTED + BETWEEN):
        yield from cell("front", k, n)
    for shape in list(SHAPES)[1:]:
        for k, n in ON_EVERY_SHAPE:
            yield from cell(shape, k, n)
    yield on_every_core(hypervolume, 8, 200)
    yield on_every_core(hypervolume_contributions, 6, 500)
    for k in (2, 3):
        times, answers = race({"ours": partial(select, front(100_000, k), 100)}, repeats=3)
        assert len(set(answers["ours"])) == 100
        yield Row("select 100", "front", k, 100_000, times["ours"])
