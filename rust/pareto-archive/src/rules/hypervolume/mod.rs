//! The rule of Knowles and Corne (2002), Figure 8, which calls the hypervolume the S metric.
//!
//! A *contest* is an offer to a full archive that dominates no member. This file settles the
//! reference for it, and `tracker` finds the member, if any, that loses its place.

mod tracker;
mod two_objectives;

use std::ops::RangeInclusive;

use super::shared::adaptive_reference::AdaptiveReference;
use super::shared::extremes::Extremes;
use super::shared::reference::{LARGEST, fixed_reference, given_reference};
use crate::contract::{Fields, Members, Offer, Outcome, Reduce, report};
use crate::index::Slot;
use crate::points::dominance::is_inside;
use crate::points::{PerObjective, Space};
use crate::support::error::ensure;
use crate::support::scalar::{higher, lower};
use crate::support::{Error, limits};
use tracker::Tracker;

/// Keeps at most `capacity` points. When full, it makes the swap that most raises the hypervolume.
///
/// An offer replaces a member that contributes least, if it contributes more itself. Among equal
/// members it draws uniformly, with the oldest first. A gain of less than one part in 2⁴⁰ is no
/// gain, so rounding cannot make the archive cycle. Values must lie within ±1e300.
///
/// ```
/// use pareto_archive::{Archive, Hypervolume, Outcome};
///
/// let mut archive: Archive = Archive::new(Hypervolume::new(2)?.with_reference(&[9.0, 9.0])?);
/// archive.extend(&[[0.0, 8.0], [7.0, 0.0]])?;
/// assert_eq!(archive.add(&[3.0, 3.0])?, Outcome::Size);
/// assert_eq!(archive.hypervolume(None)?, 42.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hypervolume {
    capacity: usize,
    given: Option<PerObjective<f64>>,
    run: ExactState,
}

/// Everything but the settings. `start` resets it.
#[derive(Clone, Debug, Default)]
struct ExactState {
    space: Space,
    extremes: Extremes,
    /// The extent of the members and the offer.
    low: Vec<f64>,
    high: Vec<f64>,
    reference: AdaptiveReference,
    /// The reference as it will be if the offer is not interrupted.
    next_reference: AdaptiveReference,
    /// Built at the first contest, so that an archive that never fills pays nothing.
    tracker: Option<Tracker>,
}

impl Hypervolume {
    /// A rule that keeps at most `capacity` points, and finds its own reference.
    ///
    /// The reference follows the members, leaves out far outliers, and settles in a finite space.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn new(capacity: usize) -> Result<Self, Error> {
        Ok(Self { capacity: limits::capacity(capacity)?, given: None, run: ExactState::default() })
    }

    /// Fixes the reference. A point that is not strictly inside it has no volume.
    ///
    /// # Errors
    ///
    /// If it has no values, or one that is not from -1e300 to 1e300.
    pub fn with_reference(self, reference: &[f64]) -> Result<Self, Error> {
        Ok(Self { given: Some(given_reference(reference.to_vec().into())?), ..self })
    }

    /// Fixes the reference at the same value in every objective, however many there are.
    ///
    /// # Errors
    ///
    /// If the value is not from -1e300 to 1e300.
    pub fn with_uniform_reference(self, value: f64) -> Result<Self, Error> {
        Ok(Self { given: Some(given_reference(value.into())?), ..self })
    }
}

impl super::Listed for Hypervolume {
    const NAME: &'static str = "hypervolume";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        let rule = Self::new(settings.require("capacity")?)?;
        Ok(Self { given: settings.get("reference")?.map(given_reference).transpose()?, ..rule })
    }
}

impl Reduce for Hypervolume {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        if let Some(outcome) = offer.uncontested(members, self.capacity) {
            self.run.reference.drop_dominated_witnesses(offer.point());
            return Ok(outcome);
        }
        let (run, z) = (&mut self.run, offer.point());
        run.extremes.refresh(members);
        let extent = run.low.iter_mut().zip(&mut run.high);
        for (([least, greatest], &value), (low, high)) in
            run.extremes.sides().iter().zip(z).zip(extent)
        {
            (*low, *high) = (lower(least.value, value), higher(greatest.value, value));
        }
        let adapts = self.given.is_none() && !run.reference.is_unchanged_by(&run.low, &run.high, z);
        if adapts {
            run.next_reference.update_from(&run.reference, &run.low, &run.high, members, z);
        }
        let reference =
            if adapts { run.next_reference.reference() } else { run.reference.reference() };
        let mut loser = None;
        if is_inside(z, reference) {
            let extent = (&run.low[..], reference);
            loser = Tracker::contest(&mut run.tracker, offer, members, extent, &run.space)?;
        }
        if adapts {
            std::mem::swap(&mut run.reference, &mut run.next_reference);
        }
        let Some(loser) = loser else { return Ok(Outcome::SteadyState) };
        evict.push(loser);
        Ok(Outcome::Size)
    }

    fn n_objectives(&self) -> Option<usize> {
        self.given.as_ref()?.n_objectives()
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        let fixed = fixed_reference(self.given.as_ref(), space)?.map(AdaptiveReference::fixed);
        self.run = ExactState {
            space: space.clone(),
            low: vec![0.0; space.n_objectives()],
            high: vec![0.0; space.n_objectives()],
            reference: fixed.unwrap_or_default(),
            ..ExactState::default()
        };
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        -LARGEST..=LARGEST
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        self.run.extremes.entered(slot, members.point(slot));
        if let Some(tracker) = &mut self.run.tracker {
            tracker.entered(slot, members);
        }
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        self.run.extremes.leaving(slot, members.point(slot));
        if let Some(tracker) = &mut self.run.tracker {
            tracker.leaving(slot, members);
        }
    }

    fn may_be_slow(&self) -> bool {
        /// Up to here, even the first contest in three objectives takes a few milliseconds.
        const QUICK_CAPACITY: usize = 1000;
        self.run.space.n_objectives() > 3 || self.capacity > QUICK_CAPACITY
    }

    fn has_memory(&self) -> bool {
        self.given.is_none()
    }

    fn settings(&self) -> Option<Fields> {
        Some(super::named(self).with_some("reference", self.given.clone()))
    }

    fn state(&self) -> Fields {
        let ExactState { reference, space, .. } = &self.run;
        let corner = space.oriented(reference.reference());
        let scaled_to = (self.given.is_none() && !corner.is_empty()).then(|| corner.clone());
        reference
            .state(space)
            .with(report::REFERENCE, corner)
            .with_some(report::SCALED_TO, scaled_to)
    }

    fn restore(&mut self, state: &Fields, _: &Members) -> Result<(), Error> {
        if self.given.is_none() {
            self.run.reference = AdaptiveReference::restored(state, &self.run.space)?;
        }
        Ok(())
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        ensure(self.run.extremes.is_consistent(members), "the extremes are out of date")?;
        let tracked = self
            .run
            .tracker
            .as_ref()
            .is_none_or(|tracker| tracker.is_consistent(members, self.run.space.tuning));
        ensure(tracked, "the contributions are out of date")
    }
}
