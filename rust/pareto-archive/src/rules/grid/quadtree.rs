//! The occupied regions and their populations, as a sparse quadtree (Section 4.5).
//!
//! A region's *path* is the bits of its indices, interleaved from the most significant down, which
//! is the way to it in a quadtree. Each node here takes six bits of the path at once, and a region
//! hangs from the first node at which it is alone.

use smallvec::SmallVec;

use crate::Slot;
use crate::lanes::bits;

const DIGIT_BITS: u32 = 6;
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

/// Where a node or a region hangs.
#[derive(Clone, Copy, Debug, Default)]
struct Link {
    parent: u32,
    digit: u8,
}

#[derive(Clone, Debug)]
struct Node {
    children: [u32; 1 << DIGIT_BITS],
    /// Masks over the children: those that exist, those that are nodes, those with any crowding,
    /// and those that reach this node's population.
    occupied: u64,
    inner: u64,
    crowded: u64,
    most_crowded: u64,
    crowding: Crowding,
    link: Link,
}

impl Node {
    fn new(link: Link) -> Self {
        let (children, crowding) = ([0; 1 << DIGIT_BITS], Crowding::default());
        Self { children, occupied: 0, inner: 0, crowded: 0, most_crowded: 0, crowding, link }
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
struct Region {
    /// Oldest first.
    members: SmallVec<[Slot; 4]>,
    link: Link,
}

/// Only occupied regions exist, and each node knows the crowding below it.
#[derive(Clone, Debug, Default)]
pub(super) struct Quadtree {
    nodes: Vec<Node>,
    regions: Vec<Region>,
    /// The path of each region: `depth` digits.
    paths: Vec<u8>,
    depth: usize,
    index_bits: u32,
    spare_nodes: Vec<u32>,
    spare_regions: Vec<u32>,
}

impl Quadtree {
    pub fn new(n_objectives: usize, divisions: usize) -> Self {
        let index_bits = (divisions - 1).ilog2() + 1;
        let depth = (n_objectives * index_bits as usize).div_ceil(DIGIT_BITS as usize);
        Self { nodes: vec![Node::new(Link::default())], depth, index_bits, ..Self::default() }
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Writes the path of the region with these indices. The root's digit is the short one.
    #[inline(always)]
    pub fn trace(&self, indices: &[u32], path: &mut [u8]) {
        let mut filled = self.depth as u32 * DIGIT_BITS - indices.len() as u32 * self.index_bits;
        let (mut digit, mut position) = (0, 0);
        for bit in (0..self.index_bits).rev() {
            for index in indices {
                digit = digit << 1 | (index >> bit & 1) as u8;
                filled += 1;
                if filled == DIGIT_BITS {
                    path[position] = digit;
                    (digit, filled, position) = (0, 0, position + 1);
                }
            }
        }
    }

    #[inline(always)]
    fn path(&self, region: u32) -> &[u8] {
        &self.paths[region as usize * self.depth..][..self.depth]
    }

    #[inline(always)]
    pub fn has_path(&self, region: u32, path: &[u8]) -> bool {
        self.path(region).iter().zip(path).all(|(a, b)| a == b)
    }

    #[inline(always)]
    pub fn members(&self, region: u32) -> &[Slot] {
        &self.regions[region as usize].members
    }

    #[inline(always)]
    pub fn crowding(&self) -> Crowding {
        self.nodes[ROOT as usize].crowding
    }

    /// Follows a path as far as nodes go. Returns the last one, its depth, and any region there.
    #[inline(always)]
    fn descend(&self, path: &[u8]) -> (u32, usize, Option<u32>) {
        let (mut index, mut depth) = (ROOT, 0);
        loop {
            let (node, digit) = (&self.nodes[index as usize], usize::from(path[depth]));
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

    #[inline(always)]
    pub fn population(&self, path: &[u8]) -> usize {
        let region = self.descend(path).2.filter(|&region| self.has_path(region, path));
        region.map_or(0, |region| self.members(region).len())
    }

    /// Puts a member in the region at a path, and returns that region.
    #[inline]
    pub fn insert(&mut self, path: &[u8], slot: Slot, id: impl Fn(Slot) -> u64) -> u32 {
        let region = match self.descend(path) {
            (.., Some(region)) if self.has_path(region, path) => region,
            (node, depth, neighbour) => self.open_region(node, depth, neighbour, path),
        };
        let Region { members, link } = &mut self.regions[region as usize];
        match members.last() {
            Some(&last) if id(last) > id(slot) => {
                members.insert(members.partition_point(|&older| id(older) < id(slot)), slot);
            }
            _ => members.push(slot),
        }
        let (link, population) = (*link, members.len());
        self.report(link, Crowding::of_region(population - 1), Crowding::of_region(population));
        region
    }

    #[inline]
    pub fn remove(&mut self, region: u32, slot: Slot, id: impl Fn(Slot) -> u64) {
        let Region { members, link } = &mut self.regions[region as usize];
        members.remove(members.partition_point(|&older| id(older) < id(slot)));
        let (link, population) = (*link, members.len());
        self.report(link, Crowding::of_region(population + 1), Crowding::of_region(population));
        if population == 0 {
            self.close_region(region, link);
        }
    }

    fn open_region(
        &mut self,
        mut node: u32,
        mut depth: usize,
        neighbour: Option<u32>,
        path: &[u8],
    ) -> u32 {
        // A neighbour that hangs in the way moves down until the two paths part.
        while let Some(other) = neighbour.filter(|&other| self.path(other)[depth] == path[depth]) {
            let link = Link { parent: node, digit: path[depth] };
            node = self.spare_nodes.pop().unwrap_or(self.nodes.len() as u32);
            match self.nodes.get_mut(node as usize) {
                Some(spare) => spare.link = link,
                None => self.nodes.push(Node::new(link)),
            }
            self.hang(link, node, true);
            depth += 1;
            let lower = Link { parent: node, digit: self.path(other)[depth] };
            self.hang(lower, other, false);
            self.regions[other as usize].link = lower;
            let crowding = Crowding::of_region(self.members(other).len());
            self.absorb(lower, Crowding::default(), crowding);
        }
        let region = self.spare_regions.pop().unwrap_or_else(|| {
            self.regions.push(Region::default());
            self.paths.extend_from_slice(path);
            self.regions.len() as u32 - 1
        });
        let link = Link { parent: node, digit: path[depth] };
        self.regions[region as usize].link = link;
        self.paths[region as usize * self.depth..][..self.depth].copy_from_slice(path);
        self.hang(link, region, false);
        region
    }

    fn hang(&mut self, link: Link, child: u32, inner: bool) {
        let node = &mut self.nodes[link.parent as usize];
        node.children[usize::from(link.digit)] = child;
        node.occupied |= 1 << link.digit;
        node.inner |= u64::from(inner) << link.digit;
    }

    fn close_region(&mut self, region: u32, mut link: Link) {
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

    /// Passes a change of crowding up, for as long as it makes a difference.
    #[inline(always)]
    fn report(&mut self, mut link: Link, mut old: Crowding, mut new: Crowding) {
        while old != new {
            (old, new) = self.absorb(link, old, new);
            if link.parent == ROOT {
                return;
            }
            link = self.nodes[link.parent as usize].link;
        }
    }

    /// Updates a node for a change in one child. Returns the node's crowding before and after.
    #[inline(always)]
    fn absorb(&mut self, link: Link, old: Crowding, new: Crowding) -> (Crowding, Crowding) {
        let node = &mut self.nodes[link.parent as usize];
        let (before, bit) = (node.crowding, 1 << link.digit);
        node.crowded = node.crowded & !bit | u64::from(new.population > 0) << link.digit;
        let others = before.regions - old.regions * u32::from(node.most_crowded & bit != 0);
        let mut tally = (Crowding { regions: others, ..before }, node.most_crowded & !bit);
        if new.population > 0 {
            count_in(&mut tally, new, bit);
        }
        if tally.1 == 0 {
            tally = self.recount(link.parent);
        }
        let node = &mut self.nodes[link.parent as usize];
        (node.crowding, node.most_crowded) = tally;
        (before, tally.0)
    }

    #[inline(always)]
    fn recount(&self, node: u32) -> (Crowding, u64) {
        let node = &self.nodes[node as usize];
        let mut tally = Default::default();
        for digit in bits(node.crowded) {
            count_in(&mut tally, self.child_crowding(node, digit), 1 << digit);
        }
        tally
    }

    #[inline(always)]
    fn child_crowding(&self, node: &Node, digit: usize) -> Crowding {
        if node.is_inner(digit) {
            self.nodes[node.child(digit) as usize].crowding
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
                && self.recount(index) == (node.crowding, node.most_crowded)
        })
    }
}

/// Counts a crowded child into a node's crowding and its mask of the most crowded.
#[inline(always)]
fn count_in(tally: &mut (Crowding, u64), child: Crowding, bit: u64) {
    let (stays, joins) =
        (tally.0.population >= child.population, child.population >= tally.0.population);
    tally.0.population = tally.0.population.max(child.population);
    tally.0.regions = tally.0.regions * u32::from(stays) + child.regions * u32::from(joins);
    tally.1 = (tally.1 * u64::from(stays)) | (bit * u64::from(joins));
}
