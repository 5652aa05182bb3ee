//! The points that an archive holds.

use super::id_table::IdTable;
use crate::index::{FEW, Index, Relation, Slot};
use crate::points::Space;
use crate::support::Error;
use crate::support::error::ensure;

const VACANT: u64 = u64::MAX;

/// Oriented points, none of which dominates or equals another.
#[derive(Clone, Debug)]
pub struct Members {
    n_objectives: usize,
    values: Vec<f64>,
    ids: Vec<u64>,
    vacant: Vec<Slot>,
    index: Index,
    by_id: IdTable,
    pub(crate) is_removal: bool,
}

impl Members {
    pub(crate) fn new(space: &Space) -> Self {
        Self {
            n_objectives: space.n_objectives(),
            values: Vec::new(),
            ids: Vec::new(),
            vacant: Vec::new(),
            index: Index::new(space),
            by_id: IdTable::default(),
            is_removal: false,
        }
    }

    /// The number of members.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.ids.len() - self.vacant.len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The oriented point in an occupied slot.
    #[inline(always)]
    pub fn point(&self, slot: Slot) -> &[f64] {
        let start = slot.index() * self.n_objectives;
        self.values.get(start..start + self.n_objectives).unwrap_or_default()
    }

    /// The id of the member in an occupied slot. Later arrivals have greater ids.
    #[inline(always)]
    pub fn id(&self, slot: Slot) -> u64 {
        self.ids.get(slot.index()).copied().unwrap_or(VACANT)
    }

    /// The occupied slots, in no particular order.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        (0..).zip(&self.ids).filter(|(_, id)| **id != VACANT).map(|(slot, _)| Slot(slot))
    }

    /// The occupied slots, oldest member first.
    pub fn in_order(&self) -> Vec<Slot> {
        let mut slots: Vec<Slot> = self.slots().collect();
        self.sort(&mut slots);
        slots
    }

    #[inline]
    pub(crate) fn sort(&self, slots: &mut [Slot]) {
        slots.sort_unstable_by_key(|&slot| self.id(slot));
    }

    /// The length of each point.
    pub fn n_objectives(&self) -> usize {
        self.n_objectives
    }

    /// The oriented points, in the order of [`slots`](Members::slots).
    pub fn points(&self) -> impl Iterator<Item = &[f64]> {
        self.slots().map(|slot| self.point(slot))
    }

    /// The points in the given slots, row after row.
    pub(crate) fn gather(&self, slots: &[Slot]) -> Vec<f64> {
        let mut values = Vec::with_capacity((slots.len() + 1) * self.n_objectives);
        slots.iter().for_each(|&slot| values.extend_from_slice(self.point(slot)));
        values
    }

    /// During [`leaving`](crate::Reduce::leaving), whether the member goes because of
    /// [`Archive::remove`](crate::Archive::remove), and not because of an offer.
    pub fn is_removal(&self) -> bool {
        self.is_removal
    }

    /// Whether a slot holds a member.
    #[inline(always)]
    pub fn is_occupied(&self, slot: Slot) -> bool {
        self.id(slot) != VACANT
    }

    pub(crate) fn find(&mut self, id: u64) -> Option<Slot> {
        self.by_id.find(id, &self.ids).filter(|_| id != VACANT)
    }

    /// Compares an oriented point with the members. Those that it dominates go into `dominated`.
    #[inline(always)]
    pub(crate) fn compare(&self, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        self.index.compare(point, dominated)
    }

    /// Appends the members that an oriented point dominates, in no particular order.
    ///
    /// # Panics
    /// If the point has the wrong length.
    #[inline(always)]
    pub fn find_dominated(&self, point: &[f64], dominated: &mut Vec<Slot>) {
        assert_eq!(point.len(), self.n_objectives);
        self.index.compare(point, dominated);
    }

    /// Any one member that is no worse than an oriented point in every objective.
    ///
    /// # Panics
    /// If the point has the wrong length.
    #[inline(always)]
    pub fn cover(&self, point: &[f64]) -> Option<Slot> {
        assert_eq!(point.len(), self.n_objectives);
        self.index.cover(point)
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, id: u64, point: &[f64]) -> Slot {
        let slot = if let Some(slot) = self.vacant.pop() {
            self.ids[slot.index()] = id;
            self.values[slot.index() * point.len()..][..point.len()].copy_from_slice(point);
            slot
        } else {
            if self.ids.is_empty() {
                // Growing from nothing by doubling would be most of a small archive's time.
                (self.ids, self.values) =
                    (Vec::with_capacity(FEW), Vec::with_capacity(FEW * point.len()));
            }
            self.ids.push(id);
            // This loop is inlined, whereas `extend_from_slice` would call `memcpy`.
            point.iter().for_each(|&value| self.values.push(value));
            Slot(self.ids.len() as u32 - 1)
        };
        self.index.insert(slot, point);
        self.by_id.entered(id, slot);
        slot
    }

    /// Like `remove` and then `insert`.
    #[inline(always)]
    pub(crate) fn replace(&mut self, slot: Slot, id: u64, point: &[f64]) {
        self.ids[slot.index()] = id;
        let stored = &mut self.values[slot.index() * point.len()..][..point.len()];
        self.index.replace(slot, stored, point);
        stored.copy_from_slice(point);
        self.by_id.entered(id, slot);
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, slot: Slot) {
        let point = &self.values[slot.index() * self.n_objectives..][..self.n_objectives];
        self.index.remove(slot, point);
        self.ids[slot.index()] = VACANT;
        self.vacant.push(slot);
    }

    pub(crate) fn self_check(&self) -> Result<(), Error> {
        ensure(self.slots().count() == self.len(), "the vacant slots are miscounted")?;
        self.index.self_check(self.slots().map(|slot| (slot, self.point(slot))))
    }
}
