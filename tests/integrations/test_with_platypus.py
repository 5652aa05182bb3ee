"""PlatypusArchive inside seeded runs of Platypus."""

import math
import random

import platypus
import pytest

from pareto_archive import AdaptiveGrid, EpsilonPareto, Outcome, Unbounded
from pareto_archive.integrations.platypus import PlatypusArchive
from support.every_rule import RULES


def profit_and_risk(x):
    return [x[0] + x[1], x[0] ** 2 + 2 * x[1] ** 2], [x[0] - x[1]]


def maximised_and_constrained(function=profit_and_risk):
    problem = platypus.Problem(2, 2, 1, function)
    problem.types[:] = platypus.Real(0, 1)
    problem.directions[0] = platypus.Direction.MAXIMIZE
    problem.constraints[:] = "<=0.1"
    return problem


PROBLEMS = [platypus.ZDT1, lambda: platypus.DTLZ2(3), maximised_and_constrained]


def run(algorithm, archive=None, evaluations=400):
    random.seed(1)
    if archive is not None:
        algorithm.archive = archive
    algorithm.run(evaluations)
    return algorithm.result


def vectors(solutions):
    return [solution.objectives[:] for solution in solutions]


def solution_at(point, problem):
    solution = platypus.Solution(problem)
    solution.objectives[:] = point
    return solution


@pytest.mark.parametrize("problem", PROBLEMS)
def test_nsga2_ends_with_the_stock_archives_vectors(problem):
    ours = run(platypus.NSGAII(problem(), 20, archive=PlatypusArchive()))
    stock = run(platypus.NSGAII(problem(), 20, archive=platypus.Archive()))
    assert sorted(map(tuple, vectors(ours))) == sorted(set(map(tuple, vectors(stock))))
    assert vectors(ours) == ours.archive.points.tolist()


def test_a_solution_offered_again_is_not_its_own_twin():
    archive = PlatypusArchive(keep_duplicates=True)
    ours = run(platypus.NSGAII(maximised_and_constrained(), 20, archive=archive))
    stock = run(platypus.NSGAII(maximised_and_constrained(), 20, archive=platypus.Archive()))
    distinct = list({tuple(solution.variables): solution for solution in stock}.values())
    assert len(ours) < len(stock)
    assert vectors(ours) == vectors(distinct)


@pytest.mark.parametrize("is_attached", [False, True])
def test_twins_must_differ_in_their_variables(is_attached):
    problem = platypus.Problem(1, 2, function=lambda x: [sum(x[0]), -sum(x[0])])
    problem.types[:] = platypus.Binary(3)
    algorithm, adapter = platypus.NSGAII(problem, 20), PlatypusArchive(keep_duplicates=True)
    if is_attached:
        adapter.attach(algorithm)
    run(algorithm, None if is_attached else adapter)
    assert len(adapter.archive) == 4
    assert len(adapter) == len({tuple(solution.variables[0]) for solution in adapter}) == 8


@pytest.mark.parametrize("algorithm", [platypus.EpsMOEA, platypus.EpsNSGAII])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_an_epsilon_algorithm_takes_the_same_path_as_on_the_stock_archive(algorithm, problem):
    archive = PlatypusArchive(EpsilonPareto(0.05, within_box="corner"))
    ours = run(algorithm(problem(), [0.05], 20), archive)
    stock = run(algorithm(problem(), [0.05], 20))
    assert vectors(ours) == vectors(stock)
    assert ours.improvements == stock.improvements


@pytest.mark.parametrize("algorithm", [platypus.PAES, platypus.PESA2])
@pytest.mark.parametrize("rule", [AdaptiveGrid(12, 4), Unbounded()], ids=repr)
def test_the_grid_algorithms_steer_by_it(algorithm, rule):
    ours = run(algorithm(maximised_and_constrained()), PlatypusArchive(rule), 500)
    assert len(ours) >= 12
    assert all(solution.feasible for solution in ours)
    indices = [ours.find_index(solution) for solution in ours]
    assert [ours.density[index] for index in indices] == list(map(indices.count, indices))
    if grid := ours.archive.grid:
        assert sorted(ours.density) == [0, *sorted(grid.populations)]


