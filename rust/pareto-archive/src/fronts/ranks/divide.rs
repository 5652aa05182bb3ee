//! Ranks in any number of objectives, by divide and conquer.
//!
//! The rows are halved in lexicographic order. The first half is ranked; then each row of the
//! second has its rank raised above those that dominate it from the first (see `raise`); and then
//! the second half is ranked. So whenever a part is begun, each of its rows already outranks all
//! the rows before the part that dominate it. A small part is finished with bit sets.
//!
//! The cost is O(n (log n)^(K-1)), and never above O(K n²). Memory is O(K n).
//!
//! Sources: Jensen, "Reducing the run-time complexity of multiobjective EAs: the NSGA-II and other
//! algorithms" (2003); Buzdalov and Shalyto, "A provably asymptotically fast version of the
//! generalized Jensen algorithm for non-dominated sorting" (2014). The bit sets follow Moreno,
//! Rodriguez, Nebro and Lozano, "Merge nondominated sorting algorithm for many-objective
//! optimization" (2021).

use std::cmp::Reverse;

use super::cutoff::Cutoff;
use super::orders::{Bits, DROPPED, Orders};
use super::raise::Subproblem;
use crate::points::{Options, Points};
use crate::support::Error;
use crate::support::parallel::Workers;
use crate::support::simd::vectorised;

type SmallSet = Bits<8>;

/// The ranks of distinct rows in lexicographic order. One at or past the cutoff may be too low.
pub(super) fn ranks(
    rows: Points<'_>,
    cutoff: &mut Cutoff<'_>,
    options: &Options,
) -> Result<Vec<u32>, Error> {
    let mut workers = options.workers();
    let orders = Orders::of(rows, &mut workers)?;
    let ranks = vec![0; rows.len()];
    let mut sorter = Sorter { ranks, cutoff, fronts: Vec::new(), workers, options };
    sorter.rank_part(&(0..rows.len() as u32).collect::<Vec<_>>(), &orders)?;
    Ok(sorter.ranks)
}

struct Sorter<'a, 'b> {
    ranks: Vec<u32>,
    cutoff: &'a mut Cutoff<'b>,
    /// For each rank, the rows of the present small part that have it. All are empty in between.
    fronts: Vec<SmallSet>,
    workers: Workers<'a>,
    options: &'a Options,
}

impl Sorter<'_, '_> {
    /// Finishes the ranks of `rows`, whose numbers rise. `orders` refers to them by their positions
    /// in `rows`.
    fn rank_part(&mut self, rows: &[u32], orders: &Orders) -> Result<(), Error> {
        self.options.interrupt.check()?;
        if rows.len() <= SmallSet::CAPACITY {
            self.rank_small_part(rows, orders);
            return Ok(());
        }
        // A whole number of small parts in the first half leaves none of them half empty.
        let middle = (rows.len() / 2).next_multiple_of(SmallSet::CAPACITY);
        self.rank_half(rows, orders, 0..middle)?;
        self.raise_second_half(rows, orders, middle)?;
        self.rank_half(rows, orders, middle..rows.len())
    }

    /// The places in a range whose rows are not yet past the cutoff.
    ///
    /// The others can be ignored: any row that they dominate is also dominated by a row in the last
    /// needed front, and so lands past the cutoff anyway.
    fn needed(&self, rows: &[u32], range: std::ops::Range<usize>) -> Vec<usize> {
        range.filter(|&place| self.ranks[rows[place] as usize] < self.cutoff.rank()).collect()
    }

    fn rank_half(
        &mut self,
        rows: &[u32],
        orders: &Orders,
        half: std::ops::Range<usize>,
    ) -> Result<(), Error> {
        let places = self.needed(rows, half);
        let orders = orders.subset(&renumbering(rows.len(), &places), places.len(), |_| true);
        let rows: Vec<u32> = places.into_iter().map(|place| rows[place]).collect();
        self.rank_part(&rows, &orders)
    }

    fn raise_second_half(
        &mut self,
        rows: &[u32],
        orders: &Orders,
        middle: usize,
    ) -> Result<(), Error> {
        let rank_at = |place: &usize| self.ranks[rows[*place] as usize];
        let (mut first, second) =
            (self.needed(rows, 0..middle), self.needed(rows, middle..rows.len()));
        first.sort_unstable_by_key(|place| Reverse(rank_at(place)));
        let forced = first.iter().map(|place| rank_at(place) + 1).collect();
        let mut raised: Vec<u32> = second.iter().map(rank_at).collect();
        let numbers = renumbering(rows.len(), first.iter().chain(&second));
        Subproblem::new(forced, (0..second.len() as u32).collect(), orders, &numbers)
            .raise_shared(
                &mut raised,
                self.options.tuning.level,
                &mut self.workers,
                &self.options.interrupt,
            )?;
        second.iter().zip(raised).for_each(|(&at, rank)| self.ranks[rows[at] as usize] = rank);
        Ok(())
    }

    fn rank_small_part(&mut self, rows: &[u32], orders: &Orders) {
        // For each row, those that come no later in every objective but the first.
        let mut no_worse = vec![SmallSet::ALL; rows.len()];
        vectorised!(self.options.tuning.level, _simd => {
            for list in orders.lists() {
                let mut seen = SmallSet::NONE;
                for &place in list {
                    seen.include(place as usize);
                    no_worse[place as usize].intersect(&seen);
                }
            }
        });
        for (place, (&row, no_worse)) in rows.iter().zip(&no_worse).enumerate() {
            // Only earlier rows are in `fronts` yet, which takes care of the first objective.
            let least = self.ranks[row as usize] as usize;
            let rank = least + leading_count(&self.fronts[least..], |front| front.meets(no_worse));
            if rank == self.fronts.len() {
                self.fronts.push(SmallSet::NONE);
            }
            self.fronts[rank].insert(place);
            self.ranks[row as usize] = rank as u32;
            self.cutoff.count(row as usize, rank as u32);
        }
        rows.iter().for_each(|&row| self.fronts[self.ranks[row as usize] as usize] = Bits::NONE);
    }
}

/// For each of `len` places, its position among the kept ones, or `DROPPED`.
fn renumbering<'a>(len: usize, kept: impl IntoIterator<Item = &'a usize>) -> Vec<u32> {
    let mut numbers = vec![DROPPED; len];
    kept.into_iter().zip(0..).for_each(|(&place, number)| numbers[place] = number);
    numbers
}

/// Like `partition_point`, by exponential search, since the answer is usually 0.
fn leading_count<T>(items: &[T], holds: impl Fn(&T) -> bool) -> usize {
    let mut end = 1;
    while items.get(end - 1).is_some_and(&holds) {
        end *= 2;
    }
    end / 2 + items[end / 2..items.len().min(end - 1)].partition_point(holds)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_leading_count_is_the_partition_point() {
        let items: Vec<usize> = (0..20).collect();
        for count in 0..=20 {
            assert_eq!(super::leading_count(&items, |&item| item < count), count);
        }
    }
}
