//! The nondominated rows of a whole table.

mod pivots;
mod scan;
mod sweep;
mod tree;

use crate::points::{IntoPoints, Options, Points};
use crate::support::tuning::IndexKind;
use crate::support::{Error, limits};

/// From three objectives, up to this many rows are compared in pairs sooner than they are sorted.
const MOST_ROWS_TO_SCAN: usize = 384;

/// Marks the rows that no other dominates. Of equal rows it marks the first, or with
/// `keep_duplicates` all.
///
/// A few good rows first throw out most of the dominated ones, in O(n). Up to three objectives, the
/// rest are sorted and swept, in O(n log n). In more, a tree of bounding boxes is asked about each,
/// on several threads if they are many. A few hundred rows are simply compared in pairs.
///
/// ```
/// use pareto_archive::{Options, is_nondominated};
///
/// let points = [[1.0, 2.0], [2.0, 1.0], [1.0, 2.0], [3.0, 3.0]];
/// assert_eq!(is_nondominated(&points, false, &Options::new())?, [true, true, false, false]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN. Also for any reason that [every function has](crate#errors).
pub fn is_nondominated<'a>(
    points: impl IntoPoints<'a>,
    keep_duplicates: bool,
    options: &Options,
) -> Result<Vec<bool>, Error> {
    let points = points.into_points_for(None, options)?;
    let points = points.as_points();
    if limits::rows(points.len())? == 0 {
        return Ok(Vec::new());
    }
    let values = options.space(points.n_objectives())?.checked_rows(points)?;
    mark(Points::trusted(&values, points.n_objectives()), keep_duplicates, options)
}

/// There must be at least one row, and all must be checked and oriented.
pub(crate) fn mark(
    points: Points<'_>,
    keep_duplicates: bool,
    options: &Options,
) -> Result<Vec<bool>, Error> {
    let Some(survivors) = pivots::survivors(points, options)? else {
        return mark_all(points, keep_duplicates, options);
    };
    let rest = Points::trusted(&survivors.values, points.n_objectives());
    let mut marks = vec![false; points.len()];
    for (&row, mark) in survivors.rows.iter().zip(mark_all(rest, keep_duplicates, options)?) {
        marks[row as usize] = mark;
    }
    Ok(marks)
}

fn mark_all(
    points: Points<'_>,
    keep_duplicates: bool,
    options: &Options,
) -> Result<Vec<bool>, Error> {
    let is_small = points.n_objectives() >= 3 && points.len() <= MOST_ROWS_TO_SCAN;
    if is_small && options.tuning.index.is_none_or(|index| index == IndexKind::Flat) {
        Ok(scan::mark(points, keep_duplicates, options.tuning.level))
    } else if points.n_objectives() <= 3 && options.tuning.index != Some(IndexKind::Tree) {
        sweep::mark(points, keep_duplicates, &options.interrupt)
    } else {
        tree::mark(points, keep_duplicates, options)
    }
}
