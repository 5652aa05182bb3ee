//! Distant rows, such as failed evaluations that were given a penalty. Whatever infers a scale or a
//! reference from some rows asks here which of them not to trust.

use super::{IntoPoints, Options, Points};
use crate::support::Error;
use crate::support::scalar::{higher, lower};

/// A gap is *wide* if it is this many times the whole range below it. A steep but ordinary front,
/// such as 1/x sampled evenly, stays well under that.
pub(crate) const WIDE_GAP: f64 = 30.0;
/// Fewer values than `SURE_COUNT` may lie close together by chance, and need this much wider a gap.
const WIDE_GAP_OVER_FEW: f64 = 100.0;
const SURE_COUNT: usize = 5;
const LEAST_USUAL: usize = 3;
/// If this many values beyond a gap spread further than it is wide, they are the tail of the others.
pub(crate) const TAIL_COUNT: usize = 16;
/// A range that is under this share of its values is only rounding, and is no measure for a gap.
const ROUNDING: f64 = 1.0 / (1u64 << 40) as f64;

/// For each objective, the worst value that is not distant. A row that is worse than this in some
/// objective is a *distant row*. Values that are not finite are passed over.
///
/// A value is distant if a gap parts it from most of the values, and that gap is over 30 times their
/// whole range. There must be at least three of those, and under five it takes 100 times. Values
/// that start just beyond a gap and spread much further are a tail, and are not distant. Nor are
/// the greatest of values that span many powers of ten.
///
/// ```
/// use pareto_archive::{Options, usual_worst};
///
/// let points = [[1.0, 5.0], [2.0, 3.0], [5.0, 1.0], [1e10, 0.0]];
/// assert_eq!(usual_worst(&points, &Options::new())?, [5.0, 5.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If the directions are not one for each objective.
pub fn usual_worst<'a>(points: impl IntoPoints<'a>, options: &Options) -> Result<Vec<f64>, Error> {
    let points = points.into_points_for(None, options)?;
    let (points, width) = (points.as_points(), points.as_points().n_objectives());
    if points.is_empty() {
        return Ok(vec![f64::NAN; width]);
    }
    let space = options.space(width)?;
    let values = space.oriented(points.values());
    Ok(space.oriented(&oriented_usual_worst(Points::trusted(&values, width))))
}

pub(crate) fn oriented_usual_worst(rows: Points<'_>) -> Vec<f64> {
    let column = |at: usize| rows.rows().map(move |row| row[at]).filter(|value| value.is_finite());
    let worst = |at| column(at).fold(f64::NEG_INFINITY, higher);
    let objectives = 0..rows.n_objectives();
    let usual: Vec<f64> =
        objectives.clone().map(|at| last_usual(column(at)).unwrap_or_else(|| worst(at))).collect();
    // If nearly every row is distant in one objective or another, there is nothing to go by.
    let has_usual = rows.rows().filter(|row| is_within(row, &usual)).nth(LEAST_USUAL - 1).is_some();
    if has_usual { usual } else { objectives.map(worst).collect() }
}

/// Whether no value of a point is beyond its limit. There may be no limits.
#[inline(always)]
pub(crate) fn is_within(point: &[f64], limits: &[f64]) -> bool {
    !point.iter().zip(limits).any(|(value, limit)| value > limit)
}

/// The greatest of some finite values that is not distant, if any is distant.
#[inline]
pub(crate) fn last_usual(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let ends = (f64::INFINITY, f64::NEG_INFINITY, 0_usize);
    let (low, high, count) =
        values.clone().fold(ends, |(low, high, n), x| (lower(low, x), higher(high, x), n + 1));
    // Below a wide gap most values are near the least, which settles most cases with no sorting.
    let near = low + (high / WIDE_GAP - low / WIDE_GAP);
    let surely_usual = (count / 2 + 1).max(LEAST_USUAL);
    if low == high || values.clone().filter(|&value| value <= near).count() < surely_usual {
        return None;
    }
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let usual = count_usual(&sorted, surely_usual);
    (usual < count).then(|| sorted[usual - 1])
}

/// How many of some rising values are not distant, given that the first `surely_usual` are not.
pub(crate) fn count_usual(rising: &[f64], surely_usual: usize) -> usize {
    let n_least = rising.partition_point(|&value| value == rising[0]);
    // From the top down, so that penalties of several sizes are found one after the other.
    (surely_usual..rising.len()).rev().fold(rising.len(), |end, at| {
        let (last, next) = (rising[at - 1], rising[at]);
        // Values that span many powers of ten have wide gaps everywhere, so a gap must also stand
        // out from how unevenly the values below it fill their range.
        let quartile = rising[at - 1 - at.saturating_sub(n_least) / 4];
        let unevenness = half_way(rising[0], last) / half_way(rising[0], quartile);
        let factor = higher(unevenness, if at < SURE_COUNT { WIDE_GAP_OVER_FEW } else { WIDE_GAP });
        let is_tail = end - at >= TAIL_COUNT
            && half_way(next, rising[at + TAIL_COUNT - 1]) >= half_way(last, next);
        if is_wide(factor, [rising[0], last], next) && !is_tail { at } else { end }
    })
}

/// Whether the gap from a range up to a value is `factor` times that range.
pub(crate) fn is_wide(factor: f64, [low, high]: [f64; 2], value: f64) -> bool {
    let range = half_way(low, high);
    range > ROUNDING * higher(low.abs(), high.abs()) && half_way(high, value) > factor * range
}

/// Half of a difference, which cannot overflow.
fn half_way(from: f64, to: f64) -> f64 {
    to / 2.0 - from / 2.0
}
