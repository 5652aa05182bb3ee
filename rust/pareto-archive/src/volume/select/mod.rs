//! Choosing a few rows of a front. This file finds the rows to choose among, and picks the method.

mod exact;
mod exchange;
mod extremes;
mod greedy;
mod selection;
mod spread;

pub(super) use extremes::ExtremeRows;
pub use selection::{Selection, SelectionMethod};

use super::clipped::ClippedRows;
use super::estimate::choose_by_estimate;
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
/// rank, and within a rank the earliest. The reference defaults to [`reference_point`] of the
/// nondominated rows, with a margin of a tenth. [`select_with`] has other ways to choose.
///
/// ```
/// use pareto_archive::{Options, select};
///
/// let points = [[0.0, 9.0], [2.0, 3.0], [3.0, 2.5], [7.0, 0.0]];
/// assert_eq!(select(&points, 2, Some(&[10.0, 10.0]), &Options::new())?, [1, 3]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`select_with`].
pub fn select<'a>(
    points: impl IntoPoints<'a>,
    count: usize,
    reference: Option<&[f64]>,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    select_with(points, count, reference, Selection::new(), options)
}

/// Like [`select`], but by an estimate of the volume, so that it is quick in any number of
/// objectives.
///
/// A row costs about as much as an offer to an
/// [`EstimatedHypervolume`](crate::EstimatedHypervolume) of capacity `count`. The choice is the same
/// on any machine and any number of threads. In two objectives it is the exact one.
///
/// ```
/// use pareto_archive::{Options, select_by_estimate};
///
/// let points = [[0.0, 9.0, 9.0], [2.0, 3.0, 2.0], [2.0, 3.1, 1.9], [7.0, 0.0, 1.0]];
/// assert_eq!(select_by_estimate(&points, 2, Some(&[10.0; 3]), &Options::new())?, [1, 3]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`select_with`].
pub fn select_by_estimate<'a>(
    points: impl IntoPoints<'a>,
    count: usize,
    reference: Option<&[f64]>,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    select_with(points, count, reference, Selection::new().estimate(true), options)
}

/// Like [`select`], in the way that a [`Selection`] describes.
///
/// The rows are the same on any number of threads, and when objectives are scaled by powers of two.
///
/// ```
/// use pareto_archive::{Options, Selection, SelectionMethod, select_with};
///
/// let (points, options) = ([[0.0, 9.0], [2.0, 3.0], [3.0, 2.5], [7.0, 0.0]], Options::new());
/// let selection = Selection::new().method(SelectionMethod::Drop).keep_extremes(true);
/// assert_eq!(select_with(&points, 3, None, selection, &options)?, [0, 1, 3]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN, or is infinitely good and inside the reference. If `count` is less than the
/// number of extremes to keep, or if an estimate is asked of a method that has none.
pub fn select_with<'a>(
    points: impl IntoPoints<'a>,
    count: usize,
    reference: Option<&[f64]>,
    selection: Selection,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let points = points.into_points_for(reference, options)?;
    let points = points.as_points();
    selection.check()?;
    let extremes = match selection.keeps_extremes {
        true => ExtremeRows::of(points, count, options)?,
        false => ExtremeRows::default(),
    };
    let estimated = match selection.is_estimated {
        true => choose_by_estimate(points, count, reference, &extremes, options)?,
        false => None,
    };
    let mut chosen = match estimated {
        Some(chosen) => chosen,
        None => choose(points, count, reference, selection.method, &extremes, options)?,
    };
    chosen.sort_unstable();
    Ok(chosen)
}

fn choose(
    points: Points<'_>,
    count: usize,
    reference: Option<&[f64]>,
    method: SelectionMethod,
    extremes: &ExtremeRows,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let drops = method == SelectionMethod::Drop;
    let marks = is_nondominated(points, drops, options)?;
    let reference = match reference {
        Some(reference) => reference.to_vec(),
        None if points.is_empty() => return Ok(Vec::new()),
        None => reference_of_marked(points, &marks, options)?,
    };
    let mut front = ClippedRows::new(points, &reference, options)?;
    front.require_bounded(options)?;
    front.retain(|_, origin| marks[origin]);
    if drops {
        keep_one_of_equal_rows(&mut front, extremes);
    }
    let (kept, mut chosen) = extremes.inside_and_outside(&front);
    let room = count - chosen.len();
    if room >= front.origins.len() {
        chosen.extend(&front.origins);
        return match drops {
            true => Ok(filled_from_the_end(&chosen, count, points.len())),
            false => filled_by_rank(&chosen, count, points, &marks, options),
        };
    }
    front.balance();
    let is_pair = reference.len() == 2;
    let rows = match method {
        _ if room == kept.len() => kept,
        SelectionMethod::Greedy | SelectionMethod::Swap if is_pair => {
            exact::choose(&front, room, &kept, &options.interrupt)?
        }
        SelectionMethod::Greedy => greedy::choose(&front, room, &kept, options)?,
        SelectionMethod::Swap => exchange::swapped(
            &front,
            greedy::choose(&front, room, &kept, options)?,
            &kept,
            options,
        )?,
        SelectionMethod::Drop => exchange::left_by_dropping(&front, room, &kept, options)?,
        SelectionMethod::Spread => spread::choose(&front, room, &kept, options)?,
    };
    chosen.extend(rows.into_iter().map(|row| front.origins[row]));
    Ok(chosen)
}

/// Equal rows contribute nothing, so they are dropped in order until only the last is left, or an
/// extreme that must stay.
fn keep_one_of_equal_rows(front: &mut ClippedRows, extremes: &ExtremeRows) {
    let (rows, numbers) = (front.rows(), (0..front.origins.len()).collect::<Vec<_>>());
    let mut stays = vec![false; numbers.len()];
    for equal in numbers.chunk_by(|&a, &b| rows.row(a) == rows.row(b)) {
        let place = if extremes.contains(front.origins[equal[0]]) { 0 } else { equal.len() - 1 };
        stays[equal[place]] = true;
    }
    front.retain(|row, _| stays[row]);
}

/// The chosen rows and as many more as make `count`. The others contribute nothing, and of equal
/// contributors the first is dropped, so the last stay.
fn filled_from_the_end(chosen: &[usize], count: usize, n_rows: usize) -> Vec<usize> {
    let mut is_chosen = vec![false; n_rows];
    chosen.iter().for_each(|&row| is_chosen[row] = true);
    let others = (0..n_rows).rev().filter(|&row| !is_chosen[row]);
    chosen.iter().copied().chain(others).take(count).collect()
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
