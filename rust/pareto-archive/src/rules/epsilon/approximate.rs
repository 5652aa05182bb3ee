//! The ε-approximate archive: a point enters unless a member is within epsilon of it.
//!
//! Every point that was offered stays within the error bound of some member. An offer costs a
//! second search of the members. With a capacity, an overflow raises epsilon and filters the
//! members in O(n log n). Epsilon grows geometrically, so few offers overflow.
//!
//! Sources: Laumanns, Thiele, Deb and Zitzler, "Combining Convergence and Diversity in Evolutionary
//! Multiobjective Optimization", 2002; Knowles and Corne (2002), Sections 6.1 and 6.3.1.

use std::ops::RangeInclusive;

use super::search::first_success;
use super::settings::Settings;
use crate::contract::Scale;
use crate::contract::{Fields, Members, Merged, Offer, Outcome, Reduce, report};
use crate::index::{Index, Slot};
use crate::points::space::extent;
use crate::points::{PerObjective, Points, Space};
use crate::rules::{Listed, named};
use crate::support::error::ensure;
use crate::support::{Error, Interrupt};

/// Admits a point unless a member is within epsilon of it, even if it dominates that member.
///
/// Every point offered is within [`error_bound`](crate::Archive::error_bound) of a member. With a
/// capacity, epsilon grows on overflow, and each member that an older survivor covers is dropped.
///
/// ```
/// use pareto_archive::{Archive, EpsilonApproximate};
///
/// let mut archive: Archive = Archive::new(EpsilonApproximate::new([1.0, 10.0])?);
/// archive.extend(&[[5.0, 50.0], [4.0, 40.0], [3.5, 60.0]])?;
/// assert_eq!(archive.ids(), [0, 2]);
/// assert_eq!(archive.error_bound(), Some(vec![1.0, 10.0]));
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EpsilonApproximate {
    settings: Settings,
    space: Space,
    /// All zero until the first two mutually nondominated points, unless it was given.
    epsilon: Vec<f64>,
    /// The most by which an offered point can be better than the member that covers it, in exact
    /// arithmetic.
    loss: Vec<f64>,
    progress: u64,
    /// The worst values from which epsilon was taken, if it was. It is only for a warning, and is not
    /// saved.
    scaled_to: Option<Vec<f64>>,
    /// Scratch space for the worst point that is within epsilon of the offer.
    worst_cover: Vec<f64>,
}

impl EpsilonApproximate {
    /// A fixed, positive epsilon: one for all objectives, or one for each.
    ///
    /// # Errors
    ///
    /// If an epsilon is not positive and finite.
    pub fn new(epsilon: impl Into<PerObjective<f64>>) -> Result<Self, Error> {
        Self::of(Settings { epsilon: Some(epsilon.into()), ..Settings::default() })
    }

