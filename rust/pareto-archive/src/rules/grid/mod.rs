//! The adaptive grid: a full archive makes room in its most crowded region.
//!
//! The grid cuts the bounding box of the members and the offer into equal regions. `populations`
//! keeps count of the members in each region, and describes the costs.
//!
//! Source: Knowles and Corne, "Properties of an Adaptive Archiving Algorithm for Storing
//! Nondominated Vectors" (manuscript of 2002, published in 2003), Figure 13.
//! `docs/internals/tie-rules.md` lists where we depart from it.

mod morton;
mod populations;
mod quadtree;
mod regions;
mod staircase;
mod watch_list;

use std::ops::RangeInclusive;

use crate::analysis::theory;
use crate::contract::{Fields, Members, Offer, Outcome, Reduce, report};
use crate::index::Slot;
use crate::points::Space;
use crate::points::grid_axis::Axis;
use crate::points::space::finite_point;
use crate::support::error::{ensure, same_length};
use crate::support::{Error, limits};
use populations::Populations;

/// Keeps at most `capacity` points, spread over a grid that follows their extent.
///
/// When full, a point that widens the extent or lies in a less crowded region replaces a member of
/// a most crowded region, drawn uniformly. A point that alone has the least or the greatest value
/// of an objective is never drawn, so the capacity must exceed twice the number of objectives.
#[derive(Clone, Debug)]
pub struct AdaptiveGrid {
    capacity: usize,
    divisions: Option<usize>,
    bounds: Option<(Vec<f64>, Vec<f64>)>,
    populations: Populations,
}

impl AdaptiveGrid {
    /// A grid with the most divisions for which Theorem 4.3 holds at this capacity.
    ///
    /// # Errors
    ///
    /// If `capacity` is under 3, or past its [limit](crate::limits).
    pub fn new(capacity: usize) -> Result<Self, Error> {
        let capacity = limits::capacity(capacity)?;
        check_room(capacity, 1)?;
        Ok(Self { capacity, divisions: None, bounds: None, populations: Populations::default() })
    }

    /// Cuts each objective into this many parts, from 2.
    ///
    /// # Errors
    ///
    /// If there are under 2, more than their [limit](crate::limits), or too many for the bounds.
    pub fn with_divisions(self, divisions: usize) -> Result<Self, Error> {
        Self { divisions: Some(limits::divisions(divisions)?), ..self }.checked()
    }

    /// Fixes the grid to a box (Section 6.4). Points outside it count in the outermost regions.
    ///
    /// # Errors
    ///
    /// Unless both corners have the same length, and `low` is below `high` in each objective. If a
    /// bound is too large for the grid, or the capacity is not over twice the number of objectives.
    pub fn with_bounds(self, low: &[f64], high: &[f64]) -> Result<Self, Error> {
        same_length("the upper bound", low.len(), high.len())?;
        let bounds =
            (finite_point("the lower bound", low)?, finite_point("the upper bound", high)?);
        if low.iter().zip(high).any(|(low, high)| low >= high) {
            return Err(Error::setting("bounds", bounds, "(low, high) with low below high"));
        }
        Self { bounds: Some(bounds), ..self }.checked()
    }

    fn checked(self) -> Result<Self, Error> {
        if let Some(bounds @ (low, high)) = &self.bounds {
            check_room(self.capacity, low.len())?;
            let greatest = Axis::greatest_value(self.divisions_for(low.len())?);
            if low.iter().chain(high).any(|bound| bound.abs() > greatest) {
                return Err(Error::setting("bounds", bounds, format!("within ±{greatest:.2e}")));
            }
        }
        Ok(self)
    }

    fn divisions_for(&self, n_objectives: usize) -> Result<usize, Error> {
        self.divisions.map_or_else(|| theory::divisions_for(self.capacity, n_objectives), Ok)
    }
}

fn check_room(capacity: usize, n_objectives: usize) -> Result<(), Error> {
    if capacity > 2 * n_objectives {
        return Ok(());
    }
    let expected = format!("more than {}, twice the number of objectives", 2 * n_objectives);
    Err(Error::setting("the grid's capacity", capacity, expected))
}

impl super::Listed for AdaptiveGrid {
    const NAME: &'static str = "adaptive-grid";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        let mut rule = Self::new(settings.require("capacity")?)?;
        if let Some(divisions) = settings.get("divisions")? {
            rule = rule.with_divisions(divisions)?;
        }
        if let Some(low) = settings.get::<Vec<f64>>("low")? {
            rule = rule.with_bounds(&low, &settings.require::<Vec<f64>>("high")?)?;
        }
        Ok(rule)
    }
}

impl Reduce for AdaptiveGrid {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        self.populations.count_offer(members);
        if let Some(outcome) = offer.uncontested(members, self.capacity) {
            return Ok(outcome);
        }
        let extends = self.populations.fit_grid(members, offer.point());
        let Some(loser) = self.populations.loser(offer.point(), extends, offer.draws(), members)
        else {
            return Ok(Outcome::SteadyState);
        };
        evict.push(loser);
        Ok(if extends { Outcome::Extends } else { Outcome::ReduceCrowding })
    }

    fn n_objectives(&self) -> Option<usize> {
        self.bounds.as_ref().map(|(low, _)| low.len())
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        check_room(self.capacity, space.n_objectives())?;
        let divisions = self.divisions_for(space.n_objectives())?;
        let fixed = self.bounds.as_ref().map(|(low, high)| {
            let (low, high) = space.oriented_box(low, high);
            low.iter().zip(high).map(|(&low, high)| Axis::fixed(low, high, divisions)).collect()
        });
        self.populations = Populations::new(space, divisions, fixed);
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        let greatest = Axis::greatest_value(self.populations.divisions());
        -greatest..=greatest
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        self.populations.entered(slot, members);
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        self.populations.leaving(slot, members);
    }

    fn state(&self) -> Fields {
        let (low, high) = self.bounds.clone().unzip();
        let state = Fields::new().with(report::DIVISIONS, self.populations.divisions());
        let state = state.with_some(report::SCALED_TO, low.is_none().then(Vec::<f64>::new));
        state.with_some(report::LOW, low).with_some(report::HIGH, high)
    }

    fn settings(&self) -> Option<Fields> {
        let (low, high) = self.bounds.clone().unzip();
        let settings = super::named(self).with_some("divisions", self.divisions);
        Some(settings.with_some("low", low).with_some("high", high))
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        ensure(self.populations.is_consistent(members), "the grid's populations are wrong")
    }
}
