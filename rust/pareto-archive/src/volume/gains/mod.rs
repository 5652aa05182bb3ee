//! What a point adds to the volume of some others: its *gain*.
//!
//! A gain is always measured directly, as a sum of positive terms, and never as the difference of
//! two volumes. So it is accurate in relation to its own size, however small.

mod expected;
mod free_boxes;
mod history;
mod improvement;
mod normal;
mod replay;
mod strips;
mod tiling;

pub use expected::expected_improvement;
pub use history::hypervolume_history;
pub use improvement::hypervolume_improvement;

use super::clipped::{balancing_shifts, length_exponent, shifted, times_power_of_two};
use crate::points::Points;
use crate::points::dominance::is_inside;
use crate::points::space::extent;
use crate::support::Error;

/// Gains in one task of a thread, at three objectives. Each further one halves it.
const TASK_GAINS: usize = 512;

fn gains_in_task(n_objectives: usize) -> usize {
    (TASK_GAINS >> n_objectives.saturating_sub(3).min(16)).max(1)
}

/// Whether a row's box is infinite.
fn is_unbounded(row: &[f64], reference: &[f64]) -> bool {
    row.contains(&f64::NEG_INFINITY) && is_inside(row, reference)
}

/// The gains of some rows against others, as `measure(rows, others, reference)` finds them.
///
/// If the objectives' scales are extreme, a product of some sides may overflow or vanish though the
/// whole product would not. Such gains are measured again, with each objective rescaled.
fn at_any_scale(
    rows: Points<'_>,
    others: Points<'_>,
    reference: &[f64],
    measure: impl Fn(Points<'_>, Points<'_>, &[f64]) -> Result<Vec<f64>, Error>,
) -> Result<Vec<f64>, Error> {
    /// Sides whose exponents add up to less than this leave a product far from either limit.
    const SAFE_EXPONENT: i32 = 400;
    let width = reference.len();
    let mut gains = measure(rows, others, reference)?;
    let (low, _) = extent(rows.rows(), width);
    let exponents = low.iter().zip(reference).map(|(&low, &high)| length_exponent(low, high).abs());
    if exponents.sum::<i32>() < SAFE_EXPONENT || gains.iter().all(|gain| gain.is_normal()) {
        return Ok(gains);
    }
    let (low, _) = extent(rows.rows().filter(|row| is_inside(row, reference)), width);
    let shifts = balancing_shifts(&low, reference);
    let [rows, others, reference] =
        [rows.values(), others.values(), reference].map(|values| shifted(values, &shifts));
    if reference.iter().all(|edge| edge.is_finite()) {
        let [rows, others] = [&rows, &others].map(|values| Points::trusted(values, width));
        let power = -shifts.iter().sum::<i32>();
        for (gain, balanced) in gains.iter_mut().zip(measure(rows, others, &reference)?) {
            if !gain.is_normal() {
                *gain = times_power_of_two(balanced, power);
            }
        }
    }
    Ok(gains)
}
