//! The distances from a set of points to a front, and between them.

use pareto_archive::{Error, Options, Points};

use crate::options::{ParetoOptions, for_function};
use crate::pointers::{Output, table};
use crate::status::{ParetoStatus, guarded};

unsafe fn measure<'a>(
    [(points, n_points), (front, n_front)]: [(*const f64, usize); 2],
    n_objectives: usize,
    options: *const ParetoOptions,
    value: *mut f64,
    indicator: fn(Points<'a>, Points<'a>, &Options) -> Result<f64, Error>,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let front = table("front", front, n_front, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("value", value)?.set(indicator(points, front, &options)?)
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
    let sets = [(points, n_points), (front, n_front)];
    measure(sets, n_objectives, options, value, pareto_archive::additive_epsilon)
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
    let sets = [(points, n_points), (front, n_front)];
    measure(sets, n_objectives, options, value, pareto_archive::multiplicative_epsilon)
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
    let sets = [(points, n_points), (front, n_front)];
    measure(sets, n_objectives, options, value, pareto_archive::igd)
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
    let sets = [(points, n_points), (front, n_front)];
    measure(sets, n_objectives, options, value, pareto_archive::igd_plus)
}

/// The mean distance from a point to the nearest row of the front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_gd(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    front: *const f64,
    n_front: usize,
    options: *const ParetoOptions,
    value: *mut f64,
) -> ParetoStatus {
    let sets = [(points, n_points), (front, n_front)];
    measure(sets, n_objectives, options, value, pareto_archive::gd)
}

/// Like pareto_gd(), counting only the objectives in which the point is worse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_gd_plus(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    front: *const f64,
    n_front: usize,
    options: *const ParetoOptions,
    value: *mut f64,
) -> ParetoStatus {
    let sets = [(points, n_points), (front, n_front)];
    measure(sets, n_objectives, options, value, pareto_archive::gd_plus)
}

/// Schott's spacing: the standard deviation of the Manhattan distance to the nearest other point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_spacing(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    options: *const ParetoOptions,
    value: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let points = table("points", points, n_points, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::one("value", value)?.set(pareto_archive::spacing(points, &options)?)
    })
}
