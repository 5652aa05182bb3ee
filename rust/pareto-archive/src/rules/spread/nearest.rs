//! SPEA2's truncation, as an archive: of the closest pair of points, the more crowded one leaves.
//!
//! A heap holds a lower bound on each member's distance to its nearest neighbour. Only those at the
//! front are measured, so an offer usually costs a few searches for neighbours. Points that tie for
//! the least distance are all measured, and then told apart by ever more of their distances. On evenly
//! spaced points nearly all tie, and `translation` first rules out most of them, in O(n log n).
//!
//! Source: Zitzler, Laumanns and Thiele, "SPEA2: Improving the Strength Pareto Evolutionary
//! Algorithm", 2001.

use std::cmp::{Ordering, Reverse};
use std::mem::swap;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::queue::{Queue, Rank};
use super::translation::{commonest_step, find_less_crowded};
use super::{ROUNDING_SLACK, SCALABLE_VALUES, outcome_of};
use crate::contract::{Fields, Members, Offer, Outcome, Reduce, report};
use crate::index::{NearestSearch, PointSet, Slot, Weighted};
use crate::points::{Points, Space};
use crate::rules::shared::extremes::Extremes;
use crate::rules::{Listed, named};
use crate::support::error::ensure;
use crate::support::interrupt::Pacer;
use crate::support::{Error, Tuning, limits};

/// The most members for which a scan of all beats the tree. The benchmark `spread_rules` shows both.
const FLAT_MAX: usize = 512;
/// Stands for the offer among the members' slots. Having no id yet, it counts as the newest.
const OFFER: Slot = Slot(u32::MAX);
/// The closest two points share their first distance, so a tie-break starts with this many
/// distances of each.
const FIRST_DEPTH: usize = 2;
/// A tie is large once it has this many entries, and one for every so many members.
const LARGE_TIE: usize = 24;
const MEMBERS_PER_TIE: usize = 16;
/// So few tied points are told apart by their distances, however many that takes.
const FEW_TIED: usize = 6;
/// A factor or a key below these resets keys to zero, which keeps their products from underflowing.
const LEAST_KEY_FACTOR: f64 = 1e-20;
const LEAST_KEY: f64 = 1e-250;

/// Keeps at most `capacity` points. When full, the one nearest to another leaves.
///
/// Distances are Euclidean, with each objective scaled to its range. Ties go to the second nearest
/// neighbour, and so on. The only best in an objective never leaves, and in a full tie the newest
/// point does, so the offer loses one.
///
/// It does not converge: a member can be worse than a point that was dropped earlier.
///
/// ```
/// use pareto_archive::{Archive, NearestNeighbor};
///
/// let mut archive: Archive = Archive::new(NearestNeighbor::new(3)?);
/// archive.extend(&[[0.0, 10.0], [3.0, 7.0], [10.0, 0.0], [5.0, 5.0]])?;
/// assert_eq!(archive.ids(), [0, 2, 3]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NearestNeighbor {
    capacity: usize,
    tuning: Tuning,
    pairs: Option<Pairs>,
}

impl NearestNeighbor {
    /// A rule that keeps at most `capacity` points.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn new(capacity: usize) -> Result<Self, Error> {
        Ok(Self { capacity: limits::capacity(capacity)?, tuning: Tuning::default(), pairs: None })
    }
}

/// The unprotected points with the least distance seen so far, some of them more than once.
#[derive(Clone, Debug, Default)]
struct Closest {
    protected: Vec<Slot>,
    distance: f64,
    slots: Vec<Slot>,
}

impl Closest {
    #[inline(always)]
    fn order_newest_first(&mut self, members: &Members) {
        self.slots.sort_unstable_by_key(|&slot| Reverse(members.id(slot)));
        self.slots.dedup();
    }

    /// How many of a point's nearest neighbours must be found to be sure of a pair with an
    /// unprotected point in it.
    #[inline(always)]
    fn neighbors_needed(&self, slot: Slot) -> usize {
        if self.protected.contains(&slot) { self.protected.len() } else { 1 }
    }

