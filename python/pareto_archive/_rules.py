"""The rules, as immutable values. The core checks their settings and does their work."""

from __future__ import annotations

import copy
import functools
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Literal, TypeAlias

from pareto_archive import _core
from pareto_archive._input import Labels, Reader
from pareto_archive._input.settings import (
    PER_OBJECTIVE,
    comparable,
    labels_in,
    plain_form,
    with_labels,
)
from pareto_archive._support.types import Floats, Maximize, PointLike, PointsLike


@dataclass(frozen=True, repr=False, eq=False)
class Rule:
    """The common type of the built-in rules, which are immutable, comparable and picklable.

    A setting that is given with labels keeps them, and two rules are equal only if each label has
    the same value in both. To write a rule of your own, give `Archive` a function `reduce(M, z)`.

    Examples
    --------
    >>> isinstance(Bounded(5), Rule), Bounded(5) == Bounded(5)
    (True, True)
    """

    _name: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if value is not None or each.default is not None:
                vars(self)[each.name] = plain_form(value, each.name, Reader())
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

        Notes
        -----
        A rule that remembers more than its members refuses this call: one with a growing epsilon,
        or one that finds its own reference.

        Examples
        --------
        >>> Unbounded()([[1, 4], [3, 3]], [2, 2]).tolist()
        [[1.0, 4.0], [2.0, 2.0]]
        """
        seed = secrets.randbits(64) if seed is None else seed
        read = Reader()
        members, point = read.table(M, name="M"), read.point(z, "z")
        settings = self._matched(read)._settings()
        return _core.reduce(settings, members, point, read.flags(maximize), seed, step)

    def __repr__(self) -> str:
        values = ((each, getattr(self, each.name)) for each in fields(self))
        given = (f"{each.name}={value!r}" for each, value in values if value != each.default)
        return f"{type(self).__name__}({', '.join(given)})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rule) or type(other) is not type(self):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __getstate__(self) -> dict[str, Any]:
        # A pickle holds plain tuples, so that it names no private class.
        state = {name: with_labels(value, ()) for name, value in vars(self).items()}
        return state | {"_labels": self._labels} if self._labels else state

    def __setstate__(self, state: dict[str, Any]) -> None:
        settings = dict(state)
        labels = settings.pop("_labels", None) or ()
        vars(self).update({name: with_labels(value, labels) for name, value in settings.items()})

    @property
    def _labels(self) -> Labels:
        """The labels that its reference, bounds or epsilon came with, if any."""
        return next(filter(None, (labels_in(vars(self).get(name)) for name in PER_OBJECTIVE)), ())

    def _key(self) -> tuple[Any, ...]:
        return tuple(comparable(getattr(self, each.name)) for each in fields(self))

    def _matched(self, read: Reader) -> Rule:
        """This rule, with any labelled setting in the order of the reader's objectives."""
        rule = copy.copy(self) if self._labels else self
        for name in PER_OBJECTIVE:
            if labels_in(value := vars(self).get(name)):
                vars(rule)[name] = plain_form(value, name, read)
        return rule

    def _settings(self) -> dict[str, Any]:
        """The rule as the core and saved files name it."""
        settings = {each.name: getattr(self, each.name) for each in fields(self)}
        settings["low"], settings["high"] = settings.pop("bounds", None) or (None, None)
        return {"name": self._name, **{k: v for k, v in settings.items() if v is not None}}


@dataclass(frozen=True, repr=False, eq=False)
class Unbounded(Rule):
    """Keeps every point that no offer has dominated.

    Notes
    -----
    This is Figure 2 of Knowles and Corne (2002). An offer costs only the search for the members
    that dominate it, or that it dominates.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive(Unbounded())
    >>> outcomes = archive.extend([[1, 4], [3, 3], [2, 2]])
    >>> archive.points.tolist()
    [[1.0, 4.0], [2.0, 2.0]]
    """

    _name = "unbounded"


