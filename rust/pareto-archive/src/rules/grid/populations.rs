//! Which region each member counts in, as members come and go and the grid moves.
//!
//! Nothing is counted until the archive first has to choose whom to evict. A member that alone has
//! the least or the greatest value of an objective is *protected*, and cannot be evicted. Every
//! other member is counted in its region, by the axes of the last choice. One of two structures
//! holds the counts, and both draw the same member:
//!
//! | structure | when | an offer costs |
//! | --- | --- | --- |
//! | [`Regions`] | by default | the depth of a quadtree |
//! | [`SortedMembers`] | two objectives, while the grid moves fast | one vector pass over the members |
//!
//! When an axis moves, the quadtree counts again only the members that [`WatchLists`] finds.

use super::regions::Regions;
use super::staircase::{self, SortedMembers};
use super::watch_list::WatchLists;
use crate::contract::Members;
use crate::index::Slot;
use crate::points::Space;
use crate::points::grid_axis::Axis;
use crate::rules::shared::extremes::Extremes;
use crate::support::tuning::IndexKind;
use crate::support::{Draws, Tuning};

/// When an axis moves by this many regions, placing every member again is cheaper than finding
/// those that crossed a boundary.
const RECOUNT_DRIFT: f64 = 0.5;
/// The cost of changing structure, in units of one offer on the staircase.
const SWITCHING_COST: u32 = 256;

#[derive(Clone, Debug, Default)]
enum Counts {
    #[default]
    NotYet,
    Regions(Box<Regions>),
    Staircase(Box<SortedMembers>),
}

impl Counts {
    /// Counts a member in its region, unless it is there already.
    fn place(&mut self, slot: Slot, axes: &[Axis], members: &Members) {
        if let Self::Regions(regions) = self {
            regions.place(slot, axes, members);
        }
    }

    /// Stops counting a member, and tells whether it was counted.
    #[inline(always)]
    fn unplace(&mut self, slot: Slot, members: &Members) -> bool {
        match self {
            Self::Regions(regions) => regions.unplace(slot, members),
            Self::NotYet | Self::Staircase(_) => false,
        }
    }
}

/// The unprotected members by region.
#[derive(Clone, Debug, Default)]
pub(super) struct Populations {
    axes: Vec<Axis>,
    adaptive: bool,
    divisions: usize,
    tuning: Tuning,
    extremes: Extremes,
    counts: Counts,
    protected: Vec<Slot>,
    /// Whether the axes and the protected members are what the members alone would give, with no
    /// offer.
    settled: bool,
    watch_lists: WatchLists,
    /// What the latest moves of the axes cost the quadtree, minus what the staircase would have
    /// cost meanwhile. The staircase takes over when this reaches `SWITCHING_COST`, and gives way
    /// again at 0.
    move_cost: u32,
    /// Scratch space for the axes before a move.
    old_axes: Vec<Axis>,
}

impl Populations {
    pub fn new(space: &Space, divisions: usize, fixed: Option<Vec<Axis>>) -> Self {
        Self {
            adaptive: fixed.is_none(),
            axes: fixed.unwrap_or_else(|| vec![Axis::default(); space.n_objectives()]),
            divisions,
            tuning: space.tuning,
            ..Self::default()
        }
    }

    pub fn divisions(&self) -> usize {
        self.divisions
    }

    /// Sets the axes and the protection from the members of a full archive and the point together.
    /// Tells whether the point widens an adaptive grid.
    #[inline(always)]
    pub fn fit_grid(&mut self, members: &Members, point: &[f64]) -> bool {
        !(self.settled && self.extremes.strictly_contain(point)) && self.refit_grid(members, point)
    }

    #[inline(never)]
    fn refit_grid(&mut self, members: &Members, point: &[f64]) -> bool {
        self.extremes.refresh(members);
        self.old_axes.clone_from(&self.axes);
        let is_first = matches!(self.counts, Counts::NotYet);
        let (were_protected, mut drift, mut outside) = (self.protected.len(), None, false);
        for (([low, high], &value), axis) in
            self.extremes.sides().iter().zip(point).zip(&mut self.axes)
        {
            self.protected.extend(low.only_holder().filter(|_| low.value < value));
            self.protected.extend(high.only_holder().filter(|_| high.value > value));
            let (least, greatest) = (low.value.min(value), high.value.max(value));
            outside |= value < low.value || value > high.value;
            if self.adaptive && (is_first || !axis.spans(least, greatest)) {
                let old = std::mem::replace(axis, Axis::padded(least, greatest, self.divisions));
                drift = Some(axis.drift_from(&old).max(drift.unwrap_or(0.0)));
            }
        }
        self.settled = self.extremes.strictly_contain(point);

        if is_first {
            self.count_afresh(members);
        } else if let Some(drift) = drift {
            self.follow_move(drift, members);
        }
        let (before, now) = self.protected.split_at(were_protected);
        for &slot in before.iter().filter(|slot| !now.contains(slot)) {
            self.counts.place(slot, &self.axes, members);
        }
        now.iter().for_each(|&slot| _ = self.counts.unplace(slot, members));
        self.protected.drain(..were_protected);
        outside && self.adaptive
    }

