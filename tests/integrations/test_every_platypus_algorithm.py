"""`attach` on every multi-objective algorithm of Platypus."""

import inspect
import pickle
import random

import platypus
import platypus.algorithms
import pytest
from shipped import COPIES, assert_holds_the_front, build, excess, front_of, subclasses_in

from pareto_archive import ParetoArchiveWarning
from pareto_archive.integrations.platypus import PlatypusArchive

LEFT_OUT = {
    "GeneticAlgorithm": "it takes one objective",
    "EvolutionaryStrategy": "it takes one objective",
    "ParticleSwarm": "it is the base of OMOPSO and SMPSO, and has no fitness of its own",
}
SHIPPED = subclasses_in(platypus.algorithms, platypus.Algorithm)
ALGORITHMS = [
    name for name, kind in SHIPPED.items() if not inspect.isabstract(kind) and name not in LEFT_OUT
]
pytestmark = pytest.mark.filterwarnings("error::pareto_archive.ParetoArchiveWarning")
ARGUMENTS = {
    "population_size": 12,
    "swarm_size": 12,
    "offspring_size": 12,
    "divisions_outer": 8,
    "epsilons": [0.05],
}


class Logged(platypus.Problem):
    def __init__(self, is_constrained=False):
        super().__init__(3, 2, int(is_constrained))
        self.constraints[:] = "<=0"
        self.types[:] = platypus.Real(0, 1)
        self.log = []

    def evaluate(self, solution):
        x = solution.variables[:]
        solution.objectives[:] = x[0] + x[2], (1 + x[1]) * (1 - x[0] ** 0.5)
        solution.constraints[:] = excess(x)
        self.log.append((x, solution.objectives[:]))


class Elsewhere(platypus.Evaluator):
    """Evaluates copies, as other processes would."""

    def evaluate_all(self, jobs, **kwargs):
        copies = [pickle.loads(pickle.dumps(job)) for job in jobs]
        for job, copied in zip(jobs, copies, strict=True):
            copied.run()
            job.solution.problem.log.append(copied.solution.problem.log[-1])
        return copies


def held(adapter):
    return [(each.variables[:], each.objectives[:]) for each in adapter]


def new(name, **more):
    random.seed(1)
    arguments = {} if name == "PAES" else ARGUMENTS
    return build(SHIPPED[name], {"problem": Logged(), **arguments, **more})


def test_the_algorithms_are_found():
    assert {"NSGAII", "NSGAIII", "SPEA2", "SMPSO", "CMAES"} < set(ALGORITHMS)
    assert set(LEFT_OUT) < set(SHIPPED)


@pytest.mark.parametrize("way", COPIES)
@pytest.mark.parametrize("is_constrained", [False, True])
@pytest.mark.parametrize("name", ALGORITHMS)
def test_it_holds_the_front_of_the_log_and_leaves_the_search_alone(name, is_constrained, way):
    # Platypus's IBEA refuses constraints.
    is_constrained = is_constrained and name != "IBEA"

    def run_twice(adapter):
        algorithm = new(name, problem=Logged(is_constrained))
        if adapter is not None:
            adapter.attach(algorithm)
        # A deep copy of a solution keeps its problem, and so would log to the original's.
        if way == "deepcopy":
            algorithm = COPIES[way](algorithm)
        algorithm.run(24)
        if way != "deepcopy":
            algorithm = COPIES[way](algorithm)
        # A copy that counted no evaluations would never stop.
        algorithm.run(lambda _: algorithm.nfe >= 48 or len(algorithm.problem.log) > 999)
        return algorithm

    algorithm, alone = run_twice(PlatypusArchive()), run_twice(None)
    adapter = PlatypusArchive.attached_to(algorithm)
    assert_holds_the_front(adapter, held(adapter), algorithm.problem.log, is_constrained)
    assert (algorithm.problem.log, algorithm.nfe) == (alone.problem.log, alone.nfe)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("is_json", [False, True])
@pytest.mark.parametrize("name", ALGORITHMS)
def test_platypuss_checkpoint_carries_it(name, is_json, tmp_path):
    alone = new(name)
    alone.run(24)
    alone.run(24)

    algorithm = new(name)
    PlatypusArchive(keep_duplicates=True).attach(algorithm)
    algorithm.run(24)
    platypus.save_state(tmp_path / "state", algorithm, json=is_json)
    algorithm = platypus.load_state(tmp_path / "state")
    algorithm.run(24)
    adapter = PlatypusArchive.attached_to(algorithm)
    assert sorted({tuple(point) for _, point in held(adapter)}) == front_of(alone.problem.log)
    assert algorithm.problem.log == alone.problem.log


def test_a_condition_may_read_it_before_the_first_offer():
    algorithm = new("NSGAII")
    adapter = PlatypusArchive().attach(algorithm)
    COPIES["pickle"](algorithm)
    algorithm.run(lambda _: len(adapter) >= 5)
    assert len(adapter) >= 5


def test_it_warns_when_read_if_only_a_copy_has_run():
    algorithm = new("NSGAII")
    adapter = PlatypusArchive().attach(algorithm)
    COPIES["deepcopy"](algorithm).run(12)
    with pytest.warns(ParetoArchiveWarning, match=r"PlatypusArchive\.attached_to"):
        assert list(adapter) == []


def test_it_warns_of_a_second_problem():
    algorithm = new("NSGAII")
    adapter = PlatypusArchive().attach(algorithm)
    algorithm.run(12)
    adapter.attach(new("SPEA2"))
    with pytest.warns(ParetoArchiveWarning, match="solutions of another problem"):
        adapter.attach(new("NSGAII", problem=platypus.ZDT1()))


@pytest.mark.parametrize(
    "name", ["NSGAII", "EpsNSGAII", "EpsMOEA", "PAES", "PESA2", "OMOPSO", "CMAES"]
)
def test_those_with_an_archive_take_it_in_place_of_their_own(name):
    algorithm = new(name)
    adapter = algorithm.archive = PlatypusArchive()
    algorithm.run(60)
    assert algorithm.result is adapter
    assert len(adapter) > 1
    assert all(solution in algorithm.problem.log for solution in held(adapter))


def test_solutions_that_are_evaluated_elsewhere():
    algorithm = new("SPEA2", evaluator=Elsewhere())
    adapter = PlatypusArchive().attach(algorithm)
    algorithm.run(36)
    assert_holds_the_front(adapter, held(adapter), algorithm.problem.log)


def test_injected_solutions_count():
    earlier = new("NSGAII")
    earlier.run(60)
    later = new("NSGAII", generator=platypus.InjectedPopulation(earlier.result))
    adapter = PlatypusArchive().attach(later)
    later.run(1)
    assert sorted(map(tuple, adapter.archive.points.tolist())) == front_of(held(earlier.result))


def test_what_is_no_algorithm_is_refused():
    with pytest.raises(TypeError, match="Platypus's algorithms, not a Logged"):
        PlatypusArchive().attach(Logged())
