//! Dominance queries on a set of mutually nondominated points.

mod flat;
mod slot;
mod staircase;
mod tree;

use flat::Flat;
pub use slot::Slot;
use staircase::Staircase;
pub(crate) use tree::{Pending, Tree};

use crate::points::Space;
use crate::support::error::ensure;
use crate::support::tuning::IndexKind;
use crate::support::{Error, Tuning};

/// Sizes above which a flat scan loses. The benchmark `crossovers` shows them.
const FLAT_MAX_IN_TWO: usize = 128;
const FLAT_MAX: usize = 384;
/// An index goes back to flat only well below the crossover, so that it does not flap.
const SHRINK_FACTOR: usize = 2;

/// How a point stands to the points of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal(Slot),
    Dominated,
    Nondominated,
}

impl Relation {
    /// For a point that the one in `slot` weakly dominates.
    #[inline(always)]
    fn covered_by(slot: Slot, equal: bool) -> Self {
        if equal { Self::Equal(slot) } else { Self::Dominated }
    }
}

#[derive(Clone, Debug)]
enum Structure {
    Flat(Flat),
    Staircase(Staircase),
    Tree(Box<Tree>),
}

macro_rules! delegate {
    ($structure:expr, $inner:ident => $call:expr) => {
        match $structure {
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
        let structure = Structure::Flat(Flat::new(n_objectives, tuning.level));
        Self { structure, n_objectives, tuning, len: 0, flat_max }
    }

    /// Unless the point is covered, appends the slots of the points that it dominates.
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
        delegate!(&mut self.structure, inner => inner.insert(slot, point));
        self.len += 1;
        let misfit = match &self.structure {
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
        delegate!(&self.structure, inner => inner.contents())
    }

    #[cold]
    fn restructure(&mut self) {
        let (slots, values) = self.contents();
        let (n_objectives, level) = (self.n_objectives, self.tuning.level);
        self.structure = if self.len <= self.flat_max {
            Structure::Flat(Flat::new(n_objectives, level))
        } else if n_objectives == 2 && self.tuning.index != Some(IndexKind::Tree) {
            Structure::Staircase(Staircase::default())
        } else {
            self.structure =
                Structure::Tree(Box::new(Tree::of(slots, &values, n_objectives, level)));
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
        let sound = delegate!(&self.structure, inner => inner.is_consistent());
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
