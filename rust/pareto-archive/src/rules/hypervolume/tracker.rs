//! Follows the members' contributions. This file picks the method for the number of objectives.

use super::two_objectives::TwoObjectives;
use crate::contract::{Members, Offer};
use crate::index::Slot;
use crate::points::Space;
use crate::support::blocks::Blocks;
use crate::support::{Error, Interrupt, Tuning};
use crate::volume::Exclusive;
use crate::volume::least_contributor::{Contributor, Contributors, Units};

#[derive(Clone, Debug)]
enum Method {
    Two(Box<TwoObjectives>),
    More(Contributors),
}

fn contributor(slot: Slot, members: &Members) -> Contributor<'_> {
    (slot, members.id(slot), members.point(slot))
}

fn contributors(members: &Members) -> Vec<Contributor<'_>> {
    members.slots().map(|slot| contributor(slot, members)).collect()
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
                    Method::More(more) => {
                        more.contest(offer.point(), margins, offer.draws(), offer.interrupt())
                    }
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
            _ => {
                let all = contributors(members);
                Method::More(Contributors::new(&all, reference, &units, tuning, interrupt)?)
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
                Method::More(more) => more.move_reference(reference, members.slots()),
            }
        }
    }

    pub fn entered(&mut self, slot: Slot, members: &Members) {
        match &mut self.method {
            Method::Two(two) => two.entered(slot, members),
            Method::More(more) => more.insert(contributor(slot, members)),
        }
    }

    pub fn leaving(&mut self, slot: Slot, members: &Members) {
        match &mut self.method {
            Method::Two(two) => two.leaving(slot, members),
            Method::More(more) => more.remove(slot),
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
            Method::More(more) => more.holds(&contributors(members), contribution),
        }
    }
}
