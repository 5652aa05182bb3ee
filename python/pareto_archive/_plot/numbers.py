"""Round values for the ticks of an axis, and numbers as people write them.

The page needs new ticks after a zoom, so `page/numbers.js` follows this file. A test in the browser
holds the two together.
"""

import math
from collections.abc import Sequence
from decimal import Decimal

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MINUS = "\N{MINUS SIGN}"
# The labels of an axis and the gaps between them take up no more letters than this.
_MOST_LETTERS = 60


def ticks(low: float, high: float, is_log: bool = False) -> list[tuple[float, str]]:
    """The place and the label of each tick. On a logarithmic axis, places are logarithms."""
    for most in (8, 5, 3):
        values = (_round_powers if is_log else _round_values)(low, high, most)
        labels = written(values)
        if sum(len(label) + 2 for label in labels) <= _MOST_LETTERS:
            break
    return list(zip(map(math.log10, values) if is_log else values, labels, strict=True))


def written(values: Sequence[float], digits: int = 14) -> list[str]:
    """All in one notation, with powers of ten only where zeros would be too many to count.

    >>> written([0, 2500, 10_000]), written([0.1 + 0.2]), written([2e-8, 1e-7])
    (['0', '2,500', '10,000'], ['0.3'], ['2×10⁻⁸', '1×10⁻⁷'])
    """
    sizes = [abs(value) for value in values if value] or [1.0]
    rounded = [Decimal(f"{value + 0.0:.{digits - 1}e}") for value in values]
    commas = "," * (max(sizes) >= 10_000)
    # Zeros in place of a whole number's last digits would save no room.
    plain = [
        f"{value:{commas}.0f}" if 10**digits <= abs(value) < 1e15 else _trimmed(f"{near:{commas}f}")
        for value, near in zip(values, rounded, strict=True)
    ]
    if max(sizes) >= 1e9 or max(sizes) < 1e-4 or min(sizes) < 1e-6:
        raised = list(map(_with_power, rounded))
        if all(text in ("0", "1") or text.startswith("1×") for text in raised):
            raised = [text.removeprefix("1×") for text in raised]
        plain = min(raised, plain, key=lambda texts: max(map(len, texts)))
    return [text.replace("-", _MINUS) for text in plain]


def range_labels(low: float, high: float) -> list[str]:
    """Both ends, with enough digits to tell them apart."""
    pairs = ([*written([low], digits), *written([high], digits)] for digits in range(4, 18))
    return next((pair for pair in pairs if pair[0] != pair[1]), written([low, high]))


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def _with_power(value: Decimal) -> str:
    factor, power = f"{value:e}".split("e")
    if not value or not int(power):
        return _trimmed(factor)
    return f"{_trimmed(factor)}×10{str(int(power)).translate(_RAISED)}"


def _round_values(low: float, high: float, most: int) -> list[float]:
    """The multiples of 1, 2 or 5 times a power of ten that cut the range into few enough parts."""
    least = (high - low) / most
    if not 0 < least < math.inf:
        return []
    power = math.floor(math.log10(least))
    factor = next((each for each in (1, 2, 5) if float(f"{each}e{power}") >= least), 10)
    step = float(f"{factor}e{power}")
    counts = range(math.floor(low / step), math.ceil(high / step) + 1)
    # Read from text, each is the float nearest to its round value.
    return [value for n in counts if low <= (value := float(f"{n * factor}e{power}")) <= high]


def _round_powers(low: float, high: float, most: int) -> list[float]:
    low, high = max(low, -307), min(high, 307)
    if high - low < 1:
        return [value for value in _round_values(10**low, 10**high, most) if value > 0]
    step = math.ceil((high - low) / most)
    factors = (1, 2, 5) if high - low < most / 3 else (1,)
    powers = range(math.floor(low / step) * step, math.floor(high) + 1, step)
    values = (float(f"{factor}e{power}") for power in powers for factor in factors)
    return [value for value in values if value and low <= math.log10(value) <= high]
