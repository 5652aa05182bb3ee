//! Settling most of a large tie among evenly spaced points, with no list of distances.
//!
//! Take one *step*, the offset between two neighbours. If moving a point by the step gives another
//! point, then that one has the same distances as the first, but for a few. The first has those to
//! the *ends*, which are the points with none a step further on. The second has those to the *starts*,
//! with none a step before. So the nearest end and the nearest start tell which of the two is more
//! crowded, unless they are equally far.
//!
//! A step counts only where adding it is exact. The offsets within the two lists are then the same
//! real numbers, and so round alike.

use crate::index::{NearestSearch, PointSet, Weighted};
use crate::points::Points;
use crate::points::order::lexicographic_order;
use crate::support::interrupt::Pacer;
use crate::support::{Error, Tuning};

/// The commonest offset between two of these distinct points that are next in lexicographic order.
pub(super) fn commonest_step(points: Points<'_>) -> Vec<f64> {
    let (order, width) = (lexicographic_order(points).collect::<Vec<_>>(), points.n_objectives());
    let offset = |pair: &[usize]| {
        points.row(pair[1]).iter().zip(points.row(pair[0])).map(|(next, last)| next - last)
    };
    let values: Vec<f64> = order.windows(2).flat_map(offset).collect();
    let steps = Points::trusted(&values, width);
    let sorted: Vec<&[f64]> = lexicographic_order(steps).map(|row| steps.row(row)).collect();
    let commonest = sorted.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len());
    commonest.map_or_else(|| vec![0.0; width], |equal| equal[0].to_vec())
}

/// For each point, whether a point that `may_lose`, a step before or after it, is more crowded.
/// Nothing, if so few points have a partner that this would not pay.
pub(super) fn find_less_crowded(
    points: Points<'_>,
    step: &[f64],
    may_lose: impl Fn(usize) -> bool,
    (metric, tuning): (Weighted<'_>, Tuning),
    pacer: &mut Pacer<'_>,
) -> Result<Option<Vec<bool>>, Error> {
    let pairs = pairs_a_step_apart(points, step);
    if pairs.len() < points.len() / 2 {
        return Ok(None);
    }
    let [ends, starts] = [0, 1].map(|side| {
        let mut is_paired = vec![false; points.len()];
        pairs.iter().for_each(|pair| is_paired[pair[side]] = true);
        let values = points.gather((0..points.len()).filter(|&row| !is_paired[row]));
        PointSet::for_distances(Points::trusted(&values, step.len()), tuning)
    });
    let (mut is_less_crowded, mut search) = (vec![false; points.len()], NearestSearch::default());
    for [first, second] in pairs {
        pacer.advance(256)?;
        let to_end = search.least(&ends, points.row(first), metric);
        let to_start = search.least(&starts, points.row(second), metric);
        is_less_crowded[second] |= to_end < to_start && may_lose(first);
        is_less_crowded[first] |= to_start < to_end && may_lose(second);
    }
    Ok(Some(is_less_crowded))
}

/// A step keeps the lexicographic order, so one pass over it finds each point's partner.
fn pairs_a_step_apart(points: Points<'_>, step: &[f64]) -> Vec<[usize; 2]> {
    let order: Vec<usize> = lexicographic_order(points).collect();
    let (mut later, mut moved) = (order.iter().copied().peekable(), step.to_vec());
    let mut pairs = Vec::with_capacity(order.len());
    for &row in &order {
        let mut is_exact = true;
        for ((moved, &value), &step) in moved.iter_mut().zip(points.row(row)).zip(step) {
            *moved = value + step;
            is_exact &= *moved - value == step && *moved - step == value;
        }
        if is_exact {
            while later.next_if(|&other| points.row(other) < &moved[..]).is_some() {}
            pairs
                .extend(later.next_if(|&other| points.row(other) == moved).map(|next| [row, next]));
        }
    }
    pairs
}
