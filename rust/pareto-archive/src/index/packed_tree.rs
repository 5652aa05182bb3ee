//! A fixed tree over some rows, which finds those that are below a corner in every column.
//!
//! The rows are put in the order of a k-d tree, by cutting at the median of each column in turn.
//! Every eight rows then form a leaf, every eight leaves a node, and so on. A node holds the least
//! values of each of its children, so one vector comparison tells which of them to enter. Building
//! costs O(n log n), and a search is quick if few rows lie near the edges of its region.
//!
//! Unlike the index's `Tree` it never changes. So its nodes are full, hold only a lower corner, and
//! need no links, and a caller can lay out data of its own in the order of the leaves.
//!
//! Source: Bentley, "Multidimensional binary search trees used for associative searching" (1975).

use fearless_simd::prelude::*;

use crate::points::Points;
use crate::support::blocks::{Blocks, LANES, Lanes, below};
use crate::support::scalar::{bits, lower};
use crate::support::{Error, Interrupt};

/// Each level leaves at most seven nodes waiting, and eleven levels hold any table.
const MOST_WAITING: usize = 11 * LANES;

pub(crate) struct PackedTree {
    /// The rows, and then each level of least values, up to one of a single block.
    levels: Vec<Blocks>,
}

/// The nodes that a search has yet to enter, each as its level and its number there.
pub(crate) struct LeafSearch {
    waiting: [(u32, u32); MOST_WAITING],
    len: usize,
}

impl PackedTree {
    /// The tree of one or more rows, and the number of the row at each of its positions.
    pub fn new(rows: Points<'_>, interrupt: &Interrupt) -> Result<(Self, Vec<usize>), Error> {
        let width = rows.n_objectives();
        let mut keyed: Vec<(f64, usize)> = (0..rows.len()).map(|row| (0.0, row)).collect();
        arrange(&mut keyed, rows, 0, interrupt)?;
        let order: Vec<usize> = keyed.into_iter().map(|(_, row)| row).collect();
        let (mut values, mut levels) = (rows.gather(order.iter().copied()), Vec::new());
        loop {
            let blocks = Blocks::of(&values, width);
            // `lower` passes over the NaN of a vacant lane, which comes as its first argument.
            let least = |lanes: &Lanes| lanes.0.iter().fold(f64::INFINITY, |m, &x| lower(x, m));
            values = blocks.lanes().iter().map(least).collect();
            levels.push(blocks);
            if values.len() <= width {
                return Ok((Self { levels }, order));
            }
        }
    }

    /// The rows, by position.
    #[inline(always)]
    pub fn rows(&self) -> &Blocks {
        &self.levels[0]
    }

    #[inline(always)]
    pub fn search(&self) -> LeafSearch {
        let mut waiting = [(0, 0); MOST_WAITING];
        waiting[0].0 = self.levels.len() as u32 - 1;
        LeafSearch { waiting, len: 1 }
    }

    /// The next block of rows that may hold one below the corner. The caller may lower the corner
    /// between calls.
    #[inline(always)]
    pub fn next_leaf<S: Simd>(
        &self,
        simd: S,
        search: &mut LeafSearch,
        corner: &[f64],
    ) -> Option<usize> {
        loop {
            search.len = search.len.checked_sub(1)?;
            let (level, node) = search.waiting[search.len];
            if level == 0 {
                return Some(node as usize);
            }
            let lanes = &self.levels[level as usize].lanes()[node as usize * corner.len()..];
            for lane in bits(below(simd, &lanes[..corner.len()], corner).to_bitmask()) {
                search.waiting[search.len] = (level - 1, node * LANES as u32 + lane as u32);
                search.len += 1;
            }
        }
    }
}

/// Puts rows in k-d order, high side first, so that a search's stack gives the low side first. The
/// first part of each cut is a power of two, which makes the cuts fall between nodes.
fn arrange(
    keyed: &mut [(f64, usize)],
    rows: Points<'_>,
    column: usize,
    interrupt: &Interrupt,
) -> Result<(), Error> {
    if keyed.len() <= LANES {
        return Ok(());
    } else if keyed.len() > 1 << 12 {
        interrupt.check()?;
    }
    keyed.iter_mut().for_each(|(key, row)| *key = rows.row(*row)[column]);
    let middle = keyed.len().next_power_of_two() / 2;
    keyed.select_nth_unstable_by(middle, |a, b| b.0.total_cmp(&a.0));
    let (high, low) = keyed.split_at_mut(middle);
    let next = (column + 1) % rows.n_objectives();
    arrange(high, rows, next, interrupt)?;
    arrange(low, rows, next, interrupt)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_visits_every_row_below_the_corner_and_few_others() {
        let rows: Vec<[f64; 2]> =
            (0..999).map(|i| [f64::from(i), f64::from(i * 37 % 999)]).collect();
        let (tree, order) = PackedTree::new((&rows).into(), &Interrupt::default()).unwrap();
        let (simd, mut search) = (fearless_simd::Fallback::new(), tree.search());
        let leaves = std::iter::from_fn(|| tree.next_leaf(simd, &mut search, &[200.0, 300.0]));
        let visited: Vec<_> =
            leaves.flat_map(|leaf| order.iter().skip(leaf * LANES).take(LANES)).collect();
        let mut wanted = (0..200).filter(|&row| rows[row][1] < 300.0);
        assert!(wanted.all(|row| visited.contains(&&row)));
        assert!(visited.len() < 200);
    }
}
