//! The rule of Knowles and Corne (2002), Figure 8, with the volume measured along fixed rays.
//!
//! The rays are laid out in a box, the *frame*, and volumes are counted in whole multiples of a
//! unit, the *quantum*. While those two stay, the measure is a fixed function of the set of
//! members. No dominating point lowers it and every swap raises it, so the proof of Theorem A.1
//! carries over. `docs/internals/estimated-rule.md` defines the rule, and has the argument.

mod failures;
mod frame;
mod tracker;

use std::ops::RangeInclusive;

use super::shared::adaptive_reference::AdaptiveReference;
use super::shared::extremes::Extremes;
use super::shared::reference::{LARGEST, fixed_reference, given_reference, saved_point};
use crate::contract::{Fields, Members, Offer, Outcome, Reduce, report};
use crate::index::Slot;
use crate::points::distant::is_within;
use crate::points::dominance::{is_inside, weakly_dominates};
use crate::points::space::extent;
use crate::points::{PerObjective, Space};
use crate::support::error::ensure;
use crate::support::scalar::{higher, lower};
use crate::support::{Error, limits};
use crate::volume::estimate::{LEAST_QUANTUM, default_fixed_rays};
use failures::{FailureScreen, Verdict};
use frame::Frame;
use tracker::RayTracker;

/// A very distant point can be an outlier however much it improves on the others. From a reference
/// that far out, the rest of the front would be too small for the rays to tell its points apart.
const NO_SURE_GAIN: f64 = f64::INFINITY;

/// A *stray* is a contested offer that lies outside the adaptive reference. The count of strays
/// rises by this for each, and falls by 1 for any other contested offer. So it climbs only while
/// over a fifth are strays.
const STRAY_WEIGHT: u64 = 4;
/// At this count the distant points are taken to be part of the front, and from then on none is an
/// outlier. The members alone cannot show that, since a member outside the reference is soon
/// evicted.
const MOST_STRAYS: u64 = 128;

/// Keeps at most `capacity` points. When full, it makes the swap that most raises an estimate of
/// the hypervolume, which takes microseconds in any number of objectives.
///
/// The estimate is taken along rays that the archive's seed fixes. An offer replaces the oldest of
/// the members that would contribute least beside it, if it contributes more itself. Values must lie
/// within ±1e300. With no reference, it sets aside offers that look like failed evaluations.
///
/// ```
/// use pareto_archive::{Archive, EstimatedHypervolume, Outcome};
///
/// let mut archive: Archive = Archive::new(EstimatedHypervolume::new(2)?);
/// archive.extend(&[[0.0, 8.0, 8.0], [8.0, 0.0, 7.0]])?;
/// assert_eq!(archive.add(&[3.0, 3.0, 3.0])?, Outcome::Size);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EstimatedHypervolume {
    capacity: usize,
    given: Option<PerObjective<f64>>,
    rays: Option<usize>,
    run: EstimateState,
}

/// Everything but the settings. `start` resets it.
#[derive(Clone, Debug)]
struct EstimateState {
    space: Space,
    /// The given reference, oriented.
    fixed: Option<Vec<f64>>,
    /// The best values of any offer, but for failed ones and those outside a given reference.
    best: Vec<f64>,
    adaptive: AdaptiveReference,
    strays: u64,
    /// It is used only if no reference is given.
    screen: FailureScreen,
    frame: Option<Frame>,
    /// The unit in which volumes are counted, or 0 while there is no frame.
    quantum: f64,
    extremes: Extremes,
    tracker: RayTracker,
    /// What `best` and `adaptive` will be if the offer is not interrupted.
    next_best: Vec<f64>,
    next_adaptive: AdaptiveReference,
    /// The worst values of the members and the offer.
    worst: Vec<f64>,
}

impl EstimatedHypervolume {
    /// A rule that keeps at most `capacity` points, and finds its own reference and scale.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn new(capacity: usize) -> Result<Self, Error> {
        let run = EstimateState::new(&Space::default(), None, 0);
        Ok(Self { capacity: limits::capacity(capacity)?, given: None, rays: None, run })
    }

    /// Fixes the reference. A point that is not strictly inside it has no volume.
    ///
    /// # Errors
    ///
    /// If it has no values, or one that is not from -1e300 to 1e300.
    pub fn with_reference(self, reference: &[f64]) -> Result<Self, Error> {
        Ok(Self { given: Some(given_reference(reference.to_vec().into())?), ..self })
    }

    /// Fixes the reference at the same value in every objective, however many there are.
    ///
    /// # Errors
    ///
    /// If the value is not from -1e300 to 1e300.
    pub fn with_uniform_reference(self, value: f64) -> Result<Self, Error> {
        Ok(Self { given: Some(given_reference(value.into())?), ..self })
    }

    /// Sets the number of rays. By default there are 320 for each member, but from 8,192 to 262,144.
    ///
    /// More rays keep a little more volume. Time and memory grow in proportion: a ray takes
    /// 44 bytes, and 5 more for each objective.
    ///
    /// # Errors
    ///
    /// If `rays` is 0, or past its [limit](crate::limits).
    pub fn with_rays(self, rays: usize) -> Result<Self, Error> {
        Ok(Self { rays: Some(limits::fixed_rays(rays)?), ..self })
    }

    fn n_rays(&self) -> usize {
        self.rays.unwrap_or_else(|| default_fixed_rays(self.capacity))
    }
}

