"""`HypervolumeSurvival` against the survival that pymoo's SMS-EMOA comes with."""

import math

import numpy as np
import pymoo.algorithms.moo.sms
import pytest
from pymoo.algorithms.moo.sms import SMSEMOA, LeastHypervolumeContributionSurvival
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pareto_archive import hypervolume_contributions
from pareto_archive.integrations.pymoo import HypervolumeSurvival

# Before 0.6.2, pymoo found contributions by subtracting volumes in three objectives, which loses
# the small ones, and by random samples in more.
IS_STOCK_EXACT = hasattr(pymoo.algorithms.moo.sms, "hv_contributions")
needs_exact_stock = pytest.mark.skipif(not IS_STOCK_EXACT, reason="this pymoo is not exact")
pytestmark = pytest.mark.filterwarnings("error::pareto_archive.ParetoArchiveWarning")
# In four objectives, moocore gives 0 for a contribution under the root of the floats' epsilon.
ROUNDED_TO_ZERO = math.sqrt(np.finfo(float).eps)


class Altered(Problem):
    """DTLZ2, with its values changed by a function of the variables and the values."""

    def __init__(self, n_obj, change):
        super().__init__(n_var=n_obj + 2, n_obj=n_obj, xl=0.0, xu=1.0)
        self.change, self.inner = change, get_problem("dtlz2", n_var=n_obj + 2, n_obj=n_obj)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = self.change(X, self.inner.evaluate(X))


def failing(value):
    return lambda X, F: np.where(X[:, -1:] > 0.8, value, F)


def populations(problem, survival, generations=8, **options):
    seen = []

    def note(algorithm):
        seen.append([(each.X.tolist(), each.get("rank")) for each in algorithm.pop])

    algorithm = SMSEMOA(16, survival=survival, **options)
    minimize(problem, algorithm, ("n_gen", generations), seed=1, callback=note)
    return seen


def assert_same_run(problem, eps=10.0, **options):
    stock = populations(problem, LeastHypervolumeContributionSurvival(eps), **options)
    assert populations(problem, HypervolumeSurvival(eps), **options) == stock


@pytest.mark.parametrize("name", ["zdt1", "zdt3", "dtlz2", "dtlz7", "tnk", "osy", "c1dtlz1"])
def test_a_seeded_run_is_the_same(name):
    assert_same_run(get_problem(name))


@needs_exact_stock
@pytest.mark.parametrize("n_obj", [4, 5])
def test_in_many_objectives(n_obj):
    assert_same_run(get_problem("dtlz2", n_obj=n_obj))


@pytest.mark.parametrize("options", [{"eps": 0.5}, {"normalize": False}, {"n_offsprings": 1}])
def test_with_its_options(options):
    assert_same_run(get_problem("dtlz2"), **options)


@pytest.mark.parametrize("n_obj", [2, 3])
def test_with_maximised_objectives(n_obj):
    assert_same_run(Altered(n_obj, lambda X, F: -1e6 * F))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("n_obj", [2, pytest.param(3, marks=needs_exact_stock)])
@pytest.mark.parametrize("value", [1e9, math.inf, math.nan])
def test_with_failed_evaluations(value, n_obj):
    assert_same_run(Altered(n_obj, failing(value)))


def test_values_that_would_crash_an_old_pymoo_are_refused(monkeypatch):
    monkeypatch.delattr(pymoo.algorithms.moo.sms, "hv_contributions", raising=False)
    population = Population.new(F=np.array([[0, 1, math.inf], [1, 0, 1], [1, 1, 0]]))
    with np.errstate(invalid="ignore"), pytest.raises(ValueError, match="upgrade pymoo"):
        HypervolumeSurvival().do(Problem(n_obj=3), population, n_survive=2)


@needs_exact_stock
@pytest.mark.parametrize(
    "rows",
    [
        [[0, 4], [1, 3], [1, 3], [2, 2], [3, 1], [4, 0], [4, 0]],
        [[a, b, 4 - a - b] for a in range(5) for b in range(5 - a)] * 2,
        [[0, 4, 7], [1, 2, 7], [2, 1, 7], [4, 0, 7]],
        [[-9, 99], [0, 4], [-8, 98], [4, 0], [99, -9]],
        [[0, 0], [99, 1], [98, 2], [97, 3]],
    ],
    ids=["duplicates", "ties", "no range", "some outside the reference", "a front outside it"],
)
def test_of_equal_contributors_the_same_one_goes(rows):
    """Scaled by 4, these values are exact, so neither side rounds."""
    n_obj = len(rows[0])
    bounds = {"ideal": np.array([0, 0, 7.0][:n_obj]), "nadir": np.array([4, 4, 7.0][:n_obj])}
    population, problem = Population.new(F=np.array(rows, dtype=float)), Problem(n_obj=n_obj)
    for size in range(1, len(rows) + 1):
        ours, stock = (
            kind().do(problem, population, n_survive=size, return_indices=True, **bounds)
            for kind in (HypervolumeSurvival, LeastHypervolumeContributionSurvival)
        )
        assert ours == stock


@needs_exact_stock
def test_in_four_objectives_they_part_only_where_the_stock_one_rounds_to_zero(monkeypatch):
    """Both survivals are handed each generation of a stock run."""
    mistakes, generations = [], []
    stock_contributions = pymoo.algorithms.moo.sms.hv_contributions

    def watched(rows, ref):
        theirs = stock_contributions(rows, ref=ref)
        exact = hypervolume_contributions(rows, ref)
        if (leaver := theirs.argmin()) != exact.argmin():
            mistakes.append((theirs[leaver], exact[leaver]))
        return theirs

    class Both(LeastHypervolumeContributionSurvival):
        def _do(self, problem, pop, *args, **kwargs):
            mistakes.clear()
            ours = HypervolumeSurvival()._do(problem, pop, *args, **kwargs)
            stock = super()._do(problem, pop, *args, **kwargs)
            generations.append((list(ours) == list(stock), mistakes.copy()))
            return stock

    monkeypatch.setattr(pymoo.algorithms.moo.sms, "hv_contributions", watched)
    # DTLZ4 crowds its points together, which makes contributions small.
    algorithm = SMSEMOA(30, survival=Both())
    minimize(get_problem("dtlz4", n_obj=4), algorithm, ("n_gen", 30), seed=1)
    assert len(generations) == 30
    for are_same, wrong_choices in generations:
        assert are_same or wrong_choices
        assert all(theirs == 0 and exact < ROUNDED_TO_ZERO for theirs, exact in wrong_choices)
