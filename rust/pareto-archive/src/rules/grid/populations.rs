//! Which region each member counts in, as members come and go and the extent moves.

use super::morton::MortonEncoder;
use super::quadtree::Quadtree;
use crate::index::Slot;
use crate::points::grid_axis::Axis;
use crate::rule::Members;
use crate::rules::extremes::Extremes;
use crate::support::Draws;
use crate::support::simd::unrolled;

/// The unprotected members by region.
///
/// Nothing is counted until the archive first has to choose. From then on every member is either
/// protected or in its region, by the axes and the protection of the last choice.
#[derive(Clone, Debug, Default)]
pub(super) struct Populations {
    axes: Vec<Axis>,
    adaptive: bool,
    divisions: usize,
    extremes: Extremes,
    tree: Quadtree,
    region_of: Vec<Option<u32>>,
    protected: Vec<Slot>,
    counting: bool,
    /// Whether the axes and the protection are those of the members alone.
    settled: bool,
    encoder: MortonEncoder,
    path: Vec<u64>,
    /// The occupied region of an offer that is about to enter, so that it is found only once.
    offers_region: Option<u32>,
}

impl Populations {
    pub fn new(n_objectives: usize, divisions: usize, fixed: Option<Vec<Axis>>) -> Self {
        Self {
            adaptive: fixed.is_none(),
            axes: fixed.unwrap_or_else(|| vec![Axis::default(); n_objectives]),
            divisions,
            ..Self::default()
        }
    }

    pub fn divisions(&self) -> usize {
        self.divisions
    }

    pub fn fixed_axes(&self) -> Option<&[Axis]> {
        (!self.adaptive).then_some(&self.axes)
    }

    /// Sets the axes and the protection from the members and the point together.
    /// Tells whether the point widens an adaptive grid.
    #[inline(always)]
    pub fn survey(&mut self, members: &Members, point: &[f64]) -> bool {
        !(self.settled && self.extremes.surround(point)) && self.resurvey(members, point)
    }

    #[inline(never)]
    fn resurvey(&mut self, members: &Members, point: &[f64]) -> bool {
        if !self.counting {
            self.encoder = MortonEncoder::new(point.len(), self.divisions);
            self.path = vec![0; self.encoder.words()];
            self.tree = Quadtree::new(self.path.len());
        }
        self.extremes.refresh(members);
        let (mut moved, mut outside) = (!self.counting, false);
        let were_protected = self.protected.len();
        for (([low, high], &value), axis) in
            self.extremes.sides().iter().zip(point).zip(&mut self.axes)
        {
            self.protected.extend(low.only_holder().filter(|_| low.value < value));
            self.protected.extend(high.only_holder().filter(|_| high.value > value));
            let (least, greatest) = (low.value.min(value), high.value.max(value));
            outside |= value < low.value || value > high.value;
            if self.adaptive && !(self.counting && axis.spans(least, greatest)) {
                *axis = Axis::padded(least, greatest, self.divisions);
                moved = true;
            }
        }
        self.counting = true;
        self.settled = self.extremes.surround(point);

        if moved {
            members.slots().for_each(|slot| self.place(slot, members));
        }
        for index in 0..were_protected {
            if !self.protected[were_protected..].contains(&self.protected[index]) {
                self.place(self.protected[index], members);
            }
        }
        self.protected.drain(..were_protected);
        for index in 0..self.protected.len() {
            self.unplace(self.protected[index], members);
        }
        outside && self.adaptive
    }

    #[inline(always)]
    fn trace(&mut self, point: &[f64]) {
        unrolled!(point => self.encoder.trace(&self.axes, point, &mut self.path));
    }

    /// Counts a member in its region, unless it is there already.
    fn place(&mut self, slot: Slot, members: &Members) {
        self.trace(members.point(slot));
        if !slot.entry(&mut self.region_of).is_some_and(|at| self.tree.has_path(at, &self.path)) {
            self.unplace(slot, members);
            let region = self.tree.find(&self.path);
            let region = region.unwrap_or_else(|| self.tree.open_region(&self.path));
            self.count_in(region, slot, members);
        }
    }

    #[inline(always)]
    fn count_in(&mut self, region: u32, slot: Slot, members: &Members) {
        self.tree.insert(region, slot, |slot| members.id(slot));
        *slot.entry(&mut self.region_of) = Some(region);
    }

    #[inline(always)]
    fn unplace(&mut self, slot: Slot, members: &Members) {
        if let Some(region) = self.region_of[slot.index()].take() {
            self.tree.remove(region, slot, |slot| members.id(slot));
        }
    }

    /// Whether some region holds more than one, and more than the point's region does.
    #[inline(always)]
    pub fn is_less_crowded(&mut self, point: &[f64]) -> bool {
        let greatest = self.tree.crowding().population as usize;
        if greatest <= 1 {
            return false;
        }
        self.trace(point);
        let region = self.tree.find(&self.path);
        let less_crowded = region.is_none_or(|region| self.tree.members(region).len() < greatest);
        self.offers_region = region.filter(|_| less_crowded);
        less_crowded
    }

    /// Draws one of the most crowded regions in order of path, then a member of it by age.
    #[inline(always)]
    pub fn draw(&self, mut draws: Draws) -> Slot {
        let region = match self.tree.crowding().regions {
            0 => self.tree.nth_region(draws.below(self.tree.n_regions())),
            tied => self.tree.most_crowded(draws.below(tied as usize) as u32),
        };
        let members = self.tree.members(region);
        members[draws.below(members.len())]
    }

    #[inline]
    pub fn entered(&mut self, slot: Slot, members: &Members) {
        if self.counting {
            let region = self.offers_region.take();
            // An offer that was surveyed and left all settled has no part in any extreme.
            if !(self.settled && region.is_some()) {
                self.settled &= !self.extremes.entered(slot, members.point(slot));
            }
            match region {
                Some(region) => self.count_in(region, slot, members),
                None => self.place(slot, members),
            }
        }
    }

    #[inline]
    pub fn leaving(&mut self, slot: Slot, members: &Members) {
        if self.counting {
            self.settled &= !self.extremes.leaving(slot, members.point(slot));
            if self.region_of[slot.index()].is_none() {
                self.protected.retain(|&protected| protected != slot);
            }
            self.unplace(slot, members);
        }
    }

    pub fn is_consistent(&self, members: &Members) -> bool {
        let mut scratch = self.clone();
        let is_counted_right = |slot: Slot| {
            scratch.trace(members.point(slot));
            self.region_of[slot.index()].map_or(self.protected.contains(&slot), |region| {
                self.tree.has_path(region, &scratch.path)
                    && self.tree.members(region).contains(&slot)
            })
        };
        let regions = (0..self.tree.n_regions()).map(|rank| self.tree.nth_region(rank));
        let counted: usize = regions.map(|region| self.tree.members(region).len()).sum();
        !self.counting
            || (members.slots().all(is_counted_right)
                && counted == self.region_of.iter().flatten().count()
                && self.extremes.is_consistent(members)
                && self.tree.is_consistent())
    }
}
