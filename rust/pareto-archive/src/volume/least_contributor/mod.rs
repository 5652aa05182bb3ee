//! Following the least contributor of a set of points, as points come and go.
//!
//! The `Hypervolume` rule asks this for each contested offer, and `select` for each row that it
//! drops or tries in a swap. This file picks the geometry for the number of objectives.

mod inner_boxes;
mod lazy;
mod many_objectives;
mod margins;
mod ranking;
mod three_objectives;
mod triangulation;
mod units;

pub(crate) use margins::Margins;
pub(crate) use ranking::{Accuracy, Measure, Ranking};
pub(crate) use units::Units;

use crate::index::Slot;
use crate::support::{Draws, Error, Interrupt, Tuning};
use lazy::LazyContest;
use many_objectives::ManyObjectives;
use three_objectives::ThreeObjectives;
use triangulation::MAX_POINTS;

/// A point in the set: where its owner keeps it, an id that orders ties, and its oriented values.
pub(crate) type Contributor<'a> = (Slot, u64, &'a [f64]);

/// Mutually nondominated points in two or more objectives, called *members*, by contribution.
#[derive(Clone, Debug)]
pub(crate) struct Contributors(ByGeometry);

#[derive(Clone, Debug)]
enum ByGeometry {
    Three(Box<LazyContest<ThreeObjectives>>),
    Many(Box<LazyContest<ManyObjectives>>),
}

macro_rules! either {
    ($geometry:expr, $contest:ident => $code:expr) => {
        match $geometry {
            ByGeometry::Three($contest) => $code,
            ByGeometry::Many($contest) => $code,
        }
    };
}

impl Contributors {
    pub fn new(
        members: &[Contributor<'_>],
        reference: &[f64],
        units: &Units,
        tuning: Tuning,
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        let count = members.len();
        Ok(Self(if reference.len() == 3 && tuning.volume.is_none() && count < MAX_POINTS {
            let geometry = ThreeObjectives::new(count, reference, units, tuning);
            ByGeometry::Three(Box::new(LazyContest::new(geometry, members, interrupt)?))
        } else {
            let geometry = ManyObjectives::new(count, reference, units, tuning);
            ByGeometry::Many(Box::new(LazyContest::new(geometry, members, interrupt)?))
        }))
    }

    /// The member whose swap for a point adds the most volume, if any adds some. `draws` chooses
    /// among equals. The point must be inside the reference, and nondominated with the members.
    #[inline]
    pub fn contest(
        &mut self,
        point: &[f64],
        margins: Margins,
        draws: Draws,
        interrupt: &Interrupt,
    ) -> Result<Option<Slot>, Error> {
        either!(&mut self.0, members => members.contest(point, margins, draws, interrupt))
    }

    /// The member that contributes least, and of equals the one with the least id.
    pub fn least(&mut self, margins: Margins, stop: &Interrupt) -> Result<Option<Slot>, Error> {
        either!(&mut self.0, members => members.least(margins, stop))
    }

    /// Keeps a member from ever being the least contributor, so long as the reference stays.
    pub fn protect(&mut self, slot: Slot) {
        either!(&mut self.0, members => members.protect(slot));
    }

    #[inline]
    pub fn insert(&mut self, member: Contributor<'_>) {
        either!(&mut self.0, members => members.insert(member));
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) {
        either!(&mut self.0, members => members.remove(slot));
    }

    /// `slots` are those of all the members.
    pub fn move_reference(&mut self, reference: &[f64], slots: impl Iterator<Item = Slot>) {
        either!(&mut self.0, members => members.move_reference(reference, slots));
    }

    /// Checks that it has just these members, with values that suit the given contributions.
    pub fn holds(&self, all: &[Contributor<'_>], contribution: impl FnMut(Slot) -> f64) -> bool {
        either!(&self.0, members => members.holds(all, contribution))
    }
}
