//! The least and greatest value of each objective among the members, kept up to date.

use crate::index::Slot;
use crate::rule::Members;

/// The best or the worst value of one objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Extreme {
    pub value: f64,
    /// How many members have it.
    holders: u32,
    /// Their slots, joined by exclusive or, which is the slot itself when there is one.
    slots: u32,
}

impl Extreme {
    const fn unheld(value: f64) -> Self {
        Self { value, holders: 0, slots: 0 }
    }

    pub fn only_holder(&self) -> Option<Slot> {
        (self.holders == 1).then_some(Slot(self.slots))
    }

    fn join(&mut self, slot: Slot, value: f64) {
        if value != self.value {
            *self = Self::unheld(value);
        }
        self.holders += 1;
        self.slots ^= slot.0;
    }
}

/// Follows the members. When the last holder of an extreme leaves, it waits for a `refresh`.
#[derive(Clone, Debug, Default)]
pub(super) struct Extremes {
    sides: Vec<[Extreme; 2]>,
    current: bool,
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
            self.sides.clear();
            let unheld = [f64::INFINITY, f64::NEG_INFINITY].map(Extreme::unheld);
            self.sides.resize(members.n_objectives(), unheld);
            members.slots().for_each(|slot| _ = self.entered(slot, members.point(slot)));
            self.current = true;
        }
    }

    /// Whether a point has no part in any extreme.
    #[inline(always)]
    pub fn surround(&self, point: &[f64]) -> bool {
        self.sides.iter().zip(point).all(|([low, high], &x)| low.value < x && x < high.value)
    }

    /// Tells whether any extreme changed its value or its holders.
    #[inline]
    pub fn entered(&mut self, slot: Slot, point: &[f64]) -> bool {
        if self.surround(point) {
            return false;
        }
        for ([low, high], &value) in self.sides.iter_mut().zip(point) {
            if value <= low.value {
                low.join(slot, value);
            }
            if value >= high.value {
                high.join(slot, value);
            }
        }
        true
    }

    /// Tells whether any extreme changed its value or its holders.
    #[inline]
    pub fn leaving(&mut self, slot: Slot, point: &[f64]) -> bool {
        if !self.current || self.surround(point) {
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
        let mut fresh = Self::default();
        fresh.refresh(members);
        !self.current || fresh.sides == self.sides
    }
}
