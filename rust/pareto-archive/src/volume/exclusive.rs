//! The volume that one point alone dominates, measured directly and not as a difference of totals.
//!
//! A row that is worse than the point in a single objective is a *cut*: it dominates all of the
//! point's box that lies beyond it in that objective. The nearest cuts form the *upper corner* of
//! the point's exclusive region, and only the few rows below that corner matter. Two vector scans
//! find them, in O(n), and a sweep then adds up the boxes that they leave uncovered.
//!
//! Invariant: no two nearly equal numbers are ever subtracted after rounding, so a result is
//! accurate in relation to its own size, however small.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, mask64x8};

use super::largest_boxes::LargestBoxes;
use super::local_bounds::{Stack, Sweep};
use super::prefers_local_bounds;
use super::wfg::{LimitSets, size};
use crate::points::dominance::is_inside;
use crate::points::order::{row_of, sort_exactly, sort_roughly};
use crate::points::{Options, Points};
use crate::support::blocks::{Blocks, LANES, Lanes, below};
use crate::support::scalar::{bits, higher};
use crate::support::simd::vectorised;
use crate::support::{Error, Interrupt, Sum, Tuning};

/// Measures contributions in two or more objectives, with buffers that it keeps between calls.
///
/// A result depends on the other rows as a set, and not on their positions.
#[derive(Clone, Debug)]
pub(crate) struct Exclusive {
    cuts: Vec<Lanes>,
    upper: Vec<f64>,
    near: Vec<f64>,
    keys: Vec<u64>,
    sweep: Sweep,
    stack: Stack,
    limit_sets: LimitSets,
    tuning: Tuning,
}

impl Exclusive {
    pub fn new(tuning: Tuning) -> Self {
        let (cuts, upper, near, keys, stack) = Default::default();
        let (sweep, limit_sets) = (Sweep::new(tuning), LimitSets::new(tuning));
        Self { cuts, upper, near, keys, sweep, stack, limit_sets, tuning }
    }

    /// Finds the point's upper corner, which is infinite where nothing cuts, and how many rows cover it.
    fn find_upper_corner(&mut self, point: &[f64], rows: &Blocks) -> usize {
        self.cuts.clear();
        self.cuts.resize(point.len(), Lanes([f64::INFINITY; LANES]));
        self.upper.resize(point.len(), 0.0);
        nearest_cuts(self.tuning.level, point, rows, &mut self.cuts, &mut self.upper)
    }

    /// What `point` adds to the rows' volume, leaving out the row at `own`, which equals it.
    pub fn volume(
        &mut self,
        point: &[f64],
        own: Option<usize>,
        rows: &Blocks,
        reference: &[f64],
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        if !is_inside(point, reference)
            || self.find_upper_corner(point, rows) > usize::from(own.is_some())
        {
            self.upper.clear();
            self.upper.extend_from_slice(point);
            return Ok(0.0);
        }
        self.upper.iter_mut().zip(reference).for_each(|(top, &edge)| *top = top.min(edge));
        self.gather_near_rows(point, own, rows);
        let (near, upper) = (std::mem::take(&mut self.near), std::mem::take(&mut self.upper));
        let volume = self.uncovered(point, &upper, Points::trusted(&near, point.len()), interrupt);
        (self.near, self.upper) = (near, upper);
        volume
    }

    /// Like `volume`, with the upper corner of that region and the largest boxes in it.
    pub fn region(
        &mut self,
        point: &[f64],
        own: Option<usize>,
        rows: &Blocks,
        reference: &[f64],
        interrupt: &Interrupt,
    ) -> Result<(f64, &[f64], &LargestBoxes), Error> {
        self.stack.boxes.open();
        let volume = self.volume(point, own, rows, reference, interrupt);
        self.stack.boxes.close(point[0], point.len());
        Ok((volume?, &self.upper, &self.stack.boxes))
    }

    /// Collects the rows below the upper corner, each raised to the point.
    fn gather_near_rows(&mut self, point: &[f64], own: Option<usize>, rows: &Blocks) {
        self.near.clear();
        vectorised!(self.tuning.level, simd, point => {
            let upper = &self.upper[..point.len()];
            // The masks of eight blocks fill a word, and one loop over its bits mispredicts less
            // than eight loops.
            for (group, blocks) in rows.lanes().chunks(8 * point.len()).enumerate() {
                let mut found = 0;
                for (index, block) in blocks.chunks_exact(point.len()).enumerate() {
                    found |= below(simd, block, upper).to_bitmask() << (index * LANES);
                }
                for bit in bits(found).filter(|bit| Some(group * 64 + bit) != own) {
                    let values = blocks[bit / LANES * point.len()..].iter().map(|l| l.0[bit % LANES]);
                    self.near.extend(values.zip(point).map(|(x, &low)| higher(x, low)));
                }
            }
        });
    }

    /// Fills `keys` with the rows in lexicographic order.
    ///
    /// Many values equal the low corner's, so a row is placed by the first objective in which it
    /// does not. A key has three parts: 10 bits for that objective, counted from the last; the top
    /// 22 bits of the row's excess there, which sort as the excess does; and 32 bits for the row's
    /// number. Rows that tie in the first two parts are then compared in full.
    fn sort(&mut self, low: &[f64], rows: Points<'_>) {
        self.keys.clear();
        self.keys.extend(rows.rows().enumerate().map(|(index, row)| {
            let pairs = row.iter().zip(low).rev().enumerate();
            let rough = |(rank, (x, low)): (usize, (&f64, &f64))| {
                u64::from(x > low) * ((rank as u64) << 22 | (x - low).abs().to_bits() >> 41)
            };
            pairs.map(rough).fold(0, u64::max) << 32 | index as u64
        }));
        sort_roughly(&mut self.keys, |run| sort_exactly(run, rows));
    }

