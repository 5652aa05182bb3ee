"""Both sides of each row of `docs/coming-from.md` agree, and each stated difference holds."""

import functools
import random
import re
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import paretoset
import platypus
import pytest
from deap import base, tools
from deap.tools.emo import assignCrowdingDist
from pymoo.indicators.gd_plus import GDPlus
from pymoo.indicators.hv import HV
from pymoo.indicators.igd import IGD
from pymoo.indicators.spacing import SpacingIndicator
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

import pareto_archive as pa
from pareto_archive.integrations.deap import DeapArchive, sel_nsga2

PAGE = (Path(__file__).parents[2] / "docs" / "coming-from.md").read_text(encoding="utf-8")
ROWS = [
    (section.split()[0], theirs, ours)
    for section in PAGE.split("\n## ")[1:]
    for theirs, ours in re.findall(r"^\| `(.+)` \| `(.+)` \|$", section, re.M)
]
# Without numba, paretoset runs the same algorithm and need not compile it first.
LIBRARIES = {
    "Platypus": vars(platypus),
    "DEAP": {**vars(tools), "DeapArchive": DeapArchive, "sel_nsga2": sel_nsga2},
    "pymoo": {kind.__name__: kind for kind in (GDPlus, HV, IGD, NonDominatedSorting)},
    "moocore": vars(moocore),
    "paretoset": {
        call.__name__: functools.partial(call, use_numba=False)
        for call in (paretoset.paretoset, paretoset.paretorank)
    },
}
F = np.random.default_rng(1).random((120, 3))
FRONT = np.array([[0, 4], [1, 2], [2, 1], [4, 0.0]])
WITH_EQUALS = np.array([[1, 2], [1, 2], [2, 1.0]])
WITH_NAN = np.array([[1, np.nan], [2, 2], [3, 1]])


class Individual(list):
    def __init__(self, number, point):
        super().__init__([number])
        kind = type("Fitness", (base.Fitness,), {"weights": (-1.0,) * len(point)})
        self.fitness = kind(tuple(point))


def population_of(points):
    return [Individual(number, point) for number, point in enumerate(points)]


def solutions_of(points):
    problem = platypus.Problem(0, points.shape[1])
    solutions = [platypus.Solution(problem) for _ in points]
    for solution, point in zip(solutions, points.tolist(), strict=True):
        solution.objectives[:] = point
    return solutions


def filled(archive, points):
    """The points that an archive of any of the libraries keeps."""
    if isinstance(archive, pa.Archive):
        archive.extend(points)
        return archive.points
    if isinstance(archive, platypus.Archive):
        archive.extend(solutions_of(points))
    else:
        archive.update(population_of(points))
    return as_numbers(list(archive))


def as_numbers(answer):
    if isinstance(answer, pa.Archive | platypus.Archive | tools.ParetoFront):
        return filled(answer, F)
    if isinstance(answer, pd.DataFrame):
        return answer.index.to_numpy()
    if isinstance(answer, list):
        is_deap = isinstance(answer[0], Individual)
        answer = [each.fitness.values if is_deap else each.objectives[:] for each in answer]
    return np.asarray(answer, dtype=float)


def answer_of(library, call):
    data = {
        "pa": pa,
        "F": F,
        "front": np.random.default_rng(2).dirichlet([1, 1, 1], 30) / 3,
        "ref": np.full(3, 1.1),
        "ideal": np.full(3, -0.1),
        "solutions": solutions_of(F),
        "population": population_of(F),
        "runs": pd.DataFrame({"cost": F[:, 0], "score": F[:, 1], "model": ["a", "b"] * 60}),
    }
    answer = as_numbers(eval(call, {**LIBRARIES[library], **data}))
    return np.array(sorted(answer.tolist())) if answer.ndim == 2 else answer


def test_each_library_has_rows_and_none_is_passed_over():
    assert {library for library, _, _ in ROWS} == set(LIBRARIES)
    assert len(ROWS) == PAGE.count("\n| ") - 2 * len(LIBRARIES)


@pytest.mark.parametrize(("library", "theirs", "ours"), ROWS)
def test_both_calls_give_the_same(library, theirs, ours):
    expected, found = answer_of(library, theirs), answer_of(library, ours)
    assert expected.any()
    assert found.shape == expected.shape
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_platypus_and_deap_keep_equal_points():
    assert len(filled(platypus.Archive(), WITH_EQUALS)) == 3
    assert len(filled(tools.ParetoFront(), WITH_EQUALS)) == 3
    assert len(filled(pa.Archive(), WITH_EQUALS)) == len(filled(DeapArchive(), WITH_EQUALS)) == 2
    assert pa.is_nondominated(WITH_EQUALS, keep_duplicates=True).all()
    assert len(filled(DeapArchive(keep_duplicates=True), WITH_EQUALS)) == 3


def test_the_grid_of_platypus_can_lose_the_best_in_an_objective():
    random.seed(1)
    points = np.random.default_rng(1).dirichlet([1, 1, 1], 500)
    theirs = filled(platypus.AdaptiveGridArchive(20, 3, 2), points)
    ours = filled(pa.Archive(pa.AdaptiveGrid(20, 2)), points)
    assert (ours.min(axis=0) == points.min(axis=0)).all()
    assert (theirs.min(axis=0) > points.min(axis=0)).any()


def test_deap_and_pymoo_divide_crowding_distances_by_the_objectives():
    population = population_of(FRONT)
    assignCrowdingDist(population)
    halves = (pa.crowding_distances(FRONT) / 2).tolist()
    assert [individual.fitness.crowding_dist for individual in population] == halves
    assert calc_crowding_distance(FRONT).tolist() == halves


def test_the_spacing_of_pymoo_divides_by_n():
    assert SpacingIndicator()(FRONT) ** 2 * 4 == pytest.approx(pa.spacing(FRONT) ** 2 * 3)


def test_moocore_ignores_dominated_points_in_contributions():
    assert moocore.hv_contributions([[1, 1], [2, 2]], ref=3).tolist() == [4, 0]
    assert pa.hypervolume_contributions([[1, 1], [2, 2]], 3).tolist() == [3, 0]


def test_paretorank_parts_equal_rows():
    assert paretoset.paretorank(WITH_EQUALS, use_numba=False).tolist() == [1, 2, 1]
    assert pa.pareto_ranks(WITH_EQUALS).tolist() == [0, 0, 0]


def test_moocore_and_paretoset_accept_nan():
    assert moocore.is_nondominated(WITH_NAN).tolist() == [True, False, False]
    assert paretoset.paretoset(WITH_NAN, use_numba=False).tolist() == [True, False, False]
    with pytest.raises(ValueError, match="NaN"):
        pa.is_nondominated(WITH_NAN)
    assert pa.is_nondominated(WITH_NAN, on_invalid="skip").tolist() == [False, True, True]
