//! How often a ray should go through each box.
//!
//! Drawn by volume alone, the rays would nearly all go through a crowd of similar boxes. One box that
//! stands apart may hold as much of the union as they all do, and yet get no ray. Nothing in the
//! samples would then show that it was missed. So half of the rays are shared out by an estimate of
//! each box's *own part*: the mean, over its points, of 1 over the number of boxes there.

use super::sampling::Sampler;
use crate::support::parallel::Workers;
use crate::support::{Draws, Error};

/// Every box is first tried against a sample of the boxes: this many, or √n if that is more.
const LEAST_SAMPLE: usize = 128;
/// So many of those that seem to hold most are then tried against all.
const CLOSE_LOOKS: usize = 64;
const TASK_BOXES: usize = 64;

/// For each box, the factor on its volume by which it is to be drawn. They do not depend on the
/// estimate's own rays, so they cause no bias.
pub(super) fn weights(sampler: &Sampler, workers: &mut Workers<'_>) -> Result<Vec<f64>, Error> {
    let count = sampler.len();
    let step = count.div_ceil(LEAST_SAMPLE.max(count.isqrt()));
    let mut own_parts = |boxes: &[usize], step: usize| {
        let (sample, tasks) = (sampler.every(step), boxes.chunks(TASK_BOXES).collect::<Vec<_>>());
        let task = |(): &mut (), task: usize, interrupt: &_| {
            sampler.own_parts(
                tasks[task],
                &sample,
                step,
                Draws::new(u64::MAX, task as u64),
                interrupt,
            )
        };
        workers.map(tasks.len(), &mut (), task).map(|parts| parts.concat())
    };
    let (mut boxes, volumes) = ((0..count).collect::<Vec<_>>(), sampler.volumes());
    let mut parts = own_parts(&boxes, step)?;
    if step > 1 {
        boxes.sort_by(|&a, &b| (parts[b] * volumes[b]).total_cmp(&(parts[a] * volumes[a])));
        boxes.truncate(CLOSE_LOOKS);
        boxes.iter().zip(own_parts(&boxes, 1)?).for_each(|(&at, part)| parts[at] = part);
    }
    let union: f64 = parts.iter().zip(volumes).map(|(part, volume)| part * volume).sum();
    let mean_part = union / volumes.iter().sum::<f64>();
    Ok(parts.into_iter().map(|part| 1.0 + part / mean_part).collect())
}
