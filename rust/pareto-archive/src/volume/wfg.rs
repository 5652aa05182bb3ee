//! Volume in very many objectives, by the WFG recursion.
//!
//! In order of the first objective, a row adds its own box less the volume of its *limit set*: the
//! earlier rows, each cut down to that box, in one objective fewer. A limit set is kept free of
//! dominated rows, which keeps it small. The cost is exponential in the number of rows or of
//! objectives, whichever is less.
//!
//! Rows are measured from the reference, so all values are negative and a box's volume is the size
//! of their product. The recursion subtracts, so it also sums the squares of its terms, which tells
//! a caller how many digits of a small result it may trust.
//!
//! The recursion can be as deep as there are objectives, so its levels are kept on the heap.
//!
//! Source: While, Bradstreet and Barone, "A fast way of calculating exact hypervolumes" (2012).

use fearless_simd::prelude::*;
use fearless_simd::{f64x4, mask64x4};

use super::inclusion_exclusion::{self, Subsets};
use super::local_bounds::{Stack, Sweep};
use super::prefers_local_bounds;
use crate::points::Points;
use crate::points::order::{row_of, sort_exactly};
use crate::support::scalar::higher;
use crate::support::simd::vectorised;
use crate::support::{Error, Interrupt, Sum, Tuning};

/// Rows are compared a vector at a time, so a row must still fill a vector after its first
/// objective is dropped.
pub(super) const LEAST_OBJECTIVES: usize = VECTOR + 1;
const VECTOR: usize = 4;

/// The recursion's buffers, and what it knows about its rounding.
#[derive(Clone, Debug)]
pub(super) struct LimitSets {
    /// Buffers for limit sets, of which each level of the recursion borrows one or two.
    spare: Vec<Vec<f64>>,
    keys: Vec<u64>,
    sweep: Sweep,
    stack: Stack,
    subsets: Subsets,
    zeros: Vec<f64>,
    tuning: Tuning,
    /// Roughly the number of values compared since the interrupt was last checked.
    work: usize,
    /// The sum of the squares of all boxes added or taken away, each in units of `unit`. Its root
    /// is about how large the rounding error is, in units of the last digit of `unit`.
    term_squares: f64,
    unit: f64,
}

/// The volume of a limit set, or the level of the recursion that will find it.
enum Volume {
    Known(f64),
    Pending(Level),
}

/// A limit set whose volume is being added up, a term for each row.
struct Level {
    /// Its rows, in lexicographic order.
    values: Vec<f64>,
    width: usize,
    thickness: f64,
    /// The number of terms in `sum`.
    done: usize,
    sum: Sum,
}

/// A row's own box, as its side in the first objective and its volume in the others.
struct Slice {
    side: f64,
    own: f64,
}

impl Slice {
    /// The row's term, given the volume of its limit set.
    fn less(&self, shared: f64) -> f64 {
        self.side * (self.own - shared)
    }
}

impl LimitSets {
    const WORK_BETWEEN_CHECKS: usize = 1 << 18;

    pub fn new(tuning: Tuning) -> Self {
        let (spare, keys, stack, subsets, zeros) = Default::default();
        let sweep = Sweep::new(tuning);
        Self {
            spare,
            keys,
            sweep,
            stack,
            subsets,
            zeros,
            tuning,
            work: 0,
            term_squares: 0.0,
            unit: 1.0,
        }
    }

    /// What one of some rows, which are in lexicographic order, adds to those before it.
    pub fn term(
        &mut self,
        rows: Points<'_>,
        index: usize,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        let (slice, shared) = self.sliced(rows, index, 1.0, interrupt)?;
        Ok(slice.less(self.worked_out(shared, interrupt)?))
    }

    /// The volume between `low` and the reference that the rows do not dominate, or `None` if
    /// subtraction would lose too much precision.
    pub fn left_over(
        &mut self,
        low: &[f64],
        rows: Points<'_>,
        interrupt: &Interrupt,
    ) -> Result<Option<f64>, Error> {
        /// How many times larger than the result its terms may be, taken together.
        const MOST_CANCELLATION: f64 = 256.0;
        let whole = size(low);
        (self.term_squares, self.unit) = (1.0, whole);
        let shared = self.limit_set_volume(rows.values(), 0, low, 1.0, interrupt)?;
        let left = whole - self.worked_out(shared, interrupt)?;
        Ok((self.term_squares.sqrt() * whole <= MOST_CANCELLATION * left).then_some(left))
    }

    /// Runs the recursion.
    fn worked_out(&mut self, mut volume: Volume, interrupt: &Interrupt) -> Result<f64, Error> {
        let mut waiting: Vec<(Level, Slice)> = Vec::new();
        loop {
            let level = match volume {
                Volume::Pending(level) => level,
                Volume::Known(shared) => {
                    let Some((mut level, slice)) = waiting.pop() else { return Ok(shared) };
                    level.sum.add(slice.less(shared));
                    level.done += 1;
                    level
                }
            };
            if level.done * level.width == level.values.len() {
                volume = Volume::Known(level.sum.value());
                self.spare.push(level.values);
            } else {
                let rows = Points::trusted(&level.values, level.width);
                let (slice, shared) = self.sliced(rows, level.done, level.thickness, interrupt)?;
                volume = shared;
                waiting.push((level, slice));
            }
        }
    }

