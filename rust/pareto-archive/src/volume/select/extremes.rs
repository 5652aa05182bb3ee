//! The rows that hold the best value of each objective.

use crate::points::{Options, Points};
use crate::support::Error;
use crate::volume::clipped::ClippedRows;

/// The numbers in the caller's table of the rows that a choice must keep. By default there are none.
#[derive(Default)]
pub(in super::super) struct ExtremeRows(Vec<usize>);

impl ExtremeRows {
    /// Refuses them if they are more than `count`.
    ///
    /// A row serves for all the objectives in which it is best. Of several rows that are best in
    /// one, the first in lexicographic order is taken, since no other can dominate it.
    pub fn of(points: Points<'_>, count: usize, options: &Options) -> Result<Self, Error> {
        if points.is_empty() {
            return Ok(Self::default());
        }
        let values = options.space(points.n_objectives())?.checked_rows(points)?;
        let (rows, mut extremes) = (Points::trusted(&values, points.n_objectives()), Vec::new());
        for objective in 0..rows.n_objectives() {
            options.interrupt.check()?;
            let key = |row: usize| (rows.row(row)[objective], rows.row(row));
            let best =
                (1..rows.len()).fold(0, |best, row| if key(row) < key(best) { row } else { best });
            if extremes.iter().all(|&row| key(best).0 < key(row).0) {
                extremes.push(best);
            }
        }
        if count < extremes.len() {
            let needed = format!("at least {}, to keep the extremes", extremes.len());
            return Err(Error::setting("the number of rows to choose", count, needed));
        }
        Ok(Self(extremes))
    }

    pub fn contains(&self, row: usize) -> bool {
        self.0.contains(&row)
    }

    /// The numbers in `clipped` of those that it has, and the numbers in the table of the others.
    pub fn inside_and_outside(&self, clipped: &ClippedRows) -> (Vec<usize>, Vec<usize>) {
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for &row in &self.0 {
            match clipped.origins.iter().position(|&origin| origin == row) {
                Some(position) => inside.push(position),
                None => outside.push(row),
            }
        }
        (inside, outside)
    }
}
