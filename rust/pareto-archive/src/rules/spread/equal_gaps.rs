//! Members whose crowding distances are equal under any ranges, as on evenly spaced points.
//!
//! They have the same gap between their neighbours in every objective. Of such a group only the
//! newest can lose, so the others get an infinite key in the queue, and are never measured.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::orders::Link;
use super::queue::{Queue, Rank};
use crate::index::Slot;

/// The bits of each gap.
type Gaps = SmallVec<[u64; 4]>;

#[derive(Clone, Debug, Default)]
pub(super) struct EqualGaps {
    /// The members of each group, by id.
    groups: FxHashMap<Gaps, BTreeMap<u64, Slot>>,
    gaps_of: Vec<Gaps>,
}

impl EqualGaps {
    pub fn n_groups(&self) -> usize {
        self.groups.len()
    }

    /// Puts a member in its group. The queue must have its true key.
    pub fn join(&mut self, slot: Slot, links: &[Link], queue: &mut Queue) {
        // Whole numbers differ only in their high bits, which a multiplying hash would lose.
        let gaps: Gaps =
            links.iter().map(|link| (link.high - link.low).to_bits().swap_bytes()).collect();
        slot.entry(&mut self.gaps_of).clone_from(&gaps);
        let (group, id) = (self.groups.entry(gaps).or_default(), queue.rank(slot).id);
        if let Some((&newest, &leader)) = group.last_key_value() {
            queue.set_key(if newest > id { slot } else { leader }, f64::INFINITY);
        }
        group.insert(id, slot);
    }

    /// Takes a member out of its group. If it was the newest, the next newest gets its key.
    pub fn leave(&mut self, slot: Slot, queue: &mut Queue) {
        let (Rank { key, id, .. }, gaps) = (queue.rank(slot), &self.gaps_of[slot.index()]);
        let Some(group) = self.groups.get_mut(gaps) else { return };
        group.remove(&id);
        match group.last_key_value() {
            Some((&newest, &leader)) if newest < id => queue.set_key(leader, key),
            Some(_) => {}
            None => _ = self.groups.remove(gaps),
        }
    }
}
