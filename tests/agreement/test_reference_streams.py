"""Long runs, which outgrow the indexes' nodes and chunks and cross from one index to another."""

import dataclasses

import numpy as np
import pytest

import pareto_archive
import reference
from support.agreement import PATHS, Run, assert_follows, reference_steps
from support.streams import stream


def growing_and_shrinking(shape, length, K):
    """A large front, a better one that sweeps most of it away, and then a better still."""
    first = np.array(stream(shape, length, K, seed=K))
    sweep = first[: length // 25] * np.linspace(1, 0.55, length // 25)[:, None]
    last = (
        np.array(stream(shape, length // 5, K, seed=K + 1)) * 0.4 - (shape == "plane") * length / 4
    )
    return np.concatenate([first, sweep, last]).tolist()


def agree_on_every_path(name, settings, points, **more):
    """Returns the number of members after each offer."""
    removals = {row: row * 7 for row in range(50, len(points), 97)}
    run = Run(points, seed=3, removals=removals, batch=150)
    steps = reference_steps(getattr(reference, name)(*settings, **more), run)
    rule = getattr(pareto_archive, name)(*settings, **more)
    pauses = {len(points) // 2: "save", 2 * len(points) // 3: "copy"}
    assert_follows(rule, dataclasses.replace(run, pauses=pauses), steps, check_every=100)
    for path in PATHS:
        assert_follows(rule, dataclasses.replace(run, force=path), steps, check_every=250)
    return [len(step.ids) for step in steps]


@pytest.mark.parametrize(
    ("shape", "length", "K", "peak"),
    [
        ("front", 600, 2, 512),
        ("sorted", 400, 2, 256),
        ("front", 1150, 3, 1025),
        ("sorted", 500, 4, 385),
        ("plane", 550, 7, 385),
    ],
)
def test_unbounded(shape, length, K, peak):
    sizes = agree_on_every_path("Unbounded", (), growing_and_shrinking(shape, length, K))
    assert max(sizes) >= peak
    assert min(sizes[length:]) < peak // 2


@pytest.mark.parametrize(
    ("shape", "K", "capacity", "divisions"),
    [
        ("front", 2, 140, None),
        ("sorted", 2, 40, 1000),
        ("plane", 3, 100, 300),
        ("closing", 3, 40, 17),
        ("front", 3, 400, 20),
        ("front", 12, 40, 256),
    ],
)
def test_adaptive_grid(shape, K, capacity, divisions):
    points = growing_and_shrinking(shape, capacity + 200, K)
    assert max(agree_on_every_path("AdaptiveGrid", (capacity, divisions), points)) == capacity


@pytest.mark.parametrize("name", ["EpsilonApproximate", "EpsilonPareto"])
@pytest.mark.parametrize(("K", "capacity"), [(2, 135), (3, 60)])
def test_epsilon_rules(name, K, capacity):
    points = growing_and_shrinking("front", 300, K)
    assert max(agree_on_every_path(name, (1e-4,), points, capacity=capacity)) == capacity


@pytest.mark.parametrize(
    ("name", "shape", "K", "capacity"),
    [
        ("MultiLevelGrid", "front", 2, 20),
        ("MultiLevelGrid", "plane", 3, 20),
        ("CrowdingDistance", "sorted", 2, 140),
        ("CrowdingDistance", "plane", 4, 60),
        ("NearestNeighbor", "sorted", 3, 40),
        ("NearestNeighbor", "plane", 2, 25),
    ],
)
def test_spread_rules(name, shape, K, capacity):
    points = growing_and_shrinking(shape, capacity + 130, K)
    assert max(agree_on_every_path(name, (capacity,), points)) == capacity


@pytest.mark.parametrize("name", ["MultiLevelGrid", "CrowdingDistance", "NearestNeighbor"])
@pytest.mark.parametrize(("shape", "K"), [("sorted", 2), ("front", 3), ("plane", 3)])
def test_a_large_spread_archive_decides_as_one_rebuilt_for_each_offer(name, shape, K):
    """Too large for the reference, which holds the flat path that the rebuilt one takes."""
    rule, points = getattr(pareto_archive, name)(1100), stream(shape, 4000, K, seed=K)
    archive = pareto_archive.Archive(rule)
    archive.extend(points[:3000])
    assert len(archive) == 1100
    for step in range(3000, 4000, 100):
        arguments = archive.points, points[step], False, 0, step
        rebuilt = pareto_archive._core.reduce(rule._settings(), *arguments, force=["flat"])
        archive.add(points[step])
        assert archive.points.tolist() == rebuilt.tolist()
        archive.extend(points[step + 1 : step + 100])
    archive._self_check()
