//! The occupied regions and their populations, as a sparse quadtree.
//!
//! Each node takes one digit of a region's [path](super::morton), and so stands for several levels
//! of a plain quadtree. A region is a child of the first node at which its path differs from all
//! others. Every node knows the greatest population below it and how many regions have that, so a
//! change or a draw costs the depth of the tree. Only when no region has two members does a draw
//! walk the regions.
//!
//! Source: Knowles and Corne (2002), Section 4.5, suggest a quadtree for finding a region.

use smallvec::SmallVec;

use super::morton::{DIGIT_BITS, digit};
use crate::index::Slot;
use crate::support::scalar::bits;

const ROOT: u32 = 0;

/// The regions with the greatest population above 1: that population, and how many they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Crowding {
    pub population: u32,
    pub regions: u32,
}

impl Crowding {
    #[inline(always)]
    fn of_region(population: usize) -> Self {
        let crowded = u32::from(population > 1);
        Self { population: population as u32 * crowded, regions: crowded }
    }
}

/// The parent of a node or a region, and which of its children this is.
#[derive(Clone, Copy, Debug, Default)]
struct ParentLink {
    parent: u32,
    digit: u8,
}

#[derive(Clone, Debug)]
struct QuadNode {
    children: [u32; 1 << DIGIT_BITS],
    /// Masks over the children: those that exist, those that are nodes, those with any crowding,
    /// and those that reach this node's population.
    occupied: u64,
    inner: u64,
    crowded: u64,
    most_crowded: u64,
    link: ParentLink,
}

impl QuadNode {
    fn new(link: ParentLink) -> Self {
        let children = [0; 1 << DIGIT_BITS];
        Self { children, occupied: 0, inner: 0, crowded: 0, most_crowded: 0, link }
    }

    #[inline(always)]
    fn child(&self, digit: usize) -> u32 {
        self.children[digit % self.children.len()]
    }

    #[inline(always)]
    fn is_inner(&self, digit: usize) -> bool {
        self.inner >> digit & 1 == 1
    }
}

#[derive(Clone, Debug, Default)]
struct OccupiedRegion {
    /// Oldest first.
    members: SmallVec<[Slot; 4]>,
    link: ParentLink,
}

/// Only occupied regions exist, and each node knows the crowding below it.
#[derive(Clone, Debug, Default)]
pub(super) struct Quadtree {
    nodes: Vec<QuadNode>,
    /// One for each node. They are stored apart from the nodes, since a draw reads those of many
    /// siblings.
    crowdings: Vec<Crowding>,
    regions: Vec<OccupiedRegion>,
    /// The path of each region, end to end.
    paths: Vec<u64>,
    path_words: usize,
    spare_nodes: Vec<u32>,
    spare_regions: Vec<u32>,
}

impl Quadtree {
    pub fn new(path_words: usize) -> Self {
        let (nodes, crowdings) =
            (vec![QuadNode::new(ParentLink::default())], vec![Crowding::default()]);
        Self { nodes, crowdings, path_words, ..Self::default() }
    }

    #[inline(always)]
    fn path(&self, region: u32) -> &[u64] {
        &self.paths[region as usize * self.path_words..][..self.path_words]
    }

    #[inline(always)]
    pub fn has_path(&self, region: u32, path: &[u64]) -> bool {
        match path {
            [word] => self.paths[region as usize] == *word,
            _ => self.path(region) == path,
        }
    }

    #[inline(always)]
    pub fn members(&self, region: u32) -> &[Slot] {
        &self.regions[region as usize].members
    }

    #[inline(always)]
    pub fn crowding(&self) -> Crowding {
        self.crowdings[ROOT as usize]
    }

    /// Follows a path as far as nodes go. Returns the last one, its depth, and any region there.
    #[inline(always)]
    fn descend(&self, path: &[u64]) -> (u32, usize, Option<u32>) {
        let (mut index, mut depth) = (ROOT, 0);
        loop {
            let (node, digit) = (&self.nodes[index as usize], digit(path, depth));
            if !node.is_inner(digit) {
                return (
                    index,
                    depth,
                    (node.occupied >> digit & 1 == 1).then(|| node.child(digit)),
                );
            }
            (index, depth) = (node.child(digit), depth + 1);
        }
    }

    /// The region at a path, if it is occupied.
    #[inline(always)]
    pub fn find(&self, path: &[u64]) -> Option<u32> {
        self.descend(path).2.filter(|&region| self.has_path(region, path))
    }

