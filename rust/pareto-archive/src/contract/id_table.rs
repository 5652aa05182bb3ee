//! Finding a member by its id, at no cost to an archive that never does.
//!
//! Only `remove` looks members up by id. The first few look-ups scan the ids, and then a hash table
//! is built. Entering members are added to it, and leaving ones are not taken out, so it is dropped
//! once it has doubled. The entries since the last build pay for the next: O(1) amortised.

use rustc_hash::FxHashMap;

use crate::index::Slot;

/// Building the table costs about as much as this many scans.
const SCANS_BEFORE_TABLE: u8 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct IdTable {
    /// The slot of every member and of some that have left, and the most entries allowed.
    slots: Option<Box<(FxHashMap<u64, Slot>, usize)>>,
    scans: u8,
}

impl IdTable {
    /// The slot in which `ids` holds `id`.
    pub fn find(&mut self, id: u64, ids: &[u64]) -> Option<Slot> {
        if self.scans < SCANS_BEFORE_TABLE {
            self.scans += 1;
            return ids.iter().position(|&held| held == id).map(|at| Slot(at as u32));
        }
        let (slots, _) = &**self.slots.get_or_insert_with(|| {
            Box::new((ids.iter().copied().zip((0..).map(Slot)).collect(), 2 * ids.len()))
        });
        slots.get(&id).copied().filter(|slot| ids[slot.index()] == id)
    }

    #[inline(always)]
    pub fn entered(&mut self, id: u64, slot: Slot) {
        if self.slots.is_some() {
            self.record(id, slot);
        }
    }

    #[cold]
    fn record(&mut self, id: u64, slot: Slot) {
        match self.slots.as_deref_mut() {
            Some((slots, limit)) if slots.len() < *limit => _ = slots.insert(id, slot),
            _ => *self = Self::default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_present_and_not_the_replaced_across_rebuilds() {
        let (mut table, mut ids) = (IdTable::default(), (0..50).collect::<Vec<u64>>());
        let mut random = fastrand::Rng::with_seed(1);
        for id in 50..1000 {
            let slot = Slot(random.u32(..50));
            let replaced = std::mem::replace(&mut ids[slot.index()], id);
            table.entered(id, slot);
            assert_eq!(table.find(replaced, &ids), None);
            assert_eq!(table.find(id, &ids), Some(slot));
            assert_eq!(table.find(ids[7], &ids), Some(Slot(7)));
            assert!(table.slots.as_ref().is_none_or(|held| held.0.len() <= 100));
        }
    }
}
