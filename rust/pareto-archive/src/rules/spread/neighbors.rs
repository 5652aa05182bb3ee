//! Finding the members that are nearest to a point.
//!
//! A small archive is scanned in vectors, and a large one walks a tree of bounding boxes. The weights
//! of the objectives are given with each search, so neither is built again when the ranges move.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use crate::contract::Members;
use crate::index::{Pending, Slot, Tree};
use crate::support::Tuning;
use crate::support::blocks::{Blocks, LANES, Lanes};
use crate::support::scalar::bits;
use crate::support::simd::vectorised;
use crate::support::tuning::IndexKind;

/// The most members for which a scan of all beats the tree. The `spread_rules` benchmark has both.
const FLAT_MAX: usize = 512;

/// The squared distance, with each objective multiplied by its weight.
#[inline(always)]
pub(super) fn distance(a: &[f64], b: &[f64], weights: &[f64]) -> f64 {
    let gaps = a.iter().zip(b).zip(weights).map(|((a, b), weight)| (a - b) * weight);
    gaps.fold(0.0, |sum, gap| sum + gap * gap)
}

#[derive(Clone, Debug)]
enum Layout {
    /// A point's position is its slot.
    Flat(Blocks),
    Tree(Box<Tree>, Vec<Pending>),
}

/// A copy of the members, laid out for measuring distances.
#[derive(Clone, Debug)]
pub(super) struct Neighbors {
    layout: Layout,
    level: Level,
    search: Search,
}

impl Neighbors {
    pub fn of(members: &Members, tuning: Tuning) -> Self {
        let (n_objectives, level) = (members.n_objectives(), tuning.level);
        let slots: Vec<Slot> = members.slots().collect();
        let layout = if tuning.index.map_or(slots.len() <= FLAT_MAX, |i| i == IndexKind::Flat) {
            let mut blocks = Blocks::new(n_objectives);
            slots.iter().for_each(|&slot| place(&mut blocks, slot, members.point(slot)));
            Layout::Flat(blocks)
        } else {
            let values = members.gather(&slots);
            Layout::Tree(Box::new(Tree::of(slots, &values, n_objectives, level)), Vec::new())
        };
        Self { layout, level, search: Search::default() }
    }

    #[inline]
    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        match &mut self.layout {
            Layout::Flat(blocks) => place(blocks, slot, point),
            Layout::Tree(tree, _) => tree.insert(slot, point),
        }
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) {
        match &mut self.layout {
            Layout::Flat(blocks) => blocks.get_mut(slot.index()).for_each(|x| *x = f64::NAN),
            Layout::Tree(tree, _) => tree.remove(slot),
        }
    }

    /// The `count` nearest members and all that tie with them, by rising `distance`.
    pub fn nearest(&mut self, point: &[f64], weights: &[f64], count: usize) -> &[(f64, Slot)] {
        let search = &mut self.search;
        search.found.clear();
        (search.count, search.bound, search.next_trim) = (count, f64::INFINITY, count);
        vectorised!(self.level, simd, point => {
            let from = (point, &weights[..point.len()]);
            match &mut self.layout {
                Layout::Flat(blocks) => search.scan(simd, from, blocks.lanes(), |at| at as u32),
                Layout::Tree(tree, pending) => tree.visit_near(
                    simd,
                    from,
                    pending,
                    #[inline(always)]
                    |lanes, slots| {
                        search.scan(simd, from, lanes, |at| slots[at]);
                        search.trim_now_and_then()
                    },
                ),
            }
        });
        search.trim();
        &search.found
    }
}

#[inline(always)]
fn place(blocks: &mut Blocks, slot: Slot, point: &[f64]) {
    blocks.grow_to(slot.index() + 1);
    blocks.set(slot.index(), point);
}

/// Of the points scanned so far, `found` has all within `bound`, which `count` of them are.
#[derive(Clone, Debug, Default)]
struct Search {
    count: usize,
    bound: f64,
    found: Vec<(f64, Slot)>,
    next_trim: usize,
    distances: Vec<Lanes>,
}

impl Search {
    #[inline(always)]
    fn scan<S: Simd>(
        &mut self,
        simd: S,
        (point, weights): (&[f64], &[f64]),
        lanes: &[Lanes],
        slot_at: impl Fn(usize) -> u32,
    ) {
        let blocks = lanes.chunks_exact(point.len());
        self.distances.resize(self.distances.len().max(blocks.len()), Lanes::VACANT);
        let distances = &mut self.distances[..blocks.len()];
        let mut least = f64x8::splat(simd, f64::INFINITY);
        for (block, distances) in blocks.zip(distances.iter_mut()) {
            let first = (block[0].load(simd) - point[0]) * weights[0];
            let mut sum = first * first;
            for objective in 1..point.len() {
                let gap = (block[objective].load(simd) - point[objective]) * weights[objective];
                sum += gap * gap;
            }
            least = sum.simd_lt(least).select(sum, least);
            sum.store_slice(&mut distances.0);
        }
        // The least of each lane belong to different points, so they bound the search.
        if self.count <= LANES {
            for _ in 1..self.count {
                let taken = least.simd_eq(least.reduce_min());
                least = taken.select(f64x8::splat(simd, f64::INFINITY), least);
            }
            self.bound = self.bound.min(least.reduce_min());
        }
        // One mask for several blocks spares a mispredicted branch for each.
        for (group, distances) in distances.chunks(LANES).enumerate() {
            let mut mask = 0;
            for (block, lanes) in distances.iter().enumerate() {
                mask |= lanes.load(simd).simd_le(self.bound).to_bitmask() << (block * LANES);
            }
            for at in bits(mask) {
                let slot = Slot(slot_at(group * LANES * LANES + at));
                self.found.push((distances[at / LANES].0[at % LANES], slot));
            }
        }
    }

    /// Tightens the bound, at a cost in proportion to what was found since it last did.
    #[inline]
    fn trim_now_and_then(&mut self) -> f64 {
        if self.found.len() >= self.next_trim {
            self.trim();
            self.next_trim = self.found.len() + self.found.len().div_ceil(2);
        }
        self.bound
    }

    #[inline]
    fn trim(&mut self) {
        // No distance is negative, so their bits are in their order.
        self.found.sort_unstable_by_key(|found| found.0.to_bits());
        if let Some(&(bound, _)) = self.found.get(self.count - 1) {
            self.bound = bound;
            while self.found.pop_if(|found| found.0 > bound).is_some() {}
        }
    }
}
