//! The nondominated rows of a whole table.

mod sieve;
mod sweep;

use crate::points::{IntoPoints, Options, Points};
use crate::support::tuning::IndexKind;
use crate::support::{Error, limits};

/// Marks the rows that no other dominates. Of equal rows it marks the first, or with
/// `keep_duplicates` all.
///
/// Up to three objectives it sorts and sweeps, in O(n log n) (Kung, Luccio and Preparata, 1975).
/// Above, it asks a tree of bounding boxes about each row, on several threads if they are many.
///
/// ```
/// use pareto_archive::{Options, is_nondominated};
///
/// let points = [[1.0, 2.0], [2.0, 1.0], [1.0, 2.0], [3.0, 3.0]];
/// assert_eq!(is_nondominated(&points, false, &Options::new())?, [true, true, false, false]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn is_nondominated<'a>(
    points: impl IntoPoints<'a>,
    keep_duplicates: bool,
    options: &Options,
) -> Result<Vec<bool>, Error> {
    let points = points.into_points()?;
    let points = points.as_points();
    if limits::rows(points.len())? == 0 {
        return Ok(Vec::new());
    }
    let values = options.space(points.n_objectives())?.checked_rows(points)?;
    mark(Points::trusted(&values, points.n_objectives()), keep_duplicates, options)
}

/// For one or more rows that are already checked and oriented.
pub(crate) fn mark(
    points: Points<'_>,
    keep_duplicates: bool,
    options: &Options,
) -> Result<Vec<bool>, Error> {
    if points.n_objectives() <= 3 && options.tuning.index != Some(IndexKind::Tree) {
        sweep::mark(points, keep_duplicates, &options.interrupt)
    } else {
        sieve::mark(points, keep_duplicates, options)
    }
}
