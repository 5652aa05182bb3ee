//! Volumes along rays from the reference, for where the exact ones cost too much.
//!
//! One volume is estimated on rays that suit its points (`sampling`). Choosing among points needs
//! one measure for all the sets that it compares, so there the rays are fixed (`ray_table`).

mod fixed_rays;
mod front_reference;
mod overlap;
mod ray_filter;
mod ray_table;
mod reach;
mod sampling;
mod subset;

pub(crate) use fixed_rays::FixedRays;
pub(crate) use ray_table::{LEAST_QUANTUM, RayTable, Trial};
pub(super) use subset::choose_by_estimate;

use super::clipped::ClippedRows;
use crate::points::{IntoPoints, Options};
use crate::support::parallel::Workers;
use crate::support::{Draws, Error, limits};
use sampling::Sampler;

/// With this many batches, the estimated standard error is nearly as reliable as the true one.
const BATCHES: usize = 64;
/// The shares of the rays through the bounding box that a pilot run chooses from.
const OUTER_SHARES: [f64; 3] = [0.0, 0.5, 0.9];
const PILOT_RAYS: usize = 1024;
/// By default there are enough rays for this relative error, within the bounds below.
const WANTED_ERROR: f64 = 0.0005;
const DEFAULT_RAYS: (usize, usize) = (1 << 14, 1 << 17);
/// The default exceeds its lower bound only while rays times rows stay under this.
const DEFAULT_WORK: usize = 1 << 27;

/// The number of fixed rays for choosing `count` points.
pub(crate) fn default_fixed_rays(count: usize) -> usize {
    count.saturating_mul(320).clamp(1 << 13, 1 << 18)
}

/// What [`estimate_hypervolume`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimated volume.
    pub value: f64,
    /// One standard error. About 95% of estimates lie within two of them of the exact volume.
    pub error: f64,
}

/// An unbiased estimate of the [`hypervolume`](crate::hypervolume), in O(rays·n·K).
///
/// By default there are 16,384 to 131,072 rays: what a pilot run finds enough for an error of
/// 0.05%, but fewer on many rows. The same seed gives the same bits on any machine and any number of
/// threads. A volume of one box or none, or an infinite one, is exact and has an error of 0.
///
/// ```
/// use pareto_archive::{Options, estimate_hypervolume};
///
/// let points = [[1.0, 2.0], [2.0, 1.0]];
/// let estimate = estimate_hypervolume(&points, &[3.0, 3.0], None, 0, &Options::new())?;
/// assert!((estimate.value - 3.0).abs() < 4.0 * estimate.error);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`hypervolume`](crate::hypervolume), and if there are fewer than two `rays`.
pub fn estimate_hypervolume<'a>(
    points: impl IntoPoints<'a>,
    reference: &[f64],
    rays: Option<usize>,
    seed: u64,
    options: &Options,
) -> Result<Estimate, Error> {
    let points = points.into_points_for(Some(reference), options)?;
    /// Filtering takes up to n²·K, which for more rows may cost more than the rays that it saves.
    const MOST_ROWS_TO_FILTER: usize = 1 << 17;
    let points = points.as_points();
    let rays = rays.map(limits::sampled_rays).transpose()?;
    let mut clipped = ClippedRows::new(points, reference, options)?;
    let is_unbounded = clipped.unbounded_value().is_some();
    if !is_unbounded && (2..=MOST_ROWS_TO_FILTER).contains(&clipped.origins.len()) {
        let marks = crate::fronts::filter::mark(clipped.rows(), false, options)?;
        clipped.retain(|row, _| marks[row]);
    }
    if is_unbounded || clipped.origins.len() < 2 {
        return Ok(Estimate { value: super::hypervolume(points, reference, options)?, error: 0.0 });
    }
    let exponent = clipped.balance();
    let sampler = weighted_sampler(&clipped, &[], options)?;
    let (shares, error) = Batches::new(&sampler, seed, options).planned(rays)?;
    // Single precision shifts a reach by some parts in 2²⁴, and its K-th power by K times that.
    let error = error.max(shares[0] * reference.len() as f64 * f64::from(f32::EPSILON));
    let value = sampler.volume(shares[0], exponent);
    Ok(Estimate { value, error: sampler.volume(error, exponent) })
}

