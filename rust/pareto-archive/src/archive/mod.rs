//! The archive: offers go in here, and members come out.

mod batch;
mod engine;
mod grid;
mod iter;
mod merge;
mod naming;
mod options;
mod penalties;
#[cfg(feature = "serde")]
mod persist;
mod receipts;
mod reports;
mod step;
mod volumes;

use std::fmt;
use std::num::NonZero;

use rustc_hash::FxHashMap;

use crate::contract::{Outcome, Reduce};
use crate::points::Space;
use crate::rules::Unbounded;
use crate::support::{Error, Interrupt};
pub use batch::Unfinished;
use engine::Engine;
pub use grid::Grid;
pub use iter::{Entry, IntoIter, Iter, Member, SharedPoint};
pub use naming::Naming;
pub use options::ArchiveOptions;
pub use receipts::{BatchReceipt, OfferError, Receipt};
pub use step::reduce;

/// Points of which none dominates or equals another, each with an optional payload.
///
/// Of equal points the first stays. An offer's id is its position among all offers, from 0. What
/// goes in and comes out is in the caller's own signs. A call that is refused changes nothing.
///
/// ```
/// use pareto_archive::{AdaptiveGrid, Archive, ArchiveOptions, Outcome};
///
/// let options = ArchiveOptions::new().maximize([false, true]);
/// let mut archive = Archive::with_options(AdaptiveGrid::new(100)?, options)?;
/// assert_eq!(archive.add_with(&[3.0, 7.5], Some("first"), 0.0)?, Outcome::Fill);
/// assert_eq!(archive.add_with(&[2.0, 8.0], Some("second"), 0.0)?, Outcome::Dominates);
/// assert_eq!(archive.evicted(), [0]);
/// assert_eq!(archive.payload(1), Some(&"second"));
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone)]
pub struct Archive<P = ()> {
    engine: Engine,
    payloads: FxHashMap<u64, P>,
    notes: Notes,
}

/// What an archive remembers and saves that no offer depends on.
#[derive(Clone, Default)]
struct Notes {
    naming: Naming,
    /// Whether a merge brought in members that stand for offers with an unknown error.
    has_merged_losses: bool,
    /// The error of merged archives that the rule did not take into its own bound. Empty if none.
    inherited_error: Vec<f64>,
}

/// An empty engine. If the rule or the options fix the number of objectives, they must agree.
fn checked_engine(rule: Box<dyn Reduce>, options: ArchiveOptions) -> Result<Engine, Error> {
    let engine = Engine::new(rule, options);
    if let Some(n_objectives) = engine.n_objectives() {
        engine.started(n_objectives)?;
    }
    Ok(engine)
}

impl<P> Default for Archive<P> {
    fn default() -> Self {
        Self::new(Unbounded)
    }
}

impl<P> fmt::Debug for Archive<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive")
            .field("rule", &self.engine.rule.settings())
            .field("members", &self.len())
            .field("offered", &self.offered())
            .finish_non_exhaustive()
    }
}

impl Archive {
    /// Like [`new`](Archive::new), where no payload will tell the compiler the archive's type.
    ///
    /// ```
    /// use pareto_archive::{Archive, Unbounded};
    ///
    /// let mut archive = Archive::without_payloads(Unbounded);
    /// assert!(archive.add(&[1.0, 2.0])?.entered());
    /// # Ok::<(), pareto_archive::Error>(())
    /// ```
    pub fn without_payloads(rule: impl Into<Box<dyn Reduce>>) -> Self {
        Self::new(rule)
    }
}

impl<P> Archive<P> {
    /// An empty archive with the default options. The first payload gives its type; if there will
    /// be none, use [`without_payloads`](Archive::without_payloads).
    pub fn new(rule: impl Into<Box<dyn Reduce>>) -> Self {
        Self::around(Engine::new(rule.into(), ArchiveOptions::default()))
    }

    /// An empty archive. If the rule or the options fix the number of objectives, they must agree.
    ///
    /// # Errors
    ///
    /// If they disagree, or the rule cannot work with that number of objectives.
    pub fn with_options(
        rule: impl Into<Box<dyn Reduce>>,
        options: ArchiveOptions,
    ) -> Result<Self, Error> {
        checked_engine(rule.into(), options).map(Self::around)
    }

    fn around(engine: Engine) -> Self {
        Self { engine, payloads: FxHashMap::default(), notes: Notes::default() }
    }

