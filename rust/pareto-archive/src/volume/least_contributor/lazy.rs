//! Finding the least contributor while measuring few contributions, as each is expensive.
//!
//! A [`Geometry`] measures the region that a point alone dominates, and knows whose regions a new
//! point overlaps. This file keeps the [`Ranking`] of contributions in step with it, and rejects
//! most offers before anything is changed.
//!
//! Invariant: each member's value in the ranking is a lower bound on its contribution.

use super::Contributor;
use super::margins::{Margins, SLACK};
use super::ranking::{Accuracy, Measure, Ranking};
use crate::index::Slot;
use crate::support::{Draws, Error, Interrupt};

/// Points by position, and the regions that each alone dominates. A point is first *stored*, and
/// counts among the others only once it has *joined* them.
pub(super) trait Geometry {
    fn store(&mut self, point: &[f64]) -> usize;

    /// Joins the stored points of a new tracker.
    fn join_all(&mut self, positions: &[usize], interrupt: &Interrupt) -> Result<(), Error>;

    /// What a stored point inside the reference would add.
    fn measure_offer(&mut self, offer: usize, interrupt: &Interrupt) -> Result<f64, Error>;

    /// Whether the offer just measured might leave some member's contribution below a limit.
    fn may_lower(
        &mut self,
        offer: usize,
        limit: f64,
        ranking: &mut Ranking,
        interrupt: &Interrupt,
    ) -> Result<bool, Error>;

    /// Joins the offer just measured, and lowers the values of the members whose regions it
    /// overlaps. Returns true if it also recorded the offer's own region, so that the measured
    /// volume can serve as the offer's value.
    fn join_offer(&mut self, offer: usize, ranking: &mut Ranking) -> bool;

    /// The same, for a point that was not measured.
    fn join(&mut self, position: usize, ranking: &mut Ranking);

    /// Forgets a point. The members next to it may gain, so their values become mere lower bounds.
    fn discard(&mut self, position: usize, ranking: &mut Ranking);

    /// `positions` are those of the members.
    fn move_reference(
        &mut self,
        reference: &[f64],
        positions: impl Iterator<Item = usize>,
        ranking: &mut Ranking,
    );

    /// See [`Measure::closely`].
    fn closely(&mut self, position: usize, interrupt: &Interrupt) -> Result<f64, Error>;

    /// See [`Measure::exactly`].
    fn exactly(&mut self, position: usize, interrupt: &Interrupt) -> Result<f64, Error>;

    fn holds(&self, position: usize, point: &[f64]) -> bool;

    fn is_consistent(&self) -> bool;
}

#[derive(Clone, Debug)]
pub(super) struct LazyContest<G> {
    geometry: G,
    ranking: Ranking,
    position_of: Vec<u32>,
    slot_of: Vec<Slot>,
    /// An offer that has won, and has joined the geometry although it is not yet a member. It is
    /// withdrawn if it does not enter.
    winner: Option<usize>,
    /// A lower bound on its contribution.
    winner_bound: f64,
}

struct Measurer<'a, G> {
    geometry: &'a mut G,
    interrupt: &'a Interrupt,
}

impl<G: Geometry> Measure for Measurer<'_, G> {
    fn closely(&mut self, position: usize) -> Result<f64, Error> {
        self.geometry.closely(position, self.interrupt)
    }

    fn exactly(&mut self, position: usize) -> Result<f64, Error> {
        self.geometry.exactly(position, self.interrupt)
    }
}

