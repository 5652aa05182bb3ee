//! A sweep over local upper bounds, in up to a dozen objectives.
//!
//! The sweep goes along the first objective, called *time* here. In the other objectives, the region
//! that no row yet dominates is the union of what lies below its local upper bounds, called *corners*
//! for short. Each side of a corner has its value from one row, its *defining row*. These rows also
//! mark out a box for the corner, such that the boxes tile the region. The first row to fall below a
//! corner takes part of its box, and leaves up to one new corner on each side.
//!
//! Invariant: what becomes of a corner depends on no other. So corners are followed depth first,
//! which takes little memory, splits among threads, and sums only positive terms.
//!
//! The cost is one step for each corner, of which there are O(n^⌊K/2⌋) at worst.
//!
//! `gains/tiling.rs` walks the same corners, for callers that need each box. This walk only sums
//! them, and so can skip the boxes that no row takes, and be compiled for each number of objectives.
//!
//! Source: Lacour, Klamroth and Fonseca, *A Box Decomposition Algorithm to Compute the Hypervolume
//! Indicator* (2017).

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::largest_boxes::LargestBoxes;
use crate::support::Sum;
use crate::support::blocks::{Blocks, LANES};
use crate::support::parallel::Workers;
use crate::support::scalar::higher;
use crate::support::simd::vectorised;
use crate::support::tuning::VolumeKind;
use crate::support::{Error, Interrupt, Tuning};

/// The most objectives that the sweep is compiled for.
pub(super) const MAX_OBJECTIVES: usize = 12;
/// Up to this many rows, those below a corner are the bits of a word. More are scanned for.
const MAX_BIT_ROWS: usize = u128::BITS as usize;
/// The work in one task, in corners: about a tenth of a millisecond.
const TASK_WORK: usize = 4096;
const TASKS_IN_ROUND: usize = 256;
/// Corners taken from the stack at once. The processor overlaps them, as none waits for another.
const BATCH: usize = 8;

/// Rows in order of time, each with a weight, and the tables that find them.
#[derive(Clone, Debug)]
pub(super) struct Sweep {
    /// The number of objectives, not counting time.
    sides: usize,
    /// The rows, and then a sentinel that defines each side of the first corner.
    rows: Vec<f64>,
    weights: Vec<f64>,
    blocks: Blocks,
    /// For each row and side, the bits of the later rows that are lower there.
    lower: Vec<[u8; MAX_BIT_ROWS / 8]>,
    /// The least value of each side among the rows. No row can fall below a corner that reaches it.
    floor: Vec<f64>,
    scans: bool,
    tuning: Tuning,
}

/// The corners that have yet to be followed.
#[derive(Clone, Debug, Default)]
pub(super) struct Stack {
    /// The defining row of each side.
    definers: Vec<u32>,
    /// The bits of the rows below the corner, or in a scan the first row to look at.
    candidates: Vec<u128>,
    len: usize,
    /// While this is collecting, it is given each box that is found. A box's time runs from 0 to the
    /// weight of the row that took it.
    pub boxes: LargestBoxes,
}

impl Stack {
    fn push(&mut self, definers: impl IntoIterator<Item = u32>, candidates: u128, sides: usize) {
        self.definers.truncate(self.len * sides);
        self.candidates.truncate(self.len);
        self.definers.extend(definers);
        self.candidates.push(candidates);
        self.len += 1;
    }

    fn push_from(&mut self, other: &Self, index: usize, sides: usize) {
        let definers = other.definers[index * sides..][..sides].iter().copied();
        self.push(definers, other.candidates[index], sides);
    }
}

impl Sweep {
    pub fn new(tuning: Tuning) -> Self {
        let (rows, weights, lower, floor) = Default::default();
        Self {
            sides: 0,
            rows,
            weights,
            blocks: Blocks::default(),
            lower,
            floor,
            scans: false,
            tuning,
        }
    }