def test_regions_of_awkward_points():
    problem, archive = platypus.Problem(0, 2), PlatypusArchive()
    assert archive.find_index(solution_at([0, 0], problem)) == -1
    points = [[-1e308, 1e308], [-9e307, 9e307], [1e308, -1e308], [-math.inf, math.inf]]
    archive += [solution_at(point, problem) for point in points]
    assert [archive.density[archive.find_index(solution)] for solution in archive] == [2, 2, 1, 0]
    assert archive.density[archive.find_index(solution_at([1e308, 1e308], problem))] == 0
    assert archive.find_index(solution_at([math.nan, 0], problem)) == -1


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("is_json", [False, True])
@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_any_rule_goes_on_after_platypuss_checkpoint(rule, is_json, tmp_path):
    def first_half():
        algorithm = platypus.PAES(platypus.DTLZ2(3))
        run(algorithm, PlatypusArchive(rule), 100)
        return algorithm

    whole = first_half()
    whole.run(100)
    platypus.save_state(tmp_path / "state", first_half(), json=is_json)
    random.seed(2)
    resumed = platypus.load_state(tmp_path / "state")
    resumed.run(100)
    assert vectors(resumed.result) == vectors(whole.result)
    assert resumed.result.archive.counts == whole.result.archive.counts


def test_platypus_writes_it_as_json(tmp_path):
    ours = run(platypus.NSGAII(platypus.ZDT1(), 20, archive=PlatypusArchive()), evaluations=60)
    platypus.save_json(tmp_path / "front.json", ours)
    assert vectors(platypus.load_json(tmp_path / "front.json")) == vectors(ours)


def test_failed_evaluations_are_counted_and_the_run_goes_on():
    failures = []

    def flaky(x):
        if x[1] < 0.8:
            return profit_and_risk(x)
        failures.append(x)
        return [math.nan, math.nan], [0]

    ours = run(platypus.EpsMOEA(maximised_and_constrained(flaky), [0.1], 20), PlatypusArchive())
    assert ours.archive.counts[Outcome.INVALID] == len(failures) > 0
    assert ours.add(platypus.Solution(ours[0].problem)) is False
    assert ours.archive.counts[Outcome.INVALID] == len(failures) + 1


def test_it_is_a_sequence_that_follows_its_archive():
    problem, adapter = maximised_and_constrained(), PlatypusArchive()
    archive = adapter.archive
    a, b, c, worse = (solution_at(p, problem) for p in ([1, 1], [2, 2], [3, 3], [0, 9]))
    assert [adapter.add(solution) for solution in (a, b, c, worse)] == [True, True, True, False]
    assert (adapter.archive, archive.maximize, adapter.improvements) == (archive, (True, False), 3)
    assert (adapter[:], adapter[-1]) == ([a, b, c], c)
    assert (adapter.remove(b), adapter.remove(b), list(adapter)) == (True, False, [a, c])
    archive.remove(0)
    assert list(adapter) == [c]


def test_directions_that_disagree_are_refused():
    solution = solution_at([1, 1], maximised_and_constrained())
    assert PlatypusArchive(maximize=[True, False]).add(solution)
    with pytest.raises(ValueError, match="the problem's directions say"):
        PlatypusArchive(maximize=False).add(solution)
    archive = PlatypusArchive()
    archive.add(solution)
    with pytest.raises(ValueError, match="the problem's directions say"):
        archive.add(solution_at([1, 1], platypus.ZDT1()))


def test_editing_what_it_returns_leaves_it_alone():
    ours = run(platypus.PAES(platypus.DTLZ2(3)), PlatypusArchive(AdaptiveGrid(12)), 100)
    ours[:].clear()
    ours.density.clear()
    assert vectors(ours) == ours.archive.points.tolist()
    assert sum(ours.density) == len(ours) > 0


@pytest.mark.parametrize("options", [{}, {"maximize": "profit"}])
def test_names_stay_when_the_problem_gives_the_directions(options):
    archive = PlatypusArchive(names=["profit", "risk"], **options)
    assert archive.add(solution_at([1, 2], maximised_and_constrained()))
    assert archive.archive.to_frame().loc[0, "risk"] == 2
    assert archive.archive.maximize == (True, False)
