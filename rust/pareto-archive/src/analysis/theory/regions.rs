//! Sets of regions in the grid to which an archive converges: the one around the Pareto front.
//!
//! A region's indices are treated as a point, so that the filter and the dominance index serve for
//! regions too. The cost grows with the number of regions listed, and not with the size of the grid.

use rustc_hash::FxHashSet;

use crate::fronts::is_nondominated;
use crate::index::{Index, Slot};
use crate::points::grid_axis::Axis;
use crate::points::space::extent;
use crate::points::{IntoPoints, Options, Points, Space};
use crate::support::{Error, limits};

/// The most indices, regions times objectives, that `noninferior_regions` lists.
const MAX_INDICES: usize = 1 << 22;

/// Definition 4.7: the regions that hold a point of the Pareto front of a finite space.
///
/// The grid is the one that an [`AdaptiveGrid`](crate::AdaptiveGrid) lays around that front.
/// Regions come sorted, and are numbered as in [`Grid`](crate::Grid).
///
/// ```
/// use pareto_archive::{Options, theory};
///
/// let space = [[0.0, 9.0], [1.0, 5.0], [9.0, 0.0], [9.0, 9.0]];
/// assert_eq!(theory::occupied_regions(&space, 3, &Options::new())?, [[0, 1], [0, 2], [2, 0]]);
/// assert_eq!(theory::critical_regions(&space, 3, &Options::new())?, [[0, 1], [2, 0]]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a value is NaN or too large for a grid, or `divisions` is under 2 or past its limit. Also for
/// any reason that [every function has](crate#errors).
pub fn occupied_regions<'a>(
    points: impl IntoPoints<'a>,
    divisions: usize,
    options: &Options,
) -> Result<Vec<Vec<usize>>, Error> {
    regions(
        points.into_points_for(None, options)?.as_points(),
        divisions,
        options,
        |occupied, _| Ok(occupied),
    )
}

/// Definition 4.21: the [`occupied_regions`] whose indices no other's dominate.
///
/// By Theorem 4.3 a large enough archive comes to hold a point in each, for ever.
///
/// # Errors
///
/// Those of [`occupied_regions`].
pub fn critical_regions<'a>(
    points: impl IntoPoints<'a>,
    divisions: usize,
    options: &Options,
) -> Result<Vec<Vec<usize>>, Error> {
    regions(
        points.into_points_for(None, options)?.as_points(),
        divisions,
        options,
        |occupied, _| critical(occupied, options),
    )
}

/// Definition 4.22: the regions at or behind a critical one, but behind none in every objective.
///
/// By Theorem 4.4 all members come to lie in them. The printed definition lacks the second clause,
/// though the theorem's proof uses it. Past 2^22 indices in all, it gives [`Error::Limit`].
///
/// # Errors
///
/// Those of [`occupied_regions`], and [`Error::Limit`] if there are too many to list.
pub fn noninferior_regions<'a>(
    points: impl IntoPoints<'a>,
    divisions: usize,
    options: &Options,
) -> Result<Vec<Vec<usize>>, Error> {
    regions(
        points.into_points_for(None, options)?.as_points(),
        divisions,
        options,
        |occupied, space| noninferior(critical(occupied, options)?, divisions, space, options),
    )
}

/// A region's oriented indices. They are floats so that a dominance index can hold them.
type Indices = Vec<f64>;

/// Hands the Pareto occupied regions to `pick`, and gives its answer in the user's signs.
fn regions(
    points: Points<'_>,
    divisions: usize,
    options: &Options,
    pick: impl FnOnce(Vec<Indices>, &Space) -> Result<Vec<Indices>, Error>,
) -> Result<Vec<Vec<usize>>, Error> {
    let greatest = Axis::greatest_value(limits::divisions(divisions)?);
    if points.is_empty() {
        return Ok(Vec::new());
    }
    let n_objectives = points.n_objectives();
    let space = options.space(n_objectives)?.allowing(|_| -greatest..=greatest);
    let (values, efficient) =
        (space.checked_rows(points)?, is_nondominated(points, false, options)?);
    let front = || values.chunks_exact(n_objectives).zip(&efficient).filter(|r| *r.1).map(|r| r.0);
    let (low, high) = extent(front(), n_objectives);
    let axes: Vec<_> = low.iter().zip(high).map(|(&l, h)| Axis::padded(l, h, divisions)).collect();
    let region = |row: &[f64]| axes.iter().zip(row).map(|(axis, &x)| axis.index(x)).collect();
    let occupied: FxHashSet<Vec<u32>> = front().map(region).collect();
    let occupied = occupied.into_iter().map(|region| region.into_iter().map(f64::from).collect());

    let in_users_signs = |region: Indices| {
        let indices = region.into_iter().map(|index| index as usize).enumerate();
        indices.map(|(k, i)| if space.is_maximized(k) { divisions - 1 - i } else { i }).collect()
    };
    let mut picked: Vec<_> =
        pick(occupied.collect(), &space)?.into_iter().map(in_users_signs).collect();
    picked.sort_unstable();
    Ok(picked)
}

fn critical(occupied: Vec<Indices>, options: &Options) -> Result<Vec<Indices>, Error> {
    let values = occupied.concat();
    let indices = Points::trusted(&values, occupied[0].len());
    let marks = is_nondominated(indices, false, &options.clone().maximize(false))?;
    Ok(occupied
        .into_iter()
        .zip(marks)
        .filter_map(|(region, mark)| mark.then_some(region))
        .collect())
}

/// A breadth-first search from the critical regions, which makes one index worse at each step and
/// stops at the inferior regions.
fn noninferior(
    mut found: Vec<Indices>,
    divisions: usize,
    space: &Space,
    options: &Options,
) -> Result<Vec<Indices>, Error> {
    // A region is inferior to a critical one if each of its indices is greater by at least 1.
    let mut inferior_from = Index::new(space);
    for (slot, region) in (0..).map(Slot).zip(&found) {
        inferior_from.insert(slot, &region.iter().map(|index| index + 1.0).collect::<Indices>());
    }
    let (most, mut pacer) = (MAX_INDICES / space.n_objectives(), options.interrupt.pacer());
    let (mut seen, mut key, mut visited) = (FxHashSet::<Vec<u32>>::default(), Vec::new(), 0);
    while let Some(mut region) = found.get(visited).cloned() {
        if found.len() > most {
            let name = "the number of non-inferior regions so far";
            return Err(Error::Limit { name, found: found.len() as u64, limit: most as u64 });
        }
        for objective in 0..region.len() {
            pacer.advance(region.len() + 64)?;
            region[objective] += 1.0;
            key.clear();
            key.extend(region.iter().map(|&index| index as u32));
            let is_new = region[objective] < divisions as f64 && !seen.contains(&key);
            if is_new && inferior_from.cover(&region).is_none() {
                seen.insert(key.clone());
                found.push(region.clone());
            }
            region[objective] -= 1.0;
        }
        visited += 1;
    }
    Ok(found)
}
