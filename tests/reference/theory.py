"""The paper's sets of regions and its Condition 5.1, by brute force."""

import itertools

from reference.dominance import dominates, extent, nondominated, weakly_dominates
from reference.grid import padded_region


def superior(a, b):
    """Definition 4.18."""
    return all(i < j for i, j in zip(a, b, strict=True))


def all_regions(K, div):
    return list(itertools.product(range(div), repeat=K))


def occupied_regions(Z, div):
    """Definition 4.7, in the grid around the Pareto front."""
    front = nondominated(Z)
    ranges = extent(front)
    return sorted({padded_region(z, ranges, div) for z in front})


def critical_regions(Z, div):
    """Definition 4.21."""
    return nondominated(occupied_regions(Z, div))


def noninferior_regions(Z, div):
    """Definition 4.22, without the regions that Proof 4.8 rules out as inferior."""
    occupied = occupied_regions(Z, div)
    return [
        region
        for region in all_regions(len(Z[0]), div)
        if any(weakly_dominates(other, region) for other in occupied)
        and not any(superior(other, region) for other in occupied)
    ]


def upper_bounds_converge(Z):
    """Condition 5.1."""
    front = nondominated(Z)
    return not any(
        z[k] >= worst == best[k] and not dominates(best, z)
        for k, (_, worst) in enumerate(extent(front))
        for z in set(Z) - set(front)
        for best in front
    )
