"""What a picture is of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from pareto_archive._support.types import Floats, Indices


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
    """Points that share a colour, and their entry in the legend."""

    name: str
    points: Floats


@dataclass(frozen=True)
class Subject:
    fronts: Sequence[Layer]
    maximize: bool | Sequence[bool]
    archive: Drawable | None = None
    """The archive whose grid or boxes to draw."""
    backdrop: Sequence[Layer] = ()
    """What to draw in grey behind the fronts."""
    picked: Layer | None = None
    """The points to single out."""
    tags: Sequence[str] | None = None
    """A name for each point of the fronts, in their order."""
    is_log: bool | Sequence[bool] = False

    @classmethod
    def of(cls, archive: Drawable, backdrop: Sequence[Layer] = ()) -> "Subject":
        return cls([Layer("kept", archive.points)], archive.maximize, archive, backdrop)