    fn allows_staircase(&self) -> bool {
        self.adaptive && self.axes.len() == 2 && self.divisions <= staircase::MAX_DIVISIONS
    }

    /// Picks a structure, and counts the unprotected members in it.
    #[cold]
    fn count_afresh(&mut self, members: &Members) {
        let Tuning { level, index: forced, .. } = self.tuning;
        (self.counts, self.watch_lists) = Default::default();
        let wants_staircase = self.move_cost > 0 || forced == Some(IndexKind::Staircase);
        self.counts = if wants_staircase && self.allows_staircase() {
            Counts::Staircase(SortedMembers::of(members, level))
        } else {
            Counts::Regions(Box::new(Regions::new(self.axes.len(), self.divisions)))
        };
        members.slots().for_each(|slot| self.counts.place(slot, &self.axes, members));
        self.protected.iter().for_each(|&slot| _ = self.counts.unplace(slot, members));
    }

    /// Brings the counts up to date with axes that have moved by at most `drift` regions.
    fn follow_move(&mut self, drift: f64, members: &Members) {
        if self.allows_staircase() && self.tuning.index.is_none() {
            // These are rough nanoseconds for following the move in the quadtree, and for one offer
            // on the staircase. Their ratio is capped, so that a few large moves in a shuffled
            // stream cannot cause a switch.
            let size = members.len() as f64;
            let counts_cost = 100.0 + size * (8.0 * drift.sqrt() + 40.0 * drift).min(40.0);
            let step_cost = 100.0 + size / 2.0;
            let steps = ((counts_cost / step_cost) as u32).min(SWITCHING_COST / 8);
            self.move_cost = SWITCHING_COST.min(self.move_cost + steps);
        }
        let (counts, axes) = (&mut self.counts, &self.axes[..]);
        if matches!(counts, Counts::Staircase(_)) {
            return;
        }
        if self.move_cost == SWITCHING_COST {
            self.count_afresh(members);
        } else if drift < RECOUNT_DRIFT {
            let place = |slot| counts.place(slot, axes, members);
            self.watch_lists.follow((&self.old_axes, axes), members, place);
        } else {
            self.watch_lists.forget();
            members.slots().for_each(|slot| counts.place(slot, axes, members));
        }
    }

    /// Subtracts one offer on the staircase from `move_cost`, and goes back to the quadtree at 0.
    #[inline(always)]
    pub fn count_offer(&mut self, members: &Members) {
        if self.move_cost > 0 {
            self.move_cost -= 1;
            if self.move_cost == 0 && matches!(self.counts, Counts::Staircase(_)) {
                self.count_afresh(members);
            }
        }
    }

    /// Draws one of the most crowded regions in Morton order, and then a member of it by age.
    ///
    /// Unless the point `extends` the grid, there is a loser only if that region holds more than
    /// one member, and more than the point's own region does.
    #[inline(always)]
    pub fn loser(
        &mut self,
        point: &[f64],
        extends: bool,
        draws: Draws,
        members: &Members,
    ) -> Option<Slot> {
        let (axes, rival) = (&self.axes[..], (!extends).then_some(point));
        match &mut self.counts {
            Counts::NotYet => None,
            Counts::Regions(regions) => regions.loser(axes, rival, draws),
            Counts::Staircase(staircase) => {
                staircase.loser((axes, &self.protected), rival, draws, members)
            }
        }
    }

    #[inline]
    pub fn entered(&mut self, slot: Slot, members: &Members) {
        let point = members.point(slot);
        match &mut self.counts {
            Counts::NotYet => return,
            Counts::Regions(regions) => regions.place(slot, &self.axes, members),
            Counts::Staircase(staircase) => staircase.insert(slot, point),
        }
        self.settled &= !self.extremes.entered(slot, point);
        self.watch_lists.entered(slot, members);
    }

    #[inline]
    pub fn leaving(&mut self, slot: Slot, members: &Members) {
        let point = members.point(slot);
        if let Counts::Staircase(staircase) = &mut self.counts {
            staircase.remove(point);
        }
        if !self.counts.unplace(slot, members) {
            self.protected.retain(|&protected| protected != slot);
        }
        self.settled &= !self.extremes.leaving(slot, point);
    }

    pub fn is_consistent(&self, members: &Members) -> bool {
        let counted: Vec<Slot> = members.slots().filter(|s| !self.protected.contains(s)).collect();
        let is_counted_right = match &self.counts {
            Counts::NotYet => true,
            Counts::Regions(regions) => regions.is_consistent(&counted, &self.axes, members),
            Counts::Staircase(staircase) => staircase.is_consistent(members),
        };
        is_counted_right && self.extremes.is_consistent(members)
    }
}