    /// Keeps at most `capacity` points, and takes epsilon from the first two that are nondominated.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn adaptive(capacity: usize) -> Result<Self, Error> {
        Self::of(Settings { capacity: Some(capacity), ..Settings::default() })
    }

    /// Keeps at most `capacity` points. The epsilon given is then only the start.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn with_capacity(self, capacity: usize) -> Result<Self, Error> {
        Self::of(Settings { capacity: Some(capacity), ..self.settings })
    }

    /// Sets whether epsilon is a difference or a ratio.
    ///
    /// # Errors
    ///
    /// If an epsilon is too small for the multiplicative scale.
    pub fn with_scale(self, scale: Scale) -> Result<Self, Error> {
        Self::of(Settings { scale, ..self.settings })
    }

    fn of(settings: Settings) -> Result<Self, Error> {
        let (settings, space) = (settings.checked()?, Space::default());
        Ok(Self {
            settings,
            space,
            epsilon: vec![],
            loss: vec![],
            progress: 0,
            scaled_to: None,
            worst_cover: vec![],
        })
    }

    /// Whether a member is within epsilon of the point. If so, the gap between them is recorded in
    /// `loss`.
    #[inline(always)]
    fn is_covered(&mut self, point: &[f64], members: &Members) -> bool {
        let scale = self.settings.scale;
        write_worst_cover(scale, point, &self.epsilon, &mut self.worst_cover);
        let covered = members.cover(&self.worst_cover).is_some();
        if covered {
            for ((loss, &value), &worst_cover) in
                self.loss.iter_mut().zip(point).zip(&self.worst_cover)
            {
                *loss = loss.max(scale.gap_rounded_up(value, worst_cover.min(scale.ends(value).1)));
            }
        }
        covered
    }

    /// Raises each epsilon by a share of itself, and to at least the objective's range divided by
    /// the capacity.
    ///
    /// The size of a front goes as `epsilon^(1 - K)`, so more objectives take a smaller share.
    fn raise(&self, epsilon: &mut [f64], (low, high): &(Vec<f64>, Vec<f64>)) {
        let scale = self.settings.scale;
        let share = epsilon.len().next_power_of_two().ilog2().min(3);
        for ((epsilon, &low), &high) in epsilon.iter_mut().zip(low).zip(high) {
            if low < high {
                let grown = scale.chained(*epsilon, scale.halved(*epsilon, share));
                let of_range = scale.halved(scale.gap(low, high), self.settings.halvings());
                *epsilon = grown.max(of_range).max(scale.least_epsilon());
            }
        }
    }

    /// Marks the rows that no older marked row covers.
    fn survivors(
        &self,
        epsilon: &[f64],
        points: Points<'_>,
        interrupt: &Interrupt,
    ) -> Result<Vec<bool>, Error> {
        let (mut survivors, mut worst_cover) = (Index::new(&self.space), self.worst_cover.clone());
        let mut pacer = interrupt.pacer();
        let survives = |(row, point): (usize, &[f64])| {
            pacer.advance(row.min(4096))?;
            write_worst_cover(self.settings.scale, point, epsilon, &mut worst_cover);
            let stays = survivors.cover(&worst_cover).is_none();
            if stays {
                survivors.insert(Slot(row as u32), point);
            }
            Ok(stays)
        };
        points.rows().enumerate().map(survives).collect()
    }

    /// Raises epsilon until the members and the point fit. That always ends, since the oldest
    /// member covers all the others once epsilon spans the ranges.
    #[cold]
    fn make_room(
        &mut self,
        capacity: usize,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        let (scale, slots) = (self.settings.scale, members.in_order());
        let values = [&members.gather(&slots), offer.point()].concat();
        let points = Points::trusted(&values, self.epsilon.len());
        let ranges = extent(points.rows(), self.epsilon.len());
        // One point must go. If an older one covers it, that one does under any greater epsilon.
        let (epsilon, kept) = first_success(1, |raises| {
            let mut epsilon = self.epsilon.clone();
            (0..raises).for_each(|_| self.raise(&mut epsilon, &ranges));
            let kept = self.survivors(&epsilon, points, offer.interrupt())?;
            let fits = kept.iter().filter(|&&kept| kept).count() <= capacity;
            Ok(fits.then_some((epsilon, kept)))
        })?;

        // A point that a dropped member covered is covered only through that member's own cover, so
        // the two errors add up.
        let dropped = || (0..points.len()).filter(|&row| !kept[row]);
        for (objective, loss) in self.loss.iter_mut().enumerate() {
            let steps = dropped().map(|row| {
                let value = points.row(row)[objective];
                let worst_cover =
                    scale.worsened(value, epsilon[objective]).min(ranges.1[objective]);
                scale.gap_rounded_up(value, worst_cover)
            });
            *loss = scale.chained_rounded_up(*loss, steps.fold(0.0, f64::max));
        }
        self.epsilon = epsilon;
        let worst = self.scaled_to.iter().chain([&ranges.1]).map(Vec::as_slice);
        self.scaled_to = Some(extent(worst, ranges.1.len()).1);
        evict.extend(dropped().filter_map(|row| slots.get(row)));
        Ok(if kept[slots.len()] { Outcome::ReduceCrowding } else { Outcome::Covered })
    }

    fn error_bound(&self) -> Vec<f64> {
        self.epsilon.iter().zip(&self.loss).map(|(epsilon, loss)| loss.max(*epsilon)).collect()
    }

    fn is_unset(&self) -> bool {
        self.epsilon.iter().all(|&epsilon| epsilon == 0.0)
    }

    /// Sets epsilon from the one member and a point that is nondominated with it.
    #[cold]
    fn set_from_pair(&mut self, point: &[f64], members: &Members) {
        let mut epsilon = std::mem::take(&mut self.epsilon);
        let ranges = extent(members.points().chain([point]), point.len());
        self.raise(&mut epsilon, &ranges);
        (self.epsilon, self.scaled_to) = (epsilon, Some(ranges.1));
    }
}

