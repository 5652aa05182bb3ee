//! The volume of a few rows by inclusion and exclusion, eight subsets at a time.
//!
//! The volume of a union of boxes is the sum, over every subset, of the box that they all share,
//! with a minus sign if the subset's size is even. That box's corner is the subset's worst value in
//! each objective, which one `max` gives from the subset without its last row. The cost is O(K 2^n).
//! It prunes nothing, but spends so little on a subset that it beats any recursion on few rows.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use crate::points::Points;
use crate::support::blocks::{LANES, Lanes};
use crate::support::simd::vectorised;

/// Each further row doubles the cost, and the table would leave the first-level cache.
pub(super) const MOST_ROWS: usize = 10;
/// A subset is a number with a bit for each row. The bits of the first three rows are its lane, and
/// the other bits are its vector's place in the table.
const LANE_ROWS: usize = LANES.ilog2() as usize;
/// Added to one of those rows' values, this makes it -∞ in the lanes of the subsets without the row.
const ABSENT: [[f64; LANES]; LANE_ROWS] = {
    const N: f64 = f64::NEG_INFINITY;
    [[N, 0., N, 0., N, 0., N, 0.], [N, N, 0., 0., N, N, 0., 0.], [N, N, N, N, 0., 0., 0., 0.]]
};
/// The sign of each lane's term: plus where an odd number of its bits are set.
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
            // The empty subset has no term.
            table[0][1].0[0] = 0.0;
            let mut squares = f64x8::splat(simd, 0.0);
            for [_, product] in table.iter() {
                squares += (product.load(simd) * scale) * (product.load(simd) * scale);
            }
            // This applies the signs of the other rows: from each subset's term it subtracts that
            // of the same subset with one more row. That keeps every partial sum small and of one
            // sign.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_has_a_triangular_number_of_squares() {
        for count in 3..=MOST_ROWS as i32 {
            let rows: Vec<_> = (1..=count).map(|i| [-i, i - count - 1].map(f64::from)).collect();
            let (volume, _) = Subsets::default().volume(Level::new(), (&rows).into(), 1.0);
            assert_eq!(volume, f64::from(count * (count + 1) / 2));
        }
    }
}
