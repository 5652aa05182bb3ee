//! The merging step of the divide and conquer: rows whose ranks are final (*sources*) raise the
//! ranks of the later rows that they dominate (*targets*).
//!
//! Both sets are cut at the median of one objective. High sources dominate no low target, so one of
//! the four subproblems needs no work. Low sources beat all high targets in that objective, so that
//! subproblem has one objective fewer. In d objectives this costs O(n (log n)^(d-1)).
//!
//! A subproblem of a few thousand rows is finished with bit sets: one walk along each order leaves
//! each target with the sources that came before it in all of them.

use std::hint::select_unpredictable;

use fearless_simd::Level;

use super::orders::{Bits, DROPPED, MOST_WORDS, Orders};
use crate::support::parallel::Workers;
use crate::support::simd::vectorised;
use crate::support::{Error, Interrupt};

/// The words in all the targets' sets: a megabyte, beyond which they fall out of the cache.
const MOST_WORDS_IN_ALL: usize = 1 << 17;
/// A subproblem of this many rows takes some milliseconds, and is worth sharing among threads.
const LEAST_TO_SHARE: usize = 1 << 15;

/// Some sources and some targets. In `orders` the sources have the first numbers.
pub(super) struct Subproblem {
    /// For each source, its rank plus one: the least rank of a row that it dominates. The sources
    /// are sorted so that these never rise.
    forced: Vec<u32>,
    /// For each target, its place among the ranks that are being raised.
    targets: Vec<u32>,
    /// Only the objectives in which some target comes before some source.
    orders: Orders,
}

/// For the three subproblems that a cut leaves, whether the sources and the targets are the high
/// ones. High sources tend to have the greatest ranks, so taking them early leaves the last
/// subproblem few targets that can still rise.
const PARTS: [(bool, bool); 3] = [(false, false), (true, true), (false, true)];

impl Subproblem {
    /// `numbers` renumbers the rows of `orders`, with the sources first and then the targets.
    pub fn new(forced: Vec<u32>, targets: Vec<u32>, orders: &Orders, numbers: &[u32]) -> Self {
        let sources = forced.len();
        let is_mixed = |list: &[u32]| list[..sources].iter().any(|&row| row as usize >= sources);
        Self { orders: orders.subset(numbers, sources + targets.len(), is_mixed), forced, targets }
    }

    /// Like `raise`, with the parts of a large subproblem as tasks for threads.
    pub fn raise_shared(
        self,
        ranks: &mut [u32],
        level: Level,
        workers: &mut Workers<'_>,
        interrupt: &Interrupt,
    ) -> Result<(), Error> {
        if self.len() < LEAST_TO_SHARE || self.orders.lists().len() < 3 {
            return self.raise(ranks, 0, level, interrupt);
        }
        let raised = workers.map(PARTS.len(), &mut (), |(), task, interrupt| {
            let mut ranks = ranks.to_vec();
            self.part(0, PARTS[task], &ranks).raise(&mut ranks, 1, level, interrupt)?;
            Ok(ranks)
        })?;
        for raised in raised {
            ranks.iter_mut().zip(raised).for_each(|(rank, raised)| *rank = raised.max(*rank));
        }
        Ok(())
    }

    fn len(&self) -> usize {
        self.forced.len() + self.targets.len()
    }

    /// Raises each target's rank to the greatest that a source which dominates it forces. The cuts
    /// take the objectives in turn, and `depth` counts those made so far.
    fn raise(
        mut self,
        ranks: &mut [u32],
        mut depth: usize,
        level: Level,
        interrupt: &Interrupt,
    ) -> Result<(), Error> {
        while !self.raise_if_small(ranks, level) {
            interrupt.check()?;
            let objective = depth % self.orders.lists().len();
            depth += 1;
            self.part(objective, PARTS[0], ranks).raise(ranks, depth, level, interrupt)?;
            self.part(objective, PARTS[1], ranks).raise(ranks, depth, level, interrupt)?;
            // The last part may be as large as the whole, so it replaces it to keep memory linear.
            self = self.part(objective, PARTS[2], ranks);
        }
        Ok(())
    }

    /// Does the work and returns true, if it needs no further cut.
    fn raise_if_small(&self, ranks: &mut [u32], level: Level) -> bool {
        let (sources, targets) = (self.forced.len(), self.targets.len());
        let fits = |words: usize| sources <= 64 * words && targets <= MOST_WORDS_IN_ALL / words;
        if sources == 0 || targets == 0 {
            return true;
        } else if self.orders.lists().len() <= 1 {
            self.raise_by_scan(ranks);
        } else if fits(8) {
            self.raise_by_bits::<8>(ranks, level);
        } else if fits(MOST_WORDS) {
            self.raise_by_bits::<MOST_WORDS>(ranks, level);
        } else {
            return false;
        }
        true
    }

