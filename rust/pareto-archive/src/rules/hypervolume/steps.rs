//! Contributions in two objectives, where each is a rectangle between two neighbours.

use super::weakest::Weakest;
use crate::index::Slot;
use crate::rule::Members;
use crate::support::scalar::{higher, lower};
use crate::support::sorted_list::SortedList;

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    left: Option<Slot>,
    right: Option<Slot>,
    /// Its key in the ranking, or none while it waits to be rated again.
    area: Option<f64>,
}

/// The members in order of the first objective, and ranked by contribution.
#[derive(Clone, Debug, Default)]
pub(super) struct Steps {
    order: SortedList<f64, Slot>,
    ranking: SortedList<(f64, u64), Slot>,
    steps: Vec<Step>,
    /// Holds every member without an area, and may hold slots that have since been vacated.
    unrated: Vec<Slot>,
    reference: [f64; 2],
    scales: [f64; 2],
}

impl Steps {
    pub fn new(members: &Members, reference: [f64; 2], scales: [f64; 2]) -> Self {
        let mut steps = Self { reference, scales, ..Self::default() };
        members.slots().for_each(|slot| steps.entered(slot, members));
        steps
    }

    /// The area that only `point` dominates, between the given neighbours.
    #[inline(always)]
    fn area(&self, left: Option<&[f64]>, point: &[f64], right: Option<&[f64]>) -> f64 {
        let side = |neighbour: Option<&[f64]>, objective: usize| {
            let edge = self.reference[objective];
            let edge = neighbour.map_or(edge, |other| lower(other[objective], edge));
            // Only a member that is too good for the scales, and about to change them, exceeds 1.
            lower(higher(edge - point[objective], 0.0) * self.scales[objective], 1.0)
        };
        side(right, 0) * side(left, 1)
    }

    fn member_area(&self, slot: Slot, members: &Members) -> f64 {
        let (step, point) = (self.steps[slot.index()], |slot| members.point(slot));
        self.area(step.left.map(point), point(slot), step.right.map(point))
    }

    #[inline(always)]
    fn neighbours(&self, x: f64) -> (Option<Slot>, Option<Slot>) {
        let place = self.order.seek(x);
        (self.order.before(place).map(|entry| entry.1), self.order.get(place).map(|entry| entry.1))
    }

    fn unrate(&mut self, slot: Slot, members: &Members) {
        if let Some(area) = self.steps[slot.index()].area.take() {
            self.ranking.remove(self.ranking.seek((area, members.id(slot))));
            self.unrated.push(slot);
        }
    }

    fn rate(&mut self, members: &Members) {
        while let Some(slot) = self.unrated.pop() {
            if members.is_occupied(slot) && self.steps[slot.index()].area.is_none() {
                let key = (self.member_area(slot, members), members.id(slot));
                self.ranking.insert(self.ranking.seek(key), key, slot);
                self.steps[slot.index()].area = Some(key.0);
            }
        }
    }

    fn link(&mut self, left: Option<Slot>, right: Option<Slot>, members: &Members) {
        if let Some(left) = left {
            self.steps[left.index()].right = right;
            self.unrate(left, members);
        }
        if let Some(right) = right {
            self.steps[right.index()].left = left;
            self.unrate(right, members);
        }
    }

    pub fn entered(&mut self, slot: Slot, members: &Members) {
        // An archive that is no longer full rates nobody, and must not pile up vacated slots.
        if self.unrated.len() > 2 * members.len() + 8 {
            self.unrated.sort_unstable_by_key(|slot| slot.index());
            self.unrated.dedup();
        }
        let x = members.point(slot)[0];
        let (left, right) = self.neighbours(x);
        self.order.insert(self.order.seek(x), x, slot);
        *slot.entry(&mut self.steps) = Step::default();
        self.unrated.push(slot);
        self.link(left, Some(slot), members);
        self.link(Some(slot), right, members);
    }

    pub fn leaving(&mut self, slot: Slot, members: &Members) {
        self.order.remove(self.order.seek(members.point(slot)[0]));
        self.unrate(slot, members);
        let Step { left, right, .. } = self.steps[slot.index()];
        self.link(left, right, members);
    }

    /// Only the members at each end whose rectangles reach either reference are touched.
    pub fn move_reference(&mut self, reference: [f64; 2], members: &Members) {
        let ends = [self.order.iter().next_back(), self.order.iter().next()];
        for (objective, end) in ends.into_iter().enumerate() {
            let nearer = reference[objective].min(self.reference[objective]);
            let mut next = end.map(|entry| entry.1);
            while let Some(slot) = next {
                self.unrate(slot, members);
                let Step { left, right, .. } = self.steps[slot.index()];
                next =
                    [left, right][objective].filter(|_| members.point(slot)[objective] >= nearer);
            }
        }
        self.reference = reference;
    }

    pub fn search(&mut self, z: &[f64], members: &Members, weakest: &mut Weakest) {
        self.rate(members);
        let point = |slot| members.point(slot);
        let (left, right) = self.neighbours(z[0]);
        weakest.start(self.area(left.map(point), z, right.map(point)));
        if let Some(slot) = left {
            let beyond = self.steps[slot.index()].left.map(point);
            weakest.consider(slot, self.area(beyond, point(slot), Some(z)));
        }
        if let Some(slot) = right {
            let beyond = self.steps[slot.index()].right.map(point);
            weakest.consider(slot, self.area(Some(z), point(slot), beyond));
        }
        for ((area, _), slot) in self.ranking.iter() {
            if !weakest.may_include(area) {
                break;
            }
            if Some(slot) != left && Some(slot) != right {
                weakest.consider(slot, area);
            }
        }
    }

    pub fn is_consistent(&self, members: &Members) -> bool {
        let mut rated = self.clone();
        rated.rate(members);
        let order: Vec<Slot> = self.order.iter().map(|entry| entry.1).collect();
        let linked = order.iter().enumerate().all(|(at, slot)| {
            let step = self.steps[slot.index()];
            (step.left, step.right) == (order[..at].last().copied(), order.get(at + 1).copied())
        });
        linked
            && [order.len(), rated.ranking.iter().count()] == [members.len(); 2]
            && rated.ranking.iter().all(|((area, _), slot)| area == self.member_area(slot, members))
    }
}
