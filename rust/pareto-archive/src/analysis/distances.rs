//! The indicators that are made of distances to nearest neighbours.
//!
//! One set is searched for each row of another. A small set is scanned, and a large one has a tree,
//! so that in a few objectives a row costs about O(log n). Memory is linear.
//!
//! Sources: Van Veldhuizen and Lamont (1998), for GD; Ishibuchi, Masuda, Tanigaki and Nojima,
//! "Modified distance calculation in generational distance and inverted generational distance"
//! (2015), for GD+ and IGD+; Schott (1995), for the spacing.

use std::borrow::Cow;

use crate::index::{Euclidean, Manhattan, Metric, NearestSearch, PointSet, WhereWorse};
use crate::points::into_points::both;
use crate::points::order::lexicographic_order;
use crate::points::space::FINITE;
use crate::points::{IntoPoints, Options, Points};
use crate::support::{Error, Sum, limits};

/// Comparisons of two values in one task of a thread, at most.
const TASK_WORK: usize = 1 << 21;

/// The inverted generational distance: the mean Euclidean distance from a point of the front to the
/// nearest of the points. It is infinite if there are none.
///
/// Unlike [`igd_plus`], it can prefer a set to another that dominates it.
///
/// ```
/// use pareto_archive::{Options, igd};
///
/// let front = [[0.0, 4.0], [3.0, 1.0]];
/// assert_eq!(igd(&[[3.0, 0.0]], &front, &Options::new())?, 3.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If the front is empty, a value is not finite, or the square of a distance overflows. Also for
/// any reason that [every function has](crate#errors).
pub fn igd<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let [points, front] = both(points, front, options)?;
    let ([points, front], width) = checked(points.as_points(), front.as_points(), options)?;
    mean_distance(&front, &points, width, Euclidean, options)
}

/// The mean distance from a point of the front to the region that the points dominate (Ishibuchi
/// et al., 2015). It is infinite if there are none.
///
/// ```
/// use pareto_archive::{Options, igd_plus};
///
/// let front = [[0.0, 3.0], [3.0, 0.0]];
/// assert_eq!(igd_plus(&[[1.0, 2.0]], &front, &Options::new())?, 1.5);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`igd`].
pub fn igd_plus<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let [points, front] = both(points, front, options)?;
    let ([points, front], width) = checked(points.as_points(), front.as_points(), options)?;
    mean_distance(&front, &points, width, WhereWorse, options)
}

/// The generational distance: the mean Euclidean distance from a point to the nearest of the front.
///
/// ```
/// use pareto_archive::{Options, gd};
///
/// let front = [[0.0, 4.0], [3.0, 1.0]];
/// assert_eq!(gd(&[[3.0, 0.0], [0.0, 6.0]], &front, &Options::new())?, 1.5);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If either set is empty, or has a value that is not finite.
pub fn gd<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let [points, front] = both(points, front, options)?;
    let ([points, front], width) = checked(points.as_points(), front.as_points(), options)?;
    mean_distance(&points, &front, width, Euclidean, options)
}

/// Like [`gd`], counting only the objectives in which the point is worse (Ishibuchi et al., 2015).
///
/// ```
/// use pareto_archive::{Options, gd_plus};
///
/// let front = [[0.0, 4.0], [3.0, 1.0]];
/// assert_eq!(gd_plus(&[[3.0, 0.0], [0.0, 6.0]], &front, &Options::new())?, 1.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If either set is empty, or has a value that is not finite.
pub fn gd_plus<'a>(
    points: impl IntoPoints<'a>,
    front: impl IntoPoints<'a>,
    options: &Options,
) -> Result<f64, Error> {
    let [points, front] = both(points, front, options)?;
    let (sets, width) = checked(points.as_points(), front.as_points(), options)?;
    // Once both are negated, the front is worse where the point was.
    let [points, front] = sets.map(|set| set.iter().map(|value| -value).collect::<Vec<_>>());
    mean_distance(&points, &front, width, WhereWorse, options)
}

