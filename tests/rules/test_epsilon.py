"""The epsilon rules: worked cases, exact error bounds, Platypus's set, and bad settings."""

import math
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pareto_archive import Archive, EpsilonApproximate, EpsilonPareto, Outcome
from reference import dominates
from support.streams import SHAPES, stream

RULES = [EpsilonApproximate, EpsilonPareto]
GREATEST = sys.float_info.max / 8


def after(rule, points, **options):
    archive = Archive(rule, **options)
    archive.extend(points)
    return archive


def test_progress_counts_entries_into_empty_boxes():
    archive = Archive(EpsilonPareto(1))
    assert (archive.extend([(2.5, 2.5), (2.25, 2.25), (0.5, 4.5), (1.5, 1.5)]) > 0).all()
    assert (archive.progress, archive.ids.tolist()) == (3, [2, 3])


@pytest.mark.parametrize("rule", RULES)
def test_a_smaller_violation_restarts_epsilon_but_not_progress(rule):
    archive = Archive(rule(0.001, capacity=3))
    archive.extend(stream("front", 50, 2), violations=[1] * 50)
    progress = archive.progress
    assert archive.epsilon.min() > 0.1
    assert archive.add((5, 5)) == Outcome.DOMINATES
    assert archive.epsilon.tolist() == archive.error_bound.tolist() == [0.001, 0.001]
    assert archive.progress == progress + 1
    archive.clear()
    archive.add((5, 5))
    assert archive.progress == 1


def test_boxes_round_down_and_not_towards_zero():
    assert len(after(EpsilonPareto(1), [(-0.5, 1.5), (0.5, 0.5)])) == 2


def test_a_maximised_objective_is_negated_before_an_additive_box_and_after_equation_8():
    additive = after(EpsilonPareto(1), [(1.5, 0.5), (2.0, 0.7)], maximize=[True, False])
    assert additive.ids.tolist() == [0]
    rule = EpsilonPareto(1, scale="multiplicative")
    assert after(rule, [(1.5, 0.5), (2.0, 0.7)], maximize=[True, False]).ids.tolist() == [1]


def test_a_covered_point_stays_out_even_if_it_dominates():
    archive = after(EpsilonApproximate(1), [(5, 5)])
    assert archive.add((4, 4)) == Outcome.COVERED
    assert archive.add((3.9, 5)) == Outcome.DOMINATES


def share_a_box(a, b, epsilon):
    """For a < b. A second point in the same box is no progress."""
    return after(EpsilonPareto(epsilon, scale="multiplicative"), [[b], [a]]).progress == 1


@pytest.mark.parametrize("epsilon", [1e-9, 1e-3, 0.1, 1.0, 7.5])
def test_multiplicative_boxes_are_those_of_equation_8(epsilon):
    ratio = 1 + Decimal(epsilon)
    for magnitude in [-300, -20, -1, -1e-3, 0, 1e-3, 1, 20, 300]:
        index = math.floor(magnitude * math.log(10) / math.log1p(epsilon))
        low, high = float(ratio**index), float(ratio ** (index + 1))
        assert share_a_box(low * (1 + 1e-12), high * (1 - 1e-12), epsilon)
        assert not share_a_box(low * (1 - 1e-12), low * (1 + 1e-12), epsilon)


@pytest.mark.parametrize(("edge", "epsilon"), [(1000, 9), (1e15, 9), (243, 2), (2.0**-29, 1)])
def test_an_exact_power_starts_its_box(edge, epsilon):
    # A quotient of logarithms gives 2.9999999999999996 for the first.
    assert not share_a_box(math.nextafter(edge, 0), edge, epsilon)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("value", [1e308, -1e308, math.inf])
def test_a_penalty_value_is_refused(rule, value):
    archive = after(rule(0.1), [(1, 2)])
    with pytest.raises(ValueError, match="objective 1"):
        archive.add((0, value))
    assert archive.points.tolist() == [[1, 2]]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("value", [0, -1])
