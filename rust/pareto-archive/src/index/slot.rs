//! The number under which a member is stored.

/// Where a member is stored. It stays the same while the member does, and is then reused.
///
/// Slots are small and dense, so a rule can keep its own data in a vector indexed by them.
/// Their order depends on history: a decision must go by [`Members::id`](crate::Members::id), never by slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slot(pub(crate) u32);

impl Slot {
    /// The slot as an index.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// This slot's entry in a table, which grows to hold it.
    #[inline(always)]
    pub(crate) fn entry<T: Default>(self, table: &mut Vec<T>) -> &mut T {
        if self.index() >= table.len() {
            table.resize_with(self.index() + 1, T::default);
        }
        &mut table[self.index()]
    }
}
