"""A callback that keeps an archive of an Optuna study's trials, and a faster TPE sampler."""

import copy
import math
import threading
from collections.abc import Iterable
from typing import Any

from pareto_archive._archive import _UNBOUNDED, RuleLike
from pareto_archive._support.extras import needs_extra
from pareto_archive.integrations._adapter import Adapter
from pareto_archive.integrations._optuna_tpe import accelerate

with needs_extra("optuna"):
    from optuna.study import Study, StudyDirection
    from optuna.trial import FrozenTrial, TrialState

__all__ = ["ArchiveCallback", "accelerate"]


class ArchiveCallback(Adapter):
    """A sequence of the best trials of one study. Pass it in `callbacks=` to `study.optimize`.

    It offers every finished trial exactly once. Directions and constraints come from the study.
    Failed and pruned trials count as `INVALID`. Each call catches up with the trials that finished
    elsewhere, so after ask and tell, or to read a finished study, call it with the study alone.

    Parameters
    ----------
    rule : Rule or callable, default Unbounded()
        Which trials stay.
    **options
        `Archive`'s options. Here `on_invalid` defaults to "skip", so that a failed evaluation is
        counted and the run goes on.

    Attributes
    ----------
    archive : Archive
        The archive, whose payloads are the copies of the trials.

    Notes
    -----
    In a study with constraints, a trial that has none, as from `add_trial`, counts as the study
    counts it: infeasible in Optuna 4, and feasible in Optuna 5.

    Examples
    --------
    >>> import optuna
    >>> study, best = optuna.create_study(directions=["minimize", "maximize"]), ArchiveCallback()
    >>> study.optimize(lambda trial: (trial.number, trial.number % 2), 4, callbacks=[best])
    >>> [trial.number for trial in best.best_trials]
    [0, 1]
    """

    _last_offered: tuple[int, Any] | None = None
    """A trial's number and fingerprint, which tell this study from another of its name."""
    _needs_constraints = False
    """Whether a trial with no constraints is infeasible, as in a constrained study of Optuna 4."""

    def __init__(self, rule: RuleLike = _UNBOUNDED, **options: Any) -> None:
        super().__init__(rule, **options)
        self._study_name: str | None = None
        self._n_seen = 0
        self._pending: list[int] = []
        """The numbers of the trials that have been seen, but not offered."""
        self._lock = threading.RLock()

    def __call__(self, study: Study, trial: FrozenTrial | None = None) -> None:
        """Offer the finished trials that have not been offered yet, by rising number.

        Parameters
        ----------
        study : optuna.Study
            The study, which may have been loaded again from its storage.
        trial : optuna.trial.FrozenTrial, optional
            Optuna passes the trial that just finished. It is not needed.

        Raises
        ------
        ValueError
            If this callback has followed another study.
        """
        with self._lock:
            trials = study.get_trials(deepcopy=False)
            self._follow(study, trials)
            self._pending.extend(range(self._n_seen, len(trials)))
            self._n_seen = len(trials)
            self._notice_constraints(trials)
            # From the end of a reversed list, so that a long catch-up takes linear time.
            waiting, self._pending = self._pending[::-1], []
            try:
                while waiting:
                    next_trial = trials[waiting.pop()]
                    if next_trial.state.is_finished():
                        self._last_offered = next_trial.number, _fingerprint(next_trial)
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

    def _follow(self, study: Study, trials: list[FrozenTrial]) -> None:
        n_trials = len(trials)
        if self._study_name not in (None, study.study_name) or n_trials < self._n_seen:
            raise ValueError(
                f"this callback has seen {self._n_seen} trials of the study {self._study_name!r}, "
                f"and cannot follow {study.study_name!r} with {n_trials}; make another"
            )
        if self._last_offered is not None:
            number, fingerprint = self._last_offered
            if _fingerprint(trials[number]) != fingerprint:
                raise ValueError(
                    f"this callback has seen {self._n_seen} trials of the study "
                    f"{self._study_name!r}, and cannot follow a second of that name; make another"
                )
        if not self.archive.offered or self._study_name is None:
            self._direct([direction == StudyDirection.MAXIMIZE for direction in study.directions])
        self._study_name = study.study_name

    def _notice_constraints(self, trials: list[FrozenTrial]) -> None:
        if self._needs_constraints or hasattr(FrozenTrial, "constraints"):
            return
        if any("constraints" in trials[number].system_attrs for number in self._pending):
            self._needs_constraints = True
            if any("constraints" not in trial.system_attrs for trial in self):
                # These passed for feasible, and may have pushed out others.
                self.archive.clear()
                self._pending, self._listed_at = list(range(len(trials))), None

    def _offer_trial(self, trial: FrozenTrial, n_objectives: int) -> None:
        if trial.state == TrialState.COMPLETE:
            excesses = (value for value in self._constraints(trial) if not value <= 0)
            self._offer_copy(trial.values, trial, sum(excesses, 0.0))
        else:
            self._count_failure(n_objectives)

    def _constraints(self, trial: FrozenTrial) -> Iterable[float]:
        if hasattr(trial, "constraints"):
            return trial.constraints.values()
        # Optuna 4 holds the sampler's constraints here, or None if it failed to compute them.
        absent = [math.inf] if self._needs_constraints else []
        constraints = trial.system_attrs.get("constraints", absent)
        return [math.nan] if constraints is None else constraints

    def _arranged(self, solutions: list[Any]) -> list[Any]:
        return sorted(solutions, key=lambda trial: trial.number)

    def _copy(self, solution: Any) -> Any:
        # The study's storage owns the original.
        return copy.deepcopy(solution)


def _fingerprint(trial: FrozenTrial) -> Any:
    """What a finished trial keeps in any storage. Its times are cut to fit any time zone."""
    start, end = trial.datetime_start, trial.datetime_complete
    return trial.values, start and start.microsecond, end and (end.second, end.microsecond)
