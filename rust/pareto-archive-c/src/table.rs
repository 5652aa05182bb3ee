//! A table with its violations and groups, and putting a question to it.

use std::ptr;

use pareto_archive::{Options, Table, total_violations};

use crate::options::{ParetoOptions, for_function};
use crate::pointers::{optional, shared, table};
use crate::status::{ParetoStatus, Result, fail, guarded};

/// Points that may be infeasible, invalid or in groups. Leave at zero what you do not have.
///
/// A row is feasible if none of its constraints is above 0, and its violation is the sum of those
/// that are. Only feasible rows have volume. Only the valid rows of least violation can be on the
/// front, be picked, or set a scale or a reference. Results are in terms of all the rows.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ParetoTable {
    /// The points, row after row.
    pub points: *const f64,
    /// The number of rows.
    pub n_points: usize,
    /// The number of values in a row.
    pub n_objectives: usize,
    /// The constraints, row after row. If it is NULL, all rows are feasible.
    pub violations: *const f64,
    /// The number of constraints in a row, where 0 counts as 1.
    pub n_constraints: usize,
    /// A label for each row, or NULL. A row is compared only with those of the same label. Only
    /// pareto_table_is_nondominated() and pareto_table_ranks() take groups.
    pub groups: *const u64,
}

impl ParetoTable {
    pub(crate) fn of(points: *const f64, n_points: usize, n_objectives: usize) -> Self {
        let (violations, groups) = (ptr::null(), ptr::null());
        Self { points, n_points, n_objectives, violations, n_constraints: 0, groups }
    }
}

/// Runs the body of an exported function on a table that may have groups.
pub(crate) unsafe fn ask_in_groups(
    given: *const ParetoTable,
    options: *const ParetoOptions,
    question: impl FnOnce(Table<'_>, Option<&[u64]>, &Options) -> Result,
) -> ParetoStatus {
    guarded(|| {
        let given = *shared("table", given)?;
        let points = table("points", given.points, given.n_points, given.n_objectives)?;
        let n_values = given.n_points.saturating_mul(given.n_constraints.max(1));
        let constraints = optional("violations", given.violations, n_values)?;
        let violations =
            constraints.map(|all| total_violations(all, given.n_points)).transpose()?;
        let on_invalid = ParetoOptions::read(options)?.on_invalid();
        question(
            Table::new(points).violations(violations.as_deref()).on_invalid(on_invalid),
            optional("groups", given.groups, given.n_points)?,
            &for_function(options, given.n_objectives)?,
        )
    })
}

/// The same, for a function that has one answer for the whole table.
pub(crate) unsafe fn ask(
    given: *const ParetoTable,
    options: *const ParetoOptions,
    question: impl FnOnce(Table<'_>, &Options) -> Result,
) -> ParetoStatus {
    ask_in_groups(given, options, |table, groups, options| match groups {
        Some(_) => fail(ParetoStatus::BadSetting, "this function takes no groups"),
        None => question(table, options),
    })
}
