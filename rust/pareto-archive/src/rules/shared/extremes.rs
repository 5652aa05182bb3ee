//! The least and the greatest value of each objective among the members, kept up to date.
//!
//! A point that enters or leaves is compared with the extremes, at O(K). That is enough until the
//! last member with an extreme value leaves, and the next most extreme must be found. For that, a
//! tournament tree holds the extremes of each block of slots, of each pair of blocks, and so on up
//! to all members. It is built when first needed, and only the blocks that have changed are
//! recomputed, so a change costs O(K log n) at most, on any order of arrival.

use crate::contract::Members;
use crate::index::Slot;

/// The slots in one leaf of the tournament.
const BLOCK: usize = 16;

/// The best or the worst value of one objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extreme {
    pub value: f64,
    /// How many members have it.
    holders: u32,
    /// The exclusive or of their slots, which is the slot itself when there is only one.
    slots: u32,
}

/// The lowest and the highest of one objective.
type Sides = [Extreme; 2];

const UNHELD: Sides = [
    Extreme { value: f64::INFINITY, holders: 0, slots: 0 },
    Extreme { value: f64::NEG_INFINITY, holders: 0, slots: 0 },
];

impl Extreme {
    pub fn only_holder(&self) -> Option<Slot> {
        (self.holders == 1).then_some(Slot(self.slots))
    }

    /// Takes in the holders of a value that is at least as extreme.
    #[inline(always)]
    fn join(&mut self, other: Self) {
        if other.value == self.value {
            self.holders += other.holders;
            self.slots ^= other.slots;
        } else {
            *self = other;
        }
    }
}

/// Widens the extremes of some members by those of others.
#[inline(always)]
fn widen([low, high]: &mut Sides, [other_low, other_high]: Sides) {
    if other_low.value <= low.value {
        low.join(other_low);
    }
    if other_high.value >= high.value {
        high.join(other_high);
    }
}

#[inline(always)]
fn widen_by_member(sides: &mut [Sides], slot: Slot, point: &[f64]) {
    for (sides, &value) in sides.iter_mut().zip(point) {
        widen(sides, [Extreme { value, holders: 1, slots: slot.0 }; 2]);
    }
}

/// Follows the members. When the last holder of an extreme leaves, it waits for a `refresh`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extremes {
    /// Empty before the first `refresh`. An extreme that has no holder is only a bound.
    sides: Vec<Sides>,
    /// Whether every extreme is known to have a holder.
    current: bool,
    tournament: Option<Box<ExtremesTree>>,
}

impl Extremes {
    /// The lowest and the highest of each objective, as of the last `refresh`.
    #[inline(always)]
    pub fn sides(&self) -> &[[Extreme; 2]] {
        &self.sides
    }

    #[inline]
    pub fn refresh(&mut self, members: &Members) {
        if !self.current {
            self.find_holders(members);
        }
    }

    #[inline(never)]
    fn find_holders(&mut self, members: &Members) {
        if self.sides.is_empty() {
            self.sides.resize(members.n_objectives(), UNHELD);
            for slot in members.slots() {
                widen_by_member(&mut self.sides, slot, members.point(slot));
            }
        } else if self.sides.as_flattened().iter().any(|extreme| extreme.holders == 0) {
            let tournament = self.tournament.get_or_insert_with(|| ExtremesTree::of(members));
            self.sides.copy_from_slice(tournament.root(members));
        }
        self.current = true;
    }

    /// Whether a point lies strictly between the extremes in every objective.
    #[inline(always)]
    pub fn strictly_contain(&self, point: &[f64]) -> bool {
        self.sides.iter().zip(point).all(|([low, high], &x)| low.value < x && x < high.value)
    }

    #[inline(always)]
    fn note_change(&mut self, slot: Slot) {
        if self.tournament.as_mut().is_some_and(|tournament| !tournament.invalidate(slot)) {
            self.tournament = None;
        }
    }

    /// Tells whether any extreme changed its value or its holders.
    #[inline(always)]
    pub fn entered(&mut self, slot: Slot, point: &[f64]) -> bool {
        self.note_change(slot);
        if self.strictly_contain(point) {
            return false;
        }
        widen_by_member(&mut self.sides, slot, point);
        true
    }

