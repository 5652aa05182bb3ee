//! Leaving out the fronts that are not needed, when the caller wants only `enough` rows ranked.
//!
//! Two facts save the work. A row that `enough` others dominate is in no needed front, which one
//! pass can show for most of a table. And once the rows ranked so far fill the first fronts with
//! `enough`, no later front is needed, whatever rows are still to come.

use crate::points::Points;
use crate::points::space::extent;
use crate::support::scalar::{higher, ordered_bits};
use crate::support::simd::unrolled;

/// The first rank that is known not to be needed. It only falls as rows are counted.
pub(super) struct Cutoff<'a> {
    enough: usize,
    /// How many of the caller's rows each distinct row stands for.
    copies: &'a [u32],
    /// The rows so far in each front that may be needed, and their sum.
    sizes: Vec<usize>,
    total: usize,
    rank: u32,
}

impl<'a> Cutoff<'a> {
    pub fn new(enough: usize, copies: &'a [u32]) -> Self {
        Self { enough, copies, sizes: Vec::new(), total: 0, rank: u32::MAX }
    }

    #[inline(always)]
    pub fn rank(&self) -> u32 {
        self.rank
    }

    /// Takes note of a row's final rank. Rows must come after those that dominate them.
    #[inline(always)]
    pub fn count(&mut self, row: usize, rank: u32) {
        if self.enough != usize::MAX && rank < self.rank {
            self.add(rank as usize, self.copies[row] as usize);
        }
    }

    fn add(&mut self, front: usize, rows: usize) {
        if front == self.sizes.len() {
            self.sizes.push(0);
        }
        self.sizes[front] += rows;
        self.total += rows;
        while let Some(last) = self.sizes.pop_if(|last| self.total - *last >= self.enough) {
            self.total -= last;
        }
        if self.total >= self.enough {
            self.rank = self.sizes.len() as u32;
        }
    }
}

/// Fewer rows than this are sorted in less time than it takes to prune them.
const LEAST_TO_PRUNE: usize = 512;
/// About this many rows are sampled to find the scale of each objective.
const SAMPLE: usize = 64;

/// The rows that may lie in a needed front, or `None` if few could be ruled out.
///
/// It picks `enough` rows that are good in all objectives at once, and rules out the rows that are
/// worse than all of those in every objective. Whatever dominates a candidate is a candidate too,
/// so their ranks among themselves are their true ranks.
pub(super) fn candidates(points: Points<'_>, enough: usize) -> Option<Vec<usize>> {
    if points.len() < LEAST_TO_PRUNE || enough > points.len() / 4 {
        return None;
    }
    let scales: Vec<_> = (0..points.n_objectives()).map(|at| quartile_scale(points, at)).collect();
    let worst_scaled = |row: &[f64]| {
        let scaled = |(x, (origin, factor)): (&f64, &(f64, f64))| (x - origin) * factor;
        unrolled!(row => row.iter().zip(&scales[..row.len()]).map(scaled).fold(f64::MIN, higher))
    };
    // The scores only steer the choice. Any choice of rows gives a right answer.
    let score = |(row, index)| ordered_bits(worst_scaled(row)) >> 32 << 32 | index;
    let mut keys: Vec<i64> = points.rows().zip(0..).map(score).collect();
    let best = keys.select_nth_unstable(enough).0.iter().map(|&key| key as u32 as usize);
    let (_, corner) = extent(best.map(|row| points.row(row)), points.n_objectives());
    let (mut rows, mut count) = (vec![0; points.len()], 0);
    for (index, row) in points.rows().enumerate() {
        rows[count] = index;
        count += usize::from(unrolled!(row => {
            row.iter().zip(&corner[..row.len()]).fold(false, |any, (x, edge)| any | (x <= edge))
        }));
    }
    rows.truncate(count);
    (count < points.len() / 8 * 7).then_some(rows)
}

/// The origin and the factor that take an objective's quartiles, in a sample, to 0 and 1.
fn quartile_scale(points: Points<'_>, objective: usize) -> (f64, f64) {
    let sampled = points.rows().step_by(points.len() / SAMPLE);
    let mut sample: Vec<f64> = sampled.map(|row| row[objective]).collect();
    sample.sort_unstable_by(f64::total_cmp);
    let (low, high) = (sample[sample.len() / 4], sample[sample.len() * 3 / 4]);
    (low, 1.0 / (high - low).max(f64::MIN_POSITIVE))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cutoff_falls_as_the_first_fronts_fill() {
        let mut cutoff = Cutoff::new(3, &[1, 1, 1, 1, 2]);
        let after = [0, 1, 2, 1, 0].into_iter().enumerate().map(|(row, rank)| {
            cutoff.count(row, rank);
            cutoff.rank()
        });
        assert_eq!(after.collect::<Vec<_>>(), [u32::MAX, u32::MAX, 3, 2, 1]);
    }

    #[test]
    fn only_the_head_of_a_chain_is_a_candidate() {
        let chain: Vec<[f64; 2]> = (0..1000).map(|i| [f64::from(i), f64::from(i) * 1e6]).collect();
        assert_eq!(candidates((&chain).into(), 3), Some(vec![0, 1, 2]));
    }
}