/// Schott's spacing: the standard deviation, with n - 1 below the line, of the Manhattan distance
/// from each point to the nearest other. It is 0 if they are evenly spaced.
///
/// ```
/// use pareto_archive::{Options, spacing};
///
/// assert_eq!(spacing(&[[0.0, 2.0], [1.0, 1.0], [2.0, 0.0]], &Options::new())?, 0.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If there are fewer than two points, or a value is not finite.
pub fn spacing<'a>(points: impl IntoPoints<'a>, options: &Options) -> Result<f64, Error> {
    let points = points.into_points_for(None, options)?;
    let points = points.as_points();
    if limits::rows(points.len())? < 2 {
        return Err(Error::setting("the number of points", points.len(), "at least 2"));
    }
    options.space(points.n_objectives())?.allowing(|_| FINITE).check_rows(points)?;
    // The nearest is the point itself, or an equal one.
    let gaps = for_each_row(points, points, options, |search, set, row| {
        search.find(set, row, Manhattan, 2)[1].0
    })?;
    let mean = Sum::of(gaps.iter().copied()) / gaps.len() as f64;
    let squares = Sum::of(gaps.iter().map(|gap| (gap - mean) * (gap - mean)));
    finite((squares / (gaps.len() - 1) as f64).sqrt())
}

type Values<'a> = Cow<'a, [f64]>;

/// The points and the front, oriented, and their number of objectives.
fn checked<'a>(
    points: Points<'a>,
    front: Points<'a>,
    options: &Options,
) -> Result<([Values<'a>; 2], usize), Error> {
    limits::rows(points.len())?;
    if limits::rows(front.len())? == 0 {
        return Err(Error::setting("the number of points in the front", 0, "at least 1"));
    }
    let space = options.space(front.n_objectives())?.allowing(|_| FINITE);
    Ok(([space.checked_rows(points)?, space.checked_rows(front)?], front.n_objectives()))
}

/// The mean distance from one of the rows to the nearest of the others. The metric gives squares.
fn mean_distance(
    rows: &[f64],
    others: &[f64],
    width: usize,
    metric: impl Metric,
    options: &Options,
) -> Result<f64, Error> {
    if rows.is_empty() {
        return Err(Error::setting("the number of points", 0, "at least 1"));
    } else if others.is_empty() {
        return Ok(f64::INFINITY);
    }
    let [rows, others] = [rows, others].map(|values| Points::trusted(values, width));
    let squares =
        for_each_row(rows, others, options, |search, set, row| search.least(set, row, metric))?;
    finite(Sum::of(squares.into_iter().map(f64::sqrt)) / rows.len() as f64)
}

fn finite(result: f64) -> Result<f64, Error> {
    match result.is_finite() {
        true => Ok(result),
        false => Err(Error::Overflow { name: "the square of a distance" }),
    }
}

/// What a search among the others gives for each row.
fn for_each_row(
    rows: Points<'_>,
    others: Points<'_>,
    options: &Options,
    ask: impl Fn(&mut NearestSearch, &PointSet, &[f64]) -> f64 + Sync,
) -> Result<Vec<f64>, Error> {
    let set = PointSet::for_distances(others, options.tuning);
    // In sorted order, one search leaves most of the next one's nodes in the cache.
    let order: Vec<usize> = if set.has_tree() {
        lexicographic_order(rows).collect()
    } else {
        (0..rows.len()).collect()
    };
    let tasks: Vec<_> = order.chunks((TASK_WORK / others.values().len()).max(64)).collect();
    let task = |search: &mut NearestSearch, task: usize, _: &_| {
        Ok(tasks[task].iter().map(|&row| ask(search, &set, rows.row(row))).collect::<Vec<_>>())
    };
    let found = options.workers().map(tasks.len(), &mut NearestSearch::default(), task)?;
    let mut answers = vec![0.0; rows.len()];
    order.iter().zip(found.into_iter().flatten()).for_each(|(&row, answer)| answers[row] = answer);
    Ok(answers)
}
