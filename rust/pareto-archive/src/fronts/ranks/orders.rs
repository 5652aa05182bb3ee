//! Rows represented only by their order in each objective.
//!
//! Ties are broken by lexicographic order. Then one distinct row dominates another exactly when it
//! comes first in every order, and the divide and conquer never meets a tie or compares a value.

use crate::points::Points;
use crate::points::order::lexicographic_order;
use crate::support::Error;
use crate::support::parallel::Workers;

/// The new number of a row that is left out.
pub(super) const DROPPED: u32 = u32::MAX;

/// For each objective that has still to be compared, the numbers `0..len` of the rows from best to
/// worst.
#[derive(Clone, Debug)]
pub(super) struct Orders {
    lists: Vec<u32>,
    len: usize,
}

impl Orders {
    /// For rows in lexicographic order, whose numbers thus stand for the first objective.
    pub fn of(rows: Points<'_>, workers: &mut Workers<'_>) -> Result<Self, Error> {
        let lists = workers.map(rows.n_objectives() - 1, &mut Vec::new(), |column, index, _| {
            column.clear();
            column.extend(rows.rows().map(|row| row[index + 1]));
            let order = lexicographic_order(Points::trusted(column, 1));
            Ok(order.map(|row| row as u32).collect::<Vec<_>>())
        })?;
        Ok(Self { lists: lists.concat(), len: rows.len() })
    }

    pub fn lists(&self) -> std::slice::ChunksExact<'_, u32> {
        self.lists.chunks_exact(self.len.max(1))
    }

    /// The orders of `len` of the rows, given each row's new number or `DROPPED`. A new list is
    /// kept only if `is_wanted`.
    pub fn subset(&self, numbers: &[u32], len: usize, is_wanted: impl Fn(&[u32]) -> bool) -> Self {
        // Writing every row and keeping some is faster than branching, and needs one spare place.
        let (mut lists, mut end) = (vec![0; self.lists().len() * len + 1], 0);
        for list in self.lists() {
            let start = end;
            for &row in list {
                let number = numbers[row as usize];
                lists[end] = number;
                end += usize::from(number != DROPPED);
            }
            if !is_wanted(&lists[start..end]) {
                end = start;
            }
        }
        lists.truncate(end);
        Self { lists, len }
    }
}

/// A set of up to `64 * WORDS` rows.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(super) struct Bits<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const CAPACITY: usize = 64 * WORDS;
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline(always)]
    pub fn insert(&mut self, row: usize) {
        self.0[row / 64] |= 1 << (row % 64);
    }

    #[inline(always)]
    pub fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    #[inline(always)]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |any, (word, other)| any | (word & other)) != 0
    }

    /// The least row in the set.
    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        let is_used = |(index, &word): (usize, &u64)| u64::from(word != 0) << index;
        let used = self.0.iter().enumerate().map(is_used).fold(0, |all, bit| all | bit);
        let index = used.trailing_zeros() as usize;
        self.0.get(index).map(|word| 64 * index + word.trailing_zeros() as usize)
    }

    /// Adds a row, or nothing if it is `CAPACITY`. Unlike `insert` it handles every word alike, so
    /// the set can stay in vector registers.
    #[inline(always)]
    pub fn include(&mut self, row: usize) {
        let single = &SINGLE_BITS[row % 64][MOST_WORDS - row / 64..][..WORDS];
        self.0.iter_mut().zip(single).for_each(|(word, single)| *word |= single);
    }
}

/// The words in the largest set, which still fits in vector registers.
pub(super) const MOST_WORDS: usize = 32;

/// Row `b` has bit `b` set in its middle word, and zeros elsewhere. A slice of it at the right
/// offset is a set with that one bit in any word.
static SINGLE_BITS: [[u64; 2 * MOST_WORDS]; 64] = {
    let (mut table, mut bit) = ([[0; 2 * MOST_WORDS]; 64], 0);
    while bit < 64 {
        table[bit][MOST_WORDS] = 1 << bit;
        bit += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::points::Options;

    #[test]
    fn a_subset_keeps_each_order_under_new_numbers() {
        let rows = [[0.0, 5.0, 1.0], [1.0, 5.0, 0.0], [2.0, 4.0, 2.0]];
        let orders = Orders::of((&rows).into(), &mut Options::new().workers()).unwrap();
        assert_eq!(orders.lists, [2, 0, 1, 1, 0, 2]);
        assert_eq!(orders.subset(&[DROPPED, 0, 1], 2, |_| true).lists, [1, 0, 0, 1]);
        assert_eq!(orders.subset(&[DROPPED, 0, 1], 2, |list| list[0] == 0).lists, [0, 1]);
    }

    #[test]
    fn including_a_row_is_inserting_it() {
        for row in 0..=Bits::<MOST_WORDS>::CAPACITY {
            let mut set = Bits::<MOST_WORDS>::NONE;
            set.include(row);
            assert_eq!(set.first(), (row < Bits::<MOST_WORDS>::CAPACITY).then_some(row));
            assert!(set.0.iter().map(|word| word.count_ones()).sum::<u32>() <= 1);
        }
    }
}
