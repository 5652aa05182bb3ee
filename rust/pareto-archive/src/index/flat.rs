//! The index for up to a few hundred points: a vector scan of all of them, at O(nK) a query.
//!
//! The scan reads a copy in single precision, which takes half the instructions. Rounding can turn
//! an inequality into a tie but never reverses it, so the scan misses nothing. Whatever it finds is
//! then checked against the exact values.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16};

use super::Relation;
use crate::index::Slot;
use crate::support::blocks::{Blocks, LANES, at_least, at_most};
use crate::support::scalar::bits;
use crate::support::simd::vectorised;

const SINGLE_LANES: usize = 2 * LANES;

/// One objective of two blocks, in single precision.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct SingleLanes([f32; SINGLE_LANES]);

/// Points at positions in no order. At a vacant position the first objective is NaN.
#[derive(Clone, Debug)]
pub(super) struct Flat {
    exact: Blocks,
    single: Vec<SingleLanes>,
    slots: Vec<Slot>,
    position_of: Vec<u32>,
    vacant: Vec<u32>,
    level: Level,
}

impl Flat {
    /// An empty index, with memory reserved for `room` points.
    pub fn new(n_objectives: usize, room: usize, level: Level) -> Self {
        let mut exact = Blocks::new(n_objectives);
        exact.clear_for(room.next_multiple_of(SINGLE_LANES));
        let single = Vec::with_capacity(room.div_ceil(SINGLE_LANES) * n_objectives);
        let (slots, position_of) = (Vec::with_capacity(room), Vec::with_capacity(room));
        Self { exact, single, slots, position_of, vacant: Vec::new(), level }
    }

    /// Whether so many positions are vacant that packing the points again would pay.
    #[inline(always)]
    pub fn is_sparse(&self) -> bool {
        self.vacant.len() > SINGLE_LANES + self.slots.len() / 2
    }

    #[inline]
    pub fn compare(&self, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        let cover =
            vectorised!(self.level, simd, point => self.scan::<_, true>(simd, point, dominated));
        cover.map_or(Relation::Nondominated, |(slot, equal)| Relation::covered_by(slot, equal))
    }

    pub fn cover(&self, point: &[f64]) -> Option<Slot> {
        let none = &mut Vec::new();
        vectorised!(self.level, simd, point => self.scan::<_, false>(simd, point, none))
            .map(|cover| cover.0)
    }

    /// Returns a point that weakly dominates this one, and whether the two are equal.
    #[inline(always)]
    fn scan<S: Simd, const BOTH_WAYS: bool>(
        &self,
        simd: S,
        point: &[f64],
        dominated: &mut Vec<Slot>,
    ) -> Option<(Slot, bool)> {
        // Left to itself, the compiler would round the point again for every block.
        let head: [f32; 5] = std::array::from_fn(|at| point.get(at).map_or(0.0, |&x| x as f32));
        let rounded = |at: usize| head.get(at).copied().unwrap_or_else(|| point[at] as f32);
        for (pair, single) in self.single.chunks_exact(point.len()).enumerate() {
            let first = f32x16::load_array_ref(simd, &single[0].0);
            let (mut better, mut worse) = (first.simd_le(head[0]), first.simd_ge(head[0]));
            for (objective, lanes) in (1..point.len()).zip(&single[1..]) {
                let lanes = f32x16::load_array_ref(simd, &lanes.0);
                better &= lanes.simd_le(rounded(objective));
                worse &= lanes.simd_ge(rounded(objective));
            }
            if !(if BOTH_WAYS { better | worse } else { better }).any_true() {
                continue;
            }
            let exact = &self.exact.lanes()[2 * pair * point.len()..][..2 * point.len()];
            let (lower, upper) = exact.split_at(point.len());
            let better = at_most(simd, lower, point).to_bitmask()
                | at_most(simd, upper, point).to_bitmask() << LANES;
            let worse = at_least(simd, lower, point).to_bitmask()
                | at_least(simd, upper, point).to_bitmask() << LANES;
            let slot = |lane| self.slots[pair * SINGLE_LANES + lane];
            if better != 0 {
                return Some((slot(better.trailing_zeros() as usize), worse != 0));
            }
            if BOTH_WAYS {
                dominated.extend(bits(worse).map(slot));
            }
        }
        None
    }

    #[inline(always)]
    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        let position = match self.vacant.pop() {
            Some(position) => position as usize,
            None => self.open_position(point.len()),
        };
        self.slots[position] = slot;
        *slot.entry(&mut self.position_of) = position as u32;
        self.replace(slot, point);
    }

    #[inline(always)]
    pub fn replace(&mut self, slot: Slot, point: &[f64]) {
        let position = self.position_of[slot.index()] as usize;
        self.exact.set(position, point);
        let single = &mut self.single[position / SINGLE_LANES * point.len()..][..point.len()];
        for objective in 0..point.len() {
            single[objective].0[position % SINGLE_LANES] = point[objective] as f32;
        }
    }

    #[inline(never)]
    fn open_position(&mut self, n_objectives: usize) -> usize {
        let position = self.slots.len();
        self.slots.push(Slot::default());
        if position.is_multiple_of(SINGLE_LANES) {
            self.exact.grow_to(position + SINGLE_LANES);
            self.single
                .resize(self.single.len() + n_objectives, SingleLanes([f32::NAN; SINGLE_LANES]));
        }
        position
    }

    #[inline(always)]
    pub fn remove(&mut self, slot: Slot, n_objectives: usize) {
        let position = self.position_of[slot.index()];
        self.vacant.push(position);
        let position = position as usize;
        self.exact.get_mut(position).take(1).for_each(|first| *first = f64::NAN);
        self.single[position / SINGLE_LANES * n_objectives].0[position % SINGLE_LANES] = f32::NAN;
    }

    fn occupied(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&position| !self.exact.value(position, 0).is_nan())
    }

    pub fn contents(&self) -> (Vec<Slot>, Vec<f64>) {
        let slots = self.occupied().map(|position| self.slots[position]).collect();
        (slots, self.occupied().flat_map(|position| self.exact.get(position)).collect())
    }

    pub fn is_consistent(&self) -> bool {
        self.occupied().all(|at| self.position_of[self.slots[at].index()] as usize == at)
            && self.occupied().count() + self.vacant.len() == self.slots.len()
    }
}