@pytest.mark.parametrize("maximize", [False, True])
def test_the_multiplicative_scale_takes_positive_values(rule, value, maximize):
    with pytest.raises(ValueError, match="row 1: objective 0"):
        after(rule(0.1, scale="multiplicative"), [(1, 2), (value, 3)], maximize=maximize)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({}, "unless there is a capacity"),
        *(({"epsilon": bad}, "epsilon") for bad in [0, -1, math.nan, math.inf, [], [1, 0]]),
        ({"epsilon": 1e-13, "scale": "multiplicative"}, "at least 1e-12"),
        ({"epsilon": 1, "scale": "log"}, '"additive" or "multiplicative"'),
        ({"capacity": 0}, "capacity"),
    ],
)
def test_bad_settings(rule, settings, cause):
    with pytest.raises(ValueError, match=cause):
        rule(**settings)


def test_an_unknown_rule_within_a_box():
    with pytest.raises(ValueError, match='"dominance" or "corner"'):
        EpsilonPareto(1, within_box="centre")


@pytest.mark.parametrize("rule", RULES)
def test_one_epsilon_for_each_objective_fixes_their_number(rule):
    assert Archive(rule([1, 2])).epsilon.tolist() == [1, 2]
    with pytest.raises(ValueError, match="length"):
        Archive(rule([1, 2])).add((1, 2, 3))
    with pytest.raises(ValueError, match="length"):
        Archive(rule([1])).add((1, 2))


@pytest.mark.parametrize("rule", RULES)
def test_an_adaptive_rule_refuses_the_papers_form(rule):
    with pytest.raises(ValueError, match="Archive"):
        rule(capacity=5)([], (1, 2))


def test_the_papers_form_refuses_members_that_share_a_box():
    with pytest.raises(ValueError, match="box"):
        EpsilonPareto(1)([(0.1, 0.2), (0.2, 0.1)], (5, -5))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("epsilon", [None, 1e-300, 0.1, 10])
def test_thinning_ends_on_either_side_of_zero(rule, epsilon):
    archive = after(rule(epsilon, capacity=1), [(-1, 1), (1, -1)])
    assert archive.points.tolist() == [[-1, 1]]
    assert 2 <= archive.error_bound[1] <= 20


def test_errors_add_up_over_thinnings():
    # The second point covers the third, and is then dropped because the first covers it.
    points = [(0, 0), (-1.4, 0.1), (-2.3, 0.2), (1, -1.6)]
    archive = after(EpsilonApproximate(1, capacity=2), points)
    assert archive.points.tolist() == [[0, 0], [1, -1.6]]
    assert archive.epsilon[0] == 1.5 < 2.3 <= archive.error_bound[0] <= 2.5


@pytest.mark.parametrize(("K", "factor"), [(2, 3), (4, 5), (6, 9)])
def test_the_error_bound_stays_within_a_multiple_of_epsilon(K, factor):
    points = np.array(stream("front", 3000, K))
    points -= points.mean(axis=1, keepdims=True)
    archive = after(EpsilonApproximate(capacity=8), points * np.geomspace(1, 1e6, 3000)[:, None])
    assert (archive.epsilon < archive.error_bound).all()
    assert (archive.error_bound <= factor * archive.epsilon).all()


@pytest.mark.parametrize("rule", RULES)
def test_a_fixed_error_bound_is_epsilon_but_for_rounding(rule):
    assert after(rule(2), stream("plane", 200, 3)).error_bound.tolist() == [2, 2, 2]
    for scale in ("additive", "multiplicative"):
        points = np.array([(1e20,) * 3, *stream("tenths", 200, 3)]) + 0.1
        assert after(rule(0.1, scale=scale), points).error_bound == pytest.approx(0.1, rel=1e-12)


def test_the_error_bound_shows_rounding():
    # 0.2 + 0.1 rounds up to the member, which is a little more than 0.1 away.
    archive = after(EpsilonApproximate(0.1), [[0.2 + 0.1], [0.2]])
    assert archive.ids.tolist() == [0]
    assert archive.error_bound[0] == (0.2 + 0.1) - 0.2 > 0.1
    # These neighbours, 2 apart, have the same quotient.
    x = next(x for x in np.arange(1.3e16, 1.3e16 + 99, 2) if x / 0.7 == (x + 2) / 0.7)
    archive = after(EpsilonPareto(0.7), [(x + 2, 0.0), (x, 0.1)])
    assert archive.ids.tolist() == [0]
    assert archive.error_bound.tolist() == [2, 0.7]


