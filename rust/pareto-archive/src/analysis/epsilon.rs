//! The epsilon indicators: the greatest, over the rows of a front, of the least *gap* to a point.
//!
//! A row can raise the result only if no point covers it within the result so far. That is a test
//! of dominance, which ends at the first point that passes. Only the other rows are measured against
//! every point, and in a scattered order they are about log m of m rows.
//!
//! Source: Zitzler, Thiele, Laumanns, Fonseca and Grunert da Fonseca, "Performance assessment of
//! multiobjective optimizers: an analysis and review" (2003).

use std::ops::RangeInclusive;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use crate::index::PointSet;
use crate::points::into_points::both;
use crate::points::space::FINITE;
use crate::points::{IntoPoints, Options, Points};
use crate::support::blocks::{LANES, Lanes, below};
use crate::support::scalar::higher;
use crate::support::simd::vectorised;
use crate::support::{Error, limits};

/// Up to this many points, a scan finds a cover as soon as a tree would.
const FLAT_MAX: usize = 4096;
const SCANNED_BLOCKS: usize = 32;
/// The rows between two checks of the interrupt.
const BATCH_ROWS: usize = 512;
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
///
/// # Errors
///
/// If the front is empty, or a value is not finite. Also for any reason that
/// [every function has](crate#errors).
pub fn additive_epsilon<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let [points, front] = both(points, front, options)?;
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
///
/// # Errors
///
/// If the front is empty, or a value is not finite and above 0. Also for any reason that
/// [every function has](crate#errors).
pub fn multiplicative_epsilon<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let [points, front] = both(points, front, options)?;
    greatest_gap::<Ratio>(points.as_points(), front.as_points(), options)
}

/// By how much an oriented value is worse than a target. It never falls as the value rises.
trait Gap {
    /// No gap is less.
    const LEAST: f64;
    const ALLOWED: RangeInclusive<f64>;

    fn between(value: f64, target: f64) -> f64;

    /// The value that has a gap, rounded once, given that gap and its inverse.
    fn value_at(gap: [f64; 2], target: f64) -> f64;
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
    fn value_at([gap, _]: [f64; 2], target: f64) -> f64 {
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
    fn value_at([gap, inverse]: [f64; 2], target: f64) -> f64 {
        target * if target > 0.0 { gap } else { inverse }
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
    let (mut greatest, mut corner) = (G::LEAST, vec![0.0; width]);
    // In a large set, the tree takes over after the first few points.
    let scanned = if set.has_tree() { SCANNED_BLOCKS } else { points.len().div_ceil(LANES) };
    let (lanes, level) = (set.blocks().lanes(), options.tuning.level);
    let scanned = &lanes[..lanes.len().min(scanned * width)];
    let mut pacer = options.interrupt.pacer();
    // In a sorted front, row after row could raise the result, so the first passes take long steps.
    for step in (0..=front.len().ilog(STEP_RATIO)).rev().map(|pass| STEP_RATIO.pow(pass)) {
        for mut rows in front.values().chunks(BATCH_ROWS.saturating_mul(step * width)) {
            pacer.advance(BATCH_ROWS * 64)?;
            while let Some(start) =
                first_uncovered::<G>(scanned, rows, step, greatest, &mut corner, level)
            {
                pacer.advance(points.len().min(FLAT_MAX))?;
                let row = &rows[start..][..width];
                if !is_covered::<G>(&set, row, greatest, &mut corner) {
                    greatest = higher(greatest, least_gap::<G>(lanes, row, level));
                }
                rows = rows.get(start + step * width..).unwrap_or_default();
            }
        }
    }
    Ok(greatest)
}

/// Where the first of every `step`-th row starts that no point covers with room to spare. This settles
/// nearly all rows, and needs no division.
fn first_uncovered<G: Gap>(
    points: &[Lanes],
    rows: &[f64],
    step: usize,
    gap: f64,
    corner: &mut [f64],
    level: Level,
) -> Option<usize> {
    // Rounding this up errs on the safe side.
    let (inverse, first) = ((1.0 / gap).next_up(), rows.get(..corner.len())?);
    vectorised!(level, simd, first => {
        let corner = &mut corner[..first.len()];
        'rows: for start in (0..rows.len()).step_by(step * first.len()) {
            for (value, &target) in corner.iter_mut().zip(&rows[start..][..first.len()]) {
                *value = G::value_at([gap, inverse], target);
            }
            for block in points.chunks_exact(first.len()) {
                if below(simd, block, corner).any_true() {
                    continue 'rows;
                }
            }
            return Some(start);
        }
        None
    })
}

/// Whether some point is sure to be within the gap. Unlike `first_uncovered`, it accepts one that is
/// exactly at the gap, as when the two sets share rows.
fn is_covered<G: Gap>(points: &PointSet, row: &[f64], gap: f64, corner: &mut [f64]) -> bool {
    for (worst, &target) in corner.iter_mut().zip(row) {
        let value = G::value_at([gap, 1.0 / gap], target);
        let tries = [value, value.next_down(), value.next_down().next_down()];
        let is_within = |value: &f64| G::between(*value, target) <= gap;
        *worst = tries.into_iter().find(is_within).unwrap_or(f64::NEG_INFINITY);
    }
    points.covers(corner)
}

fn least_gap<G: Gap>(points: &[Lanes], row: &[f64], level: Level) -> f64 {
    vectorised!(level, simd => {
        let mut least = f64x8::splat(simd, f64::INFINITY);
        for block in points.chunks_exact(row.len()) {
            let mut gaps = f64x8::splat(simd, G::LEAST);
            for (lanes, &target) in block.iter().zip(row) {
                // The NaN of a vacant lane fails both comparisons, so it stays and is then passed over.
                let next = Lanes(lanes.0.map(|value| G::between(value, target))).load(simd);
                gaps = gaps.simd_gt(next).select(gaps, next);
            }
            least = gaps.simd_lt(least).select(gaps, least);
        }
        least.reduce_min()
    })
}
