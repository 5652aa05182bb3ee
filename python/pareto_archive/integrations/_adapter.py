"""What the adapters share: an `Archive` whose payloads are a framework's solutions."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Literal

import numpy as np

from pareto_archive._archive import _UNBOUNDED, Archive, RuleLike
from pareto_archive._outcome import Outcome
from pareto_archive._support.types import Maximize


class Adapter:
    """A sequence of the solutions that `archive` holds, in order of arrival."""

    def __init__(
        self,
        rule: RuleLike = _UNBOUNDED,
        *,
        maximize: Maximize | None = None,
        seed: int = 0,
        on_invalid: Literal["raise", "skip"] = "skip",
        keep_duplicates: bool = False,
        names: Iterable[Hashable] | None = None,
    ) -> None:
        self.archive = Archive(
            rule,
            maximize=False if maximize is None else maximize,
            seed=seed,
            on_invalid=on_invalid,
            keep_duplicates=keep_duplicates,
            names=names,
        )
        self._is_directed = maximize is not None
        self._listed: list[Any] = []
        self._listed_at: tuple[int, int, int] | None = None

    @property
    def archive(self) -> Archive:
        """The archive. Its payloads are the framework's solutions."""
        self._before_reading()
        return self._archive

    @archive.setter
    def archive(self, archive: Archive) -> None:
        vars(self)["archive"] = archive

    @property
    def _archive(self) -> Archive:
        """The same, for the adapter's own use, which does not count as reading it."""
        archive: Archive = vars(self)["archive"]
        return archive

    def __len__(self) -> int:
        return len(self._solutions() if self.archive.keep_duplicates else self._archive)

    def __getitem__(self, index: Any) -> Any:
        return self._solutions()[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._solutions())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._archive!r}>"

    def _before_reading(self) -> None:
        """Warn if what the user is about to read may mislead."""

    def _solutions(self) -> list[Any]:
        """The members and twins, in a list that is cached and so must never be handed out."""
        archive = self.archive
        # Users may also change the archive directly, or put another in its place.
        moment = id(archive), archive.offered, len(archive)
        if moment != self._listed_at:
            solutions = archive.payloads
            if archive.keep_duplicates and (families := archive.duplicates):
                by_id = dict(zip(archive.ids.tolist(), solutions, strict=True))
                for twins in families.values():
                    by_id.update(twins)
                solutions = [by_id[held] for held in sorted(by_id)]
            self._listed, self._listed_at = self._arranged(solutions), moment
        return self._listed

    def _arranged(self, solutions: list[Any]) -> list[Any]:
        """The solutions in the order that the framework expects."""
        return solutions

    def _is_same(self, solution: Any, held: Any) -> bool:
        """Whether, of two solutions with equal objectives, one merely repeats the other."""
        return solution is held

    def _copy(self, solution: Any) -> Any:
        """What to keep of a solution that may enter."""
        return solution

    def _direct(self, maximize: list[bool]) -> None:
        """Take the framework's directions, or check them against those already set."""
        archive = self._archive
        own = archive.maximize
        if not self._is_directed and not archive.offered:
            # In place, since the user may already hold the archive.
            Archive.__init__(
                archive,
                archive.rule,
                maximize=maximize,
                seed=archive.seed,
                on_invalid=archive.on_invalid,
                keep_duplicates=archive.keep_duplicates,
                names=archive.names,
            )
        elif (list(own) if isinstance(own, tuple) else [own] * len(maximize)) != maximize:
            raise ValueError(
                f"the archive has maximize={own}, but the problem's directions say {maximize}"
            )

    def _offer(self, point: Any, solution: Any, violation: float) -> Outcome:
        archive = self._archive
        try:
            if archive.keep_duplicates and self._repeats(point, solution, violation):
                return Outcome.DUPLICATE
            outcome = archive.add(point, solution, violation)
        except TypeError:
            if all(value is not None for value in point):
                raise
            return self._count_failure(len(point))
        self._listed_at = None
        return outcome

    def _offer_copy(self, point: Sequence[float], solution: Any, violation: float) -> Outcome:
        """Like `_offer`, with a copy. Copying costs far more than asking whether it is needed."""
        may_stay = self._may_stay(point, violation)
        return self._offer(point, self._copy(solution) if may_stay else solution, violation)

    def _may_stay(self, point: Sequence[float], violation: float) -> bool:
        archive = self._archive
        if violation != archive.violation:
            return not (len(archive) and violation > archive.violation)
        try:
            return not archive.covers(point) or (archive.keep_duplicates and point in archive)
        except (TypeError, ValueError):
            # The offer will count this point as a failure, or say what is wrong with it.
            return True

    def _repeats(self, point: Any, solution: Any, violation: float) -> bool:
        equals = self._archive._payloads_at(point) if violation == self._archive.violation else ()
        return any(self._is_same(solution, held) for held in equals)

    def _count_failure(self, n_objectives: int) -> Outcome:
        """Offer an evaluation that gave no values."""
        if self._archive.on_invalid == "raise":
            raise ValueError('a solution has no objective values; pass on_invalid="skip"')
        return self._archive.add(np.full(n_objectives, math.nan))

    def _remove(self, solution: Any) -> bool:
        """Take out the member that is this solution, or has it as a twin."""
        families = self._archive.duplicates
        for member in self._archive:
            twins = (twin for _, twin in families.get(member.id, ()))
            if member.payload is solution or any(twin is solution for twin in twins):
                self._archive.remove(member.id)
                return True
        return False