def covers_exactly(member, point, bound, scale, maximize):
    for m, z, error, is_maximized in zip(member, point, bound, maximize, strict=True):
        if math.isfinite(error):
            worse, better = map(Fraction, (z, m) if is_maximized else (m, z))
            error = Fraction(error)
            if worse > (better + error if scale == "additive" else better * (1 + error)):
                return False
    return True


@st.composite
def hard_cases(draw):
    """Values of any magnitude, among them neighbouring floats, with any settings."""
    scale = draw(st.sampled_from(["additive", "multiplicative"]))
    least = -GREATEST if scale == "additive" else sys.float_info.min
    K, capacity = draw(st.integers(1, 4)), draw(st.none() | st.integers(1, 6))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    centres = draw(st.lists(st.floats(least, GREATEST) | st.floats(0.1, 9), min_size=1, max_size=3))
    spread = draw(st.sampled_from([1e-15, 1e-9, 0.5, 2.0]))
    points = rng.choice(centres, K if draw(st.booleans()) else (30, K))
    points = np.clip(points * (1 - spread * rng.random((30, K))), least, GREATEST)
    smallest = 5e-324 if scale == "additive" else 1e-12
    epsilons = st.floats(smallest, sys.float_info.max) | st.floats(1e-3, 1)
    settings = {"epsilon": draw(st.none() | epsilons if capacity else epsilons), "scale": scale}
    within_box = draw(st.sampled_from([None, "dominance", "corner"]))
    if within_box:
        rule = EpsilonPareto(**settings, capacity=capacity, within_box=within_box)
    else:
        rule = EpsilonApproximate(**settings, capacity=capacity)
    return rule, points.tolist(), draw(st.lists(st.booleans(), min_size=K, max_size=K))


@given(hard_cases())
def test_the_guarantees_hold_in_exact_arithmetic(case):
    rule, points, maximize = case
    archive, offered, epsilon = Archive(rule, maximize=maximize, on_invalid="skip"), [], 0
    for point in points:
        if archive.add(point) == Outcome.INVALID:
            continue
        offered.append(point)
        assert len(archive) <= (rule.capacity or math.inf)
        assert (epsilon <= archive.epsilon).all()
        epsilon, bound, members = archive.epsilon, archive.error_bound, archive.points.tolist()
        assert (epsilon <= bound).all()
        for z in offered if archive.evicted.size or point is points[-1] else [point]:
            assert any(covers_exactly(m, z, bound, rule.scale, maximize) for m in members)
    archive._self_check()
    assert pickle.loads(pickle.dumps(archive))._dump() == archive._dump()
    if isinstance(rule, EpsilonPareto) and offered:
        signs = np.where(maximize, -1, 1)
        offered, members = ([tuple(z) for z in signs * rows] for rows in (offered, archive.points))
        assert not any(dominates(z, m) for z in offered for m in members)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("K", [2, 3, 5])
def test_corner_keeps_the_set_that_platypus_does(shape, K):
    platypus = pytest.importorskip("platypus")
    maximize = [k % 2 == 1 for k in range(K)]
    points = (np.array(stream(shape, 150, K, seed=K)) - 0.3) * np.where(maximize, -1, 1)
    epsilons = (np.ptp(points, axis=0) / (3 + 4 * np.arange(K) % 7)).round(1).clip(0.1).tolist()
    problem = platypus.Problem(1, K)
    directions = platypus.Direction.MINIMIZE, platypus.Direction.MAXIMIZE
    problem.directions[:] = [directions[flag] for flag in maximize]
    theirs = platypus.EpsilonBoxArchive(epsilons)
    ours = Archive(EpsilonPareto(epsilons, within_box="corner"), maximize=maximize)
    for point in points.tolist():
        solution = platypus.Solution(problem)
        solution.objectives[:] = point
        assert bool(ours.add(point)) == theirs.add(solution)
        assert ours.points.tolist() == [list(member.objectives) for member in theirs]
    assert ours.progress == theirs.improvements
