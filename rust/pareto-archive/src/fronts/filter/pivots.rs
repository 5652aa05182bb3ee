//! Throwing out most of the dominated rows before anything is sorted.
//!
//! In most tables of results, a few good rows dominate nearly all the others. Eight *pivots* are
//! picked greedily from a sample of √n rows, each dominating the most rows that the earlier ones
//! did not. One vector comparison then tests a row against all eight, and the process repeats on
//! the survivors. The idea is that of Bentley, Clarkson and Levine, *Fast Linear Expected-Time
//! Algorithms for Computing Maxima and Convex Hulls* (1993).
//!
//! Invariant: only dominated rows are dropped, so equal rows go or stay together. Another round
//! follows only one that dropped a fixed share, so all rounds take O(n).

use fearless_simd::Level;
use fearless_simd::prelude::*;

use crate::points::{Options, Points};
use crate::support::Error;
use crate::support::blocks::{Blocks, LANES, at_least, at_most};
use crate::support::simd::vectorised;

/// Fewer rows than this are sorted about as quickly.
const LEAST_ROWS: usize = 1000;
const MOST_SAMPLED: usize = 512;
/// A round costs about a tenth of a sort, so it pays if it drops one row in this many.
const WORTHWHILE: usize = 4;
/// The number of rows between two checks of the interrupt.
const CHUNK_ROWS: usize = 4096;

/// Rows that may be nondominated, in their order.
pub(super) struct Survivors {
    pub values: Vec<f64>,
    /// Each one's number in the table.
    pub rows: Vec<u32>,
}

/// The rows that the pivots leave, or none if they would leave nearly all.
pub(super) fn survivors(points: Points<'_>, options: &Options) -> Result<Option<Survivors>, Error> {
    let Some(Survivors { values, rows }) = one_round(points, options)? else { return Ok(None) };
    let has_paid = (points.len() - rows.len()) * WORTHWHILE >= points.len();
    let left = Points::trusted(&values, points.n_objectives());
    if has_paid && let Some(mut fewer) = survivors(left, options)? {
        fewer.rows.iter_mut().for_each(|row| *row = rows[*row as usize]);
        return Ok(Some(fewer));
    }
    Ok(Some(Survivors { values, rows }))
}

/// Its buffer takes 8 KiB of stack, which must stay out of the frames of the recursion above it.
#[inline(never)]
fn one_round(points: Points<'_>, options: &Options) -> Result<Option<Survivors>, Error> {
    let Some(pivots) = choose(points, options.tuning.level) else { return Ok(None) };
    let (mut values, mut rows, mut kept) = (Vec::new(), Vec::new(), [0; CHUNK_ROWS]);
    let width = points.n_objectives();
    for (chunk, table) in points.values().chunks(CHUNK_ROWS * width).enumerate() {
        options.interrupt.check()?;
        let count = find_undominated(table, &pivots, width, &mut kept, options.tuning.level);
        for row in kept[..count].iter().map(|&row| chunk * CHUNK_ROWS + usize::from(row)) {
            values.extend_from_slice(points.row(row));
            rows.push(row as u32);
        }
    }
    Ok(Some(Survivors { values, rows }))
}

/// Writes the numbers of the rows that no pivot dominates, and returns how many there are.
fn find_undominated(
    table: &[f64],
    pivots: &Blocks,
    width: usize,
    kept: &mut [u16; CHUNK_ROWS],
    level: Level,
) -> usize {
    let first = &table[..width];
    vectorised!(level, simd, first => {
        let (pivots, mut count) = (&pivots.lanes()[..first.len()], 0);
        for (row, point) in table.chunks_exact(first.len()).enumerate() {
            let dominating = at_most(simd, pivots, point) & !at_least(simd, pivots, point);
            // Writing every number, and keeping some, is faster than branching.
            kept[count % CHUNK_ROWS] = row as u16;
            count += usize::from(!dominating.any_true());
        }
        count
    })
}

/// One block of pivots, if they dominate enough of a sample.
fn choose(points: Points<'_>, level: Level) -> Option<Blocks> {
    if points.len() < LEAST_ROWS {
        return None;
    }
    let size = points.len().isqrt().min(MOST_SAMPLED);
    let sampled = |index: usize| points.row(index * (points.len() / size));
    let mut sample = Blocks::new(points.n_objectives());
    sample.grow_to(size);
    (0..size).for_each(|index| sample.set(index, sampled(index)));
    // For each sampled row, a bit for each one that it dominates and no pivot yet does.
    let words = size.div_ceil(64);
    let mut beaten = vec![0; size * words];
    for (index, bits) in beaten.chunks_exact_mut(words).enumerate() {
        mark_dominated(sampled(index), &sample, bits, level);
    }
    let (mut pivots, mut dropped) = (Blocks::new(points.n_objectives()), 0);
    pivots.grow_to(LANES);
    for lane in 0..LANES {
        let counts = beaten
            .chunks_exact(words)
            .map(|bits| bits.iter().map(|word| word.count_ones()).sum::<u32>());
        let Some((count, best)) = counts.zip(0..).max().filter(|best| best.0 > 0) else { break };
        pivots.set(lane, sampled(best));
        dropped += count as usize;
        let gone = beaten[best * words..][..words].to_vec();
        beaten.iter_mut().zip(gone.iter().cycle()).for_each(|(word, gone)| *word &= !gone);
    }
    (dropped * WORTHWHILE >= size).then_some(pivots)
}

fn mark_dominated(point: &[f64], sample: &Blocks, bits: &mut [u64], level: Level) {
    vectorised!(level, simd => {
        for (index, block) in sample.lanes().chunks_exact(point.len()).enumerate() {
            let dominated = at_least(simd, block, point) & !at_most(simd, block, point);
            bits[index * LANES / 64] |= dominated.to_bitmask() << (index * LANES % 64);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_copy_of_a_best_row_survives_and_a_front_is_left_alone() {
        let ties: Vec<[f64; 2]> = (0..5000).map(|row| [f64::from(row % 50), 7.0]).collect();
        let kept = survivors((&ties).into(), &Options::new()).unwrap().unwrap();
        assert_eq!(kept.rows, (0..5000).step_by(50).collect::<Vec<_>>());
        let front: Vec<[f64; 2]> = (0..5000).map(|row| [row, -row].map(f64::from)).collect();
        assert!(survivors((&front).into(), &Options::new()).unwrap().is_none());
    }
}
