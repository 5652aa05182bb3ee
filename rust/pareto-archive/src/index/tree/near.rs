//! The walk to the leaves that lie near a point.
//!
//! It goes depth first, nearest box first, and passes over each box that lies further off than the
//! points found so far.
//!
//! Source: Roussopoulos, Kelley and Vincent, "Nearest Neighbor Queries", 1995.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::Tree;
use super::tier::{WIDTH, blocks_of};
use crate::index::Metric;
use crate::support::blocks::{LANES, Lanes};
use crate::support::scalar::bits;

/// A node still to be opened, and the distance to its box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pending {
    distance: f64,
    height: u32,
    node: u32,
}

impl Tree {
    /// Calls `visit` with the blocks and slots of each leaf, near ones first. It returns the
    /// distance beyond which leaves can be skipped. `pending` is scratch space.
    #[inline(always)]
    pub fn visit_near<S: Simd>(
        &self,
        simd: S,
        (point, metric): (&[f64], impl Metric),
        pending: &mut Vec<Pending>,
        mut visit: impl FnMut(&[Lanes], &[u32]) -> f64,
    ) {
        let (zero, mut bound) = (f64x8::splat(simd, 0.0), f64::INFINITY);
        pending.clear();
        pending.push(Pending { distance: 0.0, height: self.tiers.len() as u32 - 1, node: 0 });
        while let Some(Pending { distance, height, node }) = pending.pop() {
            if distance > bound {
                continue;
            }
            let tier = &self.tiers[height as usize];
            let items = &tier.items[node as usize * WIDTH..][..tier.len(node)];
            let lows = blocks_of(&tier.lows, node, point.len());
            if height == 0 {
                bound = visit(&lows[..items.len().div_ceil(LANES) * point.len()], items);
                continue;
            }
            let (highs, first) = (blocks_of(tier.highs(), node, point.len()), pending.len());
            for (block, items) in items.chunks(LANES).enumerate() {
                let mut sum = zero;
                for (objective, &value) in point.iter().enumerate() {
                    let low = lows[block * point.len() + objective].load(simd);
                    let high = highs[block * point.len() + objective].load(simd);
                    let to_box = (low - value).max(zero) + (high - value).min(zero);
                    sum += metric.terms(simd, to_box, objective);
                }
                for lane in bits(sum.simd_le(bound).to_bitmask() & ((1 << items.len()) - 1)) {
                    let (distance, node) = (sum.as_slice()[lane], items[lane]);
                    pending.push(Pending { distance, height: height - 1, node });
                }
            }
            let nearest = (first..pending.len())
                .min_by(|&a, &b| pending[a].distance.total_cmp(&pending[b].distance));
            if let Some(nearest) = nearest {
                let last = pending.len() - 1;
                pending.swap(nearest, last);
            }
        }
    }
}
