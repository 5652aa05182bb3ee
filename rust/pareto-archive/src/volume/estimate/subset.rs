//! Choosing the rows that keep the most volume along fixed rays.
//!
//! The rows come in a shuffled order, and each replaces the chosen row that would contribute least
//! beside it, if it contributes more. Every swap raises the estimate. A row costs one trial of the
//! ray table, and the rows are never filtered as a whole, which in many objectives costs n².

use std::sync::Arc;

use super::{FixedRays, RayTable, Trial, default_fixed_rays};
use crate::fronts::filter::mark;
use crate::points::space::extent;
use crate::points::{IntoPoints, Options, Points};
use crate::support::{Draws, Error, Interrupt};
use crate::volume::clipped::ClippedRows;
use crate::volume::reference::{MARGIN, reference_point};
use crate::volume::select;

/// On fewer rows there is time for more rays, up to four times as many.
const MANY_ROWS: usize = 40_000;
/// The rows in one task of a thread.
const TASK_ROWS: usize = 64;

/// Like [`select`](crate::select()), but by an estimate of the volume, so that it is quick in any
/// number of objectives.
///
/// A row costs about as much as an offer to an
/// [`EstimatedHypervolume`](crate::EstimatedHypervolume) of capacity `count`. The choice is the same
/// on any machine and any number of threads. In two objectives it is the exact one.
///
/// ```
/// use pareto_archive::{Options, select_by_estimate};
///
/// let points = [[0.0, 9.0, 9.0], [2.0, 3.0, 2.0], [2.0, 3.1, 1.9], [7.0, 0.0, 1.0]];
/// assert_eq!(select_by_estimate(&points, 2, Some(&[10.0; 3]), &Options::new())?, [1, 3]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn select_by_estimate<'a>(
    points: impl IntoPoints<'a>,
    count: usize,
    reference: Option<&[f64]>,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let points = points.into_points()?;
    let points = points.as_points();
    // The exact function also gives the errors, and fills up once every row with volume is taken.
    let exactly = || select(points, count, reference, options);
    if points.n_objectives() <= 2 || count == 0 || count >= points.len() {
        return exactly();
    }
    let Some(edge) = reference
        .map_or_else(|| front_reference(points, options), |given| Ok(Some(given.to_vec())))?
    else {
        return exactly();
    };
    let clipped = ClippedRows::new(points, &edge, options)?;
    clipped.require_bounded(options)?;
    if clipped.origins.len() <= count {
        return exactly();
    }
    let mut chosen = swap_in(&clipped, count, options)?;
    // In lexicographic order, the first row that is no worse than a given one is nondominated.
    let rows = clipped.rows();
    for row in &mut chosen {
        options.interrupt.check()?;
        *row = rows.rows().position(|other| is_no_worse(other, rows.row(*row))).unwrap_or(*row);
    }
    chosen.sort_unstable();
    chosen.dedup();
    if chosen.len() < count {
        let mut is_spare = mark(rows, false, options)?;
        chosen.iter().for_each(|&row| is_spare[row] = false);
        let spare = shuffled(rows.len()).into_iter().filter(|&row| is_spare[row]);
        chosen.extend(spare.take(count - chosen.len()));
        if chosen.len() < count {
            return exactly();
        }
    }
    chosen.iter_mut().for_each(|row| *row = clipped.origins[*row]);
    chosen.sort_unstable();
    Ok(chosen)
}

