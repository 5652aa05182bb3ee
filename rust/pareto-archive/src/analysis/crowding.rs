//! The crowding distance of each row of a table, at the cost of one sort for each objective.
//!
//! Source: Deb, Pratap, Agarwal and Meyarivan, "A fast and elitist multiobjective genetic
//! algorithm: NSGA-II" (2002).

use super::scale::UnitScale;
use crate::points::order::lexicographic_order;
use crate::points::space::FINITE;
use crate::points::{IntoPoints, Options, Points};
use crate::support::{Error, limits};

/// For each row, the sum over the objectives of the gap between its two neighbours, as a share of
/// that objective's range. At either end the gap is infinite.
///
/// The rows are taken as one front, whether or not some dominate others. Equal values are ordered
/// by row, the earliest as the best. An objective with no range adds nothing, but one or two rows
/// are always ends. Values must be finite.
///
/// ```
/// use pareto_archive::{Options, crowding_distances};
///
/// let points = [[0.0, 4.0], [1.0, 2.0], [2.0, 1.0], [4.0, 0.0]];
/// let distances = crowding_distances(&points, &Options::new())?;
/// assert_eq!(distances, [f64::INFINITY, 1.25, 1.25, f64::INFINITY]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is not finite. Also for any reason that [every function has](crate#errors).
pub fn crowding_distances<'a>(
    points: impl IntoPoints<'a>,
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let points = points.into_points_for(None, options)?;
    let points = points.as_points();
    let (count, width) = (limits::rows(points.len())?, points.n_objectives());
    if count == 0 {
        return Ok(Vec::new());
    }
    let values = options.space(width)?.allowing(|_| FINITE).checked_rows(points)?;
    let mut distances = vec![if count <= 2 { f64::INFINITY } else { 0.0 }; count];
    for objective in 0..width {
        options.interrupt.check()?;
        let column: Vec<f64> = values[objective..].iter().step_by(width).copied().collect();
        let order: Vec<usize> = lexicographic_order(Points::trusted(&column, 1)).collect();
        let (first, last) = (order[0], order[count - 1]);
        if column[first] < column[last] {
            let scale = UnitScale::new(column[first], column[last]);
            for rows in order.windows(3) {
                distances[rows[1]] += scale.share(column[rows[0]], column[rows[2]]);
            }
            (distances[first], distances[last]) = (f64::INFINITY, f64::INFINITY);
        }
    }
    Ok(distances)
}
