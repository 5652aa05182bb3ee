//! Points that are barely nondominated, and so far out that a reference should ignore them.
//!
//! These need a far narrower gap than the distant rows of `points::distant`, and are told by how
//! little they gain. The released rules' decisions rest on this test.

use smallvec::SmallVec;

use crate::support::scalar::{higher, lower};

/// An outlier is among the worst quarter in some objective, and among this many worst.
const MOST_OUTLIERS: usize = 32;
/// A far point is no outlier if it improves on each near one by enough, in some objective. Enough
/// is this share of the near points' range, for each such range by which it lies out.
pub(crate) const GAIN_FOR_DISTANCE: f64 = 1.0 / 64.0;
/// The most that is ever required: a point that improves by this share of a range is no outlier,
/// however far out it lies.
pub(super) const SURE_GAIN: f64 = 1.0 / 4.0;

type Row = SmallVec<[f64; 8]>;

/// Takes the outliers out of some rows, which have this extent. One row at least stays.
///
/// A row is *far* if it lies beyond a wide gap in some objective, and otherwise *near*. An outlier
/// is a far row that some near row almost dominates.
pub(super) fn drop_outliers(
    rows: &mut Vec<f64>,
    extent: impl Iterator<Item = (f64, f64)>,
    sure_gain: f64,
    column: &mut Vec<f64>,
) {
    let (low, high): (Row, Row) = extent.unzip();
    let width = low.len();
    let limit = |objective: usize| {
        column.clear();
        column.extend(rows.chunks_exact(width).map(|row| row[objective]));
        before_wide_gap(column, low[objective], high[objective])
    };
    let limits: Row = (0..width).map(limit).collect();
    let is_near = |row: &&[f64]| row.iter().zip(&limits).all(|(x, limit)| x <= limit);
    let near = || rows.chunks_exact(width).filter(is_near);
    if limits == high || near().next().is_none() {
        return;
    }
    let mut ranges: Row = SmallVec::from_elem(0.0, width);
    for row in near() {
        (0..width).for_each(|at| ranges[at] = higher(ranges[at], row[at] - low[at]));
    }
    let stays = |far: &[f64]| {
        let spans = (0..width).filter(|&at| ranges[at] > 0.0);
        let distance = spans.map(|at| (far[at] - low[at]) / ranges[at]).fold(0.0, higher);
        let gain = lower(distance * GAIN_FOR_DISTANCE, sure_gain);
        !near().any(|row| (0..width).all(|at| row[at] <= far[at] + gain * ranges[at]))
    };
    column.clear();
    column.extend(rows.chunks_exact(width).filter(|row| is_near(row) || stays(row)).flatten());
    std::mem::swap(rows, column);
}

/// The value just below the first wide gap among the highest values, or `high` if there is none. A
/// gap is wide if it exceeds the whole range below it.
fn before_wide_gap(values: &mut Vec<f64>, low: f64, high: f64) -> f64 {
    let most_beyond = (values.len() / 4).min(MOST_OUTLIERS);
    // Such a gap starts in the lower half, which settles most cases with no sorting.
    let in_upper_half = values.iter().filter(|&&value| high - value <= value - low).count();
    if in_upper_half > most_beyond {
        return high;
    }
    values.select_nth_unstable_by(most_beyond, |a, b| b.total_cmp(a));
    values.truncate(most_beyond + 1);
    values.sort_unstable_by(f64::total_cmp);
    let gap = values.windows(2).find(|pair| pair[0] > low && pair[1] - pair[0] > pair[0] - low);
    gap.map_or(high, |pair| pair[0])
}
