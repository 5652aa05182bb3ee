//! The gain of each of many candidates against one set of points.
//!
//! The set is clipped, filtered and laid out once for the whole batch. In two objectives a
//! candidate then takes two binary searches. In more, a large batch cuts the free space into boxes,
//! of which a candidate visits only those that it reaches. If the batch is small or the boxes too
//! many, each candidate is measured against the few points that border its own region.

use super::free_boxes::FreeBoxes;
use super::strips::Strips;
use super::{gains_in_task, is_unbounded};
use crate::fronts::is_nondominated;
use crate::points::dominance::weakly_dominates;
use crate::points::{IntoPoints, Options, Points};
use crate::support::Error;
use crate::support::error::same_length;
use crate::support::tuning::IndexKind;
use crate::volume::clipped::ClippedRows;
use crate::volume::exclusive::exclusive_volumes;
use crate::volume::scaling::at_any_scale;

/// In more objectives than this, a candidate reaches so many boxes that they save nothing.
const MOST_OBJECTIVES_FOR_BOXES: usize = 6;
/// A bound on memory, beyond the boxes that grow in proportion to the front.
const MOST_BOXES: usize = 1 << 18;

/// For each candidate, the volume that it alone would add to that of the points.
///
/// A candidate that a point dominates or equals adds 0, as does one that is not strictly inside the
/// reference. Any other that is infinitely good adds infinity. Each result is accurate in relation
/// to its own size, however small.
///
/// ```
/// use pareto_archive::{Options, hypervolume_improvement};
///
/// let (candidates, points) = ([[2.0, 2.0], [3.0, 3.0]], [[1.0, 3.0], [3.0, 1.0]]);
/// let gains = hypervolume_improvement(&candidates, &points, &[4.0, 4.0], &Options::new())?;
/// assert_eq!(gains, [1.0, 0.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN, or the reference is not one finite number for each objective. Also for any
/// reason that [every function has](crate#errors).
pub fn hypervolume_improvement<'a>(
    candidates: impl IntoPoints<'a>,
    points: impl IntoPoints<'a>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    improvements(
        candidates.into_points_for(Some(reference), options)?.as_points(),
        points.into_points_for(Some(reference), options)?.as_points(),
        reference,
        options,
    )
}

fn improvements(
    candidates: Points<'_>,
    points: Points<'_>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let (mut front, width) = (ClippedRows::new(points, reference, options)?, reference.len());
    if candidates.is_empty() {
        return Ok(Vec::new());
    }
    same_length("each candidate", width, candidates.n_objectives())?;
    let mut values = options.space(width)?.checked_rows(candidates)?;
    if width > 2 {
        let marks = is_nondominated(front.rows(), false, &options.clone().maximize(false))?;
        front.retain(|row, _| marks[row]);
    }
    // A candidate that is infinitely good is settled here, and replaced by the reference, which
    // gains nothing.
    let (reference, mut infinite) = (&front.reference, Vec::new());
    if values.iter().fold(false, |any, &x| any | (x == f64::NEG_INFINITY)) {
        let rows = values.to_mut().chunks_exact_mut(width).enumerate();
        for (index, row) in rows.filter(|(_, row)| row.contains(&f64::NEG_INFINITY)) {
            options.interrupt.check()?;
            let covers = |point: &[f64]| weakly_dominates(point, row);
            if is_unbounded(row, reference) && !front.rows().rows().any(covers) {
                infinite.push(index);
            }
            row.copy_from_slice(reference);
        }
    }
    let candidates = Points::trusted(&values, width);
    let mut gains = at_any_scale(candidates, front.rows(), reference, |rows, front, reference| {
        measure(rows, front, reference, options)
    })?;
    infinite.into_iter().for_each(|index| gains[index] = f64::INFINITY);
    Ok(gains)
}

/// For a front in lexicographic order.
fn measure(
    candidates: Points<'_>,
    front: Points<'_>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    match *reference {
        [edge] => {
            let best = front.values().first().unwrap_or(&edge);
            Ok(candidates.values().iter().map(|x| if x < best { best - x } else { 0.0 }).collect())
        }
        [right, top] => {
            let strips = Strips::new(front.values().as_chunks().0, [right, top]);
            let mut gains = Vec::with_capacity(candidates.len());
            for batch in candidates.values().as_chunks().0.chunks(1 << 15) {
                options.interrupt.check()?;
                gains.extend(batch.iter().map(|&candidate| strips.gain(candidate)));
            }
            Ok(gains)
        }
        _ => {
            let Some(boxes) = free_boxes(candidates.len(), front, reference, options)? else {
                return exclusive_volumes(candidates, Some(front), reference, options);
            };
            let width = reference.len();
            let tasks: Vec<_> = candidates.values().chunks(gains_in_task(width) * width).collect();
            let task = |(): &mut (), task: usize, _: &_| {
                Ok(boxes.gains(tasks[task], width, options.tuning.level))
            };
            Ok(options.workers().map(tasks.len(), &mut (), task)?.concat())
        }
    }
}

/// The boxes, if there are enough candidates to repay the cost of finding them.
fn free_boxes(
    candidates: usize,
    front: Points<'_>,
    reference: &[f64],
    options: &Options,
) -> Result<Option<FreeBoxes>, Error> {
    // In a large front, measuring one candidate directly costs about a thousandth of finding all
    // the boxes.
    let repays = candidates >= 32 + (front.len() / 2).min(1000);
    let is_wanted = options.tuning.index.map_or(repays, |kind| kind == IndexKind::Tree);
    if !is_wanted || options.tuning.volume.is_some() || reference.len() > MOST_OBJECTIVES_FOR_BOXES
    {
        return Ok(None);
    }
    let most = MOST_BOXES.min(candidates.saturating_mul(256)) + 16 * front.len();
    FreeBoxes::new(front, reference, most, options)
}
