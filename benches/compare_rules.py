"""Every rule at capacity 100, beside other libraries' archives. Rewrites `docs/choosing.md`'s
tables and picture. The first call also makes the optimisers' runs, which takes some minutes.

The other libraries take twenty minutes, and no change of ours moves their figures. So their lines
stay as they are published, unless `--peers` is given."""

import argparse
import itertools
import random
import statistics
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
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
from support.harness import DOCS, duration, markdown, publish
from support.optimiser_runs import OPTIMISERS, POPULATION, evaluations, judging_reference
from support.peers import jmetal_run, platypus_run
from support.workloads import CAPACITY, Floats, ascending, front

SEEDS = (1, 2, 3)
PROBLEMS = {2: ["zdt1", "zdt3"], 3: ["dtlz2", "dtlz7", "wfg4"], 5: ["dtlz2", "wfg4"]}
MANY_OBJECTIVES, MANY_PROBLEMS = (6, 8, 10, 15), ("dtlz2", "dtlz7", "wfg4")
# Beyond this, the exact rule takes minutes for one run.
MOST_EXACT_OBJECTIVES = 6
PAGE = "choosing.md"
RULES = {
    kind.__name__: kind(capacity=CAPACITY)
    for kind in (
        pa.Hypervolume,
        pa.EstimatedHypervolume,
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
# In many objectives the other two take a minute for each run.
QUICK_PEERS = ["pymoo's"]


def measures(
    points: Floats, reference: Floats, seed: int, peers: list[str]
) -> dict[str, list[float]]:
    """For each archive: size, volume lost, epsilon, IGD+, dominated members, and time an offer."""
    efficient = points[pa.is_nondominated(points)]
    best, ranges = efficient.min(axis=0), np.ptp(efficient, axis=0)
    kept, seconds = {}, {}
    for name, rule in RULES.items():
        if name == "Hypervolume" and points.shape[1] > MOST_EXACT_OBJECTIVES:
            continue
        archive, start = pa.Archive(rule, seed=seed), time.process_time()
        archive.extend(points)
        seconds[name], kept[name] = time.process_time() - start, archive.points
    for name in peers:
        random.seed(seed)
        run, start = PEERS[name](points), time.process_time()
        kept[name] = np.array(run())
        seconds[name] = time.process_time() - start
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


def published(section: str) -> list[list[str]]:
    """The cells of a table of the page, without its header."""
    text = (DOCS / PAGE).read_text(encoding="utf-8").split(f"<!-- {section} -->")[1]
    return [line[2:-2].split(" | ") for line in text.split("<!-- end -->")[0].split("\n")[4:-2]]


def with_peers(section: str, lines: list[list[str]]) -> list[list[str]]:
    """The lines, and the published ones of the peers that they lack."""
    measured = {cell for line in lines for cell in line}
    missing = [name for name in PEERS if name not in measured]
    return lines + [line for line in published(section) if set(line) & set(missing)]


def mean_measures(runs: list[tuple[str, int, int, str]], peers: list[str]) -> dict[str, Floats]:
    results = defaultdict(list)
    for problem, k, seed, optimiser in runs:
        points = evaluations(problem, k, seed, optimiser)
        found = measures(points, judging_reference(problem, points), seed, peers)
        for name, values in found.items():
            results[name].append(values)
    return {name: np.mean(values, axis=0) for name, values in results.items()}


def percent(cell: str) -> float:
    return float(cell.removesuffix("%"))


def few_objectives_table(peers: bool) -> str:
    lines = []
    for k, problems in PROBLEMS.items():
        runs = [(problem, k, seed, "NSGA-II") for problem in problems for seed in SEEDS]
        for name, values in mean_measures(runs, list(PEERS) * peers).items():
            size, lost, epsilon, igd, dominated, seconds = values
            figures = f"{size:.0f} {lost:.2%} {epsilon:.3f} {igd:.4f} {dominated:.1f}".split()
            lines.append([str(k), label(name), *figures, duration(seconds)])
    lines = sorted(with_peers("few", lines), key=lambda line: (int(line[0]), percent(line[3])))
    header = ["K", "archive", "size", "volume lost", "epsilon", "IGD+", "dominated", "an offer"]
    return markdown(header, lines)


def many_objectives_table(peers: bool) -> str:
    lines = []
    for k in MANY_OBJECTIVES:
        runs = [[(name, k, 1, optimiser) for name in MANY_PROBLEMS] for optimiser in OPTIMISERS]
        means = [mean_measures(each, QUICK_PEERS * peers) for each in runs]
        for name in means[0]:
            size, lost, epsilon, igd, _, seconds = np.transpose([each[name] for each in means])
            figures = [f"{share:.1%}" for share in lost]
            figures += [" / ".join(f"{x:.3f}" for x in distances) for distances in (epsilon, igd)]
            lines.append(
                [str(k), label(name), f"{size.mean():.0f}", *figures, duration(seconds.mean())]
            )
    lines = with_peers("many", lines)
    lines.sort(key=lambda line: (int(line[0]), percent(line[3]) + percent(line[4])))
    header = ["K", "archive", "size", *(f"volume lost, {name}" for name in OPTIMISERS)]
    return markdown([*header, "epsilon", "IGD+", "an offer"], lines)


def hostile_table(peers: bool) -> str:
    results = defaultdict(lambda: defaultdict(list))
    for seed in SEEDS:
        for case, points in worst_cases(seed).items():
            reference = 1.1 * (points[-1000:].max(axis=0) if case == "mixed units" else np.ones(3))
            for name, values in measures(points, reference, seed, list(PEERS) * peers).items():
                results[name][case].append(values)

    def cell(runs: list[list[float]]) -> str:
        lost, dominated = (statistics.mean(run[at] for run in runs) for at in (1, 4))
        return f"{lost:.1%}" + (f" ({dominated:.0f})" if dominated >= 0.5 else "")

    lines = [[label(name), *map(cell, cases.values())] for name, cases in results.items()]
    return markdown(["archive", *worst_cases(0)], with_peers("hostile", lines))


def failures_table(peers: bool) -> str:
    """The other libraries have no line here."""
    n, lines = 3000, []
    outages = {
        "70 rows": np.isin(np.arange(n), range(100, 170)),
        "the first 900": np.arange(n) < 900,
        "30% of all": np.random.default_rng(0).random(n) < 0.3,
    }

    def cell(rule: pa.Rule, k: int, has_failed: Any) -> str:
        shares, is_silent = [], False
        for seed in SEEDS:
            points = front(n, k, seed)
            points[has_failed, 0] = 1e10
            failed, clean = pa.Archive(rule), pa.Archive(rule)
            clean.extend(points[~has_failed])
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                failed.extend(points)
            shares.append(failed.hypervolume(1.1) / clean.hypervolume(1.1))
            is_silent |= shares[-1] < 0.95 and not caught
        return f"{min(shares):.2f}" + " †" * (min(shares) < 0.95 and not is_silent)

    for k, (name, rule) in itertools.product((3, 5, 8), RULES.items()):
        if name != "Hypervolume" or k <= MOST_EXACT_OBJECTIVES:
            lines.append([k, label(name), *(cell(rule, k, rows) for rows in outages.values())])
    return markdown(["K", "archive", *outages], lines)


def label(name: str) -> str:
    return f"`{name}`" if name in RULES else name


def draw() -> None:
    losses: dict[str, dict[str, float]] = defaultdict(dict)
    for k, name, _, lost, *_ in published("few"):
        losses[k][name] = percent(lost)
    for k, name, _, first, second, *_ in published("many"):
        losses[k][name] = (percent(first) + percent(second)) / 2
    names = list(losses["5"])
    figure = Figure(figsize=(11, 6.4), layout="constrained")
    panels = figure.subplots(2, 3, sharey=True).flat
    for k, panel in zip(["2", "3", "5", "8", "10", "15"], panels, strict=True):
        shown = [name for name in names if name in losses[k]]
        colours = ["0.6" if name in PEERS else "C0" for name in shown]
        places = [names.index(name) for name in shown]
        bars = panel.barh(places, [losses[k][name] for name in shown], color=colours)
        panel.bar_label(bars, fmt="%.3g", padding=2, fontsize="small")
        panel.margins(x=0.2)
        panel.set(title=f"{k} objectives", xlabel="hypervolume lost, %")
        panel.set_yticks(range(len(names)), [name.strip("`") for name in names])
    panel.invert_yaxis()
    figure.savefig(DOCS / "images" / "choosing.png", dpi=80)


TABLES = {
    "few": few_objectives_table,
    "many": many_objectives_table,
    "hostile": hostile_table,
    "failures": failures_table,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"of {', '.join(TABLES)}; by default all")
    parser.add_argument("--peers", action="store_true", help="measure the other libraries too")
    options = parser.parse_args()
    for name in options.tables or TABLES:
        publish(PAGE, name, TABLES[name](options.peers))
    draw()


if __name__ == "__main__":
    main()
