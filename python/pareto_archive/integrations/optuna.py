"""A callback that keeps an archive of an Optuna study's trials."""

import copy
import threading
from typing import Any

from pareto_archive._archive import _UNBOUNDED, RuleLike
from pareto_archive._extras import needs_extra
from pareto_archive.integrations._adapter import Adapter

with needs_extra("optuna"):
    from optuna.study import Study, StudyDirection
    from optuna.trial import FrozenTrial, TrialState

__all__ = ["ArchiveCallback"]


class ArchiveCallback(Adapter):
    """Pass it in `callbacks=` to `study.optimize`. It offers every finished trial exactly once.

    It takes a rule and `Archive`'s options. Directions and constraints come from the study. Failed
    and pruned trials count as `INVALID`. Each call catches up with the trials that finished
    elsewhere, so after ask and tell, or to read a finished study, call it with the study alone.
    """

    def __init__(self, rule: RuleLike = _UNBOUNDED, **options: Any) -> None:
        super().__init__(rule, **options)
        self._study_name: str | None = None
        self._n_seen = 0
        self._pending: list[int] = []
        """The numbers of the trials that have been seen, but not offered."""
        self._lock = threading.RLock()

    def __call__(self, study: Study, trial: FrozenTrial | None = None) -> None:
        """Offer the finished trials that have not been offered yet, by rising number."""
        with self._lock:
            trials = study.get_trials(deepcopy=False)
            self._follow(study, len(trials))
            self._pending.extend(range(self._n_seen, len(trials)))
            self._n_seen = len(trials)
            # From the end of a reversed list, so that a long catch-up takes linear time.
            waiting, self._pending = self._pending[::-1], []
            try:
                while waiting:
                    next_trial = trials[waiting.pop()]
                    if next_trial.state.is_finished():
                        self._offer_trial(next_trial, len(study.directions))
                    else:
                        self._pending.append(next_trial.number)
            finally:
                self._pending.extend(reversed(waiting))

    @property
    def best_trials(self) -> list[FrozenTrial]:
        """The trials held, by number. Like the study's, it is empty until one is feasible."""
        with self._lock:
            return [] if self.archive.violation > 0 else list(self)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            # A copy, since other threads may go on while it is pickled.
            moment = {"archive": self.archive.copy(), "_pending": self._pending.copy()}
            return {**vars(self), **moment, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.RLock())

    def _follow(self, study: Study, n_trials: int) -> None:
        if self._study_name not in (None, study.study_name) or n_trials < self._n_seen:
            raise ValueError(
                f"this callback has seen {self._n_seen} trials of the study {self._study_name!r}, "
                f"and cannot follow {study.study_name!r} with {n_trials}; make another"
            )
        if not self.archive.offered or self._study_name is None:
            self._direct([direction == StudyDirection.MAXIMIZE for direction in study.directions])
        self._study_name = study.study_name

    def _offer_trial(self, trial: FrozenTrial, n_objectives: int) -> None:
        if trial.state == TrialState.COMPLETE:
            excesses = (value for value in trial.constraints.values() if not value <= 0)
            self._offer_copy(trial.values, trial, sum(excesses, 0.0))
        else:
            self._count_failure(n_objectives)

    def _arranged(self, solutions: list[Any]) -> list[Any]:
        return sorted(solutions, key=lambda trial: trial.number)

    def _copy(self, solution: Any) -> Any:
        # The study's storage owns the original.
        return copy.deepcopy(solution)
