//! Weak outperformance between two sets (Definition 2.8 of the paper).

use crate::index::{Slot, Tree};
use crate::points::into_points::both;
use crate::points::{IntoPoints, Options, Space};
use crate::support::{Error, limits};

/// Whether every point of `b` equals or is dominated by one of `a`, and the reverse does not hold.
///
/// For two nondominated sets this is the paper's weak outperformance. Other sets are judged by
/// their nondominated points.
///
/// # Errors
///
/// If a value is NaN. Also for any reason that [every function has](crate#errors).
pub fn weakly_outperforms<'a>(
    a: impl IntoPoints<'a>,
    b: impl IntoPoints<'a>,
    options: &Options,
) -> Result<bool, Error> {
    let [a, b] = both(a, b, options)?;
    let (a, b) = (a.as_points(), b.as_points());
    let Some(first) = [a, b].into_iter().find(|set| !set.is_empty()) else { return Ok(false) };
    let space = options.space(first.n_objectives())?;
    let (a, b) = (space.checked_rows(a)?, space.checked_rows(b)?);
    Ok(covers_all(&a, &b, &space, options)? && !covers_all(&b, &a, &space, options)?)
}

fn covers_all(
    set: &[f64],
    others: &[f64],
    space: &Space,
    options: &Options,
) -> Result<bool, Error> {
    if set.is_empty() {
        return Ok(others.is_empty());
    }
    let n_objectives = space.n_objectives();
    let count = limits::rows(set.len() / n_objectives)?;
    let tree =
        Tree::of((0..count as u32).map(Slot).collect(), set, n_objectives, space.tuning.level);
    let mut pacer = options.interrupt.pacer();
    for point in others.chunks_exact(n_objectives) {
        pacer.advance(count.min(1024))?;
        if tree.cover(point).is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}
