//! The volume as a share of the box between an ideal point and the reference.

use super::clipped::checked_reference;
use super::hypervolume;
use super::scaling::{length_exponent, shifted};
use crate::points::space::finite_point;
use crate::points::{IntoPoints, Options, Points};
use crate::support::Error;
use crate::support::error::same_length;
use crate::support::scalar::higher;

/// The share, from 0 to 1, of the box between `ideal` and the reference that the points dominate.
///
/// The ideal must be better than the reference in every objective. A value that is better still
/// counts as the ideal's. The cost is that of [`hypervolume`].
///
/// ```
/// use pareto_archive::{Options, normalized_hypervolume};
///
/// let (points, options) = ([[1.0, 2.0], [2.0, 1.0]], Options::new());
/// assert_eq!(normalized_hypervolume(&points, &[3.0, 3.0], &[1.0, 1.0], &options)?, 0.75);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`hypervolume`], and unless the ideal is finite and better than the reference in every
/// objective.
pub fn normalized_hypervolume<'a>(
    points: impl IntoPoints<'a>,
    reference: &[f64],
    ideal: &[f64],
    options: &Options,
) -> Result<f64, Error> {
    let points = points.into_points_for(Some(reference), options)?;
    let points = points.as_points();
    let (space, high) = checked_reference(points, reference, options)?;
    same_length("the ideal", high.len(), ideal.len())?;
    let low = space.oriented(&finite_point("the ideal", ideal)?);
    if let Some(objective) = low.iter().zip(&high).position(|(low, high)| low >= high) {
        let expected = format!("better than the reference {reference:?} in objective {objective}");
        return Err(Error::setting("the ideal", ideal, expected));
    }
    let mut values = space.checked_rows(points)?.into_owned();
    values.iter_mut().zip(low.iter().cycle()).for_each(|(x, &low)| *x = higher(*x, low));
    // With every side near 1, the share is right even where the box's own volume would overflow or
    // underflow.
    let shifts: Vec<i32> = low.iter().zip(&high).map(|(&l, &h)| -length_exponent(l, h)).collect();
    let [values, low, high] = [values, low, high].map(|values| shifted(&values, &shifts));
    let minimizing = options.clone().maximize(false);
    let volume = hypervolume(Points::trusted(&values, high.len()), &high, &minimizing)?;
    let whole: f64 = low.iter().zip(&high).map(|(low, high)| high - low).product();
    Ok((volume / whole).min(1.0))
}
