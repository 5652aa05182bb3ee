//! The rows of each front, in the order of the fast nondominated sort of K. Deb, A. Pratap,
//! S. Agarwal and T. Meyarivan, "A fast and elitist multiobjective genetic algorithm: NSGA-II",
//! IEEE Transactions on Evolutionary Computation 6(2), 2002.
//!
//! That sort walks through a front, and adds a row to the next one on meeting the last row that
//! dominates it. Here the ranks are found first, so only that last row has to be looked for.

use super::pareto_ranks;
use crate::points::dominance::dominates_oriented;
use crate::points::order::lexicographic_order;
use crate::points::{IntoPoints, Options, Points};
use crate::support::Error;

/// The row numbers of each front, in the order in which NSGA-II's own sort finds them.
///
/// That order settles NSGA-II's ties, so a seeded run depends on it. The first front is by row
/// number. A later one is by the last place in the front before at which a row is dominated, and
/// then by row number. Equal rows stay together, where the first of them is. With `enough`, the
/// fronts end with the one that brings the number of rows to that many.
///
/// Beyond [`pareto_ranks`], it compares at most each row with each row of the front before.
///
/// ```
/// use pareto_archive::{Options, sorted_fronts};
///
/// let points = [[4.0, 2.0], [2.0, 4.0], [1.0, 3.0], [3.0, 1.0]];
/// assert_eq!(sorted_fronts(&points, None, &Options::new())?, [[2, 3], [1, 0]]);
/// assert_eq!(sorted_fronts(&points, Some(2), &Options::new())?, [[2, 3]]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN. Also for any reason that [every function has](crate#errors).
pub fn sorted_fronts<'a>(
    points: impl IntoPoints<'a>,
    enough: Option<usize>,
    options: &Options,
) -> Result<Vec<Vec<usize>>, Error> {
    let table = points.into_points_for(None, options)?;
    let points = table.as_points();
    let ranks = pareto_ranks(points, None, enough, options)?;
    if ranks.is_empty() {
        return Ok(Vec::new());
    }
    let values = options.space(points.n_objectives())?.checked_rows(points)?;
    let points = Points::trusted(&values, points.n_objectives());
    let first_equal = first_equal_rows(points);
    let mut by_rank: Vec<usize> = (0..points.len()).collect();
    by_rank.sort_by_key(|&row| ranks[row]);

    let mut fronts: Vec<Vec<usize>> = Vec::new();
    let mut wanted = enough.unwrap_or(usize::MAX);
    let mut pacer = options.interrupt.pacer();
    for rows in by_rank.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
        if wanted == 0 {
            break;
        }
        wanted = wanted.saturating_sub(rows.len());
        let before = fronts.last().map_or(&[][..], Vec::as_slice);
        let mut keys = Vec::with_capacity(rows.len());
        for &row in rows {
            pacer.advance(before.len())?;
            let dominates = |&other: &usize| dominates_oriented(points.row(other), points.row(row));
            keys.push((before.iter().rposition(dominates), first_equal[row], row));
        }
        keys.sort_unstable();
        fronts.push(keys.into_iter().map(|(_, _, row)| row).collect());
    }
    Ok(fronts)
}

/// For each row, the number of the first row that equals it.
fn first_equal_rows(points: Points<'_>) -> Vec<usize> {
    let order: Vec<usize> = lexicographic_order(points).collect();
    let mut first = vec![0; points.len()];
    for equals in order.chunk_by(|&a, &b| points.row(a) == points.row(b)) {
        equals.iter().for_each(|&row| first[row] = equals[0]);
    }
    first
}
