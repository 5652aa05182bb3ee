//! How far a set of points falls short of a front.
//!
//! Each indicator finds, for each row of the front, the *gap* to the nearest of the points, and
//! then takes the greatest gap or the mean. Every pair is measured, eight points at a time, so the
//! cost is the product of the two sizes.
//!
//! Sources: Zitzler, Thiele, Laumanns, Fonseca and Grunert da Fonseca, "Performance assessment of
//! multiobjective optimizers: an analysis and review" (2003), for the epsilon indicators; Ishibuchi,
//! Masuda, Tanigaki and Nojima, "Modified distance calculation in generational distance and
//! inverted generational distance" (2015), for IGD+.

use std::ops::RangeInclusive;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::points::space::FINITE;
use crate::points::{IntoPoints, Options, Points};
use crate::support::blocks::{Blocks, LANES};
use crate::support::simd::vectorised;
use crate::support::{Error, Sum};

/// Comparisons of two values in one task of a thread.
const TASK_WORK: usize = 1 << 20;

/// The least amount by which the points must all be improved, in every objective, to cover the
/// front (Zitzler et al., 2003). It is negative if they dominate it with room to spare, and
/// infinite if there are none. The cost is the product of the two sizes.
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
    let gaps = least_gaps::<Difference>(points.as_points(), front.as_points(), options)?;
    Ok(gaps.into_iter().fold(f64::NEG_INFINITY, f64::max) + 0.0)
}

/// The mean distance from a point of the front to the region that the points dominate (Ishibuchi
/// et al., 2015). It is infinite if there are none. The cost is the product of the two sizes.
///
/// ```
/// use pareto_archive::{Options, igd_plus};
///
/// let front = [[0.0, 3.0], [3.0, 0.0]];
/// assert_eq!(igd_plus(&[[1.0, 2.0]], &front, &Options::new())?, 1.5);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn igd_plus<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    mean_distance::<SquaredShortfall>(
        points.into_points()?.as_points(),
        front.into_points()?.as_points(),
        options,
    )
}

/// The inverted generational distance: the mean Euclidean distance from a point of the front to the
/// nearest of the points. It is infinite if there are none. The cost is the product of the two sizes.
///
/// Unlike [`igd_plus`], it can prefer a set to another that dominates it.
///
/// ```
/// use pareto_archive::{Options, igd};
///
/// let front = [[0.0, 4.0], [3.0, 1.0]];
/// assert_eq!(igd(&[[3.0, 0.0]], &front, &Options::new())?, 3.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn igd<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    mean_distance::<SquaredDistance>(
        points.into_points()?.as_points(),
        front.into_points()?.as_points(),
        options,
    )
}

/// The least factor by which the points must all be improved, in every objective, to cover the
/// front (Zitzler et al., 2003). It is under 1 if they dominate it with room to spare, and infinite
/// if there are none. All values must be above 0. The cost is the product of the two sizes.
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
    let gaps = least_gaps::<Ratio>(points.as_points(), front.as_points(), options)?;
    Ok(gaps.into_iter().fold(0.0, f64::max))
}

/// A way to measure the gap from some points to a row of the front, one objective at a time.
trait Gap {
    /// The gap before any objective is counted.
    const START: f64 = 0.0;
    const ALLOWED: RangeInclusive<f64> = FINITE;

    /// The gaps with one more objective, in which the points have `values` and the row `target`.
    fn widen<S: Simd>(simd: S, gaps: f64x8<S>, values: f64x8<S>, target: f64) -> f64x8<S>;
}

/// The most by which a point is worse in any objective.
struct Difference;
/// The greatest factor by which a point is worse in any objective.
struct Ratio;
/// The square of the Euclidean distance.
struct SquaredDistance;
/// The same, over only the objectives in which the point is worse.
struct SquaredShortfall;

impl Gap for Difference {
    const START: f64 = f64::NEG_INFINITY;

    #[inline(always)]
    fn widen<S: Simd>(_: S, gaps: f64x8<S>, values: f64x8<S>, target: f64) -> f64x8<S> {
        gaps.max(values - target)
    }
}

impl Gap for Ratio {
    const ALLOWED: RangeInclusive<f64> = f64::MIN_POSITIVE..=f64::MAX;

    #[inline(always)]
    fn widen<S: Simd>(simd: S, gaps: f64x8<S>, values: f64x8<S>, target: f64) -> f64x8<S> {
        // Only a maximised objective is negative once oriented, and there the smaller magnitude is
        // worse.
        gaps.max(if target > 0.0 { values / target } else { f64x8::splat(simd, target) / values })
    }
}

impl Gap for SquaredDistance {
    #[inline(always)]
    fn widen<S: Simd>(_: S, gaps: f64x8<S>, values: f64x8<S>, target: f64) -> f64x8<S> {
        gaps + (values - target) * (values - target)
    }
}

impl Gap for SquaredShortfall {
    #[inline(always)]
    fn widen<S: Simd>(simd: S, gaps: f64x8<S>, values: f64x8<S>, target: f64) -> f64x8<S> {
        let shortfall = (values - target).max(f64x8::splat(simd, 0.0));
        gaps + shortfall * shortfall
    }
}

/// The mean of the roots of the least gaps, which are squares.
fn mean_distance<G: Gap>(
    points: Points<'_>,
    front: Points<'_>,
    options: &Options,
) -> Result<f64, Error> {
    let gaps = least_gaps::<G>(points, front, options)?;
    let mean = Sum::of(gaps.iter().map(|squared| squared.sqrt())) / front.len() as f64;
    if mean.is_infinite() && !points.is_empty() {
        return Err(Error::Overflow { name: "the square of a distance" });
    }
    Ok(mean)
}

/// For each row of the front, the gap to the nearest of the points.
fn least_gaps<G: Gap>(
    points: Points<'_>,
    front: Points<'_>,
    options: &Options,
) -> Result<Vec<f64>, Error> {
    if front.is_empty() {
        return Err(Error::setting("the number of points in the front", 0, "at least 1"));
    }
    let (count, width) = (points.len(), front.n_objectives());
    let space = options.space(width)?.allowing(|_| G::ALLOWED);
    let (points, front) = (space.checked_rows(points)?, space.checked_rows(front)?);
    let mut blocks = Blocks::of(&points, width);
    // The last block is padded with copies of a point, which change no minimum and need no mask.
    (count..count.next_multiple_of(LANES)).for_each(|spare| blocks.set(spare, &points[..width]));
    let tasks: Vec<&[f64]> =
        front.chunks((TASK_WORK / (points.len() + width)).max(1) * width).collect();
    let least_gap = |target: &[f64]| {
        vectorised!(options.tuning.level, simd, target => {
            let mut least = f64x8::splat(simd, f64::INFINITY);
            for block in blocks.lanes().chunks_exact(target.len()) {
                let mut gap = f64x8::splat(simd, G::START);
                for (lanes, &value) in block.iter().zip(target) {
                    gap = G::widen(simd, gap, lanes.load(simd), value);
                }
                least = least.min(gap);
            }
            least.reduce_min()
        })
    };
    let task = |(): &mut (), task: usize, _: &_| {
        Ok(tasks[task].chunks_exact(width).map(least_gap).collect::<Vec<f64>>())
    };
    Ok(options.workers().map(tasks.len(), &mut (), task)?.concat())
}
