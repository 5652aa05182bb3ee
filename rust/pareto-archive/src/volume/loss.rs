//! The share of a front's volume that some sets fail to cover, estimated where it must be.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::clipped::{ClippedRows, times_power_of_two};
use crate::points::{Options, Points};
use crate::support::blocks::Blocks;
use crate::support::simd::vectorised;
use crate::support::{Draws, Error};

/// The most rows whose exact volume takes seconds, from 4 objectives up. The last goes for all more.
const MOST_EXACT_ROWS: [usize; 8] = [200_000, 30_000, 3000, 800, 300, 150, 100, 24];
const RAYS: u64 = 1 << 15;

/// What [`hypervolume_losses`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Losses {
    /// For each set, 1 less its volume over the front's. All are 0 if the front has no volume.
    pub shares: Vec<f64>,
    /// False if the front was too large for an exact volume.
    pub are_exact: bool,
}

/// The share of the front's hypervolume that each set loses.
///
/// Where an exact volume would take more than seconds, every volume is estimated along the same
/// 32,768 rays from the reference, so that the errors largely cancel.
///
/// ```
/// use pareto_archive::{Options, hypervolume_losses};
///
/// let front = [[0.0, 2.0], [2.0, 0.0]];
/// let losses = hypervolume_losses(&[front[..1].into()], &front, &[4.0, 4.0], &Options::new())?;
/// assert_eq!(losses.shares, [1.0 - 8.0 / 12.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn hypervolume_losses<'a>(
    sets: &[Points<'_>],
    front: impl Into<Points<'a>>,
    reference: &[f64],
    options: &Options,
) -> Result<Losses, Error> {
    let front = ClippedRows::new(front.into(), reference, options)?;
    front.require_bounded(options)?;
    let limit = reference.len().checked_sub(4).map(|more| MOST_EXACT_ROWS[more.min(7)]);
    let are_exact = limit.is_none_or(|limit| front.origins.len() <= limit);
    let shifts = front.shifts();
    let best = crate::points::space::extent(front.rows().rows(), reference.len()).0;
    let measure = |mut clipped: ClippedRows| {
        clipped.require_bounded(options)?;
        clipped.shift(&shifts);
        let best = best.iter().zip(&shifts).map(|(&low, &by)| times_power_of_two(low, by));
        match clipped.values.is_empty() {
            true => Ok(0.0),
            false if are_exact => super::total(&clipped, options),
            false => estimate(&clipped, &best.collect::<Vec<_>>(), options),
        }
    };
    let whole = measure(front)?;
    let share = |&set: &Points<'_>| {
        let volume = measure(ClippedRows::new(set, reference, options)?)?;
        Ok(if whole > 0.0 { 1.0 - volume / whole } else { 0.0 })
    };
    Ok(Losses { shares: sets.iter().map(share).collect::<Result<_, Error>>()?, are_exact })
}

/// The share of the box from `best` to the reference that the rows dominate. If a ray towards a
/// random point of the box is dominated for a share s of its way, so is sᴷ of the cone around it.
fn estimate(clipped: &ClippedRows, best: &[f64], options: &Options) -> Result<f64, Error> {
    let (width, edges) = (best.len(), clipped.reference.iter().zip(best).cycle());
    let depths = clipped.values.iter().zip(edges).map(|(x, (edge, low))| (edge - x) / (edge - low));
    let mut blocks = Blocks::default();
    blocks.refill(&depths.collect::<Vec<_>>(), width);
    let (mut sum, mut slowness, mut pacer) = (0.0, vec![0.0; width], options.interrupt.pacer());
    for ray in 0..RAYS {
        pacer.advance(clipped.origins.len())?;
        let mut draws = Draws::new(0, ray);
        slowness.fill_with(|| draws.below(1 << 30) as f64 + 0.5);
        let longest = slowness.iter().copied().fold(0.0, f64::max);
        slowness.iter_mut().for_each(|step| *step = longest / *step);
        let reach = vectorised!(options.tuning.level, simd => {
            let mut farthest = f64x8::splat(simd, 0.0);
            for block in blocks.lanes().chunks_exact(width) {
                let mut reach = block[0].load(simd) * slowness[0];
                for (lanes, &factor) in block.iter().zip(&slowness).skip(1) {
                    reach = reach.min(lanes.load(simd) * factor);
                }
                farthest = reach.simd_gt(farthest).select(reach, farthest);
            }
            farthest.reduce_max()
        });
        sum += reach.powi(width as i32);
    }
    Ok(sum / RAYS as f64)
}
