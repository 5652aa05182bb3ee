//! Filtering a small table, by comparing each row with eight others at a time.
//!
//! The cost is O(n²), but a dominated row ends its scan early, and nothing has to be sorted or built.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use crate::points::Points;
use crate::support::blocks::{Blocks, LANES, at_least, at_most};
use crate::support::simd::vectorised;

pub(super) fn mark(points: Points<'_>, keep_duplicates: bool, level: Level) -> Vec<bool> {
    let (blocks, first) = (Blocks::of(points.values(), points.n_objectives()), points.row(0));
    let mut marks = vec![true; points.len()];
    vectorised!(level, simd, first => {
        for (row, point) in points.values().chunks_exact(first.len()).enumerate() {
            for (index, block) in blocks.lanes().chunks_exact(first.len()).enumerate() {
                let no_worse = at_most(simd, block, point);
                if !no_worse.any_true() {
                    continue;
                }
                let (no_worse, no_better) = (no_worse.to_bitmask(), at_least(simd, block, point).to_bitmask());
                let earliest = index * LANES + no_worse.trailing_zeros() as usize;
                if no_worse & !no_better != 0 || (!keep_duplicates && earliest < row) {
                    marks[row] = false;
                    break;
                }
            }
        }
    });
    marks
}
