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

use crate::points::dominance::is_inside;

/// Gains in one task of a thread, at three objectives. Each further one halves it.
const TASK_GAINS: usize = 512;

fn gains_in_task(n_objectives: usize) -> usize {
    (TASK_GAINS >> n_objectives.saturating_sub(3).min(16)).max(1)
}

/// Whether a row's box is infinite.
fn is_unbounded(row: &[f64], reference: &[f64]) -> bool {
    row.contains(&f64::NEG_INFINITY) && is_inside(row, reference)
}
