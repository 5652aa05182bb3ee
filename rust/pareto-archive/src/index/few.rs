//! The index for a handful of points, which is as cheap as can be to set up.
//!
//! A new archive often lives for only a few dozen offers, and then allocating tables would cost
//! more than all its searches. So a point's position here is its slot, and one plain allocation
//! holds them all. A search is a vector scan of at most four blocks.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use super::Relation;
use crate::index::Slot;
use crate::support::blocks::LANES;
use crate::support::scalar::bits;
use crate::support::simd::vectorised;

/// Only the slots below this fit.
pub(crate) const FEW: usize = 4 * LANES;

#[derive(Clone, Debug)]
pub(super) struct Few {
    /// Laid out as `Blocks` are, but not aligned, since aligned memory is slow to allocate.
    lanes: Vec<[f64; LANES]>,
    level: Level,
}

impl Few {
    pub fn new(level: Level) -> Self {
        Self { lanes: Vec::new(), level }
    }

    #[inline(always)]
    pub fn compare(&self, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        let (better, worse) = self.scan(point);
        if better != 0 {
            return Relation::covered_by(Slot(better.trailing_zeros()), worse != 0);
        }
        bits(worse.into()).for_each(|slot| dominated.push(Slot(slot as u32)));
        Relation::Nondominated
    }

    pub fn cover(&self, point: &[f64]) -> Option<Slot> {
        bits(self.scan(point).0.into()).next().map(|slot| Slot(slot as u32))
    }

    /// Masks of the slots that are no worse than the point, and of those that are no better.
    #[inline]
    fn scan(&self, point: &[f64]) -> (u32, u32) {
        let lanes = &self.lanes[..];
        vectorised!(self.level, simd, point => {
            let (mut all_better, mut all_worse) = (0, 0);
            for (index, block) in lanes.chunks_exact(point.len()).enumerate() {
                let first = f64x8::load_array_ref(simd, &block[0]);
                let (mut better, mut worse) = (first.simd_le(point[0]), first.simd_ge(point[0]));
                for objective in 1..point.len() {
                    let values = f64x8::load_array_ref(simd, &block[objective]);
                    better &= values.simd_le(point[objective]);
                    worse &= values.simd_ge(point[objective]);
                }
                if (better | worse).any_true() {
                    all_better |= (better.to_bitmask() as u32) << (index * LANES);
                    all_worse |= (worse.to_bitmask() as u32) << (index * LANES);
                }
            }
            (all_better, all_worse)
        })
    }

    /// Also replaces any point that the slot has.
    #[inline(always)]
    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        let first = slot.index() / LANES * point.len();
        if first >= self.lanes.len() {
            self.grow(first + point.len(), point.len());
        }
        for (lanes, &value) in self.lanes[first..][..point.len()].iter_mut().zip(point) {
            lanes[slot.index() % LANES] = value;
        }
    }

    #[inline(never)]
    fn grow(&mut self, len: usize, n_objectives: usize) {
        if self.lanes.is_empty() {
            self.lanes = Vec::with_capacity(FEW / LANES * n_objectives);
        }
        self.lanes.resize(len, [f64::NAN; LANES]);
    }

    /// NaN in the first objective fails every comparison.
    #[inline(always)]
    pub fn remove(&mut self, slot: Slot, n_objectives: usize) {
        self.lanes[slot.index() / LANES * n_objectives][slot.index() % LANES] = f64::NAN;
    }

    pub fn contents(&self, n_objectives: usize) -> (Vec<Slot>, Vec<f64>) {
        let (mut slots, mut values) =
            (Vec::with_capacity(FEW), Vec::with_capacity(FEW * n_objectives));
        for (index, block) in self.lanes.chunks(n_objectives.max(1)).enumerate() {
            for lane in (0..LANES).filter(|&lane| !block[0][lane].is_nan()) {
                slots.push(Slot((index * LANES + lane) as u32));
                values.extend(block.iter().map(|lanes| lanes[lane]));
            }
        }
        (slots, values)
    }
}
