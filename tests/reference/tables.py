"""A table with failed and infeasible rows, as `docs/data.md` defines each answer on it.

Every objective is minimised. A row is a point and a list of constraints, in which NaN is missing.
"""

import itertools
import math

from reference import fronts, volume


def violation(constraints):
    return sum(value for value in constraints if value > 0)


def valid(rows):
    return [at for at, row in enumerate(rows) if not any(map(math.isnan, [*row[0], *row[1]]))]


def feasible(rows):
    return [at for at in valid(rows) if violation(rows[at][1]) == 0]


def contenders(rows):
    least = min((violation(rows[at][1]) for at in valid(rows)), default=0)
    return [at for at in valid(rows) if violation(rows[at][1]) == least]


def points_of(rows, numbers):
    return [tuple(rows[at][0]) for at in numbers]


def for_all_rows(rows, numbers, values, others):
    known = dict(zip(numbers, values, strict=True))
    return [known.get(at, others) for at in range(len(rows))]


def ranks(rows):
    numbers = valid(rows)
    found = fronts.ranks(points_of(rows, numbers), [violation(rows[at][1]) for at in numbers])
    return for_all_rows(rows, numbers, found, max(found, default=0) + 1)


def in_each_group(answer, rows, groups):
    found = {}
    for group in set(groups):
        numbers = [at for at, own in enumerate(groups) if own == group]
        found |= zip(numbers, answer([rows[at] for at in numbers]), strict=True)
    return [found[at] for at in range(len(rows))]


def is_on_front(rows):
    """Of equal rows, only the first is."""
    best = [at for at, rank in enumerate(ranks(rows)) if rank == 0]
    points = points_of(rows, best)
    firsts = {best[points.index(point)] for point in points}
    return [at in firsts for at in range(len(rows))]


def crowding_distances(rows):
    numbers = contenders(rows)
    distances = fronts.crowding_distances(points_of(rows, numbers))
    return for_all_rows(rows, numbers, distances, math.nan)


def picked(pick, rows):
    numbers = contenders(rows)
    return numbers[pick(points_of(rows, numbers))]


def hypervolume(rows, reference):
    return float(volume.hypervolume(points_of(rows, feasible(rows)), reference))


def contributions(rows, reference):
    numbers = feasible(rows)
    volumes = volume.contributions(points_of(rows, numbers), reference)
    return for_all_rows(rows, numbers, map(float, volumes), 0.0)


def history(rows, reference):
    return [hypervolume(rows[: at + 1], reference) for at in range(len(rows))]


def gains(candidates, rows, reference):
    before = hypervolume(rows, reference)
    return [hypervolume([*rows, (point, [])], reference) - before for point in candidates]


def reference_point(rows):
    """A tenth of the range beyond the worst contender, or of its value if there is no range."""
    columns = zip(*points_of(rows, contenders(rows)), strict=True)
    return [max(values) + (max(values) - min(values) or abs(values[0])) / 10 for values in columns]


def selection(rows, k, reference):
    """The best subset in two objectives, and the greedy one in more. All rows must be inside."""
    front = [at for at, is_on in enumerate(is_on_front(rows)) if is_on]
    if len(front) <= k:
        found = ranks(rows)
        return sorted(sorted(contenders(rows), key=lambda at: (at not in front, found[at]))[:k])

    def measured(numbers):
        return volume.hypervolume(points_of(rows, numbers), reference)

    if len(reference) == 2:
        return list(max(itertools.combinations(front, k), key=measured))
    chosen = []
    while len(chosen) < k:
        chosen.append(max(front, key=lambda at: measured([*chosen, at])))
    return sorted(chosen)
