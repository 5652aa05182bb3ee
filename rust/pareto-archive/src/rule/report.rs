//! What a rule tells an archive about itself, and what it is told after a merge.

use std::collections::BTreeMap;

use super::{Fields, Reduce};
use crate::points::Points;

/// The values that an archive reports on behalf of its rule, in the user's signs.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub reference: Option<Vec<f64>>,
    /// Whether the rule measures from a reference, even if it has not needed to set one yet.
    pub uses_reference: bool,
    pub epsilon: Option<Vec<f64>>,
    pub error_bound: Option<Vec<f64>>,
    /// Whether the error bound is on the multiplicative scale.
    pub is_ratio: bool,
    pub progress: Option<u64>,
}

impl Report {
    /// A rule in another crate reports through its saved state, under these names.
    pub(crate) fn from_state(state: &Fields) -> Self {
        let numbers = |name| state.get(name).ok().flatten();
        Self {
            reference: numbers("reference"),
            epsilon: numbers("epsilon"),
            error_bound: numbers("error_bound"),
            progress: state.get("progress").ok().flatten(),
            ..Self::default()
        }
    }
}

/// The grid over an archive's members, in the user's signs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grid {
    /// The lower edge in each objective.
    pub low: Vec<f64>,
    /// The upper edge in each objective.
    pub high: Vec<f64>,
    /// The number of parts in each objective.
    pub divisions: usize,
    /// The number of members, protected ones too, in each occupied region. Index 0 is at `low`.
    pub regions: BTreeMap<Vec<usize>, usize>,
}

/// Another archive whose members have just been offered, and which stand for all its own offers.
pub struct Merged<'a> {
    pub rule: &'a dyn Reduce,
    /// For each objective here, its position in the other archive.
    pub order: &'a [usize],
    /// The other's members, oriented, and with their objectives in the order used here.
    pub points: Points<'a>,
    /// How far they can trail the other's offers, on the scale used here. Infinite if unknown.
    pub error_bound: &'a [f64],
}
