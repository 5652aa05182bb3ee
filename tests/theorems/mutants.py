"""References with one rule broken, on which the tests of the claims must fail."""

import reference
from reference import Outcome, dominates, extent
from reference.adaptive_reference import AdaptiveReference
from reference.archive import swap


class NeverExtends(reference.AdaptiveGrid):
    def extends(self, M, z):
        return False


class ExtendsOnlyDown(reference.AdaptiveGrid):
    def extends(self, M, z):
        return any(x < low for x, (low, _) in zip(z, extent(M), strict=True))


class ExtendsPastThePadding(reference.AdaptiveGrid):
    """Figure 13 as printed: the point must be outside the old grid's padded boundaries."""

    def extends(self, M, z):
        return any(
            not low - (high - low) / (2 * self.div) <= x <= high + (high - low) / (2 * self.div)
            for x, (low, high) in zip(z, extent(M), strict=True)
        )


class ProtectsNothing(reference.AdaptiveGrid):
    def protected(self, N):
        return set()


class NeverReducesCrowding(reference.AdaptiveGrid):
    def reduces_crowding(self, population, greatest):
        return False


class EmptiesRegions(reference.AdaptiveGrid):
    def reduces_crowding(self, population, greatest):
        return population < greatest


class EvictsAnyone(reference.AdaptiveGrid):
    def when_full(self, M, z, draws):
        outcome, _ = super().when_full(M, z, draws)
        unprotected = sorted(set(M) - self.protected([*M, z]))
        return outcome, swap(M, draws.choice(unprotected), z) if outcome > 0 else M


class KeepsTheDominated(reference.AdaptiveGrid):
    def reduce(self, M, z, draws):
        return (Outcome.FILL, [*M, z]) if len(M) < self.capacity else self.when_full(M, z, draws)


class NeverEvicts(reference.AdaptiveGrid):
    def when_full(self, M, z, draws):
        return Outcome.STEADY_STATE, M


class Forgetful(reference.Unbounded):
    def reduce(self, M, z, draws):
        return super().reduce(M[-20:], z, draws)


class DropsTheOldest(reference.Bounded):
    def when_full(self, M, z, draws):
        return Outcome.REDUCE_CROWDING, [*M[1:], z]


class ClosedWhenFull(reference.Bounded):
    def reduce(self, M, z, draws):
        return super().reduce(M, z, draws) if len(M) < self.capacity else (Outcome.STEADY_STATE, M)


class DropsTheCovered(reference.EpsilonApproximate):
    """A newcomer also evicts the members that it covers, so the errors drift."""

    def reduce(self, M, z, draws):
        outcome, N = super().reduce(M, z, draws)
        return outcome, [m for m in N if m == z or z not in N or not self.covers(z, m)]


class CoversNothing(reference.EpsilonApproximate):
    def covers(self, m, z):
        return False


class ApproximateThatShrinks(reference.EpsilonApproximate):
    """Epsilon starts again whenever one point has swept the archive."""

    def reduce(self, M, z, draws):
        if all(dominates(z, m) for m in M):
            self.restart()
        return super().reduce(M, z, draws)


class ParetoThatShrinks(reference.EpsilonPareto):
    def reduce(self, M, z, draws):
        if all(dominates(z, m) for m in M):
            self.restart()
        return super().reduce(M, z, draws)


class NeverReplaces(reference.EpsilonPareto):
    def replaces(self, z, m):
        return False


class AlwaysReplaces(reference.EpsilonPareto):
    def replaces(self, z, m):
        return True


class WideBoxes(reference.EpsilonPareto):
    def box(self, point):
        return tuple(index // 2 for index in super().box(point))


class NoBoxes(reference.EpsilonPareto):
    def box(self, point):
        return point


class PlainDistanceAfterJoins(reference.EpsilonPareto):
    """Measures straight to the corner of a joined box, on the additive scale."""

    def is_nearer(self, z, m):
        def distance(point):
            return sum((x % side) ** 2 for x, side in zip(point, self.epsilon, strict=True))

        return distance(z) < distance(m)


class DoublesOnceMore(reference.EpsilonPareto):
    def thin(self, N):
        super().thin(N)
        self.double()
        return super().thin(N)


class FavoursTheOffer(reference.MultiLevelGrid):
    """A member leaves even if the offer's box is dominated at the same level."""

    def candidates(self, N):
        return [point for point in super().candidates(N) if point != N[-1]]


class AlwaysSwaps(reference.Hypervolume):
    def candidates(self, shares, offered, unit):
        return [min(shares, key=shares.get)]


class NeverSwaps(reference.Hypervolume):
    def candidates(self, shares, offered, unit):
        return []


class SwapsOnATie(reference.Hypervolume):
    def candidates(self, shares, offered, unit):
        return [m for m, share in shares.items() if share <= offered * 1.000001][:1]


class ReferenceFromEachContest(reference.Hypervolume):
    def new_adaptive_reference(self):
        return Forgetting()


class Forgetting(AdaptiveReference):
    def follow(self, N):
        return AdaptiveReference().follow(N)
