//! Choosing the rows that keep the most volume.

mod exact;
mod greedy;

use super::clipped::ClippedRows;
use super::reference::{MARGIN, reference_point};
use crate::fronts::{is_nondominated, pareto_ranks};
use crate::points::space::FINITE;
use crate::points::{IntoPoints, Options, Points};
use crate::support::Error;

/// The numbers, rising, of `count` rows that keep the most volume; or of all, if there are fewer.
///
/// In two objectives the choice is the best there is, by the dynamic programme of Bringmann,
/// Friedrich and Klitzke (2014), in O(count·n). In more it is greedy, which keeps at least 63% of
/// the best volume and in practice nearly all. Once no row adds volume, the rest are taken by
/// rank, and within a rank the earliest. The reference defaults to [`reference_point`] of the nondominated
/// rows, with a margin of a tenth.
///
/// ```
/// use pareto_archive::{Options, select};
///
/// let points = [[0.0, 9.0], [2.0, 3.0], [3.0, 2.5], [7.0, 0.0]];
/// assert_eq!(select(&points, 2, Some(&[10.0, 10.0]), &Options::new())?, [1, 3]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn select<'a>(
    points: impl IntoPoints<'a>,
    count: usize,
    reference: Option<&[f64]>,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let points = points.into_points()?;
    let points = points.as_points();
    let marks = is_nondominated(points, false, options)?;
    let reference = match reference {
        Some(reference) => reference.to_vec(),
        None if points.is_empty() => return Ok(Vec::new()),
        None => reference_of_marked(points, &marks, options)?,
    };
    let mut clipped = ClippedRows::new(points, &reference, options)?;
    clipped.require_bounded(options)?;
    clipped.retain(|_, origin| marks[origin]);
    let mut chosen = clipped.origins.clone();
    if count < chosen.len() {
        clipped.balance();
        let rows = match clipped.reference[..] {
            [a, b] => {
                exact::choose(clipped.values.as_chunks().0, [a, b], count, &options.interrupt)?
            }
            _ => greedy::choose(&clipped, count, options)?,
        };
        chosen = rows.into_iter().map(|row| clipped.origins[row]).collect();
    } else {
        chosen = filled_by_rank(&chosen, count, points, &marks, options)?;
    }
    chosen.sort_unstable();
    Ok(chosen)
}

/// The chosen rows and as many more as make `count`: first the rest of the front, which `marks`
/// has without its duplicates, and then the others by rank. Within a rank the earliest come first.
fn filled_by_rank(
    chosen: &[usize],
    count: usize,
    points: Points<'_>,
    marks: &[bool],
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let mut rows: Vec<usize> = (0..points.len()).collect();
    if count < rows.len() {
        let front_suffices = marks.iter().filter(|&&mark| mark).count() >= count;
        let enough = if front_suffices { 0 } else { count };
        let ranks = pareto_ranks(points, None, Some(enough), options)?;
        let mut is_chosen = vec![false; points.len()];
        chosen.iter().for_each(|&row| is_chosen[row] = true);
        rows.select_nth_unstable_by_key(count, |&r| (!is_chosen[r], !marks[r], ranks[r], r));
        rows.truncate(count);
    }
    Ok(rows)
}

/// The default reference, from the marked rows. An error names its row in the whole table.
fn reference_of_marked(
    points: Points<'_>,
    marks: &[bool],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let space = options.space(points.n_objectives())?.allowing(|_| FINITE);
    let mut front = Vec::new();
    for (index, row) in points.rows().enumerate().filter(|(index, _)| marks[*index]) {
        space.check(row).map_err(|error| error.in_row(index))?;
        front.extend_from_slice(row);
    }
    reference_point(&[Points::trusted(&front, points.n_objectives())], MARGIN, options)
}
