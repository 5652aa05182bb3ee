"""What the estimates keep in many objectives, beside the exact choice and the best other rule."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import pareto_archive as pa
from support.harness import markdown
from support.offers import extended
from support.optimiser_runs import CACHE, OPTIMISERS, evaluations
from support.workloads import CAPACITY, Floats, convex, front, inverted

PAGE = "many-objectives.md"
# No design was tried on this seed.
SEED = 11
# By objectives, the rows of a shape. Up to ten, the exact choice among them takes under a minute.
LENGTHS = {6: 10_000, 8: 5000, 9: 3000, 10: 2000, 15: 10_000, 20: 10_000}
MOST_EXACT_OBJECTIVES = 10
RUNS = [(6, "dtlz7"), (8, "wfg4"), (15, "dtlz2")]
OTHERS = [
    pa.MultiLevelGrid,
    pa.NearestNeighbor,
    pa.CrowdingDistance,
    pa.AdaptiveGrid,
    pa.EpsilonPareto,
    pa.EpsilonApproximate,
    pa.Bounded,
]


def streams() -> Iterator[tuple[str, Floats]]:
    for k, n in LENGTHS.items():
        for shape in (front, convex, inverted):
            yield f"{shape.__name__}, {n:,}", shape(n, k, SEED)
        for problem in (problem for objectives, problem in RUNS if objectives == k):
            for optimiser in OPTIMISERS:
                yield f"{optimiser} on {problem.upper()}", evaluations(problem, k, 1, optimiser)


def exact_choice(name: str, efficient: Floats) -> Floats:
    """It stays on disk, as it takes a while."""
    path = CACHE.with_name("choices") / f"{name}, {efficient.shape[1]}.npy"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, efficient[pa.select(efficient, CAPACITY)])
    return np.load(path)


def line(name: str, points: Floats) -> list[Any]:
    k, efficient = points.shape[1], points[pa.is_nondominated(points)]
    reference, best, ranges = pa.reference_point(efficient), efficient.min(0), np.ptp(efficient, 0)

    def volume(members: Floats, rays: int | None = None) -> float:
        return pa.estimate_hypervolume(members, reference, rays=rays, seed=SEED).value

    def distances(members: Floats) -> str:
        scaled = (members - best) / ranges, (efficient - best) / ranges
        return f"{pa.additive_epsilon(*scaled):.2f}, {pa.igd_plus(*scaled):.3f}"

    ours = extended(pa.EstimatedHypervolume(CAPACITY), points, SEED).points
    chosen = points[pa.select(points, CAPACITY, estimate=True)]
    baseline = exact_choice(name, efficient) if k <= MOST_EXACT_OBJECTIVES else chosen
    others = {
        kind.__name__: extended(kind(capacity=CAPACITY), points, SEED).points for kind in OTHERS
    }
    rival = max(others, key=lambda other: volume(others[other], 8192))
    whole = volume(baseline)
    shares = [f"{volume(members) / whole:.3f}" for members in (ours, chosen, others[rival])]
    trails = map(distances, (ours, baseline, others[rival]))
    return [k, name, *shares[:2], f"{shares[2]} `{rival}`", *trails]


def report() -> str:
    header = ["K", "stream", "the rule", "`select` by estimate", "best other rule"]
    header += ["epsilon, IGD+: the rule", "the baseline", "that other rule"]
    return markdown(header, (line(*stream) for stream in streams()))
