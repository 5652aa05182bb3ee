"""Random tables with all that real ones have, and the naive answer to each question on them."""

import random
from dataclasses import dataclass

import numpy as np

from reference import dominates, fronts, measures, selection, tables, weakly_dominates

NAMES = "cost", "yield", "mass", "risk"
CONSTRAINTS = ["g1", "g2"]
N_SELECTED = 3


@dataclass
class Case:
    """The arrays have their objectives in the order of `names`, and in the user's signs."""

    seed: int
    names: list
    maximized: list
    points: np.ndarray
    constraints: np.ndarray
    groups: list
    reference: np.ndarray
    candidates: np.ndarray
    weights: np.ndarray

    @property
    def signs(self):
        return np.where(self.maximized, -1.0, 1.0)

    @property
    def rows(self):
        minimised = (self.points * self.signs).tolist()
        return list(zip(minimised, self.constraints.tolist(), strict=True))

    @property
    def valid(self):
        return tables.valid(self.rows)

    @property
    def maximize(self):
        return [name for name, up in zip(self.names, self.maximized, strict=True) if up]

    def shuffled(self, items, use):
        """The items in an order that depends on the case and on what they are used for."""
        return random.Random(f"{self.seed} {use}").sample(list(items), len(items))

    def labelled(self, values, use):
        """A point, or a table's columns, as a mapping in an order of its own."""
        return dict(self.shuffled(list(zip(self.names, np.transpose(values), strict=True)), use))

    def directions(self, use):
        words = np.where(self.maximized, "max", "min").tolist()
        return {name: str(word) for name, word in self.labelled(words, use).items()}

    def columns(self, use):
        """The whole table, with the objectives among other columns."""
        others = {"row": [f"r{at}" for at in range(len(self.points))], "site": self.groups}
        constraints = zip(CONSTRAINTS, self.constraints.T, strict=True)
        columns = [*self.labelled(self.points, use).items(), *constraints, *others.items()]
        return dict(self.shuffled(columns, use))


def drawn(seed):
    draw = np.random.default_rng(seed)
    n_rows, n_objectives = int(draw.integers(2, 26)), int(draw.integers(2, 5))
    # Each objective has its own scale, so that a door which crosses two of them is far off.
    scales, signs = 8.0 ** draw.permutation(n_objectives), draw.choice([-1, 1], n_objectives)

    def near_a_front(count):
        shares = draw.dirichlet(np.ones(n_objectives), count) * draw.uniform(1, 1.6, (count, 1))
        return (shares + 1) * scales * signs

    points = near_a_front(n_rows)
    copies = draw.random(n_rows) < 0.2
    points[copies] = points[draw.integers(n_rows, size=copies.sum())]
    constraints = draw.choice([-2, -1, 0, 0, 0, 0.5, 1], (n_rows, 2))
    if seed % 4 == 0:
        constraints[:, 0] = draw.choice([0.5, 1], n_rows)
    for values in points, constraints:
        values[1:][draw.random(values[1:].shape) < 0.05] = np.nan
    return Case(
        seed,
        list(NAMES[:n_objectives]),
        (signs < 0).tolist(),
        points,
        constraints,
        draw.choice(np.array(["north", "south", None]), n_rows).tolist(),
        3 * scales * signs,
        near_a_front(4),
        draw.uniform(1, 3, n_objectives),
    )


def numbers_of(marks):
    return np.flatnonzero(marks).tolist()


def answers(case):
    """For each question, the right answer."""
    rows, reference = case.rows, (case.reference * case.signs).tolist()
    candidates = list(map(tuple, (case.candidates * case.signs).tolist()))
    valid, front = tables.points_of(rows, case.valid), numbers_of(tables.is_on_front(rows))

    contenders, feasible = tables.contenders(rows), tables.points_of(rows, tables.feasible(rows))
    left = selection.dropped(tables.points_of(rows, contenders), N_SELECTED, reference)
    # The naive sum has a cell for each combination of the points' values, so it takes only three.
    expected = measures.expected_improvement(candidates[0], case.weights, feasible[:3], reference)

    def epsilon(gap):
        return max(min(max(map(gap, p, goal, case.signs)) for p in valid) for goal in candidates)

    def covers(some, others):
        return all(any(weakly_dominates(one, other) for one in some) for other in others)

    return {
        "front": front,
        "fronts of groups": numbers_of(tables.in_each_group(tables.is_on_front, rows, case.groups)),
        "ranks": tables.ranks(rows),
        "ranks in groups": tables.in_each_group(tables.ranks, rows, case.groups),
        "crowding": tables.crowding_distances(rows),
        "knee": tables.picked(fronts.knee, rows),
        "compromise": tables.picked(lambda points: fronts.compromise(points, case.weights), rows),
        "selection": tables.selection(rows, N_SELECTED, reference),
        "reference": (tables.reference_point(rows) * case.signs).tolist(),
        "volume": tables.hypervolume(rows, reference),
        "estimate": tables.hypervolume(rows, reference),
        "contributions": tables.contributions(rows, reference),
        "history": tables.history(rows, reference),
        "gains": tables.gains(candidates, rows, reference),
        "comparison": front,
        "dominance": [dominates(valid[0], point) for point in candidates],
        "outperformance": covers(valid, candidates[:1]) and not covers(candidates[:1], valid),
        "additive epsilon": epsilon(lambda own, goal, sign: own - goal),
        # This one needs positive values, so it is put to the points' absolute values.
        "multiplicative epsilon": epsilon(lambda own, goal, sign: (own / goal) ** sign),
        "igd": measures.igd(valid, candidates),
        "igd plus": measures.igd(valid, candidates, measures.shortfall),
        "gd": measures.gd(valid, candidates),
        "gd plus": measures.gd(valid, candidates, measures.shortfall),
        "spacing": measures.spacing(candidates),
        "expected gain": [expected],
        "left by dropping": [contenders[at] for at in left],
    }