    /// Tells whether any extreme changed its value or its holders.
    #[inline(always)]
    pub fn leaving(&mut self, slot: Slot, point: &[f64]) -> bool {
        self.note_change(slot);
        if self.strictly_contain(point) {
            return false;
        }
        for (pair, &value) in self.sides.iter_mut().zip(point) {
            for extreme in pair.iter_mut().filter(|extreme| extreme.value == value) {
                extreme.holders -= 1;
                extreme.slots ^= slot.0;
                self.current &= extreme.holders > 0;
            }
        }
        true
    }

    pub fn is_consistent(&self, members: &Members) -> bool {
        let (mut kept, mut fresh) = (self.clone(), Self::default());
        kept.refresh(members);
        fresh.refresh(members);
        kept.sides == fresh.sides
            && kept.tournament.is_none_or(|mut tree| tree.root(members) == fresh.sides)
    }
}

/// A binary tree of extremes. Node 1 is the root, and node `i` has the children `2i` and `2i + 1`.
/// Unlike `support::tournament`, it counts the holders of each value, and is updated lazily.
#[derive(Clone, Debug)]
struct ExtremesTree {
    /// By node, and then by objective. The blocks of slots are the second half of the nodes.
    nodes: Vec<Sides>,
    /// The blocks in which a member has entered or left since they were computed.
    outdated: Vec<u32>,
    is_outdated: Vec<bool>,
}

impl ExtremesTree {
    #[cold]
    fn of(members: &Members) -> Box<Self> {
        // With room to spare, an archive that still grows seldom has to build this again.
        let blocks = members.slots().last().map_or(0, Slot::index) * 9 / 8 / BLOCK + 1;
        Box::new(Self {
            nodes: vec![UNHELD; 2 * blocks * members.n_objectives()],
            outdated: (0..blocks as u32).collect(),
            is_outdated: vec![true; blocks],
        })
    }

    /// Marks a slot's block to be recomputed. False if the slot lies beyond the blocks.
    #[inline(always)]
    fn invalidate(&mut self, slot: Slot) -> bool {
        let block = slot.index() / BLOCK;
        let Some(is_outdated) = self.is_outdated.get_mut(block) else { return false };
        if !std::mem::replace(is_outdated, true) {
            self.outdated.push(block as u32);
        }
        true
    }

    /// The extremes of all members.
    fn root(&mut self, members: &Members) -> &[Sides] {
        let width = members.n_objectives();
        while let Some(block) = self.outdated.pop() {
            self.is_outdated[block as usize] = false;
            let mut node = self.is_outdated.len() + block as usize;
            let leaf = &mut self.nodes[node * width..][..width];
            leaf.fill(UNHELD);
            let slots = (block * BLOCK as u32..).take(BLOCK).map(Slot);
            for slot in slots.filter(|&slot| members.is_occupied(slot)) {
                widen_by_member(leaf, slot, members.point(slot));
            }
            let mut changed = true;
            while changed && node > 1 {
                (node, changed) = (node / 2, false);
                for objective in 0..width {
                    let mut sides = self.nodes[2 * node * width + objective];
                    widen(&mut sides, self.nodes[(2 * node + 1) * width + objective]);
                    changed |= sides != self.nodes[node * width + objective];
                    self.nodes[node * width + objective] = sides;
                }
            }
        }
        &self.nodes[width..2 * width]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::points::{PerObjective, Space};
    use crate::support::Tuning;

    #[test]
    fn the_runner_up_takes_over_while_the_members_grow_and_shrink() {
        let space = Space::new(3, &PerObjective::All(false), Tuning::default()).unwrap();
        let (mut members, mut extremes) = (Members::new(&space), Extremes::default());
        let mut random = fastrand::Rng::with_seed(1);
        for id in 0..1500 {
            // The first objective is distinct and rising, and the last is full of ties.
            let point = [id as f64, -(id as f64), f64::from(random.u8(..40))];
            let slot = members.insert(id, &point);
            extremes.entered(slot, &point);
            for _ in 0..random.usize(..if id < 900 { 2 } else { 4 }).min(members.len() - 1) {
                let slots = members.in_order();
                let slot = [slots[0], slots[random.usize(..slots.len())]][random.usize(..2)];
                extremes.leaving(slot, members.point(slot));
                members.remove(slot);
            }
            assert!(extremes.is_consistent(&members));
            if random.bool() {
                extremes.refresh(&members);
                assert_eq!(extremes.sides()[0][0].only_holder(), Some(members.in_order()[0]));
            }
        }
    }
}
