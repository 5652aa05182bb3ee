"""Things that a release could save, and what is asked of each once it has been opened.

Only the public interface is used, so that this runs on the releases and on today's build alike.
"""

import copy
import dataclasses
import functools
import importlib
import inspect
import json
import pickle
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import pareto_archive as pa

FIXTURES = Path(__file__).parents[1] / "fixtures"
NAMES = ["cost", "risk", "yield"]
# Every sixth row is a copy of the one before it.
POINTS = [[a, b, a + b + n % 3] for n in range(72) for a, b in [(n * 37 % 53 + 1, n * 11 % 29 + 1)]]
POINTS[5::6] = POINTS[4::6]
EARLIER, LATER = POINTS[:36], POINTS[36:]
# Labels come in another order than the objectives, so that a lost label changes the result.
REFERENCE = {"yield": 0, "cost": 60, "risk": 31}
BOUNDS = {"risk": 0, "yield": 0, "cost": 0}, {"risk": 30, "yield": 90, "cost": 60}
EPSILON = {"yield": 20, "risk": 2, "cost": 9}
FLAGS = [False, False, True]


class Subclass(pa.Archive):
    """A user's own class, with an attribute of its own."""

    def __init__(self):
        super().__init__(pa.Bounded(4), maximize=FLAGS)
        self.note = "mine"


def keep_the_last_three(members, point):
    rows = np.vstack([members, point])
    return rows[pa.is_nondominated(rows, maximize=FLAGS)][-3:]


def labelled(rows):
    return [dict(zip(NAMES, row, strict=True)) for row in rows]


def offered(archive, rows=EARLIER):
    for number, row in enumerate(rows):
        archive.add(row, {"row": (number, np.float32(0.5))}, violation=max(2 - number, 0))
    return archive


def merged():
    first, second = (pa.Archive(pa.EpsilonApproximate(capacity=4), maximize=FLAGS) for _ in "ab")
    offered(first).merge(offered(second, LATER[::2]))
    return first


def by_name(rule, maximize="yield", **options):
    return pa.Archive(rule, maximize=maximize, seed=3, **options)


# These need no names, which the first release did not have.
PLAIN_ARCHIVES = {
    "empty": lambda: pa.Archive(pa.AdaptiveGrid(8), maximize=FLAGS, on_invalid="skip"),
    "twins": lambda: offered(pa.Archive(maximize=FLAGS, keep_duplicates=True)),
    "infeasible": lambda: offered(pa.Archive(maximize=FLAGS), EARLIER[:2]),
    "merged": merged,
}
UNUSED_NAMED_ARCHIVES = {
    "names": lambda: by_name(pa.CrowdingDistance(6), names=NAMES),
    "maximize-by-name": lambda: by_name(pa.Hypervolume(6)),
    "maximize-by-mapping": lambda: by_name(
        pa.Bounded(6), {"yield": True, "cost": False, "risk": False}
    ),
    "names-from-the-data": lambda: by_name(pa.NearestNeighbor(6), False),
    "labelled-reference": lambda: by_name(pa.Hypervolume(6, REFERENCE)),
    "labelled-estimated-reference": lambda: by_name(pa.EstimatedHypervolume(6, REFERENCE)),
    "labelled-bounds": lambda: by_name(pa.AdaptiveGrid(8, 3, bounds=BOUNDS)),
    "labelled-epsilon": lambda: by_name(pa.EpsilonPareto(EPSILON)),
}
NAMED_ARCHIVES = {f"{name}-unused": make for name, make in UNUSED_NAMED_ARCHIVES.items()} | {
    name: lambda make=make: offered(make(), labelled(EARLIER))
    for name, make in UNUSED_NAMED_ARCHIVES.items()
}


def rules():
    sized = pa.Bounded, pa.AdaptiveGrid, pa.Hypervolume, pa.MultiLevelGrid
    sized += pa.CrowdingDistance, pa.NearestNeighbor, pa.EpsilonPareto, pa.EpsilonApproximate
    return [pa.Unbounded(), *(kind(capacity=8) for kind in sized)]


def public_names():
    """A pickle names a function or a class by the module that defines it, which is private."""
    found = {name: getattr(pa, name) for name in pa.__all__}
    found |= {f"theory.{name}": getattr(pa.theory, name) for name in pa.theory.__all__}
    return {name: value for name, value in found.items() if callable(value)}


def with_a_public_function():
    volume = functools.partial(pa.hypervolume, reference=[60, 31, 0], maximize=FLAGS)
    return offered(pa.Archive(pa.Indicator(4, volume), maximize=FLAGS))


def integration(framework):
    return importlib.import_module(f"pareto_archive.integrations.{framework}")


def pymoo_algorithm(**options):
    from pymoo.algorithms.moo.nsga2 import NSGA2

    return NSGA2(pop_size=6, **options)


