//! The epsilon indicators: the greatest, over the rows of a front, of the least *gap* to a point.
//!
//! A row can raise the result only if no point covers it within the result so far. That is a test
//! of dominance, which ends at the first point that passes. Only the other rows are measured against
//! every point, and in a scattered order they are about log m of m rows.
//!
//! Source: Zitzler, Thiele, Laumanns, Fonseca and Grunert da Fonseca, "Performance assessment of
//! multiobjective optimizers: an analysis and review" (2003).

use std::ops::RangeInclusive;

use crate::index::PointSet;
use crate::points::space::FINITE;
use crate::points::{IntoPoints, Options, Points};
use crate::support::scalar::{higher, lower};
use crate::support::{Error, limits};

/// Up to this many points, a scan finds a cover as soon as a tree would.
const FLAT_MAX: usize = 4096;
/// Rows are visited in passes, each with a step this many times smaller than the last.
const STEP_RATIO: usize = 16;

/// The least amount by which the points must all be improved, in every objective, to cover the
/// front (Zitzler et al., 2003). It is negative if they dominate it with room to spare, and
/// infinite if there are none.
///
/// ```
/// use pareto_archive::{Options, additive_epsilon};
///
/// let front = [[0.0, 3.0], [3.0, 0.0]];
/// assert_eq!(additive_epsilon(&[[1.0, 2.0]], &front, &Options::new())?, 2.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn additive_epsilon<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let (points, front) = (points.into_points()?, front.into_points()?);
    Ok(greatest_gap::<Difference>(points.as_points(), front.as_points(), options)? + 0.0)
}

/// The least factor by which the points must all be improved, in every objective, to cover the
/// front (Zitzler et al., 2003). It is under 1 if they dominate it with room to spare, and infinite
/// if there are none. All values must be above 0.
///
/// ```
/// use pareto_archive::{Options, multiplicative_epsilon};
///
/// let front = [[1.0, 4.0], [4.0, 1.0]];
/// assert_eq!(multiplicative_epsilon(&[[2.0, 3.0]], &front, &Options::new())?, 3.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn multiplicative_epsilon<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let (points, front) = (points.into_points()?, front.into_points()?);
    greatest_gap::<Ratio>(points.as_points(), front.as_points(), options)
}

/// By how much an oriented value is worse than a target. It never falls as the value rises.
trait Gap {
    /// No gap is less.
    const LEAST: f64;
    const ALLOWED: RangeInclusive<f64>;

    fn between(value: f64, target: f64) -> f64;

    /// The float nearest to the value that has this gap.
    fn value_at(gap: f64, target: f64) -> f64;
}

struct Difference;
struct Ratio;

impl Gap for Difference {
    const LEAST: f64 = f64::NEG_INFINITY;
    const ALLOWED: RangeInclusive<f64> = FINITE;

    #[inline(always)]
    fn between(value: f64, target: f64) -> f64 {
        value - target
    }

    #[inline(always)]
    fn value_at(gap: f64, target: f64) -> f64 {
        target + gap
    }
}

/// Only a maximised objective is negative once oriented, and there the smaller magnitude is worse.
impl Gap for Ratio {
    const LEAST: f64 = 0.0;
    const ALLOWED: RangeInclusive<f64> = f64::MIN_POSITIVE..=f64::MAX;

    #[inline(always)]
    fn between(value: f64, target: f64) -> f64 {
        if target > 0.0 { value / target } else { target / value }
    }

    #[inline(always)]
    fn value_at(gap: f64, target: f64) -> f64 {
        if target > 0.0 { target * gap } else { target / gap }
    }
}

fn greatest_gap<G: Gap>(
    points: Points<'_>,
    front: Points<'_>,
    options: &Options,
) -> Result<f64, Error> {
    if front.is_empty() {
        return Err(Error::setting("the number of points in the front", 0, "at least 1"));
    }
    let width = front.n_objectives();
    let space = options.space(width)?.allowing(|_| G::ALLOWED);
    let (points, front) = (space.checked_rows(points)?, space.checked_rows(front)?);
    let [points, front] = [&points, &front].map(|values| Points::trusted(values, width));
    let set = PointSet::of(points, limits::rows(points.len())? > FLAT_MAX, options.tuning);
    let (mut greatest, mut worst_cover) = (G::LEAST, vec![0.0; width]);
    let mut pacer = options.interrupt.pacer();
    for row in scattered(front.len()).map(|row| front.row(row)) {
        pacer.advance(points.len().min(FLAT_MAX) / 8 + 1)?;
        for (worst, &target) in worst_cover.iter_mut().zip(row) {
            let value = G::value_at(greatest, target);
            // If rounding has put it beyond the gap, the float below is within it.
            *worst = if G::between(value, target) <= greatest { value } else { value.next_down() };
        }
        if !set.covers(&worst_cover) {
            pacer.advance(points.len())?;
            let gap = |point: &[f64]| {
                let each = point.iter().zip(row).map(|(&value, &target)| G::between(value, target));
                each.fold(G::LEAST, higher)
            };
            greatest = higher(greatest, points.rows().map(gap).fold(f64::INFINITY, lower));
        }
    }
    Ok(greatest)
}

/// All numbers below `count`, some more than once, in ever finer steps. In a sorted front, row after
/// row could otherwise raise the result.
fn scattered(count: usize) -> impl Iterator<Item = usize> {
    (0..=count.ilog(STEP_RATIO))
        .rev()
        .flat_map(move |pass| (0..count).step_by(STEP_RATIO.pow(pass)))
}
