"""`attach` on every multi-objective algorithm of jMetalPy."""

import pickle
import random

import jmetal.algorithm.multiobjective
import jmetal.component.algorithm.multiobjective
import numpy as np
import pytest
from jmetal.algorithm.multiobjective.nsgaiii import UniformReferenceDirectionFactory
from jmetal.component.catalogue.common.termination import TerminationByEvaluations
from jmetal.core.algorithm import Algorithm, DynamicAlgorithm
from jmetal.core.solution import FloatSolution
from jmetal.lab.experiment import Experiment, Job
from jmetal.operator.crossover import DifferentialEvolutionCrossover, SBXCrossover
from jmetal.operator.mutation import NonUniformMutation, PolynomialMutation, UniformMutation
from jmetal.problem import ZDT1, ZDT2
from jmetal.util.aggregation_function import Tschebycheff
from jmetal.util.archive import CrowdingDistanceArchive, CrowdingDistanceArchiveWithReferencePoint
from jmetal.util.density_estimator import CrowdingDistanceDensityEstimator
from jmetal.util.neighborhood import C9
from jmetal.util.termination_criterion import StoppingByEvaluations
from shipped import COPIES, assert_holds_the_front, build, defined_in, excess, subclasses_in

from pareto_archive import AdaptiveGrid, ParetoArchiveWarning, Unbounded
from pareto_archive.integrations.jmetal import JMetalArchive

LEFT_OUT = {"DistributedNSGAII": "it evaluates on a cluster's workers, and attach refuses it"}
pytestmark = pytest.mark.filterwarnings("error::pareto_archive.ParetoArchiveWarning")
BUILDERS = defined_in(jmetal.component.algorithm.multiobjective)
SHIPPED = {
    **subclasses_in(jmetal.algorithm.multiobjective, Algorithm),
    **{name: builder for name, builder in BUILDERS.items() if name.startswith("build_")},
}
ALGORITHMS = [name for name in SHIPPED if name not in LEFT_OUT]


class Logged(ZDT1):
    def __init__(self):
        super().__init__(3)
        self.log = []

    def evaluate(self, solution):
        super().evaluate(solution)
        self.log.append((list(solution.variables), list(solution.objectives)))
        return solution

    def the_problem_has_changed(self):
        return False


class Constrained(Logged):
    def number_of_constraints(self):
        return 1

    def evaluate(self, solution):
        solution.constraints[0] = -excess(solution.variables)
        return super().evaluate(solution)


@pytest.fixture(autouse=True)
def _no_keyboard(monkeypatch):
    # SMPSORP starts a thread that reads reference points from standard input for ever.
    target = "jmetal.algorithm.multiobjective.smpso._change_reference_point"
    monkeypatch.setattr(target, lambda _: None)


def held(solutions):
    return [(each.variables, each.objectives) for each in solutions]


def new(name, **more):
    random.seed(1)
    np.random.seed(1)
    rng = np.random.default_rng(1)
    corner = FloatSolution([0], [1], 2)
    corner.objectives = [11, 11]
    arguments = {
        "problem": Logged(),
        **dict.fromkeys(["population_size", "offspring_population_size", "swarm_size"], 16),
        "mutation": PolynomialMutation(0.3, rng=rng),
        "uniform_mutation": UniformMutation(0.3, rng=rng),
        "non_uniform_mutation": NonUniformMutation(0.3, rng=rng),
        "crossover": SBXCrossover(0.9, rng=rng),
        "termination_criterion": StoppingByEvaluations(64),
        "termination": TerminationByEvaluations(64),
        "leaders": CrowdingDistanceArchive(8),
        "neighborhood": C9(4, 4),
        "aggregation_function": Tschebycheff(2),
        "reference_directions": UniformReferenceDirectionFactory(2, n_points=15),
        "reference_point": corner,
        "reference_points": [[0.5, 0.5]],
        **{"neighbor_size": 4, "neighbourhood_size": 4, "max_number_of_replaced_solutions": 2},
        **{"neighbourhood_selection_probability": 0.9, "weight_files_path": "."},
        **{"cr": 0.5, "f": 0.5, "kappa": 1.0, "epsilon": 0.01, "rng": rng},
    }
    if name.startswith("MOEAD"):
        arguments["crossover"] = DifferentialEvolutionCrossover(1.0, 0.5, rng=rng)
    if name == "MOEAD_DRA":
        # jMetalPy fails unless a fifth of the population is an even number.
        arguments["population_size"] = 20
    if name == "MOCell":
        arguments["archive"] = CrowdingDistanceArchive(8)
    if name == "SMPSORP":
        arguments["leaders"] = [CrowdingDistanceArchiveWithReferencePoint(8, [0.5, 0.5], rng)]
    return build(SHIPPED[name], {**arguments, **more})


def run(algorithm):
    if isinstance(algorithm, DynamicAlgorithm):
        # These restart at each end, and never stop.
        restart_if_done = algorithm.stopping_condition_is_met
        algorithm.stopping_condition_is_met = lambda: (
            restart_if_done() or algorithm.completed_iterations > 1
        )
    algorithm.run()
    return getattr(algorithm, "evaluation", algorithm).problem.log


def test_the_algorithms_are_found():
    assert {"NSGAII", "OMOPSO", "MOCell", "RandomSearch", "build_nsgaii"} < set(ALGORITHMS)


