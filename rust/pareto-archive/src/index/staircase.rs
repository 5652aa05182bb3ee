//! The index for many points in two objectives: one binary search answers both questions.
//!
//! Sorted by the first objective, mutually nondominated points fall in the second, like a staircase.
//! Only the step just before a point can dominate it, and those that it dominates follow that step
//! directly. A query costs O(log n), plus one for each point found.
//!
//! Source: Kung, Luccio and Preparata, "On Finding the Maxima of a Set of Vectors", 1975.

use super::Relation;
use crate::index::Slot;
use crate::support::sorted_list::{Place, SortedList};

/// Points by rising first objective, and so by falling second.
#[derive(Clone, Debug, Default)]
pub(super) struct Staircase {
    steps: SortedList<f64, (f64, Slot)>,
}

impl Staircase {
    /// The last step that is no worse in the first objective, if it is no worse in the second.
    #[inline(always)]
    fn covering_step(&self, place: Place, point: &[f64]) -> Option<(f64, (f64, Slot))> {
        self.steps.at_or_before(place, point[0]).filter(|(_, (y, _))| *y <= point[1])
    }

    pub fn compare(&self, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        let mut place = self.steps.seek(point[0]);
        if let Some((x, (y, slot))) = self.covering_step(place, point) {
            return Relation::covered_by(slot, x == point[0] && y == point[1]);
        }
        while let Some((_, (y, slot))) = self.steps.get(place)
            && y >= point[1]
        {
            dominated.push(slot);
            place = self.steps.next(place);
        }
        Relation::Nondominated
    }

    pub fn cover(&self, point: &[f64]) -> Option<Slot> {
        self.covering_step(self.steps.seek(point[0]), point).map(|(_, (_, slot))| slot)
    }

    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        self.steps.insert(self.steps.seek(point[0]), point[0], (point[1], slot));
    }

    pub fn remove(&mut self, point: &[f64]) {
        self.steps.remove(self.steps.seek(point[0]));
    }

    pub fn contents(&self) -> (Vec<Slot>, Vec<f64>) {
        let slots = self.steps.iter().map(|(_, (_, slot))| slot).collect();
        (slots, self.steps.iter().flat_map(|(x, (y, _))| [x, y]).collect())
    }

    pub fn is_consistent(&self) -> bool {
        self.steps.is_consistent() && self.steps.iter().is_sorted_by(|a, b| a.1.0 > b.1.0)
    }
}
