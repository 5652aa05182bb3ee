//! Filtering in one to three objectives, by a sweep in lexicographic order.
//!
//! In that order only earlier rows can dominate, and they are no worse in the first objective. So
//! it is enough to keep their front in the other objectives: one value, or a staircase. That takes
//! O(n log n) (Kung, Luccio and Preparata, *On Finding the Maxima of a Set of Vectors*, 1975).

use crate::index::Staircase;
use crate::points::Points;
use crate::points::order::lexicographic_order;
use crate::support::{Error, Interrupt};

pub(super) fn mark(
    points: Points<'_>,
    keep_duplicates: bool,
    interrupt: &Interrupt,
) -> Result<Vec<bool>, Error> {
    let mut marks = vec![false; points.len()];
    let mut seen = Seen::default();
    let mut last_marked: &[f64] = &[];
    let mut pacer = interrupt.pacer();
    for row in lexicographic_order(points) {
        pacer.advance(1)?;
        let point = points.row(row);
        if seen.admit(&point[1..]) || (keep_duplicates && point == last_marked) {
            marks[row] = true;
            last_marked = point;
        }
    }
    Ok(marks)
}

/// The front of the rows so far, without their first objective.
#[derive(Default)]
struct Seen {
    least: Option<f64>,
    staircase: Staircase,
}

impl Seen {
    /// Adds a row, given without its first objective, unless an earlier one weakly dominates it.
    #[inline(always)]
    fn admit(&mut self, rest: &[f64]) -> bool {
        if let [x, y] = *rest {
            return self.staircase.add([x, y], |_, _, _| {});
        }
        let value = rest.first().copied().unwrap_or(0.0);
        let better = self.least.is_none_or(|least| value < least);
        if better {
            self.least = Some(value);
        }
        better
    }
}
