//! Follows the members' contributions. This file picks the method, and the units that it works in.

use super::floors::Floors;
use super::steps::Steps;
use super::weakest::Weakest;
use crate::index::Slot;
use crate::points::Space;
use crate::rule::Members;
use crate::support::{Error, Interrupt};

#[derive(Clone, Debug)]
enum Method {
    Steps(Box<Steps>),
    Floors(Box<Floors>),
}

/// Each objective is scaled by a power of two, which is exact, so that the box from the best values
/// to the reference has sides just under 1. No volume then overflows, whatever the user's units.
#[derive(Clone, Debug)]
pub(super) struct Tracker {
    method: Method,
    scales: Vec<f64>,
    reference: Vec<f64>,
    scaled: Vec<f64>,
}

/// The power of two that brings a positive length to between a half and one.
#[inline(always)]
fn scale_for(length: f64) -> f64 {
    f64::from_bits((2045 - (length.to_bits() >> 52)) << 52)
}

#[inline(always)]
fn scale<'a>(point: &[f64], scales: &[f64], scaled: &'a mut [f64]) -> &'a [f64] {
    scaled.iter_mut().zip(point.iter().zip(scales)).for_each(|(to, (x, by))| *to = x * by + 0.0);
    scaled
}

impl Tracker {
    /// The tracker, built or adjusted for this reference and these best values, which are inside it.
    #[inline]
    pub fn ready<'a>(
        kept: &'a mut Option<Self>,
        members: &Members,
        low: &[f64],
        reference: &[f64],
        space: &Space,
    ) -> &'a mut Self {
        let scales = low.iter().zip(reference).map(|(low, edge)| scale_for(edge - low));
        kept.take_if(|tracker| !scales.clone().eq(tracker.scales.iter().copied()));
        let tracker =
            kept.get_or_insert_with(|| Self::new(members, scales.collect(), reference, space));
        if tracker.reference != reference {
            tracker.reference.copy_from_slice(reference);
            match &mut tracker.method {
                Method::Steps(steps) => steps.move_reference([reference[0], reference[1]], members),
                Method::Floors(floors) => {
                    floors.move_reference(scale(reference, &tracker.scales, &mut tracker.scaled));
                }
            }
        }
        tracker
    }

    #[cold]
    fn new(members: &Members, scales: Vec<f64>, reference: &[f64], space: &Space) -> Self {
        let mut scaled = vec![0.0; scales.len()];
        let method = match (reference, space.tuning.volume) {
            (&[x, y], None) => {
                Method::Steps(Box::new(Steps::new(members, [x, y], [scales[0], scales[1]])))
            }
            _ => {
                let mut floors = Floors::new(scale(reference, &scales, &mut scaled), space.tuning);
                for slot in members.slots() {
                    floors.place(slot, scale(members.point(slot), &scales, &mut scaled));
                }
                Method::Floors(Box::new(floors))
            }
        };
        Self { method, scales, reference: reference.to_vec(), scaled }
    }

    /// Gives `weakest` the offer's contribution, and every member's that could be the least.
    #[inline]
    pub fn search(
        &mut self,
        z: &[f64],
        members: &Members,
        interrupt: &Interrupt,
        weakest: &mut Weakest,
    ) -> Result<(), Error> {
        match &mut self.method {
            Method::Steps(steps) => {
                steps.search(z, members, weakest);
                Ok(())
            }
            Method::Floors(floors) => {
                floors.search(scale(z, &self.scales, &mut self.scaled), interrupt, weakest)
            }
        }
    }

    pub fn entered(&mut self, slot: Slot, members: &Members) {
        match &mut self.method {
            Method::Steps(steps) => steps.entered(slot, members),
            Method::Floors(floors) => {
                floors.entered(slot, scale(members.point(slot), &self.scales, &mut self.scaled));
            }
        }
    }

    pub fn leaving(&mut self, slot: Slot, members: &Members) {
        match &mut self.method {
            Method::Steps(steps) => steps.leaving(slot, members),
            Method::Floors(floors) => floors.leaving(slot),
        }
    }

    pub fn is_consistent(&self, members: &Members) -> bool {
        match &self.method {
            Method::Steps(steps) => steps.is_consistent(members),
            Method::Floors(floors) => {
                let mut scaled = self.scaled.clone();
                let holds = |slot| {
                    floors.holds(slot, scale(members.point(slot), &self.scales, &mut scaled))
                };
                floors.len() == members.len() && members.slots().all(holds)
            }
        }
    }
}
