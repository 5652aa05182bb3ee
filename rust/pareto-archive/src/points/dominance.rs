//! Dominance between two points (Definition 2.2 of the paper).

use crate::points::Options;
use crate::support::Error;
use crate::support::limits::MAX_OBJECTIVES;

/// Whether the oriented point `a` is no worse than `b` in every objective.
#[inline(always)]
pub(crate) fn weakly_dominates(a: &[f64], b: &[f64]) -> bool {
    // On so few values, comparing all is faster than a branch after each.
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

/// Like [`dominates`], for oriented points that are known to be valid.
#[inline(always)]
pub(crate) fn dominates_oriented(a: &[f64], b: &[f64]) -> bool {
    weakly_dominates(a, b) && a != b
}

/// Whether an oriented point is better than the reference in every objective, and so has a volume.
#[inline(always)]
pub(crate) fn is_inside(point: &[f64], reference: &[f64]) -> bool {
    point.iter().zip(&reference[..point.len()]).fold(true, |all, (x, edge)| all & (x < edge))
}

/// Whether `a` is no worse than `b` in every objective, and better in one. It does not allocate.
///
/// # Errors
///
/// If a value is NaN, or the points and the directions differ in length.
pub fn dominates(a: &[f64], b: &[f64], options: &Options) -> Result<bool, Error> {
    let flags = options.maximize.values();
    let is_valid = (1..=MAX_OBJECTIVES).contains(&a.len())
        && a.len() == b.len()
        && options.maximize.n_objectives().is_none_or(|count| count == a.len())
        && options.threads != Some(0)
        && !a.iter().chain(b).any(|value| value.is_nan());
    if !is_valid {
        // A space allocates, so one is built only to name the fault.
        let space = options.space(a.len())?;
        space.check(a)?;
        space.check(b)?;
    }
    let oriented = a.iter().zip(b).zip(flags.iter().cycle());
    let mut oriented =
        oriented.map(|((a, b), &is_maximized)| if is_maximized { (b, a) } else { (a, b) });
    Ok(a != b && oriented.all(|(a, b)| a <= b))
}
