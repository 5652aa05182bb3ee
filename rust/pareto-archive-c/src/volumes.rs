//! The functions on hypervolume.

use std::ffi::{c_char, c_int};

use pareto_archive::{Selection, Table};

use crate::options::{ParetoOptions, for_function};
use crate::pointers::{Output, list, optional, table, text, vector};
use crate::status::{ParetoStatus, Result, guarded};
use crate::table::{ParetoTable, ask};

unsafe fn corner(reference: *const f64, table: Table<'_>) -> Result<Vec<f64>> {
    vector("reference", reference, table.points().n_objectives()).map(<[f64]>::to_vec)
}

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
    pareto_table_hypervolume(
        &ParetoTable::of(points, n_points, n_objectives),
        reference,
        options,
        volume,
    )
}

/// The same for a ParetoTable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_hypervolume(
    table: *const ParetoTable,
    reference: *const f64,
    options: *const ParetoOptions,
    volume: *mut f64,
) -> ParetoStatus {
    ask(table, options, |table, options| {
        Output::one("volume", volume)?.set(table.hypervolume(corner(reference, table)?, options)?)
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
    pareto_table_estimate_hypervolume(
        &ParetoTable::of(points, n_points, n_objectives),
        reference,
        rays,
        options,
        volume,
        error,
    )
}

/// The same for a ParetoTable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_estimate_hypervolume(
    table: *const ParetoTable,
    reference: *const f64,
    rays: usize,
    options: *const ParetoOptions,
    volume: *mut f64,
    error: *mut f64,
) -> ParetoStatus {
    ask(table, options, |table, how| {
        let (volume, error) = (Output::one("volume", volume)?, Output::one("error", error)?);
        let (rays, seed) = ((rays > 0).then_some(rays), ParetoOptions::read(options)?.seed);
        let estimate = table.estimate_hypervolume(corner(reference, table)?, rays, seed, how)?;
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
    pareto_table_hypervolume_contributions(
        &ParetoTable::of(points, n_points, n_objectives),
        reference,
        options,
        volumes,
    )
}

/// The same for a ParetoTable. It is 0 for a row that is infeasible or skipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_hypervolume_contributions(
    table: *const ParetoTable,
    reference: *const f64,
    options: *const ParetoOptions,
    volumes: *mut f64,
) -> ParetoStatus {
    ask(table, options, |table, options| {
        Output::array("volumes", volumes, table.points().len())?
            .fill(&table.hypervolume_contributions(corner(reference, table)?, options)?)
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
    pareto_table_hypervolume_history(
        &ParetoTable::of(points, n_points, n_objectives),
        reference,
        options,
        volumes,
    )
}

/// The same for a ParetoTable. It stays level at a row that is infeasible or skipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_hypervolume_history(
    table: *const ParetoTable,
    reference: *const f64,
    options: *const ParetoOptions,
    volumes: *mut f64,
) -> ParetoStatus {
    ask(table, options, |table, options| {
        Output::array("volumes", volumes, table.points().len())?
            .fill(&table.hypervolume_history(corner(reference, table)?, options)?)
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

/// For each candidate, the volume that it is expected to add to the points, if its objectives are
/// independent normal variables. `mean` and `deviation` each have a row for each candidate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_expected_improvement(
    mean: *const f64,
    deviation: *const f64,
    n_candidates: usize,
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    reference: *const f64,
    options: *const ParetoOptions,
    volumes: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let mean = table("mean", mean, n_candidates, n_objectives)?;
        let std = table("deviation", deviation, n_candidates, n_objectives)?;
        let points = table("points", points, n_points, n_objectives)?;
        let reference = vector("reference", reference, n_objectives)?;
        let options = for_function(options, n_objectives)?;
        Output::array("volumes", volumes, n_candidates)?
            .fill(&pareto_archive::expected_improvement(mean, std, points, reference, &options)?)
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
    pareto_table_reference_point(
        &ParetoTable::of(points, n_points, n_objectives),
        margin,
        options,
        reference,
    )
}

/// The same for a ParetoTable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_reference_point(
    table: *const ParetoTable,
    margin: f64,
    options: *const ParetoOptions,
    reference: *mut f64,
) -> ParetoStatus {
    ask(table, options, |table, options| {
        Output::array("reference", reference, table.points().n_objectives())?
            .fill(&Table::reference_point(&[table], margin, options)?)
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
    pareto_table_select(
        &ParetoTable::of(points, n_points, n_objectives),
        k,
        reference,
        options,
        rows,
        count,
    )
}

/// The same for a ParetoTable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_select(
    table: *const ParetoTable,
    k: usize,
    reference: *const f64,
    options: *const ParetoOptions,
    rows: *mut usize,
    count: *mut usize,
) -> ParetoStatus {
    pareto_table_select_with(table, k, reference, c"greedy".as_ptr(), 0, options, rows, count)
}

/// The same, by the method "greedy", "swap", "drop" or "spread".
///
/// Unless `keep_extremes` is 0, a row with the best value of each objective is among those chosen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_select_with(
    table: *const ParetoTable,
    k: usize,
    reference: *const f64,
    method: *const c_char,
    keep_extremes: c_int,
    options: *const ParetoOptions,
    rows: *mut usize,
    count: *mut usize,
) -> ParetoStatus {
    ask(table, options, |table, options| {
        let reference = optional("reference", reference, table.points().n_objectives())?;
        let selection = Selection::new().method(text("method", method)?.parse()?);
        let selection = selection.keep_extremes(keep_extremes != 0);
        Output::array("rows", rows, k)?;
        let chosen =
            table.select(k, reference.map(|point| point.to_vec().into()), selection, options)?;
        list("rows", &chosen, rows, k, count)
    })
}
