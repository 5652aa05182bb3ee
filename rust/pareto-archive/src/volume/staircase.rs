//! The area that each new point wins from those before it, in two objectives.
//!
//! The nondominated points so far are kept by rising x, and so by falling y. A new point wins one
//! rectangle under each step that it covers, and those steps then go. Each point comes and goes
//! once, so a point costs O(log n) on average. All terms are positive, so a tiny area is accurate.

use crate::support::sorted_list::SortedList;

pub(super) struct Staircase {
    steps: SortedList<f64, f64>,
    reference: [f64; 2],
}

impl Staircase {
    pub fn new(reference: [f64; 2]) -> Self {
        Self { steps: SortedList::default(), reference }
    }

    /// Adds a point inside the reference and returns the area that it wins, unless it is covered.
    #[inline(always)]
    pub fn add(&mut self, x: f64, y: f64) -> Option<f64> {
        let (steps, [right, top]) = (&mut self.steps, self.reference);
        let first = steps.seek(x);
        if steps.at_or_before(first, x).is_some_and(|step| step.1 <= y) {
            return None;
        }
        let (mut from, mut height) = (x, steps.before(first).map_or(top, |step| step.1));
        let (mut place, mut area) = (first, 0.0);
        while let Some(step) = steps.get(place).filter(|step| step.1 >= y) {
            area += (step.0 - from) * (height - y);
            (from, height) = step;
            // The first step that goes leaves its place to the new one, which saves two shifts.
            place = if place == first { steps.next(place) } else { steps.remove(place) };
        }
        area += (steps.get(place).map_or(right, |step| step.0) - from) * (height - y);
        if place == first {
            steps.insert(first, x, y);
        } else {
            steps.replace(first, x, y);
        }
        Some(area)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_wins_what_the_steps_leave_of_its_box() {
        let mut staircase = Staircase::new([4.0, 4.0]);
        let points = [(1.0, 3.0), (3.0, 1.0), (3.0, 1.0), (2.0, 2.0), (1.0, 1.0), (2.0, 1.0)];
        let areas = points.map(|(x, y)| staircase.add(x, y));
        assert_eq!(areas, [Some(3.0), Some(2.0), None, Some(1.0), Some(3.0), None]);
    }
}
