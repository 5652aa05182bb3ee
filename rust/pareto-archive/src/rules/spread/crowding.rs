//! NSGA-II's crowding distance, as an archive.
//!
//! Each objective keeps the members in order, so a change alters only the distances of 2K neighbours,
//! and a heap has the least at hand: O(K log n) an offer. When the ranges move, every distance
//! changes, but the old ones still bound the new from below, so only the first few in the heap are
//! measured again. Where many tie for the least, `equal_gaps` lets one stand for them.
//!
//! Source: Deb, Pratap, Agarwal and Meyarivan, "A Fast and Elitist Multiobjective Genetic Algorithm:
//! NSGA-II", 2002.

use std::ops::RangeInclusive;

use super::equal_gaps::EqualGaps;
use super::orders::{Link, Node, SortedLinks};
use super::queue::{Queue, Rank};
use super::{ROUNDING_SLACK, SCALABLE_VALUES, outcome_of};
use crate::contract::{Fields, Members, Offer, Outcome, Reduce, report};
use crate::index::Slot;
use crate::points::Space;
use crate::rules::{Listed, named};
use crate::support::error::ensure;
use crate::support::{Error, limits};

/// Once a range has grown so much that keys overstate distances twofold, they are set afresh.
const LEAST_SHARE: f64 = 0.5;
/// If one offer has so many members measured again, it may pay to group those with equal gaps.
const MANY_REMEASURED: usize = 32;

/// Keeps at most `capacity` points. When full, the one with the least crowding distance leaves.
///
/// A point's distance is the sum, over the objectives that have a range, of the gap between its two
/// neighbours as a share of that range; at either end the gap is infinite. The only best in an
/// objective never leaves, and in a tie the newest point does, so the offer loses one.
///
/// It does not converge: a member can be worse than a point that was dropped earlier.
///
/// ```
/// use pareto_archive::{Archive, CrowdingDistance};
///
/// let mut archive: Archive = Archive::new(CrowdingDistance::new(3)?);
/// archive.extend(&[[0.0, 10.0], [1.0, 9.0], [10.0, 0.0], [5.0, 5.0]])?;
/// assert_eq!(archive.ids(), [0, 2, 3]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CrowdingDistance {
    capacity: usize,
    distances: Option<Distances>,
}

impl CrowdingDistance {
    /// A rule that keeps at most `capacity` points.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn new(capacity: usize) -> Result<Self, Error> {
        Ok(Self { capacity: limits::capacity(capacity)?, distances: None })
    }
}

#[inline(always)]
fn distance(links: &[Link], ranges: &[f64]) -> f64 {
    let with_range = links.iter().zip(ranges).filter(|(_, range)| **range > 0.0);
    with_range.fold(0.0, |sum, (link, range)| sum + (link.high - link.low) / range)
}

/// The members next to a node in any objective, some of them more than once.
#[inline(always)]
fn for_each_neighbor(orders: &SortedLinks, node: Node, mut visit: impl FnMut(Slot)) {
    for link in orders.links(node) {
        link.below.slot().into_iter().for_each(&mut visit);
        link.above.slot().into_iter().for_each(&mut visit);
    }
}

/// The members by crowding distance.
///
/// A member's *key* in the queue is its distance under `keyed_ranges`. When the ranges move, a
/// fixed share of each key is still a lower bound on the distance, so only the first few in the
/// queue need measuring again.
#[derive(Clone, Debug)]
struct Distances {
    orders: SortedLinks,
    queue: Queue,
    keyed_ranges: Vec<f64>,
    /// Those of the members and the latest offer.
    ranges: Vec<f64>,
    /// The distances that earlier offers had measured again since the keys were set. Setting them
    /// costs one for each member.
    remeasured: usize,
    /// The same for the latest offer.
    latest_remeasured: usize,
    /// Only while many members have equal gaps, since it makes every change slower.
    equal_gaps: Option<EqualGaps>,
}

impl Distances {
    #[cold]
    fn of(members: &Members) -> Self {
        let (orders, mut queue) = (SortedLinks::of(members), Queue::default());
        let ranges: Vec<f64> = orders.extent().map(|(least, greatest)| greatest - least).collect();
        for slot in members.slots() {
            let key = distance(orders.links(Node::of(slot)), &ranges);
            queue.push(Rank { key, id: members.id(slot), slot });
        }
        Self {
            orders,
            queue,
            keyed_ranges: ranges.clone(),
            ranges,
            remeasured: 0,
            latest_remeasured: 0,
            equal_gaps: None,
        }
    }

    /// Sets the ranges from the members and the point. If they differ from `keyed_ranges`, returns
    /// a factor such that each distance is at least its key times that.
    #[inline(always)]
    fn rescale(&mut self, point: &[f64], members: &Members) -> Option<f64> {
        let mut moved = false;
        let ranges = self.ranges.iter_mut().zip(&self.keyed_ranges);
        for (((range, keyed), (least, greatest)), &x) in ranges.zip(self.orders.extent()).zip(point)
        {
            *range = greatest.max(x) - least.min(x);
            moved |= *range != *keyed;
        }
        if !moved {
            return None;
        }
        let shares = self.keyed_ranges.iter().zip(&self.ranges);
        let shares = shares.filter(|(keyed, range)| keyed != range);
        let share = shares.fold(
            1.0_f64,
            |share, (keyed, &range)| {
                if range > 0.0 { share.min(keyed / range) } else { 0.0 }
            },
        );
        if share >= LEAST_SHARE && self.remeasured + self.latest_remeasured < members.len() {
            return Some(share * ROUNDING_SLACK);
        }
        self.keyed_ranges.copy_from_slice(&self.ranges);
        let may_group = self.latest_remeasured >= MANY_REMEASURED || self.equal_gaps.is_some();
        self.set_keys(may_group, members);
        if self.equal_gaps.as_ref().is_some_and(|equal| equal.n_groups() > members.len() / 2) {
            self.set_keys(false, members);
        }
        None
    }

