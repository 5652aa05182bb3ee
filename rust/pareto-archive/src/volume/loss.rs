//! The share of a front's volume that some sets fail to cover, estimated where it must be.

use super::clipped::ClippedRows;
use crate::points::{IntoPoints, Options, Points};
use crate::support::Error;

/// The most rows whose exact volume takes only seconds, in 4 objectives, 5, and so on. The last
/// entry applies to all greater numbers.
const MOST_EXACT_ROWS: [usize; 8] = [200_000, 30_000, 3000, 800, 300, 150, 100, 24];

/// What [`hypervolume_losses`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Losses {
    /// For each set, one minus the ratio of its volume to the front's. All are 0 if the front has
    /// no volume.
    pub shares: Vec<f64>,
    /// False if the front was too large for an exact volume.
    pub are_exact: bool,
}

/// The share of the front's hypervolume that each set loses.
///
/// Where an exact volume would take more than seconds, every set is measured along the rays that
/// [`estimate_hypervolume`](crate::estimate_hypervolume) draws for the front, so that the errors
/// largely cancel.
///
/// ```
/// use pareto_archive::{Options, hypervolume_losses};
///
/// let front = [[0.0, 2.0], [2.0, 0.0]];
/// let losses = hypervolume_losses(&[front[..1].into()], &front, &[4.0, 4.0], &Options::new())?;
/// assert_eq!(losses.shares, [1.0 - 8.0 / 12.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN, or is infinitely good and inside the reference. If the reference is not one
/// finite number for each objective. Also for any reason that [every function has](crate#errors).
pub fn hypervolume_losses<'a>(
    sets: &[Points<'_>],
    front: impl IntoPoints<'a>,
    reference: &[f64],
    options: &Options,
) -> Result<Losses, Error> {
    let front = front.into_points_for(Some(reference), options)?;
    let mut front = ClippedRows::new(front.as_points(), reference, options)?;
    front.require_bounded(options)?;
    let limit = reference.len().checked_sub(4).map(|more| MOST_EXACT_ROWS[more.min(7)]);
    let are_exact = limit.is_none_or(|limit| front.origins.len() <= limit);
    let shifts = front.shifts();
    front.shift(&shifts);
    let clip = |&set: &Points<'_>| {
        let mut clipped = ClippedRows::new(set, reference, options)?;
        clipped.require_bounded(options)?;
        clipped.shift(&shifts);
        Ok(clipped)
    };
    let sets: Vec<ClippedRows> = sets.iter().map(clip).collect::<Result<_, Error>>()?;
    let kept = if front.values.is_empty() {
        vec![1.0; sets.len()]
    } else if are_exact {
        let whole = super::total(front.rows(), &front.reference, options)?;
        let share = |set: &ClippedRows| match set.values.is_empty() {
            _ if whole == 0.0 => Ok(1.0),
            true => Ok(0.0),
            false => Ok(super::total(set.rows(), &set.reference, options)? / whole),
        };
        sets.iter().map(share).collect::<Result<_, Error>>()?
    } else {
        super::estimate::shares_of_front(&sets, &front, options)?
    };
    Ok(Losses { shares: kept.into_iter().map(|share| 1.0 - share).collect(), are_exact })
}
