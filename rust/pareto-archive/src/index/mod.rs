//! Dominance queries on a set of mutually nondominated points.
//!
//! An [`Index`] tells whether one of its points dominates or equals a given point, and otherwise
//! which of them that point dominates. It changes its structure as it grows and shrinks:
//!
//! | points | structure | a query costs |
//! | --- | --- | --- |
//! | the first 32 | `few` | a vector scan |
//! | up to 128 in two objectives, or 384 in more | `flat` | a vector scan in single precision |
//! | more, in two objectives | `staircase` | O(log n) |
//! | more, in three or more | `tree` | a walk down the boxes that can hold an answer |
//!
//! Two other containers take any points: a [`PointSet`], which changes, and a [`PackedTree`], which
//! does not.

mod few;
mod flat;
mod metric;
mod nearest;
mod packed_tree;
mod point_set;
mod slot;
mod staircase;
mod tree;

pub(crate) use few::FEW;
use few::Few;
use flat::Flat;
pub(crate) use metric::{Euclidean, Manhattan, Metric, Weighted, WhereWorse};
pub(crate) use nearest::NearestSearch;
pub(crate) use packed_tree::PackedTree;
pub(crate) use point_set::PointSet;
pub use slot::Slot;
pub(crate) use staircase::Staircase;
pub(crate) use tree::Tree;

use crate::points::{Points, Space};
use crate::support::error::ensure;
use crate::support::tuning::IndexKind;
use crate::support::{Error, Tuning};

/// Sizes above which a flat scan loses. The benchmark `crossovers` shows them.
const FLAT_MAX_IN_TWO: usize = 128;
const FLAT_MAX: usize = 384;
/// An index goes back to flat only well below the crossover, so that it does not switch back and
/// forth.
const SHRINK_FACTOR: usize = 2;

/// How a point compares with the points of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal(Slot),
    Dominated,
    Nondominated,
}

impl Relation {
    /// For a point that the one in `slot` weakly dominates.
    #[inline(always)]
    pub fn covered_by(slot: Slot, equal: bool) -> Self {
        if equal { Self::Equal(slot) } else { Self::Dominated }
    }
}

/// `repr(u8)` gives an explicit tag, which is quicker to read than one packed into a field.
#[derive(Clone, Debug)]
#[repr(u8)]
enum Structure {
    Few(Few),
    Flat(Flat),
    Staircase(Staircase<Slot>),
    Tree(Box<Tree>),
}

macro_rules! delegate {
    ($structure:expr, $inner:ident => $call:expr) => {
        match $structure {
            Structure::Few($inner) => $call,
            Structure::Flat($inner) => $call,
            Structure::Staircase($inner) => $call,
            Structure::Tree($inner) => $call,
        }
    };
}

/// Mutually nondominated points by slot, in whichever structure is fastest at their number.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    structure: Structure,
    n_objectives: usize,
    tuning: Tuning,
    len: usize,
    flat_max: usize,
}

impl Index {
    pub fn new(space: &Space) -> Self {
        let (n_objectives, tuning) = (space.n_objectives(), space.tuning);
        let flat_max = match tuning.index {
            Some(IndexKind::Flat) => usize::MAX,
            Some(_) => 0,
            None if n_objectives == 2 => FLAT_MAX_IN_TWO,
            None => FLAT_MAX,
        };
        let structure = match tuning.index {
            None => Structure::Few(Few::new(tuning.level)),
            Some(_) => Structure::Flat(Flat::new(n_objectives, 0, tuning.level)),
        };
        Self { structure, n_objectives, tuning, len: 0, flat_max }
    }

    /// Holds these points, which is faster than inserting them one by one.
    pub fn of(space: &Space, slots: Vec<Slot>, points: Points<'_>) -> Self {
        let mut index = Self { len: slots.len(), ..Self::new(space) };
        index.rebuild(slots, points.values());
        index
    }

    /// Unless a point here dominates or equals this one, appends the slots of those that it
    /// dominates.
    #[inline(always)]
    pub fn compare(&self, point: &[f64], dominated: &mut Vec<Slot>) -> Relation {
        delegate!(&self.structure, inner => inner.compare(point, dominated))
    }

    /// Any one point that weakly dominates this one.
    #[inline(always)]
    pub fn cover(&self, point: &[f64]) -> Option<Slot> {
        delegate!(&self.structure, inner => inner.cover(point))
    }

    #[inline(always)]
    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        if slot.index() >= FEW && matches!(self.structure, Structure::Few(_)) {
            self.restructure();
        }
        delegate!(&mut self.structure, inner => inner.insert(slot, point));
        self.len += 1;
        let misfit = match &self.structure {
            Structure::Few(_) => false,
            Structure::Flat(flat) => self.len > self.flat_max || flat.is_sparse(),
            _ => self.len < self.flat_max / SHRINK_FACTOR,
        };
        if misfit {
            self.restructure();
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, slot: Slot, point: &[f64]) {
        match &mut self.structure {
            Structure::Few(few) => few.remove(slot, point.len()),
            Structure::Flat(flat) => flat.remove(slot, point.len()),
            Structure::Staircase(staircase) => staircase.remove(point),
            Structure::Tree(tree) => tree.remove(slot),
        }
        self.len -= 1;
    }

