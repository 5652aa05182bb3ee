"""The paper's figures in plain, slow Python. Nothing here imports the product.

To add a rule, subclass `Rule` in a file of its own and write `reduce` as the paper would: from the
archive and a point to an outcome and the next archive. The tests in `agreement/` hold the
product to it.
"""

from reference.archive import Archive, Outcome, Rule
from reference.dominance import dominates, extent, nondominated, weakly_dominates
from reference.draws import Draws
from reference.epsilon import EpsilonApproximate, EpsilonPareto
from reference.estimated_hypervolume import EstimatedHypervolume
from reference.grid import AdaptiveGrid
from reference.hypervolume import Hypervolume
from reference.simple import Bounded, Indicator, Unbounded
from reference.spread import CrowdingDistance, MultiLevelGrid, NearestNeighbor

__all__ = [
    "AdaptiveGrid",
    "Archive",
    "Bounded",
    "CrowdingDistance",
    "Draws",
    "EpsilonApproximate",
    "EpsilonPareto",
    "EstimatedHypervolume",
    "Hypervolume",
    "Indicator",
    "MultiLevelGrid",
    "NearestNeighbor",
    "Outcome",
    "Rule",
    "Unbounded",
    "dominates",
    "extent",
    "nondominated",
    "weakly_dominates",
]
