"""DeapArchive inside seeded runs of DEAP."""

import math
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, base, tools
from shipped import build, front_of

from pareto_archive import AdaptiveGrid, EpsilonPareto, Outcome
from pareto_archive.integrations.deap import DeapArchive

WEIGHTS = [3, 5, 2, 7, 4, 3, 6, 2, 5, 4]
VALUES = [4, 6, 2, 9, 5, 4, 8, 3, 6, 4]


class Fitness(base.Fitness):
    weights = (-1.0, 8.0)


class Constrained(base.ConstrainedFitness):
    weights = Fitness.weights


class Knapsack(list):
    def __init__(self, bits=(), values=()):
        super().__init__(bits)
        self.fitness = Fitness(values)


def weight_and_value(bits):
    return int(np.dot(bits, WEIGHTS)), int(np.dot(bits, VALUES))


def toolbox_for(evaluate=weight_and_value):
    toolbox = base.Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutFlipBit, indpb=0.2)
    toolbox.register("select", tools.selNSGA2)
    return toolbox


def first_population():
    random.seed(1)
    return [Knapsack(random.choices([0, 1], k=10)) for _ in range(20)]


def evolve(population, hall, generations=10, evaluate=weight_and_value):
    toolbox = toolbox_for(evaluate)
    algorithms.eaMuPlusLambda(
        population, toolbox, 20, 20, 0.5, 0.5, generations, halloffame=hall, verbose=False
    )
    return hall


def vectors(hall):
    return [individual.fitness.values for individual in hall]


def test_it_ends_with_the_stock_fronts_individuals_in_its_order():
    stock = evolve(first_population(), tools.ParetoFront())
    twins = evolve(first_population(), DeapArchive(keep_duplicates=True))
    assert (twins.items, twins.keys, str(twins)) == (stock.items, stock.keys, str(stock))
    assert list(reversed(twins)) == list(reversed(stock))
    ours = evolve(first_population(), DeapArchive())
    assert vectors(ours) == list(dict.fromkeys(vectors(stock)))
    assert len(ours) < len(stock)
    assert ours.archive.maximize == (False, True)


def test_infeasible_individuals_stay_out_as_they_do_from_the_stock_front():
    def run(hall):
        population, toolbox = first_population(), toolbox_for()
        for _ in range(10):
            population = algorithms.varAnd(population, toolbox, 0.5, 0.5)
            for individual in population:
                values = weight_and_value(individual)
                individual.fitness = Constrained(constraint_violation=[values[0] > 20])
                if values[0] <= 20:
                    individual.fitness.values = values
            hall.update(population)
        return hall

    ours = run(DeapArchive())
    assert set(vectors(ours)) == set(vectors(run(tools.ParetoFront())))
    assert ours.archive.points[:, 0].max() <= 20
    assert ours.archive.counts[Outcome.INVALID] > 0


def test_a_violation_counts_even_beside_values():
    good, better = Knapsack([0], (5, 5)), Knapsack([1])
    better.fitness = Constrained((1, 9), [False, True])
    hall = DeapArchive()
    hall.update([better, good, better])
    assert (hall.items, hall.archive.counts[Outcome.INFEASIBLE]) == ([good], 1)
    assert hall[0] is not good


@pytest.mark.parametrize("keep_duplicates", [False, True])
def test_it_holds_copies_that_later_mutation_leaves_alone(keep_duplicates):
    population, hall = first_population(), DeapArchive(keep_duplicates=keep_duplicates)
    evolve(population, hall)
    for individual in population:
        individual[:] = [0] * 10
    assert all(isinstance(individual, Knapsack) for individual in hall)
    assert list(map(weight_and_value, hall)) == vectors(hall)


def test_an_epsilon_is_in_the_objectives_units_whatever_the_weights():
    hall = DeapArchive(EpsilonPareto(1.0))
    hall.update([Knapsack([0], (1.5, 1.25)), Knapsack([1], (2.5, 1.75))])
    assert vectors(hall) == [(1.5, 1.25)]


def test_a_pickled_checkpoint_goes_on_as_if_never_stopped():
    population = first_population()
    hall = evolve(population, DeapArchive(AdaptiveGrid(6)), 4)
    checkpoint = pickle.dumps((population, hall, random.getstate()))
    evolve(population, hall, 6)
    population, resumed, state = pickle.loads(checkpoint)
    random.setstate(state)
    evolve(population, resumed, 6)
    assert (resumed.items, resumed.archive.counts) == (hall.items, hall.archive.counts)
    assert len(resumed) == resumed.maxsize == 6


