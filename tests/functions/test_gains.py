"""What candidates would add, the volume over a run, and the volume as a share."""

import copy
import math
import signal
import time

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pareto_archive import (
    Archive,
    Hypervolume,
    ParetoArchiveWarning,
    _core,
    hypervolume,
    hypervolume_history,
    hypervolume_improvement,
    pareto_ranks,
)
from reference import volume as naive
from support.streams import SHAPES, stream

quietly = pytest.mark.filterwarnings("ignore::pareto_archive.ParetoArchiveWarning")


@st.composite
def tables(draw):
    """Rows on a small lattice around a reference of 3, and a sign for each objective."""
    K = draw(st.integers(1, 5))
    values = st.sampled_from([-1.0, -0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, math.inf])
    rows = draw(st.lists(st.tuples(*[values] * K), max_size=10))
    return np.reshape(rows, (-1, K)), np.array(draw(st.tuples(*[st.sampled_from([1, -1])] * K)))


def exact_gain(candidate, points, reference):
    return naive.hypervolume([*points, candidate], reference) - naive.hypervolume(points, reference)


@quietly
@given(tables(), st.integers(0, 6))
def test_improvements_are_differences_of_exact_volumes(table, count):
    rows, signs = table
    points, reference = rows[:count], [3] * len(signs)
    found = hypervolume_improvement(rows * signs, points * signs, 3 * signs, maximize=signs < 0)
    assert found.tolist() == [exact_gain(row, points, reference) for row in rows]
    by_boxes = _core.hypervolume_improvement(rows, points, reference, False, 1, ["tree"])
    assert by_boxes.tolist() == found.tolist()


@quietly
@given(tables())
def test_the_history_is_the_exact_volume_of_each_beginning(table):
    rows, signs = table
    expected = [naive.hypervolume(rows[: i + 1], [3] * len(signs)) for i in range(len(rows))]
    assert hypervolume_history(rows * signs, 3 * signs, maximize=signs < 0).tolist() == expected


@quietly
@given(tables())
def test_the_share_is_of_the_box_between_ideal_and_reference(table):
    rows, signs = table
    share = hypervolume(rows * signs, 3 * signs, ideal=0 * signs, maximize=signs < 0)
    exact = naive.hypervolume(np.maximum(rows, 0), [3] * len(signs)) / 3 ** len(signs)
    assert share == float(exact)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("K", [2, 3, 4, 6])
def test_gains_agree_with_moocore(shape, K):
    rows = np.array(stream(shape, 50, K))
    reference = rows.max(axis=0) + 0.5
    volumes = [moocore.hypervolume(rows[: i + 1], ref=reference) for i in range(50)]
    with_each = [moocore.hypervolume([*rows[:30], row], ref=reference) for row in rows]
    for force in [[], ["tree"], ["limit-sets"], *([name] for name in _core.instruction_sets())]:
        history = _core.hypervolume_history(rows, reference, False, 1, force)
        gains = _core.hypervolume_improvement(rows, rows[:30], reference, False, 1, force)
        assert history == pytest.approx(volumes, rel=1e-12)
        assert gains + volumes[29] == pytest.approx(with_each, rel=1e-12)


