//! Follows the members' contributions. This file picks the method for the number of objectives.

use super::lazy::LazyContest;
use super::many_objectives::ManyObjectives;
use super::three_objectives::ThreeObjectives;
use super::triangulation::MAX_POINTS;
use super::two_objectives::TwoObjectives;
use super::units::Units;
use crate::contract::{Members, Offer};
use crate::index::Slot;
use crate::points::Space;
use crate::support::blocks::Blocks;
use crate::support::{Error, Interrupt, Tuning};
use crate::volume::Exclusive;

#[derive(Clone, Debug)]
enum Method {
    Two(Box<TwoObjectives>),
    Three(Box<LazyContest<ThreeObjectives>>),
    Many(Box<LazyContest<ManyObjectives>>),
}

#[derive(Clone, Debug)]
pub(super) struct Tracker {
    method: Method,
    units: Units,
    reference: Vec<f64>,
}

impl Tracker {
    /// The member that an offer inside the reference replaces, if any. `best` has the best values
    /// of the members and the offer. The tracker is built here, and again when the units no longer suit.
    #[inline]
    pub fn contest(
        kept: &mut Option<Self>,
        offer: &Offer<'_>,
        members: &Members,
        (best, reference): (&[f64], &[f64]),
        space: &Space,
    ) -> Result<Option<Slot>, Error> {
        loop {
            if let Some(tracker) = kept
                && let Some(margins) = tracker.units.margins(best, reference)
            {
                tracker.move_reference(reference, members);
                return match &mut tracker.method {
                    Method::Two(two) => two.contest(offer, members, margins),
                    Method::Three(three) => three.contest(offer, margins),
                    Method::Many(many) => many.contest(offer, margins),
                };
            }
            // The old tracker goes first, so that the two never take memory together.
            *kept = None;
            let units = Units::new(best, reference);
            *kept = Some(Self::new(members, units, reference, space.tuning, offer.interrupt())?);
        }
    }

    #[cold]
    fn new(
        members: &Members,
        units: Units,
        reference: &[f64],
        tuning: Tuning,
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        let method = match (reference.len(), tuning.volume) {
            (2, None) => Method::Two(Box::new(TwoObjectives::new(members, reference, &units))),
            (3, None) if members.len() < MAX_POINTS => {
                let geometry = ThreeObjectives::new(members.len(), reference, &units, tuning);
                Method::Three(Box::new(LazyContest::new(geometry, members, interrupt)?))
            }
            _ => {
                let geometry = ManyObjectives::new(members.len(), reference, &units, tuning);
                Method::Many(Box::new(LazyContest::new(geometry, members, interrupt)?))
            }
        };
        Ok(Self { method, units, reference: reference.to_vec() })
    }

    #[inline]
    fn move_reference(&mut self, reference: &[f64], members: &Members) {
        if self.reference != reference {
            self.reference.copy_from_slice(reference);
            match &mut self.method {
                Method::Two(two) => two.move_reference(reference, members),
                Method::Three(three) => three.move_reference(reference, members),
                Method::Many(many) => many.move_reference(reference, members),
            }
        }
    }

    pub fn entered(&mut self, slot: Slot, members: &Members) {
        match &mut self.method {
            Method::Two(two) => two.entered(slot, members),
            Method::Three(three) => three.entered(slot, members),
            Method::Many(many) => many.entered(slot, members),
        }
    }

    pub fn leaving(&mut self, slot: Slot, members: &Members) {
        match &mut self.method {
            Method::Two(two) => two.leaving(slot, members),
            Method::Three(three) => three.leaving(slot),
            Method::Many(many) => many.leaving(slot),
        }
    }

    /// Checks every value against a contribution that is measured afresh, against all the members.
    pub fn is_consistent(&self, members: &Members, tuning: Tuning) -> bool {
        let scaled = |point| self.units.scaled(point).collect::<Vec<f64>>();
        let (mut rows, mut exclusive) = (Blocks::new(self.reference.len()), Exclusive::new(tuning));
        for slot in members.slots() {
            rows.put(slot.index(), &scaled(members.point(slot)));
        }
        let (reference, never) = (scaled(&self.reference), Interrupt::default());
        let contribution = |slot: Slot| {
            let point = scaled(members.point(slot));
            exclusive
                .volume(&point, Some(slot.index()), &rows, &reference, &never)
                .unwrap_or(f64::NAN)
        };
        match &self.method {
            Method::Two(two) => two.holds(members),
            Method::Three(three) => three.holds(members, contribution),
            Method::Many(many) => many.holds(members, contribution),
        }
    }
}