    /// A row's box, and the volume of its limit set. `thickness` is the product of the sides in the
    /// objectives already dropped, by which the row's term will be multiplied.
    fn sliced(
        &mut self,
        rows: Points<'_>,
        index: usize,
        thickness: f64,
        interrupt: &Interrupt,
    ) -> Result<(Slice, Volume), Error> {
        let (first, rest) = (rows.row(index)[0], &rows.row(index)[1..]);
        let (own, thickness) = (size(rest), thickness * -first);
        self.term_squares += (own * thickness / self.unit).powi(2);
        let earlier = &rows.values()[..index * rows.n_objectives()];
        let shared = if index == 0 {
            Volume::Known(0.0)
        } else {
            self.limit_set_volume(earlier, 1, rest, thickness, interrupt)?
        };
        Ok((Slice { side: -first, own }, shared))
    }

    /// The volume of some rows, without their first `skip` objectives, within the box of `limit`.
    fn limit_set_volume(
        &mut self,
        rows: &[f64],
        skip: usize,
        limit: &[f64],
        thickness: f64,
        interrupt: &Interrupt,
    ) -> Result<Volume, Error> {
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
                end = add_to_limit_set(simd, &mut front[..end + width], &row[skip..], limit);
            }
            Ok::<(), Error>(())
        })?;
        let volume = self.volume(Points::trusted(&front[..end], width), thickness, interrupt);
        self.spare.push(front);
        volume
    }

    /// The volume of mutually nondominated rows, by the method that suits their number.
    fn volume(
        &mut self,
        rows: Points<'_>,
        thickness: f64,
        interrupt: &Interrupt,
    ) -> Result<Volume, Error> {
        let (count, width) = (rows.len(), rows.n_objectives());
        if count <= 2 {
            let own: f64 = rows.rows().map(size).sum();
            self.term_squares += (own * thickness / self.unit).powi(2);
            let (first, second) = rows.values().split_at(width.min(rows.values().len()));
            let shared: f64 = first.iter().zip(second).map(|(&a, &b)| -higher(a, b)).product();
            return Ok(Volume::Known(if count == 2 { own - shared } else { own }));
        }
        if count <= inclusion_exclusion::MOST_ROWS {
            let (volume, term_squares) =
                self.subsets.volume(self.tuning.level, rows, thickness / self.unit);
            (self.term_squares, self.work) =
                (self.term_squares + term_squares, self.work + (width << count) / 8);
            return Ok(Volume::Known(volume));
        }
        self.keys.clear();
        self.keys.extend(0..count as u64);
        sort_exactly(&mut self.keys, rows);
        let ordered = self.keys.iter().map(|&key| rows.row(row_of(key)));
        if prefers_local_bounds(count, width, self.tuning) {
            self.sweep.start(std::iter::repeat_n(f64::NEG_INFINITY, width - 1));
            ordered.for_each(|row| self.sweep.push(&row[1..], -row[0]));
            self.zeros.resize(width - 1, 0.0);
            return self.sweep.total(&self.zeros, &mut self.stack, interrupt).map(Volume::Known);
        }
        let mut values = self.spare.pop().unwrap_or_default();
        values.clear();
        ordered.for_each(|row| values.extend_from_slice(row));
        Ok(Volume::Pending(Level { values, width, thickness, done: 0, sum: Sum::default() }))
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

/// Clips a row to the box of `limit` and adds it to `front`, unless a row there is no worse. The
/// rows that it dominates are removed. The last row of `front` is scratch space. Returns the number
/// of values that the front then has.
#[inline(always)]
fn add_to_limit_set<S: Simd>(simd: S, front: &mut [f64], row: &[f64], limit: &[f64]) -> usize {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_set_holds_no_dominated_row() {
        let (mut front, mut end) = ([0.0; 15], 0);
        let mut add = |row: [f64; 5]| {
            let simd = fearless_simd::Fallback::new();
            end = add_to_limit_set(simd, &mut front[..end + 5], &row, &[-3.0; 5]);
            front[..end].to_vec()
        };
        assert_eq!(add([-9.0, -1.0, -1.0, -1.0, -1.0]), [-3.0, -1.0, -1.0, -1.0, -1.0]);
        assert_eq!(add([-4.0, -1.0, -1.0, -1.0, -1.0]).len(), 5);
        assert_eq!(add([-1.0, -1.0, -1.0, -1.0, -2.0]).len(), 10);
        assert_eq!(add([-3.0, -1.0, -1.0, -1.0, -2.0]), [-3.0, -1.0, -1.0, -1.0, -2.0]);
    }
}