    /// The sources on one side of an objective's median with the targets on one side of it, less
    /// the rows that can change nothing.
    fn part(&self, objective: usize, sides: (bool, bool), ranks: &[u32]) -> Self {
        let sources = self.forced.len();
        let is_source = |row: u32| (row as usize) < sources;
        let list = self.orders.lists().nth(objective).unwrap_or_default();
        let mut is_kept = vec![false; self.len()];
        list[list.len() / 2..].iter().for_each(|&row| is_kept[row as usize] = true);
        // So far it marks the high rows. The marks are inverted where the low side is wanted.
        let (source_marks, target_marks) = is_kept.split_at_mut(sources);
        source_marks.iter_mut().for_each(|mark| *mark = *mark == sides.0);
        target_marks.iter_mut().for_each(|mark| *mark = *mark == sides.1);
        // A target that precedes all sources in some order is dominated by none, and a source that
        // follows all targets dominates none. The objective just cut is skipped, since there the
        // search would pass half the rows to find few.
        for (_, list) in self.orders.lists().enumerate().filter(|(other, _)| *other != objective) {
            drop_until(list.iter(), &mut is_kept, is_source);
            drop_until(list.iter().rev(), &mut is_kept, |row| !is_source(row));
        }
        self.subset(&is_kept, ranks)
    }

    /// The kept rows, without the targets whose ranks are already too high for any kept source to
    /// raise.
    fn subset(&self, is_kept: &[bool], ranks: &[u32]) -> Self {
        let (kept_sources, kept_targets) = is_kept.split_at(self.forced.len());
        let most = kept_sources.iter().position(|&kept| kept).map_or(0, |row| self.forced[row]);
        let mut numbers = Vec::with_capacity(self.len());
        let forced = keep(&self.forced, |row| kept_sources[row], 0, &mut numbers);
        let can_rise = |row: usize| kept_targets[row] & (ranks[self.targets[row] as usize] < most);
        let targets = keep(&self.targets, can_rise, forced.len(), &mut numbers);
        Self::new(forced, targets, &self.orders, &numbers)
    }

    /// With one objective left, a target is dominated by exactly the sources that precede it.
    fn raise_by_scan(&self, ranks: &mut [u32]) {
        let sources = self.forced.len();
        let mut raise = |target: usize, forced: u32| {
            let rank = &mut ranks[self.targets[target] as usize];
            *rank = forced.max(*rank);
        };
        let Some(list) = self.orders.lists().next() else {
            return (0..self.targets.len()).for_each(|target| raise(target, self.forced[0]));
        };
        let mut most = 0;
        for &row in list {
            match self.forced.get(row as usize) {
                Some(&forced) => most = forced.max(most),
                None => raise(row as usize - sources, most),
            }
        }
    }

    /// The sources are sorted by falling rank, so only the first that dominates a target matters.
    fn raise_by_bits<const N: usize>(&self, ranks: &mut [u32], level: Level) {
        let sources = self.forced.len();
        // To avoid a branch, both kinds of row take both steps. A source intersects set 0, which is
        // a dummy, and a target includes `CAPACITY`, which adds nothing.
        let mut dominators = vec![Bits::<N>::ALL; 1 + self.targets.len()];
        let dominators = &mut dominators[..];
        vectorised!(level, _simd => {
            for list in self.orders.lists() {
                let mut seen = Bits::<N>::NONE;
                for &row in list {
                    let row = row as usize;
                    seen.include(select_unpredictable(row < sources, row, Bits::<N>::CAPACITY));
                    dominators[(row + 1).saturating_sub(sources)].intersect(&seen);
                }
            }
            for (&target, dominators) in self.targets.iter().zip(&dominators[1..]) {
                if let Some(source) = dominators.first() {
                    ranks[target as usize] = ranks[target as usize].max(self.forced[source]);
                }
            }
        });
    }
}

/// Drops rows until it comes to a kept one for which `stops` holds.
fn drop_until<'a>(
    rows: impl Iterator<Item = &'a u32>,
    is_kept: &mut [bool],
    stops: impl Fn(u32) -> bool,
) {
    for &row in rows {
        if is_kept[row as usize] & stops(row) {
            return;
        }
        is_kept[row as usize] = false;
    }
}

/// The items at the kept positions. Each item's new number, from `first` on, goes to `numbers`.
fn keep(
    items: &[u32],
    is_kept: impl Fn(usize) -> bool,
    first: usize,
    numbers: &mut Vec<u32>,
) -> Vec<u32> {
    let (mut kept, mut count) = (vec![0; items.len()], 0);
    numbers.extend(items.iter().enumerate().map(|(position, &item)| {
        let is_kept = is_kept(position);
        let number = select_unpredictable(is_kept, (first + count) as u32, DROPPED);
        kept[count] = item;
        count += usize::from(is_kept);
        number
    }));
    kept.truncate(count);
    kept
}
