//! The volume of a few rows by inclusion and exclusion, eight subsets at a time.
//!
//! It prunes nothing, but spends so little on a subset that it beats any recursion on few rows.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use crate::points::Points;
use crate::support::blocks::{LANES, Lanes};
use crate::support::simd::vectorised;

/// Each further row doubles the cost, and the table would leave the first-level cache.
pub(super) const MOST_ROWS: usize = 10;
/// A lane's bits pick among the first three rows, and a vector's number among the others.
const LANE_ROWS: usize = LANES.ilog2() as usize;
/// What leaves a row out of the lanes that lack its bit.
const ABSENT: [[f64; LANES]; LANE_ROWS] = {
    const N: f64 = f64::NEG_INFINITY;
    [[N, 0., N, 0., N, 0., N, 0.], [N, N, 0., 0., N, N, 0., 0.], [N, N, N, N, 0., 0., 0., 0.]]
};
const SIGNS: [f64; LANES] = [-1., 1., 1., -1., 1., -1., -1., 1.];

#[derive(Clone, Debug, Default)]
pub(super) struct Subsets {
    /// For each subset, its worst value in one objective, and the product of those so far.
    table: Vec<[Lanes; 2]>,
}

impl Subsets {
    /// For three or more rows of negative values: their volume up to 0, and the sum of the squares
    /// of its terms, each times `scale`.
    pub fn volume(&mut self, level: Level, rows: Points<'_>, scale: f64) -> (f64, f64) {
        let (values, width) = (rows.values(), rows.n_objectives());
        self.table.clear();
        self.table.resize(1 << (rows.len() - LANE_ROWS), [Lanes(SIGNS); 2]);
        let table = &mut self.table[..];
        let (sums, squares): ([f64; LANES], [f64; LANES]) = vectorised!(level, simd => {
            for objective in 0..width {
                let value = |row: usize| values[row * width + objective];
                let lanes = |row: usize| f64x8::load_array_ref(simd, &ABSENT[row]) + value(row);
                let first = lanes(0).max(lanes(1)).max(lanes(2));
                table[0] = [Lanes(first.into()), Lanes((table[0][1].load(simd) * first).into())];
                for row in LANE_ROWS..rows.len() {
                    let (without, with) = table.split_at_mut(1 << (row - LANE_ROWS));
                    let value = f64x8::splat(simd, value(row));
                    for ([before, _], [worst, product]) in without.iter().zip(with) {
                        let new = before.load(simd).max(value);
                        (worst.0, product.0) = (new.into(), (product.load(simd) * new).into());
                    }
                }
            }
            table[0][1].0[0] = 0.0;
            let mut squares = f64x8::splat(simd, 0.0);
            for [_, product] in table.iter() {
                squares += (product.load(simd) * scale) * (product.load(simd) * scale);
            }
            // Each subset less the same with one more row: the sums stay small and of one sign.
            for row in (LANE_ROWS..rows.len()).rev() {
                let (without, with) = table.split_at_mut(1 << (row - LANE_ROWS));
                for ([_, sum], [_, more]) in without.iter_mut().zip(with) {
                    sum.0 = (sum.load(simd) - more.load(simd)).into();
                }
            }
            (table[0][1].0, squares.into())
        });
        (crate::support::Sum::of(sums).abs(), squares.iter().sum())
    }
}