@pytest.mark.parametrize("way", [*COPIES, "twice"])
@pytest.mark.parametrize("name", ALGORITHMS)
def test_it_holds_the_front_of_the_log_and_leaves_the_search_alone(name, way):
    if name == "SMPSORP" and way in ("deepcopy", "pickle"):
        pytest.skip("it holds a lock, and so cannot be copied even with no adapter")
    # MOEADIEpsilon needs a constraint. The others are also tried with none.
    is_constrained = way != "itself" or name == "MOEADIEpsilon"

    def finished(adapter):
        algorithm = new(name, problem=Constrained() if is_constrained else Logged())
        if adapter is not None:
            adapter.attach(algorithm)
        if way == "twice":
            run(algorithm)
        else:
            algorithm = COPIES[way](algorithm)
        return algorithm, run(algorithm)

    algorithm, log = finished(JMetalArchive())
    adapter = JMetalArchive.attached_to(algorithm)
    assert_holds_the_front(adapter, held(adapter), log, is_constrained)
    assert log == finished(None)[1]


def test_algorithms_that_share_an_evaluation_fill_their_own_adapters():
    first, second, unwatched = (new("build_nsgaii") for _ in range(3))
    second.evaluation = unwatched.evaluation = first.evaluation
    adapters = [JMetalArchive().attach(algorithm) for algorithm in (first, second)]
    log = run(first).copy()
    run(unwatched).clear()
    later = run(second)
    assert_holds_the_front(adapters[0], held(adapters[0]), log)
    assert_holds_the_front(adapters[1], held(adapters[1]), later)


def test_it_warns_when_read_after_an_experiment(tmp_path):
    algorithm = new("NSGAII")
    adapter = JMetalArchive().attach(algorithm)
    Experiment(str(tmp_path), [Job(algorithm, "NSGAII", "ZDT1", 0)], m_workers=1).run()
    with pytest.warns(ParetoArchiveWarning, match="has offered it nothing"):
        assert adapter.solution_list == []


def test_it_warns_when_read_after_a_run_that_evaluates_in_its_own_way():
    algorithm = new("NSGAII")
    algorithm.run = lambda: algorithm.problem.evaluate(algorithm.problem.create_solution())
    adapter = JMetalArchive().attach(algorithm)
    algorithm.run()
    with pytest.warns(ParetoArchiveWarning, match="has offered it nothing"):
        assert adapter.size() == 0


@pytest.mark.parametrize("name", ["NSGAII", "build_nsgaii"])
def test_it_warns_of_a_second_problem(name):
    algorithm = new(name)
    adapter = JMetalArchive().attach(algorithm)
    run(algorithm)
    adapter.attach(new(name))
    with pytest.warns(ParetoArchiveWarning, match="solutions of another problem"):
        adapter.attach(new(name, problem=ZDT2(3)))


@pytest.mark.parametrize("name", ["NSGAII", "SMPSO", "RandomSearch", "build_nsgaii"])
def test_a_checkpoint_carries_it(name):
    algorithm = new(name)
    original = JMetalArchive().attach(algorithm)
    run(algorithm)
    n_offered = original.archive.offered
    restored = pickle.loads(pickle.dumps(algorithm))
    log = run(restored)
    adapter = JMetalArchive.attached_to(restored)
    assert_holds_the_front(adapter, held(adapter), log)
    assert original.archive.offered == n_offered < len(log)


def test_what_cannot_be_followed_is_refused():
    with pytest.raises(TypeError, match="DistributedNSGAII evaluates on its workers"):
        JMetalArchive().attach(new("DistributedNSGAII", number_of_cores=1, client=None))
    with pytest.raises(TypeError, match="jMetalPy's algorithms, not a Logged"):
        JMetalArchive().attach(Logged())


@pytest.mark.parametrize("name", ["SMPSO", "OMOPSO"])
def test_leaders_stay_where_they_were_archived(name):
    leaders = JMetalArchive()
    log = run(new(name, leaders=leaders, termination_criterion=StoppingByEvaluations(32)))
    assert_holds_the_front(leaders, held(leaders), log)


@pytest.mark.parametrize("rule", [AdaptiveGrid(8), Unbounded()], ids=repr)
def test_a_restart_empties_the_leaders_and_keeps_their_rule(rule):
    leaders = JMetalArchive(rule, seed=3)
    algorithm = new("DynamicSMPSO", leaders=leaders)
    log = run(algorithm)
    log.clear()
    algorithm.restart()
    assert (leaders.archive.rule, leaders.archive.seed) == (rule, 3)
    assert len(leaders) > 0
    assert all(solution in log for solution in held(leaders))


def test_smpsorp_is_refused_by_name():
    with pytest.raises(TypeError, match="cannot be one of SMPSORP's leaders"):
        run(new("SMPSORP", leaders=[JMetalArchive()]))


def test_mocell_sees_fresh_crowding_distances():
    class Checked(JMetalArchive):
        def add(self, solution):
            entered = super().add(solution)
            fresh = pickle.loads(pickle.dumps(self.solution_list))
            seen = [each.attributes.pop("crowding_distance") for each in fresh]
            CrowdingDistanceDensityEstimator().compute_density_estimator(fresh)
            assert seen == [each.attributes["crowding_distance"] for each in fresh]
            return entered

    archive = Checked(AdaptiveGrid(6))
    run(new("MOCell", archive=archive))
    assert len(archive) > 2
