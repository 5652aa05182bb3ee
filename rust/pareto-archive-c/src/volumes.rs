//! The functions on hypervolume.

use crate::options::{ParetoOptions, for_function};
use crate::pointers::{Output, list, optional, table, vector};
use crate::status::{ParetoStatus, guarded};

/// The exact volume that the points dominate, up to the reference.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_hypervolume(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    reference: *const f64,
    options: *const ParetoOptions,
    volume: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let reference = vector("reference", reference, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("volume", volume)?
            .set(pareto_archive::hypervolume(points, reference, &options)?)
    })
}

/// An estimate of that volume, with one standard error. If `rays` is 0, their number is chosen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_estimate_hypervolume(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    reference: *const f64,
    rays: usize,
    options: *const ParetoOptions,
    volume: *mut f64,
    error: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let reference = vector("reference", reference, n_objectives)?;
        let (volume, error) = (Output::one("volume", volume)?, Output::one("error", error)?);
        let (rays, seed) = ((rays > 0).then_some(rays), ParetoOptions::read(options)?.seed);
        let options = for_function(options, n_objectives)?;
        let estimate =
            pareto_archive::estimate_hypervolume(points, reference, rays, seed, &options)?;
        volume.set(estimate.value)?;
        error.set(estimate.error)
    })
}

/// For each row, the volume that would be lost without it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_hypervolume_contributions(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    reference: *const f64,
    options: *const ParetoOptions,
    volumes: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let reference = vector("reference", reference, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::array("volumes", volumes, n_points)?
            .fill(&pareto_archive::hypervolume_contributions(points, reference, &options)?)
    })
}

/// For each row, the volume of the rows up to and including it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_hypervolume_history(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    reference: *const f64,
    options: *const ParetoOptions,
    volumes: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let reference = vector("reference", reference, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::array("volumes", volumes, n_points)?
            .fill(&pareto_archive::hypervolume_history(points, reference, &options)?)
    })
}

/// For each candidate, the volume that it alone would add to the points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_hypervolume_improvement(
    candidates: *const f64,
    n_candidates: usize,
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    reference: *const f64,
    options: *const ParetoOptions,
    volumes: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let candidates = table("candidates", candidates, n_candidates, n_objectives)?;
        let points = table("points", points, n_points, n_objectives)?;
        let reference = vector("reference", reference, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::array("volumes", volumes, n_candidates)?.fill(
            &pareto_archive::hypervolume_improvement(candidates, points, reference, &options)?,
        )
    })
}

/// A reference that lies past the points' worst values by `margin` times their range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_reference_point(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    margin: f64,
    options: *const ParetoOptions,
    reference: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::array("reference", reference, n_objectives)?.fill(&pareto_archive::reference_point(
            &[points],
            margin,
            &options,
        )?)
    })
}

/// Chooses up to `k` rows that keep the most volume: exactly in two objectives, greedily in more.
///
/// `rows` has room for `k`, and `*count` is set to the number chosen. `reference` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_select(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    k: usize,
    reference: *const f64,
    options: *const ParetoOptions,
    rows: *mut usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let reference = optional("reference", reference, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::array("rows", rows, k)?;
        list(&pareto_archive::select(points, k, reference, &options)?, rows, k, count)
    })
}
