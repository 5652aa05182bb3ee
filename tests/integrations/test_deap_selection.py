"""`sel_nsga2` against DEAP's own `selNSGA2`."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from deap import algorithms, base, benchmarks, tools
from hypothesis import given
from hypothesis import strategies as st

from pareto_archive.integrations.deap import sel_nsga2
from support.streams import SHAPES, stream


class Design(list):
    def __init__(self, genes, fitness):
        super().__init__(genes)
        self.fitness = fitness


def fitness_class(weights, parent=base.Fitness, **methods):
    return type("Fitness", (parent,), {"weights": tuple(weights), **methods})


def outcome(select, kind, rows, k):
    """Who is chosen, and the distance that each individual is left with, to the last bit."""
    designs = [Design([number], kind(row)) for number, row in enumerate(rows)]
    chosen = select(designs, k)
    assert all(design is designs[design[0]] for design in chosen)
    return chosen, [repr(getattr(design.fitness, "crowding_dist", None)) for design in designs]


def assert_same(kind, rows, k):
    assert outcome(sel_nsga2, kind, rows, k) == outcome(tools.selNSGA2, kind, rows, k)


@pytest.fixture
def _no_stock_sort(monkeypatch):
    monkeypatch.delattr(tools.emo, "sortNondominated")


@given(
    st.lists(st.sampled_from([-1.0, 1.0, -0.3, 7.0, 1, -2]), min_size=1, max_size=6),
    st.sampled_from(SHAPES),
    st.integers(1, 70),
    st.integers(0, 80),
    st.integers(0, 999),
    st.lists(st.sampled_from([math.inf, -math.inf, math.nan, -0.0, 1e308]), max_size=3),
)
def test_it_chooses_as_deap_does(weights, shape, length, k, seed, awkward):
    rows, draws = stream(shape, length, len(weights), seed), random.Random(seed)
    for value in awkward:
        draws.choice(rows)[draws.randrange(len(weights))] = value
    rows += draws.choices(rows, k=seed % 9)
    draws.shuffle(rows)
    assert_same(fitness_class(weights), rows, k)


@pytest.mark.parametrize(
    "number",
    [int, np.int64, np.float32, np.float64, lambda n: 2**60 + int(n), lambda n: Fraction(n) / 3],
)
def test_numbers_of_any_type(number):
    rows = [list(map(number, row)) for row in stream("ties", 60, 3)]
    assert_same(fitness_class([1, -1, 3]), rows, 40)


@pytest.mark.usefixtures("_no_stock_sort")
@pytest.mark.parametrize("number", [int, float, np.float32, np.float64])
def test_usual_numbers_are_not_left_to_deap(number):
    rows = [list(map(number, row)) for row in [(3, 3), (1, 2), (2, 1)]]
    assert outcome(sel_nsga2, fitness_class([-1.0, -1.0]), rows, 2)[0] == [[1], [2]]


def test_a_fitness_that_compares_in_its_own_way():
    kind = fitness_class([1.0, 1.0], dominates=lambda a, b: sum(a.wvalues) > sum(b.wvalues) + 1)
    assert_same(kind, stream("ties", 40, 2), 25)


def test_no_individuals_or_no_values():
    assert_same(fitness_class([1.0, 1.0]), [], 3)
    assert_same(fitness_class([1.0, 1.0]), [(), ()], 1)


@pytest.mark.parametrize("trouble", [None, 1e3, math.inf, math.nan])
def test_a_seeded_run_is_the_same(trouble):
    """A design that breaks the constraint gets a penalty, or fails."""
    kind, bounds = fitness_class([-1.0, 2.0, -1.0]), {"eta": 20, "low": 0, "up": 1}

    def evaluate(design):
        if trouble is not None and design[0] < 0.2:
            return trouble, -trouble, trouble
        first, second, third = benchmarks.dtlz2(design, 3)
        return first, -second, third

    def last_population(select):
        random.seed(1)
        toolbox = base.Toolbox()
        toolbox.register("evaluate", evaluate)
        toolbox.register("mate", tools.cxSimulatedBinaryBounded, **bounds)
        toolbox.register("mutate", tools.mutPolynomialBounded, indpb=0.2, **bounds)
        toolbox.register("select", select)
        designs = [Design([random.random() for _ in range(5)], kind()) for _ in range(24)]
        return algorithms.eaMuPlusLambda(designs, toolbox, 24, 24, 0.6, 0.2, 15, verbose=False)[0]

    assert last_population(sel_nsga2) == last_population(tools.selNSGA2)
