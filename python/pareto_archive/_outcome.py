"""What became of an offer."""

from enum import IntEnum


class Outcome(IntEnum):
    """What became of an offered point. It is positive, and true, if the point entered.

    Examples
    --------
    >>> from pareto_archive import Archive
    >>> archive = Archive()
    >>> archive.add([1, 2]), bool(archive.add([3, 3]))
    (<Outcome.FILL: 1>, False)
    """

    FILL = 1
    """It entered, as there was room."""
    DOMINATES = 2
    """It entered in place of the members that it, or its box, dominates."""
    EXTENDS = 3
    """It entered because it widens the grid, and a crowded member left."""
    REDUCE_CROWDING = 4
    """It entered, and a more crowded member left."""
    SIZE = 5
    """It entered, and the member that added least to the volume or quality left."""
    DOMINATED = 0
    """A member dominates it."""
    DUPLICATE = -1
    """It equals a member."""
    COVERED = -2
    """A member is within epsilon of it."""
    STEADY_STATE = -3
    """The archive is full, and the rule prefers its members."""
    INFEASIBLE = -4
    """It violates the constraints more than the members do."""
    INVALID = -5
    """It holds a value that the rule cannot take, and was skipped."""

    def __bool__(self) -> bool:
        return self > 0
