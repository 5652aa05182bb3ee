//! Exact hypervolume: Equations 4 and 5 of Knowles and Corne (2002). This file picks the algorithm.

mod clipped;
pub(crate) mod estimate;
mod exclusive;
mod gains;
mod inclusion_exclusion;
mod largest_boxes;
pub(crate) mod least_contributor;
mod local_bounds;
mod loss;
mod normalized;
pub(crate) mod reference;
mod scaling;
mod select;
mod sweep_2d;
mod sweep_3d;
mod wfg;

pub(crate) use exclusive::Exclusive;
pub use gains::{expected_improvement, hypervolume_history, hypervolume_improvement};
pub use loss::{Losses, hypervolume_losses};
pub use normalized::normalized_hypervolume;
pub use reference::reference_point;
pub use select::{Selection, SelectionMethod, select, select_by_estimate, select_with};

use crate::points::{IntoPoints, Options, Points};
use crate::support::Sum;
use crate::support::tuning::VolumeKind;
use crate::support::{Error, Tuning};
use clipped::ClippedRows;
use scaling::{at_any_scale, has_ordinary_sides};
use wfg::LimitSets;

/// From this many objectives and rows, a dominated row costs more to sweep than to filter out.
const LEAST_OBJECTIVES_TO_FILTER: usize = 5;
const LEAST_ROWS_TO_FILTER: usize = 256;

/// Whether the sweep over local upper bounds beats limit sets. The benchmark `crossovers` shows where.
fn prefers_local_bounds(rows: usize, n_objectives: usize, tuning: Tuning) -> bool {
    let pays =
        || rows > inclusion_exclusion::MOST_ROWS + 3 * n_objectives.saturating_sub(5).pow(2) / 4;
    n_objectives < wfg::LEAST_OBJECTIVES
        || n_objectives <= local_bounds::MAX_OBJECTIVES
            && tuning.volume.map_or_else(pays, |kind| kind != VolumeKind::LimitSets)
}

/// The volume that the points dominate, up to the reference.
///
/// Any rows are allowed but those with NaN. One that is not strictly inside the reference adds
/// nothing, and one inside it that is infinitely good makes the volume infinite.
///
/// | objectives | method | cost |
/// | --- | --- | --- |
/// | 2, 3 | a sweep over a staircase | n log n |
/// | 4 | a sweep over local upper bounds | n² |
/// | 5 to 12 | the same, as a pruned recursion | n to the power of about K/2, at worst |
/// | more, or few rows | limit sets (WFG), which end in that sweep or in inclusion and exclusion | exponential |
///
/// ```
/// use pareto_archive::{Options, hypervolume};
///
/// assert_eq!(hypervolume(&[[1.0, 2.0], [2.0, 1.0]], &[3.0, 3.0], &Options::new())?, 3.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN, or the reference is not one finite number for each objective. Also for any
/// reason that [every function has](crate#errors).
pub fn hypervolume<'a>(
    points: impl IntoPoints<'a>,
    reference: &[f64],
    options: &Options,
) -> Result<f64, Error> {
    let points = points.into_points_for(Some(reference), options)?;
    let mut clipped = ClippedRows::new(points.as_points(), reference, options)?;
    if clipped.values.is_empty() {
        return Ok(0.0);
    } else if clipped.unbounded_value().is_some() {
        return Ok(f64::INFINITY);
    }
    if reference.len() >= LEAST_OBJECTIVES_TO_FILTER
        && clipped.origins.len() >= LEAST_ROWS_TO_FILTER
    {
        let marks = crate::fronts::filter::mark(clipped.rows(), false, options)?;
        clipped.retain(|row, _| marks[row]);
    }
    let (rows, reference) = (clipped.rows(), &clipped.reference);
    if has_ordinary_sides(rows.row(0), reference)
        && let volume = total(rows, reference, options)?
        && volume.is_normal()
    {
        return Ok(volume);
    }
    let measure =
        |rows: Points<'_>, _: Points<'_>, edges: &[f64]| Ok(vec![total(rows, edges, options)?]);
    Ok(at_any_scale(rows, Points::trusted(&[], reference.len()), reference, measure)?[0])
}

