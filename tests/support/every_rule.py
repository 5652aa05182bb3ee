"""Each built-in rule that a file can hold, in each form with a state of its own.

They suit three objectives with positive values of about 1.
"""

import pareto_archive as pa

RULES = {
    "unbounded": pa.Unbounded(),
    "bounded": pa.Bounded(8),
    "adaptive-grid": pa.AdaptiveGrid(12, 3),
    "adaptive-grid-fixed": pa.AdaptiveGrid(12, 4, bounds=([0, 0, 0], [2, 2, 2])),
    "hypervolume": pa.Hypervolume(8),
    "hypervolume-reference": pa.Hypervolume(8, [2, 2, 2]),
    "estimated-hypervolume": pa.EstimatedHypervolume(8),
    "estimated-hypervolume-reference": pa.EstimatedHypervolume(8, [2, 2, 2], rays=500),
    "epsilon-approximate": pa.EpsilonApproximate(0.1),
    "epsilon-approximate-adaptive": pa.EpsilonApproximate(capacity=8),
    "epsilon-approximate-multiplicative": pa.EpsilonApproximate(
        0.01, capacity=8, scale="multiplicative"
    ),
    "epsilon-pareto": pa.EpsilonPareto([0.1, 0.2, 0.1], within_box="corner"),
    "epsilon-pareto-adaptive": pa.EpsilonPareto(capacity=8),
    "epsilon-pareto-multiplicative": pa.EpsilonPareto(0.01, capacity=8, scale="multiplicative"),
    "multi-level-grid": pa.MultiLevelGrid(8),
    "crowding-distance": pa.CrowdingDistance(8),
    "nearest-neighbor": pa.NearestNeighbor(8),
}


def observed(archive):
    """All that an archive tells about itself, with every float as its bits."""

    def bits(values):
        return None if values is None else values.tobytes()

    settings = "rule", "maximize", "seed", "on_invalid", "keep_duplicates", "n_objectives"
    plain = "offered", "counts", "violation", "payloads", "duplicates", "progress"
    arrays = "ids", "points", "evicted", "reference", "epsilon", "error_bound"
    return {name: getattr(archive, name) for name in settings + plain} | {
        name: bits(getattr(archive, name)) for name in arrays
    }
