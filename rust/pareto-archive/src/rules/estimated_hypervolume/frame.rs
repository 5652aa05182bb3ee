//! The box in which the rays are laid out: from the reference to the best values.
//!
//! A new frame means measuring every member again, so it is replaced only once one of its two
//! corners has moved by some share of a side. The best values only improve and the adaptive
//! reference settles, so in a finite space there is a last frame.

use crate::contract::Fields;
use crate::points::Space;
use crate::points::dominance::is_inside;
use crate::rules::shared::reference::{LARGEST, saved_point};
use crate::support::Error;
use crate::support::error::ensure;

/// A frame stays while neither corner has moved by more than this share of a side.
const TOLERANCE: f64 = 1.0 / 16.0;
/// A new frame tolerates more. The corners move often at the start of a stream, and this spreads
/// the cost of measuring again over more offers.
const EARLY_TOLERANCE: f64 = 1.0 / 4.0;
/// A frame counts as new until its age, in contested offers, reaches this many for each member.
const EARLY_CONTESTS: u64 = 2;
/// An offer at the edge of the frame adds this to its age, in place of 1. Such offers show a front
/// that is growing steadily, as on sorted rows, and the frame must follow that closely.
const EDGE_WEIGHT: u64 = 16;
/// An offer is at the edge if, in some objective, its distance from the reference is under this
/// share of the side, or over the whole side. An adaptive reference leaves the worst points 1/11.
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
        let tolerance =
            if self.age < EARLY_CONTESTS * capacity as u64 { EARLY_TOLERANCE } else { TOLERANCE };
        (0..reference.len()).all(|at| {
            let most = tolerance * (self.reference[at] - self.best[at]);
            (reference[at] - self.reference[at]).abs() <= most && self.best[at] - best[at] <= most
        })
    }

    /// Counts a contest that has been held in the frame.
    pub fn count_contest(&mut self, offer: &[f64]) {
        let is_at_edge = (0..offer.len()).any(|at| {
            let depth = (self.reference[at] - offer[at]) / (self.reference[at] - self.best[at]);
            !(EDGE_DEPTH..=1.0).contains(&depth)
        });
        self.age = self.age.saturating_add(if is_at_edge { EDGE_WEIGHT } else { 1 });
    }

    /// Writes a point's distance from the reference in each objective, as a share of the frame's
    /// side. All are 0 if it is not strictly inside.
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
