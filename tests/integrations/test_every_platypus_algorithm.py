"""`attach` on every multi-objective algorithm of Platypus."""

import inspect
import pickle
import random

import platypus
import platypus.algorithms
import pytest
from shipped import assert_holds_the_front, build, front_of, subclasses_in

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
ARGUMENTS = {
    "population_size": 12,
    "swarm_size": 12,
    "offspring_size": 12,
    "divisions_outer": 8,
    "epsilons": [0.05],
}


class Logged(platypus.Problem):
    def __init__(self):
        super().__init__(3, 2)
        self.types[:] = platypus.Real(0, 1)
        self.log = []

    def evaluate(self, solution):
        x = solution.variables[:]
        solution.objectives[:] = x[0] + x[2], (1 + x[1]) * (1 - x[0] ** 0.5)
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


@pytest.mark.parametrize("name", ALGORITHMS)
def test_it_holds_the_front_of_the_log_and_leaves_the_search_alone(name, tmp_path):
    alone = new(name)
    alone.run(48)
    alone.run(48)

    algorithm = new(name)
    PlatypusArchive().attach(algorithm)
    algorithm.run(48)
    platypus.save_state(tmp_path / "state", algorithm)
    algorithm = platypus.load_state(tmp_path / "state")
    algorithm.run(48)
    adapter = PlatypusArchive.attached_to(algorithm)
    assert_holds_the_front(adapter, held(adapter), algorithm.problem.log)
    assert algorithm.problem.log == alone.problem.log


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
