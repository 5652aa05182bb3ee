"""What an archive is set up with: its rule, its directions, and the names of its objectives.

The native class knows objectives only by position. It takes plain data itself, and hands any other
data, and the first offer, to the methods here. They put it in the order of `names`. Settings that
go by name wait until the first offer has shown that order.
"""

import functools
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

from pareto_archive import _core
from pareto_archive._archive import payload_json
from pareto_archive._input import Labels, Reader, are_positions, as_names, names_in
from pareto_archive._input.containers import plain_maximize
from pareto_archive._outcome import Outcome
from pareto_archive._rules import Rule, Unbounded
from pareto_archive._support.types import Floats, Indices, Maximize, PointLike, PointsLike

RuleLike: TypeAlias = Rule | Callable[[Floats, Floats], PointsLike]
_Result = TypeVar("_Result")
_UNBOUNDED = Unbounded()
_NAMING = ("_names", "_keeps_names", "_maximize_by_name")

_core.set_outcome_class(Outcome)


@dataclass(frozen=True, eq=False)
class Grid:
    """The grid over an archive's members, in your own units and signs.

    Attributes
    ----------
    bounds : (ndarray, ndarray)
        The lower and the upper edge in each objective.
    divisions : int
        The number of parts in each objective.
    regions : ndarray of int
        A row of indices for each occupied region. Index 0 is at the lower edge.
    populations : ndarray of int
        The number of members, protected ones too, in each of those regions.

    Examples
    --------
    >>> from pareto_archive import AdaptiveGrid, Archive
    >>> archive = Archive(AdaptiveGrid(10, divisions=2))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [9, 0]])
    >>> archive.grid.regions.tolist(), archive.grid.populations.tolist()
    ([[0, 1], [1, 0]], [2, 1])
    """

    bounds: tuple[Floats, Floats]
    divisions: int
    regions: Indices
    populations: Indices


def settings_of(rule: RuleLike) -> dict[str, Any]:
    """A rule as the core takes it."""
    if isinstance(rule, Rule):
        return rule._settings()
    if isinstance(rule, type) or not callable(rule):
        raise TypeError(
            "rule must be a rule such as AdaptiveGrid(100), or a function reduce(M, z), "
            f"not {rule!r}"
        )
    return {"reduce": functools.partial(_next_archive, rule)}


def _next_archive(reduce: Callable[..., PointsLike], members: Floats, point: Floats) -> Floats:
    return Reader().rows(reduce(members, point), "the result of the reduce function")


