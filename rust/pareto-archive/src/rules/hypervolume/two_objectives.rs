//! Contributions in two objectives, where each is the rectangle between a member's two neighbours.
//!
//! The members inside the reference are kept in order of the first objective. The others contribute
//! nothing, and take nothing from any. Every value in the ranking is exact.
//! An offer changes two rectangles and a member that leaves two more, so a contest costs O(log n).

use crate::contract::{Members, Offer};
use crate::index::Slot;
use crate::points::dominance::is_inside;
use crate::support::Error;
use crate::support::scalar::{higher, lower};
use crate::support::sorted_list::SortedList;
use crate::volume::least_contributor::{Accuracy, Margins, Measure, Ranking, Units};

/// A cap on a scaled side, against overflow. A longer side occurs only just before the units are
/// chosen again.
const LONGEST_SIDE: f64 = 1024.0;

#[derive(Clone, Copy, Debug, Default)]
struct Neighbours {
    left: Option<Slot>,
    right: Option<Slot>,
    is_in_order: bool,
}

/// Members are ranked by their slots.
#[derive(Clone, Debug)]
pub(super) struct TwoObjectives {
    order: SortedList<f64, Slot>,
    neighbours: Vec<Neighbours>,
    ranking: Ranking,
    reference: [f64; 2],
    scales: [f64; 2],
}

/// The ranking measures nothing here, as its values are exact already.
struct NoMeasure;

impl Measure for NoMeasure {
    fn closely(&mut self, _: usize) -> Result<f64, Error> {
        unreachable!("no value is a mere bound in two objectives")
    }

    fn exactly(&mut self, position: usize) -> Result<f64, Error> {
        self.closely(position)
    }
}

impl TwoObjectives {
    pub fn new(members: &Members, reference: &[f64], units: &Units) -> Self {
        let (order, neighbours, ranking) = Default::default();
        let (reference, scales) =
            ([reference[0], reference[1]], [units.scales[0], units.scales[1]]);
        let mut tracker = Self { order, neighbours, ranking, reference, scales };
        let mut inside: Vec<(f64, Slot)> = Vec::with_capacity(members.len());
        for slot in members.slots() {
            slot.entry(&mut tracker.neighbours);
            inside.extend(tracker.is_inside(slot, members).then(|| (members.point(slot)[0], slot)));
        }
        inside.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        inside.into_iter().for_each(|(_, slot)| _ = tracker.put_in_order(slot, members));
        members.slots().for_each(|slot| tracker.rank(slot, members));
        tracker
    }

    /// The area that only `point` dominates, between the given neighbours.
    #[inline(always)]
    fn area(&self, left: Option<&[f64]>, point: &[f64], right: Option<&[f64]>) -> f64 {
        let side = |neighbour: Option<&[f64]>, objective: usize| {
            let edge = self.reference[objective];
            let edge = neighbour.map_or(edge, |other| lower(other[objective], edge));
            lower(higher(edge - point[objective], 0.0) * self.scales[objective], LONGEST_SIDE)
        };
        side(right, 0) * side(left, 1)
    }

    #[inline(always)]
    fn member_area(&self, slot: Slot, members: &Members) -> f64 {
        let (Neighbours { left, right, .. }, point) =
            (self.neighbours[slot.index()], |at| members.point(at));
        self.area(left.map(point), point(slot), right.map(point))
    }

    #[inline]
    fn measure(&mut self, slot: Slot, members: &Members) {
        self.ranking.set(slot.index(), self.member_area(slot, members), Accuracy::Exact);
    }

    /// Makes two members neighbours, or one the end of the order.
    #[inline(always)]
    fn link(&mut self, left: Option<Slot>, right: Option<Slot>) {
        left.inspect(|slot| self.neighbours[slot.index()].right = right);
        right.inspect(|slot| self.neighbours[slot.index()].left = left);
    }

    #[inline(always)]
    fn is_inside(&self, slot: Slot, members: &Members) -> bool {
        is_inside(&members.point(slot)[..2], &self.reference)
    }

    /// Returns the member's neighbours.
    #[inline]
    fn put_in_order(&mut self, slot: Slot, members: &Members) -> [Option<Slot>; 2] {
        let x = members.point(slot)[0];
        let place = self.order.seek(x);
        let [left, right] = [self.order.before(place), self.order.get(place)].map(|at| Some(at?.1));
        self.order.insert(place, x, slot);
        self.neighbours[slot.index()].is_in_order = true;
        self.link(left, Some(slot));
        self.link(Some(slot), right);
        [left, right]
    }

