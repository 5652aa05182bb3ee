"""Appendix A's claims, for the volume along fixed rays."""

import itertools

import reference
from pareto_archive import EstimatedHypervolume
from reference import nondominated
from reference.estimated_hypervolume import cones
from theorems.claims import CYCLE, claim, generate, history, space

CAPACITY, RAYS = 5, 48


class SwapsOnATie(reference.EstimatedHypervolume):
    def is_gain(self, after, before):
        return after >= before


class NeverSwaps(reference.EstimatedHypervolume):
    def is_gain(self, after, before):
        return False


class NewRaysForEachOffer(reference.EstimatedHypervolume):
    """As a fresh Monte Carlo estimate at each step would have it."""

    def when_full(self, M, z, draws):
        draws.seed, self.frame = draws.below(2**32), None
        return super().when_full(M, z, draws)


class FrameFromEachContest(reference.EstimatedHypervolume):
    """Its scale follows the members, so the measure changes with every swap."""

    def when_full(self, M, z, draws):
        self.start(self.maximized)
        for point in [*M, z]:
            self.note(point)
        return super().when_full(M, z, draws)


def small_space(K, seed):
    return space(K, seed)[:: 2 * K]


def settle(archive, Z, seed, rounds=8):
    """The members, which must have stood still for the last four rounds."""
    states = [M for _, M in history(archive, generate(Z, seed, rounds))]
    assert all(states[-1] == M for M in states[-6 * len(Z) :])
    return states[-1]


def volume(points, frame, seed):
    each = [cones(tuple(point), frame, RAYS, seed) for point in points]
    return sum(map(max, zip(*each, strict=True)))


def frame_of(Z, edge):
    return tuple(edge), tuple(map(min, zip(*Z, strict=True)))


def with_the_frame_set(archive, Z):
    """The best point of each objective comes first, so that the first frame is the last."""
    for objective in range(len(Z[0])):
        archive.add(min(Z, key=lambda z, at=objective: (z[at], z)))
    return archive


@claim(EstimatedHypervolume, broken_by=[NewRaysForEachOffer])
def test_the_estimate_never_falls(build):
    for K in (3, 6):
        Z, edge = space(K, 0)[::3], [300.0] * K
        archive = with_the_frame_set(build(K + 4, edge, rays=RAYS, seed=K), Z)
        states = [M for _, M in history(archive, generate(Z, K, rounds=2))]
        volumes = [volume(M, frame_of(Z, edge), K) for M, _ in itertools.groupby(states)]
        assert len(volumes) > 8
        assert volumes == sorted(volumes)


@claim(EstimatedHypervolume, broken_by=[NewRaysForEachOffer, NeverSwaps])
def test_it_ends_on_the_front_where_no_swap_gains(build):
    for K, seed in [(2, 0), (3, 1), (6, 0)]:
        Z, edge = small_space(K, seed), [300.0] * K
        archive = with_the_frame_set(build(K + 1, edge, rays=RAYS, seed=seed), Z)
        M, front, frame = settle(archive, Z, seed), nondominated(Z), frame_of(Z, edge)
        assert len(M) == K + 1
        assert set(M) <= set(front)
        swaps = ([*rest, z] for rest in itertools.combinations(M, K) for z in front)
        # Each ray rounds down by less than a quantum, which is under 2⁻³⁴ of the volume.
        best = max(volume(swapped, frame, seed) for swapped in swaps)
        assert best <= volume(M, frame, seed) * (1 + RAYS * 2**-34)


@claim(EstimatedHypervolume, broken_by=[NewRaysForEachOffer, FrameFromEachContest])
def test_given_only_a_size_it_converges_at_full_size(build):
    """In the last two spaces the reference goes to and fro, until it may move out no more."""
    spaces = [small_space(2, 0), small_space(3, 0), small_space(6, 1), CYCLE]
    for seed, (Z, rounds) in enumerate(zip(spaces, [8, 8, 28, 46], strict=True)):
        M = settle(build(CAPACITY, rays=RAYS, seed=seed), Z, seed, rounds)
        assert len(M) == CAPACITY
        assert set(M) <= set(nondominated(Z))


@claim(EstimatedHypervolume, broken_by=[SwapsOnATie])
def test_it_converges_with_more_members_than_rays(build):
    Z = small_space(4, 0)
    M = settle(build(8, rays=3), Z, 0)
    assert len(M) == 8
    assert set(M) <= set(nondominated(Z))


@claim(EstimatedHypervolume, broken_by=[FrameFromEachContest])
def test_no_order_of_offers_cycles(build):
    offers = [(15, 14), (24, 12), (3, 20), (8, 15)] * 60
    states = [M for _, M in history(build(2, rays=600), offers)]
    assert all(states[-1] == M for M in states[-20:])