/// For the rows of a `ClippedRows`. There must be one, and none may be infinitely good.
fn total(rows: Points<'_>, reference: &[f64], options: &Options) -> Result<f64, Error> {
    let (values, tuning) = (rows.values(), options.tuning);
    match (reference, tuning.volume) {
        (&[edge], _) => Ok(edge - values[0]),
        (&[a, b], None) => Ok(sweep_2d::volume(values.as_chunks().0, [a, b])),
        (&[a, b, c], None) => sweep_3d::volume(values.as_chunks().0, [a, b, c], &options.interrupt),
        ([end, top @ ..], _) if prefers_local_bounds(rows.len(), rows.n_objectives(), tuning) => {
            let mut sweep = local_bounds::Sweep::new(tuning);
            sweep
                .start(crate::points::space::extent(rows.rows().map(|row| &row[1..]), top.len()).0);
            rows.rows().for_each(|row| sweep.push(&row[1..], end - row[0]));
            sweep.shared_total(top, &mut options.workers())
        }
        (reference, _) => {
            let edges = reference.iter().cycle();
            let shifted: Vec<f64> = values.iter().zip(edges).map(|(x, edge)| x - edge).collect();
            let rows = Points::trusted(&shifted, reference.len());
            let term = |sets: &mut LimitSets, row, interrupt: &_| sets.term(rows, row, interrupt);
            options.workers().map(rows.len(), &mut LimitSets::new(tuning), term).map(Sum::of)
        }
    }
}

/// For each row, the volume that is lost if that row alone is removed.
///
/// Duplicates and dominated rows thus have 0, and a dominated row takes from the one row that
/// dominates it. Each result is accurate in relation to its own size, however small. Two and three
/// objectives take one sweep, in O(n log n). In more, a row is measured against the few others that
/// reach its own region. An infinitely good value inside the reference is an error.
///
/// ```
/// use pareto_archive::{Options, hypervolume_contributions};
///
/// let points = [[1.0, 1.0], [2.0, 2.0]];
/// assert_eq!(hypervolume_contributions(&points, &[3.0, 3.0], &Options::new())?, [3.0, 0.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN, or is infinitely good and inside the reference. If the reference is not one
/// finite number for each objective. Also for any reason that [every function has](crate#errors).
pub fn hypervolume_contributions<'a>(
    points: impl IntoPoints<'a>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let points = points.into_points_for(Some(reference), options)?;
    let points = points.as_points();
    let clipped = ClippedRows::new(points, reference, options)?;
    clipped.require_bounded(options)?;
    let mut contributions = vec![0.0; points.len()];
    if clipped.values.is_empty() {
        return Ok(contributions);
    }
    let none = Points::trusted(&[], reference.len());
    let volumes = at_any_scale(clipped.rows(), none, &clipped.reference, |rows, _, reference| {
        contributions_of(rows, reference, options)
    })?;
    clipped
        .origins
        .iter()
        .zip(volumes)
        .for_each(|(&origin, volume)| contributions[origin] = volume);
    Ok(contributions)
}

/// For the same rows as `total`, in their order.
fn contributions_of(
    rows: Points<'_>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let values = rows.values();
    match (reference, options.tuning.volume) {
        (&[edge], _) => {
            let mut volumes = vec![0.0; rows.len()];
            volumes[0] = values.get(1).unwrap_or(&edge) - values[0];
            Ok(volumes)
        }
        (&[a, b], None) => Ok(sweep_2d::contributions(values.as_chunks().0, [a, b])),
        (&[a, b, c], None) => {
            sweep_3d::contributions(values.as_chunks().0, [a, b, c], &options.interrupt)
        }
        (reference, _) => exclusive::exclusive_volumes(rows, None, reference, options),
    }
}
