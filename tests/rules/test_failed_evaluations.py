"""Streams with penalties or in sorted order: a rule either bears them, or warns."""

import pickle
import warnings

import numpy as np
import pytest

import pareto_archive as pa
from pareto_archive import Archive, EstimatedHypervolume, ParetoArchiveWarning
from support.streams import stream

pytestmark = pytest.mark.filterwarnings("error")

N_ROWS = 1500
DRAW = np.random.default_rng(0)
FAILURES = {
    "one": np.arange(N_ROWS) == 700,
    "short": np.isin(np.arange(N_ROWS), range(100, 170)),
    "from the start": np.arange(N_ROWS) < 450,
    "just after the start": np.isin(np.arange(N_ROWS), range(10, 450)),
    "to the end": np.arange(N_ROWS) >= 1050,
    "scattered": DRAW.random(N_ROWS) < 0.3,
}
PENALTIES = {
    "100": np.full(N_ROWS, 100.0),
    "1e10": np.full(N_ROWS, 1e10),
    "varied": 1e6 * (1 + DRAW.random(N_ROWS)),
    "two sizes": DRAW.choice([100, 1e10], N_ROWS),
}


def with_failures(K, failures, penalty, objectives=(0,)):
    """The stream, and the same without its failed rows. These fail in the objectives by turns."""
    points, rows = np.array(stream("front", N_ROWS, K)), np.flatnonzero(FAILURES[failures])
    points[rows, np.resize(objectives, len(rows))] = PENALTIES[penalty][rows]
    return points, np.delete(points, rows, axis=0)


def fed(rule, points, **options):
    archive = Archive(rule, **options)
    archive.extend(points)
    return archive


@pytest.mark.parametrize("failures", FAILURES)
@pytest.mark.parametrize(
    ("K", "penalty", "objectives"),
    [(6, "100", [0]), (8, "1e10", [0]), (7, "varied", [1, 4]), (10, "two sizes", [0, 1, 2])],
)
def test_the_estimated_rule_recovers(failures, K, penalty, objectives):
    rule = EstimatedHypervolume(30)
    failed, clean = (fed(rule, each) for each in with_failures(K, failures, penalty, objectives))
    assert failed.hypervolume(1.1) > 0.97 * clean.hypervolume(1.1)
    assert (failed.reference < 2).all()


@pytest.mark.parametrize("failures", ["one", "short", "to the end"])
def test_a_later_outage_changes_no_decision_about_the_other_rows(failures):
    failed, clean = with_failures(6, failures, "1e10")
    rule = EstimatedHypervolume(20, rays=500)
    assert (fed(rule, -failed, maximize=True).points == -fed(rule, clean).points).all()


def test_an_archive_goes_on_alike_after_a_pause_in_an_outage():
    points, rule = -with_failures(6, "scattered", "varied")[0], EstimatedHypervolume(20, rays=500)
    archive = Archive(rule, maximize=True)
    for part in np.array_split(points, 41):
        archive = pickle.loads(pickle.dumps(archive))
        archive.extend(part)
    assert archive.ids.tolist() == fed(rule, points, maximize=True).ids.tolist()


@pytest.mark.parametrize("is_far_first", [False, True])
def test_a_distant_piece_that_is_a_real_trade_off_is_kept(is_far_first):
    near = np.array(stream("front", 300, 4))
    pieces = [near, near[::-1] + np.array([100, -100, 0, 0])]
    kept = fed(EstimatedHypervolume(20), np.vstack(pieces[:: -1 if is_far_first else 1])).points
    assert 4 < (kept[:, 0] > 50).sum() < 16


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("failures", ["one", "scattered"])
def test_sorted_rows_earn_one_warning(sign, failures):
    points = np.array(stream("front", N_ROWS, 6))
    points = points[np.argsort(sign * points[:, 2])]
    points[FAILURES[failures], 2] = 1e10
    archive = Archive(EstimatedHypervolume(20, rays=200), names=list("abcdef"))
    with pytest.warns(ParetoArchiveWarning, match="sorted by .*'c'.*shuffle"):
        archive.extend(points[:800])
    archive.extend(points[800:])


SCALED_RULES = [
    pa.Hypervolume(40),
    pa.AdaptiveGrid(40),
    pa.MultiLevelGrid(40),
    pa.EpsilonPareto(capacity=40),
    pa.EpsilonApproximate(capacity=40),
    pa.CrowdingDistance(40),
    pa.NearestNeighbor(40),
]


@pytest.mark.parametrize("rule", SCALED_RULES, ids=repr)
@pytest.mark.parametrize("failures", FAILURES)
@pytest.mark.parametrize(("K", "penalty"), [(2, "1e10"), (4, "100")])
@pytest.mark.parametrize("call", ["add", "extend"])
def test_another_rule_bears_a_penalty_or_warns_once(rule, failures, K, penalty, call):
    failed, clean = with_failures(K, failures, penalty)
    archive = Archive(rule)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for offer in failed if call == "add" else [failed]:
            getattr(archive, call)(offer)
    assert len(caught) <= 1
    if caught:
        assert "in objective 0, sets this rule's scale" in str(caught[0].message)
        assert caught[0].filename == __file__
    else:
        assert archive.hypervolume(1.1) > 0.93 * fed(rule, clean).hypervolume(1.1)


def test_a_rule_with_a_given_scale_says_nothing():
    points, box = with_failures(4, "scattered", "1e10")[0], ([0] * 4, [1] * 4)
    for rule in pa.Hypervolume(40, 1.1), pa.AdaptiveGrid(40, bounds=box), pa.EpsilonPareto(0.1):
        assert len(fed(rule, points)) > 20
