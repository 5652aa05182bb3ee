//! The ε-Pareto archive: one point in each nondominated box.
//!
//! No member's box dominates or equals another's, so a second dominance index holds the boxes, and an
//! offer costs a search of that. With a capacity, an overflow doubles the boxes and filters the
//! members in O(n log n). Boxes grow geometrically, so few offers overflow.
//!
//! Sources: Laumanns, Thiele, Deb and Zitzler, "Combining Convergence and Diversity in Evolutionary
//! Multiobjective Optimization", 2002; Knowles and Corne (2002), Sections 6.2 and 6.3.2.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::boxes::{Boxes, GREATEST_INDEX, INDEX_BITS};
use super::search::first_success;
use super::settings::{Settings, read_choice};
use crate::contract::Scale;
use crate::contract::{Fields, Members, Merged, Offer, Outcome, Reduce, report};
use crate::fronts::is_nondominated;
use crate::index::{Index, Relation, Slot};
use crate::points::dominance::weakly_dominates;
use crate::points::order::lexicographic_order;
use crate::points::space::extent;
use crate::points::{Options, PerObjective, Points, Space};
use crate::rules::{Listed, named};
use crate::support::error::ensure;
use crate::support::{Error, Interrupt};

/// With no epsilon given, boxes start this many halvings smaller than the range divided by the
/// capacity.
const SPARE_HALVINGS: u32 = 10;

/// When a point replaces the member that shares its box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WithinBox {
    /// If it dominates the member, as in the paper.
    #[default]
    Dominance,
    /// Also if it is nearer to the box's best corner.
    Corner,
}

impl WithinBox {
    const NAMES: [(&str, Self); 2] = [("dominance", Self::Dominance), ("corner", Self::Corner)];
}

/// Keeps one point in each nondominated box of side epsilon. No offer has dominated a member.
///
/// Every point offered is within [`error_bound`](crate::Archive::error_bound) of a member. In a tie
/// the member stays. With a capacity, epsilon is doubled as often as it takes to fit.
///
/// ```
/// use pareto_archive::{Archive, EpsilonPareto, WithinBox};
///
/// let mut archive: Archive = Archive::new(EpsilonPareto::new(1.0)?.within_box(WithinBox::Corner));
/// archive.extend(&[[2.5, 2.5], [2.1, 2.6], [0.5, 4.5], [2.0, 3.5]])?;
/// assert_eq!(archive.ids(), [1, 2]);
/// assert_eq!(archive.progress(), Some(2));
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EpsilonPareto {
    settings: Settings,
    within_box: WithinBox,
    space: Space,
    boxes: Boxes,
    /// The members' boxes.
    occupied: Index,
    /// By slot and objective, the error of the rare member whose box rounding has made wider than
    /// epsilon.
    wide_boxes: FxHashMap<(Slot, usize), f64>,
    /// The error bound of merged archives whose boxes do not nest in these.
    inherited_error: Vec<f64>,
    progress: u64,
    /// The worst values from which epsilon was taken, if it was. It is only for a warning, and is not
    /// saved.
    scaled_to: Option<Vec<f64>>,
    /// Whether the latest offer would only replace the member of its own box, which is no progress.
    shares_box: bool,
    /// Larger boxes that `reduce` has proposed, and the members that must leave before they apply.
    proposal: Option<(Boxes, FxHashSet<Slot>)>,
    indices: Vec<f64>,
}

impl EpsilonPareto {
    /// Boxes of a fixed, positive side: one for all objectives, or one for each.
    ///
    /// # Errors
    ///
    /// If an epsilon is not positive and finite.
    pub fn new(epsilon: impl Into<PerObjective<f64>>) -> Result<Self, Error> {
        Settings { epsilon: Some(epsilon.into()), ..Settings::default() }.checked().map(Self::of)
    }