    /// The part of a box that none of some rows, which lie in it, dominates.
    fn uncovered(
        &mut self,
        low: &[f64],
        high: &[f64],
        rows: Points<'_>,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        if rows.is_empty() {
            return Ok(low.iter().zip(high).map(|(low, high)| high - low).product());
        }
        self.sort(low, rows);
        let ordered = self.keys.iter().map(|&key| rows.row(row_of(key)));
        // Only the sweep can report boxes. It is also favoured by counting a third more rows, since
        // the limit sets may lose precision and have to start again.
        let weighted_rows =
            if self.stack.boxes.is_open() { usize::MAX } else { rows.len() * 4 / 3 };
        if !prefers_local_bounds(weighted_rows, low.len(), self.tuning) {
            let ordered: Vec<f64> = ordered.flatten().copied().collect();
            return self.by_difference(low, high, ordered, interrupt);
        }
        // Each part of the box stays uncovered, along the first objective, until the first row that
        // dominates it. A sentinel row at the far end accounts for what no row dominates.
        self.sweep.start(low[1..].iter().copied());
        ordered.for_each(|row| self.sweep.push(&row[1..], row[0] - low[0]));
        self.sweep.push(&low[1..], high[0] - low[0]);
        self.sweep.total(&high[1..], &mut self.stack, interrupt)
    }

    /// Subtracts the rows' volume from the box's. Where that would cancel too many digits, the box
    /// is first split around the row that covers most, which leaves one smaller box for each
    /// objective.
    fn by_difference(
        &mut self,
        low: &[f64],
        high: &[f64],
        rows: Vec<f64>,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        let width = low.len();
        let (mut boxes, mut sum) = (vec![(low.to_vec(), high.to_vec(), rows)], Sum::default());
        while let Some((mut low, high, rows)) = boxes.pop() {
            interrupt.check()?;
            let from_top = |values: &[f64]| -> Vec<f64> {
                values.iter().zip(high.iter().cycle()).map(|(value, top)| value - top).collect()
            };
            let (corner, shifted) = (from_top(&low), from_top(&rows));
            let left =
                self.limit_sets.left_over(&corner, Points::trusted(&shifted, width), interrupt)?;
            let sizes = shifted.chunks_exact(width).map(size).enumerate();
            let largest = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| left.is_none());
            let Some((pivot, _)) = largest else {
                sum.add(left.unwrap_or_else(|| size(&corner)));
                continue;
            };
            for (objective, &cut) in rows[pivot * width..][..width].iter().enumerate() {
                if cut > low[objective] {
                    let mut top = high.clone();
                    top[objective] = cut;
                    let within = rows.chunks_exact(width).filter(|row| row[objective] < cut);
                    let raised =
                        within.flat_map(|row| row.iter().zip(&low).map(|(x, &low)| x.max(low)));
                    boxes.push((low.clone(), top, raised.collect()));
                    low[objective] = cut;
                }
            }
        }
        Ok(sum.value())
    }
}

/// Rows in one task of a thread, in three objectives. Each further objective halves it.
const TASK_ROWS: usize = 128;

/// What each row alone adds to the volume of `others`. With `None`, they are the other rows.
pub(super) fn exclusive_volumes(
    rows: Points<'_>,
    others: Option<Points<'_>>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let blocks = Blocks::of(others.unwrap_or(rows).values(), reference.len());
    let step = (TASK_ROWS >> reference.len().saturating_sub(3).min(16)).max(1);
    let task = |exclusive: &mut Exclusive, task: usize, interrupt: &_| {
        let volume = |row| {
            let own = others.is_none().then_some(row);
            exclusive.volume(rows.row(row), own, &blocks, reference, interrupt)
        };
        (task * step..rows.len().min((task + 1) * step)).map(volume).collect::<Result<Vec<_>, _>>()
    };
    let mut exclusive = Exclusive::new(options.tuning);
    Ok(options.workers().map(rows.len().div_ceil(step), &mut exclusive, task)?.concat())
}

/// Finds the upper corner, and counts the rows that are worse than the point in no objective.
fn nearest_cuts(
    level: Level,
    point: &[f64],
    rows: &Blocks,
    cuts: &mut [Lanes],
    upper: &mut [f64],
) -> usize {
    vectorised!(level, simd, point => {
        let (cuts, mut covering) = (&mut cuts[..point.len()], 0);
        let never = f64x8::splat(simd, f64::INFINITY);
        for block in rows.lanes().chunks_exact(point.len()) {
            // A vacant lane is worse in every objective.
            let (mut none, mut one) = (mask64x8::splat(simd, true), mask64x8::splat(simd, true));
            for (lanes, &value) in block.iter().zip(point) {
                let no_worse = lanes.load(simd).simd_le(value);
                one = none | (one & no_worse);
                none &= no_worse;
            }
            if none.any_true() {
                covering += none.to_bitmask().count_ones() as usize;
            }
            for ((lanes, &value), cut) in block.iter().zip(point).zip(cuts.iter_mut()) {
                let values = lanes.load(simd);
                let found = (one & values.simd_gt(value)).select(values, never);
                cut.0 = found.min(cut.load(simd)).into();
            }
        }
        upper.iter_mut().zip(cuts).for_each(|(top, cut)| *top = cut.load(simd).reduce_min());
        covering
    })
}
