"""SMS-EMOA's survival for pymoo, with the last front cut in the core."""

from typing import Any

import numpy as np

from pareto_archive import select
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.types import Floats, Indices

with needs_extra("pymoo"):
    from pymoo.algorithms.moo import sms
    from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
    from pymoo.util.normalization import normalize


class HypervolumeSurvival(sms.LeastHypervolumeContributionSurvival):  # type: ignore[misc]
    """A faster survival for SMS-EMOA, to pass as `SMSEMOA(survival=HypervolumeSurvival())`.

    Whole fronts survive while they fit, and the next one loses its least contributor again and
    again. Constraints, normalisation and `rank` are as in pymoo's own survival, so a seeded run is
    the same, except where pymoo rounds or estimates the contributions. These are always exact.

    Parameters
    ----------
    eps : float, default 10.0
        How far the reference lies beyond the population's worst values, in units of their range.

    Notes
    -----
    The last front is cut by `select` with the method "drop". One that holds NaN or an infinity once
    it is normalised is left to pymoo. The runs can part in these cases:

    - pymoo 0.6.2 with moocore 0.3.2, in four objectives, gives 0 for a contribution under about
      1.5e-8. It drops the first such individual, which may not be the least.
    - Before 0.6.2, in three objectives, pymoo subtracts whole volumes, which loses the smallest
      contributions. It crashes on NaN or an infinity, where this raises `ValueError`.
    - Before 0.6.2, in four or more, pymoo estimates the contributions from samples.

    Examples
    --------
    >>> from pymoo.algorithms.moo.sms import SMSEMOA
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> algorithm = SMSEMOA(pop_size=20, survival=HypervolumeSurvival())
    >>> minimize(get_problem("dtlz2"), algorithm, ("n_gen", 3), seed=1).pop.get("F").shape
    (20, 3)
    """

    def _do(
        self,
        problem: Any,
        pop: Any,
        *args: Any,
        n_survive: int,
        ideal: Any = None,
        nadir: Any = None,
        **kwargs: Any,
    ) -> Any:
        values = np.array([individual.F for individual in pop], dtype=float)
        # The order within a front steers the run, and differs between pymoo's versions.
        fronts = NonDominatedSorting().do(values, n_stop_if_ranked=n_survive)
        for rank, front in enumerate(fronts):
            for individual in pop[front].tolist():
                individual.set("rank", rank)
        *whole, last = fronts
        room = n_survive - sum(map(len, whole))
        if room < len(last):
            # A bound that is None is taken from all the rows.
            scaled = normalize(values, ideal, nadir)[last]
            if not np.isfinite(scaled).all():
                _check_that_pymoo_can_cut(scaled)
                # Failed evaluations have no volume, so only pymoo knows which of them it keeps.
                options = {"n_survive": n_survive, "ideal": ideal, "nadir": nadir, **kwargs}
                return super()._do(problem, pop, *args, **options)
            last = last[_left_after_dropping(scaled, room, 1.0 + self.eps)]
        return pop[np.concatenate([*whole, last])]


def _left_after_dropping(front: Floats, size: int, reference: float) -> Indices:
    if not (front < reference).all(axis=1).any():
        # All add nothing, so the first ones go. `select` would warn of a mistake in the reference.
        return np.arange(len(front) - size, len(front))
    return select(front, size, np.full(front.shape[1], reference), method="drop")


def _check_that_pymoo_can_cut(front: Floats) -> None:
    # Before it used moocore, pymoo crashed the interpreter on such a front.
    if front.shape[1] == 3 and not hasattr(sms, "hv_contributions"):
        raise ValueError(
            "some objective values are NaN or infinite, which SMS-EMOA cannot take in three "
            "objectives before pymoo 0.6.2; upgrade pymoo, or give failed evaluations a penalty"
        )
