"""What a picture is of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from pareto_archive._support.types import Floats, Indices

MOST_GREY_ROWS = 3000
"""Of a longer table, an even sample of this size gives the rows that were not kept."""


class DrawableGrid(Protocol):
    """What a picture needs of an archive's `Grid`."""

    @property
    def bounds(self) -> tuple[Floats, Floats]: ...
    @property
    def divisions(self) -> int: ...
    @property
    def regions(self) -> Indices: ...


class Drawable(Protocol):
    """What a picture needs of an `Archive`."""

    @property
    def points(self) -> Floats: ...
    @property
    def n_objectives(self) -> int | None: ...
    @property
    def names(self) -> Sequence[object] | None: ...
    @property
    def maximize(self) -> bool | tuple[bool, ...]: ...
    @property
    def rule(self) -> object: ...
    @property
    def grid(self) -> DrawableGrid | None: ...
    @property
    def epsilon(self) -> Floats | None: ...


class Layer(NamedTuple):
    """Rows that share an entry in the legend."""

    name: str
    points: Floats
    cells: Sequence[Sequence[str]] = ()
    """The whole of each row, if the subject has a heading."""


class Heading(NamedTuple):
    """The columns of the rows' cells."""

    names: Sequence[str]
    objectives: Sequence[int]
    label: int | None = None
    """The column that names a row."""
    decimal: str = "."
    texts: Sequence[int] = ()
    """The columns that are known to hold text, even if it looks like numbers."""


@dataclass(frozen=True)
class Subject:
    fronts: Sequence[Layer]
    """One for each group."""
    maximize: bool | Sequence[bool]
    archive: Drawable | None = None
    """The archive whose grid or boxes to draw."""
    backdrop: Sequence[Layer] = ()
    """What to draw in grey behind the fronts."""
    picked: Layer | None = None
    """The rows to single out, which need not be on a front."""
    heading: Heading | None = None
    is_log: bool | Sequence[bool] = False
    color_by: int | None = None
    """The objective that colours the kept rows, if the reader has chosen one."""
    shows_whole_backdrop: bool = False
    """Whether the backdrop is a front too, and so has a say in the scale."""

    @classmethod
    def of(cls, archive: Drawable, whole_front: Sequence[Layer] = ()) -> "Subject":
        """The members, before the front that they were chosen from."""
        kept = [Layer("kept", archive.points)]
        return cls(kept, archive.maximize, archive, whole_front, shows_whole_backdrop=True)
