"""The archive. Its state and its hot calls are native; this adds what is easier in Python."""

import copy
import copyreg
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core, _payloads
from pareto_archive._input import Reader, as_payloads
from pareto_archive._rules import Indicator, Rule, Unbounded, rule_from_settings
from pareto_archive._types import Floats, Indices, Maximize, PointLike, PointsLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RuleLike: TypeAlias = Rule | Callable[[Floats, Floats], PointsLike]
_Self = TypeVar("_Self", bound="Archive")
_UNBOUNDED = Unbounded()


class Member(NamedTuple):
    """A member of an archive."""

    id: int
    point: Floats
    payload: Any


@dataclass(frozen=True, eq=False)
class Grid:
    """The grid over an archive's members, in your own units and signs."""

    bounds: tuple[Floats, Floats]
    """The lower and the upper edge in each objective."""
    divisions: int
    """The number of parts in each objective."""
    regions: Indices
    """A row of indices for each occupied region. Index 0 is at the lower edge."""
    populations: Indices
    """The number of members, protected ones too, in each of those regions."""


def _settings(rule: RuleLike) -> dict[str, Any]:
    if isinstance(rule, Rule):
        return rule._settings()
    if isinstance(rule, type) or not callable(rule):
        raise TypeError(
            "rule must be a rule such as AdaptiveGrid(100), or a function reduce(M, z), "
            f"not {rule!r}"
        )
    return {"reduce": rule}


def _is_callers_code(rule: RuleLike) -> bool:
    return not isinstance(rule, Rule) or isinstance(rule, Indicator)


class Archive(_core.Archive):
    """Points of which none dominates or equals another, kept by a rule. Of equals the first stays.

    `rule` is a built-in rule or your own `reduce(M, z)`. `maximize` is one flag, or one for each
    objective. `seed` sets the rule's random choices. With `on_invalid="skip"`, a point that holds
    NaN or a value that the rule cannot take is counted and not raised. With `keep_duplicates`, an
    offer that equals a member is kept as its twin. Threads may share an archive: calls take turns.

    >>> archive = Archive(maximize=[False, True])
    >>> archive.add([3.0, 7.5], payload="first")
    <Outcome.FILL: 1>
    >>> archive.extend([[2.0, 8.0], [1.0, 1.0], [4.0, 4.0]]).tolist()
    [2, 1, 0]
    >>> archive.ids.tolist()
    [1, 2]
    """

    def __init__(
        self,
        rule: RuleLike = _UNBOUNDED,
        *,
        maximize: Maximize = False,
        seed: int = 0,
        on_invalid: Literal["raise", "skip"] = "raise",
        keep_duplicates: bool = False,
    ) -> None:
        self._start(_settings(rule), maximize, seed, on_invalid, keep_duplicates)
        self._rule = rule

    @property
    def rule(self) -> RuleLike:
        """The rule."""
        return self._rule

    @property
    def grid(self) -> Grid | None:
        """The grid over the members, if the rule is an `AdaptiveGrid` and there are any."""
        parts = self._grid()
        return None if parts is None else Grid(parts[:2], *parts[2:])

    def extend(
        self,
        points: PointsLike,
        payloads: Iterable[Any] | None = None,
        violations: PointLike | None = None,
    ) -> NDArray[np.int8]:
        """Offer the rows in order, and return their outcomes, positive for those that entered.

        The whole batch is checked first. Other threads run meanwhile. Ctrl-C stops it between two
        offers, and `offered` then tells how far it came. A payload that is a row of an array is
        copied, so that it does not keep the whole array alive.
        """
        indexable, are_views = (None, False) if payloads is None else as_payloads(payloads)
        return self._extend(points, indexable, are_views, violations)

    def merge(self, other: "Archive") -> NDArray[np.int8]:
        """Offer the other's members and twins, oldest first, with their payloads. Ids are new."""
        if not isinstance(other, Archive):
            raise TypeError(f"merge takes an Archive, not a {type(other).__name__}; use extend")
        return self._merge(other)

    def plot(self, ax: "Axes | None" = None, *, names: Iterable[str] | None = None) -> "Axes":
        """Draw the members with Matplotlib, and return the axes. `names` labels the objectives.

        Two objectives give a staircase, with the rule's grid or boxes; three, a 3-D scatter; more,
        parallel coordinates.
        """
        from pareto_archive._plot import plot

        return plot(self, ax, names)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the archive to a file. If this fails, any file already there stays whole.

        Payloads must be JSON values, tuples or NumPy arrays. For others, and for a rule that is
        your own code, use pickle.
        """
        if _is_callers_code(self._rule):
            raise TypeError("a file cannot hold a rule that is your own code; pickle the archive")
        self._save(path, _payloads.encode)

    @classmethod
    def load(cls: type[_Self], path: str | os.PathLike[str]) -> _Self:
        """Read a saved archive, which goes on exactly as the original would. It runs no code."""
        archive = cls.__new__(cls)
        archive._rule = rule_from_settings(archive._load(path, _payloads.decode))
        return archive

    def copy(self: _Self) -> _Self:
        """An independent archive that shares the payload objects, and a rule of your own."""
        return copy.copy(self)

    def _reader(self) -> Reader:
        """A reader for points that are asked about, and not offered."""
        return Reader()

    def _flags(self) -> bool | tuple[bool, ...]:
        """Which objectives are maximised, as the core takes it."""
        return self.maximize

    def _forget_evicted(self) -> None:
        """Empty `evicted`, which after a long batch can far outweigh the members."""
        self.extend([])

    def __copy__(self: _Self) -> _Self:
        twin = type(self).__new__(type(self))
        vars(twin).update(vars(self))
        twin._copy_from(self, None)
        return twin

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        twin = memo[id(self)] = type(self).__new__(type(self))
        if _is_callers_code(self._rule):
            # It may have a state of its own, which the native copy would share.
            twin.__setstate__(copy.deepcopy(self.__getstate__(), memo))
        else:
            vars(twin).update(copy.deepcopy(vars(self), memo))
            twin._copy_from(self, lambda _, payload: copy.deepcopy(payload, memo))
        return twin

    def __getstate__(self) -> tuple[dict[str, Any], bytes, dict[int, Any]]:
        return vars(self), *self._dump()

    def __setstate__(self, state: tuple[dict[str, Any], bytes, dict[int, Any]]) -> None:
        attributes, saved, payloads = state
        vars(self).update(attributes)
        self._undump(_settings(self._rule), saved, payloads)

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __iter__(self) -> Iterator[Member]:
        return map(Member, *self._members())

    def __contains__(self, point: object) -> bool:
        try:
            return self._contains(point.point if isinstance(point, Member) else point)
        except (TypeError, ValueError):
            return False

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._rule!r}: {len(self)} of {self.offered} offers kept>"
