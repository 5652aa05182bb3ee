//! The search for the points that border the region which one point alone dominates.
//!
//! Another point limits that region only through the objectives in which it is worse. With its
//! other values set to minus infinity, nearly every point is dominated by one of a few near ones,
//! the *skyline*. The search opens near boxes first, and skips each box whose best corner is
//! dominated by a point that it has already found (Papadias, Tao, Fu and Seeger, *An Optimal and
//! Progressive Algorithm for Skyline Queries*, 2003). It opens few more leaves than the skyline has
//! points.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use smallvec::SmallVec;

use super::Tree;
use super::tier::{WIDTH, blocks_of};
use crate::index::Slot;
use crate::support::blocks::{Blocks, LANES, at_most, below};
use crate::support::scalar::bits;
use crate::support::simd::vectorised;

/// An entry of a node that is still to be looked at.
#[derive(Clone, Copy)]
struct PendingEntry {
    distance: f32,
    height: u32,
    position: u32,
}

impl Tree {
    /// Replaces `found` by the skyline, and perhaps a few more, of the points that are strictly
    /// below `reference`, leaving out `own`. A value that is no worse than the point's becomes
    /// -inf.
    pub fn find_skyline(&self, point: &[f64], own: Slot, reference: &[f64], found: &mut Blocks) {
        found.refill(&[], point.len());
        // A point that is worse in only one objective bounds the whole region in that objective.
        // `upper` holds those bounds, which rule out most entries in one comparison.
        let mut upper: SmallVec<[f64; 16]> = reference.into();
        let mut corner = upper.clone();
        let mut pending: SmallVec<[PendingEntry; 128]> = SmallVec::new();
        let (mut open, mut count) = (Some((self.tiers.len() - 1, 0)), 0);
        vectorised!(self.level, simd, point => {
            let (upper, corner) = (&mut upper[..point.len()], &mut corner[..point.len()]);
            loop {
                if let Some((height, node)) = open.take() {
                    self.push_entries(simd, (height, node), point, upper, &mut pending);
                }
                let Some(PendingEntry { height, position, .. }) = pending.pop() else { return };
                let (tier, position) = (&self.tiers[height as usize], position as usize);
                corner.iter_mut().zip(tier.lows.get(position)).for_each(|(to, low)| *to = low);
                let mut is_hidden = false;
                for block in found.lanes().chunks_exact(point.len()) {
                    if at_most(simd, block, corner).any_true() {
                        is_hidden = true;
                        break;
                    }
                }
                if is_hidden {
                    continue;
                } else if height > 0 {
                    open = Some((height as usize - 1, tier.items[position]));
                } else if tier.items[position] != own.0 {
                    keep_worse_values(corner, point, upper);
                    found.put(count, corner);
                    count += 1;
                }
            }
        });
    }

    /// Pushes the entries of a node that reach below `upper`, the nearest last.
    #[inline(always)]
    fn push_entries<S: Simd>(
        &self,
        simd: S,
        (height, node): (usize, u32),
        point: &[f64],
        upper: &[f64],
        pending: &mut SmallVec<[PendingEntry; 128]>,
    ) {
        let (lows, first) = (blocks_of(&self.tiers[height].lows, node, point.len()), pending.len());
        let zero = f64x8::splat(simd, 0.0);
        for (index, block) in lows.chunks_exact(point.len()).enumerate() {
            let inside = below(simd, block, upper).to_bitmask();
            if inside == 0 {
                continue;
            }
            let mut distances = zero;
            for ((lanes, &value), &weight) in block.iter().zip(point).zip(&self.weights) {
                distances += (lanes.load(simd) - value).max(zero) * weight;
            }
            for lane in bits(inside) {
                let position = node * WIDTH as u32 + (index * LANES + lane) as u32;
                pending.push(PendingEntry {
                    distance: distances[lane] as f32,
                    height: height as u32,
                    position,
                });
            }
        }
        sort_nearest_last(&mut pending[first..]);
    }
}

fn sort_nearest_last(entries: &mut [PendingEntry]) {
    entries.sort_unstable_by_key(|entry| !entry.distance.to_bits());
}

fn keep_worse_values(row: &mut [f64], point: &[f64], upper: &mut [f64]) {
    let (mut n_worse, mut last) = (0, 0);
    for (objective, (value, &own)) in row.iter_mut().zip(point).enumerate() {
        if *value > own {
            (n_worse, last) = (n_worse + 1, objective);
        } else {
            *value = f64::NEG_INFINITY;
        }
    }
    if n_worse == 1 {
        upper[last] = row[last];
    }
}
