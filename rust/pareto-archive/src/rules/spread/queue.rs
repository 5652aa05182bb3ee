//! The members by a key that can change: an indexed binary heap, at O(log n) a change.
//!
//! Unlike `support::tournament`, it breaks ties by age, and can visit the first few entries.

use crate::index::Slot;

/// A member's priority: the least key comes first, and of equal keys the newest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rank {
    pub key: f64,
    pub id: u64,
    pub slot: Slot,
}

impl Rank {
    #[inline(always)]
    pub fn precedes(&self, other: &Self) -> bool {
        (self.key < other.key) | ((self.key == other.key) & (self.id > other.id))
    }
}

/// A binary heap that knows where each slot is.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    heap: Vec<Rank>,
    position_of: Vec<u32>,
}

impl Queue {
    #[inline(always)]
    pub fn first(&self) -> Option<Rank> {
        self.heap.first().copied()
    }

    pub fn ranks(&self) -> &[Rank] {
        &self.heap
    }

    pub fn rank(&self, slot: Slot) -> Rank {
        self.heap[self.position_of[slot.index()] as usize]
    }

    #[inline]
    pub fn push(&mut self, rank: Rank) {
        rank.slot.entry(&mut self.position_of);
        self.heap.push(rank);
        self.rise(self.heap.len() - 1, rank);
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) {
        let position = self.position_of[slot.index()] as usize;
        if let Some(last) = self.heap.pop().filter(|last| last.slot != slot) {
            self.replace(position, last);
        }
    }

    #[inline]
    pub fn set_key(&mut self, slot: Slot, key: f64) {
        let position = self.position_of[slot.index()] as usize;
        self.replace(position, Rank { key, ..self.heap[position] });
    }

    /// Sets every key, in linear time.
    pub fn set_keys(&mut self, key: impl Fn(Slot) -> f64) {
        self.heap.iter_mut().for_each(|rank| rank.key = key(rank.slot));
        for position in (0..self.heap.len() / 2).rev() {
            self.sink(position, self.heap[position]);
        }
    }

    /// Walks the heap from its root, and skips all below an entry for which `goes_on` is false.
    pub fn visit(&self, mut goes_on: impl FnMut(Rank) -> bool) {
        self.visit_from(0, &mut goes_on);
    }

    fn visit_from(&self, position: usize, goes_on: &mut impl FnMut(Rank) -> bool) {
        if self.heap.get(position).is_some_and(|&rank| goes_on(rank)) {
            self.visit_from(2 * position + 1, goes_on);
            self.visit_from(2 * position + 2, goes_on);
        }
    }

    #[inline(always)]
    fn replace(&mut self, position: usize, rank: Rank) {
        if rank.precedes(&self.heap[position]) {
            self.rise(position, rank);
        } else {
            self.sink(position, rank);
        }
    }

    #[inline(always)]
    fn put(&mut self, position: usize, rank: Rank) {
        self.heap[position] = rank;
        self.position_of[rank.slot.index()] = position as u32;
    }

    #[inline]
    fn rise(&mut self, mut position: usize, rank: Rank) {
        while position > 0 && rank.precedes(&self.heap[(position - 1) / 2]) {
            self.put(position, self.heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }
        self.put(position, rank);
    }

    #[inline]
    fn sink(&mut self, mut position: usize, rank: Rank) {
        while let Some(left) = self.heap.get(2 * position + 1) {
            let right = self.heap.get(2 * position + 2);
            let child = 2 * position + 1 + usize::from(right.is_some_and(|r| r.precedes(left)));
            if !self.heap[child].precedes(&rank) {
                break;
            }
            self.put(position, self.heap[child]);
            position = child;
        }
        self.put(position, rank);
    }

    pub fn is_consistent(&self) -> bool {
        self.heap.iter().enumerate().all(|(position, rank)| {
            self.position_of[rank.slot.index()] as usize == position
                && !rank.precedes(&self.heap[position.saturating_sub(1) / 2])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_key_comes_first_and_of_equal_keys_the_newest() {
        let mut queue = Queue::default();
        for (slot, key) in (0..).zip([3.0, 1.0, 2.0, 1.0, 5.0, 4.0]) {
            queue.push(Rank { key, id: slot.into(), slot: Slot(slot) });
        }
        queue.set_key(Slot(4), 0.0);
        queue.set_key(Slot(2), 9.0);
        queue.remove(Slot(0));
        let order = std::iter::from_fn(|| {
            assert!(queue.is_consistent());
            queue.first().inspect(|first| queue.remove(first.slot)).map(|first| first.id)
        });
        assert!(order.eq([4, 3, 1, 5, 2]));
    }
}
