//! Points by position, which may dominate each other, for searches among them.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use crate::index::{Slot, Tree};
use crate::points::Points;
use crate::support::Tuning;
use crate::support::blocks::{Blocks, LANES, at_least, at_most};
use crate::support::scalar::bits;
use crate::support::simd::vectorised;
use crate::support::tuning::IndexKind;

/// All the points are in blocks. A large set also has them in a tree of bounding boxes.
#[derive(Clone, Debug)]
pub(crate) struct PointSet {
    pub(super) blocks: Blocks,
    /// It is built once the first points are in, as packing all at once gives a better tree.
    pub(super) tree: Option<Tree>,
    is_large: bool,
    n_objectives: usize,
    pub(super) level: Level,
    near_rows: Blocks,
}

impl PointSet {
    /// An empty set. It `is_large` if it will have so many points that a tree beats a scan.
    pub fn new(is_large: bool, n_objectives: usize, tuning: Tuning) -> Self {
        Self {
            blocks: Blocks::new(n_objectives),
            tree: None,
            is_large: tuning.index.map_or(is_large, |index| index == IndexKind::Tree),
            n_objectives,
            level: tuning.level,
            near_rows: Blocks::new(n_objectives),
        }
    }

    /// These points, from position 0 on, ready to be searched.
    pub fn of(points: Points<'_>, is_large: bool, tuning: Tuning) -> Self {
        let blocks = Blocks::of(points.values(), points.n_objectives());
        let mut set = Self { blocks, ..Self::new(is_large, points.n_objectives(), tuning) };
        set.build_tree();
        set
    }

    /// The same, with a tree if that finds nearest points sooner. Each further objective doubles the
    /// size from which it does.
    pub fn for_distances(points: Points<'_>, tuning: Tuning) -> Self {
        Self::of(points, points.len() > 64 << points.n_objectives().min(20), tuning)
    }

    pub fn blocks(&self) -> &Blocks {
        &self.blocks
    }

    pub fn has_tree(&self) -> bool {
        self.tree.is_some()
    }

    fn n_positions(&self) -> usize {
        self.blocks.lanes().len() / self.n_objectives * LANES
    }

    pub fn contains(&self, position: usize) -> bool {
        position < self.n_positions() && !self.blocks.value(position, 0).is_nan()
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> impl Iterator<Item = f64> {
        self.blocks.get(position)
    }

    pub fn set(&mut self, position: usize, point: &[f64]) {
        if self.contains(position) && self.blocks.holds(position, point) {
            return;
        }
        self.remove(position);
        self.blocks.put(position, point);
        if let Some(tree) = &mut self.tree {
            tree.insert(Slot(position as u32), point);
        }
    }

    pub fn remove(&mut self, position: usize) {
        if self.contains(position) {
            self.blocks.vacate(position);
            if let Some(tree) = &mut self.tree {
                tree.remove(Slot(position as u32));
            }
        }
    }

    #[inline]
    pub fn build_tree(&mut self) {
        if self.is_large && self.tree.is_none() {
            let positions = (0..self.n_positions()).filter(|&position| self.contains(position));
            let slots: Vec<Slot> = positions.map(|position| Slot(position as u32)).collect();
            let values: Vec<f64> = slots.iter().flat_map(|slot| self.get(slot.index())).collect();
            self.tree = (!slots.is_empty())
                .then(|| Tree::of(slots, &values, self.n_objectives, self.level));
        }
    }

    /// Whether some point is no worse than this one in every objective.
    #[inline]
    pub fn covers(&self, point: &[f64]) -> bool {
        if let Some(tree) = &self.tree {
            return tree.cover(point).is_some();
        }
        vectorised!(self.level, simd, point => {
            for block in self.blocks.lanes().chunks_exact(point.len()) {
                if at_most(simd, block, point).any_true() {
                    return true;
                }
            }
            false
        })
    }

    /// Replaces `found` by the points that are no better than this one in any objective.
    pub fn find_at_least(&mut self, point: &[f64], found: &mut Vec<Slot>) {
        found.clear();
        self.build_tree();
        if let Some(tree) = &self.tree {
            return tree.find_at_least(point, found);
        }
        vectorised!(self.level, simd, point => {
            for (index, block) in self.blocks.lanes().chunks_exact(point.len()).enumerate() {
                let lanes = bits(at_least(simd, block, point).to_bitmask());
                found.extend(lanes.map(|lane| Slot((index * LANES + lane) as u32)));
            }
        });
    }

    /// All the points, and the row of the one at a position, if it is among them.
    pub fn rows(&self, own: usize) -> (&Blocks, Option<usize>) {
        (&self.blocks, self.contains(own).then_some(own))
    }

    /// Like `rows`, but a large set gives only the points that border the region which `point`
    /// alone dominates.
    pub fn rows_near(
        &mut self,
        point: &[f64],
        own: usize,
        reference: &[f64],
    ) -> (&Blocks, Option<usize>) {
        self.build_tree();
        let Some(tree) = &self.tree else { return self.rows(own) };
        tree.find_skyline(point, Slot(own as u32), reference, &mut self.near_rows);
        (&self.near_rows, None)
    }
}