    /// Gives a slot another point.
    #[inline(always)]
    pub fn replace(&mut self, slot: Slot, old: &[f64], new: &[f64]) {
        match &mut self.structure {
            Structure::Few(few) => few.insert(slot, new),
            Structure::Flat(flat) => flat.replace(slot, new),
            _ => self.remove_and_insert(slot, old, new),
        }
    }

    #[inline(never)]
    fn remove_and_insert(&mut self, slot: Slot, old: &[f64], new: &[f64]) {
        self.remove(slot, old);
        self.insert(slot, new);
    }

    fn contents(&self) -> (Vec<Slot>, Vec<f64>) {
        match &self.structure {
            Structure::Few(few) => few.contents(self.n_objectives),
            Structure::Flat(flat) => flat.contents(),
            Structure::Staircase(staircase) => staircase.contents(),
            Structure::Tree(tree) => tree.contents(),
        }
    }

    #[cold]
    fn restructure(&mut self) {
        let (slots, values) = self.contents();
        self.rebuild(slots, &values);
    }

    /// Puts the points in the structure that suits their number. That is never `Few` again.
    fn rebuild(&mut self, slots: Vec<Slot>, values: &[f64]) {
        let (n_objectives, level) = (self.n_objectives, self.tuning.level);
        self.structure = if self.len <= self.flat_max {
            Structure::Flat(Flat::new(n_objectives, self.len.max(FLAT_MAX_IN_TWO), level))
        } else if n_objectives == 2 && self.tuning.index != Some(IndexKind::Tree) {
            Structure::Staircase(Staircase::default())
        } else {
            self.structure =
                Structure::Tree(Box::new(Tree::of(slots, values, n_objectives, level)));
            return;
        };
        for (&slot, point) in slots.iter().zip(values.chunks_exact(n_objectives)) {
            delegate!(&mut self.structure, inner => inner.insert(slot, point));
        }
    }

    /// Checks the structure, and that it holds exactly the expected points.
    pub fn self_check<'a>(
        &self,
        expected: impl Iterator<Item = (Slot, &'a [f64])>,
    ) -> Result<(), Error> {
        let sound = match &self.structure {
            Structure::Few(_) => true,
            Structure::Flat(flat) => flat.is_consistent(),
            Structure::Staircase(staircase) => staircase.is_consistent(),
            Structure::Tree(tree) => tree.is_consistent(),
        };
        ensure(sound, "the index breaks its invariant")?;
        let mut count = 0;
        for (slot, point) in expected {
            let relation = self.compare(point, &mut Vec::new());
            ensure(relation == Relation::Equal(slot), "the index has lost a point")?;
            count += 1;
        }
        ensure(count == self.len && count == self.contents().0.len(), "the index has a stray point")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::points::PerObjective;

    #[test]
    fn answers_hold_through_every_change_of_structure() {
        for n_objectives in [2, 3, 6] {
            let space = Space::new(n_objectives, &PerObjective::All(false), Tuning::default());
            let (mut index, mut random) =
                (Index::new(&space.unwrap()), fastrand::Rng::with_seed(1));
            // Points on a plane are mutually nondominated, and whole numbers keep them on it.
            let mut on_plane = || {
                let mut point: Vec<f64> =
                    (1..n_objectives).map(|_| random.u32(..).into()).collect();
                point.push(-point.iter().sum::<f64>());
                point
            };
            let mut held: Vec<Vec<f64>> = Vec::new();
            for target in [20, 5, 500, 10, 40] {
                while held.len() != target {
                    if held.len() < target {
                        held.push(on_plane());
                        index.insert(Slot(held.len() as u32 - 1), &held[held.len() - 1]);
                    } else {
                        index.remove(Slot(held.len() as u32 - 1), &held.pop().unwrap());
                    }
                    let probe: Vec<f64> = on_plane().iter().map(|x| x - 1e9).collect();
                    let mut found = Vec::new();
                    assert_eq!(index.compare(&probe, &mut found), Relation::Nondominated);
                    found.sort_by_key(|slot| slot.0);
                    let is_worse = |at: &usize| held[*at].iter().zip(&probe).all(|(a, b)| a >= b);
                    assert!(
                        found.into_iter().map(Slot::index).eq((0..held.len()).filter(is_worse))
                    );
                }
                index.self_check((0..).map(Slot).zip(held.iter().map(Vec::as_slice))).unwrap();
            }
        }
    }
}