def pymoo_run(algorithm):
    from pymoo.problems import get_problem

    algorithm.setup(get_problem("bnh"), termination=("n_gen", 9), seed=1)
    algorithm.next()
    return algorithm


def pymoo_attached():
    algorithm = pymoo_algorithm()
    integration("pymoo").PymooArchive(pa.Bounded(4)).attach(algorithm)
    return pymoo_run(algorithm)


def platypus_run(is_attached):
    import platypus

    random.seed(1)
    algorithm = platypus.NSGAII(platypus.DTLZ2(2, 3), population_size=6)
    adapter = integration("platypus").PlatypusArchive(pa.AdaptiveGrid(6))
    if is_attached:
        adapter.attach(algorithm)
    else:
        algorithm.archive = adapter
    algorithm.step()
    return algorithm if is_attached else adapter


def jmetal_attached():
    from jmetal.algorithm.multiobjective.random_search import RandomSearch
    from jmetal.problem import ZDT1
    from jmetal.util.termination_criterion import StoppingByEvaluations

    algorithm = RandomSearch(ZDT1(3), StoppingByEvaluations(9))
    integration("jmetal").JMetalArchive().attach(algorithm)
    algorithm.run()
    return algorithm


def jmetal_adapter():
    from jmetal.core.solution import FloatSolution

    adapter = integration("jmetal").JMetalArchive(pa.CrowdingDistance(4))
    for point in EARLIER:
        solution = FloatSolution([0.0], [1.0], 2)
        solution.objectives = [point[0], -point[2]]
        adapter.add(solution)
    return adapter


def deap_design(point, excess=0.0):
    from deap import base, creator

    if not hasattr(creator, "SavedDesign"):
        creator.create("SavedFitness", base.ConstrainedFitness, weights=(-1.0, -1.0, 1.0))
        creator.create("SavedDesign", list, fitness=creator.SavedFitness)
    design = creator.SavedDesign(point)
    design.fitness.values, design.fitness.constraint_violation = point, [excess]
    return design


def deap_hall(excess):
    hall = integration("deap").DeapArchive(pa.Bounded(4))
    hall.update([deap_design(point, excess) for point in EARLIER])
    return hall


def add_trials(study, points):
    import optuna

    study.add_trials(optuna.trial.create_trial(values=point) for point in points)


def optuna_callback():
    import optuna

    directions, sampler = ["minimize", "minimize", "maximize"], optuna.samplers.RandomSampler(1)
    study = optuna.create_study(directions=directions, sampler=sampler)
    callback = integration("optuna").ArchiveCallback(pa.Bounded(4))
    add_trials(study, EARLIER[:9])
    callback(study)
    return study, callback


def plain(value):
    """The value as JSON can hold it. A framework's solution is given by its class."""
    if isinstance(value, pa.Archive):
        names = "rule", "maximize", "seed", "on_invalid", "keep_duplicates", "n_objectives"
        names += "offered", "counts", "violation", "payloads", "duplicates", "progress"
        names += "ids", "points", "evicted", "reference", "epsilon", "error_bound", "names", "note"
        found = {name: getattr(value, name, None) for name in names}
        return plain({"class": type(value).__name__, **found})
    if isinstance(value, pa.Outcome):
        return value.name
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return plain({"class": type(value).__name__, **fields})
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return plain({"class": type(value).__name__, **value._asdict()})
    if isinstance(value, dict):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, int | float | str | None):
        return value
    return value.__name__ if inspect.isfunction(value) else type(value).__name__


def go_on(archive, rows=LATER):
    """The archive as it was opened, after more offers, and once it has been cleared."""
    steps = [plain(archive), plain([archive.add(row) for row in rows]), plain(archive)]
    archive.clear()
    return [*steps, plain(archive)]


def go_on_by_name(archive):
    # The first row's order settles that of an archive with no names yet.
    first, *rest = labelled(LATER)
    return go_on(archive, [first, *(dict(reversed(row.items())) for row in rest)])


def use_rules(saved):
    return [plain(offered(pa.Archive(rule, maximize=FLAGS))) for rule in saved]


def use_labelled_rules(saved):
    return [plain(offered(by_name(rule), labelled(EARLIER))) for rule in saved]


def are_todays(saved):
    today = public_names()
    return {name: value is today[name] for name, value in saved.items()}


def use_adapter(adapter):
    return [plain(adapter.archive), plain(list(adapter)), plain(list(copy.deepcopy(adapter)))]


def step_attached(framework, kind, step, algorithm):
    """The later points depend on the framework's version, so only their arrival is checked."""
    adapter = getattr(integration(framework), kind).attached_to(algorithm)
    opened, before = use_adapter(adapter), adapter.archive.offered
    getattr(algorithm, step)()
    return [opened, adapter.archive.offered > before]


