"""PymooArchive inside seeded runs of pymoo."""

import pickle

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem
from pymoo.util.archive import MultiObjectiveArchive

from pareto_archive import AdaptiveGrid, Outcome, is_nondominated
from pareto_archive.integrations.pymoo import PymooArchive


def run(problem, archive, generations=12, **options):
    algorithm = NSGA2(pop_size=20, archive=archive)
    return minimize(problem, algorithm, ("n_gen", generations), seed=1, **options)


def rows(archive, key="F"):
    return sorted(archive.get(key).tolist())


@pytest.mark.parametrize("name", ["zdt1", "tnk", "dtlz2"])
def test_it_ends_with_the_stock_archives_individuals(name):
    ours = run(get_problem(name), PymooArchive())
    stock = run(get_problem(name), MultiObjectiveArchive(max_size=None, truncate_size=None))
    # The stock `result.archive` lacks the last generation.
    assert rows(ours.archive) == rows(stock.algorithm.archive)
    assert rows(ours.archive, "X") == rows(stock.algorithm.archive, "X")
    assert ours.archive.archive.offered == ours.algorithm.evaluator.n_eval
    assert ours.archive.get("feas").all()
    assert bool(ours.archive.archive.counts[Outcome.INFEASIBLE]) == (name == "tnk")


def test_it_reads_as_a_population_of_the_runs_own_individuals():
    seen = []
    result = run(
        get_problem("zdt1"), PymooArchive(AdaptiveGrid(8)), callback=lambda a: seen.extend(a.off)
    )
    archive = result.archive
    X, F = archive.get("X", "F")
    assert (len(archive), X.shape) == (8, (8, 30))
    assert F.tolist() == archive.archive.points.tolist()
    assert all(held is seen[at] for held, at in zip(archive, archive.archive.ids, strict=True))
    assert archive[-1] is archive[np.int64(7)] is archive.archive.payloads[7]
    assert isinstance(archive[:2], Population)
    assert archive[F[:, 0] == F[:, 0].min()].get("F")[0, 0] == F[:, 0].min()


def test_it_takes_the_single_individuals_of_a_steady_state_algorithm():
    directions = np.array([[share, 1 - share] for share in np.linspace(0, 1, 10)])
    algorithm = MOEAD(directions, n_neighbors=4, archive=PymooArchive())
    result = minimize(get_problem("zdt1"), algorithm, ("n_gen", 4), seed=1)
    assert result.archive.archive.offered == result.algorithm.evaluator.n_eval == 40


def test_history_keeps_each_generations_own_archive():
    result = run(get_problem("zdt1"), PymooArchive(), generations=4, save_history=True)
    assert [step.archive.archive.offered for step in result.history] == [0, 20, 40, 60]


def test_a_pickled_algorithm_goes_on_as_if_never_stopped():
    algorithm = NSGA2(pop_size=20, archive=PymooArchive(AdaptiveGrid(6), seed=3))
    algorithm.setup(get_problem("bnh"), termination=("n_gen", 12), seed=1)
    for _ in range(5):
        algorithm.next()
    resumed = pickle.loads(pickle.dumps(algorithm)).run().archive
    whole = run(get_problem("bnh"), PymooArchive(AdaptiveGrid(6), seed=3)).archive
    assert resumed.archive.ids.tolist() == whole.archive.ids.tolist()
    assert resumed.get("X").tolist() == whole.get("X").tolist()


def test_failed_evaluations_are_counted_and_the_run_goes_on():
    seen = []
    objectives = [lambda x: x[0], lambda x: np.nan if x[1] > 0.7 else 1 - x[0] + x[1]]
    problem = FunctionalProblem(2, objectives, xl=0, xu=1)
    archive = run(problem, PymooArchive(), callback=lambda a: seen.extend(a.off.get("F"))).archive
    seen = np.array(seen)
    valid = seen[~np.isnan(seen).any(axis=1)]
    assert archive.archive.counts[Outcome.INVALID] == len(seen) - len(valid) > 0
    assert archive.get("F").tolist() == valid[is_nondominated(valid)].tolist()


def test_individuals_without_values_are_failures():
    population = Population.empty(3)
    with pytest.raises(ValueError, match="evaluate them first"):
        PymooArchive().add(population)
    population[1].F = np.array([1.0, 2.0])
    archive = PymooArchive().add(population)
    assert (list(archive), archive.archive.counts[Outcome.INVALID]) == ([population[1]], 2)


def test_an_offer_leaves_an_individual_open_to_later_constraints():
    population = Population.new(F=np.array([[1.0, 2], [2, 1]]), G=np.zeros((2, 1)))
    PymooArchive().add(population)
    population.set("G", np.array([[0.0], [3]]))
    assert population.get("cv").tolist() == [0, 3]


def test_a_violation_that_was_set_directly_counts():
    population = Population.new(F=np.array([[2.0, 2], [1, 1]]), CV=np.array([[0.0], [1]]))
    assert rows(PymooArchive().add(population)) == [[2, 2]]


def test_a_violation_within_pymoos_tolerance_is_feasible():
    population = Population.new(F=np.array([[2.0, 2], [1, 1]]), G=np.array([[0], [0.01]]))
    assert rows(PymooArchive().add(population)) == [[2, 2]]
    population[1].config["cv_eps"] = 0.1
    assert rows(PymooArchive().add(population)) == [[1, 1]]


@pytest.mark.parametrize("X", [np.array([[0], [1], [0]]), [{"a": 0}, {"a": 1}, {"a": 0}]])
def test_twins_must_differ_in_their_variables(X):
    population = Population.new(X=X, F=np.ones((3, 2)))
    assert list(PymooArchive(keep_duplicates=True).add(population)) == list(population[:2])
    assert list(PymooArchive().add(population)) == [population[0]]


def test_the_result_can_be_used_as_a_population():
    archive = run(get_problem("zdt1"), PymooArchive(AdaptiveGrid(8))).archive
    others = Population.new(X=np.zeros((2, 30)))
    assert list(Population.merge(archive, others)) == [*archive, *others]
    assert list(Population.merge(others, archive, archive)) == [*others, *archive, *archive]
    assert (archive.has("F"), archive.has("absent"), archive.shape) == (True, False, (8,))
    assert archive.collect(lambda each: each.F).tolist() == archive.get("F").tolist()
    assert list(np.asarray(archive)) == list(Population(archive)) == list(archive)
    assert len(MultiObjectiveArchive().add(archive[:2]).add(archive)) == 8

    twin = archive.copy().add(Population.new(X=np.zeros((1, 30)), F=np.zeros((1, 2))))
    archive[:][0] = others[0]
    assert (len(twin), len(archive)) == (1, 8)
    assert archive.get("F").tolist() == archive.archive.points.tolist()


@pytest.mark.parametrize("name", ["NSGA2", "MOEAD"])
def test_the_result_starts_another_run_as_a_population_does(name):
    archive = run(get_problem("zdt1"), PymooArchive(AdaptiveGrid(8))).archive
    directions = np.array([[share, 1 - share] for share in np.linspace(0, 1, 8)])

    def go_on(start):
        algorithm = NSGA2(8, start) if name == "NSGA2" else MOEAD(directions, 3, sampling=start)
        return rows(minimize(get_problem("zdt1"), algorithm, ("n_gen", 3), seed=1).pop)

    assert go_on(archive) == go_on(archive[:]) != rows(archive)
    assert archive.get("F").tolist() == archive.archive.points.tolist()
