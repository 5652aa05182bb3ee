"""Ranks, improvements and the volume's history beside their peers, on one thread."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import moarchiving
import moocore
import numpy as np
import pygmo
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from pareto_archive import Archive, hypervolume_history, pareto_ranks
from support.harness import Row, race
from support.workloads import Floats, closing, cloud, front

TITLE = "Ranks, improvements and history"
ABOUT = """Ranks are of a whole table. pymoo's sorter calls moocore, and then lists the fronts.
pygmo takes quadratic time and memory. Each is left out where one call would take long. With
`enough`, the peer is our own call without it. An improvement is the time for one of 10,000
candidates, scattered within 10% of the sphere, against 100 members; the peers, moarchiving in
floats and a moocore volume for each candidate, are timed on the first few. The history's peer is
a moocore volume of the front after each row that enters it, timed at evenly spaced rows and
scaled to all of them. Keeping that front is not counted against it."""

RANK_TARGETS = {2: 3, 3: 5, 5: 4, 10: 6}


def pymoo_ranks(points: Floats) -> Any:
    return NonDominatedSorting().do(points, return_rank=True)[1]


def ranks(k: int, n: int) -> Iterator[Row]:
    points = cloud(n, k)
    calls: dict[str, Callable[[], Any]] = {"ours": partial(pareto_ranks, points, threads=1)}
    if k <= 3 or n <= 100_000:
        calls["moocore"] = partial(moocore.pareto_rank, points)
    if n <= 10_000:
        calls["pymoo"] = partial(pymoo_ranks, points)
    if n <= 2000:
        calls["pygmo"] = lambda: pygmo.fast_non_dominated_sorting(points)[3]
    times, answers = race(calls, repeats=5 if n <= 10_000 else 3 if n <= 100_000 else 1)
    assert all(np.array_equal(answer, answers["ours"]) for answer in answers.values())
    ours, target = times.pop("ours"), {200: 2, 10_000: 2, 100_000: RANK_TARGETS[k]}.get(n)
    yield Row("pareto_ranks", "cloud", k, n, ours, times, target)
    if n == 100_000:
        times, found = race({"ours": partial(pareto_ranks, points, enough=100, threads=1)}, 3)
        assert np.array_equal(found["ours"], np.minimum(answers["ours"], found["ours"].max()))
        yield Row("pareto_ranks, enough=100", "cloud", k, n, times["ours"], {"all ranks": ours})


def chain(k: int, n: int) -> Row:
    """As many fronts as rows."""
    expected = np.random.default_rng(1).permutation(n)
    points = np.tile(expected[:, None], k).astype(float)
    calls: dict[str, Callable[[], Any]] = {"ours": partial(pareto_ranks, points, threads=1)}
    if k == 2 or n <= 2000:
        calls["moocore"] = partial(moocore.pareto_rank, points)
    times, answers = race(calls, repeats=3)
    assert all(np.array_equal(answer, expected) for answer in answers.values())
    return Row("pareto_ranks, a front for each row", "chain", k, n, times.pop("ours"), times)


def improvement(k: int) -> Row:
    members, reference = front(100, k), np.full(k, 1.1)
    candidates = front(10_000, k, seed=2) * np.random.default_rng(3).uniform(0.9, 1.1, (10_000, 1))
    archive = Archive()
    archive.extend(members)
    few = candidates[: {2: 1000, 3: 500, 4: 20, 5: 500}.get(k, 50)].tolist()
    calls: dict[str, Callable[[], Any]] = {
        "ours": partial(archive.improvement, candidates, reference, threads=1)
    }
    if k <= 4:
        moarchiving.get_mo_archive.hypervolume_computation_float_type = float
        moarchiving.get_mo_archive.hypervolume_final_float_type = float
        peer = moarchiving.get_mo_archive(members.tolist(), reference.tolist())
        # For a dominated candidate it gives minus the distance to the front.
        calls["moarchiving"] = lambda: [max(peer.hypervolume_improvement(z), 0) for z in few]
    else:
        volume = partial(moocore.hypervolume, ref=reference)
        before = volume(members)
        calls["moocore"] = lambda: [volume(np.vstack([members, z])) - before for z in few]
    times, answers = race(calls, repeats=3)
    ours, gains = times.pop("ours") / len(candidates), answers.pop("ours")[: len(few)]
    assert all(np.allclose(answer, gains, rtol=1e-9, atol=1e-12) for answer in answers.values())
    peers = {name: took / len(few) for name, took in times.items()}
    return Row("archive.improvement", "front", k, 100, ours, peers, 200 if k <= 4 else 30)


def history(k: int, n: int = 10_000) -> Row:
    points, reference = closing(n, k), np.full(k, 1.6)
    entering = np.flatnonzero(np.diff(hypervolume_history(points, reference), prepend=0))
    step = len(entering) // {2: 500, 3: 200, 4: 50}.get(k, 12)
    sampled = entering[step // 2 :: step]
    fronts = [moocore.filter_dominated(points[: row + 1]) for row in sampled]
    calls = {
        "ours": partial(hypervolume_history, points, reference, threads=1),
        "moocore": lambda: [moocore.hypervolume(rows, ref=reference) for rows in fronts],
    }
    times, answers = race(calls, repeats=3)
    assert np.allclose(answers["moocore"], answers["ours"][sampled], rtol=1e-9)
    peers = {"moocore": times["moocore"] * len(entering) / len(sampled)}
    return Row("hypervolume_history", "closing", k, n, times["ours"], peers, 30)


def rows() -> Iterator[Row]:
    for k in RANK_TARGETS:
        for n in (200, 2000, 10_000, 100_000, 1_000_000):
            yield from ranks(k, n)
    for k in (2, 3, 5):
        yield chain(k, 2000)
        yield chain(k, 100_000)
    yield from map(improvement, (2, 3, 4, 5, 6))
    yield from map(history, (2, 3, 4, 5))
