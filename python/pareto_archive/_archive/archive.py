"""The archive. Its state and its hot calls are native; this adds what is easier in Python."""

import copy
import copyreg
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pareto_archive import _core
from pareto_archive._archive import payload_json
from pareto_archive._archive.base import _UNBOUNDED, ArchiveBase, Grid, RuleLike, settings_of
from pareto_archive._functions.gains import improvements
from pareto_archive._functions.reference_checks import warn_if_none_inside, warn_if_reference_moved
from pareto_archive._input import as_payloads
from pareto_archive._rules import Indicator, Rule, rule_from_settings
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.types import Floats, PointLike, PointsLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

__all__ = ["_UNBOUNDED", "Archive", "Grid", "Member", "RuleLike"]

_Self = TypeVar("_Self", bound="Archive")
# What an archive has warned of is no part of its state, and a copy starts afresh.
_NOT_COPIED = ("_warned", "_last_reference")


class Member(NamedTuple):
    """A member of an archive.

    Attributes
    ----------
    id : int
        The position of its offer among all offers, from 0.
    point : ndarray of float
        Its objective values.
    payload : object
        What was offered with it, or None.

    Examples
    --------
    >>> archive = Archive()
    >>> outcome = archive.add([1, 2], payload="first")
    >>> list(archive)
    [Member(id=0, point=array([1., 2.]), payload='first')]
    """

    id: int
    point: Floats
    payload: Any


def _is_callers_code(rule: RuleLike) -> bool:
    return not isinstance(rule, Rule) or isinstance(rule, Indicator)


