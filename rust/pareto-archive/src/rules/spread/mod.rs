//! Rules from outside the paper, which evict by the spacing of the members.
//!
//! Each builds its data when the archive first has to evict, and keeps it up to date from then on.

mod crowding;
mod equal_gaps;
mod levels;
mod multi_level;
mod nearest;
mod orders;
mod queue;
mod translation;

use std::ops::RangeInclusive;

pub use crowding::CrowdingDistance;
pub use multi_level::MultiLevelGrid;
pub use nearest::NearestNeighbor;

use crate::contract::Outcome;
use crate::index::Slot;

/// Values within this keep each range, and its reciprocal, a normal float.
const SCALABLE_VALUES: RangeInclusive<f64> = -f64::MAX / 8.0..=f64::MAX / 8.0;

/// Shrinks a lower bound by more than rounding can cost a sum over the most objectives allowed.
const ROUNDING_SLACK: f64 = 1.0 - 1e-11;

/// Evicts the member that lost to the offer, if one did, and gives the outcome.
#[inline(always)]
fn outcome_of(loser: Option<Slot>, evict: &mut Vec<Slot>) -> Outcome {
    loser.map_or(Outcome::SteadyState, |slot| {
        evict.push(slot);
        Outcome::ReduceCrowding
    })
}
