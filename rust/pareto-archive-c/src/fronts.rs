//! The functions on dominance and fronts.

use crate::options::{ParetoOptions, for_function};
use crate::pointers::{Output, optional, vector};
use crate::status::{ParetoStatus, guarded};
use crate::table::{ParetoTable, ask, ask_in_groups};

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
    pareto_table_is_nondominated(&ParetoTable::of(points, n_points, n_objectives), options, flags)
}

/// The same for a ParetoTable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_is_nondominated(
    table: *const ParetoTable,
    options: *const ParetoOptions,
    flags: *mut bool,
) -> ParetoStatus {
    ask_in_groups(table, options, |table, groups, how| {
        let output = Output::array("flags", flags, table.points().len())?;
        let keep_duplicates = ParetoOptions::read(options)?.keep_duplicates.is_set();
        output.fill(&table.is_nondominated(groups, keep_duplicates, how)?)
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
    pareto_table_ranks(
        &ParetoTable { violations, ..ParetoTable::of(points, n_points, n_objectives) },
        enough,
        options,
        ranks,
    )
}

/// The same for a ParetoTable. Skipped rows are ranked last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_ranks(
    table: *const ParetoTable,
    enough: usize,
    options: *const ParetoOptions,
    ranks: *mut usize,
) -> ParetoStatus {
    ask_in_groups(table, options, |table, groups, options| {
        let output = Output::array("ranks", ranks, table.points().len())?;
        output.fill(&table.pareto_ranks(groups, (enough > 0).then_some(enough), options)?)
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
    pareto_table_crowding_distances(
        &ParetoTable::of(points, n_points, n_objectives),
        options,
        distances,
    )
}

/// The same for a ParetoTable. It is NaN for a row that is skipped, or violates more than another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_crowding_distances(
    table: *const ParetoTable,
    options: *const ParetoOptions,
    distances: *mut f64,
) -> ParetoStatus {
    ask(table, options, |table, options| {
        let output = Output::array("distances", distances, table.points().len())?;
        output.fill(&table.crowding_distances(options)?)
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
    pareto_table_knee(&ParetoTable::of(points, n_points, n_objectives), options, row)
}

/// The same for a ParetoTable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_knee(
    table: *const ParetoTable,
    options: *const ParetoOptions,
    row: *mut usize,
) -> ParetoStatus {
    ask(table, options, |table, options| Output::one("row", row)?.set(table.knee(options)?))
}

/// Like pareto_knee(), but a row is scored by the greatest of its scaled objectives, each times its
/// weight. `weights` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_compromise(
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    weights: *const f64,
    options: *const ParetoOptions,
    row: *mut usize,
) -> ParetoStatus {
    pareto_table_compromise(&ParetoTable::of(points, n_points, n_objectives), weights, options, row)
}

/// The same for a ParetoTable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_table_compromise(
    table: *const ParetoTable,
    weights: *const f64,
    options: *const ParetoOptions,
    row: *mut usize,
) -> ParetoStatus {
    ask(table, options, |table, options| {
        let weights = optional("weights", weights, table.points().n_objectives())?;
        Output::one("row", row)?.set(table.compromise(weights, options)?)
    })
}
