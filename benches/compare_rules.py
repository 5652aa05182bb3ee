"""Every rule at capacity 100, beside other libraries' archives. Rewrites `docs/choosing.md`'s
tables and picture. The first call also makes the NSGA-II runs, which takes some minutes."""

import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import platypus
from matplotlib.figure import Figure
from pymoo.algorithms.moo.nsga2 import RankAndCrowding
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.util.archive import MultiObjectiveArchive, SurvivalTruncation

import pareto_archive as pa
from archives import CAPACITY, platypus_run
from harness import DOCS, duration, markdown, publish
from runs import POPULATION, evaluations, judging_reference
from spacing import jmetal_run
from workloads import Floats, ascending, front

SEEDS = (1, 2, 3)
PROBLEMS = {2: ["zdt1", "zdt3"], 3: ["dtlz2", "dtlz7", "wfg4"], 5: ["dtlz2", "wfg4"], 8: ["dtlz2"]}
RULES = {
    kind.__name__: kind(capacity=CAPACITY)
    for kind in (
        pa.Hypervolume,
        pa.NearestNeighbor,
        pa.CrowdingDistance,
        pa.AdaptiveGrid,
        pa.MultiLevelGrid,
        pa.EpsilonPareto,
        pa.EpsilonApproximate,
        pa.Bounded,
    )
}


def of_platypus(points: Floats) -> Callable[[], Any]:
    k = points.shape[1]
    divisions = pa.theory.divisions_for(CAPACITY, k)
    run = platypus_run(partial(platypus.AdaptiveGridArchive, CAPACITY, k, divisions), points)
    return lambda: [solution.objectives[:] for solution in run()]


def of_jmetal(points: Floats) -> Callable[[], Any]:
    run = jmetal_run(points)
    return lambda: [solution.objectives for solution in run().solution_list]


def of_pymoo(points: Floats) -> Callable[[], Any]:
    """It takes a generation at a time, and is cut by crowding and not, as by default, at random."""
    generations = np.array_split(points, len(points) // POPULATION)
    populations = [Population.new(X=rows, F=rows) for rows in generations]
    truncation = SurvivalTruncation(RankAndCrowding(), Problem(n_obj=points.shape[1]))

    def run() -> Any:
        archive = MultiObjectiveArchive(
            max_size=CAPACITY, truncate_size=CAPACITY, truncation=truncation
        )
        for population in populations:
            archive = archive.add(population)
        return archive.get("F")

    return run


PEERS = {"Platypus's grid": of_platypus, "jMetalPy's crowding": of_jmetal, "pymoo's": of_pymoo}


def measures(points: Floats, reference: Floats, seed: int, peers: bool) -> dict[str, list[float]]:
    """For each archive: size, volume lost, epsilon, IGD+, dominated members, and time an offer."""
    efficient = points[pa.is_nondominated(points)]
    best, ranges = efficient.min(axis=0), np.ptp(efficient, axis=0)
    kept, seconds = {}, {}
    for name, rule in RULES.items():
        archive, start = pa.Archive(rule, seed=seed), time.perf_counter()
        archive.extend(points)
        seconds[name], kept[name] = time.perf_counter() - start, archive.points
    for name, prepare in PEERS.items() if peers else ():
        random.seed(seed)
        run, start = prepare(points), time.perf_counter()
        kept[name] = np.array(run())
        seconds[name] = time.perf_counter() - start
    losses = pa._core.hypervolume_losses(list(kept.values()), efficient, reference, False)[0]
    undominated, scaled_front = set(map(tuple, efficient.tolist())), (efficient - best) / ranges
    return {
        name: [
            len(members),
            lost,
            pa.additive_epsilon((members - best) / ranges, scaled_front),
            pa.igd_plus((members - best) / ranges, scaled_front),
            sum(tuple(member) not in undominated for member in members.tolist()),
            seconds[name] / len(points),
        ]
        for (name, members), lost in zip(kept.items(), losses, strict=True)
    }


def worst_cases(seed: int, n: int = 5000) -> dict[str, Floats]:
    """Orders and shapes that defeat one rule or another, in three objectives."""
    sphere = front(n, 3, seed)
    outliers = np.where(np.eye(3), -1e-6, 1e3)
    return {
        "sorted": ascending(n, 3, seed),
        "centre first": sphere[np.argsort(-sphere.sum(axis=1))],
        "wide start": np.concatenate([front(n // 10, 3, seed + 9) * 1000 + 1, sphere]),
        "far outliers": np.concatenate([outliers, sphere]),
        "each again, worse": np.concatenate([sphere, sphere * 1.001]),
        "mixed units": sphere * [1e-3, 1, 1e3],
    }


def run_lines(losses: dict[int, dict[str, float]]) -> Iterator[list[Any]]:
    for k, problems in PROBLEMS.items():
        results = defaultdict(list)
        for problem in problems:
            for seed in SEEDS:
                points = evaluations(problem, k, seed)
                found = measures(points, judging_reference(problem, points), seed, peers=True)
                for name, values in found.items():
                    results[name].append(values)
        means = {name: np.mean(values, axis=0) for name, values in results.items()}
        losses[k] = {name: values[1] for name, values in means.items()}
        for name in sorted(means, key=losses[k].__getitem__):
            size, lost, epsilon, igd, dominated, seconds = means[name]
            figures = f"{size:.0f} {lost:.2%} {epsilon:.3f} {igd:.4f} {dominated:.1f}".split()
            yield [k, label(name), *figures, duration(seconds)]


def worst_case_table() -> str:
    results = defaultdict(lambda: defaultdict(list))
    for seed in SEEDS:
        for case, points in worst_cases(seed).items():
            reference = 1.1 * (points[-1000:].max(axis=0) if case == "mixed units" else np.ones(3))
            for name, values in measures(points, reference, seed, peers=True).items():
                results[name][case].append(values)

    def cell(runs: list[list[float]]) -> str:
        lost, dominated = (statistics.mean(run[at] for run in runs) for at in (1, 4))
        return f"{lost:.1%}" + (f" ({dominated:.0f})" if dominated >= 0.5 else "")

    lines = ([label(name), *map(cell, cases.values())] for name, cases in results.items())
    return markdown(["archive", *worst_cases(0)], lines)


def label(name: str) -> str:
    return f"`{name}`" if name in RULES else name


def draw(losses: dict[int, dict[str, float]]) -> None:
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    for (k, lost), panel in zip(losses.items(), figure.subplots(1, 4, sharey=True), strict=True):
        colours = ["C0" if name in RULES else "0.6" for name in lost]
        bars = panel.barh(list(lost), [100 * share for share in lost.values()], color=colours)
        panel.bar_label(bars, fmt="%.3g", padding=2, fontsize="small")
        panel.margins(x=0.2)
        panel.set(title=f"{k} objectives", xlabel="hypervolume lost, %")
    panel.invert_yaxis()
    figure.savefig(DOCS / "images" / "choosing.png", dpi=80)


def main() -> None:
    losses: dict[int, dict[str, float]] = {}
    header = ["K", "archive", "size", "volume lost", "epsilon", "IGD+", "dominated", "an offer"]
    publish("choosing.md", "runs", markdown(header, run_lines(losses)))
    draw(losses)
    publish("choosing.md", "worst cases", worst_case_table())


if __name__ == "__main__":
    main()
