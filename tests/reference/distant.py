"""Distant values and rows, as `docs/internals/tie-rules.md` defines them. All is minimised."""


def is_wide_gap(low, high, value, factor=30):
    """Whether the gap from a range up to a value is so many times that range."""
    is_more_than_rounding = high - low > 2**-39 * max(abs(low), abs(high))
    return is_more_than_rounding and value - high > factor * (high - low)


def usual_values(values, surely_usual=None):
    """The values, rising, that are left when the distant ones are taken off from the top."""
    values = sorted(values)
    surely_usual = surely_usual or max(len(values) // 2 + 1, 3)
    for count in range(len(values) - 1, surely_usual - 1, -1):
        below, beyond = values[:count], values[count:]
        is_tail = len(beyond) >= 16 and beyond[15] - beyond[0] >= beyond[0] - below[-1]
        offsets = [value - below[0] for value in reversed(below) if value > below[0]] or [1]
        factor = max(100 if count < 5 else 30, offsets[0] / offsets[len(offsets) // 4])
        if is_wide_gap(below[0], below[-1], beyond[0], factor) and not is_tail:
            return usual_values(below, surely_usual)
    return values


def usual_rows(points):
    worst = [usual_values(column)[-1] for column in zip(*points, strict=True)]
    usual = [p for p in points if all(x <= most for x, most in zip(p, worst, strict=True))]
    return usual if len(usual) >= 3 else list(points)