@pytest.mark.parametrize("shape", ["front", "closing", "sorted", "curve", "chain", "ties"])
@pytest.mark.parametrize(("K", "n"), [(2, 20_000), (3, 20_000), (4, 6000), (5, 2200)])
def test_long_runs_agree_with_whole_volumes(shape, K, n):
    random = np.random.default_rng(K)
    front = random.dirichlet([1] * K, n)
    rows = {
        "front": front,
        "closing": front * np.linspace(1.2, 1, n)[:, None],
        "sorted": front[np.argsort(front[:, 1])],
        "curve": 0.5 + (random.random((n, 1)) - 0.5) * np.resize([1, -1], K),
        "chain": np.linspace([1] * K, 0, n),
        "ties": np.round(front * 64) / 64,
    }[shape]
    reference = [1.1] * K
    history = hypervolume_history(rows, reference, threads=2)
    assert np.array_equal(history, hypervolume_history(rows, reference, threads=1))
    assert (np.diff(history) >= 0).all()
    for end in (n // 7, n // 2, n - 1):
        assert history[end - 1] == pytest.approx(hypervolume(rows[:end], reference), rel=1e-12)
    candidates = np.vstack([rows[-1], random.dirichlet([1] * K, 3) * [[0.5], [0.9], [0.99]]])
    with_each = [hypervolume(np.vstack([rows[:-1], row]), reference) for row in candidates]
    for copies in (1, 300):
        gains = hypervolume_improvement(np.tile(candidates, (copies, 1)), rows[:-1], reference)
        assert gains + history[-2] == pytest.approx(with_each * copies, rel=1e-12)


@pytest.mark.parametrize("K", [1, 2, 3, 5, 8])
def test_tiny_improvements_are_accurate(K):
    points, reference = np.array(stream("front", 7, K)), [1e6] * K
    candidates = np.nextafter(points[:3], 0)
    expected = [float(exact_gain(row, points, reference)) for row in candidates]
    for copies in (1, 100):
        found = hypervolume_improvement(np.tile(candidates, (copies, 1)), points, reference)
        assert found == pytest.approx(expected * copies, rel=1e-12, abs=0)
    assert min(expected) > 0


@pytest.mark.parametrize("powers", [(700, 700, -900), (-700, -700, 900), (900, -700, -700, 600)])
def test_sides_may_overflow_or_vanish_on_the_way(powers):
    K, units, unit = len(powers), 2.0 ** np.array(powers), 2.0 ** sum(powers)
    rows = np.array(stream("front", 20, K))
    history = hypervolume_history(rows * units, 2 * units)
    assert history == pytest.approx(hypervolume_history(rows, [2] * K) * unit, rel=1e-13, abs=0)
    for tried in (rows, np.tile(rows, (9, 1))):
        gains = hypervolume_improvement(tried * units, rows[:9] * units, 2 * units)
        expected = hypervolume_improvement(tried, rows[:9], [2] * K) * unit
        assert gains == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("unit", [1e-300, 1e308])
def test_a_share_needs_no_float_for_the_box(unit):
    assert hypervolume([[0, 0, 0]], [unit] * 3, ideal=[-unit] * 3) == 0.125


@pytest.mark.parametrize("more", [[], [0], [0, 0, 0]])
def test_infinitely_good_values(more):
    inf, reference = math.inf, [4, 4, *[1] * len(more)]
    rows = [[*row, *more] for row in ([2, 2], [-inf, 4], [-inf, 3], [1, 1], [-inf, 2])]
    assert hypervolume_history(rows, reference).tolist() == [4, 4, inf, inf, inf]
    for copies in (1, 100):
        gains = hypervolume_improvement(rows * copies, rows[:3], reference)
        assert gains.tolist() == [0, 0, 0, 4, inf] * copies


@pytest.mark.parametrize("K", [1, 2, 3, 5])
def test_an_archive_tells_what_a_candidate_would_add(K):
    rows, reference = -np.array(stream("closing", 60, K)), [-2] * K
    archive = Archive(Hypervolume(100, reference), maximize=True)
    assert archive.improvement(rows) == pytest.approx(np.prod(rows + 2, axis=1))
    archive.extend(rows[:40])
    gains, before = archive.improvement(rows), archive.hypervolume()
    assert (archive.offered, gains[:40].max()) == (40, 0)
    for row, gain in zip(rows, gains, strict=True):
        trial = copy.copy(archive)
        trial.add(row)
        assert trial.hypervolume() == pytest.approx(before + gain, rel=1e-13)
    assert archive.improvement([]).shape == (0,)


def test_an_archive_needs_a_reference_and_matches_names():
    archive, candidates = Archive(maximize="gain"), {"gain": [2], "cost": [1]}
    assert archive.improvement(candidates, {"cost": 5, "gain": 0}) == [8]
    archive.extend({"cost": [1, 3], "gain": [1, 3]})
    assert archive.improvement(candidates, [5, 0]) == [2]
    with pytest.raises(ValueError, match="no reference"):
        archive.improvement(candidates)
    with pytest.raises(ValueError, match="length 3"):
        Archive(maximize=[True, False]).improvement([[1, 1, 1]], [2, 2, 2])


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer signal")
@pytest.mark.parametrize(
    ("function", "n", "K"),
    [
        (lambda rows: hypervolume_history(rows, [1] * 4, threads=1), 400_000, 4),
        (lambda rows: hypervolume_history(rows, [1] * 10, threads=2), 2000, 10),
        (lambda rows: hypervolume_improvement(rows, rows[:300] * 1.1, [1] * 10), 2000, 10),
        (lambda rows: pareto_ranks(rows), 400_000, 10),
    ],
)
def test_long_calls_answer_ctrl_c(function, n, K):
    rows = np.random.default_rng(1).dirichlet([1] * K, n)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
    start = time.process_time()
    try:
        with pytest.raises(KeyboardInterrupt):
            function(rows)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert time.process_time() - start < 2


def test_labels_are_matched_by_name():
    points, reference = {"cost": [1, 3], "gain": [1, 3]}, {"gain": 0, "cost": 5}
    candidates, ideal = {"gain": [2], "cost": [1]}, {"gain": 4, "cost": 0}
    assert hypervolume_improvement(candidates, points, reference, maximize="gain") == [2]
    assert hypervolume_history(points, reference, maximize="gain").tolist() == [4, 8]
    assert hypervolume(points, reference, ideal=ideal, maximize="gain") == 0.4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hypervolume_history([[3, 2]], [1, 6]), "no row is inside"),
        (lambda: hypervolume_improvement([[4, 2]], [[3, 2]], [1, 6]), "no row is inside"),
        (lambda: hypervolume([[1, 1], [2, -1]], [3, 3], ideal=[0, 0]), "row 1 is better"),
    ],
)
def test_a_useless_reference_or_ideal_gets_a_warning(call, message):
    with pytest.warns(ParetoArchiveWarning, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hypervolume_history([[1, 2], [math.nan, 1]], [3, 3]), "row 1: objective 0 is NaN"),
        (lambda: hypervolume_history([[1, 2]], [3]), "reference has length 1"),
        (lambda: hypervolume_history([[1, 2]], [3, math.inf]), "reference must be"),
        (lambda: hypervolume_improvement([[1]], [[1, 2]], [3, 3]), "each candidate has length 1"),
        (lambda: hypervolume_improvement([[1, math.nan]], [], [3, 3]), "objective 1 is NaN"),
        (lambda: hypervolume([[1, 2]], [3, 3], ideal=[0]), "ideal has length 1"),
        (lambda: hypervolume([[1, 2]], [3, 3], ideal=[0, 3]), "better than .* in objective 1"),
        (lambda: hypervolume([[1, 2]], [3, 3], ideal=[0, -math.inf]), "ideal must be"),
        (lambda: hypervolume([[1, math.nan]], [3, 3], ideal=[0, 0]), "objective 1 is NaN"),
    ],
)
def test_bad_input_is_refused_by_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
