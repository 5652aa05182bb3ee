//! The box in which the rays are laid out: from the reference to the best values.
//!
//! A new frame means measuring every member again, so it follows its two corners only once one has
//! moved by some share of a side. The best values only improve and the proposed reference settles,
//! so in a finite space there is a last frame.

use crate::contract::Fields;
use crate::points::Space;
use crate::points::dominance::is_inside;
use crate::rules::shared::reference::{LARGEST, saved_point};
use crate::support::Error;
use crate::support::error::ensure;

/// A frame stays while neither corner has moved by more than this share of a side.
const SLACK: f64 = 1.0 / 16.0;
/// A young one bears more, which spreads the cost of the many moves at the start of a stream.
const YOUNG_SLACK: f64 = 1.0 / 4.0;
/// A frame is young while its age is under so much for each member.
const YOUTH: u64 = 2;
/// An offer at its edge ages it so much, and any other by 1. A front that grows steadily, as on
/// sorted rows, must be followed closely.
const AGEING_AT_EDGE: u64 = 16;
/// An offer is at the edge if it has a depth under this, or over 1. The worst points that a
/// proposed reference allows for have a depth of 1/11.
const EDGE_DEPTH: f64 = 1.0 / 12.0;

/// Both corners are oriented, and `best` is strictly inside `reference`.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub reference: Vec<f64>,
    pub best: Vec<f64>,
    pub age: u64,
}

impl Frame {
    pub fn holds_for(&self, reference: &[f64], best: &[f64], capacity: usize) -> bool {
        let slack = if self.age < YOUTH * capacity as u64 { YOUNG_SLACK } else { SLACK };
        (0..reference.len()).all(|at| {
            let most = slack * (self.reference[at] - self.best[at]);
            (reference[at] - self.reference[at]).abs() <= most && self.best[at] - best[at] <= most
        })
    }

    /// Counts a contest that has been held in the frame.
    pub fn grow_older(&mut self, offer: &[f64]) {
        let is_at_edge = (0..offer.len()).any(|at| {
            let depth = (self.reference[at] - offer[at]) / (self.reference[at] - self.best[at]);
            !(EDGE_DEPTH..=1.0).contains(&depth)
        });
        self.age = self.age.saturating_add(if is_at_edge { AGEING_AT_EDGE } else { 1 });
    }

    /// How many sides inside the reference a point lies in each objective, or 0 in all of them if
    /// it is not strictly inside.
    pub fn measure(&self, point: &[f64], depths: &mut [f32]) {
        let corners = self.reference.iter().zip(&self.best);
        for ((depth, value), (edge, best)) in depths.iter_mut().zip(point).zip(corners) {
            *depth = ((edge - value) / (edge - best)) as f32;
        }
        if depths.iter().any(|&depth| depth <= 0.0) {
            depths.fill(0.0);
        }
    }

    pub fn saved(&self, state: Fields, space: &Space) -> Fields {
        state
            .with("frame_reference", space.oriented(&self.reference))
            .with("frame_best", space.oriented(&self.best))
            .with("frame_age", self.age)
    }

    pub fn restored(state: &Fields, space: &Space) -> Result<Option<Self>, Error> {
        if state.get::<Vec<f64>>("frame_best")?.is_none() {
            return Ok(None);
        }
        let best = saved_point(state, "frame_best", 2.0 * LARGEST, space)?;
        let reference = saved_point(state, "frame_reference", 2.0 * LARGEST, space)?;
        ensure(is_inside(&best, &reference), "its frame is empty")?;
        Ok(Some(Self { reference, best, age: state.require("frame_age")? }))
    }
}