impl<G: Geometry + Clone> LazyContest<G> {
    pub fn new(
        geometry: G,
        members: &[Contributor<'_>],
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        let (ranking, position_of, slot_of) = Default::default();
        let mut lazy =
            Self { geometry, ranking, position_of, slot_of, winner: None, winner_bound: 0.0 };
        let positions: Vec<usize> =
            members.iter().map(|&(_, _, point)| lazy.geometry.store(point)).collect();
        lazy.geometry.join_all(&positions, interrupt)?;
        let mut pacer = interrupt.pacer();
        for (&member, position) in members.iter().zip(positions) {
            pacer.advance(16)?;
            let bound = lazy.geometry.closely(position, interrupt)? * (1.0 - SLACK);
            lazy.register(position, member, (bound, Accuracy::Close));
        }
        Ok(lazy)
    }

    fn register(
        &mut self,
        position: usize,
        (slot, id, _): Contributor<'_>,
        (bound, accuracy): (f64, Accuracy),
    ) {
        *slot.entry(&mut self.position_of) = position as u32;
        self.slot_of.resize(self.slot_of.len().max(position + 1), slot);
        self.slot_of[position] = slot;
        self.ranking.insert(position, id, bound, accuracy);
    }

    #[inline]
    pub fn contest(
        &mut self,
        point: &[f64],
        margins: Margins,
        draws: Draws,
        interrupt: &Interrupt,
    ) -> Result<Option<Slot>, Error> {
        self.withdraw_winner();
        let position = self.geometry.store(point);
        let loser = self.find_loser(position, margins, draws, interrupt);
        match loser {
            Ok(Some(_)) => self.winner = Some(position),
            _ => self.geometry.discard(position, &mut self.ranking),
        }
        Ok(loser?.map(|position| self.slot_of[position]))
    }

    #[inline]
    fn find_loser(
        &mut self,
        position: usize,
        margins: Margins,
        draws: Draws,
        interrupt: &Interrupt,
    ) -> Result<Option<usize>, Error> {
        let ranking = &mut self.ranking;
        let offered = self.geometry.measure_offer(position, interrupt)?;
        let limit = margins.gain_limit(offered);
        let mut measurer = Measurer { geometry: &mut self.geometry, interrupt };
        if !ranking.any_below(limit, &mut measurer)?
            && !measurer.geometry.may_lower(position, limit, ranking, interrupt)?
        {
            return Ok(None);
        }
        ranking.reserve(position);
        let is_known = measurer.geometry.join_offer(position, ranking);
        self.winner_bound = if is_known { offered * (1.0 - SLACK) } else { 0.0 };
        ranking.choose(
            offered,
            |measurer| measurer.exactly(position),
            margins,
            draws,
            &mut measurer,
        )
    }

    pub fn least(
        &mut self,
        margins: Margins,
        interrupt: &Interrupt,
    ) -> Result<Option<Slot>, Error> {
        self.withdraw_winner();
        let mut measurer = Measurer { geometry: &mut self.geometry, interrupt };
        Ok(self
            .ranking
            .oldest_least(margins, &mut measurer)?
            .map(|position| self.slot_of[position]))
    }

    /// An infinite value stays so whatever is taken from it, and is never measured again.
    pub fn protect(&mut self, slot: Slot) {
        self.ranking.set(self.position_of[slot.index()] as usize, f64::INFINITY, Accuracy::Bound);
    }

    /// A rule that wraps the caller may refuse an offer that has won here.
    #[inline]
    fn withdraw_winner(&mut self) {
        if let Some(position) = self.winner.take() {
            self.geometry.discard(position, &mut self.ranking);
        }
    }

    pub fn insert(&mut self, member @ (_, _, point): Contributor<'_>) {
        let position = self.winner.take_if(|&mut winner| self.geometry.holds(winner, point));
        let bound = position.map_or(0.0, |_| self.winner_bound);
        let position = position.unwrap_or_else(|| {
            self.withdraw_winner();
            let position = self.geometry.store(point);
            self.geometry.join(position, &mut self.ranking);
            position
        });
        self.register(position, member, (bound, Accuracy::Bound));
    }

    pub fn remove(&mut self, slot: Slot) {
        let position = self.position_of[slot.index()] as usize;
        self.ranking.remove(position);
        self.geometry.discard(position, &mut self.ranking);
    }

    pub fn move_reference(&mut self, reference: &[f64], slots: impl Iterator<Item = Slot>) {
        self.withdraw_winner();
        let positions = slots.map(|slot| self.position_of[slot.index()] as usize);
        self.geometry.move_reference(reference, positions, &mut self.ranking);
    }

    pub fn holds(
        &self,
        members: &[Contributor<'_>],
        mut contribution: impl FnMut(Slot) -> f64,
    ) -> bool {
        if self.winner.is_some() {
            let mut withdrawn = self.clone();
            withdrawn.withdraw_winner();
            return withdrawn.holds(members, contribution);
        }
        let is_right = |&(slot, _, point): &Contributor<'_>| {
            let position = self.position_of[slot.index()] as usize;
            let is_unknown = self.ranking.accuracy(position) == Accuracy::Bound
                && self.ranking.value(position) == 0.0;
            self.geometry.holds(position, point)
                && (is_unknown || self.ranking.holds(position, contribution(slot)))
        };
        self.geometry.is_consistent()
            && self.ranking.count() == members.len()
            && members.iter().all(is_right)
    }
}
