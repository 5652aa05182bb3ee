//! Dominance between two points (Definition 2.2 of the paper).

use crate::points::Options;
use crate::support::Error;
use crate::support::limits::MAX_OBJECTIVES;

/// Whether `a` is no worse than `b` in every objective, and better in one. It does not allocate.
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