impl EstimateState {
    fn new(space: &Space, fixed: Option<Vec<f64>>, n_rays: usize) -> Self {
        let unseen = vec![f64::INFINITY; space.n_objectives()];
        Self {
            space: space.clone(),
            fixed,
            best: unseen.clone(),
            adaptive: AdaptiveReference::default(),
            strays: 0,
            screen: FailureScreen::new(space.n_objectives()),
            frame: None,
            quantum: 0.0,
            extremes: Extremes::default(),
            tracker: RayTracker::new(n_rays, space.n_objectives(), space.tuning.level),
            next_best: unseen.clone(),
            next_adaptive: AdaptiveReference::default(),
            worst: unseen,
        }
    }

    fn counts(&self, point: &[f64]) -> bool {
        match &self.fixed {
            Some(fixed) => is_inside(point, fixed),
            None => is_within(point, self.screen.limits()),
        }
    }

    fn note_in_next_best(&mut self, point: &[f64]) {
        if self.counts(point) {
            self.next_best.iter_mut().zip(point).for_each(|(best, &x)| *best = lower(*best, x));
        }
    }

    /// The member that the offer replaces, if any. `next_best` already counts the offer.
    fn contest(&mut self, offer: &Offer<'_>, members: &Members) -> Result<Option<Slot>, Error> {
        let adapts = self.fixed.is_none() && self.adapt(offer.point(), members);
        let adaptive = if adapts { &self.next_adaptive } else { &self.adaptive };
        let (reference, best) =
            (self.fixed.as_deref().unwrap_or(adaptive.reference()), &self.next_best);
        let weakest;
        match &mut self.frame {
            Some(frame) if frame.holds_for(reference, best, members.len()) => {
                (weakest, self.quantum) =
                    self.tracker.contest(offer, members, frame, self.quantum)?;
                frame.count_contest(offer.point());
            }
            _ if is_inside(best, reference) => {
                let frame = Frame { reference: reference.to_vec(), best: best.clone(), age: 0 };
                self.tracker.forget();
                (weakest, self.quantum) = self.tracker.contest(offer, members, &frame, 0.0)?;
                self.frame.insert(frame).count_contest(offer.point());
            }
            _ => weakest = None,
        }
        if adapts {
            std::mem::swap(&mut self.adaptive, &mut self.next_adaptive);
        }
        if self.fixed.is_none() {
            self.count_strays(offer.point());
        }
        Ok(weakest)
    }

    fn count_strays(&mut self, z: &[f64]) {
        if self.strays == MOST_STRAYS {
            return;
        }
        self.strays = match is_inside(z, self.adaptive.reference()) {
            true => self.strays.saturating_sub(1),
            false => MOST_STRAYS.min(self.strays + STRAY_WEIGHT),
        };
        if self.strays == MOST_STRAYS {
            self.adaptive = AdaptiveReference::default();
        }
    }

    /// Whether the contest changes the adaptive reference, which `next_adaptive` then holds.
    ///
    /// Its ranges start at the best values ever. Those of the members come and go, as the best
    /// members of a many-objective front are often far from its edges.
    fn adapt(&mut self, z: &[f64], members: &Members) -> bool {
        self.extremes.refresh(members);
        for (([_, greatest], &value), worst) in
            self.extremes.sides().iter().zip(z).zip(&mut self.worst)
        {
            *worst = higher(greatest.value, value);
        }
        let limits = self.screen.limits();
        if !is_within(&self.worst, limits) {
            let usual = members.points().filter(|point| is_within(point, limits));
            self.worst = extent(usual.chain([z]), z.len()).1;
        }
        let adapts = !self.adaptive.is_unchanged_by(&self.next_best, &self.worst, z);
        if adapts {
            let extent = (&self.next_best[..], &self.worst[..]);
            let sure_gain = if self.strays == MOST_STRAYS { 0.0 } else { NO_SURE_GAIN };
            self.next_adaptive.update_with((sure_gain, limits), &self.adaptive, extent, members, z);
        }
        adapts
    }

    /// Starts afresh from the members, so that a point which has been removed, or has turned out to be
    /// a failure, does not set the scale for ever.
    fn start_afresh(&mut self, members: &Members, removed: Option<Slot>) {
        self.next_best.fill(f64::INFINITY);
        for slot in members.slots().filter(|&slot| Some(slot) != removed) {
            self.note_in_next_best(members.point(slot));
        }
        self.best.clone_from(&self.next_best);
        (self.adaptive, self.frame, self.quantum) = (AdaptiveReference::default(), None, 0.0);
        self.strays = 0;
        self.tracker.forget();
    }
}

impl super::Listed for EstimatedHypervolume {
    const NAME: &'static str = "estimated-hypervolume";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        let mut rule = Self::new(settings.require("capacity")?)?;
        rule.given = settings.get("reference")?.map(given_reference).transpose()?;
        match settings.get("rays")? {
            Some(rays) => rule.with_rays(rays),
            None => Ok(rule),
        }
    }
}

