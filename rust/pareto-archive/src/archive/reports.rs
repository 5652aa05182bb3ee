//! What an archive tells about itself.

use std::any::Any;
use std::ops::RangeInclusive;

use super::Archive;
use super::engine::Engine;
use crate::contract::{Fields, Outcome, Reduce, Scale, report};
use crate::points::{OnInvalid, PerObjective};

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
        let n_names = Some(self.names().labels().len()).filter(|&count| count > 0);
        self.engine.n_objectives().or(n_names)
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

    /// The values that the rule can take in each objective, once their number is known.
    pub fn valid_values(&self) -> Vec<RangeInclusive<f64>> {
        let n_objectives = self.n_objectives().unwrap_or(0);
        let ranges =
            |engine: &Engine| (0..n_objectives).map(|at| engine.rule.valid_values(at)).collect();
        match self.engine.is_started() {
            true => ranges(&self.engine),
            false => self.engine.started(n_objectives).as_ref().map(ranges).unwrap_or_default(),
        }
    }

    /// The rule.
    pub fn rule(&self) -> &dyn Reduce {
        self.engine.rule.as_ref()
    }

    /// The rule, if it is of this type.
    pub fn rule_as<R: Reduce>(&self) -> Option<&R> {
        (self.rule() as &dyn Any).downcast_ref()
    }

    /// The present epsilon of each objective, if the rule has one.
    pub fn epsilon(&self) -> Option<Vec<f64>> {
        self.rule_state().require("epsilon").ok()
    }

    /// Under an epsilon rule, the epsilon within which a member covers each point offered so far.
    ///
    /// That includes the offers to any archive that was merged into this one. It is infinite if
    /// such an archive dropped offers under a rule with no bound, or with one on another scale.
    pub fn error_bound(&self) -> Option<Vec<f64>> {
        let mut bound: Vec<f64> = self.rule_state().require("error_bound").ok()?;
        // With no scale, the inherited error is infinite, and either scale keeps it so.
        let scale = self.error_scale().unwrap_or_default();
        for (own, &inherited) in bound.iter_mut().zip(&self.notes.inherited_error) {
            *own = scale.total_error(*own, inherited);
        }
        Some(bound)
    }

    /// The scale of the error bound, if the rule names one.
    pub(super) fn error_scale(&self) -> Option<Scale> {
        Scale::named(&self.rule_state().require::<String>(report::SCALE).ok()?)
    }

    /// Under an epsilon rule, how many offers were an improvement by its measure.
    pub fn progress(&self) -> Option<u64> {
        self.rule_state().require("progress").ok()
    }

    /// Empty until the number of objectives is known.
    pub(super) fn rule_state(&self) -> Fields {
        self.n_objectives().map(|n_objectives| self.state_with(n_objectives)).unwrap_or_default()
    }

    pub(super) fn state_with(&self, n_objectives: usize) -> Fields {
        if self.engine.is_started() {
            return self.rule().state();
        }
        // Until it starts, a rule has no state, or after `clear` that of the last run.
        self.engine.started(n_objectives).map(|engine| engine.rule.state()).unwrap_or_default()
    }
}
