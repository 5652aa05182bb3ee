"""Every door gives the naive answer, and so they all agree. None of them warns."""

import functools
import inspect

import dask
import numpy as np
import pytest

import pareto_archive
from doors import archives, c_library, cases, command, functions

pytestmark = pytest.mark.filterwarnings("error::pareto_archive.ParetoArchiveWarning")

DOORS = functions.DOORS | archives.DOORS | command.DOORS | c_library.DOORS
CASES = [cases.drawn(seed) for seed in range(32)]
# An estimate on so few rays is within a few percent.
TOLERANCES = {"estimate": 0.05}


@functools.cache
def right_answers(seed):
    return cases.answers(CASES[seed])


@pytest.mark.parametrize("door", DOORS)
def test_it_gives_the_right_answers(door, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for case in CASES:
        with dask.config.set(scheduler="synchronous"):
            answers = DOORS[door](case)
        for question, answer in answers.items():
            right = right_answers(case.seed)[question]
            tolerance = TOLERANCES.get(question, 1e-9)
            close = pytest.approx(np.array(right, float), rel=tolerance, abs=1e-9, nan_ok=True)
            assert np.array(answer, float) == close, f"{question}, seed {case.seed}"


def test_every_public_function_is_asked(monkeypatch):
    public = [getattr(pareto_archive, name) for name in pareto_archive.__all__]
    names, called = {each.__name__ for each in public if inspect.isfunction(each)}, set()

    def noting(name, function, *arguments, **options):
        called.add(name)
        return function(*arguments, **options)

    for name in names:
        noted = functools.partial(noting, name, getattr(pareto_archive, name))
        monkeypatch.setattr(pareto_archive, name, noted)
    assert DOORS["pandas"](CASES[1]).keys() == right_answers(1).keys()
    assert called == names


def test_the_cases_have_what_real_tables_have():
    ranks = [right_answers(case.seed)["ranks"] for case in CASES]
    assert sum(len(case.valid) < len(case.points) for case in CASES) > 8
    assert sum(len(np.unique(case.points, axis=0)) < len(case.points) for case in CASES) > 8
    assert sum(len(set(case.maximized)) == 2 for case in CASES) > 8
    assert sum(each.count(0) > cases.N_SELECTED for each in ranks) > 8
    assert 4 < sum(right_answers(case.seed)["volume"] == 0 for case in CASES) < 16
