//! The index for many points in three or more objectives: a tree of bounding boxes.
//!
//! Like an R-tree it grows at the root, so all leaves are equally deep in any order of arrival.
//! A node's boxes, like a leaf's points, are compared in one vector scan. Boxes that grow by
//! insertion come to overlap, so the tree is packed afresh once it has taken as many points as it
//! held. A change costs O(log n), amortised. A query opens only the boxes that can hold an answer:
//! about O(log n) in three objectives, and more with each further one, up to all of them.
//!
//! Sources: Guttman, "R-Trees: A Dynamic Index Structure for Spatial Searching", 1984. Pruning by
//! the corners of boxes is as in Jaszkiewicz and Lust, "ND-Tree-Based Update: A Fast Algorithm for
//! the Dynamic Nondominance Problem", 2018.

mod near;
mod pack;
mod search;
mod skyline;
mod tier;

use fearless_simd::Level;

use crate::index::Slot;
pub(crate) use near::Pending;
use tier::{Tier, WIDTH};

/// The fewest insertions between two packings.
const LEAST_INSERTIONS: usize = 4 * WIDTH;

/// A *tier* is all the nodes at one height, and there are at least two. Every box is the tightest
/// around the points below it.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    /// The leaves first. The last tier has one node, number 0: the root.
    tiers: Vec<Tier>,
    /// One over the spread of each objective, so that units do not shape the boxes.
    weights: Vec<f64>,
    level: Level,
    insertions_left: usize,
    /// Scratch space for one box.
    low: Vec<f64>,
    high: Vec<f64>,
}

impl Tree {
    /// Packs one or more points, given row after row.
    pub fn of(slots: Vec<Slot>, values: &[f64], n_objectives: usize, level: Level) -> Self {
        Self::packed(Tier::new(n_objectives, true), &slots, values, n_objectives, level)
    }

    /// Reuses the memory of `leaves`, since freeing it and growing another would fragment the heap.
    fn packed(
        leaves: Tier,
        slots: &[Slot],
        values: &[f64],
        n_objectives: usize,
        level: Level,
    ) -> Self {
        let (tiers, weights) = pack::pack(leaves, slots, values, n_objectives);
        let (low, high) = (vec![0.0; n_objectives], vec![0.0; n_objectives]);
        Self {
            tiers,
            weights,
            level,
            insertions_left: slots.len().max(LEAST_INSERTIONS),
            low,
            high,
        }
    }

    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        if self.insertions_left == 0 || self.tiers[self.tiers.len() - 1].len(0) == 0 {
            let (mut slots, mut values) = self.contents();
            let leaves = std::mem::take(&mut self.tiers).swap_remove(0);
            slots.push(slot);
            values.extend_from_slice(point);
            *self = Self::packed(leaves, &slots, &values, point.len(), self.level);
            return;
        }
        self.insertions_left -= 1;
        let mut node = self.widen_down_to_leaf(point);
        self.tiers[0].push(node, slot.0, point, point);
        let mut height = 0;
        while self.tiers[height].len(node) == WIDTH {
            node = self.split(height, node);
            height += 1;
        }
    }

    /// Halves a full node, and returns its parent, which has gained an entry.
    fn split(&mut self, height: usize, node: u32) -> u32 {
        if height + 1 == self.tiers.len() {
            let mut top = Tier::new(self.weights.len(), false);
            let root = top.add_node();
            top.push(root, node, &self.low, &self.high);
            self.tiers.push(top);
        }
        let sibling = self.tiers[height].halve(node, &self.weights, &mut self.low, &mut self.high);
        self.refit(height, node);
        self.tiers[height].bound(sibling, &mut self.low, &mut self.high);
        let parent = self.tiers[height + 1].node_of(node);
        self.tiers[height + 1].push(parent, sibling, &self.low, &self.high);
        parent
    }

    /// Tightens the box that a node has in its parent, and tells whether it changed.
    fn refit(&mut self, height: usize, node: u32) -> bool {
        self.tiers[height].bound(node, &mut self.low, &mut self.high);
        self.tiers[height + 1].set_box(node, &self.low, &self.high)
    }

    pub fn remove(&mut self, slot: Slot) {
        let top = self.tiers.len() - 1;
        let (mut height, mut node) = (0, self.tiers[0].take(slot.0));
        while height < top && self.tiers[height].len(node) == 0 {
            self.tiers[height].release(node);
            height += 1;
            node = self.tiers[height].take(node);
        }
        while height < top && self.refit(height, node) {
            height += 1;
            node = self.tiers[height].node_of(node);
        }
    }

    /// The slots, leaf by leaf.
    pub fn slots(&self) -> Vec<Slot> {
        let leaves = &self.tiers[0];
        let mut slots = Vec::with_capacity(leaves.positions().count() + 1);
        slots.extend(leaves.positions().map(|at| Slot(leaves.items[at])));
        slots
    }

    pub fn contents(&self) -> (Vec<Slot>, Vec<f64>) {
        let (leaves, slots) = (&self.tiers[0], self.slots());
        let mut values = Vec::with_capacity((slots.len() + 1) * self.weights.len());
        leaves.positions().for_each(|at| values.extend(leaves.lows.get(at)));
        (slots, values)
    }

    pub fn is_consistent(&self) -> bool {
        let (mut low, mut high) = (self.low.clone(), self.high.clone());
        self.tiers.iter().all(Tier::is_consistent)
            && self.tiers.windows(2).all(|pair| {
                let (below, above) = (&pair[0], &pair[1]);
                above.positions().all(|at| {
                    below.bound(above.items[at], &mut low, &mut high);
                    above.lows.holds(at, &low) && above.highs().holds(at, &high)
                })
            })
    }
}
