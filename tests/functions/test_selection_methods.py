"""The methods of `select`, and `keep_extremes`, against naive loops and the best of all subsets."""

import itertools

import numpy as np
import pytest

from pareto_archive import _core, hypervolume, igd, is_nondominated, reference_point, select
from reference import selection as naive
from support.agreement import METHODS as VOLUME_METHODS
from support.agreement import PATHS
from support.streams import SHAPES, stream

METHODS = ["greedy", "swap", "drop", "spread"]
FRONTS = {
    "sphere": lambda n, K, seed: np.array(stream("front", n, K, seed)),
    "convex": lambda n, K, seed: 1 - FRONTS["sphere"](n, K, seed),
    "linear": lambda n, K, seed: np.random.default_rng(seed).dirichlet(np.ones(K), n),
    "inverted": lambda n, K, seed: 1 - FRONTS["linear"](n, K, seed),
}


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "tenths"])
@pytest.mark.parametrize("K", [1, 2, 3, 4])
@pytest.mark.parametrize("keep_extremes", [False, True])
@pytest.mark.filterwarnings("ignore:no row is inside")
def test_drop_removes_the_first_least_contributor(shape, K, keep_extremes):
    points = stream(shape, 12, K, seed=K)
    points[7] = points[2]
    # The worst row of each objective is left outside in every other case.
    reference = (np.max(points, axis=0) + K % 2).tolist()
    kept = naive.extremes(points) if keep_extremes else []
    for k in (len(kept), 5, 9):
        found = select(points, k, reference, method="drop", keep_extremes=keep_extremes)
        assert found.tolist() == naive.dropped(points, k, reference, kept)


@pytest.mark.parametrize(("K", "n"), [(2, 300), (3, 300), (4, 280), (5, 60)])
@pytest.mark.parametrize("shape", ["front", "plane"])
def test_drop_is_a_loop_over_contributions_on_larger_tables(shape, K, n):
    points = np.array(stream(shape, n, K))
    rows, reference = list(range(n)), points.max(axis=0) + 1
    while len(rows) > 20:
        rows.pop(_core.hypervolume_contributions(points[rows], reference, False, 1).argmin())
    assert select(points, 20, reference, method="drop").tolist() == rows


@pytest.mark.parametrize("shape", FRONTS)
@pytest.mark.parametrize("K", [2, 3, 4, 5])
@pytest.mark.parametrize("keep_extremes", [False, True])
def test_after_swap_no_single_swap_adds_volume(shape, K, keep_extremes):
    points = FRONTS[shape](40, K, K)
    kept = naive.extremes(points.tolist()) if keep_extremes else []
    greedy, chosen = (
        select(points, 8, 1.1, method=method, keep_extremes=keep_extremes).tolist()
        for method in ("greedy", "swap")
    )
    others = [greedy, *naive.single_swaps(chosen, 40, kept)]
    best = max(hypervolume(points[rows], 1.1) for rows in others)
    assert hypervolume(points[chosen], 1.1) >= best * (1 - 1e-12)


def test_swap_comes_near_the_best_subset():
    shares = []
    for make, seed in itertools.product(FRONTS.values(), range(4)):
        points = make(30, 3, seed)
        reference = reference_point(points)
        best = max(hypervolume(rows, reference) for rows in itertools.combinations(points, 3))
        shares.append(hypervolume(points[select(points, 3, method="swap")], reference) / best)
    assert np.mean(shares) > 0.99


@pytest.mark.parametrize("shape", FRONTS)
def test_greedy_starts_from_the_extremes(shape):
    points = FRONTS[shape](12, 3, 0).tolist()
    expected = naive.greedy(points, 6, [1.1] * 3, naive.extremes(points))
    assert select(points, 6, 1.1, keep_extremes=True).tolist() == expected

    points = FRONTS[shape](12, 2, 0).tolist()
    ends = set(naive.extremes(points))
    subsets = [rows for rows in itertools.combinations(range(12), 5) if ends <= set(rows)]
    expected = max(subsets, key=lambda rows: naive.volume_of(points, rows, [1.1] * 2))
    assert tuple(select(points, 5, 1.1, keep_extremes=True)) == expected