    #[inline]
    fn rank(&mut self, slot: Slot, members: &Members) {
        let area = self.member_area(slot, members);
        self.ranking.insert(slot.index(), members.id(slot), area, Accuracy::Exact);
    }

    pub fn entered(&mut self, slot: Slot, members: &Members) {
        *slot.entry(&mut self.neighbours) = Neighbours::default();
        if self.is_inside(slot, members) {
            self.put_in_order(slot, members)
                .into_iter()
                .flatten()
                .for_each(|at| self.measure(at, members));
        }
        self.rank(slot, members);
    }

    pub fn leaving(&mut self, slot: Slot, members: &Members) {
        self.ranking.remove(slot.index());
        if let Neighbours { left, right, is_in_order: true } = self.neighbours[slot.index()] {
            self.order.remove(self.order.seek(members.point(slot)[0]));
            self.link(left, right);
            left.into_iter().chain(right).for_each(|slot| self.measure(slot, members));
        }
    }

    /// Measures again the members at each end whose rectangles reach either reference.
    pub fn move_reference(&mut self, reference: &[f64], members: &Members) {
        let old = std::mem::replace(&mut self.reference, [reference[0], reference[1]]);
        for slot in members.slots() {
            if !self.neighbours[slot.index()].is_in_order && self.is_inside(slot, members) {
                let [left, right] = self.put_in_order(slot, members);
                [left, Some(slot), right]
                    .into_iter()
                    .flatten()
                    .for_each(|at| self.measure(at, members));
            }
        }
        let ends = [self.order.iter().next_back(), self.order.iter().next()];
        for (objective, end) in ends.into_iter().enumerate() {
            let nearer = lower(reference[objective], old[objective]);
            let mut next = end.map(|entry| entry.1);
            while let Some(slot) = next {
                self.measure(slot, members);
                let Neighbours { left, right, .. } = self.neighbours[slot.index()];
                next =
                    [left, right][objective].filter(|_| members.point(slot)[objective] >= nearer);
            }
        }
    }

    /// The member that an offer inside the reference replaces, if any.
    #[inline]
    pub fn contest(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        margins: Margins,
    ) -> Result<Option<Slot>, Error> {
        let (z, point) = (offer.point(), |slot| members.point(slot));
        let place = self.order.seek(z[0]);
        let [left, right] = [self.order.before(place), self.order.get(place)].map(|at| Some(at?.1));
        let offered = self.area(left.map(point), z, right.map(point));
        let beyond = |slot: Slot| self.neighbours[slot.index()];
        let beside = [
            left.map(|at| (at, self.area(beyond(at).left.map(point), point(at), Some(z)))),
            right.map(|at| (at, self.area(Some(z), point(at), beyond(at).right.map(point)))),
        ];
        let least =
            beside.iter().flatten().fold(self.ranking.least(), |least, at| lower(least, at.1));
        if !margins.is_gain(offered, least) {
            return Ok(None);
        }
        // The two neighbours are ranked as they would be beside the offer, for this choice only.
        let before = beside.map(|entry| {
            let (slot, area) = entry.filter(|entry| entry.1 <= margins.tie_limit(least))?;
            let before = self.ranking.value(slot.index());
            self.ranking.set(slot.index(), area, Accuracy::Exact);
            Some((slot, before))
        });
        let loser =
            self.ranking.choose(offered, |_| Ok(offered), margins, offer.draws(), &mut NoMeasure);
        for (slot, area) in before.into_iter().flatten() {
            self.ranking.set(slot.index(), area, Accuracy::Exact);
        }
        Ok(loser?.map(|position| Slot(position as u32)))
    }

    pub fn holds(&self, members: &Members) -> bool {
        let order: Vec<Slot> = self.order.iter().map(|entry| entry.1).collect();
        let is_linked = |(at, slot): (usize, &Slot)| {
            let Neighbours { left, right, .. } = self.neighbours[slot.index()];
            (left, right) == (order[..at].last().copied(), order.get(at + 1).copied())
        };
        let is_ranked = |slot: Slot| {
            (self.neighbours[slot.index()].is_in_order || !self.is_inside(slot, members))
                && self.ranking.holds(slot.index(), self.member_area(slot, members))
        };
        order.iter().enumerate().all(is_linked)
            && members.slots().all(is_ranked)
            && self.ranking.count() == members.len()
    }
}
