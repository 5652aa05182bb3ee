"""Exact, fast Pareto archives and hypervolume for multi-objective optimisers."""

from pareto_archive import _core, theory
from pareto_archive._archive import Archive, Grid, Member
from pareto_archive._compare import Comparison, compare
from pareto_archive._core import __version__
from pareto_archive._explore import Page, explore
from pareto_archive._functions.dominance import dominates, is_nondominated, weakly_outperforms
from pareto_archive._functions.estimate import Estimate, estimate_hypervolume
from pareto_archive._functions.gains import (
    expected_improvement,
    hypervolume_history,
    hypervolume_improvement,
)
from pareto_archive._functions.indicators import (
    additive_epsilon,
    gd,
    gd_plus,
    igd,
    igd_plus,
    multiplicative_epsilon,
    spacing,
)
from pareto_archive._functions.pick import compromise, knee
from pareto_archive._functions.ranks import crowding_distances, pareto_ranks
from pareto_archive._functions.rows import nondominated_rows
from pareto_archive._functions.selection import select
from pareto_archive._functions.volume import (
    hypervolume,
    hypervolume_contributions,
    reference_point,
)
from pareto_archive._outcome import Outcome
from pareto_archive._rules import (
    AdaptiveGrid,
    Bounded,
    CrowdingDistance,
    EpsilonApproximate,
    EpsilonPareto,
    EstimatedHypervolume,
    Hypervolume,
    Indicator,
    MultiLevelGrid,
    NearestNeighbor,
    Rule,
    Unbounded,
)
from pareto_archive._support import long_calls as _long_calls
from pareto_archive._support import moved_modules as _moved_modules
from pareto_archive._support.warnings import ParetoArchiveWarning

__all__ = [
    "AdaptiveGrid",
    "Archive",
    "Bounded",
    "Comparison",
    "CrowdingDistance",
    "EpsilonApproximate",
    "EpsilonPareto",
    "Estimate",
    "EstimatedHypervolume",
    "Grid",
    "Hypervolume",
    "Indicator",
    "Member",
    "MultiLevelGrid",
    "NearestNeighbor",
    "Outcome",
    "Page",
    "ParetoArchiveWarning",
    "Rule",
    "Unbounded",
    "__version__",
    "additive_epsilon",
    "compare",
    "compromise",
    "crowding_distances",
    "dominates",
    "estimate_hypervolume",
    "expected_improvement",
    "explore",
    "gd",
    "gd_plus",
    "hypervolume",
    "hypervolume_contributions",
    "hypervolume_history",
    "hypervolume_improvement",
    "igd",
    "igd_plus",
    "is_nondominated",
    "knee",
    "multiplicative_epsilon",
    "nondominated_rows",
    "pareto_ranks",
    "reference_point",
    "select",
    "spacing",
    "theory",
    "weakly_outperforms",
]

_core.on_long_call(_long_calls.give_notice, _long_calls.SECONDS)
_moved_modules.register()
