//! Rules from later work that thin by spacing.
//!
//! Each keeps nothing until the archive first has to choose, and follows the members from then on.

mod crowding;
mod levels;
mod multi_level;
mod nearest;
mod orders;
mod queue;

use std::ops::RangeInclusive;

pub use crowding::CrowdingDistance;
pub use multi_level::MultiLevelGrid;
pub use nearest::NearestNeighbor;

use crate::contract::Outcome;
use crate::index::Slot;

/// Keeps a range, and one over it, within the normal floats.
const SCALABLE_VALUES: RangeInclusive<f64> = -f64::MAX / 8.0..=f64::MAX / 8.0;

/// Shrinks a lower bound by more than rounding can cost a sum over the most objectives allowed.
const ROUNDING_SLACK: f64 = 1.0 - 1e-11;

/// The outcome of a contest that a member lost, or else the offer.
#[inline(always)]
fn verdict(loser: Option<Slot>, evict: &mut Vec<Slot>) -> Outcome {
    loser.map_or(Outcome::SteadyState, |slot| {
        evict.push(slot);
        Outcome::ReduceCrowding
    })
}
