"""`attach` on every multi-objective algorithm of pymoo, and in each way of running one."""

import copy
import importlib
import multiprocessing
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
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.core.termination import Termination
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem
from pymoo.problems.static import StaticProblem
from shipped import COPIES, assert_holds_the_front, build, excess, subclasses_in

from pareto_archive import AdaptiveGrid, Outcome, ParetoArchiveWarning
from pareto_archive.integrations.pymoo import PymooArchive

# AGE-MOEA has numba compile a few functions, which run sooner here as plain Python.
PLAIN_PYTHON = SimpleNamespace(
    jit=lambda **_: lambda function: function, intp=np.intp, boolean=bool, float64=float
)
with pytest.MonkeyPatch.context() as patch:
    patch.setitem(sys.modules, "numba", PLAIN_PYTHON)
    importlib.import_module("pymoo.algorithms.moo.age2")
ALGORITHMS = subclasses_in(pymoo.algorithms.moo, Algorithm)
UNCONSTRAINED = {"MOEAD", "ParallelMOEAD", "DNSGA2", "KGB"}
"""These refuse constraints."""
pytestmark = pytest.mark.filterwarnings("error::pareto_archive.ParetoArchiveWarning")
DIRECTIONS = np.array([[share, 1 - share] for share in np.linspace(0, 1, 12)])


class Logged(Problem):
    def __init__(self, is_constrained=False):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=int(is_constrained), xl=0.0, xu=1.0)
        self.log = []

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.column_stack([X[:, 0] + X[:, 2], (1 + X[:, 1]) * (1 - X[:, 0] ** 0.5)])
        if self.n_ieq_constr:
            out["G"] = excess(X.T)
        self.log += zip(X.tolist(), out["F"].tolist(), strict=True)


def held(adapter):
    return [(each.X.tolist(), each.F.tolist()) for each in adapter]


def new(name):
    if (name, pymoo.__version__) == ("PINSGA2", "0.6.1.5"):
        pytest.skip("in that release of pymoo, its constructor fails")
    arguments = {"ref_points": np.array([[0.5, 0.5]]), "n_neighbors": 4}
    if name == "RNSGA3":
        arguments["pop_per_ref_point"] = 10
    elif name in ("MOEAD", "ParallelMOEAD", "CTAEA"):
        arguments["ref_dirs"] = DIRECTIONS
    else:
        arguments.update(ref_dirs=DIRECTIONS, pop_size=12)
    # SPEA2's default survival is one object, which remembers each run.
    return copy.deepcopy(build(ALGORITHMS[name], arguments))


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
    algorithm = new(name)
    adapter = PymooArchive().attach(algorithm)
    log = logged_run(algorithm)
    assert_holds_the_front(adapter, held(adapter), log)
    assert log == logged_run(new(name))


def minimize_twice(algorithm, problem):
    for seed in 1, 2:
        result = minimize(problem, algorithm, ("n_gen", 2), seed=seed)
    return result.algorithm


def copied(way):
    def run(algorithm, problem):
        twin = COPIES[way](algorithm)
        twin.setup(problem, termination=("n_gen", 4), seed=1).run()
        assert algorithm.problem is None or algorithm is twin
        return twin

    return run


def ask_and_tell(algorithm, problem):
    """The algorithm's evaluator gives the objectives, and the constraints come only afterwards."""
    algorithm.setup(problem, termination=("n_gen", 4), seed=1)
    while algorithm.has_next():
        # DNSGA2 and KGB ask for nothing, and evaluate while they advance.
        if (infills := algorithm.ask()) is not None:
            F, G = problem.evaluate(np.atleast_2d(infills.get("X")), return_values_of=["F", "G"])
            algorithm.evaluator.eval(StaticProblem(Problem(n_var=3, n_obj=2), F=F), infills)
            if problem.has_constraints():
                infills.set("G", G)
        algorithm.tell(infills=infills)
    return algorithm


def infill_and_advance(algorithm, problem):
    algorithm.setup(problem, termination=("n_gen", 4), seed=1)
    while algorithm.has_next():
        if (infills := algorithm.infill()) is not None:
            Evaluator().eval(problem, infills)
        algorithm.advance(infills)
    return algorithm


WAYS = {way: copied(way) for way in COPIES}
WAYS |= {way.__name__: way for way in (minimize_twice, ask_and_tell, infill_and_advance)}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_constrained_search_is_the_same_however_it_is_run(name, way):
    def finished(adapter):
        np.random.seed(1)
        random.seed(1)
        algorithm = new(name)
        if adapter is not None:
            adapter.attach(algorithm)
        return WAYS[way](algorithm, Logged(name not in UNCONSTRAINED))

    algorithm, alone = finished(PymooArchive()), finished(None)
    adapter, log = PymooArchive.attached_to(algorithm), algorithm.problem.log
    assert log == alone.problem.log
    assert algorithm.pop.get("CV").tolist() == alone.pop.get("CV").tolist()
    assert_holds_the_front(adapter, held(adapter), log, name not in UNCONSTRAINED)


class Enough(Termination):
    def __init__(self, adapter):
        super().__init__()
        self.adapter = adapter

    def _update(self, algorithm):
        return float(self.adapter.archive.offered >= 36 or algorithm.n_gen >= 9)


