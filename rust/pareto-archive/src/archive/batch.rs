//! Offering many points in one call.
//!
//! The engine takes the whole batch without touching a payload. Only the rows that are still held
//! at the end are then asked for theirs.

use rustc_hash::FxHashMap;

use super::engine::Engine;
use super::{Archive, Notes};
use crate::contract::{Outcome, Reduce};
use crate::points::{IntoPoints, Points};
use crate::support::Error;

type PayloadOf<'a, P> = Option<&'a mut dyn FnMut(usize) -> Option<P>>;

/// An archive between two offers of a batch.
pub struct Unfinished<'a, P> {
    engine: &'a Engine,
    outcomes: &'a [Outcome],
    earlier_payloads: &'a FxHashMap<u64, P>,
    notes: &'a Notes,
}

impl<P> Unfinished<'_, P> {
    /// The rule, which has started.
    pub fn rule(&self) -> &dyn Reduce {
        self.engine.rule.as_ref()
    }

    /// A copy of the archive as it would be if the batch ended here.
    pub fn to_archive(&self, payload: PayloadOf<'_, P>) -> Archive<P>
    where
        P: Clone,
    {
        let mut archive = Archive {
            engine: self.engine.clone(),
            payloads: self.earlier_payloads.clone(),
            notes: self.notes.clone(),
        };
        if archive.offered() == 0 {
            // An archive counts as started only once it has had an offer.
            archive.clear();
        }
        archive.settle_payloads(self.outcomes, payload);
        archive
    }
}

impl<P> Archive<P> {
    /// Offers feasible points in order, having checked them all.
    ///
    /// # Errors
    ///
    /// Those of [`add_with`](Archive::add_with), for any row. No row is then offered, except that
    /// an interrupted batch keeps those that it had finished.
    pub fn extend<'a>(&mut self, points: impl IntoPoints<'a>) -> Result<Vec<Outcome>, Error> {
        self.extend_with(points, None, None)
    }

    /// Like [`extend`](Archive::extend), with a violation for each row and with payloads.
    ///
    /// `payload` is given a row's number, and is asked only for rows that are held at the end.
    ///
    /// # Errors
    ///
    /// Those of [`extend`](Archive::extend), and if the violations are not one for each row.
    pub fn extend_with<'a>(
        &mut self,
        points: impl IntoPoints<'a>,
        payload: Option<&mut dyn FnMut(usize) -> Option<P>>,
        violations: Option<&[f64]>,
    ) -> Result<Vec<Outcome>, Error> {
        self.extend_with_pauses(points.into_points()?.as_points(), payload, violations, &mut |_| {
            Ok(())
        })
    }

    /// Like `extend_with`, and often calls `pause` between two offers: just before the interrupt
    /// is asked, and under a slow rule at the start and after each offer that the rule decides.
    #[doc(hidden)]
    pub fn extend_with_pauses(
        &mut self,
        points: Points<'_>,
        payload: PayloadOf<'_, P>,
        violations: Option<&[f64]>,
        pause: &mut dyn FnMut(&Unfinished<'_, P>) -> Result<(), Error>,
    ) -> Result<Vec<Outcome>, Error> {
        if self.must_settle() && !points.is_empty() {
            let batch = |archive: &mut Self| archive.run_batch(points, payload, violations, pause);
            return self.settling(points.n_objectives(), batch);
        }
        self.run_batch(points, payload, violations, pause)
    }

    fn run_batch(
        &mut self,
        points: Points<'_>,
        payload: PayloadOf<'_, P>,
        violations: Option<&[f64]>,
        pause: &mut dyn FnMut(&Unfinished<'_, P>) -> Result<(), Error>,
    ) -> Result<Vec<Outcome>, Error> {
        let (first, mut outcomes) = (self.offered(), Vec::new());
        let (earlier_payloads, notes) = (&self.payloads, &self.notes);
        let result =
            self.engine.extend(points, violations, &mut outcomes, &mut |engine, outcomes| {
                pause(&Unfinished { engine, outcomes, earlier_payloads, notes })
            });
        if self.offered() > first {
            self.settle_payloads(&outcomes, payload);
        }
        result.map(|()| outcomes)
    }

    /// After the offers with these outcomes, drops and adds payloads to match the members.
    fn settle_payloads(&mut self, outcomes: &[Outcome], payload: PayloadOf<'_, P>) {
        let first = self.offered() - outcomes.len() as u64;
        self.drop_evicted_payloads(first);
        if let Some(payload) = payload {
            let mut held: Vec<bool> = outcomes.iter().map(|&o| self.holds_offer(o)).collect();
            for id in self.engine.evicted.iter().filter(|&&id| id >= first) {
                held[(id - first) as usize] = false;
            }
            let rows = (0..held.len()).filter(|&row| held[row]);
            self.payloads.extend(rows.filter_map(|r| Some((first + r as u64, payload(r)?))));
        }
    }
}
