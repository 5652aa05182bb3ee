//! Offers that hand back every payload that the archive does not keep.

use std::{fmt, mem};

use super::Archive;
use crate::contract::Outcome;
use crate::points::IntoPoints;
use crate::support::Error;
use crate::support::error::same_length;

/// What [`Archive::offer`] did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Receipt<P> {
    /// What became of the point.
    pub outcome: Outcome,
    /// The offer's own payload, unless it is now held, as a member's or a twin's.
    pub refused: Option<P>,
    /// The ids and payloads that left, in the order of [`Archive::evicted`].
    pub evicted: Vec<(u64, P)>,
}

/// What [`Archive::offer_all`] did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BatchReceipt<P> {
    /// What became of each row.
    pub outcomes: Vec<Outcome>,
    /// The ids and payloads of the rows that were never held, in order.
    pub refused: Vec<(u64, P)>,
    /// The ids and payloads that left, those of this batch too.
    pub evicted: Vec<(u64, P)>,
}

/// An offer that failed, with the payloads that would otherwise be lost. `?` makes it an [`Error`].
#[non_exhaustive]
pub struct OfferError<T> {
    /// Why it failed.
    pub error: Error,
    /// The payload. For a batch, those that never entered, in order, and then any that left.
    pub returned: T,
}

impl<T> fmt::Debug for OfferError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OfferError").field("error", &self.error).finish_non_exhaustive()
    }
}

impl<T> fmt::Display for OfferError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl<T> std::error::Error for OfferError<T> {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.error.source()
    }
}

impl<T> From<OfferError<T>> for Error {
    fn from(failure: OfferError<T>) -> Self {
        failure.error
    }
}

impl<P> Archive<P> {
    /// Like [`add_with`](Archive::add_with), but drops no payload, so that you can use it again.
    ///
    /// ```
    /// use pareto_archive::{Archive, Unbounded};
    ///
    /// let mut archive = Archive::new(Unbounded);
    /// archive.offer(&[2.0, 2.0], "first", 0.0)?;
    /// assert_eq!(archive.offer(&[3.0, 3.0], "worse", 0.0)?.refused, Some("worse"));
    /// assert_eq!(archive.offer(&[1.0, 1.0], "better", 0.0)?.evicted, [(0, "first")]);
    /// # Ok::<(), pareto_archive::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `add_with`, with the payload.
    pub fn offer(
        &mut self,
        point: &[f64],
        payload: P,
        violation: f64,
    ) -> Result<Receipt<P>, OfferError<P>> {
        let id = self.offered();
        let outcome = match self.decide(point, violation) {
            Ok(outcome) => outcome,
            Err(error) => return Err(OfferError { error, returned: payload }),
        };
        let refused = self.hold_or_refuse(id, outcome, payload);
        Ok(Receipt { outcome, refused, evicted: self.take_evicted_payloads() })
    }

    /// Like [`extend_with`](Archive::extend_with), with a payload for each row, and drops none.
    ///
    /// # Errors
    ///
    /// Those of `extend_with`, and if the payloads are not one for each row. The error holds every
    /// payload that the archive does not.
    pub fn offer_all<'a>(
        &mut self,
        points: impl IntoPoints<'a>,
        payloads: Vec<P>,
        violations: Option<&[f64]>,
    ) -> Result<BatchReceipt<P>, OfferError<Vec<P>>> {
        let (first, n_payloads) = (self.offered(), payloads.len());
        let mut was_ever_held = vec![false; n_payloads];
        // The batch runs without the payloads, since it would drop those that leave.
        let earlier = mem::take(&mut self.payloads);
        let result = points.into_points().and_then(|points| {
            same_length("payloads", points.as_points().len(), n_payloads)?;
            let mut mark = |row: usize| {
                was_ever_held[row] = true;
                None
            };
            self.extend_with(points.as_points(), Some(&mut mark), violations)
        });
        self.payloads = earlier;
        // A batch that was interrupted keeps the rows that it finished.
        let has_changed = self.offered() > first;
        if has_changed {
            for id in self.engine.evicted.iter().filter(|&&id| id >= first) {
                was_ever_held[(id - first) as usize] = true;
            }
        }
        let mut refused = Vec::new();
        for ((id, payload), was_held) in (first..).zip(payloads).zip(was_ever_held) {
            if was_held {
                self.payloads.insert(id, payload);
            } else {
                refused.push((id, payload));
            }
        }
        let evicted = if has_changed { self.take_evicted_payloads() } else { Vec::new() };
        match result {
            Ok(outcomes) => Ok(BatchReceipt { outcomes, refused, evicted }),
            Err(error) => {
                let returned = refused.into_iter().chain(evicted).map(|(_, payload)| payload);
                Err(OfferError { error, returned: returned.collect() })
            }
        }
    }

    fn hold_or_refuse(&mut self, id: u64, outcome: Outcome, payload: P) -> Option<P> {
        if !self.holds_offer(outcome) {
            return Some(payload);
        }
        self.payloads.insert(id, payload);
        None
    }

    fn take_evicted_payloads(&mut self) -> Vec<(u64, P)> {
        let evicted = self.engine.evicted.iter();
        evicted.filter_map(|id| self.payloads.remove_entry(id)).collect()
    }
}
