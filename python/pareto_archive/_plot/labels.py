"""The user's names as text that fits in a picture, and the ticks of a logarithmic axis."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from pareto_archive._support.types import Floats

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
"""A label is the user's text, whatever `$` or `_` it holds."""

_MOST_LINES = 3


def checked_names(names: Iterable[object] | None, n_objectives: int | None) -> list[str]:
    if names is None:
        return [f"objective {number + 1}" for number in range(n_objectives or 2)]
    if isinstance(names, str):
        raise TypeError("names must have a name for each objective, not be one string")
    found = list(map(str, names))
    if not found or len(found) != (n_objectives or len(found)):
        raise ValueError(
            f"names has length {len(found)}, but the archive has {n_objectives or 'some'} "
            "objectives"
        )
    return found


def shortened(name: str, length: int) -> str:
    """One printable line. Long names often differ only at one end, so the middle is what goes."""
    text = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    half = (length - 1) // 2
    return text if len(text) <= length else f"{text[:half]}…{text[-half:]}"


def wrapped(name: str, width: int, suffix: str = "") -> str:
    """In a few lines of at most `width` letters, broken after a space or a joining sign."""
    text = shortened(name, _MOST_LINES * width - 6) + suffix
    line = rf".{{1,{width}}}$|.{{{width // 2},{width - 1}}}[ _./-]|.{{1,{width}}}"
    return "\n".join(part.strip() for part in re.findall(line, text))


def log_ticks(low: float, high: float) -> tuple[Floats, list[str]]:
    """Round values between two powers of ten: their logarithms, and their labels."""
    low, high = max(low, -307), min(high, 307)
    if high - low < 1:
        values = np.asarray(MaxNLocator(5).tick_values(10**low, 10**high))
    else:
        powers = np.arange(np.floor(low), high + 1, np.ceil((high - low) / 7))
        values = np.outer(
            10 ** powers[powers < 308], [1, 2, 5] if high - low < 2.5 else [1]
        ).ravel()
    values = values[(values >= 10**low) & (values <= 10**high)]
    return np.log10(values), [
        f"{value:.12g}" if 1e-4 <= value < 1e5 else f"{value:g}" for value in values
    ]
