//! Column-blocked points, and the vector comparisons on them.
//!
//! A *block* holds [`LANES`] points as one [`Lanes`] for each objective. A vacant lane holds NaN,
//! which fails every comparison, so no kernel has a tail to handle.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, mask64x8};

use crate::support::simd::vectorised;

pub(crate) const LANES: usize = 8;

/// One objective of one block: a cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const VACANT: Self = Self([f64::NAN; LANES]);

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }
}

/// The points of a block that are no worse than `point` in every objective.
#[inline(always)]
pub(crate) fn at_most<S: Simd>(simd: S, block: &[Lanes], point: &[f64]) -> mask64x8<S> {
    let mut all = block[0].load(simd).simd_le(point[0]);
    for (lanes, &value) in block[1..].iter().zip(&point[1..]) {
        all &= lanes.load(simd).simd_le(value);
    }
    all
}

/// The points of a block that are better than `point` in every objective.
#[inline(always)]
pub(crate) fn below<S: Simd>(simd: S, block: &[Lanes], point: &[f64]) -> mask64x8<S> {
    let mut all = block[0].load(simd).simd_lt(point[0]);
    for (lanes, &value) in block[1..].iter().zip(&point[1..]) {
        all &= lanes.load(simd).simd_lt(value);
    }
    all
}

/// The points of a block that are no better than `point` in every objective.
#[inline(always)]
pub(crate) fn at_least<S: Simd>(simd: S, block: &[Lanes], point: &[f64]) -> mask64x8<S> {
    let mut all = block[0].load(simd).simd_ge(point[0]);
    for (lanes, &value) in block[1..].iter().zip(&point[1..]) {
        all &= lanes.load(simd).simd_ge(value);
    }
    all
}

/// Points in blocks, addressed by position.
#[derive(Clone, Debug, Default)]
pub(crate) struct Blocks {
    lanes: Vec<Lanes>,
    n_objectives: usize,
}

impl Blocks {
    pub fn new(n_objectives: usize) -> Self {
        Self { lanes: Vec::new(), n_objectives }
    }

    /// Holds these rows, from position 0 on.
    pub fn of(values: &[f64], n_objectives: usize) -> Self {
        let mut blocks = Self::default();
        blocks.refill(values, n_objectives);
        blocks
    }

    #[inline(always)]
    pub fn lanes(&self) -> &[Lanes] {
        &self.lanes
    }

    /// Holds these rows from position 0 on, and nothing else.
    pub fn refill(&mut self, values: &[f64], n_objectives: usize) {
        self.lanes.clear();
        self.n_objectives = n_objectives;
        self.grow_to(values.len() / n_objectives);
        for (position, row) in values.chunks_exact(n_objectives).enumerate() {
            self.set(position, row);
        }
    }

    /// Empties the blocks, and reserves memory for `count` positions.
    pub fn clear_for(&mut self, count: usize) {
        let needed = count.div_ceil(LANES) * self.n_objectives;
        self.lanes.clear();
        if needed > self.lanes.capacity() * 9 / 8 {
            // Growing the vector would briefly hold both the old memory and the new.
            self.lanes = Vec::new();
            self.lanes.reserve_exact(needed);
        }
    }

    /// Makes sure that there are `count` positions. New ones are vacant.
    #[inline]
    pub fn grow_to(&mut self, count: usize) {
        let needed = count.div_ceil(LANES) * self.n_objectives;
        if needed > self.lanes.len() {
            self.lanes.resize(needed, Lanes::VACANT);
        }
    }

    /// The values of the point at a position.
    #[inline(always)]
    pub fn get(&self, position: usize) -> impl Iterator<Item = f64> {
        let block = &self.lanes[position / LANES * self.n_objectives..][..self.n_objectives];
        block.iter().map(move |lanes| lanes.0[position % LANES])
    }

    #[inline(always)]
    pub fn value(&self, position: usize, objective: usize) -> f64 {
        self.lanes[position / LANES * self.n_objectives + objective].0[position % LANES]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, position: usize) -> impl Iterator<Item = &mut f64> {
        let block = &mut self.lanes[position / LANES * self.n_objectives..][..self.n_objectives];
        block.iter_mut().map(move |lanes| &mut lanes.0[position % LANES])
    }

    #[inline(always)]
    pub fn set(&mut self, position: usize, point: &[f64]) {
        let block = &mut self.lanes[position / LANES * point.len()..][..point.len()];
        block.iter_mut().zip(point).for_each(|(lanes, &value)| lanes.0[position % LANES] = value);
    }

    /// Like `set`, for a position that may not exist yet.
    #[inline(always)]
    pub fn put(&mut self, position: usize, point: &[f64]) {
        self.grow_to(position + 1);
        self.set(position, point);
    }

    /// The first position, in a range of blocks, whose point is below `corner` in every objective.
    #[inline]
    pub fn first_below(&self, level: Level, corner: &[f64], blocks: Range<usize>) -> Option<usize> {
        let lanes = &self.lanes[blocks.start * corner.len()..blocks.end * corner.len()];
        vectorised!(level, simd, corner => {
            for (block, index) in lanes.chunks_exact(corner.len()).zip(blocks.start..) {
                let found = below(simd, block, corner);
                if found.any_true() {
                    return Some(index * LANES + found.to_bitmask().trailing_zeros() as usize);
                }
            }
            None
        })
    }

    #[inline(always)]
    pub fn vacate(&mut self, position: usize) {
        self.get_mut(position).for_each(|value| *value = f64::NAN);
    }

    /// Moves the point at `from` to `to`, and leaves `from` vacant even if the two are equal.
    #[inline(always)]
    pub fn shift(&mut self, from: usize, to: usize) {
        let (source, target) = (from / LANES * self.n_objectives, to / LANES * self.n_objectives);
        for objective in 0..self.n_objectives {
            let value = self.lanes[source + objective].0[from % LANES];
            self.lanes[target + objective].0[to % LANES] = value;
            self.lanes[source + objective].0[from % LANES] = f64::NAN;
        }
    }

    #[inline(always)]
    pub fn holds(&self, position: usize, point: &[f64]) -> bool {
        self.get(position).zip(point).all(|(held, &value)| held == value)
    }
}