def test_failed_evaluations_are_counted_and_the_run_goes_on():
    failures = []

    def flaky(bits):
        if bits[0] and bits[1]:
            failures.append(bits)
            return math.nan, math.nan
        return weight_and_value(bits)

    hall = evolve(first_population(), DeapArchive(), evaluate=flaky)
    assert hall.archive.counts[Outcome.INVALID] == len(failures) > 0
    assert list(map(weight_and_value, hall)) == vectors(hall)
    with pytest.raises(ValueError, match="no objective values"):
        DeapArchive(on_invalid="raise").update([Knapsack()])


def test_similar_decides_what_is_a_twin_and_takes_arrays():
    class Genes(np.ndarray):
        fitness = Fitness((1, 1))

    population = [np.array(genes).view(Genes) for genes in ([0, 1], [0, 2], [0, 1])]
    default = DeapArchive(keep_duplicates=True)
    by_first = DeapArchive(keep_duplicates=True, similar=lambda a, b: a[0] == b[0])
    default.update(population)
    by_first.update(population)
    assert (len(default), len(by_first)) == (2, 1)


def test_insert_remove_and_clear():
    hall = DeapArchive()
    for cost in 2, 3, 1:
        hall.insert(Knapsack([cost], (cost, cost)))
    hall.remove(-1)
    assert hall.items == [[1], [2]]
    hall.clear()
    assert hall.items == []


def test_a_weight_of_zero_is_refused():
    individual = Knapsack([0], (1, 1))
    individual.fitness.weights = (1.0, 0.0)
    with pytest.raises(ValueError, match="no direction"):
        DeapArchive().update([individual])


@pytest.mark.parametrize("is_resumed", [False, True])
def test_a_clone_that_lost_its_violation_is_still_infeasible(is_resumed):
    def evaluate(individual):
        values = weight_and_value(individual)
        if values[0] > 20:
            individual.fitness.constraint_violation = [True]
        return values

    population, hall, toolbox = first_population(), DeapArchive(), toolbox_for(evaluate)
    toolbox.register("select", tools.selTournament, tournsize=2)
    for individual in population:
        individual.fitness = Constrained()
    for _ in range(2):
        population, _ = algorithms.eaSimple(
            population, toolbox, 0.3, 0.2, 3, halloffame=hall, verbose=False
        )
        if is_resumed:
            population = pickle.loads(pickle.dumps(population))
    assert hall.archive.counts[Outcome.INFEASIBLE] > 0
    assert 0 < hall.archive.points[:, 0].max() <= 20


def test_the_least_infeasible_individual_is_held_with_its_violation():
    individual, hall = Knapsack([1]), DeapArchive()
    individual.fitness = Constrained((1, 9), [False, True])
    hall.insert(individual)
    assert hall[0].fitness.constraint_violation == [False, True]


class Gene:
    def __init__(self, value):
        self.values, self.itself, self.function = np.array([value, 0]), self, weight_and_value


class Plain:
    def __init__(self, value):
        self.genes, self.fitness = {"first": Gene(value)}, Fitness((1, 1))


@pytest.mark.parametrize("make", [Plain, lambda value: Knapsack([Gene(value)], (1, 1))])
def test_individuals_with_no_equality_of_their_own_are_not_their_own_twins(make):
    population, hall = [make(1), make(2)], DeapArchive(keep_duplicates=True)
    for _ in range(10):
        hall.update(population)
    assert len(hall) == 2


def test_editing_the_items_leaves_the_hall_alone():
    hall = evolve(first_population(), DeapArchive(), 2)
    before = vectors(hall)
    hall.items.reverse()
    hall.items.pop()
    assert vectors(hall) == before


def logged_run(name, hall):
    log = []

    def evaluate(bits):
        weight, value = weight_and_value(bits)
        log.append((list(bits), (weight, -value)))
        return weight, value

    toolbox = toolbox_for(evaluate)
    toolbox.register("generate", lambda: [Knapsack(random.choices([0, 1], k=10)) for _ in range(9)])
    toolbox.register("update", lambda _: None)
    arguments = {"population": first_population(), "toolbox": toolbox, "mu": 10, "lambda_": 20}
    arguments.update(cxpb=0.5, mutpb=0.4, ngen=5, halloffame=hall, verbose=False)
    build(getattr(algorithms, name), arguments)
    return log


@pytest.mark.parametrize("name", [name for name in vars(algorithms) if name.startswith("ea")])
def test_it_holds_the_front_of_the_log_and_leaves_the_search_alone(name):
    log = logged_run(name, hall := DeapArchive())
    assert log == logged_run(name, None)
    assert sorted((weight, -value) for weight, value in vectors(hall)) == front_of(log)
    assert list(map(weight_and_value, hall)) == vectors(hall)
