"""MultiLevelGrid, CrowdingDistance and NearestNeighbor against the reference, step for step."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pareto_archive
import reference
from support.agreement import AWKWARD_VALUES, assert_agreement, runs

EXTREME_VALUES = [2e307, -2e307, 1e20, 1e-160, 1e-300, 5e-324, -5e-324, 0.0]


@pytest.mark.parametrize("name", ["MultiLevelGrid", "CrowdingDistance", "NearestNeighbor"])
@given(
    runs(max_length=50, awkward=AWKWARD_VALUES + EXTREME_VALUES),
    st.integers(1, 12),
    st.sampled_from([1.0, 1.0, 1.0, 1e-310, 1e-160, 1e300]),
    st.booleans(),
)
def test_agreement(name, run, capacity, unit, has_constant):
    for point in run.points:
        point[0] *= unit
        if has_constant and len(point) > 2:
            point[1] = 2.0
    rule, naive = (getattr(home, name)(capacity) for home in (pareto_archive, reference))
    assert_agreement(rule, naive, run)