    #[inline(always)]
    fn note(&mut self, pair: [Slot; 2], distance: f64) {
        for slot in pair {
            if distance <= self.distance && !self.protected.contains(&slot) {
                if distance < self.distance {
                    self.distance = distance;
                    self.slots.clear();
                }
                self.slots.push(slot);
            }
        }
    }
}

/// The members in a queue by *key*. Invariant: of any two members, at least one has a key that,
/// times `key_factor`, is at most their squared distance.
///
/// A member that leaves cannot break that, a newcomer starts with a key of zero, and new ranges
/// only lower `key_factor`. A key is made exact when it comes first in the queue.
#[derive(Clone, Debug)]
struct Pairs {
    /// The members, by slot.
    points: PointSet,
    search: NearestSearch,
    queue: Queue,
    key_factor: f64,
    extremes: Extremes,
    /// One over each range of the members and the latest offer.
    weights: Vec<f64>,
    /// Whether the weights and the protected members are what the members alone would give, with no
    /// offer.
    settled: bool,
    closest: Closest,
    near_offer: Vec<(f64, Slot)>,
    examined: Vec<Rank>,
    distances: Vec<f64>,
    least_distances: Vec<f64>,
    tuning: Tuning,
}

impl Pairs {
    #[cold]
    fn of(members: &Members, tuning: Tuning) -> Self {
        let mut queue = Queue::default();
        let mut points = PointSet::new(members.len() > FLAT_MAX, members.n_objectives(), tuning);
        for slot in members.slots() {
            queue.push(Rank { key: 0.0, id: members.id(slot), slot });
            points.set(slot.index(), members.point(slot));
        }
        points.build_tree();
        Self {
            points,
            search: NearestSearch::default(),
            queue,
            key_factor: 1.0,
            extremes: Extremes::default(),
            weights: vec![1.0; members.n_objectives()],
            settled: false,
            closest: Closest::default(),
            near_offer: Vec::new(),
            examined: Vec::new(),
            distances: Vec::new(),
            least_distances: Vec::new(),
            tuning,
        }
    }

    #[inline(always)]
    fn key(&self, distance: f64) -> f64 {
        if distance < LEAST_KEY { 0.0 } else { distance * ROUNDING_SLACK / self.key_factor }
    }

    /// Sets the weights and the protection from the members and the point together.
    #[inline(never)]
    fn rescale(&mut self, point: &[f64], members: &Members) {
        self.extremes.refresh(members);
        self.closest.protected.clear();
        let mut share = 1.0_f64;
        for (([low, high], &x), weight) in
            self.extremes.sides().iter().zip(point).zip(&mut self.weights)
        {
            let only_best = low.only_holder().filter(|_| low.value < x);
            self.closest.protected.extend(if x < low.value { Some(OFFER) } else { only_best });
            let new = 1.0 / (high.value.max(x) - low.value.min(x)).max(f64::MIN_POSITIVE);
            if new < *weight {
                share = share.min(new / *weight * ROUNDING_SLACK);
            }
            *weight = new;
        }
        self.settled = self.extremes.strictly_contain(point);
        self.key_factor *= share * share;
        if self.key_factor < LEAST_KEY_FACTOR {
            self.key_factor = 1.0;
            self.queue.set_keys(|_| 0.0);
        }
    }

    /// Notes every pair of members that could be as close as the closest so far. It gives up, and
    /// returns false, once the tie for the least has `large_tie` entries.
    #[inline(always)]
    fn examine_members(
        &mut self,
        large_tie: usize,
        members: &Members,
        pacer: &mut Pacer<'_>,
    ) -> Result<bool, Error> {
        let mut result = Ok(true);
        while let Some(rank @ Rank { key, slot, .. }) = self.queue.first()
            && key * self.key_factor <= self.closest.distance
            && matches!(result, Ok(true))
        {
            let (count, mut least) = (self.closest.neighbors_needed(slot) + 1, f64::MAX);
            let found =
                self.search.find(&self.points, members.point(slot), Weighted(&self.weights), count);
            for &(distance, other) in found.iter().filter(|found| found.1 != slot) {
                self.closest.note([slot, other], distance);
                least = least.min(distance);
            }
            self.queue.remove(slot);
            self.examined.push(Rank { key: self.key(least), ..rank });
            result = pacer
                .advance(members.len().min(4096))
                .map(|()| self.closest.slots.len() < large_tie);
        }
        self.examined.drain(..).for_each(|rank| self.queue.push(rank));
        result
    }

