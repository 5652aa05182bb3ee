//! Volume in very many objectives, by the recursion of While, Bradstreet and Barone (2012).
//!
//! In order of the first objective, a row adds its own box less the volume of its *limit set*: the
//! earlier rows, each cut down to that box, in one objective fewer. The cost is exponential in the
//! number of rows or of objectives, whichever is less. Rows are measured from the reference, so
//! all values are negative.

use fearless_simd::prelude::*;
use fearless_simd::{f64x4, mask64x4};

use super::inclusion_exclusion::{self, Subsets};
use super::is_for_corners;
use super::local_bounds::{Stack, Sweep};
use crate::points::Points;
use crate::points::order::{row_of, sort_exactly};
use crate::support::scalar::higher;
use crate::support::simd::vectorised;
use crate::support::{Error, Interrupt, Sum, Tuning};

/// Rows are compared a vector at a time, so one must still fill a vector once it is sliced.
pub(super) const LEAST_OBJECTIVES: usize = VECTOR + 1;
const VECTOR: usize = 4;

/// The recursion's buffers, and what it knows about its rounding.
#[derive(Clone, Debug)]
pub(super) struct LimitSets {
    spare: Vec<Vec<f64>>,
    keys: Vec<u64>,
    sweep: Sweep,
    stack: Stack,
    subsets: Subsets,
    zeros: Vec<f64>,
    tuning: Tuning,
    work: usize,
    /// The sum of the squares of all boxes added or taken away, each in units of `unit`.
    noise: f64,
    unit: f64,
}

impl LimitSets {
    const WORK_BETWEEN_CHECKS: usize = 1 << 18;

    pub fn new(tuning: Tuning) -> Self {
        let (spare, keys, stack, subsets, zeros) = Default::default();
        let sweep = Sweep::new(tuning);
        Self { spare, keys, sweep, stack, subsets, zeros, tuning, work: 0, noise: 0.0, unit: 1.0 }
    }

    /// What one of some rows, which are in lexicographic order, adds to those before it.
    pub fn term(
        &mut self,
        rows: Points<'_>,
        index: usize,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        self.slice(rows, index, 1.0, interrupt)
    }

    /// The part of the box from `low` to the reference that the rows leave, if taking their volume
    /// from the box's gives it to nearly full precision.
    pub fn left_over(
        &mut self,
        low: &[f64],
        rows: Points<'_>,
        interrupt: &Interrupt,
    ) -> Result<Option<f64>, Error> {
        /// How many times larger than the result its terms may be, taken together.
        const MOST_CANCELLATION: f64 = 256.0;
        let whole = size(low);
        (self.noise, self.unit) = (1.0, whole);
        let left = whole - self.limited(rows.values(), 0, low, 1.0, interrupt)?;
        Ok((self.noise.sqrt() * whole <= MOST_CANCELLATION * left).then_some(left))
    }

    /// `depth` is the product of the objectives that have been sliced away.
    fn slice(
        &mut self,
        rows: Points<'_>,
        index: usize,
        depth: f64,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        let (first, rest) = (rows.row(index)[0], &rows.row(index)[1..]);
        let (own, depth) = (size(rest), depth * -first);
        self.noise += (own * depth / self.unit).powi(2);
        let earlier = &rows.values()[..index * rows.n_objectives()];
        let shared =
            if index == 0 { 0.0 } else { self.limited(earlier, 1, rest, depth, interrupt)? };
        Ok(-first * (own - shared))
    }

    /// The volume of some rows, without their first `skip` objectives, within the box of `limit`.
    fn limited(
        &mut self,
        rows: &[f64],
        skip: usize,
        limit: &[f64],
        depth: f64,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        let (mut front, width) = (self.spare.pop().unwrap_or_default(), limit.len());
        if front.len() < rows.len() {
            front.resize(rows.len(), 0.0);
        }
        let mut end = 0;
        vectorised!(self.tuning.level, simd => {
            for row in rows.chunks_exact(skip + width) {
                self.work += width + end;
                if self.work > Self::WORK_BETWEEN_CHECKS {
                    self.work = 0;
                    interrupt.check()?;
                }
                end = join(simd, &mut front[..end + width], &row[skip..], limit);
            }
            Ok::<(), Error>(())
        })?;
        let volume = self.volume(Points::trusted(&front[..end], width), depth, interrupt);
        self.spare.push(front);
        volume
    }