    #[cold]
    fn set_keys(&mut self, groups: bool, members: &Members) {
        self.queue.set_keys(|slot| distance(self.orders.links(Node::of(slot)), &self.keyed_ranges));
        (self.remeasured, self.latest_remeasured) = (0, 0);
        self.equal_gaps = groups.then(EqualGaps::default);
        if let Some(equal) = &mut self.equal_gaps {
            members.slots().for_each(|slot| {
                equal.join(slot, self.orders.links(Node::of(slot)), &mut self.queue)
            });
        }
    }

    /// The member that is more crowded than the point, and than all others, if there is one.
    #[inline(always)]
    fn loser(&mut self, point: &[f64], members: &Members) -> Option<Slot> {
        let share = self.rescale(point, members);
        self.remeasured += std::mem::take(&mut self.latest_remeasured);
        let Self { orders, queue, ranges, latest_remeasured, .. } = self;
        orders.with_offer(point, |orders| {
            let key = distance(orders.links(Node::OFFER), ranges);
            let offer = Rank { key, id: u64::MAX, slot: Slot::default() };
            let mut least = offer;
            let challenge = |least: &mut Rank, slot| {
                let key = distance(orders.links(Node::of(slot)), ranges);
                if key <= least.key {
                    let rank = Rank { key, id: members.id(slot), slot };
                    *least = if rank.precedes(least) { rank } else { *least };
                }
            };
            // The point only lowers its neighbours' distances. Their keys are thus too high, and
            // they are measured again below.
            match share {
                None => least = queue.first().filter(|rank| rank.precedes(&offer)).unwrap_or(offer),
                Some(share) => queue.visit(|rank| {
                    let may_lose = rank.key * share <= least.key + f64::MIN_POSITIVE;
                    if may_lose {
                        *latest_remeasured += 1;
                        challenge(&mut least, rank.slot);
                    }
                    may_lose
                }),
            }
            for_each_neighbor(orders, Node::OFFER, |slot| challenge(&mut least, slot));
            if least.key.is_finite() {
                (least.id != offer.id).then_some(least.slot)
            } else {
                loser_among_ends(orders, members)
            }
        })
    }

    #[inline(always)]
    fn rekey_neighbors(&mut self, slot: Slot) {
        for_each_neighbor(&self.orders, Node::of(slot), |neighbor| {
            let links = self.orders.links(Node::of(neighbor));
            let key = distance(links, &self.keyed_ranges);
            let Some(equal) = &mut self.equal_gaps else {
                return self.queue.set_key(neighbor, key);
            };
            equal.leave(neighbor, &mut self.queue);
            self.queue.set_key(neighbor, key);
            equal.join(neighbor, links, &mut self.queue);
        });
    }

    fn is_consistent(&self, members: &Members) -> bool {
        let mut fresh = self.clone();
        fresh.set_keys(self.equal_gaps.is_some(), members);
        let is_right =
            |rank: &Rank| rank.id == members.id(rank.slot) && *rank == fresh.queue.rank(rank.slot);
        self.orders.is_consistent(members)
            && self.queue.is_consistent()
            && self.queue.ranks().len() == members.len()
            && self.queue.ranks().iter().all(is_right)
    }
}

/// The loser when every point is at an end of some objective, and so has an infinite distance. Only
/// then must a point that is alone the best in an objective be protected.
#[cold]
fn loser_among_ends(orders: &SortedLinks, members: &Members) -> Option<Slot> {
    let unprotected = members.slots().filter(|&slot| !orders.is_only_best(Node::of(slot)));
    unprotected.max_by_key(|&slot| members.id(slot)).filter(|_| orders.is_only_best(Node::OFFER))
}

impl Listed for CrowdingDistance {
    const NAME: &'static str = "crowding-distance";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        Self::new(settings.require("capacity")?)
    }
}

impl Reduce for CrowdingDistance {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        Ok(offer.uncontested(members, self.capacity).unwrap_or_else(|| {
            let distances = self.distances.get_or_insert_with(|| Distances::of(members));
            outcome_of(distances.loser(offer.point(), members), evict)
        }))
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn start(&mut self, _: &Space) -> Result<(), Error> {
        self.distances = None;
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        SCALABLE_VALUES
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        if let Some(distances) = &mut self.distances {
            distances.orders.insert(slot, members.point(slot));
            let key = distance(distances.orders.links(Node::of(slot)), &distances.keyed_ranges);
            distances.queue.push(Rank { key, id: members.id(slot), slot });
            if let Some(equal) = &mut distances.equal_gaps {
                equal.join(slot, distances.orders.links(Node::of(slot)), &mut distances.queue);
            }
            distances.rekey_neighbors(slot);
        }
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        if let Some(distances) = &mut self.distances {
            distances.orders.remove(slot, members.point(slot));
            if let Some(equal) = &mut distances.equal_gaps {
                equal.leave(slot, &mut distances.queue);
            }
            distances.queue.remove(slot);
            distances.rekey_neighbors(slot);
        }
    }

    fn settings(&self) -> Option<Fields> {
        Some(named(self))
    }

    fn state(&self) -> Fields {
        Fields::new().with(report::SCALED_TO, Vec::<f64>::new())
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        let sound =
            self.distances.as_ref().is_none_or(|distances| distances.is_consistent(members));
        ensure(sound, "the crowding distances are out of date")
    }
}