@pytest.mark.parametrize("is_in_algorithm", [False, True])
def test_a_termination_that_holds_it_sees_the_offers(is_in_algorithm):
    algorithm = NSGA2(12)
    termination = Enough(PymooArchive().attach(algorithm))
    if is_in_algorithm:
        algorithm.termination, termination = termination, None
    assert len(minimize(Logged(), algorithm, termination).problem.log) == 36


def test_a_termination_that_holds_one_that_is_not_attached_is_warned_of():
    adapter = PymooArchive()
    with pytest.warns(ParetoArchiveWarning, match="attach the adapter to the algorithm first"):
        minimize(Logged(), NSGA2(12, archive=adapter), Enough(adapter))


@pytest.mark.parametrize("base", [Callback, object])
def test_a_callback_that_holds_it_sees_the_offers(base):
    seen, adapter = [], PymooArchive()

    class Watcher(base):
        def __init__(self):
            super().__init__()
            self.adapter = adapter

        def __call__(self, algorithm):
            seen.append(self.adapter.archive.offered)

    algorithm = NSGA2(12, callback=Watcher())
    adapter.attach(algorithm)
    logged_run(algorithm)
    assert seen == [12, 24, 36, 48]


def test_the_users_own_deep_copies_stay_independent():
    algorithm = NSGA2(12)
    adapter = PymooArchive().attach(algorithm)
    logged_run(algorithm)
    twins = [copy.deepcopy(adapter), copy.deepcopy([algorithm, Callback(), adapter])[-1]]
    twins += [copy.deepcopy(NSGA2(12, sampling=adapter)).initialization.sampling]
    logged_run(algorithm)
    assert [each.archive.offered for each in (adapter, *twins)] == [96, 48, 48, 48]


def test_algorithms_that_share_an_evaluator_fill_their_own_adapters():
    evaluator = Evaluator()
    algorithms = [NSGA2(size, evaluator=evaluator) for size in (8, 10, 12)]
    adapters = [PymooArchive().attach(algorithm) for algorithm in algorithms[:2]]
    for algorithm in algorithms:
        algorithm.setup(Logged(), termination=("n_gen", 9), seed=1)
    for _ in range(2):
        for algorithm in algorithms:
            algorithm.next()
            algorithm.tell(evaluator.eval(algorithm.problem, algorithm.ask()))
    for adapter, algorithm in zip(adapters, algorithms, strict=False):
        assert_holds_the_front(adapter, held(adapter), algorithm.problem.log)


def functional(objective):
    return FunctionalProblem(2, [lambda x: x[0], objective], xl=0, xu=1)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (lambda: get_problem("zdt1"), lambda: get_problem("zdt2")),
        (lambda: get_problem("zdt1"), lambda: get_problem("zdt1", n_var=5)),
        (lambda: functional(lambda x: 1 - x[0]), lambda: functional(lambda x: 2 - x[0])),
    ],
)
def test_it_warns_of_a_second_problem_until_it_is_cleared(first, second):
    algorithm = NSGA2(12)
    adapter = PymooArchive().attach(algorithm)
    for _ in range(2):
        minimize(first(), algorithm, ("n_gen", 1))
    with pytest.warns(ParetoArchiveWarning, match="solutions of another problem"):
        minimize(second(), algorithm, ("n_gen", 1))
    adapter.archive.clear()
    minimize(first(), algorithm, ("n_gen", 1))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("read", [len, list, lambda best: best.get("F"), lambda best: best.archive])
def test_it_warns_once_when_read_after_a_run_in_another_process(read):
    algorithm = NSGA2(12)
    adapter = PymooArchive().attach(algorithm)
    read(adapter)
    worker = multiprocessing.get_context("fork").Process(target=logged_run, args=[algorithm])
    worker.start()
    worker.join()
    with pytest.warns(ParetoArchiveWarning, match="as in another process"):
        read(adapter)
    assert len(adapter) == 0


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


def told(algorithm, values, **attributes):
    population = algorithm.ask()
    population.set("F", values)
    for individual in population:
        for name, value in attributes.items():
            setattr(individual, name, value)
    algorithm.tell(population)
    return population


@pytest.mark.parametrize("attributes", [{}, {"note": "mine"}])
def test_a_kept_individual_is_a_whole_and_separate_copy(attributes):
    algorithm = NSGA2(2).setup(Logged(), seed=1)
    adapter = PymooArchive().attach(algorithm)
    for best in 1.0, 0.0:
        population = told(algorithm, np.array([[best, 2], [2, best]]), **attributes)
        for kept, individual in zip(adapter, population, strict=True):
            assert vars(kept).keys() == vars(individual).keys()
            individual.F[:] = 9
        assert adapter.get("F").tolist() == [[best, 2], [2, best]]


def test_failed_evaluations_are_counted():
    algorithm = NSGA2(2).setup(Logged(), seed=1)
    adapter = PymooArchive().attach(algorithm)
    for best in 1.0, 0.0:
        told(algorithm, np.array([[best, 2], [np.nan, 0]]))
    assert (adapter.get("F").tolist(), adapter.archive.counts[Outcome.INVALID]) == ([[0, 2]], 2)
