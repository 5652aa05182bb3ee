//! The gain of any point against a fixed front, from boxes that tile the undominated, or *free*,
//! space.
//!
//! A point gains the part of each box that it dominates, and a tree finds the boxes that it reaches.
//! There are 2n + 1 boxes in three objectives, and O(n^(K/2)) at worst in K.

use std::ops::ControlFlow;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use super::tiling::{Tile, tile};
use crate::index::PackedTree;
use crate::points::{Options, Points};
use crate::support::Error;
use crate::support::blocks::{Blocks, below};
use crate::support::simd::vectorised;

/// All corners are negated, as the tree finds what is *below* a point and we want what is above.
pub(super) struct FreeBoxes {
    highs: PackedTree,
    /// In the tree's order.
    lows: Blocks,
}

impl FreeBoxes {
    /// For a front in lexicographic order, unless it takes more than `most` boxes.
    ///
    /// The objectives after the first are tiled. In the first, each tile is free from minus
    /// infinity up to the first row that dominates it.
    pub fn new(
        front: Points<'_>,
        reference: &[f64],
        most: usize,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let width = reference.len();
        let rest: Vec<f64> = front.rows().flat_map(|row| &row[1..]).copied().collect();
        let (mut lows, mut highs, mut count) = (Vec::new(), Vec::new(), 0);
        let mut keep = |Tile { row, low, high }: Tile<'_>| {
            if low.iter().zip(high).all(|(low, high)| low < high) {
                lows.push(f64::INFINITY);
                lows.extend(low.iter().map(|x| -x));
                highs.push(-row.map_or(reference[0], |row| front.row(row)[0]));
                highs.extend(high.iter().map(|x| -x));
            }
            count += 1;
            if count > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let tiled = tile(Points::trusted(&rest, width - 1), &reference[1..], options, &mut keep)?;
        if tiled.is_break() || highs.is_empty() {
            return Ok(None);
        }
        let (highs, order) = PackedTree::new(Points::trusted(&highs, width), &options.interrupt)?;
        let ordered_lows =
            Blocks::of(&Points::trusted(&lows, width).gather(order.into_iter()), width);
        Ok(Some(Self { highs, lows: ordered_lows }))
    }

    /// For candidates that are not infinitely good.
    pub fn gains(&self, candidates: &[f64], width: usize, level: Level) -> Vec<f64> {
        let negated: Vec<f64> = candidates.iter().map(|x| -x).collect();
        negated.chunks_exact(width).map(|point| self.gain(point, level)).collect()
    }

    fn gain(&self, point: &[f64], level: Level) -> f64 {
        vectorised!(level, simd, point => {
            let (zero, mut search) = (f64x8::splat(simd, 0.0), self.highs.search());
            let mut sums = zero;
            while let Some(leaf) = self.highs.next_leaf(simd, &mut search, point) {
                let highs = &self.highs.rows().lanes()[leaf * point.len()..][..point.len()];
                let lows = &self.lows.lanes()[leaf * point.len()..][..point.len()];
                let mut volumes = f64x8::splat(simd, 1.0);
                for ((low, high), &value) in lows.iter().zip(highs).zip(point) {
                    volumes *= low.load(simd).min(f64x8::splat(simd, value)) - high.load(simd);
                }
                sums += below(simd, highs, point).select(volumes, zero);
            }
            sums.as_slice().iter().sum()
        })
    }
}
