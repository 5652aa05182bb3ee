//! The members in order of each objective, so that a member's neighbours are at hand.
//!
//! Each order is a doubly linked ring. A sorted list beside it finds where a new value goes, in
//! O(log n).

use crate::contract::Members;
use crate::index::Slot;
use crate::support::sorted_list::SortedList;

/// A node of every list: a member, the offer, or the sentinel that closes each list into a ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node(u32);

impl Node {
    const ENDS: Self = Self(0);
    pub const OFFER: Self = Self(1);

    #[inline(always)]
    pub fn of(slot: Slot) -> Self {
        Self(slot.0 + 2)
    }

    #[inline(always)]
    pub fn slot(self) -> Option<Slot> {
        self.0.checked_sub(2).map(Slot)
    }
}

/// A node's two neighbours in one objective, and their values, which are infinite past the ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Link {
    pub below: Node,
    pub above: Node,
    pub low: f64,
    pub high: f64,
}

const ALONE: Link =
    Link { below: Node::ENDS, above: Node::ENDS, low: f64::NEG_INFINITY, high: f64::INFINITY };

/// For each objective, a linked list by rising value. Equal values are in order of arrival.
#[derive(Clone, Debug)]
pub(super) struct SortedLinks {
    /// By node, and then by objective.
    links: Vec<Link>,
    /// For each objective, the last node that has each value.
    entries: Vec<SortedList<f64, Node>>,
}

impl SortedLinks {
    pub fn of(members: &Members) -> Self {
        let n_objectives = members.n_objectives();
        let entries = vec![SortedList::default(); n_objectives];
        let mut orders = Self { links: vec![ALONE; 2 * n_objectives], entries };
        members.in_order().into_iter().for_each(|slot| orders.insert(slot, members.point(slot)));
        orders
    }

    #[inline(always)]
    pub fn links(&self, node: Node) -> &[Link] {
        &self.links[node.0 as usize * self.entries.len()..][..self.entries.len()]
    }

    #[inline(always)]
    fn link_mut(&mut self, node: Node, objective: usize) -> &mut Link {
        &mut self.links[node.0 as usize * self.entries.len() + objective]
    }

    /// The least and the greatest value of each objective.
    #[inline(always)]
    pub fn extent(&self) -> impl Iterator<Item = (f64, f64)> {
        self.links(Node::ENDS).iter().map(|ends| (ends.high, ends.low))
    }

    /// Whether a node alone has the least value of some objective.
    pub fn is_only_best(&self, node: Node) -> bool {
        let mut links = self.links(node).iter().zip(self.extent());
        links.any(|(link, (least, _))| link.below == Node::ENDS && least < link.high)
    }

    #[inline(always)]
    fn link(&mut self, node: Node, objective: usize, value: f64, below: Option<(f64, Node)>) {
        let below = below.map_or(Node::ENDS, |entry| entry.1);
        let under = self.link_mut(below, objective);
        let (above, high) = (under.above, under.high);
        (under.above, under.high) = (node, value);
        let over = self.link_mut(above, objective);
        let low = over.low;
        (over.below, over.low) = (node, value);
        *self.link_mut(node, objective) = Link { below, above, low, high };
    }

    #[inline(always)]
    fn unlink(&mut self, node: Node, objective: usize) -> Link {
        let link = *self.link_mut(node, objective);
        let under = self.link_mut(link.below, objective);
        (under.above, under.high) = (link.above, link.high);
        let over = self.link_mut(link.above, objective);
        (over.below, over.low) = (link.below, link.low);
        link
    }

    /// Calls `look` with the point linked into the lists, for that call only, as [`Node::OFFER`].
    #[inline(always)]
    pub fn with_offer<T>(&mut self, point: &[f64], look: impl FnOnce(&Self) -> T) -> T {
        for (objective, &value) in point.iter().enumerate() {
            let entries = &self.entries[objective];
            let below = entries.at_or_before(entries.seek(value), value);
            self.link(Node::OFFER, objective, value, below);
        }
        let seen = look(self);
        (0..point.len()).for_each(|objective| _ = self.unlink(Node::OFFER, objective));
        seen
    }

    /// Adds a member that is newer than all others.
    #[inline]
    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        let node = Node::of(slot);
        let needed = (node.0 as usize + 1) * point.len();
        self.links.resize(self.links.len().max(needed), ALONE);
        for (objective, &value) in point.iter().enumerate() {
            let entries = &mut self.entries[objective];
            let place = entries.seek(value);
            let below = entries.at_or_before(place, value);
            if below.is_some_and(|entry| entry.0 == value) {
                entries.replace(place, value, node);
            } else {
                entries.insert(place, value, node);
            }
            self.link(node, objective, value, below);
        }
    }

    /// Takes a member out. Its `links` still name the neighbours that it had.
    #[inline]
    pub fn remove(&mut self, slot: Slot, point: &[f64]) {
        for (objective, &value) in point.iter().enumerate() {
            let link = self.unlink(Node::of(slot), objective);
            let entries = &mut self.entries[objective];
            if link.high != value {
                let place = entries.seek(value);
                if link.low == value {
                    entries.replace(place, value, link.below);
                } else {
                    entries.remove(place);
                }
            }
        }
    }

    pub fn is_consistent(&self, members: &Members) -> bool {
        let fresh = Self::of(members);
        let mut nodes = members.slots().map(Node::of).chain([Node::ENDS]);
        let mut entries = self.entries.iter().zip(&fresh.entries);
        nodes.all(|node| self.links(node) == fresh.links(node))
            && entries.all(|(kept, fresh)| kept.is_consistent() && kept.iter().eq(fresh.iter()))
    }
}
