//! Nondominated sorting: the number of each row's front. This file picks the algorithm.
//!
//! A row's rank is one more than the greatest rank among the rows that dominate it, or 0 if none
//! does. In lexicographic order those rows all come earlier, so every algorithm here takes the
//! distinct rows in that order.

mod cutoff;
mod divide;
mod orders;
mod pairs;
mod raise;
mod sweep;

use crate::points::order::lexicographic_order;
use crate::points::violations::{check_violations, shortfall};
use crate::points::{IntoPoints, Options, Points};
use crate::support::simd::unrolled;
use crate::support::tuning::IndexKind;
use crate::support::{Error, limits};
use cutoff::Cutoff;

/// The number of each row's front: 0 for the nondominated rows, 1 for those that only they
/// dominate, and so on. Equal rows share a rank.
///
/// A row whose violation is above 0 is infeasible. Such rows follow all the feasible ones: by
/// violation, and then by dominance. With `enough`, whole fronts are ranked until that many rows
/// are, and the rest share the next rank.
///
/// | objectives | method | cost |
/// | --- | --- | --- |
/// | 1, 2 | a sweep, with a binary search among the fronts | n log n |
/// | 3 | the same, with a staircase for each front | n log² n |
/// | K > 3 | divide and conquer, which ends in bit sets | n (log n)^(K-1), and at most K n² |
///
/// From three objectives, a few hundred rows are simply compared in pairs. Memory is
/// linear in the size of the table, however many fronts there are.
///
/// ```
/// use pareto_archive::{Options, pareto_ranks};
///
/// let points = [[1.0, 2.0], [3.0, 3.0], [2.0, 1.0], [4.0, 4.0]];
/// assert_eq!(pareto_ranks(&points, None, None, &Options::new())?, [0, 1, 0, 2]);
/// assert_eq!(pareto_ranks(&points, None, Some(2), &Options::new())?, [0, 1, 0, 1]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value or a violation is NaN, or the violations are not one for each row. Also for any
/// reason that [every function has](crate#errors).
pub fn pareto_ranks<'a>(
    points: impl IntoPoints<'a>,
    violations: Option<&[f64]>,
    enough: Option<usize>,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    checked_ranks(
        points.into_points_for(None, options)?.as_points(),
        violations,
        enough.unwrap_or(usize::MAX),
        options,
    )
}

fn checked_ranks(
    points: Points<'_>,
    violations: Option<&[f64]>,
    enough: usize,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    violations.map_or(Ok(()), |violations| check_violations(violations, points.len()))?;
    if limits::rows(points.len())? == 0 {
        return Ok(Vec::new());
    }
    let values = options.space(points.n_objectives())?.checked_rows(points)?;
    let points = Points::trusted(&values, points.n_objectives());
    match violations {
        Some(violations) => ranks_by_violation(points, violations, enough, options),
        None => ranks(points, enough, options),
    }
}

/// Ranks the rows of each violation among themselves, after those of all lesser violations.
fn ranks_by_violation(
    points: Points<'_>,
    violations: &[f64],
    mut enough: usize,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let shortfalls: Vec<f64> = violations.iter().copied().map(shortfall).collect();
    let order: Vec<usize> = lexicographic_order(Points::trusted(&shortfalls, 1)).collect();
    let (mut all_ranks, mut next_rank) = (vec![0; points.len()], 0);
    let mut pacer = options.interrupt.pacer();
    for rows in order.chunk_by(|&a, &b| shortfalls[a] == shortfalls[b]) {
        pacer.advance(rows.len())?;
        if enough == 0 || rows.len() == 1 {
            rows.iter().for_each(|&row| all_ranks[row] = next_rank);
            next_rank += usize::from(enough > 0);
        } else {
            let values = points.gather(rows.iter().copied());
            let within = ranks(Points::trusted(&values, points.n_objectives()), enough, options)?;
            rows.iter().zip(&within).for_each(|(&row, rank)| all_ranks[row] = next_rank + rank);
            next_rank += fronts_needed(&within, enough);
        }
        enough = enough.saturating_sub(rows.len());
    }
    Ok(all_ranks)
}

/// How many of the first fronts it takes to hold `enough` rows, or all the rows if they are fewer.
fn fronts_needed(ranks: &[usize], enough: usize) -> usize {
    let last = enough.min(ranks.len()) - 1;
    *ranks.to_vec().select_nth_unstable(last).1 + 1
}

/// There must be at least one row, and all must be checked and oriented.
fn ranks(points: Points<'_>, enough: usize, options: &Options) -> Result<Vec<usize>, Error> {
    if enough == 0 {
        return Ok(vec![0; points.len()]);
    }
    let Some(candidates) = cutoff::candidates(points, enough) else {
        return sorted_ranks(points, enough, options);
    };
    let values = points.gather(candidates.iter().copied());
    let within = sorted_ranks(Points::trusted(&values, points.n_objectives()), enough, options)?;
    let mut all_ranks = vec![fronts_needed(&within, enough); points.len()];
    candidates.iter().zip(within).for_each(|(&row, rank)| all_ranks[row] = rank);
    Ok(all_ranks)
}

/// Sorts the rows, ranks the distinct ones, and gives each row the rank of its equal.
fn sorted_ranks(points: Points<'_>, enough: usize, options: &Options) -> Result<Vec<usize>, Error> {
    let width = points.n_objectives();
    let mut values: Vec<f64> = Vec::with_capacity(points.values().len());
    // Each row's place among the distinct ones, and how many rows are at each place.
    let (mut places, mut copies) = (vec![0; points.len()], Vec::with_capacity(points.len()));
    for row in lexicographic_order(points) {
        let point = points.row(row);
        unrolled!(point => match copies.last_mut() {
            Some(count) if values.ends_with(point) => *count += 1,
            _ => {
                values.extend_from_slice(point);
                copies.push(1);
            }
        });
        places[row] = copies.len() - 1;
    }
    options.interrupt.check()?;
    let mut cutoff = Cutoff::new(enough, &copies);
    let (distinct, tuning) = (Points::trusted(&values, width), options.tuning);
    let ranks = match (width, tuning.index) {
        (1, _) => sweep::ranks_in_one(values.len(), &mut cutoff),
        (3.., None) if distinct.len() <= pairs::MOST_ROWS => {
            pairs::ranks(distinct, &mut cutoff, tuning.level)
        }
        (2, None | Some(IndexKind::Staircase)) => {
            sweep::ranks_in_two(values.as_chunks().0, &mut cutoff, &options.interrupt)?
        }
        (3, None | Some(IndexKind::Staircase)) => {
            sweep::ranks_in_three(values.as_chunks().0, &mut cutoff, &options.interrupt)?
        }
        _ => divide::ranks(distinct, &mut cutoff, options)?,
    };
    places.iter_mut().for_each(|place| *place = ranks[*place].min(cutoff.rank()) as usize);
    Ok(places)
}
