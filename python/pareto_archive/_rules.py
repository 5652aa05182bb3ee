"""The rules, as immutable values. The core checks their settings and does their work."""

import operator
import secrets
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from numbers import Real
from typing import Any, ClassVar, Literal

from pareto_archive import _core
from pareto_archive._arrays import as_vector
from pareto_archive._types import Floats, Maximize, PointLike, PointsLike


def _whole(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    return operator.index(value)


def _point(value: Any, name: str) -> tuple[float, ...]:
    return tuple(as_vector(value, name).tolist())


def _one_or_each(value: Any, name: str) -> float | tuple[float, ...]:
    single = isinstance(value, Real) or getattr(value, "ndim", None) == 0
    return _point([value], name)[0] if single else _point(value, name)


def _box(value: Any, name: str) -> tuple[tuple[float, ...], ...]:
    corners = list(value) if hasattr(value, "__len__") else []
    if len(corners) != 2 or not all(hasattr(corner, "__len__") for corner in corners):
        raise TypeError(f"{name} must be two points, (low, high), not {value!r}")
    return tuple(_point(corner, name) for corner in corners)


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
    "bounds": _box,
    "reference": _point,
    "epsilon": _one_or_each,
    "scale": _word,
    "within_box": _word,
    "quality": _function,
}


@dataclass(frozen=True, repr=False)
class Rule:
    """The common type of the built-in rules, which are immutable, comparable and picklable.

    To write a rule of your own, give `Archive` a function `reduce(M, z)`.
    """

    _name: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(self, field.name, _PLAIN_FORMS[field.name](value, field.name))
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
        """The archive that follows `M` once `z` is offered: survivors in order, and `z` last.

        With a seed, and the offer's id as `step`, it draws as `Archive` does; with none, afresh.

        >>> Unbounded()([[1, 4], [3, 3]], [2, 2]).tolist()
        [[1.0, 4.0], [2.0, 2.0]]
        """
        seed = secrets.randbits(64) if seed is None else seed
        return _core.reduce(self._settings(), M, z, maximize, seed, step)

    def __repr__(self) -> str:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        given = (f"{field.name}={value!r}" for field, value in values if value != field.default)
        return f"{type(self).__name__}({', '.join(given)})"

    def _settings(self) -> dict[str, Any]:
        """The rule as the core and saved files name it."""
        settings = {field.name: getattr(self, field.name) for field in fields(self)}
        settings["low"], settings["high"] = settings.pop("bounds", None) or (None, None)
        return {"name": self._name, **{k: v for k, v in settings.items() if v is not None}}


@dataclass(frozen=True, repr=False)
class Unbounded(Rule):
    """Keeps every point that no offer has dominated."""

    _name = "unbounded"


@dataclass(frozen=True, repr=False)
class Bounded(Rule):
    """Keeps at most `capacity` points. Once full, it admits only a point that dominates a member.

    It converges, but parts of the front can become unreachable.
    """

    _name = "bounded"
    capacity: int


@dataclass(frozen=True, repr=False)
class AdaptiveGrid(Rule):
    """Keeps at most `capacity` points, spread over a grid that follows their extent.

    When full, a point that widens the extent or lies in a less crowded region replaces a random
    member of a most crowded region. The capacity must exceed twice the number of objectives.
    `divisions` defaults to the most for which the paper's guarantee holds, and `bounds=(low, high)`
    fixes the grid to a box.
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
    """

    _name = "hypervolume"
    capacity: int
    reference: PointLike | None = None


@dataclass(frozen=True, repr=False)
class Indicator(Rule):
    """Keeps at most `capacity` points. When full, it makes the swap that most raises `quality`.

    `quality(points)` gets an array in your own signs, and larger is better. A contested offer
    costs `capacity + 1` calls. If one raises, the archive is unchanged.
    """

    _name = "indicator"
    capacity: int
    quality: Callable[[Floats], float]


@dataclass(frozen=True, repr=False)
class EpsilonApproximate(Rule):
    """Admits a point unless a member is within `epsilon` of it, so every offer stays covered.

    `epsilon` is one positive number, or one for each objective. With a `capacity` it grows as
    needed, and a given value is its start.
    """

    _name = "epsilon-approximate"
    epsilon: float | PointLike | None = None
    _: KW_ONLY
    capacity: int | None = None
    scale: Literal["additive", "multiplicative"] = "additive"


@dataclass(frozen=True, repr=False)
class EpsilonPareto(Rule):
    """Keeps one point in each nondominated box of side `epsilon`. No offer dominates a member.

    Within a box a point replaces the member if it dominates it, or with `within_box="corner"` if it
    is nearer to the best corner. With a `capacity`, boxes are joined as needed.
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
    """

    _name = "multi-level-grid"
    capacity: int


@dataclass(frozen=True, repr=False)
class CrowdingDistance(Rule):
    """Keeps at most `capacity` points, dropping the one with NSGA-II's least crowding distance.

    It does not converge: a member can be worse than a point that was dropped earlier.
    """

    _name = "crowding-distance"
    capacity: int


@dataclass(frozen=True, repr=False)
class NearestNeighbor(Rule):
    """Keeps at most `capacity` points, dropping the one nearest to its neighbours, as SPEA2 does.

    It does not converge: a member can be worse than a point that was dropped earlier.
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
