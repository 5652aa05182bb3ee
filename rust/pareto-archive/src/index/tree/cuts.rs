//! The walk to the points that shape one point's exclusive region.
//!
//! A *cut* is worse than that point in just one objective, and so ends its region there. The walk
//! opens near boxes first, narrows the region at each cut that it meets, and passes over every box
//! that lies beyond what is left.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use smallvec::SmallVec;

use super::Tree;
use super::tier::{WIDTH, blocks_of};
use crate::index::Slot;
use crate::support::blocks::{LANES, below};
use crate::support::scalar::bits;
use crate::support::simd::vectorised;

/// An entry of an inner node that is still to be opened.
#[derive(Clone, Copy)]
struct Unopened {
    distance: f64,
    height: u32,
    position: u32,
}

impl Tree {
    /// Replaces `found` by the nearest cuts and all points below them, and by some others.
    /// Only points that are strictly below `reference` count.
    pub fn find_within_cuts(&self, point: &[f64], reference: &[f64], found: &mut Vec<Slot>) {
        found.clear();
        let mut upper: SmallVec<[f64; 16]> = reference.into();
        let mut pending: SmallVec<[Unopened; 128]> = SmallVec::new();
        let mut open = Some((self.tiers.len() - 1, 0));
        while let Some((height, node)) = open {
            if height == 0 {
                self.search_leaf(node, point, &mut upper, found);
            } else {
                self.push_entries((height, node), point, &upper, &mut pending);
            }
            open = std::iter::from_fn(|| pending.pop()).find_map(
                |Unopened { height, position, .. }| {
                    let (tier, position) = (&self.tiers[height as usize], position as usize);
                    let is_below = tier.lows.get(position).zip(&upper).all(|(low, &top)| low < top);
                    is_below.then(|| (height as usize - 1, tier.items[position]))
                },
            );
        }
    }

    fn search_leaf(&self, leaf: u32, point: &[f64], upper: &mut [f64], found: &mut Vec<Slot>) {
        let (tier, first) = (&self.tiers[0], leaf as usize * WIDTH);
        vectorised!(self.level, simd => {
            for (index, block) in blocks_of(&tier.lows, leaf, point.len()).chunks_exact(point.len()).enumerate() {
                let inside = below(simd, block, upper).to_bitmask();
                if inside == 0 {
                    continue;
                }
                let (mut once, mut twice) = (0, 0);
                for (lanes, &value) in block.iter().zip(point) {
                    let is_worse = lanes.load(simd).simd_gt(value).to_bitmask();
                    (once, twice) = (once | is_worse, twice | once & is_worse);
                }
                for lane in bits(inside & once & !twice) {
                    for ((lanes, &value), top) in block.iter().zip(point).zip(upper.iter_mut()) {
                        if lanes.0[lane] > value {
                            *top = top.min(lanes.0[lane]);
                        }
                    }
                }
                found.extend(bits(inside).map(|lane| Slot(tier.items[first + index * LANES + lane])));
            }
        });
    }

    /// Pushes the entries of a node that reach below `upper`, the nearest last.
    fn push_entries(
        &self,
        (height, node): (usize, u32),
        point: &[f64],
        upper: &[f64],
        pending: &mut SmallVec<[Unopened; 128]>,
    ) {
        let (lows, first) = (blocks_of(&self.tiers[height].lows, node, point.len()), pending.len());
        vectorised!(self.level, simd => {
            let zero = f64x8::splat(simd, 0.0);
            for (index, block) in lows.chunks_exact(point.len()).enumerate() {
                let mut distances = zero;
                for ((lanes, &value), &weight) in block.iter().zip(point).zip(&self.weights) {
                    distances += (lanes.load(simd) - value).max(zero) * weight;
                }
                for lane in bits(below(simd, block, upper).to_bitmask()) {
                    let position = node * WIDTH as u32 + (index * LANES + lane) as u32;
                    pending.push(Unopened { distance: distances[lane], height: height as u32, position });
                }
            }
        });
        pending[first..].sort_unstable_by(|a, b| b.distance.total_cmp(&a.distance));
    }
}
