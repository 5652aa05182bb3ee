"""The rules, as immutable values. The core checks their settings and does their work."""

from __future__ import annotations

import copy
import operator
import secrets
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from datetime import timedelta
from numbers import Number
from typing import Any, ClassVar, Literal

from pareto_archive import _core
from pareto_archive._input import Labels, Reader
from pareto_archive._input.containers import is_row
from pareto_archive._support.types import Floats, Maximize, PointLike, PointsLike


def _whole(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    return operator.index(value)


def _point(value: Any, name: str, read: Reader) -> tuple[float, ...]:
    return tuple(read.point(value, name).tolist())


def _one_or_each(value: Any, name: str, read: Reader) -> float | tuple[float, ...]:
    single = isinstance(value, Number | timedelta) or getattr(value, "ndim", None) == 0
    return _point([value], name, read)[0] if single else _point(value, name, read)


def _box(value: Any, name: str, read: Reader) -> tuple[tuple[float, ...], ...]:
    corners = list(value) if hasattr(value, "__len__") else []
    if len(corners) != 2 or not all(map(is_row, corners)):
        raise TypeError(f"{name} must be two points, (low, high), not {value!r}")
    return tuple(_point(corner, name, read) for corner in corners)


def _word(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {value!r}")
    return value


def _function(value: Any, name: str) -> Any:
    if not callable(value):
        raise TypeError(f"{name} must be a function, not {value!r}")
    return value


_PLAIN_FORMS: dict[str, Callable[[Any, str], Any]] = {
    "capacity": _whole,
    "divisions": _whole,
    "rays": _whole,
    "scale": _word,
    "within_box": _word,
    "quality": _function,
}
# These settings have a value for each objective, so they may carry labels.
_PER_OBJECTIVE_FORMS: dict[str, Callable[[Any, str, Reader], Any]] = {
    "bounds": _box,
    "reference": _point,
    "epsilon": _one_or_each,
}


@dataclass(frozen=True, repr=False)
class Rule:
    """The common type of the built-in rules, which are immutable, comparable and picklable.

    To write a rule of your own, give `Archive` a function `reduce(M, z)`.

    Examples
    --------
    >>> isinstance(Bounded(5), Rule), Bounded(5) == Bounded(5)
    (True, True)
    """

    _name: ClassVar[str] = ""
    _labels: ClassVar[Labels | None] = None
    """The labels that its reference, bounds or epsilon came with, which an instance may set."""

    def __post_init__(self) -> None:
        read = Reader()
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if value is None and field.default is None:
                continue
            if name in _PER_OBJECTIVE_FORMS:
                vars(self)[name] = _PER_OBJECTIVE_FORMS[name](value, name, read)
            else:
                vars(self)[name] = _PLAIN_FORMS[name](value, name)
        if read.names is not None:
            vars(self)["_labels"] = read.names
        _core.check_rule(self._settings())

    def __call__(
        self,
        M: PointsLike,
        z: PointLike,
        *,
        maximize: Maximize = False,
        seed: int | None = None,
        step: int = 0,
    ) -> Floats:
        """The archive that follows `M` once `z` is offered: the paper's Reduce function.

        Parameters
        ----------
        M : array_like or frame of shape (n, n_objectives)
            An archive that this rule could hold.
        z : array_like or mapping
            The point to offer.
        maximize : bool, sequence of bool, str or sequence of str, default False
            Which objectives are maximised: all or none, a flag for each, or their names.
        seed : int, optional
            With a seed, it draws as `Archive` does. With none, it draws afresh.
        step : int, default 0
            The offer's id, on which the draws also depend.

        Returns
        -------
        ndarray of float
            The survivors in their order, and `z` last if it entered.

        Examples
        --------
        >>> Unbounded()([[1, 4], [3, 3]], [2, 2]).tolist()
        [[1.0, 4.0], [2.0, 2.0]]
        """
        seed = secrets.randbits(64) if seed is None else seed
        read = Reader()
        members, point = read.rows(M, "M"), read.point(z, "z")
        settings = self._matched(read)._settings()
        return _core.reduce(settings, members, point, read.flags(maximize), seed, step)

    def __repr__(self) -> str:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        given = (f"{field.name}={value!r}" for field, value in values if value != field.default)
        return f"{type(self).__name__}({', '.join(given)})"

    def _matched(self, read: Reader) -> Rule:
        """This rule, with any labelled setting in the order of the reader's objectives."""
        order = self._labels and read.order(self._labels, f"the setting of {type(self).__name__}")
        if not order:
            return self

        def arranged(value: Any) -> Any:
            is_box = isinstance(value[0], tuple)
            return tuple(map(arranged, value)) if is_box else tuple(value[at] for at in order)

        rule = copy.copy(self)
        for name in _PER_OBJECTIVE_FORMS:
            if isinstance(value := getattr(self, name, None), tuple):
                vars(rule)[name] = arranged(value)
        vars(rule)["_labels"] = read.names
        return rule

    def _settings(self) -> dict[str, Any]:
        """The rule as the core and saved files name it."""
        settings = {field.name: getattr(self, field.name) for field in fields(self)}
        settings["low"], settings["high"] = settings.pop("bounds", None) or (None, None)
        return {"name": self._name, **{k: v for k, v in settings.items() if v is not None}}


@dataclass(frozen=True, repr=False)
class Unbounded(Rule):
    """Keeps every point that no offer has dominated.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(Unbounded())
    >>> outcomes = archive.extend([[1, 4], [3, 3], [2, 2]])
    >>> archive.points.tolist()
    [[1.0, 4.0], [2.0, 2.0]]
    """

    _name = "unbounded"


@dataclass(frozen=True, repr=False)
class Bounded(Rule):
    """Keeps at most `capacity` points. Once full, it admits only a point that dominates a member.

    It converges, but parts of the front can become unreachable.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(Bounded(3))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[0.0, 9.0], [1.0, 8.0], [4.0, 4.0]]
    """

    _name = "bounded"
    capacity: int


@dataclass(frozen=True, repr=False)
class AdaptiveGrid(Rule):
    """Keeps at most `capacity` points, spread over a grid that follows their extent.

    When full, a point that widens the extent or lies in a less crowded region replaces a random
    member of a most crowded region.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps. It must exceed twice the number of objectives.
    divisions : int, optional
        The number of parts in each objective. By default, the most for which the paper's guarantee
        holds.
    bounds : (low, high), optional
        Two points that fix the grid to a box.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(AdaptiveGrid(10))
    >>> outcomes = archive.extend([[x, 100 - x] for x in range(101)])
    >>> len(archive), archive.points.min(axis=0).tolist()
    (10, [0.0, 0.0])
    """

    _name = "adaptive-grid"
    capacity: int
    divisions: int | None = None
    _: KW_ONLY
    bounds: tuple[PointLike, PointLike] | None = None


@dataclass(frozen=True, repr=False)
class Hypervolume(Rule):
    """Keeps at most `capacity` points. When full, it makes the swap that most raises the volume.

    Without a `reference` it finds its own, and still converges. Its cost grows quickly with the
    number of objectives.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.
    reference : array_like or mapping, optional
        The worst value that counts in each objective.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(Hypervolume(2, reference=[10, 10]))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[1.0, 8.0], [4.0, 4.0]]
    """

    _name = "hypervolume"
    capacity: int
    reference: PointLike | None = None


@dataclass(frozen=True, repr=False)
class EstimatedHypervolume(Rule):
    """Like `Hypervolume`, but by an estimate that takes microseconds in any number of objectives.

    It measures along rays that the archive's seed fixes. It finds its own reference and scale,
    ignores units, and converges. It is the rule to use from six objectives on.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.
    reference : array_like or mapping, optional
        The worst value that counts in each objective.
    rays : int, optional
        More rays keep a little more volume, for time and memory in proportion. By default there
        are 320 for each member, but from 8,192 to 262,144.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(EstimatedHypervolume(2))
    >>> outcomes = archive.extend([[0, 9, 9], [1, 8, 9], [4, 4, 4], [9, 0, 1]])
    >>> archive.points.tolist()
    [[4.0, 4.0, 4.0], [9.0, 0.0, 1.0]]
    """

    _name = "estimated-hypervolume"
    capacity: int
    reference: PointLike | None = None
    _: KW_ONLY
    rays: int | None = None


@dataclass(frozen=True, repr=False)
class Indicator(Rule):
    """Keeps at most `capacity` points. When full, it makes the swap that most raises `quality`.

    A contested offer costs `capacity + 1` calls. If one raises, the archive is unchanged.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.
    quality : callable
        Given an array of points in your own signs, it returns a number. Larger is better.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(Indicator(2, quality=lambda points: points.std()))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[0.0, 9.0], [9.0, 0.0]]
    """

    _name = "indicator"
    capacity: int
    quality: Callable[[Floats], float]


@dataclass(frozen=True, repr=False)
class EpsilonApproximate(Rule):
    """Admits a point unless a member is within `epsilon` of it, so every offer stays covered.

    Parameters
    ----------
    epsilon : float, array_like or mapping, optional
        One positive number, or one for each objective. It is needed unless there is a capacity.
    capacity : int, optional
        The most members to keep. Epsilon then grows as needed, and a given value is its start.
    scale : {"additive", "multiplicative"}, default "additive"
        Whether epsilon is a difference, or `1 + epsilon` is a ratio of positive values.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(EpsilonApproximate(1))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[0.0, 9.0], [4.0, 4.0], [9.0, 0.0]]
    """

    _name = "epsilon-approximate"
    epsilon: float | PointLike | None = None
    _: KW_ONLY
    capacity: int | None = None
    scale: Literal["additive", "multiplicative"] = "additive"


@dataclass(frozen=True, repr=False)
class EpsilonPareto(Rule):
    """Keeps one point in each nondominated box of side `epsilon`. No offer dominates a member.

    A value's box is `floor(value / epsilon)` in binary floating point, where 0.3 / 0.1 is just
    under 3. If your values lie on multiples of epsilon, scale both to whole numbers.

    Parameters
    ----------
    epsilon : float, array_like or mapping, optional
        One positive number, or one for each objective. It is needed unless there is a capacity.
    capacity : int, optional
        The most members to keep. Epsilon then grows as needed, and a given value is its start.
    scale : {"additive", "multiplicative"}, default "additive"
        Whether epsilon is a difference, or `1 + epsilon` is a ratio of positive values.
    within_box : {"dominance", "corner"}, default "dominance"
        A point replaces the member in its box if it dominates it, or with "corner" also if it is
        nearer to the box's best corner.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(EpsilonPareto(2))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[0.0, 9.0], [4.0, 4.0], [9.0, 0.0]]
    """

    _name = "epsilon-pareto"
    epsilon: float | PointLike | None = None
    _: KW_ONLY
    capacity: int | None = None
    scale: Literal["additive", "multiplicative"] = "additive"
    within_box: Literal["dominance", "corner"] = "dominance"


@dataclass(frozen=True, repr=False)
class MultiLevelGrid(Rule):
    """Keeps at most `capacity` points, by dominance between boxes whose sides are powers of two.

    It is due to Laumanns and Zenklusen (2011), converges, and depends on the objectives' units.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(MultiLevelGrid(3))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[0.0, 9.0], [4.0, 4.0], [9.0, 0.0]]
    """

    _name = "multi-level-grid"
    capacity: int


@dataclass(frozen=True, repr=False)
class CrowdingDistance(Rule):
    """Keeps at most `capacity` points, dropping the one with NSGA-II's least crowding distance.

    It does not converge: a member can be worse than a point that was dropped earlier.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(CrowdingDistance(3))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[0.0, 9.0], [4.0, 4.0], [9.0, 0.0]]
    """

    _name = "crowding-distance"
    capacity: int


@dataclass(frozen=True, repr=False)
class NearestNeighbor(Rule):
    """Keeps at most `capacity` points, dropping the one nearest to its neighbours, as SPEA2 does.

    It does not converge: a member can be worse than a point that was dropped earlier.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(NearestNeighbor(3))
    >>> outcomes = archive.extend([[0, 9], [1, 8], [4, 4], [9, 0]])
    >>> archive.points.tolist()
    [[0.0, 9.0], [4.0, 4.0], [9.0, 0.0]]
    """

    _name = "nearest-neighbor"
    capacity: int


RULES_BY_NAME: dict[str, type[Rule]] = {rule._name: rule for rule in Rule.__subclasses__()}


def rule_from_settings(settings: dict[str, Any]) -> Rule:
    """The inverse of `Rule._settings`."""
    arguments = dict(settings)
    if "low" in arguments:
        arguments["bounds"] = arguments.pop("low"), arguments.pop("high")
    return RULES_BY_NAME[arguments.pop("name")](**arguments)
