//! The adaptive grid: a full archive makes room in its most crowded region.
//!
//! The grid cuts the extent of the members and the offer into equal regions. `populations` keeps
//! each member counted in its region, and says what that costs.
//!
//! Source: Knowles and Corne, "Properties of an Adaptive Archiving Algorithm for Storing
//! Nondominated Vectors", 2002, Figure 13. `docs/rules.md` lists where we depart from it.

mod morton;
mod populations;
mod quadtree;
mod ranking;
mod regions;
mod staircase;
mod watch_list;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::analysis::theory;
use crate::index::Slot;
use crate::points::Space;
use crate::points::grid_axis::Axis;
use crate::points::space::{extent, finite_point};
use crate::rule::{Fields, Grid, Members, Offer, Outcome, Reduce};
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
    /// A swap that is already counted, but that a rule around this one has yet to pass on: its slot,
    /// and the offer's id. If anything else happens instead, the members are counted afresh.
    unconfirmed: Option<(Slot, u64)>,
}

impl AdaptiveGrid {
    /// A grid with the most divisions for which Theorem 4.3 holds at this capacity.
    pub fn new(capacity: usize) -> Result<Self, Error> {
        let capacity = limits::capacity(capacity)?;
        check_room(capacity, 1)?;
        Ok(Self {
            capacity,
            divisions: None,
            bounds: None,
            populations: Populations::default(),
            unconfirmed: None,
        })
    }

    /// Cuts each objective into this many parts, from 2.
    pub fn with_divisions(self, divisions: usize) -> Result<Self, Error> {
        Self { divisions: Some(limits::divisions(divisions)?), ..self }.checked()
    }

    /// Fixes the grid to a box (Section 6.4). Points outside it count in the outermost regions.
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

    #[cold]
    fn count_afresh(&mut self) {
        self.populations.clear();
        self.unconfirmed = None;
    }

    fn grid(&self, members: &Members, space: &Space) -> Grid {
        let divisions = self.populations.divisions();
        let axes = self.populations.fixed_axes().map(<[Axis]>::to_vec).unwrap_or_else(|| {
            let (low, high) = extent(members.points(), space.n_objectives());
            low.iter().zip(high).map(|(&low, high)| Axis::padded(low, high, divisions)).collect()
        });
        let mut regions = BTreeMap::new();
        for point in members.points() {
            let indices = axes.iter().zip(point).enumerate().map(|(objective, (axis, &value))| {
                let index = axis.index(value) as usize;
                if space.is_maximized(objective) { divisions - 1 - index } else { index }
            });
            *regions.entry(indices.collect()).or_default() += 1;
        }
        let (low, high): (Vec<f64>, Vec<f64>) = axes.iter().map(Axis::edges).unzip();
        let (low, high) = oriented_box(space, &low, &high);
        Grid { low, high, divisions, regions }
    }
}

fn check_room(capacity: usize, n_objectives: usize) -> Result<(), Error> {
    if capacity > 2 * n_objectives {
        return Ok(());
    }
    let expected = format!("more than {}, twice the number of objectives", 2 * n_objectives);
    Err(Error::setting("the grid's capacity", capacity, expected))
}

/// Negating an objective swaps the ends of a box.
fn oriented_box(space: &Space, low: &[f64], high: &[f64]) -> (Vec<f64>, Vec<f64>) {
    extent([&space.oriented(low)[..], &space.oriented(high)[..]], low.len())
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
        if self.unconfirmed.is_some() {
            self.count_afresh();
        }
        if let Some(outcome) = offer.uncontested(members, self.capacity) {
            return Ok(outcome);
        }
        let extends = self.populations.fit_grid(members, offer.point());
        let Some(loser) = self.populations.swap(offer.point(), extends, offer.draws(), members)
        else {
            return Ok(Outcome::SteadyState);
        };
        evict.push(loser);
        if !offer.is_swap_final {
            self.unconfirmed = Some((loser, offer.step));
        }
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
            let (low, high) = oriented_box(space, low, high);
            low.iter().zip(high).map(|(&low, high)| Axis::fixed(low, high, divisions)).collect()
        });
        self.populations = Populations::new(space, self.capacity, divisions, fixed);
        self.unconfirmed = None;
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        let greatest = Axis::greatest_value(self.populations.divisions());
        -greatest..=greatest
    }

    /// The offer's region is found in deciding, so that is the cheapest time to count it in.
    fn follows_own_swaps(&self) -> bool {
        true
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        match self.unconfirmed.take() {
            None => self.populations.entered(slot, members),
            Some(swap) if swap == (slot, members.id(slot)) => {}
            Some(_) => self.count_afresh(),
        }
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        match self.unconfirmed {
            None => self.populations.leaving(slot, members),
            Some((loser, _)) if loser == slot => {}
            Some(_) => self.count_afresh(),
        }
    }

    fn report_grid(&self, members: &Members, space: &Space) -> Option<Grid> {
        Some(self.grid(members, space))
    }

    fn settings(&self) -> Option<Fields> {
        let (low, high) = self.bounds.clone().unzip();
        let settings = super::named(self).with_some("divisions", self.divisions);
        Some(settings.with_some("low", low).with_some("high", high))
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        ensure(
            self.unconfirmed.is_some() || self.populations.is_consistent(members),
            "the grid's populations are wrong",
        )
    }
}
