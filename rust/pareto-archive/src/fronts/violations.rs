//! Constraint violations, by which rows are compared before their objectives.

use crate::support::Error;
use crate::support::error::same_length;

/// How far a row is from feasible. All feasible rows have 0, however much room they have to spare.
#[inline(always)]
pub(crate) fn shortfall(violation: f64) -> f64 {
    if violation > 0.0 { violation } else { 0.0 }
}

/// There must be one for each row, and none may be NaN.
pub(super) fn check_violations(violations: &[f64], rows: usize) -> Result<(), Error> {
    same_length("violations", rows, violations.len())?;
    match violations.iter().position(|violation| violation.is_nan()) {
        Some(row) => Err(Error::InvalidViolation { row: Some(row) }),
        None => Ok(()),
    }
}