    /// Sets `distances` to a point's least `depth` distances to the members and the offer.
    #[inline(always)]
    fn measure(&mut self, slot: Slot, depth: usize, offer: &[f64], members: &Members) {
        self.distances.clear();
        if slot != OFFER {
            let point = members.point(slot);
            // The nearest is the member itself, whose place the offer takes.
            let found = self.search.find(&self.points, point, Weighted(&self.weights), depth + 1);
            self.distances.extend(found[1..].iter().take(depth).map(|found| found.0));
            let to_offer = Weighted(&self.weights).between(point, offer);
            self.distances.insert(self.distances.partition_point(|&d| d < to_offer), to_offer);
        } else if depth <= self.near_offer.len() {
            self.distances.extend(self.near_offer.iter().map(|found| found.0));
        } else {
            let found = self.search.find(&self.points, offer, Weighted(&self.weights), depth);
            self.distances.extend(found.iter().map(|found| found.0));
        }
        self.distances.truncate(depth);
    }

    /// Replaces the tied points by those that `is_candidate` accepts, less any that lies one common
    /// step from a more crowded point. It returns false, and leaves them, if no step is common enough.
    #[cold]
    fn thin_tie(
        &mut self,
        is_candidate: impl Fn(Slot) -> bool,
        offer: &[f64],
        members: &Members,
        pacer: &mut Pacer<'_>,
    ) -> Result<bool, Error> {
        let values_of = |slots: &[Slot]| -> Vec<f64> {
            let mut values = Vec::with_capacity(slots.len() * offer.len());
            slots.iter().for_each(|&slot| {
                values.extend_from_slice(if slot == OFFER { offer } else { members.point(slot) })
            });
            values
        };
        self.closest.order_newest_first(members);
        let step = commonest_step(Points::trusted(&values_of(&self.closest.slots), offer.len()));
        let all: Vec<Slot> = members.slots().chain([OFFER]).collect();
        let (values, metric) = (values_of(&all), Weighted(&self.weights));
        let may_lose = |row: usize| !self.closest.protected.contains(&all[row]);
        let points = Points::trusted(&values, offer.len());
        let is_safe = find_less_crowded(points, &step, may_lose, (metric, self.tuning), pacer)?;
        let Some(is_safe) = is_safe else { return Ok(false) };
        let left = (0..all.len()).filter(|&row| !is_safe[row] && may_lose(row)).map(|row| all[row]);
        self.closest.slots = left.filter(|&slot| is_candidate(slot)).collect();
        self.closest.order_newest_first(members);
        Ok(true)
    }

    /// Breaks a tie among the closest points by their second distances, their third, and so on.
    /// Those that still tie are left newest first.
    #[inline(always)]
    fn break_tie(
        &mut self,
        offer: &[f64],
        members: &Members,
        pacer: &mut Pacer<'_>,
    ) -> Result<(), Error> {
        self.closest.order_newest_first(members);
        let mut depth = FIRST_DEPTH;
        while self.closest.slots.len() > 1 && depth / 2 < members.len() {
            // Lists of this depth would cost more than a pass over all the members.
            if self.closest.slots.len() > FEW_TIED
                && self.closest.slots.len() * depth > 4 * members.len()
            {
                let tied: FxHashSet<Slot> = self.closest.slots.iter().copied().collect();
                self.thin_tie(|slot| tied.contains(&slot), offer, members, pacer)?;
            }
            let mut kept = 0;
            for index in 0..self.closest.slots.len() {
                let slot = self.closest.slots[index];
                pacer.advance(depth + members.len().min(4096))?;
                self.measure(slot, depth, offer, members);
                let order = self.distances.partial_cmp(&self.least_distances);
                if kept == 0 || order == Some(Ordering::Less) {
                    swap(&mut self.distances, &mut self.least_distances);
                    kept = 0;
                } else if order != Some(Ordering::Equal) {
                    continue;
                }
                self.closest.slots[kept] = slot;
                kept += 1;
            }
            self.closest.slots.truncate(kept);
            depth *= 2;
        }
        Ok(())
    }

