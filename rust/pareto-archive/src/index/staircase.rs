//! A front in two objectives, kept in order. It is the index for many such points, and the state of
//! the sweeps that filter or measure points in three.
//!
//! Sorted by the first objective, mutually nondominated points fall in the second, like a staircase.
//! Only the step just before a point can dominate it, and those that it dominates follow that step
//! directly. A query costs O(log n), plus one for each point found.
//!
//! Source: Kung, Luccio and Preparata, "On Finding the Maxima of a Set of Vectors", 1975.

use super::Relation;
use crate::index::Slot;
use crate::support::sorted_list::{Place, SortedList};

/// Points by rising first objective, and so by falling second, each with a value.
#[derive(Clone, Debug, Default)]
pub(crate) struct Staircase<V = ()> {
    steps: SortedList<f64, (f64, V)>,
}

impl<V: Copy> Staircase<V> {
    /// The last step that is no worse in the first objective, if it is no worse in the second.
    #[inline(always)]
    fn covering_step(&self, place: Place, point: &[f64]) -> Option<(f64, (f64, V))> {
        self.steps.at_or_before(place, point[0]).filter(|(_, (y, _))| *y <= point[1])
    }
}

impl Staircase {
    /// Adds a point in place of those that it dominates. Returns false if one covers it instead.
    ///
    /// `gained` is called with the rectangles above the point that it alone dominates, from left to right,
    /// as `(left, right, top)`. A side that no step bounds is infinite.
    #[inline(always)]
    pub fn add(&mut self, [x, y]: [f64; 2], mut gained: impl FnMut(f64, f64, f64)) -> bool {
        let first = self.steps.seek(x);
        if self.covering_step(first, &[x, y]).is_some() {
            return false;
        }
        let (steps, mut place) = (&mut self.steps, first);
        let (mut left, mut top) = (x, steps.before(first).map_or(f64::INFINITY, |step| step.1.0));
        while let Some((right, (height, ()))) = steps.get(place).filter(|step| step.1.0 >= y) {
            gained(left, right, top);
            (left, top) = (right, height);
            // The first step that goes leaves its place to the new one, which saves two shifts.
            place = if place == first { steps.next(place) } else { steps.remove(place) };
        }
        gained(left, steps.get(place).map_or(f64::INFINITY, |step| step.0), top);
        if place == first {
            steps.insert(first, x, (y, ()));
        } else {
            steps.replace(first, x, (y, ()));
        }
        true
    }
}

impl Staircase<Slot> {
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