    /// Forgets the rows. `floor` is a lower bound on those to come. Neither it nor they include time.
    pub fn start(&mut self, floor: impl IntoIterator<Item = f64>) {
        self.floor.clear();
        self.floor.extend(floor);
        self.sides = self.floor.len();
        self.rows.clear();
        self.weights.clear();
    }

    /// Adds a row. The volume that it is the first to dominate is multiplied by `weight`.
    #[inline]
    pub fn push(&mut self, row: &[f64], weight: f64) {
        self.rows.extend_from_slice(row);
        self.weights.push(weight);
    }

    /// The weighted volume that the rows dominate up to `top`. Every row must be below it.
    pub fn total(
        &mut self,
        top: &[f64],
        stack: &mut Stack,
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        self.prepare(top, stack);
        let mut sum = Sum::default();
        loop {
            sum.add(self.advance(stack));
            stack.boxes.drop_smallest();
            if stack.len == 0 {
                return Ok(sum.value());
            }
            interrupt.check()?;
        }
    }

    /// Like `total`, in tasks that are the same for any number of threads.
    pub fn shared_total(&mut self, top: &[f64], workers: &mut Workers<'_>) -> Result<f64, Error> {
        let (mut waiting, mut sum) = (Stack::default(), Sum::default());
        self.prepare(top, &mut waiting);
        sum.add(self.advance(&mut waiting));
        while waiting.len > 0 {
            let count = waiting.len.min(TASKS_IN_ROUND);
            waiting.len -= count;
            let results = workers.map(count, &mut Stack::default(), |stack, task, _| {
                stack.push_from(&waiting, waiting.len + task, self.sides);
                let volume = self.advance(stack);
                Ok((volume, (stack.len > 0).then(|| std::mem::take(stack))))
            })?;
            for (volume, left) in results {
                sum.add(volume);
                let left = left.unwrap_or_default();
                (0..left.len).for_each(|index| waiting.push_from(&left, index, self.sides));
            }
        }
        Ok(sum.value())
    }

    /// Builds the tables, and leaves the first corner on the stack.
    fn prepare(&mut self, top: &[f64], stack: &mut Stack) {
        let (count, sides) = (self.weights.len(), self.sides);
        self.blocks.refill(&self.rows, sides);
        self.scans = count > MAX_BIT_ROWS || self.tuning.volume == Some(VolumeKind::CornerScan);
        if !self.scans {
            self.find_lower_rows(self.tuning.level);
        }
        for (side, &edge) in top.iter().enumerate() {
            self.rows
                .extend((0..sides).map(|at| if at == side { edge } else { f64::NEG_INFINITY }));
        }
        stack.len = 0;
        if count > 0 {
            let candidates = if self.scans { 0 } else { u128::MAX >> (MAX_BIT_ROWS - count) };
            stack.push(count as u32..(count + sides) as u32, candidates, sides);
        }
    }

    fn find_lower_rows(&mut self, level: Level) {
        let (sides, lanes) = (self.sides, self.blocks.lanes());
        self.lower.resize(self.rows.len(), Default::default());
        vectorised!(level, simd => {
            let rows = self.rows.chunks(LANES * sides).zip(self.lower.chunks_mut(LANES * sides));
            // The bits of earlier blocks are left stale, which is harmless: a row is only ever
            // combined with the rows after it.
            for (first, (values, lower)) in rows.enumerate() {
                for (index, block) in lanes.chunks_exact(sides).enumerate().skip(first) {
                    for (side, column) in block.iter().enumerate() {
                        let (column, mut at) = (column.load(simd), side);
                        while at < values.len().min(lower.len()) {
                            lower[at][index % (MAX_BIT_ROWS / LANES)] = column.simd_lt(values[at]).to_bitmask() as u8;
                            at += sides;
                        }
                    }
                }
            }
        });
    }

