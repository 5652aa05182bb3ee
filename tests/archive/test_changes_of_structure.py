"""Archives change their structures as a stream goes on. No decision may show it."""

import numpy as np
import pytest

from pareto_archive import AdaptiveGrid, Archive, Unbounded
from support.agreement import Run, start


def plane(count, k):
    return np.random.default_rng(k).dirichlet(np.ones(k), count)


def sweeps_and_lulls(count, k):
    """Sorted stretches, which move the grid with each offer, between shuffled ones that do not."""
    points, rng = plane(count, k), np.random.default_rng(1)
    for part in np.array_split(points[np.argsort(points[:, 0])], 6):
        yield from np.array_split(part[::2], 4)
        yield rng.permutation(part[1::2]) * (1 - 1e-3 * rng.random((len(part) // 2, 1)))


@pytest.mark.parametrize("k", [2, 3, 5])
@pytest.mark.parametrize(("capacity", "divisions"), [(128, None), (600, None), (60, 10**6)])
def test_the_grid_decides_as_its_quadtree_does_through_sweeps_and_lulls(k, capacity, divisions):
    # The reference holds each structure to the paper, but is too slow for streams that switch.
    rule = AdaptiveGrid(capacity, divisions)
    usual, quadtree = Archive(rule), start(rule, Run([], force=["tree"]))
    for batch in sweeps_and_lulls(6000, k):
        assert np.array_equal(usual.extend(batch), quadtree.extend(batch))
        assert np.array_equal(usual.evicted, quadtree.evicted)
        usual._self_check()
        quadtree._self_check()
    assert len(usual) > capacity / 2


def test_remove_finds_exactly_the_members_however_often_it_is_called():
    archive, rng = Archive(Unbounded()), np.random.default_rng(1)
    for batch in np.array_split(plane(3000, 3), [20, 100, 150, 1500]):
        archive.extend(batch)
        before = archive.ids.tolist()
        leaving = rng.permutation(before)[: len(before) // 2].tolist()
        for member in leaving:
            archive.remove(member)
        assert archive.ids.tolist() == sorted(set(before) - set(leaving))
        for absent in (leaving[0], archive.offered, 2**64 - 1):
            with pytest.raises(ValueError, match="no member has id"):
                archive.remove(absent)
    archive._self_check()
