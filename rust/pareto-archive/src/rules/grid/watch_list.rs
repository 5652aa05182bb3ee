//! Finding the members that change region when an axis of the grid moves.
//!
//! On sorted arrival an axis moves with every offer, but only by a small share of a region. So one
//! pass lists the members that lie within a margin of a boundary. While the axis has drifted less
//! than that margin, no other member can have crossed one. If a move drifts by `d` regions, a
//! margin of `√d` balances the list against the passes, and a move costs O(n √d).
//!
//! Source: these are the neighbour lists of Verlet, "Computer 'Experiments' on Classical Fluids. I.
//! Thermodynamical Properties of Lennard-Jones Molecules", 1967, with boundaries in place of other
//! particles.

use crate::contract::Members;
use crate::index::Slot;
use crate::points::grid_axis::Axis;

/// More than rounding can move a position, even with the most divisions allowed.
const ROUNDING: f64 = 1e-5;
/// A wider margin would list most of the members.
const WIDEST_MARGIN: f64 = 0.3;

/// A member near a boundary. It may have left since, which only costs a needless look.
#[derive(Clone, Copy, Debug)]
struct Watched {
    value: f64,
    index: u32,
    slot: Slot,
}

/// The members near a boundary of one axis. Any other member still has the index that `base` gives
/// it, and lies more than `margin` from a boundary of `base`.
#[derive(Clone, Debug, Default)]
struct WatchList {
    /// `None` while nothing is known of the members.
    base: Option<Axis>,
    margin: f64,
    near: Vec<Watched>,
}

#[inline(always)]
fn is_near_boundary(position: f64, margin: f64) -> bool {
    (position - f64::from(position as u32) - 0.5).abs() >= 0.5 - margin - ROUNDING
}

/// A list for each objective.
#[derive(Clone, Debug, Default)]
pub(super) struct WatchLists {
    /// Empty unless the axes have moved recently.
    lists: Vec<WatchList>,
    /// The members that have entered since the last move, if that was recent.
    arrivals: Vec<Slot>,
    moved_recently: bool,
}

impl WatchLists {
    #[inline(always)]
    pub fn entered(&mut self, slot: Slot, members: &Members) {
        if self.moved_recently {
            self.arrivals.push(slot);
            // After this many arrivals, a pass over all members at the next move costs little for
            // each.
            if self.arrivals.len() > members.len() / 16 + 16 {
                self.forget();
            }
        }
    }

    pub fn forget(&mut self) {
        self.lists.clear();
        self.arrivals.clear();
        self.moved_recently = false;
    }

    /// Calls `crossed` for every member whose index differs between the `old` axes and the `new`,
    /// and perhaps for some others. All members must lie within the new axes, and none may have
    /// drifted by a whole region.
    pub fn follow(
        &mut self,
        (old, new): (&[Axis], &[Axis]),
        members: &Members,
        mut crossed: impl FnMut(Slot),
    ) {
        self.lists.resize_with(new.len(), WatchList::default);
        for (objective, list) in self.lists.iter_mut().enumerate() {
            let (old, new) = (&old[objective], &new[objective]);
            let value_of = |slot| members.point(slot)[objective];
            let holds = |base: &Axis| new.drift_from(base) <= list.margin;
            list.base = list.base.filter(|base| holds(base) && list.near.len() < members.len());
            if let Some(base) = list.base {
                for &slot in self.arrivals.iter().filter(|&&slot| members.is_occupied(slot)) {
                    let (value, index) = (value_of(slot), old.index(value_of(slot)));
                    if index != base.index(value)
                        || is_near_boundary(base.position(value), list.margin)
                    {
                        list.near.push(Watched { value, index, slot });
                    }
                }
            }
            if old == new {
                continue;
            }
            if list.base.is_some() {
                for watched in &mut list.near {
                    let index = new.index(watched.value);
                    if index != watched.index && members.is_occupied(watched.slot) {
                        watched.index = index;
                        crossed(watched.slot);
                    }
                }
                continue;
            }
            let drift = new.drift_from(old);
            // A list pays only if moves are frequent and small, which on shuffled arrival they are not.
            list.margin = drift.sqrt();
            list.base = (self.moved_recently && list.margin <= WIDEST_MARGIN).then_some(*new);
            list.near.clear();
            for slot in members.slots() {
                let (value, position) = (value_of(slot), new.position(value_of(slot)));
                // The margin is at least the drift, so no member further off can have crossed.
                if is_near_boundary(position, list.margin) {
                    let index = new.index(value);
                    list.near.extend(list.base.map(|_| Watched { value, index, slot }));
                    if index != old.index(value) {
                        crossed(slot);
                    }
                }
            }
        }
        self.arrivals.clear();
        self.moved_recently = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::points::{PerObjective, Space};
    use crate::support::Tuning;

    #[test]
    fn no_crossing_is_missed_as_the_axes_creep_and_jump() {
        let space = Space::new(2, &PerObjective::All(false), Tuning::default()).unwrap();
        let (mut members, mut lists) = (Members::new(&space), WatchLists::default());
        let axes = |high: f64| [Axis::padded(0.0, high, 12), Axis::padded(-high, 0.0, 12)];
        let (mut random, mut high) = (fastrand::Rng::with_seed(1), 1.0);
        let (mut crossings, mut looks) = (0, 0);
        for id in 0..2000 {
            if members.len() == 200 {
                members.remove(Slot(random.u32(..200)));
            }
            let x = high * random.f64();
            lists.entered(members.insert(id, &[x, -x]), &members);
            let old = axes(high);
            high *= if id % 100 == 0 { 1.03 } else { 1.0 + 1e-3 * random.f64() };
            let (new, mut shown) = (axes(high), Vec::new());
            lists.follow((&old, &new), &members, |slot| shown.push(slot));
            for slot in members.slots() {
                let point = members.point(slot);
                let crossed = (0..2).any(|at| old[at].index(point[at]) != new[at].index(point[at]));
                assert!(!crossed || shown.contains(&slot));
                crossings += usize::from(crossed);
            }
            looks += shown.len();
        }
        assert!(crossings > 1000 && looks < 3 * crossings);
    }
}
