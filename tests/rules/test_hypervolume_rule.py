"""What users rely on in the hypervolume rule, beyond its agreement with the reference."""

import numpy as np
import pytest

from pareto_archive import (
    Archive,
    Hypervolume,
    Outcome,
    hypervolume,
    hypervolume_contributions,
    reference_point,
)
from reference.draws import Draws
from support.streams import stream


def fed(rule, points, **options):
    archive = Archive(rule, **options)
    archive.extend(points)
    return archive


@pytest.mark.parametrize(("K", "capacity"), [(2, 1500), (3, 300), (4, 100), (6, 40)])
@pytest.mark.parametrize("shape", ["front", "sorted"])
def test_a_large_archive_decides_as_if_it_measured_everything_afresh(K, capacity, shape):
    points, reference = np.array(stream(shape, capacity + 400, K)), [1.1] * K
    archive = fed(Hypervolume(capacity, reference), points[:capacity])
    for point in points[capacity:]:
        ids = [*archive.ids, archive.offered]
        weakest = ids[hypervolume_contributions(points[ids], reference).argmin()]
        entered = archive.add(point)
        assert archive.evicted.tolist() == ([weakest] if entered else [])
        assert entered or weakest == ids[-1]
    archive._self_check()


@pytest.mark.parametrize("exponents", [(3, -7), (-300, 500), (40, 0, -1), (-200, -300, -400, 9)])
def test_rescaling_by_powers_of_two_changes_no_decision(exponents):
    points = np.array(stream("closing", 3000, len(exponents)))
    points[::97, 0] *= 1e4
    outcomes = Archive(Hypervolume(30)).extend(points)
    assert Outcome.SIZE in outcomes
    assert (
        Archive(Hypervolume(30)).extend(np.ldexp(points, exponents)).tolist() == outcomes.tolist()
    )


@pytest.mark.parametrize("K", [2, 3])
@pytest.mark.parametrize("shape", ["sphere", "inverted", "degenerate", "constant"])
@pytest.mark.parametrize("start", ["plain", "shrinking", "outliers"])
def test_without_a_reference_it_loses_little_more_than_with_the_true_one(K, shape, start):
    sphere, arc = np.array(stream("front", 4000, K)), np.array(stream("front", 4000, 2))
    front = {
        "sphere": sphere,
        "inverted": 1 - sphere,
        "degenerate": arc[:, [0] * K + [1]],
        "constant": np.pad(arc, ((0, 0), (0, K - 1))),
    }[shape]
    early = {
        "plain": front[:0],
        "shrinking": (front[:1000] + 1) * np.geomspace(1e6, 1, 1000)[:, None],
        # Best by a hair in one objective, and hopeless in the others. Nothing ever dominates them.
        "outliers": np.where(np.eye(front.shape[1])[:2], front.min() - 1e-9, 1e9),
    }[start]
    points, reference = np.concatenate([early, front]), reference_point(front)
    archive, told = fed(Hypervolume(40), points), fed(Hypervolume(40, reference), points)
    assert len(archive) == 40
    whole = hypervolume(points, reference)
    assert whole - archive.hypervolume(reference) < 1.05 * (whole - told.hypervolume())


def test_the_reference_is_in_the_users_signs():
    points = np.array(stream("front", 500, 2)) * [1, -1]
    archive = fed(Hypervolume(10), points, maximize=[False, True])
    assert archive.reference == pytest.approx([1.1, -1.1], abs=0.1)
    assert archive.hypervolume() == hypervolume(
        archive.points, archive.reference, maximize=[False, True]
    )


def test_a_point_outside_the_reference_may_fill_and_dominate_but_is_first_to_go():
    archive = Archive(Hypervolume(2, (4, 4)))
    outcomes = archive.extend([(9, 1), (8, 0), (1, 3), (0, 9), (2, 2)]).tolist()
    assert [Outcome(code).name for code in outcomes] == [
        "FILL",
        "DOMINATES",
        "FILL",
        "STEADY_STATE",
        "SIZE",
    ]
    assert archive.ids.tolist() == [2, 4]


def test_the_papers_form_needs_a_reference():
    assert Hypervolume(1, (4, 4))([(0, 3)], (1, 1)).tolist() == [[1, 1]]
    with pytest.raises(ValueError, match="Archive"):
        Hypervolume(1)([(0, 3)], (1, 1))


def awkward_stream(shape, K, length):
    rng, front = np.random.default_rng(K), np.array(stream("front", length, K))
    if shape == "outside":
        # The members that fill the archive have no volume, so all of them tie.
        front[: length // 2, :2] += [5, -5]
    total = {2: 900, 3: 40, 4: 16}[K]
    cuts = np.sort(rng.integers(0, total + 1, (length, K - 1)))
    lattice = np.diff(cuts, prepend=0, append=total)
    return {
        "lattice": lattice / 2 ** np.ceil(np.log2(lattice.max())),
        "tenths": lattice * 0.1 / np.ceil(lattice.max() * 0.1),
        "curve": np.array(stream("front", length, 2))[:, [0] * (K - 1) + [1]],
        "outside": front,
    }[shape]


@pytest.mark.filterwarnings("ignore:no row is inside")
@pytest.mark.parametrize(("K", "capacity"), [(2, 300), (3, 300), (4, 270)])
@pytest.mark.parametrize("shape", ["lattice", "tenths", "curve", "outside"])
def test_a_large_archive_draws_among_all_that_tie_oldest_first(K, capacity, shape):
    points, reference = awkward_stream(shape, K, 2 * capacity + 200), [1.25] * K
    archive, most_ties = Archive(Hypervolume(capacity, reference), seed=3), 0
    for step, point in enumerate(points):
        ids = np.array([*archive.ids, step], dtype=int)
        outcome = archive.add(point)
        if outcome in (Outcome.SIZE, Outcome.STEADY_STATE):
            *shares, offered = hypervolume_contributions(points[ids], reference)
            least = min(shares)
            tied = ids[:-1][np.array(shares) <= least * (1 + 2**-41)].tolist()
            gains = offered > least * (1 + 2**-40)
            assert archive.evicted.tolist() == ([Draws(3, step).choice(tied)] if gains else [])
            most_ties = max(most_ties, len(tied) * gains)
    archive._self_check()
    assert most_ties > {"curve": 0, "outside": 250}.get(shape, 16)
