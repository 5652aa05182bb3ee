//! The report of a rule's grid: how many members lie in each region.

use std::collections::BTreeMap;

use super::Archive;
use super::engine::Engine;
use crate::contract::report;
use crate::points::grid_axis::Axis;
use crate::points::space::extent;
use crate::support::limits;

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

impl<P> Archive<P> {
    /// The grid over the members, if there are any and the rule reports one, as
    /// [`AdaptiveGrid`](crate::AdaptiveGrid) does.
    pub fn grid(&self) -> Option<Grid> {
        let Engine { rule, members, space, .. } = &self.engine;
        let state = (!self.is_empty()).then(|| rule.state())?;
        let divisions = limits::divisions(state.require(report::DIVISIONS).ok()?).ok()?;
        let corner = |name| {
            state.require::<Vec<f64>>(name).ok().filter(|at| at.len() == space.n_objectives())
        };
        let axes: Vec<Axis> = match corner(report::LOW).zip(corner(report::HIGH)) {
            Some((low, high)) => {
                let (low, high) = space.oriented_box(&low, &high);
                low.iter().zip(high).map(|(&low, high)| Axis::fixed(low, high, divisions)).collect()
            }
            None => {
                let (low, high) = extent(members.points(), space.n_objectives());
                low.iter()
                    .zip(high)
                    .map(|(&low, high)| Axis::padded(low, high, divisions))
                    .collect()
            }
        };
        let mut regions = BTreeMap::new();
        for point in members.points() {
            let indices = axes.iter().zip(point).enumerate().map(|(objective, (axis, &value))| {
                let index = axis.index(value) as usize;
                if space.is_maximized(objective) { divisions - 1 - index } else { index }
            });
            *regions.entry(indices.collect()).or_default() += 1;
        }
        let (low, high): (Vec<f64>, Vec<f64>) = axes.iter().map(Axis::edges).unzip();
        let (low, high) = space.oriented_box(&low, &high);
        Some(Grid { low, high, divisions, regions })
    }
}
