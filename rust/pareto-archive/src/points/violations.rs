//! Constraint violations, by which rows are compared before their objectives.

use crate::support::Error;
use crate::support::error::same_length;

/// How far a row is from feasible. All feasible rows have 0, however much room they have to spare.
/// NaN stays NaN.
#[inline(always)]
pub(crate) fn shortfall(violation: f64) -> f64 {
    if violation <= 0.0 { 0.0 } else { violation }
}

/// There must be one for each row, and none may be NaN.
pub(crate) fn check_violations(violations: &[f64], rows: usize) -> Result<(), Error> {
    same_length("violations", rows, violations.len())?;
    match violations.iter().position(|violation| violation.is_nan()) {
        Some(row) => Err(Error::InvalidViolation { row: Some(row) }),
        None => Ok(()),
    }
}

/// One violation for each of `n_rows` rows, from their constraints laid row after row.
///
/// It is the sum of those that are above 0, so that room to spare in one constraint never makes up
/// for another that is broken. It is NaN if any of them is.
///
/// ```
/// let constraints = [1.0, -5.0, 2.0, 0.5, -1.0, 0.0];
/// assert_eq!(pareto_archive::total_violations(&constraints, 3)?, [1.0, 2.5, 0.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If the values do not make that many rows of one length.
pub fn total_violations(constraints: &[f64], n_rows: usize) -> Result<Vec<f64>, Error> {
    let width = constraints.len() / n_rows.max(1);
    same_length("the constraints", width * n_rows, constraints.len())?;
    let of_row = |row: usize| &constraints[row * width..][..width];
    Ok((0..n_rows).map(|row| of_row(row).iter().fold(0.0, |sum, &x| sum + shortfall(x))).collect())
}