    /// Keeps at most `capacity` points, and takes epsilon from their ranges once they overflow it.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn adaptive(capacity: usize) -> Result<Self, Error> {
        Settings { capacity: Some(capacity), ..Settings::default() }.checked().map(Self::of)
    }

    /// Keeps at most `capacity` points. The epsilon given is then only the start.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn with_capacity(self, capacity: usize) -> Result<Self, Error> {
        let settings = Settings { capacity: Some(capacity), ..self.settings }.checked()?;
        Ok(Self { settings, ..self })
    }

    /// Sets whether epsilon is a difference or a ratio.
    ///
    /// # Errors
    ///
    /// If an epsilon is too small for the multiplicative scale.
    pub fn with_scale(self, scale: Scale) -> Result<Self, Error> {
        Ok(Self { settings: Settings { scale, ..self.settings }.checked()?, ..self })
    }

    /// Sets when a point replaces the member in its box.
    #[must_use]
    pub fn within_box(self, within_box: WithinBox) -> Self {
        Self { within_box, ..self }
    }

    fn of(settings: Settings) -> Self {
        Self {
            settings,
            within_box: WithinBox::default(),
            space: Space::default(),
            boxes: Boxes::default(),
            occupied: Index::new(&Space::default()),
            wide_boxes: FxHashMap::default(),
            inherited_error: Vec::new(),
            progress: 0,
            scaled_to: None,
            shares_box: false,
            proposal: None,
            indices: Vec::new(),
        }
    }

    #[inline(always)]
    fn wins_by_corner(&self, point: &[f64], occupant: &[f64]) -> bool {
        self.within_box == WithinBox::Corner && self.boxes.is_nearer(point, occupant)
    }

    fn error_bound(&self) -> Vec<f64> {
        // Some member's box is no worse than any offer's, so an offer can be better only within a
        // shared box.
        let mut bound = self.boxes.sides().to_vec();
        for (&(_, objective), &gap) in &self.wide_boxes {
            bound[objective] = bound[objective].max(gap);
        }
        let total = |(own, &inherited)| self.settings.scale.total_error(own, inherited);
        bound.into_iter().zip(&self.inherited_error).map(total).collect()
    }

    /// The boxes and the inherited error in a state that a rule with these settings gave.
    fn saved_boxes(&self, state: &Fields, n_objectives: usize) -> Result<(Boxes, Vec<f64>), Error> {
        let (scale, given) = (self.settings.scale, self.settings.first_epsilon(n_objectives)?);
        let boxes = if self.has_memory() {
            let sides = self.settings.saved(state, "first_epsilon", &given)?;
            let is_usable = |side: &f64| (scale.least_epsilon()..=f64::MAX).contains(side);
            let adapted = self.settings.epsilon.is_none() && sides.iter().all(is_usable);
            ensure(sides == given || adapted, "its first epsilon is not one that the rule sets")?;
            Boxes::new(scale, sides).doubled_as_saved(state)?
        } else {
            Boxes::new(scale, given)
        };
        let epsilon = self.settings.saved(state, "epsilon", boxes.sides())?;
        ensure(epsilon == boxes.sides(), "its epsilon is not the side of its boxes")?;
        let mut inherited = vec![0.0; n_objectives];
        if state.get::<Vec<f64>>("inherited_error")?.is_some() {
            inherited = self.settings.saved(state, "inherited_error", &inherited)?;
        }
        Ok((boxes, inherited))
    }

    /// The same for another rule, if its settings name it as one of this kind.
    fn boxes_of(rule: &dyn Reduce, n_objectives: usize) -> Option<(Boxes, Vec<f64>)> {
        let settings = rule.settings()?;
        settings.require::<String>("name").ok().filter(|name| name == Self::NAME)?;
        Self::from_settings(&settings).ok()?.saved_boxes(&rule.state(), n_objectives).ok()
    }

    /// Switches to new boxes, in which none of these members dominates or equals another.
    fn set_boxes(&mut self, boxes: Boxes, slots: Vec<Slot>, members: &Members) {
        let (values, width) = (members.gather(&slots), self.space.n_objectives());
        let indices = boxes.locate_rows(Points::trusted(&values, width));
        self.boxes = boxes;
        self.wide_boxes.clear();
        slots.iter().for_each(|&slot| self.note_wide_box(slot, members));
        self.occupied = Index::of(&self.space, slots, Points::trusted(&indices, width));
    }

    /// Like `set_boxes`, for all the members and for boxes that are not known to keep them apart.
    fn set_boxes_checked(&mut self, boxes: Boxes, members: &Members) -> Result<(), Error> {
        let slots = members.in_order();
        let values = members.gather(&slots);
        let points = Points::trusted(&values, self.space.n_objectives());
        let apart = self.survivors(&boxes, points, &Interrupt::default())?.iter().all(|&kept| kept);
        ensure(apart, "the box of one of its points dominates or equals another's")?;
        self.set_boxes(boxes, slots, members);
        Ok(())
    }

    #[inline]
    fn note_wide_box(&mut self, slot: Slot, members: &Members) {
        for (objective, &value) in members.point(slot).iter().enumerate() {
            if let Some(gap) = self.boxes.excess_gap(objective, value) {
                self.wide_boxes.insert((slot, objective), gap);
            }
        }
    }

    /// Proposes larger boxes in which the members and the point fit the capacity. They take effect
    /// once the members that they drop have left.
    #[cold]
    fn make_room(
        &mut self,
        capacity: usize,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        let slots = members.in_order();
        let values = [&members.gather(&slots), offer.point()].concat();
        let points = Points::trusted(&values, self.space.n_objectives());
        let (boxes, kept) = self.finest_fit(capacity, points, offer.interrupt())?;
        if !self.boxes.has_sides() {
            self.scaled_to = Some(extent(points.rows(), points.n_objectives()).1);
        }
        let dropped = slots.iter().zip(&kept).filter(|(_, kept)| !**kept).map(|(&slot, _)| slot);
        let dropped: FxHashSet<Slot> = dropped.inspect(|&slot| evict.push(slot)).collect();
        if dropped.is_empty() {
            self.set_boxes(boxes, members.in_order(), members);
        } else {
            self.proposal = Some((boxes, dropped));
        }
        Ok(if kept[slots.len()] { Outcome::ReduceCrowding } else { Outcome::Covered })
    }

    /// The boxes after the fewest doublings that leave at most `capacity` rows, and those rows.
    fn finest_fit(
        &self,
        capacity: usize,
        points: Points<'_>,
        interrupt: &Interrupt,
    ) -> Result<(Boxes, Vec<bool>), Error> {
        let start = if self.boxes.has_sides() { self.boxes.clone() } else { self.first(points) };
        let survivors = |boxes: &Boxes| self.survivors(boxes, points, interrupt);
        let fits = |kept: &[bool]| kept.iter().filter(|&&kept| kept).count() <= capacity;
        let (low, high) = extent(points.rows(), points.n_objectives());
        let touch_zero = |boxes: &Boxes| {
            [&low, &high].into_iter().all(|corner| {
                let mut indices = corner.clone();
                boxes.locate(corner, &mut indices);
                indices.iter().all(|&index| index == -1.0 || index == 0.0)
            })
        };
        // The present boxes are known not to fit, so they are tried only if doubling cannot help.
        let least = u32::from(self.boxes.has_sides() && !touch_zero(&start));
        let (boxes, kept) = first_success(least, |doublings| {
            let boxes = start.doubled(doublings);
            let kept = survivors(&boxes)?;
            // Once every index is -1 or 0, plain doubling joins no more boxes.
            let is_last = doublings > INDEX_BITS || touch_zero(&boxes);
            Ok((is_last || fits(&kept)).then_some((boxes, kept)))
        })?;
        if fits(&kept) {
            return Ok((boxes, kept));
        }
        let boxes = boxes.doubled_across_zero();
        survivors(&boxes).map(|kept| (boxes, kept))
    }

    /// The initial boxes when no epsilon is given: small ones, in proportion to the points' ranges.
    fn first(&self, points: Points<'_>) -> Boxes {
        let scale = self.settings.scale;
        let (low, high) = extent(points.rows(), points.n_objectives());
        let sides = low.iter().zip(high).map(|(&low, high)| {
            let range = match scale.gap(low, high) {
                0.0 if scale == Scale::Additive && low != 0.0 => low.abs(),
                0.0 => 1.0,
                range => range,
            };
            let side = scale.halved(range, self.settings.halvings() + SPARE_HALVINGS);
            side.max(scale.least_epsilon())
        });
        Boxes::new(scale, sides.collect())
    }

    /// Marks the rows that stay when mutually nondominated points are offered in order.
    fn survivors(
        &self,
        boxes: &Boxes,
        points: Points<'_>,
        interrupt: &Interrupt,
    ) -> Result<Vec<bool>, Error> {
        let values = boxes.locate_rows(points);
        let indices = Points::trusted(&values, points.n_objectives());
        let options =
            Options::new().threads(1).tuning(self.space.tuning).interrupt(interrupt.clone());
        // By dominance alone, the first in a box stays, as the filter keeps the first of equals.
        let by_corner = self.within_box == WithinBox::Corner;
        let mut kept = is_nondominated(indices, by_corner, &options)?;
        if by_corner {
            let rows: Vec<usize> = lexicographic_order(indices).filter(|&row| kept[row]).collect();
            for sharers in rows.chunk_by(|&a, &b| indices.row(a) == indices.row(b)) {
                let mut occupant = sharers[0];
                for &row in &sharers[1..] {
                    let wins = boxes.is_nearer(points.row(row), points.row(occupant));
                    kept[if wins { std::mem::replace(&mut occupant, row) } else { row }] = false;
                }
            }
        }
        Ok(kept)
    }
}