    /// Puts a member in a region, which `find_or_open` has given.
    #[inline(always)]
    pub fn insert(&mut self, region: u32, slot: Slot, id: impl Fn(Slot) -> u64) {
        let OccupiedRegion { members, link } = &mut self.regions[region as usize];
        match members.last() {
            Some(&last) if id(last) > id(slot) => {
                members.insert(members.partition_point(|&older| id(older) < id(slot)), slot);
            }
            _ => members.push(slot),
        }
        let (link, population) = (*link, members.len());
        if population > 1 {
            self.report_growth(link, population as u32);
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, region: u32, slot: Slot, id: impl Fn(Slot) -> u64) {
        let OccupiedRegion { members, link } = &mut self.regions[region as usize];
        if let [older, newer] = members[..] {
            // The usual case, with no branch on which of the two was drawn.
            members[0] = if older == slot { newer } else { older };
            members.pop();
        } else {
            members.remove(members.partition_point(|&older| id(older) < id(slot)));
        }
        let (link, population) = (*link, members.len());
        if population == 0 {
            self.close_region(region, link);
        } else {
            self.report_loss(link, population as u32 + 1);
        }
    }

    /// The region at a path, which is added if there is none. It must then get a member at once.
    #[inline(always)]
    pub fn find_or_open(&mut self, path: &[u64]) -> u32 {
        let (mut node, mut depth, neighbour) = self.descend(path);
        if let Some(region) = neighbour.filter(|&region| self.has_path(region, path)) {
            return region;
        }
        // Another region in this place is moved down, under new nodes, until the two paths differ.
        while let Some(other) =
            neighbour.filter(|&other| digit(self.path(other), depth) == digit(path, depth))
        {
            let link = ParentLink { parent: node, digit: digit(path, depth) as u8 };
            node = self.spare_nodes.pop().unwrap_or(self.nodes.len() as u32);
            match self.nodes.get_mut(node as usize) {
                Some(spare) => spare.link = link,
                None => self.nodes.push(QuadNode::new(link)),
            }
            self.crowdings.resize(self.nodes.len(), Crowding::default());
            self.attach(link, node, true);
            depth += 1;
            let lower = ParentLink { parent: node, digit: digit(self.path(other), depth) as u8 };
            self.attach(lower, other, false);
            self.regions[other as usize].link = lower;
            let crowding = Crowding::of_region(self.members(other).len());
            let mask = u64::from(crowding.regions) << lower.digit;
            let new = &mut self.nodes[node as usize];
            (new.crowded, new.most_crowded) = (mask, mask);
            self.crowdings[node as usize] = crowding;
        }
        let region = self.spare_regions.pop().unwrap_or_else(|| {
            self.regions.push(OccupiedRegion::default());
            self.paths.extend_from_slice(path);
            self.regions.len() as u32 - 1
        });
        let link = ParentLink { parent: node, digit: digit(path, depth) as u8 };
        self.regions[region as usize].link = link;
        self.paths[region as usize * path.len()..][..path.len()].copy_from_slice(path);
        self.attach(link, region, false);
        region
    }

    fn attach(&mut self, link: ParentLink, child: u32, inner: bool) {
        let node = &mut self.nodes[link.parent as usize];
        node.children[usize::from(link.digit)] = child;
        node.occupied |= 1 << link.digit;
        node.inner |= u64::from(inner) << link.digit;
    }

    fn close_region(&mut self, region: u32, mut link: ParentLink) {
        self.spare_regions.push(region);
        loop {
            let node = &mut self.nodes[link.parent as usize];
            node.occupied &= !(1 << link.digit);
            node.inner &= !(1 << link.digit);
            if node.occupied != 0 || link.parent == ROOT {
                return;
            }
            self.spare_nodes.push(link.parent);
            link = node.link;
        }
    }

    /// Tells the nodes above a region that it has grown to `population`, as far up as that matters.
    #[inline(always)]
    fn report_growth(&mut self, mut link: ParentLink, population: u32) {
        loop {
            let (node, bit) = (&mut self.nodes[link.parent as usize], 1 << link.digit);
            node.crowded |= bit;
            let crowding = &mut self.crowdings[link.parent as usize];
            count_in(crowding, &mut node.most_crowded, Crowding { population, regions: 1 }, bit);
            if link.parent == ROOT || crowding.population > population {
                return;
            }
            link = node.link;
        }
    }

    /// Tells the nodes above a region that it has lost one of its `population` members.
    #[inline(always)]
    fn report_loss(&mut self, mut link: ParentLink, population: u32) {
        let mut below = Crowding::of_region(population as usize - 1).population;
        loop {
            let index = link.parent as usize;
            let (node, crowding) = (&mut self.nodes[index], &mut self.crowdings[index]);
            node.crowded &= !(u64::from(below == 0) << link.digit);
            if crowding.population > population {
                return;
            }
            node.most_crowded &= !(u64::from(below < population) << link.digit);
            crowding.regions -= 1;
            if crowding.regions == 0 {
                (self.crowdings[index], self.nodes[index].most_crowded) = self.recount(link.parent);
            }
            if link.parent == ROOT {
                return;
            }
            (below, link) = (self.crowdings[index].population, self.nodes[index].link);
        }
    }

    #[inline(always)]
    fn recount(&self, node: u32) -> (Crowding, u64) {
        let node = &self.nodes[node as usize];
        let (mut crowding, mut most_crowded) = Default::default();
        for digit in bits(node.crowded) {
            count_in(
                &mut crowding,
                &mut most_crowded,
                self.child_crowding(node, digit),
                1 << digit,
            );
        }
        (crowding, most_crowded)
    }

    #[inline(always)]
    fn child_crowding(&self, node: &QuadNode, digit: usize) -> Crowding {
        if node.is_inner(digit) {
            self.crowdings[node.child(digit) as usize]
        } else {
            Crowding::of_region(self.members(node.child(digit)).len())
        }
    }

    /// Of the regions that `crowding` counts, the one at `rank` in order of path.
    #[inline]
    pub fn most_crowded(&self, mut rank: u32) -> u32 {
        let mut node = &self.nodes[ROOT as usize];
        loop {
            let mut left = node.most_crowded;
            let digit = loop {
                let digit = left.trailing_zeros() as usize;
                let regions =
                    if node.is_inner(digit) { self.child_crowding(node, digit).regions } else { 1 };
                if rank < regions {
                    break digit;
                }
                rank -= regions;
                left &= left - 1;
            };
            if !node.is_inner(digit) {
                return node.child(digit);
            }
            node = &self.nodes[node.child(digit) as usize];
        }
    }

    pub fn n_regions(&self) -> usize {
        self.regions.len() - self.spare_regions.len()
    }

    /// Of all regions, the one at `rank` in order of path.
    pub fn nth_region(&self, mut rank: usize) -> u32 {
        let (mut index, mut left) = (ROOT, self.nodes[ROOT as usize].occupied);
        loop {
            let node = &self.nodes[index as usize];
            let digit = left.trailing_zeros() as usize;
            if left == 0 {
                index = node.link.parent;
                left = self.nodes[index as usize].occupied & !1 << node.link.digit;
            } else if node.is_inner(digit) {
                index = node.child(digit);
                left = self.nodes[index as usize].occupied;
            } else if rank == 0 {
                return node.child(digit);
            } else {
                rank -= 1;
                left &= left - 1;
            }
        }
    }

    pub fn is_consistent(&self) -> bool {
        (0..).zip(&self.nodes).all(|(index, node)| {
            let crowded = bits(node.occupied).filter(|&d| self.child_crowding(node, d).regions > 0);
            crowded.eq(bits(node.crowded))
                && self.recount(index) == (self.crowdings[index as usize], node.most_crowded)
        })
    }
}

/// Counts a crowded child into a node's crowding and its mask of the most crowded.
#[inline(always)]
fn count_in(crowding: &mut Crowding, most_crowded: &mut u64, child: Crowding, bit: u64) {
    let stays = crowding.population >= child.population;
    let joins = child.population >= crowding.population;
    crowding.population = crowding.population.max(child.population);
    crowding.regions = crowding.regions * u32::from(stays) + child.regions * u32::from(joins);
    *most_crowded = (*most_crowded * u64::from(stays)) | (bit * u64::from(joins));
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn the_most_crowded_regions_come_in_order_of_path() {
        let (mut tree, mut random) = (Quadtree::new(1), fastrand::Rng::with_seed(1));
        let (mut held, id) = ([None::<[u8; 3]>; 40], |slot: Slot| u64::from(slot.0));
        let path = |[a, b, c]: [u8; 3]| [u64::from_le_bytes([a, b, c, 0, 0, 0, 0, 0])];
        for _ in 0..3000 {
            let slot = Slot(random.u32(..40));
            if let Some(digits) = held[slot.index()].take() {
                tree.remove(tree.find(&path(digits)).unwrap(), slot, id);
            } else {
                let digits = *held[slot.index()].insert([(); 3].map(|()| random.u8(..3) * 31));
                let region = tree.find_or_open(&path(digits));
                tree.insert(region, slot, id);
            }
            let mut regions = BTreeMap::<_, Vec<Slot>>::new();
            for (slot, digits) in (0..).zip(held) {
                digits.inspect(|&digits| regions.entry(digits).or_default().push(Slot(slot)));
            }
            let greatest = regions.values().map(Vec::len).max().unwrap_or(0).max(2);
            let crowded = regions.values().filter(|members| members.len() == greatest);
            let found = (0..tree.crowding().regions).map(|at| tree.members(tree.most_crowded(at)));
            assert!(tree.is_consistent() && found.eq(crowded));
        }
    }
}