@dataclass(frozen=True, repr=False, eq=False)
class Bounded(Rule):
    """Keeps at most `capacity` points, and once full admits only those that dominate a member.

    It converges, but parts of the front can become unreachable.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Notes
    -----
    This is Figure 3 of Knowles and Corne (2002), whose Figure 4 shows an unreachable part. An offer
    costs no more than under `Unbounded`.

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


@dataclass(frozen=True, repr=False, eq=False)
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

    Notes
    -----
    This is Figure 13 of Knowles and Corne (2002), whose `arcsize` is `capacity`, and whose `div` is
    `divisions`. The grid reaches a little beyond the members and the offer, and its cells are
    called *regions*.

    A point that alone has the least or the greatest value of an objective is *protected*, and is
    never dropped. A region's *population* is the number of its unprotected members. A full archive
    takes an offer that lies outside the members' extent (`EXTENDS`). It also takes one if the
    greatest population is over 1, and over that of the offer's region (`REDUCE_CROWDING`).

    The members never settle, but in K objectives the grid and its occupied regions can:

    - The least value of each objective always converges (Theorem 4.1). The greatest does under
      Condition 5.1, which always holds in two objectives, and which `theory.upper_bounds_converge`
      tests. In three, the greatest values can cycle for ever.
    - Once the grid has settled, and if `capacity > div^K - (div-1)^K + 2K`, every *critical* region
      gains a member and keeps one (Theorem 4.3). Those are the regions that hold part of the front,
      and whose indices no other such region dominates. No member then lies in a region that one of
      the front beats in every index (Theorem 4.4).

    That bound makes the default `divisions` fall quickly with K, so the grid spreads poorly in many
    objectives. See `theory.divisions_for`.

    With `bounds`, `EXTENDS` never applies, and points outside the box count in the outermost
    regions (Section 6.4). At the capacity above, the archive then comes within one region's
    diagonal of every point of the front inside the box.

    An offer usually costs O(log n). One that moves the grid costs O(n), and on sorted input every
    offer does. That is about a nanosecond a member with the default `divisions`, and some tens with
    far more divisions in three objectives or more.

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
    bounds: tuple[PointLike, PointLike] | None = field(default=None, kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class Hypervolume(Rule):
    """Keeps at most `capacity` points, and when full makes the swap that most raises the volume.

    Without a `reference` it finds its own, and still converges. Its cost grows quickly with the
    number of objectives.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.
    reference : float, array_like or mapping, optional
        The worst value that counts in each objective, or in all of them.

    Notes
    -----
    This is Figure 8 of Knowles and Corne (2002). Among the members and the offer, the point that
    contributes least goes. On a finite set of points, the archive ends as a part of the front that
    no single swap improves (Lemma A.3 and Theorem A.1), provided that the front is inside the
    reference. A point outside has no volume, but may fill a free place or replace members that it
    dominates. No member is dropped because the reference has moved. Values must lie within ±1e300.

    An offer changes only its neighbours' contributions, so only those are measured:

    - In two objectives they come from a sorted list, in O(log n).
    - In three they come from a triangulation, at O(log n) for each of six on average, after a short
      O(√n) search for the offer's place.
    - In more they come from a scan, or above 256 members from a tree of bounding boxes. Measuring
      them grows quickly with the objectives. Each member keeps up to 4,096 of the boxes that make
      up its contribution, which is up to 64 kB for each objective.

    The first overflow measures every member, and so does one after the ranges have grown or shrunk
    256-fold. Moving the reference takes O(n). That happens often if many offers lie far outside the
    members' extent, and giving a reference avoids it.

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


@dataclass(frozen=True, repr=False, eq=False)
class EstimatedHypervolume(Rule):
    """Like `Hypervolume`, but by an estimate that takes microseconds in any number of objectives.

    It measures along rays that the archive's seed fixes. It finds its own reference and scale,
    ignores units, and converges. It is the rule to use from six objectives on.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.
    reference : float, array_like or mapping, optional
        The worst value that counts in each objective, or in all of them.
    rays : int, optional
        More rays keep a little more volume, for time and memory in proportion. By default there
        are 320 for each member, but from 8,192 to 262,144.

    Notes
    -----
    On a finite set of points, the archive ends as a part of the front, full unless it holds the
    whole front, and no single swap raises the estimate. Nothing is guaranteed of the exact volume,
    which a swap may lower a little, nor need the best point of each objective stay. With no
    reference, failed evaluations such as 1e10 are set aside. Values must lie within ±1e300.

    An offer reads one byte for each ray and objective. When the reference or the best values have
    moved far, every member is measured again on every ray. That takes milliseconds at a capacity of
    100, and a second or more at 10,000, and it is frequent on sorted input.

    From the first overflow, a ray takes 44 bytes, and 5 more for each objective. In eight
    objectives that is 2.7 MB at a capacity of 100, and 22 MB at most by default. Saved files hold
    no rays.

    More rays pay most on convex and inverted fronts beyond ten objectives. A member that is best on
    no ray is the first to go, so there should be far more rays than members.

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
    rays: int | None = field(default=None, kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class Indicator(Rule):
    """Keeps at most `capacity` points, and when full makes the swap that most raises `quality`.

    An offer that needs a swap costs `capacity + 1` calls. If one raises, the archive is unchanged.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.
    quality : callable
        Given an array of points in your own signs, it returns a number. Larger is better.

    Notes
    -----
    This is Note A.1 of Knowles and Corne (2002). It converges if `quality` rewards dominance.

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


