//! The members by contribution, measured no more often and no more exactly than a decision needs.
//!
//! Each member has a value that is at most its contribution. The member with the least value is
//! measured afresh, and this repeats until the least value is an up-to-date one (lazy evaluation).
//! Members that tie for the least are also kept in order of age, so that one is drawn without a
//! walk over them all. A change to a value costs O(log n).

use super::margins::{Margins, SLACK};
use crate::support::scalar::lower;
use crate::support::sorted_list::SortedList;
use crate::support::tournament::Tournament;
use crate::support::{Draws, Error};

/// How near a member's value is to its contribution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Accuracy {
    /// Any lower bound.
    #[default]
    Bound,
    /// A lower bound that falls short by rounding alone.
    Close,
    /// The value that close decisions rest on. Its rounding depends only on the members, and not on
    /// the order in which they came.
    Exact,
    /// The same, for a member that is among the ordered ties.
    Tied,
}

/// How the members are measured, each by its position in the ranking.
pub(crate) trait Measure {
    /// The contribution, to well within [`SLACK`].
    fn closely(&mut self, position: usize) -> Result<f64, Error>;

    /// The contribution, always rounded in the same way.
    fn exactly(&mut self, position: usize) -> Result<f64, Error>;
}

#[derive(Clone, Copy, Debug, Default)]
struct Contribution {
    value: f64,
    id: u64,
    accuracy: Accuracy,
}

/// Each member is in exactly one of `untied` and `ties`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    entries: Vec<Contribution>,
    untied: Tournament,
    ties: Ties,
    found: Vec<usize>,
}

/// Members whose contributions once tied for the least, and have not changed since.
#[derive(Clone, Debug, Default)]
struct Ties {
    by_value: Tournament,
    by_id: SortedList<u64, u32>,
    len: usize,
    /// No value here is greater.
    greatest: f64,
}

impl Ranking {
    /// Makes sure that a position exists. A vacant one may be outdated, to no effect.
    #[inline]
    pub fn reserve(&mut self, position: usize) {
        if position >= self.entries.len() {
            self.entries.resize(position + 1, Contribution::default());
        }
    }

    /// Adds a member at a vacant position.
    #[inline]
    pub fn insert(&mut self, position: usize, id: u64, value: f64, accuracy: Accuracy) {
        self.reserve(position);
        self.entries[position] = Contribution { value, id, accuracy };
        self.untied.set(position, value);
    }

    #[inline]
    pub fn remove(&mut self, position: usize) {
        self.set(position, f64::INFINITY, Accuracy::Bound);
    }

    #[inline(always)]
    pub fn value(&self, position: usize) -> f64 {
        self.entries[position].value
    }

    #[inline(always)]
    pub fn accuracy(&self, position: usize) -> Accuracy {
        self.entries[position].accuracy
    }

    #[inline(always)]
    pub fn least(&self) -> f64 {
        lower(self.untied.least(), self.ties.by_value.least())
    }

    #[inline(always)]
    pub fn set(&mut self, position: usize, value: f64, accuracy: Accuracy) {
        let entry = &mut self.entries[position];
        if entry.accuracy == Accuracy::Tied {
            if accuracy == Accuracy::Exact && value == entry.value {
                return;
            }
            self.ties.remove(position, entry.id);
        }
        (entry.value, entry.accuracy) = (value, accuracy);
        self.untied.set(position, value);
    }

    /// Records a contribution that was measured closely.
    #[inline]
    pub fn set_close(&mut self, position: usize, contribution: f64) {
        self.set(position, contribution * (1.0 - SLACK), Accuracy::Close);
    }

    /// The member may have gained, so its value is now only a bound.
    #[inline]
    pub fn outdate(&mut self, position: usize) {
        if self.accuracy(position) <= Accuracy::Close {
            self.entries[position].accuracy = Accuracy::Bound;
        } else {
            self.set(position, self.bound(position), Accuracy::Bound);
        }
    }

    /// The value as a true lower bound, which an exact figure that was rounded up is not.
    #[inline(always)]
    pub fn bound(&self, position: usize) -> f64 {
        let Contribution { value, accuracy, .. } = self.entries[position];
        if accuracy <= Accuracy::Close { value } else { value * (1.0 - SLACK) }
    }

    /// Whether some member's contribution is below a limit, or within rounding of it.
    #[inline]
    pub fn any_below(&mut self, limit: f64, measure: &mut impl Measure) -> Result<bool, Error> {
        if self.ties.by_value.least() >= limit {
            self.renew_winner(limit, measure)?;
        }
        Ok(self.least() < limit)
    }

    /// Measures until the untied member of least value is up to date, and returns it with the
    /// second least value. Returns nothing once no such value is below the limit.
    #[inline]
    fn renew_winner(
        &mut self,
        limit: f64,
        measure: &mut impl Measure,
    ) -> Result<Option<(usize, f64)>, Error> {
        while self.untied.least() < limit {
            let (position, runner_up) = self.untied.winner();
            if self.accuracy(position) == Accuracy::Bound {
                self.set_close(position, measure.closely(position)?);
            }
            if self.value(position) <= runner_up {
                return Ok((self.value(position) < limit).then_some((position, runner_up)));
            }
        }
        Ok(None)
    }

