"""`attach` on every multi-objective algorithm of pymoo, and in each way of running one."""

import copy
import importlib
import pickle
import random
import sys
from types import SimpleNamespace

import numpy as np
import pymoo.algorithms.moo
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.algorithm import Algorithm
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.static import StaticProblem
from shipped import assert_holds_the_front, build, subclasses_in

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.pymoo import PymooArchive

# AGE-MOEA has numba compile a few functions, which run sooner here as plain Python.
PLAIN_PYTHON = SimpleNamespace(
    jit=lambda **_: lambda function: function, intp=np.intp, boolean=bool, float64=float
)
with pytest.MonkeyPatch.context() as patch:
    patch.setitem(sys.modules, "numba", PLAIN_PYTHON)
    importlib.import_module("pymoo.algorithms.moo.age2")
ALGORITHMS = subclasses_in(pymoo.algorithms.moo, Algorithm)
DIRECTIONS = np.array([[share, 1 - share] for share in np.linspace(0, 1, 12)])


class Logged(Problem):
    def __init__(self):
        super().__init__(n_var=3, n_obj=2, xl=0.0, xu=1.0)
        self.log = []

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.column_stack([X[:, 0] + X[:, 2], (1 + X[:, 1]) * (1 - X[:, 0] ** 0.5)])
        self.log += zip(X.tolist(), out["F"].tolist(), strict=True)


def held(adapter):
    return [(each.X.tolist(), each.F.tolist()) for each in adapter]


def new(name):
    arguments = {"ref_points": np.array([[0.5, 0.5]]), "n_neighbors": 4}
    if name == "RNSGA3":
        arguments["pop_per_ref_point"] = 10
    elif name in ("MOEAD", "ParallelMOEAD", "CTAEA"):
        arguments["ref_dirs"] = DIRECTIONS
    else:
        arguments.update(ref_dirs=DIRECTIONS, pop_size=12)
    return build(ALGORITHMS[name], arguments)


def logged_run(algorithm, generations=4, **options):
    # Some operators draw from the global generators.
    np.random.seed(1)
    random.seed(1)
    problem = Logged()
    minimize(problem, algorithm, ("n_gen", generations), seed=1, **options)
    return problem.log


def test_the_algorithms_are_found():
    assert {"NSGA2", "MOEAD", "CTAEA", "SMSEMOA", "DNSGA2"} < set(ALGORITHMS)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_it_holds_the_front_of_the_log_and_leaves_the_search_alone(name):
    if (name, pymoo.__version__) == ("PINSGA2", "0.6.1.5"):
        pytest.skip("in that release of pymoo, its constructor fails")
    algorithm = new(name)
    adapter = PymooArchive().attach(algorithm)
    log = logged_run(algorithm)
    assert_holds_the_front(adapter, held(adapter), log)
    assert log == logged_run(new(name))


@pytest.mark.parametrize(
    "options", [{"copy_algorithm": False}, {"save_history": True}, {"evaluator": Evaluator()}]
)
def test_with_the_options_of_minimize(options):
    algorithm = NSGA2(12, archive=PymooArchive(AdaptiveGrid(5)))
    first, second = PymooArchive(), PymooArchive()
    assert first.attach(algorithm).attach(algorithm) is first
    second.attach(algorithm)
    log = logged_run(algorithm, **options)
    for adapter in first, second:
        assert_holds_the_front(adapter, held(adapter), log)


def test_with_an_evaluator_of_the_users():
    class Direct(Evaluator):
        def eval(self, problem, pop, **kwargs):
            pop.set("F", problem.evaluate(pop.get("X")))

    sizes = []
    for evaluator in Direct(), Evaluator(callback=lambda pop: sizes.append(len(pop))):
        algorithm = NSGA2(12, evaluator=evaluator)
        adapter = PymooArchive().attach(algorithm)
        log = logged_run(algorithm)
        assert_holds_the_front(adapter, held(adapter), log)
    assert sizes == [12] * 4


def test_attaching_to_a_copy_leaves_the_original_alone():
    algorithm = NSGA2(12)
    PymooArchive().attach(algorithm)
    later = PymooArchive().attach(copy.deepcopy(algorithm))
    logged_run(algorithm)
    assert later.archive.offered == 0


def test_a_checkpoint_carries_it():
    algorithm = NSGA2(12)
    stopped = PymooArchive().attach(algorithm)
    algorithm.setup(Logged(), termination=("n_gen", 6), seed=1)
    for _ in range(3):
        algorithm.next()
    restored = pickle.loads(pickle.dumps(algorithm))
    result = minimize(restored.problem, restored)
    adapter = PymooArchive.attached_to(restored)
    assert_holds_the_front(adapter, held(adapter), result.problem.log)
    assert (stopped.archive.offered, adapter.archive.offered) == (36, 72)


@pytest.mark.parametrize("is_own_evaluator", [True, False])
def test_ask_and_tell(is_own_evaluator):
    problem, algorithm = Logged(), NSGA2(12)
    algorithm.setup(problem, termination=("n_gen", 3), seed=1)
    adapter = PymooArchive().attach(algorithm)
    while algorithm.has_next():
        population = algorithm.ask()
        values = StaticProblem(Problem(n_var=3, n_obj=2), F=problem.evaluate(population.get("X")))
        (algorithm.evaluator if is_own_evaluator else Evaluator()).eval(values, population)
        algorithm.tell(infills=population)
        for individual in population:
            individual.X *= 0.99
    assert_holds_the_front(adapter, held(adapter), problem.log)


def test_an_algorithm_that_relaxes_constraints_leaves_only_feasible_members():
    def run(adapter):
        algorithm = AdaptiveEpsilonConstraintHandling(NSGA2(12))
        if adapter is not None:
            adapter.attach(algorithm)
        return minimize(get_problem("tnk"), algorithm, ("n_gen", 8), seed=1).pop.get("X").tolist()

    adapter = PymooArchive()
    assert run(adapter) == run(None)
    assert adapter.archive.offered == 96
    assert adapter.get("G").max() <= 0


def test_wrapping_after_attach_is_refused():
    algorithm = NSGA2(12)
    PymooArchive().attach(algorithm)
    with pytest.raises(TypeError, match="attach to the outer one"):
        logged_run(AdaptiveEpsilonConstraintHandling(algorithm))


def test_what_is_no_algorithm_is_refused():
    with pytest.raises(TypeError, match="not the class NSGA2"):
        PymooArchive().attach(NSGA2)
    with pytest.raises(ValueError, match="no PymooArchive is attached to this NSGA2"):
        PymooArchive.attached_to(NSGA2())