class Archive(ArchiveBase):
    """Points of which none dominates or equals another, kept by a rule. Of equals the first stays.

    Threads may share an archive, as calls take turns.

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
    names : sequence of str, optional
        The objectives' names, by default the labels of the first labelled offer. Later labelled
        points are matched to them by name.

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

    def extend(
        self,
        points: PointsLike,
        payloads: Iterable[Any] | None = None,
        violations: PointLike | None = None,
    ) -> NDArray[np.int8]:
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
        violations : array_like of shape (n,), optional
            Each row's constraint violation, as in `add`.

        Returns
        -------
        ndarray of int8
            Each row's `Outcome` as a number, which is positive if the row entered.

        Examples
        --------
        >>> archive = Archive()
        >>> archive.extend([[1, 4], [2, 2], [3, 3]], payloads=["a", "b", "c"]).tolist()
        [1, 1, 0]
        >>> archive.payloads
        ['a', 'b']
        """
        items, are_views = (None, False) if payloads is None else as_payloads(payloads)
        outcomes = self._extend(points, items, are_views, violations, False)
        if outcomes is None:
            return self._read_and_extend(points, items, are_views, violations)
        return outcomes

    def _read_and_extend(
        self, points: PointsLike, items: Any, are_views: bool, violations: PointLike | None
    ) -> NDArray[np.int8]:
        read = self._reader(skip=self.on_invalid == "skip")
        rows = read.rows(points, "points")
        amounts = None if violations is None else read.column(violations, "violations")

        def extend(order: list[int] | None) -> NDArray[np.int8]:
            arranged = rows if order is None else rows[:, order]
            return self._extend(arranged, items, are_views, amounts)

        return self._offer(read, rows.shape[1], extend) if len(rows) else extend(None)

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

        Examples
        --------
        >>> ours, theirs = Archive(), Archive()
        >>> outcomes = ours.extend([[1, 4], [3, 3]]), theirs.extend([[2, 2]])
        >>> ours.merge(theirs).tolist(), ours.points.tolist()
        ([2], [[1.0, 4.0], [2.0, 2.0]])
        """
        if not isinstance(other, Archive):
            raise TypeError(f"merge takes an Archive, not a {type(other).__name__}; use extend")
        if not len(other):
            return self._merge(other, None)
        read, labels = self._reader(), other._names
        order = read.order(labels, "the other archive") if labels else None
        width = other.n_objectives or 0
        return self._offer(read, width, lambda late: self._merge(other, late or order))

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
        if not self._keeps_names:
            vars(self).pop("_names", None)

    def hypervolume(self, reference: PointLike | None = None) -> float:
        """The volume that the members dominate.

        Parameters
        ----------
        reference : array_like or mapping, optional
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
        corner = self.reference if reference is None else read.point(reference, "reference")
        volume = super().hypervolume(corner)
        if corner is not None and len(self):
            if reference is None:
                warn_if_reference_moved(self._last_reference, corner, read)
                self._last_reference = corner
            if volume == 0:
                warn_if_none_inside(self.points, corner, self._flags(), read)
        return volume

    def improvement(
        self,
        candidates: PointsLike,
        reference: PointLike | None = None,
        *,
        threads: int | None = None,
    ) -> Floats:
        """For each candidate, the volume that it alone would add to that of the members.

        Nothing is offered, and no member is assumed to leave. The members are prepared once for the
        whole batch, and each gain is accurate in relation to its own size, however small.

        Parameters
        ----------
        candidates : array_like or frame of shape (n, n_objectives)
            The points to try, one in each row.
        reference : array_like or mapping, optional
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
        tried = read.rows(candidates, "candidates")
        corner = self.reference if reference is None else read.point(reference, "reference")
        if corner is None:
            raise ValueError("the rule has no reference point; pass one")
        if (width := self.n_objectives) not in (None, len(corner)):
            raise ValueError(
                f"the reference has length {len(corner)}, but must have length {width}"
            )
        return improvements(tried, self.points, corner, self._flags(read), threads, read)

    def to_frame(self) -> "DataFrame":
        """The members as a pandas frame.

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
        with needs_extra("pandas"):
            import pandas

        ids, points, payloads = self._members()
        names = self.names
        frame = pandas.DataFrame(
            points.reshape(len(ids), len(names)) if names else points,
            index=pandas.Index(ids, dtype="int64", name="id"),
            columns=pandas.Index(names, tupleize_cols=False) if names else None,
        )
        if any(payload is not None for payload in payloads):
            label = "payload"
            while label in frame.columns:
                label += "_"
            column = pandas.Series(np.fromiter(payloads, object), index=frame.index, dtype=object)
            is_one_type = len(set(map(type, payloads))) == 1
            frame[label] = column.infer_objects() if is_one_type else column
        return frame

    def plot(self, ax: "Axes | None" = None, *, names: Iterable[str] | None = None) -> "Axes":
        """Draw the members with Matplotlib.

        Two objectives give a staircase, with the rule's grid or boxes; three, a 3-D scatter; more,
        parallel coordinates.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.
        names : sequence of str, optional
            The objectives' labels. By default, the archive's names.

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
        from pareto_archive._plot import plot

        return plot(self, ax, names)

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
        if _is_callers_code(self._rule):
            raise TypeError("a file cannot hold a rule that is your own code; pickle the archive")
        self._save(path, payload_json.encode, self._saved_labels())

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
        settings, labels = archive._load(path, payload_json.decode)
        archive._rule = rule_from_settings(settings)
        if labels is not None:
            archive._restore_labels(labels)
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

    def _join(self, earlier: _core.Archive, later: _core.Archive) -> None:
        """Become the archive of one table, given those of its earlier and its later rows."""
        first = earlier if earlier.offered else later
        super()._join(earlier, later)
        if isinstance(first, Archive):
            self._rule = first._rule
            self._set_naming(first._naming())

    def _attributes(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).copy().items() if key not in _NOT_COPIED}

    def __copy__(self: _Self) -> _Self:
        twin = type(self).__new__(type(self))
        twin._copy_from(self, None)
        vars(twin).update(self._attributes())
        return twin

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        twin = memo[id(self)] = type(self).__new__(type(self))
        if _is_callers_code(self._rule):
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
        attributes, saved, payloads = state
        vars(self).update(attributes)
        # jsonpickle, which Platypus can save with, turns the ids into text.
        payloads = {int(held): payload for held, payload in payloads.items()}
        self._undump(settings_of(self._rule), saved, payloads)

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
