//! A tournament tree: values by position, of which the least is always at hand.
//!
//! Each inner node holds the lesser of its two children. A change costs O(log n) and has no branch
//! that depends on the values, which makes it several times quicker than a change to a heap.
//!
//! The extremes of the members have a tree of their own, whose nodes also count the holders of each
//! value, and which is brought up to date only when it is read.

use crate::support::scalar::{higher, lower};

/// The root is node 1, and the second half of the nodes are the leaves. A vacant leaf is infinite.
#[derive(Clone, Debug)]
pub(crate) struct Tournament {
    nodes: Vec<f64>,
}

impl Default for Tournament {
    fn default() -> Self {
        Self { nodes: vec![f64::INFINITY; 2] }
    }
}

impl Tournament {
    #[inline(always)]
    fn n_leaves(&self) -> usize {
        self.nodes.len() / 2
    }

    #[inline(always)]
    pub fn least(&self) -> f64 {
        self.nodes[1]
    }

    #[inline]
    pub fn set(&mut self, position: usize, mut value: f64) {
        if position >= self.n_leaves() {
            self.grow_to(position + 1);
        }
        let mut node = self.n_leaves() + position;
        let pairs = self.nodes.as_chunks_mut::<2>().0;
        while node > 0 {
            let pair = &mut pairs[node / 2];
            pair[node % 2] = value;
            value = lower(value, pair[1 - node % 2]);
            node /= 2;
        }
    }

    #[cold]
    fn grow_to(&mut self, count: usize) {
        let (old, new) = (self.n_leaves(), count.next_power_of_two());
        let mut nodes = vec![f64::INFINITY; 2 * new];
        nodes[new..][..old].copy_from_slice(&self.nodes[old..]);
        (1..new).rev().for_each(|node| nodes[node] = lower(nodes[2 * node], nodes[2 * node + 1]));
        self.nodes = nodes;
    }

    /// The position of the least value, and the least of all the other values.
    #[inline]
    pub fn winner(&self) -> (usize, f64) {
        let (mut node, mut runner_up) = (1, f64::INFINITY);
        while let Some(&[left, right]) = self.nodes.as_chunks().0.get(node) {
            node = 2 * node + usize::from(right < left);
            runner_up = lower(runner_up, higher(left, right));
        }
        (node - self.n_leaves(), runner_up)
    }

    /// Replaces `found` by the positions whose values are at most a finite limit.
    pub fn find_at_most(&self, limit: f64, found: &mut Vec<usize>) {
        found.clear();
        self.find_under(1, limit, found);
    }

    fn find_under(&self, node: usize, limit: f64, found: &mut Vec<usize>) {
        if self.nodes[node] > limit {
            return;
        }
        match node.checked_sub(self.n_leaves()) {
            Some(position) => found.push(position),
            None => (2 * node..2 * node + 2).for_each(|child| self.find_under(child, limit, found)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_the_least_values_as_it_grows() {
        let (mut tree, mut found) = (Tournament::default(), Vec::new());
        for (position, value) in [(0, 5.0), (2, 3.0), (9, 4.0), (2, 7.0)] {
            tree.set(position, value);
        }
        assert_eq!((tree.least(), tree.winner()), (4.0, (9, 5.0)));
        tree.find_at_most(5.0, &mut found);
        assert_eq!(found, [0, 9]);
    }
}
