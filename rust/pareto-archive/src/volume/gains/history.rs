//! The volume after each row of a run, as a running sum of each row's own gain.
//!
//! In two objectives a staircase gives each gain in O(log n). In three and four, the space is cut
//! into boxes by the first row that dominates each, and a row gains its own boxes. In more, each
//! row that enters the front is measured against the front that it met.

use std::ops::ControlFlow;

use super::tiling::{Tile, tile};
use super::{is_unbounded, replay};
use crate::index::Staircase;
use crate::points::dominance::is_inside;
use crate::points::{IntoPoints, Options, Points};
use crate::support::{Error, Sum};
use crate::volume::clipped::checked_reference;
use crate::volume::scaling::at_any_scale;
use crate::volume::sweep_2d::area_gained;

/// In more objectives a row has so many boxes that searching all rows for each is slower than `replay`.
const MOST_OBJECTIVES_TO_TILE: usize = 4;

/// The volume after each row: entry `i` is that of the rows up to and including row `i`.
///
/// It never falls, and it stays exactly level at a row that adds nothing. From a row that is inside
/// the reference and infinitely good, it is infinite.
///
/// ```
/// use pareto_archive::{Options, hypervolume_history};
///
/// let points = [[2.0, 2.0], [2.5, 2.5], [1.0, 2.0]];
/// assert_eq!(hypervolume_history(&points, &[3.0, 3.0], &Options::new())?, [1.0, 1.0, 2.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN, or the reference is not one finite number for each objective. Also for any
/// reason that [every function has](crate#errors).
pub fn hypervolume_history<'a>(
    points: impl IntoPoints<'a>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    history(points.into_points_for(Some(reference), options)?.as_points(), reference, options)
}

fn history(points: Points<'_>, reference: &[f64], options: &Options) -> Result<Vec<f64>, Error> {
    let (space, reference) = checked_reference(points, reference, options)?;
    let (values, width) = (space.checked_rows(points)?, reference.len());
    let bounded = values.chunks_exact(width).take_while(|row| !is_unbounded(row, &reference));
    let rows = Points::trusted(&values[..bounded.count() * width], width);
    let mut volumes = at_any_scale(rows, Points::trusted(&[], width), &reference, |rows, _, r| {
        gains(rows, r, options)
    })?;
    let (mut sum, mut volume) = (Sum::default(), 0.0);
    for entry in &mut volumes {
        sum.add(*entry);
        // The sum's error term is rounded too, so the maximum keeps the history from ever falling.
        volume = sum.value().max(volume);
        *entry = volume;
    }
    volumes.resize(points.len(), f64::INFINITY);
    Ok(volumes)
}

/// What each row adds to those before it.
fn gains(rows: Points<'_>, reference: &[f64], options: &Options) -> Result<Vec<f64>, Error> {
    let (mut gains, mut pacer) = (vec![0.0; rows.len()], options.interrupt.pacer());
    let inside = rows.rows().enumerate().filter(|(_, row)| is_inside(row, reference));
    match *reference {
        [mut best] => {
            for (index, row) in inside {
                if row[0] < best {
                    (gains[index], best) = (best - row[0], row[0]);
                }
            }
        }
        [right, top] => {
            let mut staircase = Staircase::default();
            for (index, row) in inside {
                pacer.advance(1)?;
                gains[index] =
                    area_gained(&mut staircase, [row[0], row[1]], [right, top]).unwrap_or(0.0);
            }
        }
        _ if reference.len() <= MOST_OBJECTIVES_TO_TILE && options.tuning.volume.is_none() => {
            _ = tile(rows, reference, options, &mut |Tile { row, low, high }| {
                if let Some(row) = row {
                    gains[row] +=
                        low.iter().zip(high).map(|(low, high)| high - low).product::<f64>();
                }
                ControlFlow::Continue(())
            })?;
        }
        _ => replay::fill_gains(&mut gains, rows, reference, options)?,
    }
    Ok(gains)
}