impl Listed for EpsilonPareto {
    const NAME: &'static str = "epsilon-pareto";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        let within_box = read_choice(settings, "within_box", WithinBox::NAMES)?;
        Ok(Self::of(Settings::read(settings)?).within_box(within_box))
    }
}

impl Reduce for EpsilonPareto {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        (self.shares_box, self.proposal) = (false, None);
        self.boxes.locate(offer.point(), &mut self.indices);
        Ok(match (self.occupied.compare(&self.indices, evict), self.settings.capacity) {
            (Relation::Dominated, _) => Outcome::Covered,
            (Relation::Equal(occupant), _) => {
                // No other member's box is as bad as this one, so none other can be dominated.
                let (point, held) = (offer.point(), members.point(occupant));
                if !weakly_dominates(point, held) && !self.wins_by_corner(point, held) {
                    return Ok(Outcome::Covered);
                }
                evict.push(occupant);
                self.shares_box = true;
                Outcome::Dominates
            }
            _ if !evict.is_empty() => Outcome::Dominates,
            (_, Some(capacity)) if members.len() >= capacity => {
                self.make_room(capacity, offer, members, evict)?
            }
            _ => Outcome::Fill,
        })
    }

    fn n_objectives(&self) -> Option<usize> {
        self.settings.n_objectives()
    }

    fn capacity(&self) -> Option<usize> {
        self.settings.capacity
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        self.restart(space).map(|()| self.progress = 0)
    }

    fn restart(&mut self, space: &Space) -> Result<(), Error> {
        let boxes =
            Boxes::new(self.settings.scale, self.settings.first_epsilon(space.n_objectives())?);
        (self.space, self.indices) = (space.clone(), vec![0.0; space.n_objectives()]);
        self.inherited_error = vec![0.0; space.n_objectives()];
        (self.boxes, self.occupied) = (boxes, Index::new(space));
        self.wide_boxes.clear();
        (self.shares_box, self.proposal, self.scaled_to) = (false, None, None);
        Ok(())
    }

    fn valid_values(&self, objective: usize) -> RangeInclusive<f64> {
        let values = self.settings.scale.valid_values();
        let is_given = self.settings.scale == Scale::Additive && self.settings.epsilon.is_some();
        match self.boxes.first_sides().get(objective).filter(|_| is_given) {
            Some(side) => {
                let greatest = values.end().min(side * GREATEST_INDEX);
                -greatest..=greatest
            }
            None => values,
        }
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        self.progress = self.progress.saturating_add((!self.shares_box).into());
        (self.shares_box, self.proposal) = (false, None);
        self.boxes.locate(members.point(slot), &mut self.indices);
        self.occupied.insert(slot, &self.indices);
        self.note_wide_box(slot, members);
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        self.boxes.locate(members.point(slot), &mut self.indices);
        self.occupied.remove(slot, &self.indices);
        if !self.wide_boxes.is_empty() {
            for objective in 0..self.indices.len() {
                self.wide_boxes.remove(&(slot, objective));
            }
        }
        let is_last =
            |(_, dropped): &mut (_, FxHashSet<_>)| dropped.remove(&slot) && dropped.is_empty();
        if let Some((boxes, _)) = self.proposal.take_if(is_last) {
            self.set_boxes(
                boxes,
                members.slots().filter(|&other| other != slot).collect(),
                members,
            );
        }
    }

    fn has_memory(&self) -> bool {
        self.settings.capacity.is_some()
    }

    fn settings(&self) -> Option<Fields> {
        let within_box = WithinBox::NAMES[self.within_box as usize].0;
        Some(self.settings.write(named(self)).with("within_box", within_box))
    }

    fn widen_error_bound(&mut self, other: &Merged<'_>, _: &Members) -> bool {
        // Dominance between boxes is transitive, so boxes that nest in these add no error.
        let nested = Self::boxes_of(other.rule, other.order.len())
            .filter(|(boxes, _)| self.boxes.contain(boxes, other.order));
        for (objective, error) in self.inherited_error.iter_mut().enumerate() {
            *error = error.max(match &nested {
                Some((_, inherited)) => inherited[other.order[objective]],
                None => other.error_bound[objective],
            });
        }
        true
    }

    fn state(&self) -> Fields {
        let has_inherited = self.inherited_error.iter().any(|&error| error > 0.0);
        let scaled_to = self.scaled_to.as_ref().map(|worst| self.space.oriented(worst));
        let state = self
            .settings
            .report(self.boxes.sides(), self.error_bound(), self.progress)
            .with_some(report::SCALED_TO, scaled_to)
            .with_some("inherited_error", has_inherited.then(|| self.inherited_error.clone()));
        if self.has_memory() { self.boxes.write(state) } else { state }
    }

    fn restore(&mut self, state: &Fields, members: &Members) -> Result<(), Error> {
        let boxes;
        (boxes, self.inherited_error) = self.saved_boxes(state, self.space.n_objectives())?;
        self.progress = state.get("progress")?.unwrap_or(0);
        self.set_boxes_checked(boxes, members)
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        let (slots, mut fresh) = (members.in_order(), self.clone());
        fresh.set_boxes_checked(self.boxes.clone(), members)?;
        ensure(fresh.wide_boxes == self.wide_boxes, "the error bound is out of date")?;
        let width = self.space.n_objectives().max(1);
        let indices = self.boxes.locate_rows(Points::trusted(&members.gather(&slots), width));
        self.occupied.self_check(slots.into_iter().zip(indices.chunks_exact(width)))
    }
}