/// The rows that hold the places after every row has had its turn.
fn swap_in(clipped: &ClippedRows, count: usize, options: &Options) -> Result<Vec<usize>, Error> {
    let (depths, width) = (shares_of_depth(clipped.clone()), clipped.reference.len());
    let of = |row: usize| &depths[row * width..][..width];
    let order = shuffled(clipped.origins.len());
    let mut chosen = order[..count].to_vec();
    let effort = (MANY_ROWS / order.len().max(100 * count)).clamp(1, 4);
    let rays = FixedRays::new(effort * default_fixed_rays(count), width, 0, &options.interrupt)?;
    let members = chosen.iter().flat_map(|&row| of(row)).copied().collect();
    let (level, interrupt) = (options.tuning.level, &options.interrupt);
    let mut table = RayTable::new(Arc::new(rays), members, |_| true, 0.0, level, interrupt)?;
    let (mut workers, mut trial, mut done) = (options.workers(), Trial::default(), count);
    while done < order.len() {
        // Threads try a stretch of rows on the table as it stands. Few pass, and those go in turn.
        let stretch = &order[done..order.len().min(done + done.div_ceil(8))];
        let screen = |trial: &mut Trial, task: usize, _: &Interrupt| {
            let rows = stretch[task * TASK_ROWS..].iter().take(TASK_ROWS).copied();
            let passes = |&row: &usize| {
                table.try_point(of(row), trial);
                table.needs_new_quantum(trial) || trial.weakest().next().is_some()
            };
            Ok(rows.filter(passes).collect::<Vec<_>>())
        };
        for row in workers.map(stretch.len().div_ceil(TASK_ROWS), &mut trial, screen)?.concat() {
            interrupt.check()?;
            table.contest(of(row), &mut trial);
            let weakest = trial.weakest().next();
            if let Some(place) = weakest {
                table.remove(place, &mut trial);
                table.insert(place, of(row), &mut trial);
                chosen[place] = row;
            }
        }
        done += stretch.len();
    }
    Ok(chosen)
}

/// How far inside the reference each value lies, as a share of the most in its objective.
fn shares_of_depth(mut clipped: ClippedRows) -> Vec<f32> {
    clipped.balance();
    let (best, _) = extent(clipped.rows().rows(), clipped.reference.len());
    let sides = clipped.reference.iter().zip(&best).cycle();
    let share = |(x, (edge, best)): (&f64, (&f64, &f64))| ((edge - x) / (edge - best)) as f32;
    clipped.values.iter().zip(sides).map(share).collect()
}

fn shuffled(count: usize) -> Vec<usize> {
    let (mut order, mut draws) = ((0..count).collect::<Vec<_>>(), Draws::new(1, 0));
    (1..count).for_each(|at| order.swap(at, draws.below(at + 1)));
    order
}

#[inline(always)]
fn is_no_worse(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

/// The reference that `select` takes by default, or none if the front is not finite.
fn front_reference(points: Points<'_>, options: &Options) -> Result<Option<Vec<f64>>, Error> {
    let (width, space) = (points.n_objectives(), options.space(points.n_objectives())?);
    let values = space.checked_rows(points)?;
    let rows = Points::trusted(&values, width);
    let (best, _) = extent(rows.rows(), width);
    let worst = match worst_of_front(rows, &options.interrupt)? {
        Some(worst) => worst,
        None => {
            let marks = mark(rows, false, options)?;
            extent(rows.rows().zip(marks).filter(|pair| pair.1).map(|pair| pair.0), width).1
        }
    };
    let corners = [space.oriented(&best), space.oriented(&worst)].concat();
    if corners.iter().any(|value| !value.is_finite()) {
        return Ok(None);
    }
    reference_point(&[Points::trusted(&corners, width)], MARGIN, options).map(Some)
}

/// Each objective's worst value among the nondominated rows, found by trying the worst rows first.
/// It gives up if very many of those are dominated.
fn worst_of_front(rows: Points<'_>, interrupt: &Interrupt) -> Result<Option<Vec<f64>>, Error> {
    /// The passes over the rows that the search may take in each objective.
    const MOST_PASSES: usize = 32;
    let (mut worst, mut order) = (Vec::new(), (0..rows.len()).collect::<Vec<_>>());
    // The rows that have dominated one are likely to dominate the next, so they are asked first.
    let mut strong: Vec<&[f64]> = Vec::new();
    for objective in 0..rows.n_objectives() {
        order.sort_unstable_by(|&a, &b| rows.row(b)[objective].total_cmp(&rows.row(a)[objective]));
        let (mut compared, mut pacer) = (0, interrupt.pacer());
        for row in order.iter().map(|&row| rows.row(row)) {
            let beats = |other: &[f64]| is_no_worse(other, row) && other != row;
            let Some(at) = strong.iter().copied().chain(rows.rows()).position(beats) else {
                worst.push(row[objective]);
                break;
            };
            strong.extend(at.checked_sub(strong.len()).map(|index| rows.row(index)));
            compared += at + 1;
            pacer.advance(at + 1)?;
            if compared > MOST_PASSES * rows.len() {
                return Ok(None);
            }
        }
    }
    Ok(Some(worst))
}
