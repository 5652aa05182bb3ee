"""An archive for jMetalPy's algorithms and evaluators."""

from typing import Any

from pareto_archive._extras import needs_extra
from pareto_archive.integrations._adapter import Adapter

with needs_extra("jmetal"):
    from jmetal.util.archive import Archive as _JMetalBase
    from jmetal.util.density_estimator import CrowdingDistanceDensityEstimator

__all__ = ["JMetalArchive"]


class JMetalArchive(Adapter, _JMetalBase):  # type: ignore[misc]
    """Pass it wherever jMetalPy takes an archive, SMPSO's `leaders` included.

    It takes a rule and `Archive`'s options, and skips failed evaluations by default. Objectives are
    minimised, as jMetalPy's problems negate those that they maximise. A negative constraint is
    violated.
    """

    density_estimator: Any = CrowdingDistanceDensityEstimator()
    """What `compute_density_estimator` applies. It has no say in who stays."""
    comparator: Any = CrowdingDistanceDensityEstimator.get_comparator()
    """How an algorithm chooses between two members: it prefers the less crowded."""

    @property
    def solution_list(self) -> list[Any]:
        """The solutions. Editing the list does not edit the archive."""
        return self._solutions()

    @property
    def maximum_size(self) -> int | None:
        """The rule's capacity, if it has one."""
        return getattr(self.archive.rule, "capacity", None)

    def add(self, solution: Any) -> bool:
        """Offer a solution, and return whether it entered."""
        violation = 0.0
        for constraint in solution.constraints:
            # Written so that NaN reaches the archive, which counts a failure.
            if not constraint >= 0:
                violation -= constraint
        return self._offer(solution.objectives, solution, violation) > 0

    def compute_density_estimator(self) -> None:
        """Give each solution the attribute that `comparator` reads."""
        self.density_estimator.compute_density_estimator(self._solutions())
