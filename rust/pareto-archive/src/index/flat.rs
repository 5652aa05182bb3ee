//! The index for few points: a vector scan of all of them.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::Relation;
use crate::Slot;
use crate::lanes::{Blocks, LANES, Lanes, at_least, at_most, bits, vectorised};

/// Points packed at positions `0..len`, in no order.
#[derive(Clone, Debug)]
pub(super) struct Flat {
    blocks: Blocks,
    slots: Vec<Slot>,
    position_of: Vec<u32>,
    level: Level,
}

impl Flat {
    pub fn new(n_objectives: usize, level: Level) -> Self {
        let blocks = Blocks::new(n_objectives);
        Self { blocks, slots: Vec::new(), position_of: Vec::new(), level }
    }

    #[inline(always)]
    fn occupied(&self, n_objectives: usize) -> impl Iterator<Item = (usize, &[Lanes])> {
        let lanes = &self.blocks.lanes()[..self.slots.len().div_ceil(LANES) * n_objectives];
        lanes.chunks_exact(n_objectives).enumerate().map(|(index, block)| (index * LANES, block))
    }

    pub fn compare(&self, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        vectorised!(self.level, simd, point => self.scan(simd, point, dominated))
    }

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        for (start, block) in self.occupied(point.len()) {
            let (better, worse) = (at_most(simd, block, point), at_least(simd, block, point));
            if (better | worse).any_true() {
                let (better, worse) = (better.to_bitmask(), worse.to_bitmask());
                if better != 0 {
                    let slot = self.slots[start + better.trailing_zeros() as usize];
                    return Relation::covered_by(slot, worse != 0);
                }
                dominated.extend(bits(worse).map(|lane| self.slots[start + lane]));
            }
        }
        Relation::Nondominated
    }

    pub fn cover(&self, point: &[f64]) -> Option<Slot> {
        vectorised!(self.level, simd, point => self.scan_for_cover(simd, point))
    }

    #[inline(always)]
    fn scan_for_cover<S: Simd>(&self, simd: S, point: &[f64]) -> Option<Slot> {
        for (start, block) in self.occupied(point.len()) {
            let better = at_most(simd, block, point);
            if better.any_true() {
                return Some(self.slots[start + better.to_bitmask().trailing_zeros() as usize]);
            }
        }
        None
    }

    #[inline]
    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        let position = self.slots.len();
        self.slots.push(slot);
        *slot.entry(&mut self.position_of) = position as u32;
        self.blocks.grow_to(position + 1);
        self.blocks.set(position, point);
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) {
        let (position, last) = (self.position_of[slot.index()], self.slots.len() - 1);
        self.position_of[self.slots[last].index()] = position;
        self.slots.swap_remove(position as usize);
        self.blocks.shift(last, position as usize);
    }

    pub fn contents(&self) -> (Vec<Slot>, Vec<f64>) {
        (self.slots.clone(), (0..self.slots.len()).flat_map(|at| self.blocks.get(at)).collect())
    }

    pub fn is_consistent(&self) -> bool {
        let mut tail = self.slots.len()..self.slots.len().next_multiple_of(LANES);
        (0..).zip(&self.slots).all(|(at, slot)| self.position_of[slot.index()] == at)
            && tail.all(|at| self.blocks.get(at).all(f64::is_nan))
    }
}