impl Reduce for EstimatedHypervolume {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        let run = &mut self.run;
        let verdict = match run.fixed {
            Some(_) => Verdict::Usual,
            None => run.screen.judge(offer.point(), members, run.adaptive.reference()),
        };
        if verdict == Verdict::StartAfresh {
            run.start_afresh(members, None);
        }
        if verdict != Verdict::Usual {
            return Ok(offer.uncontested(members, self.capacity).unwrap_or(Outcome::SteadyState));
        }
        run.next_best.clone_from(&run.best);
        run.note_in_next_best(offer.point());
        let outcome = if let Some(outcome) = offer.uncontested(members, self.capacity) {
            run.adaptive.drop_dominated_witnesses(offer.point());
            outcome
        } else if let Some(weakest) =
            run.contest(offer, members).inspect_err(|_| run.screen.take_back())?
        {
            evict.push(weakest);
            Outcome::Size
        } else {
            Outcome::SteadyState
        };
        std::mem::swap(&mut run.best, &mut run.next_best);
        Ok(outcome)
    }

    fn n_objectives(&self) -> Option<usize> {
        self.given.as_ref()?.n_objectives()
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        let fixed = fixed_reference(self.given.as_ref(), space)?;
        self.run = EstimateState::new(space, fixed, self.n_rays());
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        -LARGEST..=LARGEST
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        let (run, point) = (&mut self.run, members.point(slot));
        // A rule that wraps this one may admit a point that `reduce` was not shown.
        if run.counts(point) {
            run.best.iter_mut().zip(point).for_each(|(best, &x)| *best = lower(*best, x));
        }
        run.extremes.entered(slot, point);
        run.tracker.changed(slot);
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        let (run, point) = (&mut self.run, members.point(slot));
        run.extremes.leaving(slot, point);
        run.tracker.changed(slot);
        if members.is_removal() && point.iter().zip(&run.best).any(|(value, best)| value == best) {
            run.start_afresh(members, Some(slot));
        }
    }

    fn may_be_slow(&self) -> bool {
        /// While rays times members times objectives stay under this, a new frame takes a few
        /// milliseconds.
        const QUICK_WORK: usize = 1 << 26;
        let work = self.n_rays().saturating_mul(self.capacity.max(100));
        work.saturating_mul(self.run.space.n_objectives()) > QUICK_WORK
    }

    fn has_memory(&self) -> bool {
        true
    }

    fn settings(&self) -> Option<Fields> {
        Some(
            super::named(self)
                .with_some("reference", self.given.clone())
                .with_some("rays", self.rays),
        )
    }

    fn state(&self) -> Fields {
        let EstimateState { space, fixed, best, adaptive, strays, frame, quantum, .. } = &self.run;
        let seen = best.iter().all(|x| x.is_finite()).then(|| space.oriented(best));
        let state = adaptive.state(space).with_some("best_ever", seen).with("strays", *strays);
        let state = self.run.screen.saved(state, space);
        let reference = fixed.as_ref().or(frame.as_ref().map(|frame| &frame.reference));
        let reference = reference.map(|reference| space.oriented(reference));
        let state = state.with(report::REFERENCE, reference.unwrap_or_default());
        match frame {
            Some(frame) => frame.saved(state, space).with("quantum", *quantum),
            None => state,
        }
    }

    fn restore(&mut self, state: &Fields, members: &Members) -> Result<(), Error> {
        let run = &mut self.run;
        if run.fixed.is_none() && state.get::<Vec<f64>>("reference")?.is_some() {
            run.adaptive = AdaptiveReference::restored(state, &run.space)?;
        }
        if state.get::<Vec<f64>>("best_ever")?.is_some() {
            run.best = saved_point(state, "best_ever", LARGEST, &run.space)?;
        }
        run.screen = FailureScreen::restored(state, &run.space)?;
        run.strays = state.require("strays")?;
        ensure(run.strays <= MOST_STRAYS, "its tally of strays is out of range")?;
        run.frame = Frame::restored(state, &run.space)?;
        if let Some(frame) = &run.frame {
            run.quantum = state.require("quantum")?;
            let is_power_of_two = run.quantum.is_finite() && run.quantum.to_bits() << 12 == 0;
            ensure(is_power_of_two && run.quantum >= LEAST_QUANTUM, "its quantum is out of range")?;
            let is_given = run.fixed.as_ref().is_none_or(|fixed| *fixed == frame.reference);
            ensure(is_given, "its frame does not end at the given reference")?;
        }
        self.self_check(members)
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        let run = &self.run;
        let is_covered = |point: &[f64]| weakly_dominates(&run.best, point);
        let covered = members.points().filter(|point| run.counts(point)).all(is_covered);
        ensure(covered, "a member is better than its best values")?;
        ensure(run.extremes.is_consistent(members), "the extremes are out of date")?;
        let tracked =
            run.frame.as_ref().is_none_or(|frame| run.tracker.is_consistent(members, frame));
        ensure(tracked, "the contributions are out of date")
    }
}