@dataclass(frozen=True, repr=False, eq=False)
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

    Notes
    -----
    This is from Section 6 of Knowles and Corne (2002), after Laumanns, Thiele, Deb and Zitzler
    (2002). An offer `z` is `COVERED` if some member is no worse than `z + ε` in every objective, or
    than `(1 + ε)·z` for a ratio, even if `z` dominates that member. Otherwise the rule acts as
    `Unbounded`.

    The notes of `EpsilonPareto` on size, cost and a growing epsilon hold here too.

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
    capacity: int | None = field(default=None, kw_only=True)
    scale: Literal["additive", "multiplicative"] = field(default="additive", kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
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

    Notes
    -----
    This is from Section 6 of Knowles and Corne (2002), after Laumanns, Thiele, Deb and Zitzler
    (2002). `archive.progress` counts the entries into a box that had no member.

    Rounding can merge boxes: an epsilon of 0.1 keeps only 4 of the 7 points (0.2, 0.8), (0.3, 0.7),
    …, (0.8, 0.2). The error bound still holds. Adding half of epsilon to each value keeps them all.

    A front with ranges `R` in K objectives holds up to about `K·(R/ε)^(K-1)` points. If you do not
    know `R`, give a `capacity`. Errors then add up as epsilon grows, so rely on
    `archive.error_bound`, and not on `archive.epsilon`. Epsilon never shrinks, so after a wide
    start the archive can end with one point. In many objectives, one doubling can drop nearly every
    member.

    An offer costs a second search. One that overflows the capacity costs a search for each member.
    That recurs some ten or twenty times until epsilon suits the data, and again as the ranges grow.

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
    capacity: int | None = field(default=None, kw_only=True)
    scale: Literal["additive", "multiplicative"] = field(default="additive", kw_only=True)
    within_box: Literal["dominance", "corner"] = field(default="dominance", kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class MultiLevelGrid(Rule):
    """Keeps at most `capacity` points, by dominance between boxes whose sides are powers of two.

    It is due to Laumanns and Zenklusen (2011), converges, and depends on the objectives' units.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Notes
    -----
    It looks at the boxes `floor(x / 2^b)`, from fine to coarse, and stops at the first `b` at which
    some point is redundant, because another point's box equals or dominates its own. If the offer
    is redundant there, it is refused. Otherwise a random redundant member leaves.

    An offer costs a few searches, or one for each member when the level that decides has changed.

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


@dataclass(frozen=True, repr=False, eq=False)
class CrowdingDistance(Rule):
    """Keeps at most `capacity` points, dropping the one with NSGA-II's least crowding distance.

    It does not converge: a member can be worse than a point that was dropped earlier.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Notes
    -----
    The distance is the sum, over the objectives, of the gap between a point's two neighbours (Deb,
    Pratap, Agarwal and Meyarivan, 2002). Each objective is scaled by the range of the members and
    the offer. A point that alone is best in an objective is spared, and in a full tie the newest
    goes.

    An offer costs O(K log n) in K objectives. It costs O(Kn) if it moves a range while many members
    with unequal gaps are near the least distance.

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


@dataclass(frozen=True, repr=False, eq=False)
class NearestNeighbor(Rule):
    """Keeps at most `capacity` points, dropping the one nearest to its neighbours, as SPEA2 does.

    It does not converge: a member can be worse than a point that was dropped earlier.

    Parameters
    ----------
    capacity : int
        The most members that the archive keeps.

    Notes
    -----
    A tie goes by the distance to the second nearest point, and so on (Zitzler, Laumanns and Thiele,
    2001). Each objective is scaled by the range of the members and the offer. A point that alone is
    best in an objective is spared, and in a full tie the newest goes.

    An offer costs a few searches for neighbours, and up to five times as long on sorted input. It
    costs O(n log n) when most members tie for the least distance, as on evenly spaced data. Ties
    that follow no regular step can cost up to O(n² log n).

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
RuleLike: TypeAlias = Rule | Callable[[Floats, Floats], PointsLike]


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


def rule_from_settings(settings: dict[str, Any], labels: Labels) -> Rule:
    """The inverse of `Rule._settings`, given the labels of the rule's setting if it has any."""
    arguments = {name: tuple(v) if isinstance(v, list) else v for name, v in settings.items()}
    if "low" in arguments:
        arguments["bounds"] = arguments.pop("low"), arguments.pop("high")
    rule = RULES_BY_NAME[str(arguments.pop("name"))]
    return rule(**{name: with_labels(value, labels) for name, value in arguments.items()})


def runs_callers_code(rule: RuleLike) -> bool:
    return not isinstance(rule, Rule) or isinstance(rule, Indicator)


def _next_archive(reduce: Callable[..., PointsLike], members: Floats, point: Floats) -> Floats:
    return Reader().rows(reduce(members, point), "the result of the reduce function")