    /// Lets batches and slow offers be stopped.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.engine.interrupt = interrupt;
    }

    /// What [`set_interrupt`](Archive::set_interrupt) was given.
    pub fn interrupt(&self) -> &Interrupt {
        &self.engine.interrupt
    }

    /// The most threads that [`hypervolume`](Archive::hypervolume) and
    /// [`improvement`](Archive::improvement) use, which by default is every core. It is not saved.
    /// An offer never starts a thread.
    pub fn set_threads(&mut self, threads: NonZero<usize>) {
        self.engine.options.threads = Some(threads);
    }

    /// Offers a feasible point with no payload.
    ///
    /// # Errors
    ///
    /// Those of [`add_with`](Archive::add_with).
    #[inline]
    pub fn add(&mut self, point: &[f64]) -> Result<Outcome, Error> {
        self.add_with(point, None, 0.0)
    }

    /// Offers a point. A `violation` of 0 or less is feasible, and a lesser one beats any values.
    ///
    /// # Errors
    ///
    /// If the point has another length than the archive's, or does not fit the rule's settings. If
    /// it has a value that the rule cannot take, or its violation is NaN, unless such points are
    /// skipped. If the rule fails, or is interrupted.
    #[inline]
    pub fn add_with(
        &mut self,
        point: &[f64],
        payload: Option<P>,
        violation: f64,
    ) -> Result<Outcome, Error> {
        let id = self.offered();
        let outcome = self.decide(point, violation)?;
        self.drop_evicted_payloads(id);
        if let Some(payload) = payload.filter(|_| self.holds_offer(outcome)) {
            self.payloads.insert(id, payload);
        }
        Ok(outcome)
    }

    /// An offer, apart from its payload.
    #[inline(always)]
    fn decide(&mut self, point: &[f64], violation: f64) -> Result<Outcome, Error> {
        if self.must_settle() {
            return self.settling(point.len(), |archive| archive.engine.add(point, violation));
        }
        self.engine.add(point, violation)
    }

    #[inline]
    fn holds_offer(&self, outcome: Outcome) -> bool {
        outcome.entered() || (outcome == Outcome::Duplicate && self.keeps_duplicates())
    }

    #[inline]
    fn drop_evicted_payloads(&mut self, first_new_id: u64) {
        if !self.payloads.is_empty() {
            for id in self.engine.evicted.iter().filter(|&&id| id < first_new_id) {
                self.payloads.remove(id);
            }
        }
    }

    /// Takes out a member with its twins, and returns its payload. What it displaced stays gone.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownId`], if no member has this id.
    pub fn remove(&mut self, id: u64) -> Result<Option<P>, Error> {
        let slot = self.engine.members.find(id).ok_or(Error::UnknownId(id))?;
        for twin in self.engine.remove(slot).unwrap_or_default() {
            self.payloads.remove(&twin);
        }
        Ok(self.payloads.remove(&id))
    }

    /// Starts again with the same rule and options. Ids start from 0. Names that came from an offer
    /// are forgotten, unless the directions went by them.
    pub fn clear(&mut self) {
        let naming = std::mem::take(&mut self.notes.naming).cleared();
        *self = Self::around(self.engine.emptied());
        self.notes.naming = naming;
    }

    /// The payload of a member or a twin, to change.
    pub fn payload_mut(&mut self, id: u64) -> Option<&mut P> {
        self.payloads.get_mut(&id)
    }

    /// The same archive with each payload converted, or the first error.
    ///
    /// # Errors
    ///
    /// The first that `convert` returns.
    pub fn map_payloads<Q, E>(
        self,
        mut convert: impl FnMut(u64, P) -> Result<Q, E>,
    ) -> Result<Archive<Q>, E> {
        let converted = self.payloads.into_iter().map(|(id, held)| Ok((id, convert(id, held)?)));
        let payloads = converted.collect::<Result<_, E>>()?;
        Ok(Archive { engine: self.engine, payloads, notes: self.notes })
    }

    /// Checks and orients a point that is asked about, not offered. It need only be free of NaN.
    fn query(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        let n_objectives = self.n_objectives().unwrap_or(point.len());
        let space = Space::new(n_objectives, self.maximized(), self.engine.options.tuning)?;
        space.check(point)?;
        Ok(space.oriented(point))
    }

    /// Whether a member is no worse than the point in every objective.
    ///
    /// # Errors
    ///
    /// If the point has NaN, or another length than the archive's.
    pub fn covers(&self, point: &[f64]) -> Result<bool, Error> {
        let point = self.query(point)?;
        Ok(!self.is_empty() && self.engine.members.cover(&point).is_some())
    }

    /// Whether a member equals the point.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.id_of(point).is_some()
    }

    /// The id of the member that equals the point.
    pub fn id_of(&self, point: &[f64]) -> Option<u64> {
        let members = &self.engine.members;
        let point = self.query(point).ok().filter(|_| !self.is_empty())?;
        members.cover(&point).filter(|&at| members.point(at) == point).map(|at| members.id(at))
    }

    /// Recomputes whatever the index and the rule keep up to date, and compares. For tests.
    #[doc(hidden)]
    pub fn self_check(&self) -> Result<(), Error> {
        if self.engine.is_started() {
            self.engine.members.self_check()?;
            self.engine.rule.self_check(&self.engine.members)?;
        }
        Ok(())
    }
}
