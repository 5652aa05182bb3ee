//! Section 5: when the upper boundaries of the grid settle.
//!
//! A point is dominated by all of some others if it is no better than their worst value in every
//! objective. So each objective takes one pass over the rows, once the front has been found.

use crate::fronts::is_nondominated;
use crate::points::dominance::weakly_dominates;
use crate::points::space::extent;
use crate::points::{IntoPoints, Options};
use crate::support::Error;

/// Condition 5.1, under which the boundaries of an adaptive grid converge on this finite space.
///
/// It holds if each dominated point that is as bad as the Pareto front's worst in some objective
/// is dominated by every point of the front that has that worst value. With two objectives it
/// always holds (Theorem 5.2). It is sufficient, and not necessary.
///
/// # Errors
///
/// If a value is NaN. Also for any reason that [every function has](crate#errors).
pub fn upper_bounds_converge<'a>(
    points: impl IntoPoints<'a>,
    options: &Options,
) -> Result<bool, Error> {
    let points = points.into_points_for(None, options)?;
    let points = points.as_points();
    let efficient = is_nondominated(points, true, options)?;
    if points.is_empty() {
        return Ok(true);
    }
    let n_objectives = points.n_objectives();
    let values = options.space(n_objectives)?.checked_rows(points)?;
    let rows = |wanted: bool| {
        let marked = values.chunks_exact(n_objectives).zip(&efficient);
        marked.filter(move |(_, efficient)| **efficient == wanted).map(|(row, _)| row)
    };
    for (objective, worst) in extent(rows(true), n_objectives).1.into_iter().enumerate() {
        options.interrupt.check()?;
        let at_worst = rows(true).filter(|row| row[objective] == worst);
        let corner = extent(at_worst, n_objectives).1;
        if rows(false).any(|row| row[objective] >= worst && !weakly_dominates(&corner, row)) {
            return Ok(false);
        }
    }
    Ok(true)
}
