//! The Reduce function of Knowles and Corne (2002), as a trait.

use std::any::Any;
use std::ops::RangeInclusive;
use std::{fmt, ptr};

use crate::contract::{Fields, Members, Outcome};
use crate::index::Slot;
use crate::points::space::ANY_VALUE;
use crate::points::{Points, Space};
use crate::support::{Draws, Error, Interrupt};

/// A point that is valid, violates the constraints no more than the members do, and is neither
/// equal to a member nor dominated by one.
#[derive(Debug)]
pub struct Offer<'a> {
    pub(crate) point: &'a [f64],
    pub(crate) dominated: &'a [Slot],
    pub(crate) seed: u64,
    pub(crate) step: u64,
    pub(crate) interrupt: &'a Interrupt,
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

    /// The archive's seed, for random numbers that must be the same for every offer.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// A slow rule checks this while it works, so that the caller can stop it.
    pub fn interrupt(&self) -> &'a Interrupt {
        self.interrupt
    }

    /// The outcome if the point fits with no choice to make: `Dominates`, or `Fill` if there is
    /// room.
    ///
    /// `None` means a *contest*: the archive is full and the point dominates no member, so either
    /// the point or a member must go.
    #[inline(always)]
    pub fn uncontested(&self, members: &Members, capacity: usize) -> Option<Outcome> {
        if self.dominated.is_empty() {
            (members.len() < capacity).then_some(Outcome::Fill)
        } else {
            Some(Outcome::Dominates)
        }
    }
}

/// An archive whose members have just been offered to this one, in a merge.
#[derive(Clone, Copy)]
pub struct Merged<'a> {
    /// The other archive's rule.
    pub rule: &'a dyn Reduce,
    /// For each objective here, its position in the other archive.
    pub order: &'a [usize],
    /// The other's members, oriented, and with their objectives in the order used here.
    pub points: Points<'a>,
    /// The epsilon within which those points cover all of the other's offers, in the order and on
    /// the scale used here. It is infinite if it is not known.
    pub error_bound: &'a [f64],
}

/// A rule that decides which nondominated points an [`Archive`](crate::Archive) keeps.
///
/// Only [`reduce`](Reduce::reduce) is required. A rule that keeps data of its own follows the
/// members through [`entered`](Reduce::entered) and [`leaving`](Reduce::leaving).
///
/// A rule may wrap another and overrule it. So `reduce` only proposes a change, and a rule must not
/// take it as made until those two methods say so. A wrapper that passes on every method behaves
/// exactly as the rule inside it does. One that admits a point which the inner rule refused must
/// keep any invariant that the inner rule states, such as one member to a box.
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
    ///
    /// After a merge, `Fill` and `Dominates` are taken to have lost nothing. A rule that evicts an
    /// undominated member under either should report an `error_bound` in its [`state`](Reduce::state).
    ///
    /// # Errors
    ///
    /// [`Error::Interrupted`], from [`Offer::interrupt`]. Any other only if
    /// [`may_fail`](Reduce::may_fail) says so.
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
    ///
    /// # Errors
    ///
    /// If the rule's settings do not fit these objectives.
    fn start(&mut self, space: &Space) -> Result<(), Error> {
        Ok(())
    }

    /// Like [`start`](Reduce::start), when a point with a smaller constraint violation is about to
    /// replace every member. The first valid offer counts as one.
    ///
    /// # Errors
    ///
    /// Those of [`start`](Reduce::start).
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

    /// Whether one offer can take milliseconds or more, so that a caller should let other threads
    /// run meanwhile.
    fn may_be_slow(&self) -> bool {
        false
    }

    /// Whether decisions depend on more than the members, which rules out [`reduce`](crate::reduce()).
    fn has_memory(&self) -> bool {
        false
    }

    /// The rule's `name` and its settings, which identify it. Without them an archive cannot be
    /// saved.
    fn settings(&self) -> Option<Fields> {
        None
    }

    /// Whatever `restore` needs beyond the members, and whatever the rule reports.
    ///
    /// An [`Archive`](crate::Archive) reads the names below, with values in the user's signs.
    /// Names that begin with `report.` are not saved.
    ///
    /// | name | what the archive does with it |
    /// | --- | --- |
    /// | `reference`, `epsilon`, `error_bound`, `progress` | Returns it from the method of that name |
    /// | `report.reference` | Reports it in place of `reference`. An empty list stands for a reference that is not set yet, and the archive then reports one just beyond the members. |
    /// | `report.scale` | Takes `error_bound` as `additive` or `multiplicative`. Without it, a merge cannot add two bounds up, and gives an infinite one. |
    /// | `report.divisions` | Reports a [`Grid`](crate::Grid) with this many parts in each objective, laid over the members |
    /// | `report.low`, `report.high` | Lays that grid over this box instead |
    /// | `report.scaled_to` | Takes these as the worst values that set the rule's scale, in [`distant_scale`](crate::Archive::distant_scale). An empty list stands for those of the members. |
    fn state(&self) -> Fields {
        Fields::new()
    }

    /// Another archive's members have just been offered, and they stand for offers that it dropped.
    ///
    /// A rule that widens its `error_bound` to hold for those offers too returns true. Otherwise
    /// the archive adds the other's bound to the rule's from then on, which may be less tight.
    fn widen_error_bound(&mut self, other: &Merged<'_>, members: &Members) -> bool {
        false
    }

    /// After `start`, takes up a saved state and members. Both may be wrong, which is an error.
    ///
    /// # Errors
    ///
    /// If the rule cannot have come to this state with these members.
    fn restore(&mut self, state: &Fields, members: &Members) -> Result<(), Error> {
        Ok(())
    }

    /// Recomputes whatever the rule keeps up to date, and compares. For tests.
    ///
    /// # Errors
    ///
    /// [`Error::Inconsistent`], if the two differ.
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

/// Rules are equal if their [`settings`](Reduce::settings) are, whatever they have seen. A rule with
/// no settings equals only itself.
impl<R: Reduce + ?Sized> PartialEq<R> for dyn Reduce {
    fn eq(&self, other: &R) -> bool {
        match self.settings() {
            Some(settings) => other.settings() == Some(settings),
            // Rules of no size may share an address, whatever their types.
            None => ptr::addr_eq(self, other) && self.type_id() == other.type_id(),
        }
    }
}

impl fmt::Debug for dyn Reduce {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reduce").field("settings", &self.settings()).finish_non_exhaustive()
    }
}

impl<R: Reduce> From<R> for Box<dyn Reduce> {
    fn from(rule: R) -> Self {
        Box::new(rule)
    }
}