    fn volume(
        &mut self,
        rows: Points<'_>,
        depth: f64,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        let (count, width) = (rows.len(), rows.n_objectives());
        if count <= 2 {
            let own: f64 = rows.rows().map(size).sum();
            self.noise += (own * depth / self.unit).powi(2);
            let (first, second) = rows.values().split_at(width.min(rows.values().len()));
            let shared: f64 = first.iter().zip(second).map(|(&a, &b)| -higher(a, b)).product();
            return Ok(if count == 2 { own - shared } else { own });
        }
        if count <= inclusion_exclusion::MOST_ROWS {
            let (volume, noise) = self.subsets.volume(self.tuning.level, rows, depth / self.unit);
            (self.noise, self.work) = (self.noise + noise, self.work + (width << count) / 8);
            return Ok(volume);
        }
        self.keys.clear();
        self.keys.extend(0..count as u64);
        sort_exactly(&mut self.keys, rows);
        let ordered = self.keys.iter().map(|&key| rows.row(row_of(key)));
        if is_for_corners(count, width, self.tuning) {
            self.sweep.start(std::iter::repeat_n(f64::NEG_INFINITY, width - 1));
            ordered.for_each(|row| self.sweep.push(&row[1..], -row[0]));
            self.zeros.resize(width - 1, 0.0);
            return self.sweep.total(&self.zeros, &mut self.stack, interrupt);
        }
        let mut sorted = self.spare.pop().unwrap_or_default();
        sorted.clear();
        ordered.for_each(|row| sorted.extend_from_slice(row));
        let mut sum = Sum::default();
        for index in 0..count {
            sum.add(self.slice(Points::trusted(&sorted, width), index, depth, interrupt)?);
        }
        self.spare.push(sorted);
        Ok(sum.value())
    }
}

/// The volume of a row's box.
#[inline]
pub(super) fn size(row: &[f64]) -> f64 {
    // Four chains of multiplications run side by side.
    let (groups, rest) = row.as_chunks::<4>();
    let chains =
        groups.iter().fold([1.0; 4], |so_far, next| std::array::from_fn(|i| so_far[i] * next[i]));
    (chains[0] * chains[1] * (chains[2] * chains[3]) * rest.iter().product::<f64>()).abs()
}

/// Cuts a row down to `limit` and adds it to a front, whose last row is room for it, unless one
/// there covers it. Those that it covers go. Returns where the front now ends.
#[inline(always)]
fn join<S: Simd>(simd: S, front: &mut [f64], row: &[f64], limit: &[f64]) -> usize {
    let width = limit.len();
    // The last vector overlaps the one before it, which does no harm here.
    let starts = || (0..width.div_ceil(VECTOR)).map(|group| (group * VECTOR).min(width - VECTOR));
    let load = |values: &[f64], at: usize| f64x4::from_slice(simd, &values[at..at + VECTOR]);
    let mut end = front.len() - width;
    let (others, new) = front.split_at_mut(end);
    for at in starts() {
        load(row, at).max(load(limit, at)).store_slice(&mut new[at..at + VECTOR]);
    }
    let mut other = 0;
    while other < end {
        let (mut better, mut worse) = (mask64x4::splat(simd, false), mask64x4::splat(simd, false));
        for at in starts() {
            better |= load(new, at).simd_lt(load(others, other + at));
            worse |= load(new, at).simd_gt(load(others, other + at));
        }
        if !better.any_true() {
            return end;
        } else if worse.any_true() {
            other += width;
        } else {
            end -= width;
            others.copy_within(end..end + width, other);
        }
    }
    if end < others.len() {
        front.copy_within(front.len() - width.., end);
    }
    end + width
}