    /// The member that is more crowded than the offer, and than all others, if there is one.
    #[inline(always)]
    fn loser(&mut self, offer: &Offer<'_>, members: &Members) -> Result<Option<Slot>, Error> {
        let (point, mut pacer) = (offer.point(), offer.interrupt().pacer());
        if !(self.settled && self.extremes.strictly_contain(point)) {
            self.rescale(point, members);
        }
        self.closest.distance = f64::INFINITY;
        self.closest.slots.clear();
        let count = self.closest.neighbors_needed(OFFER).max(FIRST_DEPTH);
        self.near_offer.clear();
        for &(distance, slot) in
            self.search.find(&self.points, point, Weighted(&self.weights), count)
        {
            self.near_offer.push((distance, slot));
            self.closest.note([OFFER, slot], distance);
        }
        let large_tie = LARGE_TIE.max(members.len() / MEMBERS_PER_TIE);
        if !self.examine_members(large_tie, members, &mut pacer)?
            && !self.thin_tie(|_| true, point, members, &mut pacer)?
        {
            self.examine_members(usize::MAX, members, &mut pacer)?;
        }
        self.break_tie(point, members, &mut pacer)?;
        Ok(self.closest.slots.first().copied().filter(|&slot| slot != OFFER))
    }

    fn is_consistent(&self, members: &Members) -> bool {
        let mut bounds = Vec::new();
        for rank in self.queue.ranks() {
            *rank.slot.entry(&mut bounds) = rank.key * self.key_factor;
        }
        let mut search = NearestSearch::default();
        let mut is_bounded = |slot: Slot| {
            let found = search.find(
                &self.points,
                members.point(slot),
                Weighted(&self.weights),
                FIRST_DEPTH + 1,
            );
            found.iter().any(|found| found.1 == slot)
                && found.iter().filter(|found| found.1 != slot).all(|&(found, other)| {
                    members.is_occupied(other)
                        && bounds[slot.index()].min(bounds[other.index()]) <= found
                })
        };
        self.queue.is_consistent()
            && self.queue.ranks().len() == members.len()
            && self.queue.ranks().iter().all(|rank| rank.id == members.id(rank.slot))
            && members.slots().all(&mut is_bounded)
            && self.extremes.is_consistent(members)
    }
}

impl Listed for NearestNeighbor {
    const NAME: &'static str = "nearest-neighbor";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        Self::new(settings.require("capacity")?)
    }
}

impl Reduce for NearestNeighbor {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        if let Some(outcome) = offer.uncontested(members, self.capacity) {
            return Ok(outcome);
        }
        let pairs = self.pairs.get_or_insert_with(|| Pairs::of(members, self.tuning));
        Ok(outcome_of(pairs.loser(offer, members)?, evict))
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        (self.tuning, self.pairs) = (space.tuning, None);
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        SCALABLE_VALUES
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        if let Some(pairs) = &mut self.pairs {
            pairs.queue.push(Rank { key: 0.0, id: members.id(slot), slot });
            pairs.points.set(slot.index(), members.point(slot));
            pairs.settled &= !pairs.extremes.entered(slot, members.point(slot));
        }
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        if let Some(pairs) = &mut self.pairs {
            pairs.queue.remove(slot);
            pairs.points.remove(slot.index());
            pairs.settled &= !pairs.extremes.leaving(slot, members.point(slot));
        }
    }

    fn settings(&self) -> Option<Fields> {
        Some(named(self))
    }

    fn state(&self) -> Fields {
        Fields::new().with(report::SCALED_TO, Vec::<f64>::new())
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        let sound = self.pairs.as_ref().is_none_or(|pairs| pairs.is_consistent(members));
        ensure(sound, "the distances between members are out of date")
    }
}
