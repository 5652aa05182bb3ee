//! Cutting the space below a reference into boxes, by the first row that dominates each.
//!
//! What some rows leave undominated is the union of what lies below its *local upper bounds*. Each
//! side of such a bound is set by one *defining row*, and these rows also mark out a box for it, so
//! that the boxes tile the region. The first row that lies below a bound takes part of that box, and
//! leaves up to one new bound on each side. What becomes of a bound depends on no other, so they are
//! followed depth first.
//!
//! `local_bounds.rs` walks the same bounds faster, but only sums their volumes. This walk also hands
//! out the boxes that no row takes, and searches a tree where a long table would make scans quadratic.
//!
//! The cost is one search for each bound. On a typical front a row makes about six of them in three
//! dimensions, and about seven times as many with each further one.
//!
//! Source: Lacour, Klamroth and Fonseca, "A box decomposition algorithm to compute the hypervolume
//! indicator" (2017).

use std::ops::ControlFlow;

use fearless_simd::prelude::*;

use crate::index::PackedTree;
use crate::points::{Options, Points};
use crate::support::Error;
use crate::support::blocks::{Blocks, LANES, below};
use crate::support::scalar::{bits, higher};
use crate::support::simd::vectorised;
use crate::support::tuning::IndexKind;

/// A scan of this many blocks costs about as much as a search of the tree.
const NEAR_BLOCKS: usize = 128;
/// Putting a row in the tree costs about as much as a scan of this many blocks.
const BLOCKS_PER_TREE_ROW: usize = 256;

/// A box that may be empty, and the first row that dominates it, if any does.
pub(super) struct Tile<'a> {
    pub row: Option<usize>,
    pub low: &'a [f64],
    pub high: &'a [f64],
}