def update_hall(hall):
    opened = use_adapter(hall)
    # A clone of an infeasible member must still be known as infeasible.
    hall.update(copy.deepcopy(hall.items))
    hall.update([deap_design(point, 0.5) for point in LATER])
    return [opened, use_adapter(hall)]


def call_back(saved):
    study, callback = saved
    opened = use_adapter(callback)
    add_trials(study, LATER)
    callback(study)
    return [opened, use_adapter(callback), [trial.number for trial in callback.best_trials]]


def gridded():
    return offered(pa.Archive(pa.AdaptiveGrid(8), maximize=FLAGS))


PICKLES = {
    **{name: (make, go_on) for name, make in PLAIN_ARCHIVES.items()},
    "subclass": (lambda: offered(Subclass()), go_on),
    "own-rule": (lambda: offered(pa.Archive(keep_the_last_three, maximize=FLAGS)), go_on),
    "indicator": (with_a_public_function, go_on),
    "rules": (rules, use_rules),
    "public-names": (public_names, are_todays),
    "grid": (lambda: gridded().grid, plain),
    "members": (lambda: list(gridded()), plain),
    "outcomes": (lambda: list(pa.Outcome), plain),
    "comparison": (lambda: pa.compare(POINTS, [pa.Bounded(4)], maximize=FLAGS), plain),
    "pymoo": (
        lambda: pymoo_run(pymoo_algorithm(archive=integration("pymoo").PymooArchive())).archive,
        use_adapter,
    ),
    "platypus": (lambda: platypus_run(False), use_adapter),
    "jmetal": (jmetal_adapter, use_adapter),
    "deap": (lambda: deap_hall(0.0), update_hall),
    "deap-infeasible": (lambda: deap_hall(1.0), update_hall),
    "optuna": (optuna_callback, call_back),
}
LATER_PICKLES = {
    **{name: (make, go_on_by_name) for name, make in NAMED_ARCHIVES.items()},
    "labelled-rules": (
        lambda: [make().rule for make in UNUSED_NAMED_ARCHIVES.values()],
        use_labelled_rules,
    ),
    "estimate": (lambda: pa.estimate_hypervolume(POINTS, [99] * 3), plain),
    "warning": (lambda: pa.ParetoArchiveWarning("text"), repr),
    "pymoo-attached": (
        pymoo_attached,
        functools.partial(step_attached, "pymoo", "PymooArchive", "next"),
    ),
    "platypus-attached": (
        lambda: platypus_run(True),
        functools.partial(step_attached, "platypus", "PlatypusArchive", "step"),
    ),
    "jmetal-attached": (
        jmetal_attached,
        functools.partial(step_attached, "jmetal", "JMetalArchive", "step"),
    ),
}


def delimited(mark, rows, header=("name", *NAMES)):
    lines = [header, *([f"design{a}", a, b, c] for a, b, c in rows)]
    return "".join(mark.join(map(str, line)) + "\n" for line in lines)


def markdown(rows):
    header, *lines = delimited(" | ", rows).splitlines()
    return "".join(f"| {line} |\n" for line in [header, "--- | --- | --- | ---", *lines])


def halves(rows):
    return [[f"{value},5" for value in row] for row in rows]


# For each `--state` file: the options of the run that saved it, and how its tables are written.
STATES = {
    "commas": ("--maximize yield --capacity 6", functools.partial(delimited, ",")),
    "no-header": (
        "--maximize 3 --rule adaptive-grid --capacity 8 --seed 5",
        lambda rows: "".join(f"{a} {b} {c}\n" for a, b, c in rows),
    ),
}
LATER_STATES = {
    "twins": ("--maximize yield --keep-duplicates", functools.partial(delimited, "\t")),
    "decimal-commas": ("--maximize yield", lambda rows: delimited(";", halves(rows))),
    "violation": ("--maximize yield --violation risk", functools.partial(delimited, ",")),
    "markdown": ("--maximize yield --capacity 6", markdown),
    "json-lines": (
        "--maximize yield --capacity 6",
        lambda rows: "".join(f"{json.dumps(row)}\n" for row in labelled(rows)),
    ),
}


def reduce_with_state(state, table, options=""):
    command = sys.executable, "-m", "pareto_archive", "reduce", "-", "--state", state
    done = subprocess.run([*command, *options.split()], input=table, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def answers(path):
    """Open one of the saved files, go on with it, and give all that was seen."""
    name = path.stem
    if path.suffix == ".archive":
        return (go_on if name in PLAIN_ARCHIVES else go_on_by_name)(pa.Archive.load(path))
    if path.suffix == ".pickle":
        if name.startswith("deap"):
            # DEAP's users make their classes before they load a checkpoint.
            deap_design(POINTS[0])
        _, use = (PICKLES | LATER_PICKLES)[name]
        return use(pickle.loads(path.read_bytes()))
    _, table = (STATES | LATER_STATES)[name]
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder, path.name)
        state.write_bytes(path.read_bytes())
        return reduce_with_state(state, table(LATER))
