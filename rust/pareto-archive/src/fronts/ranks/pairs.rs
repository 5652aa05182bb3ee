//! Ranks of a few hundred rows, such as a population, by comparing each with all the earlier ones.
//!
//! That is O(K n²), but it takes eight rows at a time and needs no further sort.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use super::cutoff::Cutoff;
use crate::points::Points;
use crate::support::blocks::{Blocks, LANES, Lanes, at_most};
use crate::support::simd::vectorised;

/// Past this many rows, the sweep and the bit sets are the quicker.
pub(super) const MOST_ROWS: usize = 320;

/// For distinct rows in lexicographic order, in two or more objectives.
pub(super) fn ranks(rows: Points<'_>, cutoff: &mut Cutoff<'_>, level: Level) -> Vec<u32> {
    // An earlier row is no worse in the first objective, so that is left out.
    let mut blocks = Blocks::new(rows.n_objectives() - 1);
    blocks.grow_to(rows.len());
    rows.rows().enumerate().for_each(|(position, row)| blocks.set(position, &row[1..]));
    // Each row's rank plus one, which is the least rank of a row that it dominates. It is 0 until
    // the row is ranked.
    let mut forced = vec![Lanes([0.0; LANES]); rows.len().div_ceil(LANES)];
    let mut ranks = Vec::with_capacity(rows.len());
    for (position, row) in rows.rows().enumerate() {
        let (rest, earlier) = (&row[1..], &forced[..position.div_ceil(LANES)]);
        let rank = vectorised!(level, simd, rest => {
            let zero = f64x8::splat(simd, 0.0);
            let mut most = zero;
            for (block, forced) in blocks.lanes().chunks_exact(rest.len()).zip(earlier) {
                most = most.max(at_most(simd, block, rest).select(forced.load(simd), zero));
            }
            most.reduce_max()
        });
        forced[position / LANES].0[position % LANES] = rank + 1.0;
        cutoff.count(position, rank as u32);
        ranks.push(rank as u32);
    }
    ranks
}
