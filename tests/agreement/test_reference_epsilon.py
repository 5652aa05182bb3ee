"""The epsilon rules against the reference, step for step."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pareto_archive
import reference
from support.agreement import AWKWARD_VALUES, assert_agreement, runs

EXTREME_VALUES = [1e306, -1e306, 1e20, 1e-300, 5e-324, 0.0]
epsilons = st.sampled_from([0.1, 0.01, 0.05, 0.25, 1.0, 3.0, 1e-9])


@st.composite
def cases(draw, adaptive):
    """A run, and settings that suit it."""
    scale = draw(st.sampled_from(["additive", "multiplicative"]))
    offset = draw(st.sampled_from([0, -0.5, -3] if scale == "additive" else [0.125, 1]))
    run = draw(runs(max_length=50, offset=offset, awkward=AWKWARD_VALUES + EXTREME_VALUES))
    each = st.lists(epsilons, min_size=run.n_objectives, max_size=run.n_objectives)
    epsilon = draw(st.none() | epsilons | each if adaptive else epsilons | each)
    capacity = draw(st.integers(1, 12)) if adaptive else None
    return run, {"epsilon": epsilon, "capacity": capacity, "scale": scale}


@pytest.mark.parametrize("adaptive", [False, True], ids=["fixed", "adaptive"])
@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("EpsilonApproximate", {}),
        ("EpsilonPareto", {"within_box": "dominance"}),
        ("EpsilonPareto", {"within_box": "corner"}),
    ],
    ids=["approximate", "dominance", "corner"],
)
@given(data=st.data())
def test_agreement(name, more, adaptive, data):
    run, settings = data.draw(cases(adaptive))
    rule, naive = (getattr(home, name)(**settings, **more) for home in (pareto_archive, reference))
    assert_agreement(rule, naive, run)
