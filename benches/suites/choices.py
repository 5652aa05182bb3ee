"""The methods of `select`, the expected improvement and the indicators, beside their peers."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import moocore
import numpy as np
from optuna._hypervolume import get_non_dominated_box_bounds
from pymoo.indicators.gd import GD
from pymoo.indicators.gd_plus import GDPlus
from pymoo.indicators.spacing import SpacingIndicator
from scipy.special import ndtr

import pareto_archive as ours
from support.harness import Row, race
from support.workloads import Floats, front, inverted, linear

TITLE = "Choosing rows and measures"
ABOUT = """
All run on one thread. `"drop"` halves 200 rows, beside a loop on moocore's contributions.
`"spread"` picks 91 rows in three objectives and 210 in five, beside one call of our `igd` on them.
The expected improvement is of 1,000 candidates, beside Optuna's boxes with the sum over them in
NumPy. An indicator has ten times as many rows in its front as the points that are listed.
Both lie on the sphere. In *behind*, the points are 1% further out, and 1 is added to every value.
"""
SHAPES: dict[str, Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    "front": lambda points, target: (points, target),
    "behind": lambda points, target: (1.01 * points + 1, target + 1),
}


def raced(
    work: str,
    shape: str,
    points: Floats,
    calls: dict[str, Callable[[], Any]],
    target: float | None = None,
) -> Row:
    times, answers = race(calls, repeats=3)
    first, *others = answers.values()
    assert all(np.allclose(first, other, rtol=1e-6, atol=1e-12) for other in others)
    return Row(work, shape, points.shape[1], len(points), times.pop("ours"), times, target)


def dropped_by_loop(points: Floats, k: int, reference: Floats) -> Any:
    rows = np.arange(len(points))
    while len(rows) > k:
        rows = np.delete(rows, moocore.hv_contributions(points[rows], ref=reference).argmin())
    return rows


def drop_row(k: int, target: float | None) -> Row:
    points, reference = front(200, k), np.full(k, 1.1)
    calls = {
        "ours": partial(ours.select, points, 100, reference, method="drop", threads=1),
        "moocore": partial(dropped_by_loop, points, 100, reference),
    }
    return raced('select, "drop"', "front", points, calls, target)


def spread_row(shape: Callable[[int, int], Floats], k: int, count: int) -> Row:
    points = shape(10_000, k)
    choose = partial(ours.select, points, count, method="spread", threads=1)
    measure = partial(ours.igd, points[choose()], points, threads=1)
    times, answers = race({"ours": choose, "igd": measure}, repeats=3)
    print(f"The IGD of {count} rows of {shape.__name__}, K={k}, is {answers['igd']:.5f}.")
    return Row(
        'select, "spread"', shape.__name__, k, len(points), times.pop("ours"), times, 1 / 100
    )


def summed_over_boxes(mean: Floats, std: Floats, points: Floats, reference: Floats) -> Any:
    def shortfall(sides: Floats) -> Any:
        z = np.maximum((sides - mean[:, None]) / std[:, None], -40)
        return std[:, None] * (z * ndtr(z) + np.exp(-z * z / 2) / np.sqrt(2 * np.pi))

    low, high = get_non_dominated_box_bounds(points, reference)
    return (shortfall(high) - shortfall(low)).prod(axis=2).sum(axis=1)


def expected_row(k: int) -> Row:
    points, std = front(100, k), np.random.default_rng(0).uniform(0.02, 0.2, (1000, k))
    arguments = front(1000, k, 2), std, points, np.full(k, 1.1)
    calls = {
        "ours": partial(ours.expected_improvement, *arguments, threads=1),
        "Optuna": partial(summed_over_boxes, *arguments),
    }
    return raced("expected_improvement", "front", points, calls, 5)


def indicator_rows(shape: str, k: int, size: int) -> Iterator[Row]:
    points, target = SHAPES[shape](front(size, k), front(10 * size, k, 2))
    peers = {
        "additive_epsilon": ("moocore", partial(moocore.epsilon_additive, points, ref=target)),
        "multiplicative_epsilon": ("moocore", partial(moocore.epsilon_mult, points, ref=target)),
        "igd": ("moocore", partial(moocore.igd, points, ref=target)),
        "igd_plus": ("moocore", partial(moocore.igd_plus, points, ref=target)),
        "gd": ("pymoo", partial(GD(target), points)),
        "gd_plus": ("pymoo", partial(GDPlus(target), points)),
    }
    for name, (peer, call) in peers.items():
        calls = {"ours": partial(getattr(ours, name), points, target, threads=1)}
        # pymoo holds every pair at once, and moocore's distances take minutes on the largest sets.
        if size <= (200 if peer == "pymoo" else 2000):
            calls[peer] = call
        yield raced(name, shape, points, calls, 3 if "epsilon" in name else None)
    calls = {"ours": partial(ours.spacing, points, threads=1)}
    if size <= 2000:
        # pymoo divides by n, and Schott by n - 1.
        calls["pymoo"] = lambda: SpacingIndicator()(points) * np.sqrt(size / (size - 1))
    yield raced("spacing", shape, points, calls)


def rows() -> Iterator[Row]:
    yield from (drop_row(k, target) for k, target in [(2, None), (3, 30), (4, 100), (5, 200)])
    for shape, (k, count) in itertools.product([front, linear, inverted], [(3, 91), (5, 210)]):
        yield spread_row(shape, k, count)
    yield from map(expected_row, (2, 3, 4))
    for k, size in [*itertools.product((2, 3), (200, 2000, 20_000)), (5, 2000), (10, 2000)]:
        for shape in SHAPES:
            yield from indicator_rows(shape, k, size)
