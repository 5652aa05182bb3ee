//! A reference point from the points themselves.

use crate::points::space::{FINITE, extent};
use crate::points::{Options, Points};
use crate::support::Error;

/// The share of an objective's range by which a reference lies beyond its worst value, by default.
pub(crate) const MARGIN: f64 = 0.1;

/// One reference for all the sets: each objective's worst value, plus `margin` times its range.
///
/// An objective with no range takes the size of its value as one, or 1 if that is 0. With a
/// positive margin, every point is strictly inside the result.
///
/// ```
/// use pareto_archive::{Options, reference_point};
///
/// let sets = [(&[[0.0, 4.0]]).into(), (&[[2.0, 0.0]]).into()];
/// assert_eq!(reference_point(&sets, 0.5, &Options::new())?, [3.0, 6.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If there are no points, a value is not finite, `margin` is negative or not finite, or the result
/// overflows. Also for any reason that [every function has](crate#errors).
pub fn reference_point(
    sets: &[Points<'_>],
    margin: f64,
    options: &Options,
) -> Result<Vec<f64>, Error> {
    if !(0.0..=f64::MAX).contains(&margin) {
        return Err(Error::setting("margin", margin, "a finite number, 0 or more"));
    }
    let Some(first) = sets.iter().find(|set| !set.is_empty()) else {
        return Err(Error::setting("the number of points", 0, "at least 1"));
    };
    let space = options.space(first.n_objectives())?.allowing(|_| FINITE);
    let oriented: Vec<_> =
        sets.iter().map(|&set| space.checked_rows(set)).collect::<Result<_, _>>()?;
    let rows = oriented.iter().flat_map(|set| set.chunks_exact(space.n_objectives()));
    let (best, worst) = extent(rows, space.n_objectives());
    let reference: Vec<f64> =
        best.iter().zip(&worst).map(|(&b, &w)| beyond(w, w - b, margin)).collect();
    if reference.iter().any(|edge| !edge.is_finite()) {
        return Err(Error::Overflow { name: "the reference" });
    }
    Ok(space.oriented(&reference))
}

/// The reference in one oriented objective. Even a margin too small to add moves it by one float.
#[inline]
pub(crate) fn beyond(worst: f64, range: f64, margin: f64) -> f64 {
    let range = [range, worst.abs()].into_iter().find(|&range| range > 0.0).unwrap_or(1.0);
    if margin > 0.0 { (worst + margin * range).max(worst.next_up()) } else { worst }
}