class ArchiveBase(_core.Archive):
    """The settings of an `Archive`, and the way by which labelled data reaches it."""

    # An instance has these only where they differ, so a pickle from before there were names works.
    _names: Labels | None = None
    _keeps_names = False
    """Whether the names are a setting, and so outlast `clear`."""
    _maximize_by_name: Labels | dict[Hashable, bool] | None = None
    """`maximize` as it was given, until there are names to resolve it."""

    def __init__(
        self,
        rule: RuleLike = _UNBOUNDED,
        *,
        maximize: Maximize = False,
        seed: int = 0,
        on_invalid: Literal["raise", "skip"] = "raise",
        keep_duplicates: bool = False,
        names: Iterable[Hashable] | None = None,
    ) -> None:
        flags = maximize if isinstance(maximize, bool) else plain_maximize(maximize)
        naming: dict[str, Any] = {}
        if names is not None:
            read = Reader(as_names(names))
            naming, flags = {"_names": read.names, "_keeps_names": True}, read.flags(flags)
            rule = rule._matched(read) if isinstance(rule, Rule) else rule
        elif isinstance(flags, dict):
            naming, flags = {"_maximize_by_name": flags}, list(flags.values())
        elif flags and (wanted := names_in(flags)) is not None:
            naming, flags = {"_maximize_by_name": wanted}, False
        self._start(settings_of(rule), flags, seed, on_invalid, keep_duplicates)
        if naming or vars(self):
            self._set_naming(naming)
        self._rule = rule
        if not naming and getattr(rule, "_labels", None) is None:
            self._mark_unlabelled()
        elif (width := super().n_objectives) is not None:
            _check_width(self._names, width, "the rule or maximize")

    @property
    def rule(self) -> RuleLike:
        """The rule."""
        return self._rule

    @property
    def names(self) -> Labels | None:
        """The objectives' names, in the order of the columns of `points`, or None."""
        return None if self._names is None or are_positions(self._names) else self._names

    @property
    def n_objectives(self) -> int | None:
        """The number of objectives, or None until a setting or the first offer fixes it."""
        return len(self._names) if self._names else super().n_objectives

    @property
    def maximize(self) -> Any:
        """Which objectives are maximised: one flag for all, or a tuple with one for each.

        If it was given by name, it is those names until the first offer.
        """
        by_name = self._maximize_by_name
        return by_name if isinstance(by_name, tuple) else super().maximize

    @property
    def grid(self) -> Grid | None:
        """The grid over the members, if the rule is an `AdaptiveGrid` and there are any."""
        parts = self._grid()
        return None if parts is None else Grid(parts[:2], *parts[2:])

    def _reader(self, *, skip: bool = False) -> Reader:
        """A reader that knows this archive's names, and what it has already warned of."""
        return Reader(self._names, skip=skip, warned=vars(self).setdefault("_warned", set()))

    def _flags(self, read: Reader | None = None) -> Any:
        """Which objectives are maximised, as the core takes it."""
        if self._maximize_by_name is None:
            return super().maximize
        return (read or self._reader()).flags(self._maximize_by_name)

    def _read_point(self, point: PointLike) -> Floats:
        return self._reader().point(point, "point")

    def _read_and_add(self, point: PointLike, payload: Any, violation: float) -> Outcome:
        read = self._reader(skip=self.on_invalid == "skip")
        values = read.point(point, "point")

        def add(order: list[int] | None) -> Outcome:
            return self._add(values if order is None else values[order], payload, violation)

        return self._offer(read, len(values), add)

    def _offer(
        self, read: Reader, width: int, offer: Callable[[list[int] | None], _Result]
    ) -> _Result:
        """Take any names from what `read` has read, and call `offer`. A refusal undoes both.

        `offer` is given an order for its columns if another thread has just set other names.
        """
        offered, rule, flags, naming = self.offered, self._rule, super().maximize, self._naming()
        try:
            is_settled = offered > 0 and read.names == self._names
            return offer(None if is_settled else self._settle(read, width))
        except BaseException as error:
            if type(error) is ValueError:
                _name_the_column(error, read.names)
            if self.offered == offered:
                if not offered and (rule is not self._rule or flags != super().maximize):
                    self._restart(settings_of(rule), flags)
                    self._rule = rule
                self._set_naming(naming)
            raise

    def _settle(self, read: Reader, width: int) -> list[int] | None:
        order = None
        if (labels := read.names) is not None:
            # This is atomic, so threads that make their first offers at once agree.
            read.names = vars(self).setdefault("_names", labels)
            order = read.order(labels, "each point")
        if not self.offered:
            rule = self._rule._matched(read) if isinstance(self._rule, Rule) else self._rule
            is_by_name, flags = self._maximize_by_name is not None, self._flags(read)
            _check_width(read.names, width, "each point")
            if is_by_name or rule is not self._rule:
                self._restart(settings_of(rule), flags)
                self._rule = rule
            if is_by_name:
                self._keeps_names, self._maximize_by_name = True, None
        if read.names is not None:
            self._names = read.names
        return order

    def _naming(self) -> dict[str, Any]:
        attributes = vars(self)
        return {key: attributes[key] for key in _NAMING if key in attributes}

    def _set_naming(self, naming: Mapping[str, Any]) -> None:
        for key in _NAMING:
            if naming.get(key):
                vars(self)[key] = naming[key]
            else:
                vars(self).pop(key, None)

    def _saved_labels(self) -> str | None:
        """The names as a saved file holds them. `docs/formats.md` describes it."""
        by_name, saved = self._maximize_by_name, dict[str, Any]()
        # A file holds settings by position, so any labels of theirs become the names.
        names = self._names or getattr(self._rule, "_labels", None)
        if isinstance(by_name, dict):
            saved["maximize"] = [[_savable(label), bool(up)] for label, up in by_name.items()]
        elif by_name:
            saved["maximize"] = list(map(_savable, by_name))
        if names:
            saved |= {"names": list(map(_savable, names)), "fixed": self._keeps_names}
        return payload_json.encode(0, saved) if saved else None

    def _restore_labels(self, text: str) -> None:
        try:
            saved = payload_json.decode(0, text)
            names, by_name = tuple(saved.get("names", ())), tuple(saved.get("maximize", ()))
            if by_name and isinstance(by_name[0], list):
                self._maximize_by_name = dict(by_name)
            elif by_name:
                self._maximize_by_name = by_name
            hash(names)
            is_sound = not names or super().n_objectives in (None, len(names))
            is_sound = is_sound and not (by_name and self.offered)
        except (AttributeError, TypeError, ValueError):
            is_sound = False
        if not is_sound:
            raise ValueError("cannot load the archive: its names do not fit its objectives")
        if names:
            self._names, self._keeps_names = names, bool(saved.get("fixed"))


def _savable(label: Hashable) -> Any:
    if isinstance(label, tuple):
        return tuple(map(_savable, label))
    if isinstance(label, str):
        return "".join(label)
    return label if type(label) in (int, float, bool, type(None)) else str(label)


def _check_width(names: Labels | None, width: int, name: str) -> None:
    if names is not None and width != len(names):
        raise ValueError(
            f"{name} has length {width}, but must have length {len(names)}, as the objectives "
            f"are {list(names)}"
        )


def _name_the_column(error: ValueError, names: Labels | None) -> None:
    """The core's errors give an objective by its position."""
    found = re.match(r"(?:row \d+: )?objective (\d+) is [^;,]*", str(error))
    if found and names and not are_positions(names) and int(found[1]) < len(names):
        error.args = (
            f"{found[0]} (in column {names[int(found[1])]!r}){str(error)[found.end() :]}",
        )
