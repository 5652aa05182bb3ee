"""The archives beside their peers. Times are for one offer, and each run starts empty."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import moocore
import numpy as np
import paretoarchive
import platypus
import pygmo

from pareto_archive import (
    AdaptiveGrid,
    EpsilonPareto,
    Hypervolume,
    Rule,
    Unbounded,
    hypervolume,
    is_nondominated,
    theory,
)
from support.harness import Row, race
from support.offers import added, extended, offer_row
from support.peers import as_set, platypus_run
from support.workloads import CAPACITY, OBJECTIVES, SHAPES, Floats, cloud

TITLE = "Archives"
ABOUT = """
Times are for one offer, from an empty archive, except those of `is_nondominated`. The peers'
hypervolume archive is a loop that drops the least contributor. Epsilon is set to leave about 100
members.
"""
# These leave about 100 members on the sphere.
EPSILONS = {2: 0.0058, 3: 0.058, 5: 0.19}


def rows_of_both_calls(
    work: str, shape: str, points: Floats, times: Mapping[str, float], target: float | None
) -> Iterator[Row]:
    """One row for `extend`, and one for `add` if that was timed, beside the same peers."""
    peers = {name: seconds for name, seconds in times.items() if name not in ("extend", "add")}
    yield offer_row(f"{work}, extend", shape, points, {"ours": times["extend"], **peers}, target)
    if "add" in times:
        yield offer_row(f"{work}, add", shape, points, {"ours": times["add"], **peers}, None)


def our_calls(rule: Rule, shape: str, points: Floats) -> dict[str, Callable[[], Any]]:
    """`extend`, and on the main shape also `add` in a loop over lists."""
    calls: dict[str, Callable[[], Any]] = {"extend": partial(extended, rule, points)}
    if shape == "front":
        calls["add"] = partial(added, rule, points.tolist())
    return calls


def grid_rows(shape: str, k: int) -> Iterator[Row]:
    listed = shape == "front"
    points = SHAPES[shape](10_000 if listed else 1500, k)
    rule = AdaptiveGrid(CAPACITY)
    peer = partial(platypus.AdaptiveGridArchive, CAPACITY, k, theory.divisions_for(CAPACITY, k))
    calls = {
        "extend": partial(extended, rule, points),
        "add, lists": partial(added, rule, points.tolist()),
        "add, arrays": partial(added, rule, list(points)),
        "Platypus": platypus_run(peer, points),
    }
    times, answers = race(calls, repeats=3)
    # The two grids draw differently, so only the sizes and the nondominance can agree.
    theirs = [solution.objectives[:] for solution in answers.pop("Platypus")]
    assert is_nondominated(theirs, keep_duplicates=True).all()
    assert not listed or len(theirs) == len(answers["extend"]) == CAPACITY
    for call, archive in answers.items():
        assert np.array_equal(archive.ids, answers["extend"].ids)
        if listed or call == "extend":
            pair = {"ours": times[call], "Platypus": times["Platypus"]}
            target = (1000 if call == "extend" else 400) if listed else None
            yield offer_row(f"AdaptiveGrid(100), {call}", shape, points, pair, target)


def epsilon_rows(shape: str, k: int) -> Iterator[Row]:
    points = SHAPES[shape](10_000 if shape == "front" else 1500, k)
    calls = {
        **our_calls(EpsilonPareto(EPSILONS[k], within_box="corner"), shape, points),
        "Platypus": platypus_run(partial(platypus.EpsilonBoxArchive, [EPSILONS[k]]), points),
    }
    times, answers = race(calls, repeats=3)
    theirs = as_set(solution.objectives[:] for solution in answers.pop("Platypus"))
    assert all(theirs == as_set(ours.points.tolist()) for ours in answers.values())
    assert shape != "front" or 85 <= len(theirs) <= 115, len(theirs)
    target = 1000 if shape == "front" else None
    yield from rows_of_both_calls("EpsilonPareto", shape, points, times, target)


def evicting_loop(least: Callable[[Floats], int], points: Floats) -> Floats:
    """The S-metric archive as users write it, for offers that dominate no member."""
    members = points[:CAPACITY]
    for point in points[CAPACITY:]:
        members = np.vstack([members, point])
        members = np.delete(members, least(members), axis=0)
    return members


def hypervolume_rows(shape: str, k: int) -> Iterator[Row]:
    listed = shape == "front"
    points = SHAPES[shape]({2: 20_000, 3: 20_000, 5: 2000}[k] // (1 if listed else 4), k)
    reference = np.full(k, 1.1)
    calls = {
        **our_calls(Hypervolume(CAPACITY, reference), shape, points),
        "no reference": partial(extended, Hypervolume(CAPACITY), points),
        "moocore": partial(
            evicting_loop, lambda N: moocore.hv_contributions(N, ref=reference).argmin(), points
        ),
        "pygmo": partial(
            evicting_loop, lambda N: pygmo.hypervolume(N).least_contributor(reference), points
        ),
    }
    # One short run finds the faster peer, which alone runs the whole stream.
    trial = {
        name: partial(evicting_loop, calls[name].args[0], points[:120])
        for name in ("moocore", "pygmo")
    }
    trial_times = race(trial, repeats=3)[0]
    del calls[max(trial_times, key=trial_times.__getitem__)]
    times, answers = race(calls, repeats=3)
    del answers["no reference"]
    volumes = [hypervolume(getattr(kept, "points", kept), reference) for kept in answers.values()]
    assert np.allclose(volumes, volumes[0], rtol=1e-9), volumes
    free = {"ours": times.pop("no reference"), "with a reference": times["extend"]}
    target = 100 if listed else 30 if k == 3 and shape.endswith("scending") else None
    yield from rows_of_both_calls("Hypervolume(100, reference)", shape, points, times, target)
    yield offer_row("Hypervolume(100) with no reference", shape, points, free, 1 / 1.5)


def unbounded_rows(shape: str, k: int, size: int, target: float | None) -> Iterator[Row]:
    points = SHAPES[shape](size, k)
    lists = points.tolist()

    def peer() -> Any:
        archive = paretoarchive.PyBspTreeArchive(k)
        for point in lists:
            archive.process(point)
        return archive

    times, answers = race({**our_calls(Unbounded(), shape, points), "py-paretoarchive": peer}, 3)
    theirs = as_set(answers.pop("py-paretoarchive").points())
    assert all(theirs == as_set(ours.points.tolist()) for ours in answers.values())
    yield from rows_of_both_calls("Unbounded", shape, points, times, target)


def filter_rows(shape: str, k: int, size: int, target: float = 1.5) -> Iterator[Row]:
    points = {**SHAPES, "cloud": cloud}[shape](size, k)
    calls = {
        "ours": partial(is_nondominated, points, threads=1),
        "moocore": partial(moocore.is_nondominated, points),
    }
    times, answers = race(calls, repeats=3)
    assert as_set(points[answers["ours"]].tolist()) == as_set(points[answers["moocore"]].tolist())
    assert answers["ours"].sum() == answers["moocore"].sum()
    yield Row("is_nondominated", shape, k, size, times.pop("ours"), times, target)
    if (shape, k, size) == ("front", 5, 200_000):
        times = race({"ours": partial(is_nondominated, points), "one thread": calls["ours"]})[0]
        yield Row("is_nondominated on every core", shape, k, size, times.pop("ours"), times)


def rows() -> Iterator[Row]:
    """Every archive, on every shape that it can be compared on."""
    for k in OBJECTIVES:
        for shape in SHAPES:
            yield from grid_rows(shape, k)
            yield from epsilon_rows(shape, k)
            if shape not in ("closing", "ties"):
                yield from hypervolume_rows(shape, k)
            listed = shape in ("front", "closing")
            size = (50_000 if k == 5 else 200_000) if listed else 20_000
            yield from unbounded_rows(shape, k, size, 5 if listed else None)
            yield from filter_rows(shape, k, 200_000 if listed else 50_000)
        for size in (200, 2000, 20_000):
            yield from unbounded_rows("front", k, size, None)
            yield from filter_rows("front", k, size)
            yield from filter_rows("cloud", k, size)
        yield from filter_rows("cloud", k, 200_000, {2: 30, 3: 15, 5: 10}[k])
