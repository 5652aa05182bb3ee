"""What users rely on in the estimated hypervolume rule, beyond its agreement with the reference."""

import signal

import numpy as np
import pytest

from pareto_archive import (
    Archive,
    EstimatedHypervolume,
    MultiLevelGrid,
    Outcome,
    hypervolume,
    reference_point,
    select,
)
from support.streams import stream


def fed(rule, points, **options):
    archive = Archive(rule, **options)
    archive.extend(points)
    return archive


def shaped(shape, length, K):
    sphere = np.array(stream("front", length, K))
    return {
        "sphere": sphere,
        "convex": 1 - sphere,
        "inverted": 1 - sphere / sphere.sum(axis=1, keepdims=True),
        "constant": np.pad(
            sphere[:, :4] / np.hypot.reduce(sphere[:, :4], 1)[:, None], [(0, 0), (0, 2)]
        ),
    }[shape]


@pytest.mark.parametrize("shape", ["sphere", "convex", "inverted", "constant"])
@pytest.mark.parametrize("start", ["plain", "shrinking", "outliers"])
def test_it_keeps_nearly_the_volume_of_the_best_choice(shape, start):
    front = shaped(shape, 1000, 6)
    early = {
        "plain": front[:0],
        "shrinking": np.vstack([front[:100] * 1000 + 2, front[100:200] * 10 + 2]),
        "outliers": np.where(np.eye(6), front.min(axis=0) - 1e-6, 1e4)[:4],
    }[start]
    kept, edge = (
        fed(EstimatedHypervolume(30), np.vstack([early, front])).points,
        reference_point(front),
    )
    assert len(kept) == 30
    assert hypervolume(kept, edge) > 0.97 * hypervolume(front[select(front, 30)], edge)


@pytest.mark.parametrize("exponents", [(3, -7, 0), (-200, -300, 400, 9, 0, 1, 900, -900)])
def test_rescaling_by_powers_of_two_changes_no_decision(exponents):
    points = np.array(stream("closing", 2000, len(exponents)))
    points[::97, 0] *= 1e4
    outcomes = Archive(EstimatedHypervolume(30)).extend(points)
    assert Outcome.SIZE in outcomes
    scaled = Archive(EstimatedHypervolume(30)).extend(np.ldexp(points, exponents))
    assert scaled.tolist() == outcomes.tolist()


@pytest.mark.parametrize("seed", range(3))
def test_an_objective_that_is_nearly_zero_on_half_the_front_keeps_its_range(seed):
    """A summed violation is like that, and the members soon come mostly from the better half."""
    front = np.array(stream("front", 1500, 6, seed))
    front[:, 0] = np.maximum(front[:, 0] - 0.3, 1e-6 * front[:, 0])
    edge, archive = reference_point(front), fed(EstimatedHypervolume(40), front)
    assert archive.reference[0] > 0.7 * edge[0]
    assert archive.hypervolume(edge) > 0.97 * hypervolume(front[select(front, 40)], edge)


def test_the_seed_fixes_the_rays():
    points, rule = stream("front", 500, 8), EstimatedHypervolume(20, rays=200)
    first, again, other = (fed(rule, points, seed=seed).ids.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_a_member_that_wins_no_ray_is_the_first_to_go():
    outside = [[-1, 11, 5], [11, -1, 5]]
    archive = fed(EstimatedHypervolume(3, [10, 10, 10]), [[1, 5, 5], *outside])
    assert archive.add([5, 5, 11]) == Outcome.DOMINATED
    assert archive.add([-2, -2, 11]) == Outcome.STEADY_STATE
    for point, leaves in [([5, 1, 5], 1), ([5, 5, 1], 2)]:
        assert archive.add(point) == Outcome.SIZE
        assert archive.evicted.tolist() == [leaves]


def test_a_removed_point_no_longer_sets_the_scale():
    front = shaped("convex", 1000, 6)
    archive = fed(
        EstimatedHypervolume(30), np.vstack([[-1e9, 0.7, 0.7, 0.7, 0.7, 0.7], front[:100]])
    )
    archive.remove(0)
    archive.extend(front)
    edge = reference_point(front)
    assert archive.reference == pytest.approx(edge, rel=0.1)
    assert archive.hypervolume(edge) > 0.97 * hypervolume(front[select(front, 30)], edge)


@pytest.mark.parametrize("K", [60, 300, 1024])
def test_in_very_many_objectives_it_still_prefers_the_larger_boxes(K):
    points = np.random.default_rng(K).random((120, K)) * np.linspace(0.2, 0.1, 120)[:, None]
    archive = fed(EstimatedHypervolume(5, np.ones(K), rays=300), points)
    archive._self_check()
    assert np.median(archive.ids) > 90


def test_merged_archives_keep_more_than_the_grid():
    front, rule = shaped("convex", 2000, 6), EstimatedHypervolume(30)
    merged, edge = fed(rule, front[:1000]), reference_point(front)
    before = merged.hypervolume(edge)
    merged.merge(fed(rule, front[1000:], seed=5))
    assert merged.hypervolume(edge) > before > fed(MultiLevelGrid(30), front).hypervolume(edge)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_an_interrupted_contest_changes_no_later_decision():
    def stop(*_):
        raise KeyboardInterrupt

    points, rule = np.array(stream("front", 2030, 8)), EstimatedHypervolume(2000, rays=400_000)
    archive, earlier = fed(rule, points[:2000]), signal.signal(signal.SIGALRM, stop)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        with pytest.raises(KeyboardInterrupt):
            archive.add(points[2000])
    finally:
        signal.signal(signal.SIGALRM, earlier)
    assert archive.offered == 2000
    archive.extend(points[2000:])
    assert archive.ids.tolist() == fed(rule, points).ids.tolist()


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"rays": 0}, ValueError, "rays"),
        ({"rays": 2**24 + 1}, ValueError, "rays"),
        ({"rays": 1.5}, TypeError, "rays"),
        ({"reference": [1, np.inf]}, ValueError, "reference"),
        ({"reference": [1, 1e301]}, ValueError, "reference"),
    ],
)
def test_bad_settings_are_refused(settings, error, message):
    with pytest.raises(error, match=message):
        EstimatedHypervolume(5, **settings)
