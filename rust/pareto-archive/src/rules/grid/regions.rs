//! The members by region: the quadtree, and each member's place in it.

use super::morton::MortonEncoder;
use super::quadtree::Quadtree;
use crate::contract::Members;
use crate::index::Slot;
use crate::points::grid_axis::Axis;
use crate::support::Draws;
use crate::support::simd::unrolled;

/// The region of a member that is not counted.
const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Regions {
    tree: Quadtree,
    region_of: Vec<u32>,
    encoder: MortonEncoder,
    /// Scratch space for one path.
    path: Vec<u64>,
}

impl Regions {
    pub fn new(n_objectives: usize, divisions: usize) -> Self {
        let encoder = MortonEncoder::new(n_objectives, divisions);
        let path = vec![0; encoder.words()];
        Self { tree: Quadtree::new(path.len()), region_of: Vec::new(), encoder, path }
    }

    #[inline(always)]
    fn encode(&mut self, axes: &[Axis], point: &[f64]) {
        unrolled!(point => self.encoder.encode(axes, point, &mut self.path));
    }

    /// Counts a member in its region, unless it is there already.
    #[inline(always)]
    pub fn place(&mut self, slot: Slot, axes: &[Axis], members: &Members) {
        self.encode(axes, members.point(slot));
        if slot.index() >= self.region_of.len() {
            self.region_of.resize(slot.index() + 1, NOWHERE);
        }
        let old = self.region_of[slot.index()];
        if old != NOWHERE {
            if self.tree.has_path(old, &self.path) {
                return;
            }
            self.unplace(slot, members);
        }
        let region = self.tree.find_or_open(&self.path);
        self.tree.insert(region, slot, |slot| members.id(slot));
        self.region_of[slot.index()] = region;
    }

    /// Stops counting a member, and tells whether it was counted.
    #[inline(always)]
    pub fn unplace(&mut self, slot: Slot, members: &Members) -> bool {
        let region = std::mem::replace(&mut self.region_of[slot.index()], NOWHERE);
        if region != NOWHERE {
            self.tree.remove(region, slot, |slot| members.id(slot));
        }
        region != NOWHERE
    }

    /// See [`Populations::loser`](super::Populations::loser). The `rival` is the point, unless it
    /// extends the grid.
    #[inline]
    pub fn loser(
        &mut self,
        axes: &[Axis],
        rival: Option<&[f64]>,
        mut draws: Draws,
    ) -> Option<Slot> {
        let crowding = self.tree.crowding();
        if let Some(point) = rival {
            if crowding.regions == 0 {
                return None;
            }
            self.encode(axes, point);
            let own = self.tree.find(&self.path).map(|region| self.tree.members(region).len());
            if own == Some(crowding.population as usize) {
                return None;
            }
        }
        let crowded = match crowding.regions {
            0 => self.tree.nth_region(draws.below(self.tree.n_regions())),
            tied => self.tree.most_crowded(draws.below(tied as usize) as u32),
        };
        let candidates = self.tree.members(crowded);
        Some(candidates[draws.below(candidates.len())])
    }

    /// Whether it counts exactly these members, each in its region.
    pub fn is_consistent(&self, counted: &[Slot], axes: &[Axis], members: &Members) -> bool {
        let mut path = self.path.clone();
        let is_counted_right = |&slot: &Slot| {
            self.encoder.encode(axes, members.point(slot), &mut path);
            let region = self.region_of[slot.index()];
            region != NOWHERE
                && self.tree.has_path(region, &path)
                && self.tree.members(region).contains(&slot)
        };
        let regions = (0..self.tree.n_regions()).map(|rank| self.tree.nth_region(rank));
        counted.iter().all(is_counted_right)
            && counted.len() == regions.map(|region| self.tree.members(region).len()).sum::<usize>()
            && self.tree.is_consistent()
    }
}
