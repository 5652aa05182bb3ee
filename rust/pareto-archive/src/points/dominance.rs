//! Dominance between two points (Definition 2.2 of the paper).

use crate::points::Options;
use crate::support::Error;

/// Whether `a` is no worse than `b` in every objective, and better in one.
pub fn dominates(a: &[f64], b: &[f64], options: &Options) -> Result<bool, Error> {
    let space = options.space(a.len())?;
    space.check(a)?;
    space.check(b)?;
    let (a, b) = (space.oriented(a), space.oriented(b));
    Ok(a != b && a.iter().zip(&b).all(|(a, b)| a <= b))
}
