//! What an archive tells about itself.

use std::any::Any;

use super::Archive;
use super::engine::Engine;
use crate::points::{OnInvalid, Options, PerObjective, Points};
use crate::rule::{Grid, Outcome, Reduce, Report};
use crate::support::Error;
use crate::support::error::same_length;
use crate::volume::reference::MARGIN;
use crate::volume::{hypervolume, reference_point};

/// A member of an archive.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member<'a, P> {
    /// The position of its offer, from 0.
    pub id: u64,
    /// Its objective values, as they were offered.
    pub point: Vec<f64>,
    /// What was offered with it.
    pub payload: Option<&'a P>,
}

impl<P> Archive<P> {
    /// The number of members. Twins do not count.
    pub fn len(&self) -> usize {
        self.engine.members.len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of objectives, once a setting or the first offer has fixed it.
    pub fn n_objectives(&self) -> Option<usize> {
        self.engine.n_objectives()
    }

    /// The members, in order of arrival.
    pub fn members(&self) -> impl ExactSizeIterator<Item = Member<'_, P>> {
        let Engine { members, space, .. } = &self.engine;
        members.in_order().into_iter().map(|slot| {
            let id = members.id(slot);
            Member { id, point: space.oriented(members.point(slot)), payload: self.payload(id) }
        })
    }

    /// The members' points in order of arrival, row after row.
    pub fn points(&self) -> Vec<f64> {
        let Engine { members, space, .. } = &self.engine;
        space.oriented(&members.gather(&members.in_order()))
    }

    /// The members' ids, in order of arrival.
    pub fn ids(&self) -> Vec<u64> {
        let members = &self.engine.members;
        let mut ids: Vec<u64> = members.slots().map(|slot| members.id(slot)).collect();
        ids.sort_unstable();
        ids
    }

    /// The payload of a member or a twin.
    pub fn payload(&self, id: u64) -> Option<&P> {
        self.payloads.get(&id)
    }

    /// Every payload held, with its id, in no particular order.
    pub fn payloads(&self) -> impl Iterator<Item = (u64, &P)> {
        self.payloads.iter().map(|(&id, payload)| (id, payload))
    }

    /// The ids of a member's twins: the later offers that equalled it, under `keep_duplicates`.
    pub fn duplicates(&self, id: u64) -> &[u64] {
        self.engine.twins.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The ids, twins too, that left during the last call that offered: by offer, then rising.
    pub fn evicted(&self) -> &[u64] {
        &self.engine.evicted
    }

    /// The number of offers so far, which is the next one's id.
    #[inline]
    pub fn offered(&self) -> u64 {
        self.engine.offered
    }

    /// The number of offers that had this outcome.
    pub fn count(&self, outcome: Outcome) -> u64 {
        self.engine.counts[outcome.position()]
    }

    /// The violation that all members share: the least offered so far, or 0 before any.
    pub fn violation(&self) -> f64 {
        self.engine.violation.unwrap_or(0.0)
    }

    /// Which objectives are maximised.
    pub fn maximized(&self) -> &PerObjective<bool> {
        &self.engine.options.maximize
    }

    /// The seed of the rule's random choices.
    pub fn seed(&self) -> u64 {
        self.engine.options.seed
    }

    /// What happens to an invalid point.
    pub fn on_invalid(&self) -> OnInvalid {
        self.engine.options.on_invalid
    }

    /// Whether an offer that equals a member is kept as its twin.
    pub fn keeps_duplicates(&self) -> bool {
        self.engine.options.keep_duplicates
    }

    /// The rule.
    pub fn rule(&self) -> &dyn Reduce {
        self.engine.rule.as_ref()
    }

    /// The rule, if it is of this type.
    pub fn rule_as<R: Reduce>(&self) -> Option<&R> {
        (self.rule() as &dyn Any).downcast_ref()
    }

    /// The grid over the members, if the rule is an [`AdaptiveGrid`](crate::AdaptiveGrid) and there
    /// are any.
    pub fn grid(&self) -> Option<Grid> {
        let Engine { rule, members, space, .. } = &self.engine;
        if self.is_empty() { None } else { rule.report_grid(members, space) }
    }

    /// The rule's present reference point, if it has one.
    ///
    /// Until a [`Hypervolume`](crate::Hypervolume) that finds its own has needed one, it is
    /// [`reference_point`] of the members, with a margin of a tenth.
    pub fn reference(&self) -> Option<Vec<f64>> {
        let report = self.report();
        report.reference.or_else(|| {
            let values = report.uses_reference.then(|| self.points())?;
            let points = Points::trusted(&values, self.n_objectives()?);
            reference_point(&[points], MARGIN, &self.function_options()).ok()
        })
    }

    /// The volume that the members dominate, by default up to the rule's reference.
    pub fn hypervolume(&self, reference: Option<&[f64]>) -> Result<f64, Error> {
        let reference = match reference.map(<[f64]>::to_vec).or_else(|| self.reference()) {
            Some(reference) => reference,
            None if self.report().uses_reference => return Ok(0.0),
            None => return Err(Error::NoReference),
        };
        let (values, width) = (self.points(), self.n_objectives().unwrap_or(reference.len()));
        same_length("the reference", width, reference.len())?;
        hypervolume(Points::new(&values, width)?, &reference, &self.function_options())
    }

    pub(super) fn function_options(&self) -> Options {
        let options = Options::new().maximize(self.maximized().clone());
        options.interrupt(self.interrupt().clone()).tuning(self.engine.options.tuning)
    }

    /// The present epsilon of each objective, if the rule has one.
    pub fn epsilon(&self) -> Option<Vec<f64>> {
        self.report().epsilon
    }

    /// Under an epsilon rule, the epsilon within which a member covers each point offered so far.
    ///
    /// That includes the offers to any archive that was merged into this one. It is infinite if
    /// such an archive dropped offers under a rule with no bound, or with one on another scale.
    pub fn error_bound(&self) -> Option<Vec<f64>> {
        self.report().error_bound
    }

    /// Under an epsilon rule, how many offers were an improvement by its measure.
    pub fn progress(&self) -> Option<u64> {
        self.report().progress
    }

    fn report(&self) -> Report {
        if self.engine.is_started() {
            return self.rule().report();
        }
        // Until it starts, a rule has no state, or after `clear` that of the last run.
        let fresh = |n_objectives| Some(self.engine.started(n_objectives).ok()?.rule.report());
        self.n_objectives().and_then(fresh).unwrap_or_else(|| Report {
            // This does not depend on the number of objectives, so any number will do.
            uses_reference: fresh(1).is_some_and(|report| report.uses_reference),
            ..Report::default()
        })
    }
}
