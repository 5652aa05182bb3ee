"""An exact call that runs for long says so, once, while it still runs."""

import warnings

import numpy as np
import pytest

import pareto_archive as pa
from pareto_archive import _core
from pareto_archive._support import long_calls
from support.streams import stream

POINTS, EDGE = np.array(stream("front", 120, 16)), [1.1] * 16


def full(rule):
    archive = pa.Archive(rule)
    archive.extend(POINTS[:100])
    return archive


# Each of these would run for hours.
ENDLESS = {
    "hypervolume": (lambda: pa.hypervolume(POINTS, EDGE), "estimate_hypervolume"),
    "one thread": (lambda: pa.hypervolume(POINTS, EDGE, threads=1), "estimate_hypervolume"),
    "contributions": (lambda: pa.hypervolume_contributions(POINTS, EDGE), "estimate_hypervolume"),
    "archive": (lambda: full(pa.Unbounded()).hypervolume(EDGE), "estimate_hypervolume"),
    "select": (lambda: pa.select(POINTS, 100), "estimate=True"),
    "add": (lambda: full(pa.Hypervolume(100)).add(POINTS[100]), "EstimatedHypervolume"),
    "extend": (lambda: pa.Archive(pa.Hypervolume(100)).extend(POINTS), "EstimatedHypervolume"),
    "call": (lambda: pa.Hypervolume(100, EDGE)(POINTS[:100], POINTS[100]), "EstimatedHypervolume"),
}


@pytest.fixture(autouse=True)
def short_wait():
    _core.on_long_call(long_calls.give_notice, 0.02)
    yield
    _core.on_long_call(long_calls.give_notice, long_calls.SECONDS)


@pytest.mark.parametrize(("call", "advice"), ENDLESS.values(), ids=ENDLESS)
def test_the_notice_comes_while_the_call_runs_and_names_the_estimate(call, advice):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(pa.ParetoArchiveWarning, match=f"may take very long.*{advice}"):
            call()


def test_each_call_says_it_once_at_the_callers_line_and_goes_on():
    points = np.array(stream("front", 100, 10))
    with pytest.warns(pa.ParetoArchiveWarning) as caught:
        volumes = [pa.hypervolume(points, [1.1] * 10, threads=1) for _ in range(2)]
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert volumes == pytest.approx(
        [pa.estimate_hypervolume(points, [1.1] * 10).value] * 2, rel=0.01
    )


def test_other_calls_say_nothing_however_long_they_run():
    points = np.array(stream("front", 3000, 16))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pa.hypervolume(points[:3], EDGE)
        pa.estimate_hypervolume(points, EDGE)
        pa.select(points, 30, estimate=True)
        pa.Archive(pa.EstimatedHypervolume(100)).extend(points)


def test_a_call_shorter_than_the_wait_says_nothing():
    _core.on_long_call(long_calls.give_notice, 600)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pa.hypervolume(stream("front", 90, 10), [1.1] * 10)
