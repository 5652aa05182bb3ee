"""`accelerate` leaves the trials of Optuna's TPE as they were, and Optuna as it found it."""

import contextlib
import functools
import math
import subprocess
import sys

import numpy as np
import optuna
import pytest
from optuna.samplers._tpe import sampler as tpe

from pareto_archive import ParetoArchiveWarning, select
from pareto_archive.integrations import _optuna_tpe
from pareto_archive.integrations.optuna import accelerate

optuna.logging.set_verbosity(optuna.logging.ERROR)
pytestmark = pytest.mark.filterwarnings("ignore", "error::pareto_archive.ParetoArchiveWarning")


def on_a_sphere(trial, n_objectives):
    point = np.array([trial.suggest_float(f"x{at}", 0.1, 1) for at in range(n_objectives)])
    return point / np.linalg.norm(point) * (1 + trial.suggest_float("distance", 0, 0.3))


def flaky(trial, n_objectives):
    values = on_a_sphere(trial, n_objectives)
    if trial.number % 7 == 1:
        raise optuna.TrialPruned
    if trial.number % 7 == 2:
        raise OSError
    return values * (math.nan if trial.number % 7 == 3 else 1)


def with_infinities(trial, n_objectives):
    values = on_a_sphere(trial, n_objectives)
    values[trial.number % n_objectives] *= {20: math.inf, 30: -math.inf}.get(trial.number, 1)
    return values


def with_duplicates(trial, n_objectives):
    choice = trial.suggest_int("choice", 0, 11)
    return np.random.default_rng(choice).dirichlet(np.ones(n_objectives)) - 0.5


def trials(objective, n_objectives, block, is_constrained=False):
    """Every second objective is maximised."""
    signs = np.resize([1, -1], n_objectives)
    limit = (lambda trial: [trial.params["distance"] - 0.2]) if is_constrained else None
    sampler = optuna.samplers.TPESampler(seed=1, constraints_func=limit)
    directions = ["minimize" if sign > 0 else "maximize" for sign in signs]
    study = optuna.create_study(directions=directions, sampler=sampler)
    with block:
        study.optimize(
            lambda trial: (objective(trial, n_objectives) * signs).tolist(), 45, catch=OSError
        )
    return [(trial.params, trial.state) for trial in study.trials]


@pytest.mark.parametrize(
    ("objective", "n_objectives", "is_constrained"),
    [
        *((on_a_sphere, n_objectives, False) for n_objectives in (1, 2, 3, 4, 6)),
        (on_a_sphere, 3, True),
        (flaky, 3, False),
        (flaky, 4, True),
        (with_infinities, 3, False),
        (with_duplicates, 3, False),
    ],
)
def test_a_seeded_study_is_the_same(objective, n_objectives, is_constrained, monkeypatch):
    calls = []
    monkeypatch.setattr(_optuna_tpe, "select", lambda *given: calls.append(1) or select(*given))
    run = functools.partial(trials, objective, n_objectives, is_constrained=is_constrained)
    assert run(accelerate()) == run(contextlib.nullcontext())
    assert bool(calls) == (n_objectives > 2)


def test_of_trials_that_add_the_same_volume_the_same_is_taken():
    """These volumes are small whole numbers, so neither side rounds."""
    plane = [[a, b, 6 - a - b] for a in range(7) for b in range(7 - a)]
    losses = np.random.default_rng(1).permutation(plane + plane[:5]).astype(float)
    for size in range(1, len(losses) + 1):
        given = losses, np.arange(len(losses)) + 100, size, np.full(3, 7.0)
        with accelerate():
            ours = tpe._solve_hssp(*given)
        assert sorted(ours) == sorted(tpe._solve_hssp(*given))


def test_all_is_restored_by_the_last_block_to_end_even_after_an_error():
    before = dict(vars(tpe))
    block = accelerate()
    assert vars(tpe) == before

    def fail_inside():
        with block:
            with accelerate():
                inside = dict(vars(tpe))
            assert vars(tpe) == inside != before
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail_inside()
    assert vars(tpe) == before


@pytest.mark.parametrize("change", ["wrapped", "no source", "gone", "a helper"])
def test_code_that_it_does_not_know_is_left_alone_with_one_warning(change, monkeypatch):
    stock = tpe._solve_hssp
    if change == "wrapped":
        monkeypatch.setattr(tpe, "_solve_hssp", functools.wraps(stock)(lambda *a: stock(*a)))
    elif change == "no source":
        monkeypatch.setattr(tpe, "_solve_hssp", functools.partial(stock))
    elif change == "gone":
        monkeypatch.delattr(tpe, "_solve_hssp")
    else:
        monkeypatch.setitem(stock.__globals__, "_solve_hssp_2d", lambda *_: None)
    before = dict(vars(tpe))
    with pytest.warns(ParetoArchiveWarning, match="not know") as caught, accelerate(), accelerate():
        assert vars(tpe) == before
    assert [warning.filename for warning in caught] == [__file__]


def test_importing_it_changes_nothing():
    code = """
from optuna.samplers._tpe import sampler
before = dict(vars(sampler))
import pareto_archive.integrations.optuna
print(vars(sampler) == before)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True\n"
