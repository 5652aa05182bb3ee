//! The paper's Reduce function, as a trait.

use std::any::Any;
use std::ops::RangeInclusive;

use super::{Grid, Merged, Report};
use crate::index::Slot;
use crate::points::Space;
use crate::points::space::ANY_VALUE;
use crate::rule::{Fields, Members, Outcome};
use crate::support::{Draws, Error, Interrupt};

/// A point that is valid, feasible enough, and neither equal to a member nor dominated by one.
#[derive(Debug)]
pub struct Offer<'a> {
    pub(crate) point: &'a [f64],
    pub(crate) dominated: &'a [Slot],
    pub(crate) seed: u64,
    pub(crate) step: u64,
    pub(crate) interrupt: &'a Interrupt,
    /// What the archive's own rule said of `follows_own_swaps`. A rule inside another sees false.
    pub(crate) is_swap_final: bool,
}

impl<'a> Offer<'a> {
    /// The oriented point: every objective is minimised.
    #[inline(always)]
    pub fn point(&self) -> &'a [f64] {
        self.point
    }

    /// The members that the point dominates, in no particular order. They leave if it enters.
    #[inline(always)]
    pub fn dominated(&self) -> &'a [Slot] {
        self.dominated
    }

    /// This offer's random numbers, from their start.
    #[inline(always)]
    pub fn draws(&self) -> Draws {
        Draws::new(self.seed, self.step)
    }

    /// For a slow rule to ask while it works.
    pub fn interrupt(&self) -> &'a Interrupt {
        self.interrupt
    }

    /// The outcome if the point fits with no choice to make: `Dominates`, or `Fill` if there is room.
    #[inline(always)]
    pub fn uncontested(&self, members: &Members, capacity: usize) -> Option<Outcome> {
        if self.dominated.is_empty() {
            (members.len() < capacity).then_some(Outcome::Fill)
        } else {
            Some(Outcome::Dominates)
        }
    }
}

/// A rule that decides which nondominated points an [`Archive`](crate::Archive) keeps.
///
/// Only [`reduce`](Reduce::reduce) is required. A rule that keeps data of its own follows the
/// members through [`entered`](Reduce::entered) and [`leaving`](Reduce::leaving).
///
/// ```
/// use pareto_archive::{Archive, Error, Members, Offer, Outcome, Reduce, Slot};
///
/// /// Keeps the two newest points.
/// #[derive(Clone)]
/// struct Newest;
///
/// impl Reduce for Newest {
///     fn reduce(
///         &mut self,
///         offer: &Offer<'_>,
///         members: &Members,
///         evict: &mut Vec<Slot>,
///     ) -> Result<Outcome, Error> {
///         Ok(offer.uncontested(members, 2).unwrap_or_else(|| {
///             evict.extend(members.slots().min_by_key(|&slot| members.id(slot)));
///             Outcome::ReduceCrowding
///         }))
///     }
/// }
///
/// let mut archive: Archive = Archive::new(Newest);
/// archive.extend(&[[1.0, 3.0], [2.0, 2.0], [3.0, 1.0]])?;
/// assert_eq!(archive.ids(), [1, 2]);
/// # Ok::<(), Error>(())
/// ```
#[allow(unused_variables)]
pub trait Reduce: CloneRule + Any + Send + Sync {
    /// Decides an offer, and pushes the members that must go onto `evict`.
    ///
    /// If the outcome is one that [`entered`](Outcome::entered), the archive also removes the
    /// members that the point dominates. On an error it changes nothing, and nor may the rule.
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error>;

    /// The number of objectives, if the rule's settings fix it.
    fn n_objectives(&self) -> Option<usize> {
        None
    }

    /// The most members that the rule keeps.
    fn capacity(&self) -> Option<usize> {
        None
    }

    /// Readies the rule for an empty archive, forgetting all but its settings.
    fn start(&mut self, space: &Space) -> Result<(), Error> {
        Ok(())
    }

    /// Like [`start`](Reduce::start), when a smaller violation is about to replace every member.
    fn restart(&mut self, space: &Space) -> Result<(), Error> {
        self.start(space)
    }

    /// The values that the rule can take, in the user's signs. Asked once, after `start`.
    fn valid_values(&self, objective: usize) -> RangeInclusive<f64> {
        ANY_VALUE
    }

    /// A point has just become a member. For one offer, this follows every `leaving`.
    fn entered(&mut self, slot: Slot, members: &Members) {}

    /// A member is about to go, for whatever reason. `members` still holds it.
    fn leaving(&mut self, slot: Slot, members: &Members) {}

    /// Whether `reduce` can fail other than by an interrupt. A batch then keeps a copy to go back to.
    fn may_fail(&self) -> bool {
        false
    }

    /// Whether one offer can take long enough that a caller should let other threads run.
    fn may_be_slow(&self) -> bool {
        false
    }

    /// Whether `reduce` itself evicts every member that an entering point dominates. The archive
    /// then saves that search, and leaves [`Offer::dominated`] empty. Asked once, after `start`.
    #[doc(hidden)]
    fn finds_dominated(&self) -> bool {
        false
    }

    /// Whether `reduce`, when it evicts one member for a point that dominates none, also updates the
    /// rule's own data, with the point in that member's slot. The archive then calls neither
    /// `leaving` nor `entered`. Such a rule evicts in no other way. Asked once, after `start`.
    #[doc(hidden)]
    fn follows_own_swaps(&self) -> bool {
        false
    }

    /// Whether decisions depend on more than the members, which rules out [`reduce`](crate::reduce()).
    fn has_memory(&self) -> bool {
        false
    }

    /// The rule's `name` and its settings. Without them an archive cannot be saved.
    fn settings(&self) -> Option<Fields> {
        None
    }

    /// Whatever `restore` needs beyond the members, and whatever the rule reports.
    ///
    /// [`Archive`](crate::Archive) reads `reference`, `epsilon`, `error_bound` and `progress` here.
    fn state(&self) -> Fields {
        Fields::new()
    }

    /// What the archive reports for the rule. Asked only after `start`.
    #[doc(hidden)]
    fn report(&self) -> Report {
        Report::from_state(&self.state())
    }

    /// The grid over the members, of which there is at least one.
    #[doc(hidden)]
    fn report_grid(&self, members: &Members, space: &Space) -> Option<Grid> {
        None
    }

    /// Widens the rule's error bound, so that it also holds for the offers to a merged archive.
    #[doc(hidden)]
    fn inherit_error(&mut self, other: &Merged<'_>, members: &Members) {}

    /// After `start`, takes up a saved state and members. Both may be wrong, which is an error.
    fn restore(&mut self, state: &Fields, members: &Members) -> Result<(), Error> {
        Ok(())
    }

    /// Recomputes whatever the rule keeps up to date, and compares. For tests.
    fn self_check(&self, members: &Members) -> Result<(), Error> {
        Ok(())
    }
}

/// Lets an archive copy its rule. Every rule that is `Clone` has it.
pub trait CloneRule {
    /// A boxed copy.
    fn clone_rule(&self) -> Box<dyn Reduce>;
}

impl<R: Reduce + Clone> CloneRule for R {
    fn clone_rule(&self) -> Box<dyn Reduce> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Reduce> {
    fn clone(&self) -> Self {
        (**self).clone_rule()
    }
}

impl<R: Reduce> From<R> for Box<dyn Reduce> {
    fn from(rule: R) -> Self {
        Box::new(rule)
    }
}