    /// The member that an offer replaces, if any. The values must already allow for the offer, whose
    /// contribution is close to `offered`, and is what `offered_exactly` gives.
    #[inline]
    pub fn choose<M: Measure>(
        &mut self,
        offered: f64,
        offered_exactly: impl FnOnce(&mut M) -> Result<f64, Error>,
        margins: Margins,
        mut draws: Draws,
        measure: &mut M,
    ) -> Result<Option<usize>, Error> {
        let (limit, least_tie) = (margins.gain_limit(offered), self.ties.by_value.least());
        if let Some((position, runner_up)) = self.renew_winner(lower(limit, least_tie), measure)?
            && margins.clear_of(self.value(position)) < lower(lower(runner_up, least_tie), offered)
        {
            return Ok(Some(position));
        }
        if self.least() >= limit {
            return Ok(None);
        }
        self.measure_near_least(margins, measure)?;
        if !margins.is_gain(offered_exactly(measure)?, self.least()) {
            return Ok(None);
        }
        self.order_ties(margins);
        Ok(self.ties.nth(draws.below(self.ties.len)))
    }

    /// The member that contributes least, and of equals the oldest. Some value must be finite.
    pub fn oldest_least(
        &mut self,
        margins: Margins,
        measure: &mut impl Measure,
    ) -> Result<Option<usize>, Error> {
        let least_tie = self.ties.by_value.least();
        if let Some((position, runner_up)) = self.renew_winner(least_tie, measure)?
            && margins.clear_of(self.value(position)) < lower(runner_up, least_tie)
        {
            return Ok(Some(position));
        }
        self.measure_near_least(margins, measure)?;
        self.order_ties(margins);
        Ok(self.ties.nth(0))
    }

    /// Measures exactly the members that are so near the least that rounding could decide, and
    /// leaves the untied ones in `found`. The least value must be up to date.
    #[inline(never)]
    fn measure_near_least(
        &mut self,
        margins: Margins,
        measure: &mut impl Measure,
    ) -> Result<(), Error> {
        let near = margins.clear_of(self.least());
        self.untied.find_at_most(near, &mut self.found);
        for index in 0..self.found.len() {
            let position = self.found[index];
            if self.accuracy(position) == Accuracy::Bound {
                self.set_close(position, measure.closely(position)?);
            }
            if self.accuracy(position) == Accuracy::Close && self.value(position) <= near {
                self.set(position, measure.exactly(position)?, Accuracy::Exact);
            }
        }
        Ok(())
    }

    /// Makes `ties` hold just the members that tie for the least. `found` has those that it lacks.
    #[inline(never)]
    fn order_ties(&mut self, margins: Margins) {
        let limit = margins.tie_limit(self.least());
        self.found.retain(|&position| self.entries[position].value <= limit);
        if self.ties.greatest > limit {
            let is_over = |&position: &usize| self.entries[position].value > limit;
            let tied = self.ties.by_id.iter().map(|(_, position)| position as usize);
            for position in tied.filter(is_over).collect::<Vec<_>>() {
                let entry = &mut self.entries[position];
                entry.accuracy = Accuracy::Exact;
                self.ties.remove(position, entry.id);
                self.untied.set(position, entry.value);
            }
            self.ties.greatest = limit;
        }
        for &position in &self.found {
            self.entries[position].accuracy = Accuracy::Tied;
            self.untied.set(position, f64::INFINITY);
            self.ties.insert(position, self.entries[position]);
        }
    }

    /// Whether a member's value is as near to its contribution as it claims to be.
    pub fn holds(&self, position: usize, contribution: f64) -> bool {
        let (value, tiny) = (self.value(position), f64::MIN_POSITIVE);
        match self.accuracy(position) {
            Accuracy::Bound => value <= contribution + tiny,
            Accuracy::Close => {
                (contribution * (1.0 - 2.0 * SLACK) - tiny..=contribution + tiny).contains(&value)
            }
            Accuracy::Exact | Accuracy::Tied => value == contribution,
        }
    }

    /// The number of members, as the trees count them.
    pub fn count(&self) -> usize {
        let mut found = Vec::new();
        self.untied.find_at_most(f64::MAX, &mut found);
        found.len() + self.ties.by_id.iter().count()
    }
}

impl Ties {
    /// The position of the member that has so many older ones among these.
    fn nth(&self, older: usize) -> Option<usize> {
        self.by_id.nth(older).map(|(_, position)| position as usize)
    }

    fn insert(&mut self, position: usize, Contribution { value, id, .. }: Contribution) {
        self.by_value.set(position, value);
        self.by_id.insert(self.by_id.seek(id), id, position as u32);
        self.len += 1;
        self.greatest = self.greatest.max(value);
    }

    #[inline(never)]
    fn remove(&mut self, position: usize, id: u64) {
        self.by_value.set(position, f64::INFINITY);
        self.by_id.remove(self.by_id.seek(id));
        self.len -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Contributions by position, and the number of measurements so far.
    struct Known(Vec<f64>, usize);

    impl Measure for Known {
        fn closely(&mut self, position: usize) -> Result<f64, Error> {
            self.1 += 1;
            Ok(self.0[position])
        }

        fn exactly(&mut self, position: usize) -> Result<f64, Error> {
            self.closely(position)
        }
    }

    #[test]
    fn many_ties_are_drawn_by_age_and_measured_only_for_the_first_draw() {
        let mut known = Known((0..100).map(|at| [1.0, 3.0][at % 2]).collect(), 0);
        let mut ranking = Ranking::default();
        (0..100).for_each(|at| ranking.insert(at, 100 - at as u64, 0.0, Accuracy::Bound));
        let mut oldest_first: Vec<usize> = (0..100).step_by(2).rev().collect();
        for step in 0..50 {
            let draws = Draws::new(1, step);
            let expected = oldest_first.remove(draws.clone().below(oldest_first.len()));
            let chosen = ranking.choose(2.0, |_| Ok(2.0), Margins::new(1.0), draws, &mut known);
            assert_eq!(chosen.unwrap(), Some(expected));
            ranking.remove(expected);
        }
        assert_eq!(known.1, 150);
        assert!(!ranking.any_below(2.0, &mut known).unwrap());
    }
}
