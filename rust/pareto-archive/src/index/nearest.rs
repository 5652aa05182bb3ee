//! Finding the points of a [`PointSet`] that are nearest to a point.
//!
//! A small set is scanned in vectors, and a large one walks a tree of bounding boxes. The metric
//! is given with each search, so neither is built again when a rule's ranges move.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::tree::Pending;
use super::{Metric, PointSet, Slot};
use crate::support::blocks::{LANES, Lanes};
use crate::support::scalar::{bits, lower};
use crate::support::simd::vectorised;

/// The distances from a point to those of a block.
#[inline(always)]
fn distances_to<S: Simd>(
    simd: S,
    block: &[Lanes],
    (point, metric): (&[f64], impl Metric),
) -> f64x8<S> {
    let mut sum = metric.terms(simd, block[0].load(simd) - point[0], 0);
    for objective in 1..point.len() {
        sum += metric.terms(simd, block[objective].load(simd) - point[objective], objective);
    }
    sum
}

#[inline(always)]
fn least_distance<S: Simd>(simd: S, lanes: &[Lanes], from: (&[f64], impl Metric)) -> f64 {
    let mut least = f64x8::splat(simd, f64::INFINITY);
    for block in lanes.chunks_exact(from.0.len()) {
        let distances = distances_to(simd, block, from);
        least = distances.simd_lt(least).select(distances, least);
    }
    least.reduce_min()
}

/// The buffers of a search, which are kept between calls.
#[derive(Clone, Debug, Default)]
pub(crate) struct NearestSearch {
    nearest: Candidates,
    pending: Vec<Pending>,
}

impl NearestSearch {
    /// The distance to the nearest point, or infinity if there is none.
    #[inline]
    pub fn least(&mut self, set: &PointSet, point: &[f64], metric: impl Metric) -> f64 {
        vectorised!(set.level, simd, point => {
            let Some(tree) = &set.tree else {
                return least_distance(simd, set.blocks.lanes(), (point, metric));
            };
            let mut least = f64::INFINITY;
            tree.visit_near(
                simd,
                (point, metric),
                &mut self.pending,
                #[inline(always)]
                |lanes, _| {
                    least = lower(least, least_distance(simd, lanes, (point, metric)));
                    // Ties are not wanted, and there may be many at a distance of 0.
                    least.next_down()
                },
            );
            least
        })
    }

    /// The `count` nearest points and all that tie with them, by distance and then by slot.
    pub fn find(
        &mut self,
        set: &PointSet,
        point: &[f64],
        metric: impl Metric,
        count: usize,
    ) -> &[(f64, Slot)] {
        let Self { nearest, pending } = self;
        nearest.found.clear();
        (nearest.count, nearest.bound, nearest.next_trim) = (count, f64::INFINITY, count);
        vectorised!(set.level, simd, point => {
            let from = (point, metric);
            match &set.tree {
                None => nearest.scan(simd, from, set.blocks.lanes(), |at| at as u32),
                Some(tree) => tree.visit_near(
                    simd,
                    from,
                    pending,
                    #[inline(always)]
                    |lanes, slots| {
                        nearest.scan(simd, from, lanes, |at| slots[at]);
                        nearest.trim_now_and_then()
                    },
                ),
            }
        });
        nearest.trim();
        &nearest.found
    }
}

/// Of the points scanned so far, `found` holds all that lie within `bound`. That is infinite, or at
/// least `count` points lie within it.
#[derive(Clone, Debug, Default)]
struct Candidates {
    count: usize,
    bound: f64,
    found: Vec<(f64, Slot)>,
    next_trim: usize,
    distances: Vec<Lanes>,
}

impl Candidates {
    #[inline(always)]
    fn scan<S: Simd>(
        &mut self,
        simd: S,
        from: (&[f64], impl Metric),
        lanes: &[Lanes],
        slot_at: impl Fn(usize) -> u32,
    ) {
        let blocks = lanes.chunks_exact(from.0.len());
        self.distances.resize(self.distances.len().max(blocks.len()), Lanes::VACANT);
        let distances = &mut self.distances[..blocks.len()];
        let mut least = f64x8::splat(simd, f64::INFINITY);
        for (block, distances) in blocks.zip(distances.iter_mut()) {
            let sum = distances_to(simd, block, from);
            least = sum.simd_lt(least).select(sum, least);
            sum.store_slice(&mut distances.0);
        }
        // Each lane's least distance belongs to a different point, so the `count`-th least of them
        // is an upper bound on the distance sought.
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

    /// Tightens the bound whenever `found` has grown by half, so that sorting costs little for each
    /// point. Returns the bound.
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
        self.found.sort_unstable_by_key(|found| (found.0.to_bits(), found.1.0));
        if let Some(&(bound, _)) = self.found.get(self.count - 1) {
            self.bound = bound;
            while self.found.pop_if(|found| found.0 > bound).is_some() {}
        }
    }
}
