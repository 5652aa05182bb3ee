//! Filtering in any number of objectives, with a tree of bounding boxes.
//!
//! The distinct rows are packed into a tree, which is then asked whether any of them dominates each.
//! Most dominated rows are first dropped by the front of a sample, which is found in the same way.
//! A query opens few boxes in a handful of objectives, and at worst all, which makes O(n²) in all.

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::index::{Slot, Tree};
use crate::points::{Options, Points};
use crate::support::Error;
use crate::support::parallel::Workers;

/// One row in this many is sampled.
const SAMPLE_STEP: usize = 8;
/// Fewer rows than this are not worth a sample.
const LEAST_TO_SAMPLE: usize = 512;
/// Rows in one task of a thread.
const TASK_ROWS: usize = 4096;

pub(super) fn mark(
    points: Points<'_>,
    keep_duplicates: bool,
    options: &Options,
) -> Result<Vec<bool>, Error> {
    let mut filter = Filter { points, options, workers: options.workers() };
    let mut copies = Vec::new();
    let mut marks = vec![false; points.len()];
    for row in filter.front((0..points.len() as u32).map(Slot).collect(), &mut copies)? {
        marks[row.index()] = true;
    }
    if keep_duplicates {
        copies.into_iter().for_each(|(copy, first)| marks[copy.index()] = marks[first.index()]);
    }
    Ok(marks)
}

struct Filter<'a> {
    points: Points<'a>,
    options: &'a Options,
    workers: Workers<'a>,
}

impl Filter<'_> {
    /// The distinct nondominated rows among `rows`, whose numbers rise. Each repeated row goes to
    /// `copies`, paired with its first occurrence.
    fn front(
        &mut self,
        mut rows: Vec<Slot>,
        copies: &mut Vec<(Slot, Slot)>,
    ) -> Result<Vec<Slot>, Error> {
        if rows.len() >= LEAST_TO_SAMPLE {
            let sample: Vec<Slot> = rows.iter().copied().step_by(SAMPLE_STEP).collect();
            let sampled = sample.len();
            let sample_front = self.front(sample, &mut Vec::new())?;
            // If few rows of the sample are dominated, its front would rule out few of the others.
            if sample_front.len() < sampled * 3 / 4 {
                rows = self.undominated(&rows, &self.tree(sample_front))?;
            }
        }
        let mut firsts = FxHashMap::with_capacity_and_hasher(rows.len(), Default::default());
        rows.retain(|&row| match firsts.entry(Row(self.points.row(row.index()))) {
            Entry::Vacant(entry) => *entry.insert(row) == row,
            Entry::Occupied(first) => {
                copies.push((row, *first.get()));
                false
            }
        });
        let tree = self.tree(rows);
        // In the tree's own order, one query leaves the next one's nodes in the cache.
        self.undominated(&tree.slots(), &tree)
    }

    fn tree(&self, rows: Vec<Slot>) -> Tree {
        let n_objectives = self.points.n_objectives();
        let mut values = Vec::with_capacity(rows.len() * n_objectives);
        rows.iter().for_each(|row| values.extend_from_slice(self.points.row(row.index())));
        Tree::of(rows, &values, n_objectives, self.options.tuning.level)
    }

    fn undominated(&mut self, rows: &[Slot], tree: &Tree) -> Result<Vec<Slot>, Error> {
        let (points, tasks) = (self.points, rows.chunks(TASK_ROWS).collect::<Vec<_>>());
        let kept = self.workers.map(tasks.len(), &mut (), |(), task, interrupt| {
            let (mut kept, mut pacer) = (Vec::new(), interrupt.pacer());
            for &row in tasks[task] {
                pacer.advance(256)?;
                if !tree.dominates(points.row(row.index())) {
                    kept.push(row);
                }
            }
            Ok(kept)
        })?;
        Ok(kept.concat())
    }
}

/// A row without NaN, as a key.
#[derive(PartialEq)]
struct Row<'a>(&'a [f64]);

impl Eq for Row<'_> {}

impl Hash for Row<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        // Whole numbers differ only in their high bits, which a multiplying hash would lose.
        self.0.iter().for_each(|value| hasher.write_u64((value + 0.0).to_bits().swap_bytes()));
    }
}
