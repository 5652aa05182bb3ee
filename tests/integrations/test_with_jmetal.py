"""JMetalArchive inside seeded runs of jMetalPy."""

import math
import pickle

import numpy as np
import pytest
from jmetal.algorithm.multiobjective.nsgaii import NSGAII
from jmetal.algorithm.multiobjective.smpso import SMPSO
from jmetal.operator.crossover import SBXCrossover
from jmetal.operator.mutation import PolynomialMutation
from jmetal.problem import ZDT1, Tanaka
from jmetal.problem.multiobjective.rwa import Ahmad2017
from jmetal.util.archive import NonDominatedSolutionsArchive
from jmetal.util.comparator import DominanceWithConstraintsComparator
from jmetal.util.constraint_handling import is_feasible
from jmetal.util.evaluator import SequentialEvaluatorWithArchive
from jmetal.util.termination_criterion import StoppingByEvaluations

from pareto_archive import AdaptiveGrid, Outcome
from pareto_archive.integrations.jmetal import JMetalArchive


class Flaky(ZDT1):
    failures = 0

    def evaluate(self, solution):
        super().evaluate(solution)
        if solution.variables[1] > 0.8:
            self.failures += 1
            solution.objectives[1] = math.nan
        return solution


def nsga2(problem, archive):
    rng = np.random.default_rng(1)
    NSGAII(
        problem,
        population_size=20,
        offspring_population_size=20,
        mutation=PolynomialMutation(0.2, rng=rng),
        crossover=SBXCrossover(0.9, rng=rng),
        termination_criterion=StoppingByEvaluations(200),
        population_evaluator=SequentialEvaluatorWithArchive(archive),
        rng=rng,
    ).run()
    return archive


def smpso(problem, leaders, evaluations):
    rng, stop = np.random.default_rng(1), StoppingByEvaluations(evaluations)
    mutation = PolynomialMutation(0.1, rng=rng)
    algorithm = SMPSO(problem, 20, mutation, leaders, termination_criterion=stop, rng=rng)
    algorithm.run()
    return algorithm


def vectors(solutions):
    return [solution.objectives for solution in solutions]


@pytest.mark.parametrize("problem", [ZDT1, Tanaka, Ahmad2017], ids=["free", "bound", "maximised"])
def test_nsga2_ends_with_the_stock_archives_vectors(problem):
    ours = nsga2(problem(), JMetalArchive())
    stock = nsga2(problem(), NonDominatedSolutionsArchive(DominanceWithConstraintsComparator()))
    assert ours.solution_list == stock.solution_list
    assert (ours.size(), ours.get(1)) == (stock.size(), stock.get(1))
    assert all(map(is_feasible, ours))
    assert bool(ours.archive.counts[Outcome.INFEASIBLE]) == (problem is Tanaka)


def test_smpso_follows_its_leaders():
    leaders = JMetalArchive(AdaptiveGrid(10))
    front = smpso(ZDT1(), leaders, 1500).result()
    assert type(front) is list
    assert len(front) == leaders.maximum_size == 10
    assert vectors(front) == leaders.archive.points.tolist()
    first_swarm = smpso(ZDT1(), JMetalArchive(), 20).solutions
    assert all(map(leaders.archive.covers, vectors(first_swarm)))
    ends_first = sorted(front, key=lambda s: -s.attributes["crowding_distance"])
    assert leaders.comparator.compare(ends_first[0], ends_first[-1]) == -1


def test_a_pickled_algorithm_goes_on_as_if_never_stopped():
    whole = smpso(Tanaka(), JMetalArchive(AdaptiveGrid(6)), 400)
    resumed = pickle.loads(pickle.dumps(smpso(Tanaka(), JMetalArchive(AdaptiveGrid(6)), 200)))
    for _ in range(10):
        resumed.step()
        resumed.update_progress()
    assert resumed.result() == whole.result()
    assert resumed.leaders.archive.counts == whole.leaders.archive.counts


def test_failed_evaluations_are_counted_and_the_run_goes_on():
    problem = Flaky()
    archive = nsga2(problem, JMetalArchive()).archive
    assert archive.counts[Outcome.INVALID] == problem.failures > 0
    assert archive.offered == 200


def test_a_batch_is_added_in_order_and_a_nan_constraint_is_a_failure():
    problem, archive = Tanaka(), JMetalArchive()
    solutions = [problem.create_solution() for _ in range(4)]
    for solution, constraints in zip(
        solutions, ([-1, -2], [math.nan, 1], [5, -2.5], [-2, -1]), strict=True
    ):
        solution.constraints = constraints
    archive.add_batch(solutions)
    assert archive.solution_list[0] is solutions[2]
    assert (archive.archive.violation, archive.archive.counts[Outcome.INVALID]) == (2.5, 1)


def test_editing_the_result_leaves_the_adapter_alone():
    leaders = JMetalArchive(AdaptiveGrid(10))
    algorithm = smpso(ZDT1(), leaders, 200)
    algorithm.result().sort(key=lambda solution: solution.objectives)
    algorithm.result().pop()
    assert vectors(algorithm.result()) == leaders.archive.points.tolist()


def test_a_solution_offered_again_is_not_its_own_twin():
    first, second = ZDT1().create_solution(), ZDT1().create_solution()
    archive = JMetalArchive(keep_duplicates=True)
    assert [archive.add(each) for each in (first, second, first)] == [True, False, False]
    assert archive.solution_list == [first, second]
