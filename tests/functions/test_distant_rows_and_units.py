"""Failed rows, rounding and odd units change no answer in silence."""

import itertools
import json
import re
import subprocess
import sys

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import pareto_archive as pa
from pareto_archive import ParetoArchiveWarning, _core
from pareto_archive._plot import Layer, Subject
from pareto_archive._plot.scene import Scene
from reference import distant, fronts
from support.streams import stream

pytestmark = pytest.mark.filterwarnings("error::pareto_archive.ParetoArchiveWarning")

A, B = [[1, 5], [2, 3], [5, 1], [1000, 1000]], [[0.9, 5], [4, 4], [5, 0.99]]


def suggested(message):
    return json.loads(re.search(r"reference=(\[.*\])", str(message))[1])


@pytest.mark.parametrize("seed", range(40))
def test_the_distant_rows_and_the_picks_are_the_naive_ones(seed):
    draw = np.random.default_rng(seed)
    points = np.array(stream("closing", int(draw.choice([3, 5, 9, 70])), int(draw.integers(2, 6))))
    is_failed = draw.random(points.shape) < draw.choice([0.05, 0.2, 0.4])
    sizes = [100, 1e10, draw.random(points.shape) * 1e4, 10 ** draw.uniform(0, 9, points.shape)]
    points = np.where(is_failed, sizes[seed % 4], points)
    is_usual = (points <= _core.usual_worst(points, False)).all(axis=1)
    assert points[is_usual].tolist() == distant.usual_rows(points.tolist())
    weights = draw.uniform(1, 2, points.shape[1])
    assert pa.knee(-points, maximize=True) == fronts.knee(points.tolist())
    assert pa.compromise(points, weights) == fronts.compromise(points.tolist(), weights)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_failed_row_that_sets_the_reference_is_named_with_a_remedy(sign):
    sets, up = [sign * np.array(B), [], sign * np.array(A)], {"maximize": sign < 0}
    with pytest.warns(ParetoArchiveWarning, match="row 3 of set 2 is an outlier") as caught:
        assert pa.reference_point(*sets, **up) == pytest.approx([sign * 1099.9] * 2, abs=0.1)
    volumes = [pa.hypervolume(sets[at], suggested(caught[0].message), **up) for at in (2, 0)]
    assert volumes == pytest.approx([9.41, 4.45], abs=0.01)
    assert pa.reference_point(A, violations=[0, 0, 0, 1]).tolist() == [5.4, 5.4]


def test_compare_names_a_distant_row_of_the_front():
    points = np.vstack([[1e10, -1e-9], stream("front", 50, 2)])
    with pytest.warns(ParetoArchiveWarning, match="row 0 is an outlier") as caught:
        pa.compare(points, [pa.Bounded(5)])
    assert suggested(caught[0].message) == pytest.approx([1.1, 1.1], abs=0.01)


def test_the_commands_advice_puts_the_runs_in_their_true_order(tmp_path):
    rows = [f"{run},{x},{y}" for run, points in zip("AB", (A, B), strict=True) for x, y in points]
    (tmp_path / "runs.csv").write_text("\n".join(["run,cost,mass", *rows]))

    def run(*more):
        command = [sys.executable, "-m", "pareto_archive", "hypervolume", tmp_path / "runs.csv"]
        return subprocess.run([*command, "--by", "run", *more], capture_output=True, text=True)

    [advice] = re.findall(r"1 distant row, at 1000 in .*cost.* pass (\S+)", run().stderr)
    volumes = [float(line.split()[-1]) for line in run(advice).stdout.splitlines()]
    assert volumes == pytest.approx([9.41, 4.45], abs=0.01)


def test_a_picture_puts_a_distant_row_off_its_scale():
    front = np.vstack([stream("front", 20, 2), [1e10, -1e-9]])
    scene = Scene.of(Subject([Layer("kept", front)], [False, False], None), ["a", "b"])
    assert scene.limits()[1][0] < 1.5
    assert np.argwhere(scene.off_scale).tolist() == [[20, 0]]


@pytest.mark.parametrize("problem", ["zdt1", "zdt4", "zdt6", "dtlz1", "dtlz4", "dtlz7"])
def test_a_clean_run_has_no_distant_row(problem):
    seen = []
    callback = lambda run: seen.append(run.off.get("F"))  # noqa: E731
    minimize(get_problem(problem), NSGA2(40), ("n_gen", 40), seed=1, callback=callback)
    points = np.vstack(seen)
    assert (pa.reference_point(points) > points).all()
    assert len(pa.select(points, 5)) == 5
    for rule in pa.Hypervolume(10), pa.AdaptiveGrid(10), pa.EpsilonPareto(capacity=10):
        assert pa.Archive(rule).extend(points).any()