    /// Does up to one task's work, and returns the volume that it finds.
    fn advance(&self, stack: &mut Stack) -> f64 {
        macro_rules! by_sides {
            ($($sides:literal)+) => {
                match (self.sides, self.scans) {
                    $(($sides, false) => self.follow::<$sides, false>(stack),
                    ($sides, true) => self.follow::<$sides, true>(stack),)+
                    _ => unreachable!("the sweep is chosen for 2 to {MAX_OBJECTIVES} objectives"),
                }
            };
        }
        by_sides!(1 2 3 4 5 6 7 8 9 10 11)
    }

    /// Works out the box a second time, so that the main loop need carry only its volume.
    #[inline(never)]
    fn note_box<const D: usize>(
        &self,
        boxes: &mut LargestBoxes,
        volume: f64,
        index: usize,
        definers: [u32; D],
    ) {
        let rows = self.rows.as_chunks::<D>().0;
        let sides = definers.map(|definer| &rows[definer as usize]);
        let low = |side: usize| {
            sides[..side].iter().fold(rows[index][side], |x, row| higher(row[side], x))
        };
        let high: [f64; D] = std::array::from_fn(|side| sides[side][side]);
        boxes.push(volume, self.weights[index], std::array::from_fn(low), high);
    }

    // If inlined, all its instances would share one stack frame and spill their registers.
    #[inline(never)]
    fn follow<const D: usize, const SCANS: bool>(&self, stack: &mut Stack) -> f64 {
        let (rows, lower) = (self.rows.as_chunks::<D>().0, self.lower.as_chunks::<D>().0);
        let (floor, least_box) = (&self.floor[..D], stack.boxes.least);
        let (mut sum, mut work, mut len) = (Sum::default(), 0, stack.len);
        let (mut batch_definers, mut batch_candidates) = ([[0; D]; BATCH], [0; BATCH]);
        while len > 0 && work < TASK_WORK {
            if stack.candidates.len() < len + BATCH * D {
                stack.candidates.resize(2 * len + BATCH * D, 0);
                stack.definers.resize((2 * len + BATCH * D) * D, 0);
            }
            let (waiting, candidates) =
                (stack.definers.as_chunks_mut().0, &mut stack.candidates[..]);
            let count = len.min(BATCH);
            len -= count;
            work += count;
            batch_definers.copy_from_slice(&waiting[len..][..BATCH]);
            batch_candidates.copy_from_slice(&candidates[len..][..BATCH]);
            for (&definers, &inside) in batch_definers.iter().zip(&batch_candidates).take(count) {
                let sides = definers.map(|definer| &rows[definer as usize]);
                let corner: [f64; D] = std::array::from_fn(|side| sides[side][side]);
                let index = if SCANS {
                    let blocks = inside as usize / LANES..self.weights.len().div_ceil(LANES);
                    let found = self.blocks.first_below(self.tuning.level, &corner, blocks);
                    work += (found.unwrap_or(rows.len()) - inside as usize) / 64;
                    let Some(index) = found else { continue };
                    index
                } else {
                    inside.trailing_zeros() as usize
                };
                let (row, mut volume) = (&rows[index], self.weights[index]);
                for side in 0..D {
                    let highest = |from, others: &[&[f64; D]]| {
                        others.iter().fold(from, |x: f64, other| higher(other[side], x))
                    };
                    let box_floor = highest(row[side], &sides[..side]);
                    volume *= corner[side] - box_floor;
                    // Lowering this side to the row gives a new corner only if the rows that define
                    // the other sides are still below it here. On a tie the later row counts as the
                    // higher.
                    let touches = highest(box_floor, &sides[side + 1..]) <= row[side];
                    let (next, useful) = if SCANS {
                        (index as u128, row[side] > floor[side])
                    } else {
                        let next = inside & u128::from_le_bytes(lower[index][side]);
                        (next, next != 0)
                    };
                    // Writing every new corner, and keeping some, is faster than branching.
                    waiting[len] = definers;
                    waiting[len][side] = index as u32;
                    candidates[len] = next;
                    len += usize::from(touches & useful);
                }
                sum.add(volume);
                if volume > least_box {
                    self.note_box(&mut stack.boxes, volume, index, definers);
                }
            }
        }
        stack.len = len;
        sum.value()
    }
}
