//! The vectorised walks down the tree.
//!
//! A box can hold a point that dominates a given one only if its lower corner does, and a point that
//! the given one dominates only if its upper corner is dominated. A walk opens just those boxes.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::Tree;
use super::tier::{BLOCKS, Tier, WIDTH, blocks_of};
use crate::index::{Relation, Slot};
use crate::support::blocks::{LANES, at_least, at_most};
use crate::support::scalar::bits;
use crate::support::simd::vectorised;

/// Even the largest archive allowed needs fewer tiers than this.
const MAX_TIERS: usize = 12;
/// The weight of a box's size, against its distance, in choosing where to insert. It is just enough
/// to prefer the smallest of the boxes that already hold the point.
const SIZE_SHARE: f64 = 1.0 / 64.0;

const BETTER: bool = true;
const WORSE: bool = false;

/// The entries of a node that may hold a point on the given side of `point`.
#[inline(always)]
fn entries_on_side<S: Simd, const SIDE: bool>(
    simd: S,
    tier: &Tier,
    node: u32,
    point: &[f64],
) -> u64 {
    let corner = if SIDE == BETTER { &tier.lows } else { tier.highs() };
    let blocks = blocks_of(corner, node, point.len());
    let mut mask = 0;
    for index in 0..BLOCKS {
        let block = &blocks[index * point.len()..][..point.len()];
        let found =
            if SIDE == BETTER { at_most(simd, block, point) } else { at_least(simd, block, point) };
        mask |= found.to_bitmask() << (index * LANES);
    }
    mask
}

impl Tree {
    /// Returns the first leaf position on the given side of `point` for which `stop` is true.
    #[inline(always)]
    fn walk<S: Simd, const SIDE: bool>(
        &self,
        simd: S,
        point: &[f64],
        mut stop: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let top = self.tiers.len() - 1;
        let mut pending = [(0, 0); MAX_TIERS];
        pending[top] = (0, entries_on_side::<S, SIDE>(simd, &self.tiers[top], 0, point));
        let mut height = top;
        while height <= top {
            let (node, mask) = pending[height];
            let children = &self.tiers[height].items[node as usize * WIDTH..][..WIDTH];
            if height == 1 {
                for entry in bits(mask) {
                    let leaf = children[entry];
                    for lane in bits(entries_on_side::<S, SIDE>(simd, &self.tiers[0], leaf, point))
                    {
                        if stop(leaf as usize * WIDTH + lane) {
                            return Some(leaf as usize * WIDTH + lane);
                        }
                    }
                }
                height += 1;
            } else if mask == 0 {
                height += 1;
            } else {
                pending[height].1 &= mask - 1;
                let child = children[mask.trailing_zeros() as usize];
                height -= 1;
                pending[height] =
                    (child, entries_on_side::<S, SIDE>(simd, &self.tiers[height], child, point));
            }
        }
        None
    }

    fn slot_at(&self, position: usize) -> Slot {
        Slot(self.tiers[0].items[position])
    }

    fn covering_position(&self, point: &[f64]) -> Option<usize> {
        vectorised!(self.level, simd, point => self.walk::<_, BETTER>(simd, point, |_| true))
    }

    pub fn cover(&self, point: &[f64]) -> Option<Slot> {
        self.covering_position(point).map(|position| self.slot_at(position))
    }

    /// Whether a point of the tree dominates this one, and does not merely equal it.
    pub fn dominates(&self, point: &[f64]) -> bool {
        let differs = |position| !self.tiers[0].lows.holds(position, point);
        vectorised!(self.level, simd, point => self.walk::<_, BETTER>(simd, point, differs))
            .is_some()
    }

    pub fn compare(&self, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        if let Some(position) = self.covering_position(point) {
            let equal = self.tiers[0].lows.holds(position, point);
            return Relation::covered_by(self.slot_at(position), equal);
        }
        self.find_at_least(point, dominated);
        Relation::Nondominated
    }

    /// Appends the slots of the points that are no better than this one in any objective.
    #[inline]
    pub fn find_at_least(&self, point: &[f64], found: &mut Vec<Slot>) {
        let mut collect = |position| {
            found.push(self.slot_at(position));
            false
        };
        vectorised!(self.level, simd, point => self.walk::<_, WORSE>(simd, point, &mut collect));
    }

    /// Picks the leaf for a new point, and widens the boxes on the way there.
    pub(super) fn widen_down_to_leaf(&mut self, point: &[f64]) -> u32 {
        vectorised!(self.level, simd, point => {
            let mut node = 0;
            for tier in self.tiers[1..].iter_mut().rev() {
                let position = node as usize * WIDTH + nearest(simd, tier, node, point, &self.weights);
                tier.widen(position, point);
                node = tier.items[position];
            }
            node
        })
    }
}

/// The entry whose box a point widens least. The choice affects only speed, so a NaN cost does no
/// harm.
#[inline(always)]
fn nearest<S: Simd>(simd: S, tier: &Tier, node: u32, point: &[f64], weights: &[f64]) -> usize {
    let lows = blocks_of(&tier.lows, node, point.len());
    let highs = blocks_of(tier.highs(), node, point.len());
    let zero = f64x8::splat(simd, 0.0);
    let mut costs = [zero; BLOCKS];
    let mut least = f64x8::splat(simd, f64::INFINITY);
    for (block, cost) in costs.iter_mut().enumerate() {
        for (objective, (&value, &weight)) in point.iter().zip(weights).enumerate() {
            let low = lows[block * point.len() + objective].load(simd);
            let high = highs[block * point.len() + objective].load(simd);
            let outside = (low - value).max(-(high - value)).max(zero);
            *cost += (outside + (high - low) * SIZE_SHARE) * weight;
        }
        least = cost.simd_lt(least).select(*cost, least);
    }
    let least = least.reduce_min();
    let mut mask = 0;
    for (block, cost) in costs.iter().enumerate() {
        mask |= cost.simd_eq(least).to_bitmask() << (block * LANES);
    }
    (mask.trailing_zeros() as usize).min(tier.len(node) - 1)
}
