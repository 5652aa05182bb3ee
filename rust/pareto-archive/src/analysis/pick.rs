//! Picking one row of a front.
//!
//! Each objective is scaled so that the front runs from 0 at its best to 1 at its worst. Neither
//! units nor dominated rows then bear on the choice. Distant rows are left out of that scale, so a
//! failed evaluation does not either. The cost is that of finding the front.

use super::scale::UnitScale;
use crate::fronts::is_nondominated;
use crate::points::distant::{is_within, oriented_usual_worst};
use crate::points::space::{FINITE, extent};
use crate::points::{IntoPoints, Options, Points};
use crate::support::Error;
use crate::support::error::same_length;

/// The number of the nondominated row with the least sum of objectives, each scaled to the front's
/// range, less any [distant rows](crate::usual_worst). Of rows that tie it is the first.
///
/// In two objectives this is the row that bulges furthest past the line between the front's ends.
/// If none bulges, it is an end, and [`compromise`] is the better guide. The front must be finite.
///
/// ```
/// use pareto_archive::{Options, knee};
///
/// assert_eq!(knee(&[[0.0, 900.0], [1.0, 200.0], [9.0, 0.0]], &Options::new())?, 1);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If there are no rows, or a value is not finite. Also for any reason that
/// [every function has](crate#errors).
pub fn knee<'a>(points: impl IntoPoints<'a>, options: &Options) -> Result<usize, Error> {
    least_on_front(points.into_points_for(None, options)?.as_points(), options, &|scaled| {
        scaled[0] = scaled.iter().sum();
        1
    })
}

/// The number of the nondominated row that is nearest to the ideal point by the weighted Chebyshev
/// distance: the largest of its objectives, each scaled to the front's range and multiplied by its
/// weight. A tie goes by the next largest, and so on, and then to the first row. The range leaves
/// out [distant rows](crate::usual_worst).
///
/// An objective with a greater weight matters more, and by default all weigh the same. Unlike a
/// weighted sum, this can pick a row in a non-convex part of the front. The front must be finite.
///
/// ```
/// use pareto_archive::{Options, compromise};
///
/// let points = [[0.0, 10.0], [3.0, 9.0], [7.0, 7.0], [10.0, 0.0]];
/// assert_eq!(compromise(&points, None, &Options::new())?, 2);
/// assert_eq!(compromise(&points, Some(&[2.0, 1.0]), &Options::new())?, 1);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`knee`]. Also unless there is a weight for each objective, all finite and 0 or more,
/// and one above 0.
pub fn compromise<'a>(
    points: impl IntoPoints<'a>,
    weights: Option<&[f64]>,
    options: &Options,
) -> Result<usize, Error> {
    let points = points.into_points_for(None, options)?;
    let points = points.as_points();
    let weights = weights.map_or_else(|| vec![1.0; points.n_objectives()], <[f64]>::to_vec);
    if !points.is_empty() {
        same_length("weights", points.n_objectives(), weights.len())?;
        let are_sound = weights.iter().all(|weight| (0.0..=f64::MAX).contains(weight));
        if !are_sound || weights.iter().all(|&weight| weight == 0.0) {
            return Err(Error::setting("weights", weights, "finite, 0 or more, and not all 0"));
        }
    }
    least_on_front(points, options, &|scaled| {
        // The share of a distant row may be infinite, and must not make NaN with a weight of 0.
        let weighted = |value: f64, weight| if weight > 0.0 { value * weight } else { 0.0 };
        scaled
            .iter_mut()
            .zip(&weights)
            .for_each(|(value, &weight)| *value = weighted(*value, weight));
        scaled.sort_unstable_by(|a, b| b.total_cmp(a));
        scaled.len()
    })
}

/// The first nondominated row with the least score. `score` overwrites a row's scaled objectives with
/// the numbers that are compared in turn, and says how many those are.
fn least_on_front(
    points: Points<'_>,
    options: &Options,
    score: &dyn Fn(&mut [f64]) -> usize,
) -> Result<usize, Error> {
    if points.is_empty() {
        return Err(Error::setting("the number of points", 0, "at least 1"));
    }
    let (marks, width) = (is_nondominated(points, false, options)?, points.n_objectives());
    let rows: Vec<usize> = (0..points.len()).filter(|&row| marks[row]).collect();
    let space = options.space(width)?.allowing(|_| FINITE);
    rows.iter().try_for_each(|&row| space.check(points.row(row)).map_err(|e| e.in_row(row)))?;
    let mut front = space.oriented(&points.gather(rows.iter().copied()));
    let usual = oriented_usual_worst(Points::trusted(&front, width));
    let (best, worst) =
        extent(front.chunks_exact(width).filter(|row| is_within(row, &usual)), width);
    let scales: Vec<_> = best.iter().zip(worst).map(|(&b, w)| (b, UnitScale::new(b, w))).collect();
    for (value, (best, scale)) in front.iter_mut().zip(scales.iter().cycle()) {
        *value = scale.share(*best, *value);
    }
    let scores = front.chunks_exact_mut(width).map(|row| {
        let length = score(row);
        &row[..length]
    });
    let least = scores.zip(rows).reduce(|least, next| if next.0 < least.0 { next } else { least });
    Ok(least.map_or(0, |(_, row)| row))
}
