//! Building the tree in one go, in O(n log n).
//!
//! The points are split at the median of their widest objective, again and again, as for a k-d tree.
//! Consecutive points then make the leaves, and consecutive nodes the tier above.

use super::tier::{Tier, WIDTH, widest};
use crate::index::Slot;
use crate::points::Points;

/// Entries in a freshly packed node. The rest is room to grow.
const FILL: usize = WIDTH * 3 / 4;
/// The number of points sampled to estimate an objective's spread.
const SAMPLE: usize = 48;

/// Fills a tier of leaves anew. Returns the tiers, leaves first, and the weights of the objectives.
pub(super) fn pack(
    mut below: Tier,
    slots: &[Slot],
    values: &[f64],
    n_objectives: usize,
) -> (Vec<Tier>, Vec<f64>) {
    let points = Points::trusted(values, n_objectives);
    let weights: Vec<f64> = (0..n_objectives).map(|objective| weight(points, objective)).collect();
    let (mut low, mut high) = (vec![0.0; n_objectives], vec![0.0; n_objectives]);
    let mut order: Vec<(f64, u32)> = (0..slots.len() as u32).map(|row| (0.0, row)).collect();
    arrange(&mut order, points, &weights, &mut low, &mut high);

    // By the next packing the points may have doubled, and the leaves be less full.
    below.clear_for(order.len().div_ceil(FILL) * 9 / 4);
    for rows in order.chunks(FILL) {
        let leaf = below.add_node();
        for &(_, row) in rows {
            let point = points.row(row as usize);
            below.push(leaf, slots[row as usize].0, point, point);
        }
    }
    let mut tiers = Vec::new();
    while tiers.is_empty() || below.n_nodes() > 1 {
        let mut above = Tier::new(n_objectives, false);
        for node in 0..below.n_nodes() {
            if (node as usize).is_multiple_of(FILL) {
                above.add_node();
            }
            below.bound(node, &mut low, &mut high);
            above.push(above.n_nodes() - 1, node, &low, &high);
        }
        tiers.push(std::mem::replace(&mut below, above));
    }
    tiers.push(below);
    (tiers, weights)
}

/// One over the spread between the quartiles, which penalty values and outliers do not move.
fn weight(points: Points<'_>, objective: usize) -> f64 {
    let rows = points.rows().step_by(points.len().div_ceil(4 * SAMPLE));
    let mut sample: Vec<f64> = rows.map(|row| row[objective]).collect();
    sample.sort_unstable_by(f64::total_cmp);
    let last = sample.len() - 1;
    let weights = [last / 4, 0].map(|cut| 1.0 / (sample[last - cut] - sample[cut]));
    weights.into_iter().find(|weight| weight.is_normal()).unwrap_or(1.0)
}

/// Orders rows so that each aligned run of a power of `FILL` is a compact group.
fn arrange(
    order: &mut [(f64, u32)],
    points: Points<'_>,
    weights: &[f64],
    low: &mut [f64],
    high: &mut [f64],
) {
    if order.len() <= FILL {
        return;
    }
    low.fill(f64::INFINITY);
    high.fill(f64::NEG_INFINITY);
    for &(_, row) in order.iter().step_by(order.len().div_ceil(SAMPLE)) {
        for ((&value, low), high) in points.row(row as usize).iter().zip(&mut *low).zip(&mut *high)
        {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    let objective = widest(low, high, weights);
    for (key, row) in order.iter_mut() {
        *key = points.row(*row as usize)[objective];
    }
    let group = FILL.pow((order.len() - 1).ilog(FILL));
    let middle = order.len().div_ceil(group) / 2 * group;
    order.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
    let (lower, upper) = order.split_at_mut(middle);
    arrange(lower, points, weights, low, high);
    arrange(upper, points, weights, low, high);
}
