//! The default reference point of a table, usually without finding its whole front.
//!
//! An objective's best value always lies on the front. Its worst value on the front is that of the
//! first nondominated row, counting from the worst row. A few passes over the rows usually find it.

use std::collections::BinaryHeap;

use crate::fronts::filter::mark;
use crate::points::dominance::dominates_oriented;
use crate::points::space::extent;
use crate::points::{Options, Points};
use crate::support::scalar::ordered_bits;
use crate::support::{Error, Interrupt};
use crate::volume::reference::{MARGIN, reference_point};

/// The reference that `select` takes by default, or none if the front is not finite.
pub(super) fn front_reference(
    points: Points<'_>,
    options: &Options,
) -> Result<Option<Vec<f64>>, Error> {
    let (width, space) = (points.n_objectives(), options.space(points.n_objectives())?);
    let values = space.checked_rows(points)?;
    let rows = Points::trusted(&values, width);
    let (best, _) = extent(rows.rows(), width);
    let worst = match worst_of_front(rows, &options.interrupt)? {
        Some(worst) => worst,
        None => {
            let marks = mark(rows, false, options)?;
            extent(rows.rows().zip(marks).filter(|pair| pair.1).map(|pair| pair.0), width).1
        }
    };
    let corners = [space.oriented(&best), space.oriented(&worst)].concat();
    if corners.iter().any(|value| !value.is_finite()) {
        return Ok(None);
    }
    reference_point(&[Points::trusted(&corners, width)], MARGIN, options).map(Some)
}

/// Each objective's worst value among the nondominated rows, found by trying the worst rows first.
/// It gives up if very many of those are dominated.
fn worst_of_front(rows: Points<'_>, interrupt: &Interrupt) -> Result<Option<Vec<f64>>, Error> {
    /// The passes over the rows that the search may take in each objective.
    const MOST_PASSES: usize = 32;
    let mut worst = Vec::new();
    // A row that has dominated one is likely to dominate the next, so those are tried first.
    let mut dominators: Vec<&[f64]> = Vec::new();
    for objective in 0..rows.n_objectives() {
        let keyed = rows.rows().enumerate().map(|(at, row)| (ordered_bits(row[objective]), at));
        let mut queue: BinaryHeap<(i64, usize)> = keyed.collect();
        let (mut compared, mut pacer) = (0, interrupt.pacer());
        while let Some(row) = queue.pop().map(|(_, at)| rows.row(at)) {
            let beats = |other: &[f64]| dominates_oriented(other, row);
            let Some(at) = dominators.iter().copied().chain(rows.rows()).position(beats) else {
                worst.push(row[objective]);
                break;
            };
            dominators.extend(at.checked_sub(dominators.len()).map(|index| rows.row(index)));
            compared += at + 1;
            pacer.advance(at + 1)?;
            if compared > MOST_PASSES * rows.len() {
                return Ok(None);
            }
        }
    }
    Ok(Some(worst))
}
