"""The colours, and the sizes of the marks, in every picture. Lengths are in a page's pixels."""

from typing import NamedTuple

import numpy as np

RAMP = ("#46106b", "#39558f", "#1f8f8d", "#58bd62", "#cdbb12")
"""From the best value of an objective to the worst. It has no red, which is for picked rows."""
GROUP_COLORS = (
    "#2b6cb0",
    "#e69f00",
    "#2a9d5c",
    "#8e5bc4",
    "#35b8d0",
    "#8c564b",
    "#e58bc8",
    "#a6a81c",
    "#26306e",
    "#4f6b2a",
    "#7b4173",
    "#7f93a8",
)
GREYS = ("#dcdcdc", "#bcc5d0", "#e6dcc8")
"""One for each reason for which rows were not kept."""
PICKED_COLORS = ("#d7191c", "#1a1a1a", "#e66a00", "#c2188f", "#7a3e12")
"""Picked dots take the first. Lines take them in turn, so that each can be followed."""
OFF_SCALE = "infinite or off the scale"

MOST_LINES = 2000
"""More kept lines than this only paint over one another, so a sample of them is drawn."""
MOST_GREY_LINES = 300
"""For each reason."""
GREY_LINE_OPACITY = 0.5
MOST_STAIRCASES = len(GROUP_COLORS)
"""Those of groups that share a colour could not be told apart."""
MOST_TAGS = 40
"""More names than this hide the front, so then only the best row in each objective has its own."""
MOST_LINE_TAGS = 25
"""So many names fit beside the last parallel axis."""
LONGEST_TAG = 24
TAG_DISTANCES = (9, 22, 38, 58, 82, 110)
TAG_TURNS = (0, 30, -30, 60, -60, 90, -90, 135, -135, 180)
"""A name is tried at each distance from its dot, and so many degrees from the better side."""
TAG_COST_OF_HIDING = 25
"""A name goes up to so many tries further to hide no kept row."""
AZIMUTH, ELEVATION = 38, 24
"""In degrees. Space is seen from the side of the worst corner, where a front faces the eye."""


class Marks(NamedTuple):
    """How the kept rows are drawn."""

    opacity: float
    """That of a line."""
    width: float
    radius: float


def kept_marks(count: int, n_picked: int) -> Marks:
    """Lines and dots thin out as they grow many, and step back behind picked rows."""
    size = max(count - 1, 0).bit_length()
    opacity = np.interp(size, [4, 7, 10, 11], [0.9, 0.7, 0.46, 0.22])
    fading = np.interp(n_picked, [0, 1, 10], [1, 0.65, 0.38])
    return Marks(
        float(opacity * fading),
        float(np.interp(size, [4, 7, 10, 11], [1.8, 1.3, 0.9, 0.7])),
        float(np.interp(size, [5, 8, 10, 13, 16], [4.2, 3.2, 2.5, 1.5, 1])),
    )


def picked_marks(count: int) -> Marks:
    width, radius = (
        np.interp(count, [1, 20, 100], sizes) for sizes in ([3.5, 2.2, 1], [7, 5.5, 4])
    )
    return Marks(1.0, float(width), float(radius))
