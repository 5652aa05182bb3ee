//! Ranks in one to three objectives, by a sweep over distinct rows in lexicographic order.
//!
//! Only earlier rows can dominate, so the first objective needs no further look. If a front
//! dominates a row then so does every front before it, so a binary search finds the first that
//! does not, and the row joins it. That costs O(n log n) in two objectives and O(n log² n) in three.
//!
//! Source: Jensen, "Reducing the run-time complexity of multiobjective EAs: the NSGA-II and other
//! algorithms" (2003), for two objectives. For three, each front is a staircase as in Kung, Luccio
//! and Preparata, "On finding the maxima of a set of vectors" (1975).

use smallvec::{SmallVec, smallvec};

use super::cutoff::Cutoff;
use crate::support::sorted_list::SortedList;
use crate::support::{Error, Interrupt};

/// Each distinct value is a front.
pub(super) fn ranks_in_one(count: usize, cutoff: &mut Cutoff<'_>) -> Vec<u32> {
    (0..count as u32).inspect(|&rank| cutoff.count(rank as usize, rank)).collect()
}

/// A front dominates a row if its least second objective is no greater than the row's.
pub(super) fn ranks_in_two(rows: &[[f64; 2]], cutoff: &mut Cutoff<'_>) -> Vec<u32> {
    let mut least: Vec<f64> = Vec::new();
    let rank_of = |(row, &[_, y]): (usize, &[f64; 2])| {
        let rank = least.partition_point(|&least| least <= y);
        match least.get_mut(rank) {
            Some(least) => *least = y,
            None => least.push(y),
        }
        cutoff.count(row, rank as u32);
        least.truncate(cutoff.rank() as usize);
        rank as u32
    };
    rows.iter().enumerate().map(rank_of).collect()
}

/// A front dominates a row if its staircase in the last two objectives covers the row's.
pub(super) fn ranks_in_three(
    rows: &[[f64; 3]],
    cutoff: &mut Cutoff<'_>,
    interrupt: &Interrupt,
) -> Result<Vec<u32>, Error> {
    let (mut fronts, mut pacer) = (Vec::<Staircase>::new(), interrupt.pacer());
    let mut ranks = Vec::with_capacity(rows.len());
    for (row, &[_, x, y]) in rows.iter().enumerate() {
        pacer.advance(8)?;
        // Once there is a cutoff most rows lie past it, so the last front is asked first.
        let is_cut = fronts.len() == cutoff.rank() as usize;
        if is_cut && fronts.last().is_some_and(|last| last.covers(x, y)) {
            ranks.push(cutoff.rank());
            continue;
        }
        let rank = fronts.partition_point(|front| front.covers(x, y));
        match fronts.get_mut(rank) {
            Some(front) => front.add(x, y),
            None => fronts.push(Staircase::Short(smallvec![(x, y)])),
        }
        cutoff.count(row, rank as u32);
        fronts.truncate(cutoff.rank() as usize);
        ranks.push(rank as u32);
    }
    Ok(ranks)
}

/// Mutually nondominated points by rising x, and so by falling y.
///
/// There can be as many fronts as rows, so a short one must cost little to make.
enum Staircase {
    Short(SmallVec<[(f64, f64); 1]>),
    Long(Box<SortedList<f64, f64>>),
}

impl Staircase {
    /// Past this many steps, shifting them for an insertion costs more than a second level.
    const MOST_SHORT: usize = 512;

    /// Whether a step is no worse than the point in both objectives.
    #[inline(always)]
    fn covers(&self, x: f64, y: f64) -> bool {
        match self {
            Self::Short(steps) => {
                let after = steps.partition_point(|step| step.0 <= x);
                (after > 0) & (steps[after.saturating_sub(1)].1 <= y)
            }
            Self::Long(steps) => steps.at_or_before(steps.seek(x), x).is_some_and(|s| s.1 <= y),
        }
    }

    /// Adds a point that is not covered, in place of the steps that it covers.
    #[inline]
    fn add(&mut self, x: f64, y: f64) {
        match self {
            Self::Short(steps) => {
                let first = steps.partition_point(|step| step.0 < x);
                let covered = steps[first..].iter().take_while(|step| step.1 >= y).count();
                if covered == 0 {
                    steps.insert(first, (x, y));
                } else {
                    steps[first] = (x, y);
                    steps.drain(first + 1..first + covered);
                }
                if steps.len() > Self::MOST_SHORT {
                    let mut long = SortedList::default();
                    steps.iter().for_each(|&(x, y)| _ = long.insert(long.seek(x), x, y));
                    *self = Self::Long(Box::new(long));
                }
            }
            Self::Long(steps) => {
                let mut place = steps.seek(x);
                while steps.get(place).is_some_and(|step| step.1 >= y) {
                    place = steps.remove(place);
                }
                steps.insert(place, x, y);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_covers_the_same_points_short_or_long() {
        for (count, is_long) in [(10, false), (1000, true)] {
            let mut staircase = Staircase::Short(smallvec![(0.0, 0.0)]);
            (1..count).map(f64::from).for_each(|x| staircase.add(x, -x));
            assert_eq!(matches!(staircase, Staircase::Long(_)), is_long);
            assert!(staircase.covers(3.0, -3.0) && !staircase.covers(3.5, -3.5));
            staircase.add(2.0, -5.0);
            assert!(staircase.covers(3.5, -5.0) && !staircase.covers(1.5, -2.0));
            assert!(!staircase.covers(-1.0, f64::INFINITY));
        }
    }
}