/// Calls `visit` with boxes that tile all the space below `top`, until it returns `Break`.
pub(super) fn tile(
    rows: Points<'_>,
    top: &[f64],
    options: &Options,
    visit: &mut dyn FnMut(Tile<'_>) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    let (count, sides) = (rows.len(), top.len());
    // The first bound is `top`. Each of its sides is defined by a sentinel row, numbered after the
    // real ones.
    let mut sentinels = vec![f64::NEG_INFINITY; sides * sides];
    top.iter().enumerate().for_each(|(side, &edge)| sentinels[side * sides + side] = edge);
    let row_at = |row: usize| match row.checked_sub(count) {
        None => rows.row(row),
        Some(side) => &sentinels[side * sides..][..sides],
    };
    // A waiting bound is its defining rows, and then the first row that could be below it.
    let mut waiting: Vec<usize> = (count..count + sides).chain([0]).collect();
    let (mut bound, mut low, mut high) = (vec![0; sides + 1], top.to_vec(), top.to_vec());
    let mut highest_later = top.to_vec();
    let (mut finder, mut pacer) = (Finder::new(rows, options), options.interrupt.pacer());
    while let Some(start) = waiting.len().checked_sub(sides + 1) {
        pacer.advance(64)?;
        bound.copy_from_slice(&waiting[start..]);
        waiting.truncate(start);
        // On each side, the highest of the rows that define the earlier sides, and of the later.
        low.fill(f64::NEG_INFINITY);
        highest_later.fill(f64::NEG_INFINITY);
        for (own, &row) in bound[..sides].iter().enumerate() {
            let row = row_at(row);
            high[own] = row[own];
            raise(&mut highest_later[..own], &row[..own]);
            raise(&mut low[own + 1..], &row[own + 1..]);
        }
        let found = finder.first_below(&high, bound[sides])?;
        if let Some(row) = found {
            bound[sides] = row + 1;
            for (side, &value) in rows.row(row).iter().enumerate() {
                // Lowering this side to the row gives a new bound only if the rows that define the
                // other sides are still below it here. On a tie the later row counts as the higher.
                if higher(low[side], highest_later[side]) <= value {
                    let start = waiting.len();
                    waiting.extend_from_slice(&bound);
                    waiting[start + side] = row;
                }
                low[side] = higher(low[side], value);
            }
        }
        if visit(Tile { row: found, low: &low, high: &high }).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

#[inline(always)]
fn raise(values: &mut [f64], to: &[f64]) {
    values.iter_mut().zip(to).for_each(|(value, &to)| *value = higher(*value, to));
}

/// Finds the first row below a bound. It scans, until that has cost as much as a tree would.
struct Finder<'a> {
    rows: Points<'a>,
    blocks: Blocks,
    /// How many more blocks may be scanned, past the near ones, before the tree is built.
    scan_budget: usize,
    near_blocks: usize,
    /// A tree of the rows, each with its number as an extra first column.
    tree: Option<PackedTree>,
    corner: Vec<f64>,
    options: &'a Options,
}

impl<'a> Finder<'a> {
    fn new(rows: Points<'a>, options: &'a Options) -> Self {
        let blocks = Blocks::of(rows.values(), rows.n_objectives());
        let (scan_budget, near_blocks) = match options.tuning.index {
            Some(IndexKind::Tree) => (0, 0),
            _ => (rows.len().saturating_mul(BLOCKS_PER_TREE_ROW), NEAR_BLOCKS),
        };
        Self { rows, blocks, scan_budget, near_blocks, tree: None, corner: Vec::new(), options }
    }

    /// No row before `from` is below the bound.
    fn first_below(&mut self, bound: &[f64], from: usize) -> Result<Option<usize>, Error> {
        let (first, end) = (from / LANES, self.rows.len().div_ceil(LANES));
        let last = if self.scan_budget == 0 { end.min(first + self.near_blocks) } else { end };
        let found = self.blocks.first_below(self.options.tuning.level, bound, first..last);
        let scanned = found.map_or(last, |row| row / LANES) - first;
        self.scan_budget =
            self.scan_budget.saturating_sub(scanned.saturating_sub(self.near_blocks));
        if found.is_some() || last == end {
            return Ok(found);
        }
        self.search_tree(bound)
    }

    fn search_tree(&mut self, bound: &[f64]) -> Result<Option<usize>, Error> {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            none => {
                let numbered = self.rows.rows().enumerate();
                let values = numbered.flat_map(|(number, row)| {
                    std::iter::once(number as f64).chain(row.iter().copied())
                });
                let values: Vec<f64> = values.collect();
                let rows = Points::trusted(&values, bound.len() + 1);
                none.insert(PackedTree::new(rows, &self.options.interrupt)?.0)
            }
        };
        // Each row that is found lowers the first column, so that only earlier ones are sought.
        let corner = &mut self.corner;
        corner.clear();
        corner.push(f64::INFINITY);
        corner.extend_from_slice(bound);
        vectorised!(self.options.tuning.level, simd => {
            let mut search = tree.search();
            while let Some(leaf) = tree.next_leaf(simd, &mut search, corner) {
                let block = &tree.rows().lanes()[leaf * corner.len()..][..corner.len()];
                for lane in bits(below(simd, block, corner).to_bitmask()) {
                    corner[0] = corner[0].min(block[0].0[lane]);
                }
            }
        });
        Ok(corner[0].is_finite().then_some(corner[0] as usize))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Tuning;

    #[test]
    fn each_unit_cube_is_in_one_tile_which_names_its_first_dominator() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut rows: Vec<[f64; 3]> =
            (0..40).map(|_| [(); 3].map(|()| random.u8(0..6).into())).collect();
        rows.sort_by_key(|row| -row.iter().sum::<f64>() as i32);
        for index in ["flat", "tree"] {
            let options = Options::new().tuning(Tuning::default().force(index).unwrap());
            let mut tiles = Vec::new();
            let mut note = |tile: Tile<'_>| {
                tiles.push((tile.row, tile.low.to_vec(), tile.high.to_vec()));
                ControlFlow::Continue(())
            };
            assert!(tile((&rows).into(), &[5.0; 3], &options, &mut note).unwrap().is_continue());
            for cube in 0..216 {
                let centre = [cube / 36, cube / 6 % 6, cube % 6].map(|x| f64::from(x) - 0.5);
                let holds = |low: &[f64], high: &[f64]| {
                    (0..3).all(|k| low[k] < centre[k] && centre[k] < high[k])
                };
                let owners: Vec<_> =
                    tiles.iter().filter(|t| holds(&t.1, &t.2)).map(|t| t.0).collect();
                assert_eq!(owners, [rows.iter().position(|row| holds(row, &[5.0; 3]))]);
            }
        }
    }
}