#[inline(always)]
fn write_worst_cover(scale: Scale, point: &[f64], epsilon: &[f64], worst_cover: &mut [f64]) {
    for ((worst_cover, &value), &epsilon) in worst_cover.iter_mut().zip(point).zip(epsilon) {
        *worst_cover = scale.worsened(value, epsilon);
    }
}

impl Listed for EpsilonApproximate {
    const NAME: &'static str = "epsilon-approximate";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        Self::of(Settings::read(settings)?)
    }
}

impl Reduce for EpsilonApproximate {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        // With one member, `make_room` is too short to be interrupted, so nothing can fail after
        // this change.
        if members.len() == 1 && offer.dominated().is_empty() && self.is_unset() {
            self.set_from_pair(offer.point(), members);
        }
        if self.is_covered(offer.point(), members) {
            return Ok(Outcome::Covered);
        }
        let capacity = self.settings.capacity.unwrap_or(usize::MAX);
        match offer.uncontested(members, capacity) {
            Some(outcome) => Ok(outcome),
            None => self.make_room(capacity, offer, members, evict),
        }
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
        self.epsilon = self.settings.first_epsilon(space.n_objectives())?;
        (self.loss, self.scaled_to) = (vec![0.0; space.n_objectives()], None);
        (self.space, self.worst_cover) = (space.clone(), self.loss.clone());
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        self.settings.scale.valid_values()
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        self.progress = self.progress.saturating_add(1);
        // A rule that wraps this one may admit a point that `reduce` was not shown.
        if members.len() == 2 && self.is_unset() {
            self.set_from_pair(members.point(slot), members);
        }
    }

    fn has_memory(&self) -> bool {
        self.settings.capacity.is_some()
    }

    fn settings(&self) -> Option<Fields> {
        Some(self.settings.write(named(self)))
    }

    fn widen_error_bound(&mut self, other: &Merged<'_>, members: &Members) -> bool {
        // The members cover the other's members within `step`, and those cover its offers within
        // its bound.
        let (scale, mut step) = (self.settings.scale, vec![0.0_f64; self.loss.len()]);
        for point in other.points.rows().filter(|point| members.cover(point).is_none()) {
            write_worst_cover(scale, point, &self.epsilon, &mut self.worst_cover);
            let member = members.cover(&self.worst_cover).map(|slot| members.point(slot));
            for (objective, step) in step.iter_mut().enumerate() {
                let gap = member.map_or(self.loss[objective], |member| {
                    scale.gap_rounded_up(point[objective], member[objective])
                });
                *step = step.max(gap).max(self.epsilon[objective]);
            }
        }
        for ((loss, step), &theirs) in self.loss.iter_mut().zip(step).zip(other.error_bound) {
            *loss = loss.max(scale.total_error(step, theirs));
        }
        true
    }

    fn state(&self) -> Fields {
        let state = self.settings.report(&self.epsilon, self.error_bound(), self.progress);
        let scaled_to = self.scaled_to.as_ref().map(|worst| self.space.oriented(worst));
        state.with("loss", self.loss.clone()).with_some(report::SCALED_TO, scaled_to)
    }

    fn restore(&mut self, state: &Fields, members: &Members) -> Result<(), Error> {
        self.epsilon = self.settings.saved(state, "epsilon", &self.epsilon)?;
        self.loss = self.settings.saved(state, "loss", &self.loss)?;
        self.progress = state.get("progress")?.unwrap_or(0);
        self.self_check(members)
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        let is_as_given = self.epsilon == self.settings.first_epsilon(self.space.n_objectives())?;
        ensure(self.has_memory() || is_as_given, "its fixed epsilon has changed")?;
        ensure(members.len() <= 1 || !self.is_unset(), "it has several points and no epsilon")
    }
}