/// The ratio of each set's volume to the front's, all along the same rays. All must have been
/// rescaled by the same shifts.
pub(super) fn shares_of_front(
    sets: &[ClippedRows],
    front: &ClippedRows,
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let sampler = weighted_sampler(front, sets, options)?;
    let (shares, _) = Batches::new(&sampler, 0, options).planned(None)?;
    Ok(shares[1..].iter().map(|share| share / shares[0]).collect())
}

fn weighted_sampler(
    set: &ClippedRows,
    others: &[ClippedRows],
    options: &Options,
) -> Result<Sampler, Error> {
    let mut sampler = Sampler::new(set, others, options.tuning.level);
    sampler.set_weights(overlap::weights(&sampler, &mut options.workers())?);
    Ok(sampler)
}

/// The batches of one call, none of which repeats another's random numbers.
struct Batches<'a> {
    sampler: &'a Sampler,
    workers: Workers<'a>,
    seed: u64,
    batches_done: usize,
}

impl<'a> Batches<'a> {
    fn new(sampler: &'a Sampler, seed: u64, options: &'a Options) -> Self {
        Self { sampler, workers: options.workers(), seed, batches_done: 0 }
    }

    /// Pilot runs choose the share of rays through the bounding box, and the number of rays. Their
    /// samples are then discarded, since reusing them would bias the estimate.
    fn planned(&mut self, rays: Option<usize>) -> Result<(Vec<f64>, f64), Error> {
        let choices = &OUTER_SHARES[..if self.sampler.overlaps_much() { 3 } else { 1 }];
        if let Some(rays) = rays.filter(|&rays| rays < 8 * PILOT_RAYS || choices.len() == 1) {
            return self.sample(rays, choices[choices.len() / 2]);
        }
        let (mut least_error, mut best) = (f64::INFINITY, 0.0);
        for &outer in choices {
            let (shares, error) = self.sample(PILOT_RAYS, outer)?;
            if error / shares[0] < least_error {
                (least_error, best) = (error / shares[0], outer);
            }
        }
        let excess = least_error / WANTED_ERROR;
        let enough = (PILOT_RAYS as f64 * excess * excess) as usize;
        let affordable = enough.min(DEFAULT_WORK / self.sampler.len());
        let default = affordable.clamp(DEFAULT_RAYS.0, DEFAULT_RAYS.1).next_multiple_of(PILOT_RAYS);
        self.sample(rays.unwrap_or(default), best)
    }

    /// The mean over batches for each set, and the standard error of the first.
    fn sample(&mut self, rays: usize, outer: f64) -> Result<(Vec<f64>, f64), Error> {
        let (count, sampler, seed, done) =
            (BATCHES.min(rays), self.sampler, self.seed, self.batches_done);
        self.batches_done += count;
        let batches = self.workers.map(count, &mut (), |(), batch, interrupt| {
            let draws = Draws::new(seed, (done + batch) as u64);
            sampler.batch((rays + batch) / count, outer, draws, interrupt)
        })?;
        let mean = |set: usize| batches.iter().map(|batch| batch[set]).sum::<f64>() / count as f64;
        let means: Vec<f64> = (0..batches[0].len()).map(mean).collect();
        let squares: f64 = batches.iter().map(|x| (x[0] - means[0]) * (x[0] - means[0])).sum();
        let error = (squares / (count * (count - 1)) as f64).sqrt();
        // A part of the volume that no ray has hit does not show in the variance, so the error is
        // at least half of one ray's share.
        let unseen = means[0] / (2 * rays) as f64;
        Ok((means, error.max(unseen)))
    }
}
