//! Rows that lie evenly over a front: a local search for the least IGD, which is the k-medoids
//! problem.
//!
//! *Centres* are first placed anywhere, by `centres`, since they can then move in steps that are
//! smaller than the gaps between rows. Each is then replaced by a row, its *medoid*, and `medoids`
//! swaps those for better ones. The work is a fixed number of searches for each row's nearest
//! centres, and the memory is linear.

mod centres;
mod medoids;

use crate::index::{Euclidean, NearestSearch, PointSet};
use crate::points::space::extent;
use crate::points::{Options, Points};
use crate::support::Error;
use crate::support::draws::shuffled;
use crate::volume::clipped::ClippedRows;

/// A sample stands for a large front. It has this many rows for each that is chosen, but no fewer
/// than `LEAST_SAMPLE`.
const SAMPLE_PER_CHOICE: usize = 64;
const LEAST_SAMPLE: usize = 1 << 16;

/// A row's nearest centres, nearest first. Between two searches it is compared with these alone.
type Nearest = [u32; 4];

/// The numbers in `front` of `count` rows, which must be more than those in `kept`, and fewer than
/// all.
pub(super) fn choose(
    front: &ClippedRows,
    count: usize,
    kept: &[usize],
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let (all, width) = (front.rows(), front.reference.len());
    let mut others = shuffled(all.len());
    others.retain(|row| !kept.contains(row));
    others.truncate(LEAST_SAMPLE.max(SAMPLE_PER_CHOICE * count));
    others.sort_unstable();
    // The kept rows come first, so the first centres and medoids are those that never move.
    let sample = [kept, &others].concat();
    let (best, worst) = extent(all.rows(), width);
    let mut values = all.gather(sample.iter().copied());
    for (value, (best, worst)) in values.iter_mut().zip(best.iter().zip(&worst).cycle()) {
        *value = if worst > best { (*value - best) / (worst - best) } else { 0.0 };
    }
    let rows = Points::trusted(&values, width);
    let (centres, nearest) = centres::place(rows, count, kept.len(), options)?;
    let centres = Points::trusted(&centres, width);
    let chosen = medoids::choose(rows, centres, &nearest, kept.len(), options)?;
    Ok(chosen.into_iter().map(|row| sample[row]).collect())
}

fn find_nearest(
    rows: Points<'_>,
    centres: Points<'_>,
    options: &Options,
) -> Result<Vec<Nearest>, Error> {
    let set = PointSet::for_distances(centres, options.tuning);
    let (mut search, mut pacer) = (NearestSearch::default(), options.interrupt.pacer());
    let nearest = |row| {
        pacer.advance(centres.len().min(4096))?;
        let found = search.find(&set, row, Euclidean, Nearest::default().len());
        Ok(std::array::from_fn(|place| found[place.min(found.len() - 1)].1.0))
    };
    rows.rows().map(nearest).collect()
}

#[inline(always)]
fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(&b[..a.len()]).map(|(a, b)| (a - b) * (a - b)).sum()
}