@pytest.mark.parametrize("pick", [pa.knee, pa.compromise])
def test_a_row_that_wins_by_rounding_does_not_set_the_scale(pick):
    assert pick([[1, 0.9], [2, 0.5], [3, 0.35], [6, 0.32], [9, 0.1 + 0.2], [500, 0.3]]) == 2


def test_a_tie_in_compromise_goes_by_the_next_greatest_value():
    rows = [(0, 100, 1), (10, 10, 1), (50, 5, 1), (90, 0, 1), (100, 60, 0)]
    assert {order[pa.compromise(order)] for order in itertools.permutations(rows)} == {(10, 10, 1)}
    assert pa.compromise([[1, 0], [0, 1]]) == 0


def volumes_of(points, reference):
    half = len(points) // 2
    return np.concatenate(
        [
            [pa.hypervolume(points, reference)],
            pa.hypervolume_contributions(points, reference),
            pa.hypervolume_history(points, reference),
            pa.hypervolume_improvement(points[:half], points[half:], reference),
        ]
    )


@pytest.mark.parametrize(
    ("K", "n"), [(2, 30), (3, 90), (4, 30), (6, 20), (9, 12), (20, 12), (40, 9)]
)
@pytest.mark.parametrize("seed", range(6))
def test_every_exact_volume_scales_exactly(K, n, seed):
    points, reference = np.array(stream("closing", n, K, seed)), np.full(K, 1.6)
    draw = np.random.default_rng(seed)
    # The first objectives are all large and the others all small, so that a partial product is far
    # beyond a float although the whole is not.
    half = draw.integers(150, 301, K // 2) * (-1) ** seed
    powers = np.concatenate([half, -half, np.zeros(K % 2, int)])
    powers = powers if seed < 4 else np.full(K, min(300, 880 // K) * (-1) ** seed)
    scaled = volumes_of(np.ldexp(points, powers), np.ldexp(reference, powers))
    assert scaled.tolist() == np.ldexp(volumes_of(points, reference), powers.sum()).tolist()


@pytest.mark.parametrize(("K", "n", "unit"), [(20, 12, 1e-17), (20, 12, 1e17), (40, 9, 1e-9)])
def test_units_in_which_the_volume_is_no_float_still_end(K, n, unit):
    points = np.random.default_rng(0).random((n, K)) * unit
    assert set(_core.hypervolume_contributions(points, 1.1 * unit, False, 1)) <= {0, np.inf}


@pytest.mark.parametrize("sides", list(itertools.permutations([1e200, 1e-200, 3e-124])))
def test_no_partial_product_loses_digits(sides):
    expected = pytest.approx([3e-124] * 3, rel=1e-15, abs=0)
    assert volumes_of(np.zeros((1, 3)), sides) == expected
    assert pa.hypervolume_improvement([[0, 0, 0]], [], sides) == pytest.approx(3e-124, abs=1e-138)


def crowds(sizes, K):
    """Near copies of boxes that hardly overlap, so that the volume is about one box for each."""
    draw, corner = np.random.default_rng(0), np.repeat([0.1, 0.9], K // 2)
    centres = [np.roll(corner, K // 2 * at // max(len(sizes) - 1, 1)) for at in range(len(sizes))]
    parts = zip(centres, sizes, strict=True)
    return np.vstack([centre + 1e-3 * draw.dirichlet(np.ones(K), n) for centre, n in parts])


@pytest.mark.parametrize(
    "points",
    [
        np.array(stream("front", 60, 6)) * 0.9,
        1 - np.array(stream("front", 300, 5)),
        crowds([1500, 1], 4),
        crowds([600, 20, 1], 4),
        np.vstack([np.array(stream("front", 400, 4)) * 0.01 + 0.8, [[-3, 0.99, 0.7, 0.7]]]),
    ],
    ids=["sphere", "convex", "one apart", "three crowds", "lopsided"],
)
def test_an_estimates_error_is_honest(points):
    exact = pa.hypervolume(points, 1)
    estimates = [pa.estimate_hypervolume(points, 1, rays=1024, seed=seed) for seed in range(80)]
    errors = np.array([abs(value - exact) / error for value, error in estimates])
    assert (errors < 2).mean() > 0.88
    assert errors.max() < 6


@pytest.mark.parametrize("seed", range(3))
def test_one_box_apart_from_a_crowd_is_never_missed(seed):
    value, error = pa.estimate_hypervolume(crowds([5000, 1], 12), 1, rays=512, seed=seed)
    assert value == pytest.approx(1.063e-6, abs=3 * error + 2e-9)
    assert error < 0.05 * value