@pytest.mark.parametrize("shape", FRONTS)
@pytest.mark.parametrize(("K", "k"), [(2, 1), (2, 4), (3, 3), (5, 3)])
def test_spread_is_a_local_optimum_near_the_best_subset(shape, K, k):
    points = (FRONTS[shape](16, K, k) * 10.0 ** np.arange(K)).tolist()
    chosen = select(points, k, method="spread").tolist()
    found = naive.scaled_igd(points, chosen)
    assert all(found <= naive.scaled_igd(points, r) + 1e-9 for r in naive.single_swaps(chosen, 16))
    assert found < 1.1 * min(
        naive.scaled_igd(points, r) for r in itertools.combinations(range(16), k)
    )


@pytest.mark.parametrize(
    ("shape", "K", "k", "published"),
    [("linear", 3, 91, 0.0364), ("sphere", 3, 91, 0.049), ("inverted", 5, 210, 0.0798)],
)
def test_spread_matches_the_best_published_igd(shape, K, k, published):
    """The figures are those of Shang, Shu, Ishibuchi, Nan and Pang (2023)."""
    points = FRONTS[shape](10_000, K, 0)
    assert igd(points[select(points, k, method="spread")], points) < 1.01 * published


def test_spread_covers_every_piece_of_a_front_and_stays_inside_a_reference():
    x = np.concatenate([np.linspace(0, 1, 3000), np.linspace(50, 51, 40), np.linspace(99, 100, 40)])
    points = np.column_stack([x, 100 - x])
    assert set(x[select(points, 5, 101, method="spread")] // 34) == {0, 1, 2}
    assert x[select(points, 5, [60, 101], method="spread")].max() < 60


@pytest.mark.parametrize("options", [*({"method": name} for name in METHODS), {"estimate": True}])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("K", [1, 2, 3, 6])
def test_it_gives_k_rows_with_the_extremes_among_them(options, shape, K):
    points = np.array(stream(shape, 70, K))
    marks = is_nondominated(points, keep_duplicates=True)
    n_distinct = is_nondominated(points).sum()
    for k, reference in itertools.product([K, 9, 69, 80], [None, points.max(axis=0) + 1e-9]):
        chosen = select(points, k, reference, keep_extremes=True, **options)
        assert chosen.tolist() == sorted(set(chosen))
        assert len(chosen) == min(k, 70)
        assert (points[chosen].min(axis=0) == points.min(axis=0)).all()
        assert marks[chosen].all() or k > n_distinct
    assert select([], 3, keep_extremes=True, **options).tolist() == []
    assert select(points, 0, **options).tolist() == []


@pytest.mark.parametrize("options", [*({"method": name} for name in METHODS), {"estimate": True}])
def test_an_extreme_outside_the_reference_stays(options):
    points = np.vstack([FRONTS["linear"](50, 3, 0), [-1, 5, 5]])
    assert 50 in select(points, 5, 1.1, keep_extremes=True, **options)
    assert 50 not in select(points, 5, 1.1, **options)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", ["closing", "plane"])
@pytest.mark.parametrize("K", [2, 3, 4])
def test_units_directions_threads_and_paths_change_nothing(method, shape, K):
    points = np.array(stream(shape, 300, K))
    expected = select(points, 12, method=method).tolist()
    units, up = 2.0 ** np.array([-300, 300, 7, -40])[:K], np.arange(K) % 2 == 0
    flipped = np.where(up, -points, points) * units
    assert select(flipped, 12, method=method, maximize=up.tolist(), threads=1).tolist() == expected
    for force in PATHS + (VOLUME_METHODS if method != "greedy" else []):
        assert _core.select(points, 12, None, False, 2, force, method).tolist() == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep_extremes": True}, "at least 3, to keep the extremes"),
        ({"method": "best"}, '"greedy", "swap", "drop" or "spread"'),
        ({"method": "spread", "estimate": True}, "measures no volume"),
        ({"method": "drop", "estimate": True}, "exact volumes"),
    ],
)
def test_a_combination_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        select([[0, 5, 5], [5, 0, 5], [5, 5, 0], [3, 3, 3]], 2, **options)
