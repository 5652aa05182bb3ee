//! The functions on dominance, fronts and their distances.

use crate::options::{ParetoOptions, for_function};
use crate::pointers::{Output, optional, table, vector};
use crate::status::{ParetoStatus, guarded};

/// Whether `a` is no worse than `b` in every objective, and better in one.
///
/// Here and in the functions below, `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_dominates(
    a: *const f64,
    b: *const f64,
    n_objectives: usize,
    options: *const ParetoOptions,
    dominates: *mut bool,
) -> ParetoStatus {
    guarded(|| {
        let (a, b) = (vector("a", a, n_objectives)?, vector("b", b, n_objectives)?);
        let options = for_function(options, n_objectives)?;
        Output::one("dominates", dominates)?.set(pareto_archive::dominates(a, b, &options)?)
    })
}

/// For each row, whether no other dominates it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_is_nondominated(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    options: *const ParetoOptions,
    flags: *mut bool,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let keep_duplicates = ParetoOptions::read(options)?.keep_duplicates;
        let options = for_function(options, n_objectives)?;
        Output::array("flags", flags, n_points)?.fill(&pareto_archive::is_nondominated(
            points,
            keep_duplicates,
            &options,
        )?)
    })
}

/// For each row, the number of its front, from 0. `violations` may be NULL.
///
/// Unless `enough` is 0, whole fronts are ranked until that many rows are, and the rest share the
/// next rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_ranks(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    violations: *const f64,
    enough: usize,
    options: *const ParetoOptions,
    ranks: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let violations = optional("violations", violations, n_points)?;
        let enough = (enough > 0).then_some(enough);
        let options = for_function(options, n_objectives)?;
        Output::array("ranks", ranks, n_points)?
            .fill(&pareto_archive::pareto_ranks(points, violations, enough, &options)?)
    })
}

/// For each row, NSGA-II's crowding distance, which is infinite at the ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_crowding_distances(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    options: *const ParetoOptions,
    distances: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::array("distances", distances, n_points)?
            .fill(&pareto_archive::crowding_distances(points, &options)?)
    })
}

/// The nondominated row with the least sum, each objective scaled to the front's range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_knee(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    options: *const ParetoOptions,
    row: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("row", row)?.set(pareto_archive::knee(points, &options)?)
    })
}

/// Like pareto_knee(), by the least greatest weighted objective. `weights` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_compromise(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    weights: *const f64,
    options: *const ParetoOptions,
    row: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let weights = optional("weights", weights, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("row", row)?.set(pareto_archive::compromise(points, weights, &options)?)
    })
}

/// The least amount by which the points must all improve to cover the front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_additive_epsilon(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    front: *const f64,
    n_front: usize,
    options: *const ParetoOptions,
    value: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let front = table("front", front, n_front, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("value", value)?.set(pareto_archive::additive_epsilon(points, front, &options)?)
    })
}

/// The least factor by which the points must all improve to cover the front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_multiplicative_epsilon(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    front: *const f64,
    n_front: usize,
    options: *const ParetoOptions,
    value: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let front = table("front", front, n_front, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("value", value)?
            .set(pareto_archive::multiplicative_epsilon(points, front, &options)?)
    })
}

/// The mean distance from a row of the front to the nearest of the points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_igd(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    front: *const f64,
    n_front: usize,
    options: *const ParetoOptions,
    value: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let front = table("front", front, n_front, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("value", value)?.set(pareto_archive::igd(points, front, &options)?)
    })
}

/// Like pareto_igd(), counting only the objectives in which the point is worse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_igd_plus(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    front: *const f64,
    n_front: usize,
    options: *const ParetoOptions,
    value: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let front = table("front", front, n_front, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("value", value)?.set(pareto_archive::igd_plus(points, front, &options)?)
    })
}
