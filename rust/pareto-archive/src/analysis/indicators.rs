//! How far a set of points falls short of a front.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::points::space::FINITE;
use crate::points::{Options, Points};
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
    points: impl Into<Points<'a>>,
    front: impl Into<Points<'a>>,
    options: &Options,
) -> Result<f64, Error> {
    let gaps = least_gaps::<false>(points.into(), front.into(), options)?;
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
    points: impl Into<Points<'a>>,
    front: impl Into<Points<'a>>,
    options: &Options,
) -> Result<f64, Error> {
    let (points, front) = (points.into(), front.into());
    let gaps = least_gaps::<true>(points, front, options)?;
    let mean = Sum::of(gaps.iter().map(|squared| squared.sqrt())) / front.len() as f64;
    if mean.is_infinite() && !points.is_empty() {
        return Err(Error::Overflow { name: "the square of a distance" });
    }
    Ok(mean)
}

/// For each row of the front, how far the nearest point falls short of it: by the sum of squares,
/// or else in its worst objective.
fn least_gaps<const SQUARES: bool>(
    points: Points<'_>,
    front: Points<'_>,
    options: &Options,
) -> Result<Vec<f64>, Error> {
    if front.is_empty() {
        return Err(Error::setting("the number of points in the front", 0, "at least 1"));
    }
    let (count, width) = (points.len(), front.n_objectives());
    let space = options.space(width)?.allowing(|_| FINITE);
    let (points, front) = (space.checked_rows(points)?, space.checked_rows(front)?);
    let mut blocks = Blocks::default();
    blocks.refill(&points, width);
    // Copies of a point change no minimum, and unlike vacant lanes they need no care.
    (count..count.next_multiple_of(LANES)).for_each(|spare| blocks.set(spare, &points[..width]));
    let tasks: Vec<&[f64]> =
        front.chunks((TASK_WORK / (points.len() + width)).max(1) * width).collect();
    let least_gap = |target: &[f64]| {
        vectorised!(options.tuning.level, simd, target => {
            let zero = f64x8::splat(simd, 0.0);
            let mut least = f64x8::splat(simd, f64::INFINITY);
            for block in blocks.lanes().chunks_exact(target.len()) {
                let mut gap = f64x8::splat(simd, if SQUARES { 0.0 } else { f64::NEG_INFINITY });
                for (lanes, &value) in block.iter().zip(target) {
                    let short = lanes.load(simd) - value;
                    gap = if SQUARES { gap + short.max(zero) * short.max(zero) } else { gap.max(short) };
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
