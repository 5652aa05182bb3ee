"""The archive. Its state and its hot calls are native; this adds what is easier in Python."""

import contextlib
import copy
import copyreg
import os
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._archive import payload_json, stream_checks
from pareto_archive._archive.handlers import marked_handlers
from pareto_archive._archive.reports import Grid, Member
from pareto_archive._archive.to_frame import members_frame
from pareto_archive._functions.gains import improvements
from pareto_archive._functions.reference_checks import warn_if_none_inside, warn_if_reference_moved
from pareto_archive._input import Labels, Reader, frames
from pareto_archive._input.directions import check_agreement, split_maximize, split_objectives
from pareto_archive._input.labels import as_names
from pareto_archive._input.payloads import LazyPayloads, as_payloads
from pareto_archive._outcome import Outcome
from pareto_archive._rules import (
    EstimatedHypervolume,
    Rule,
    RuleLike,
    Unbounded,
    rule_from_settings,
    runs_callers_code,
    settings_of,
)
from pareto_archive._support.types import (
    Floats,
    Maximize,
    Objectives,
    OnInvalid,
    PointLike,
    PointsLike,
    Violations,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_Self = TypeVar("_Self", bound="Archive")
_UNBOUNDED = Unbounded()
# What an archive has warned of is no part of its state, and a copy starts afresh.
_NOT_COPIED = ("_warned", "_last_reference")
_RELEASED_NAMING = ("_names", "_keeps_names", "_maximize_by_name")
# Lazy payloads need a copy of the archive to go back to. A member is copied about so many times as
# fast as a payload is made, so for a batch that is small beside the archive, all are made at once.
_MEMBERS_PER_PAYLOAD = 50

_core.set_outcome_class(Outcome)


class Archive(_core.Archive):
    """The best trade-offs among the points offered so far, as many as a rule lets stay.

    No member dominates or equals another, and of equal points the first stays. Threads may share an
    archive, as calls take turns.

    Parameters
    ----------
    rule : Rule or callable, default Unbounded()
        A built-in rule, or your own function `reduce(M, z)` that returns the next archive.
    maximize : bool, sequence of bool, str or sequence of str, default False
        Which objectives are maximised: all or none, a flag for each, or their names.
    seed : int, default 0
        Sets the rule's random choices.
    on_invalid : {"raise", "skip"}, default "raise"
        With "skip", a point with a missing value, or with one that the rule cannot take, is counted
        as `Outcome.INVALID`.
    keep_duplicates : bool, default False
        Whether an offer that equals a member is kept as its twin.
    names : sequence of str, or mapping, optional
        The objectives' names, or a mapping from each to "min" or "max". By default they are the
        labels of the first labelled offer. Later labelled points are matched to them by name.

    Notes
    -----
    The first offer fixes the number of objectives, unless an argument has. An offer's id is its
    position among all offers, so `F[archive.ids]` is `archive.points`. A *twin* is an offer that
    equals a member. It uses no capacity, and leaves when the member does.

    The names give the order of the columns of `points`, label pictures and frames, and are saved.
    Even an empty frame gives them, and settings by name and flags by position wait for that order.
    The labels 0, 1, 2 that pandas gives by default are matched like any others, but do not become
    names.

    A batch is one turn among threads. A payload is released once the call that evicted it has
    ended, so its finaliser may use the archive. A rule of your own that uses its own archive gets a
    `RuntimeError`. So does a child process, if another thread was in the middle of a call at the
    fork.

    `remove` costs O(log n), amortised, plus whatever the rule needs to forget the member.

    Examples
    --------
    >>> archive = Archive(maximize="yield")
    >>> archive.add({"cost": 3.0, "yield": 7.5}, payload="first")
    <Outcome.FILL: 1>
    >>> archive.extend([[2.0, 8.0], [1.0, 1.0], [4.0, 4.0]]).tolist()
    [2, 1, 0]
    >>> archive.ids.tolist(), archive.names
    ([1, 2], ('cost', 'yield'))
    """

    _last_reference: Floats | None = None
    _given_names: Labels | None = None
    """The names as they were given. The core holds a date or the like only as its text."""

    def __init__(
        self,
        rule: "RuleLike" = _UNBOUNDED,
        *,
        maximize: "Maximize" = False,
        seed: int = 0,
        on_invalid: "OnInvalid" = "raise",
        keep_duplicates: bool = False,
        names: "Iterable[Hashable] | None" = None,
    ) -> None:
        labels: Labels = ()
        if names is None:
            flags, by_name = split_maximize(maximize)
        else:
            read = Reader()
            names, read.directions = split_objectives(names, "names")
            read.order(labels := as_names(names), "names")
            rule = rule._matched(read) if isinstance(rule, Rule) else rule
            flags, by_name = read.flags(maximize), None
            self._keep_given_names(read)
        self._start(settings_of(rule), flags, seed, on_invalid, keep_duplicates)
        self._rule = rule
        setting_labels = rule._labels if isinstance(rule, Rule) else ()
        if labels or by_name or setting_labels:
            self._set_naming(labels, bool(labels), by_name, setting_labels)

    @property
    def rule(self) -> "RuleLike":
        """The rule. A setting with labels is in the order of `names`, once there are any."""
        if not isinstance(self._rule, Rule) or not self._rule._labels:
            return self._rule
        read = Reader()
        read.matcher = _core.Names(self._setting_labels())
        is_in_order = read.order(self._rule._labels, "the rule's setting") is None
        return self._rule if is_in_order else self._rule._matched(read)

    @property
    def names(self) -> Labels | None:
        """The objectives' names, in the order of the columns of `points`, or None."""
        names, given = self._reader().names, self._given_names
        return given if names and given and _core.Names(given).labels == names else names

    @property
    def grid(self) -> Grid | None:
        """The grid over the members, if the rule is an `AdaptiveGrid` and there are any."""
        parts = self._grid()
        return None if parts is None else Grid(parts[:2], *parts[2:])

    def extend(
        self,
        points: "PointsLike",
        payloads: Iterable[Any] | None = None,
        violations: "Violations | None" = None,
        *,
        objectives: "Objectives | None" = None,
    ) -> "NDArray[np.int8]":
        """Offer the rows in order, having checked them all.

        Other threads run meanwhile. Ctrl-C stops it between two offers, and `offered` then tells
        how far it came. A signal handler may read and save the archive, and the batch then goes on.

        Parameters
        ----------
        points : array_like or frame of shape (n, n_objectives)
            One point in each row.
        payloads : iterable or frame, optional
            An item for each row. A row of a frame becomes a dict. A row of an array is copied, so
            that you can reuse the array.
        violations : array_like, or labels of columns, optional
            Each row's constraint violation, as in `add`; or several, or the columns that hold them.
        objectives : label or list of labels, optional
            The columns to use. By default, all but those of `violations`.

        Returns
        -------
        ndarray of int8
            Each row's `Outcome` as a number, which is positive if the row entered.

        Notes
        -----
        A table may be a 2-D array or anything with `__array__`, a sequence or iterator of points, a
        pandas, polars or Arrow frame, a record array, or a mapping from names to columns. A point
        may be a sequence, iterator or array, or with labels a mapping, named tuple, NumPy record,
        pandas Series or frame of one row. The `Index` of `itertuples` is left out, and a column
        that `itertuples` renames no longer matches. Lists and arrays of plain numbers are the
        fastest.

        A float64 array in C order is not copied. A bare `timedelta64` array is refused, since NumPy
        turns any numbers that are stacked with durations into durations too.

        A signal handler sees the offers so far, with their payloads, and cannot change the archive.
        It can run in the middle of an offer, under a rule of your own or when the offer takes over
        a quarter of a second. It then sees the archive as it was up to 50 ms before that offer.

        Examples
        --------
        >>> archive = Archive()
        >>> archive.extend([[1, 4], [2, 2], [3, 3]], payloads=["a", "b", "c"]).tolist()
        [1, 1, 0]
        >>> archive.payloads
        ['a', 'b']
        """
        items, are_views = (None, False) if payloads is None else as_payloads(payloads)
        if objectives is None and type(items) is not LazyPayloads:
            outcomes = self._extend(points, items, are_views, violations)
            if outcomes is not None:
                if type(self._rule) is EstimatedHypervolume:
                    self._warn_if_sorted(points, outcomes)
                return outcomes
        read = self._reader()
        table = read.table(points, objectives, violations, self.on_invalid)
        if read.directions is not None:
            check_agreement(read.directions, self._settings_for(read)[0], "the archive")
        if isinstance(items, LazyPayloads):
            items.source = frames.aligned(items.source, read.index, "payloads", read.warn_once)
            if len(items) * _MEMBERS_PER_PAYLOAD < len(self):
                items = items(range(len(items)))
        self._before_offer(read)
        with marked_handlers() if self._has_function else contextlib.nullcontext():
            outcomes = self._extend(table, items, are_views, None)
        self._keep_given_names(read)
        self._warn_if_sorted(table.points, outcomes)
        return outcomes

    def merge(self, other: "Archive") -> NDArray[np.int8]:
        """Offer another archive's members and twins, oldest first, with their payloads.

        They get new ids. Afterwards `error_bound` holds for the offers to both archives.

        Parameters
        ----------
        other : Archive
            It must maximise the same objectives, which are matched by name if both have names.

        Returns
        -------
        ndarray of int8
            The `Outcome` of each offer, as a number.

        Notes
        -----
        Under `Unbounded` the result is exactly the front of all offers. `EpsilonPareto` with one
        fixed epsilon has the same boxes as a single archive would, though perhaps other points in
        them. `EpsilonApproximate` covers the offers to `other` within the sum of the two error
        bounds. Any other rule depends on the order, and knows only what `other` kept.

        The error bound holds through any chain of merges. It is infinite if `other` dropped offers
        under a rule that has no bound, or one on the other scale. Rust and C have no warnings, so
        they refuse two archives that share only some names, if going by position would pair a
        shared name with another.

        Examples
        --------
        >>> ours, theirs = Archive(), Archive()
        >>> outcomes = ours.extend([[1, 4], [3, 3]]), theirs.extend([[2, 2]])
        >>> ours.merge(theirs).tolist(), ours.points.tolist()
        ([2], [[1.0, 4.0], [2.0, 2.0]])
        """
        if not isinstance(other, Archive):
            raise TypeError(f"merge takes an Archive, not a {type(other).__name__}; use extend")
        read = self._reader()
        if len(other):
            read.order(other.names or other._names().labels, "the other archive")
            self._before_offer(read)
        outcomes = self._merge(other)
        self._keep_given_names(read)
        return outcomes

    def clear(self) -> None:
        """Start again, with the same rule and options. Ids start from 0.

        Names that came from an offer are forgotten, unless `maximize` was given by name.

        Examples
        --------
        >>> archive = Archive()
        >>> outcome = archive.add([1, 2])
        >>> archive.clear()
        >>> len(archive), archive.offered
        (0, 0)
        """
        super().clear()
        self._last_reference = None

    def hypervolume(self, reference: "PointLike | None" = None) -> float:
        """The volume that the members dominate, which is 0 while they are infeasible.

        Parameters
        ----------
        reference : float, array_like or mapping, optional
            The worst value that counts in each objective. By default, the rule's reference.

        Returns
        -------
        float
            The volume.

        Warns
        -----
        ParetoArchiveWarning
            If no member is inside the reference. Also if the rule finds its own reference, and that
            has moved since the last call, so that the two volumes cannot be compared.

        Examples
        --------
        >>> archive = Archive()
        >>> outcomes = archive.extend([[1, 2], [2, 1]])
        >>> archive.hypervolume([3, 3])
        3.0
        """
        read = self._reader()
        own = self.reference if reference is None else None
        corner = own if reference is None else read.corner(reference, "reference")
        volume = self._hypervolume(corner)
        if corner is not None and len(self):
            if own is not None:
                warn_if_reference_moved(self._last_reference, own, read)
                self._last_reference = own
            if volume == 0:
                warn_if_none_inside(self._feasible_points(), corner, self.maximize, read)
        return volume

    def improvement(
        self,
        candidates: "PointsLike",
        reference: "PointLike | None" = None,
        *,
        threads: int | None = None,
    ) -> "Floats":
        """For each candidate, the volume that it alone would add to that of the members.

        Nothing is offered, and no member is assumed to leave. The candidates count as feasible, so
        infeasible members hide nothing from them. The members are prepared once for the whole
        batch, and each gain is accurate in relation to its own size, however small.

        Parameters
        ----------
        candidates : array_like or frame of shape (n, n_objectives)
            The points to try, one in each row.
        reference : float, array_like or mapping, optional
            The worst value that counts in each objective. By default, the rule's present reference.
        threads : int, optional
            The most threads that a long call uses. By default, one for each core.

        Returns
        -------
        ndarray of float
            A volume for each candidate. It is 0 for one that a member dominates or equals, and for
            one that is not strictly inside the reference.

        Warns
        -----
        ParetoArchiveWarning
            If no candidate and no member is inside the reference.

        Examples
        --------
        >>> archive = Archive()
        >>> outcomes = archive.extend([[1, 3], [3, 1]])
        >>> archive.improvement([[2, 2], [3, 3]], reference=[4, 4]).tolist()
        [1.0, 0.0]
        """
        read = self._reader()
        tried = read.table(candidates, name="candidates")
        corner = None if reference is None else read.corner(reference, "reference")
        flags, own_reference = self._settings_for(read)
        if (corner := own_reference if corner is None else corner) is None:
            raise ValueError("the rule has no reference point; pass one")
        if (width := self.n_objectives) and np.shape(corner) not in ((), (width,)):
            raise ValueError(
                f"the reference has length {np.size(corner)}, but must have length {width}"
            )
        members = read.table(self._feasible_points())
        return improvements(tried, members, corner, flags, threads, read)

    def to_frame(self) -> "DataFrame":
        """The members as a pandas frame. It needs the extra `pandas`.

        Returns
        -------
        pandas.DataFrame
            A row for each member, indexed by id, and a column for each objective. If any member has
            a payload, a last column, "payload", holds them.

        Examples
        --------
        >>> archive = Archive(names=["cost", "time"])
        >>> outcomes = archive.extend([[1, 4], [3, 5], [2, 2]], payloads=["a", "b", "c"])
        >>> archive.to_frame().reset_index()
           id  cost  time payload
        0   0   1.0   4.0       a
        1   2   2.0   2.0       c
        """
        return members_frame(*self._members(), self.names)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        names: Iterable[str] | None = None,
        color_by: Hashable | None = None,
    ) -> "Axes":
        """Draw the members with Matplotlib.

        Two objectives give a staircase, with the rule's grid or boxes; three, a 3-D scatter; more,
        parallel coordinates. `explore` gives the same picture as a page, with a table of the rows.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.
        names : sequence of str, optional
            The objectives' labels. By default, the archive's names.
        color_by : label or int, optional
            The name or the position of the objective that colours the members. By default it is
            the upright one in space, and the first of parallel axes.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> archive = Archive(names=["cost", "time"])
        >>> outcomes = archive.extend([[1, 4], [2, 2]])
        >>> archive.plot(Figure().add_subplot()).get_xlabel()
        'cost'
        """
        from pareto_archive._plot.still import plot

        return plot(self, ax, names, color_by)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the archive to a file. If this fails, any file already there stays whole.

        Payloads must be JSON values, tuples or NumPy arrays. For others, and for a rule that is
        your own code, use pickle. The file holds `evicted` too, which after a long batch can far
        outweigh the members. `extend([])` empties it.

        Parameters
        ----------
        path : str or path-like
            The file to write.

        Examples
        --------
        >>> import os, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Archive().save(os.path.join(folder, "run.archive"))
        ...     os.listdir(folder)
        ['run.archive']
        """
        if runs_callers_code(self._rule):
            raise TypeError("a file cannot hold a rule that is your own code; pickle the archive")
        self._save(path, payload_json.encode)

    @classmethod
    def load(cls: type[_Self], path: str | os.PathLike[str]) -> _Self:
        """Read a saved archive. Nothing in the file is run as code.

        Parameters
        ----------
        path : str or path-like
            A file that `save` wrote, in this release or an earlier one.

        Returns
        -------
        Archive
            An archive that goes on exactly as the original would.

        Examples
        --------
        >>> import os, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = os.path.join(folder, "run.archive")
        ...     Archive(seed=7).save(path)
        ...     Archive.load(path).seed
        7
        """
        archive = cls.__new__(cls)
        settings = archive._load(path, payload_json.decode)
        archive._rule = rule_from_settings(settings, archive._setting_labels())
        return archive

    def copy(self: _Self) -> _Self:
        """An independent archive in the same state.

        Returns
        -------
        Archive
            The copy. It shares the payload objects, and a rule of your own.

        Examples
        --------
        >>> archive = Archive()
        >>> outcome = archive.copy().add([1, 2])
        >>> len(archive)
        0
        """
        return copy.copy(self)

    def _forget_evicted(self) -> None:
        """Empty `evicted`, which after a long batch can far outweigh the members."""
        self.extend([])

    def _reader(self) -> Reader:
        """A reader that knows this archive's names, and what it has already warned of."""
        read = Reader()
        read.matcher, read.warned = self._names(), vars(self).setdefault("_warned", set())
        return read

    def _settings_for(self, read: Reader) -> tuple[Any, Floats | float | None]:
        """The directions and the reference, in the order of the reader's objectives."""
        assert read.matcher is not None
        flags, reference, mismatch = self._settings_under(read.matcher)
        read.warn_once("labels", mismatch)
        # One number for all objectives becomes a point only once their number is known.
        return flags, getattr(self.rule, "reference", None) if reference is None else reference

    def _before_offer(self, read: Reader) -> None:
        """Warn of settings whose labels do not match, while a filter can still stop the offer."""
        if read.names and not self.offered:
            self._settings_for(read)

    def _warn_of_distant_scale(self, objective: int, value: float) -> None:
        """The native offers call this."""
        stream_checks.warn_of_distant_scale(objective, value, self._reader())

    def _warn_if_sorted(self, points: Any, outcomes: NDArray[np.int8]) -> None:
        if isinstance(self._rule, EstimatedHypervolume):
            stream_checks.warn_if_sorted(np.asarray(points), outcomes, self._reader())

    def _keep_given_names(self, read: Reader) -> None:
        if read.adopted and not set(map(type, read.adopted)) <= {str, int}:
            self._given_names = read.adopted

    def _read_point(self, point: "PointLike") -> Floats:
        return self._reader().point(point, "point")

    def _read_offer(self, point: "PointLike", violation: Any) -> tuple[Floats, Any, float]:
        """For the native `add`: the numbers and the names of an offer that is not plain."""
        read = self._reader()
        read.on_invalid = self.on_invalid
        values = read.point(point, "point")
        amount = violation if type(violation) is float else read.violation(violation)
        self._before_offer(read)
        self._keep_given_names(read)
        return values, read.matcher, amount

    def _attributes(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).copy().items() if key not in _NOT_COPIED}

    def __copy__(self: _Self) -> _Self:
        twin = type(self).__new__(type(self))
        twin._copy_from(self, None)
        vars(twin).update(self._attributes())
        return twin

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        twin = memo[id(self)] = type(self).__new__(type(self))
        if runs_callers_code(self._rule):
            # It may have a state of its own, which the native copy would share.
            twin.__setstate__(copy.deepcopy(self.__getstate__(), memo))
        else:
            vars(twin).update(copy.deepcopy(self._attributes(), memo))
            twin._copy_from(self, lambda _, payload: copy.deepcopy(payload, memo))
        return twin

    def __getstate__(self) -> tuple[dict[str, Any], bytes, dict[int, Any]]:
        saved, payloads = self._dump()
        return self._attributes(), saved, payloads

    def __setstate__(self, state: tuple[dict[str, Any], bytes, dict[int, Any]]) -> None:
        attributes, saved, payloads = dict(state[0]), *state[1:]
        # Some releases kept the names here, and not with the rest of the native state.
        names, are_fixed, by_name = (attributes.pop(key, None) for key in _RELEASED_NAMING)
        vars(self).update(attributes)
        # jsonpickle, which Platypus can save with, turns the ids into text.
        payloads = {int(held): payload for held, payload in payloads.items()}
        self._undump(settings_of(self._rule), saved, payloads)
        setting_labels = self._rule._labels if isinstance(self._rule, Rule) else ()
        if names or by_name or (setting_labels and not self._setting_labels()):
            self._set_naming(names or (), bool(are_fixed), by_name, setting_labels)
            self._given_names = names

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
        names = f" on {list(self.names)}" if self.names else ""
        kept = f"{len(self)} of {self.offered} offers kept"
        violation = f", infeasible with violation {self.violation:g}" if self.violation else ""
        return f"<{type(self).__name__} {self._rule!r}{names}: {kept}{violation}>"
