//! Ranks in one to three objectives, by a sweep over distinct rows in lexicographic order.
//!
//! Only earlier rows can dominate, so the first objective needs no further look. If a front
//! dominates a row then so does every front before it, so a binary search finds the first that
//! does not, and the row joins it. That costs O(n log n) in two objectives and O(n log² n) in three.
//!
//! Source: Jensen, "Reducing the run-time complexity of multiobjective EAs: the NSGA-II and other
//! algorithms" (2003), for two objectives. For three, each front is a staircase as in Kung, Luccio
//! and Preparata, "On finding the maxima of a set of vectors" (1975).

use std::array::from_fn;
use std::hint::select_unpredictable;

use smallvec::{SmallVec, smallvec};

use super::cutoff::Cutoff;
use crate::support::{Error, Interrupt};

/// Rows whose searches run side by side. Each step of one search waits for the step before it, and
/// the processor fills that time with the others.
const BATCH: usize = 8;

/// Each distinct value is a front.
pub(super) fn ranks_in_one(count: usize, cutoff: &mut Cutoff<'_>) -> Vec<u32> {
    (0..count as u32).inspect(|&rank| cutoff.count(rank as usize, rank)).collect()
}

/// A front dominates a row if its least second objective is no greater than the row's.
pub(super) fn ranks_in_two(
    rows: &[[f64; 2]],
    cutoff: &mut Cutoff<'_>,
    interrupt: &Interrupt,
) -> Result<Vec<u32>, Error> {
    let (mut least, mut ranks) = (Vec::<f64>::new(), Vec::with_capacity(rows.len()));
    let mut pacer = interrupt.pacer();
    for batch in rows.chunks(BATCH) {
        pacer.advance(BATCH)?;
        let ys = column(batch, 1);
        let found = partition_points([least.len(); BATCH], |lane, front| least[front] <= ys[lane]);
        for (&[_, y], mut rank) in batch.iter().zip(found) {
            // Earlier rows of the batch may have lowered some fronts since the search.
            while least.get(rank).is_some_and(|&least| least <= y) {
                rank += 1;
            }
            match least.get_mut(rank) {
                Some(least) => *least = y,
                None => least.push(y),
            }
            cutoff.count(ranks.len(), rank as u32);
            ranks.push(rank as u32);
        }
        least.truncate(cutoff.rank() as usize);
    }
    Ok(ranks)
}

/// A front dominates a row if its staircase in the last two objectives covers the row's.
pub(super) fn ranks_in_three(
    rows: &[[f64; 3]],
    cutoff: &mut Cutoff<'_>,
    interrupt: &Interrupt,
) -> Result<Vec<u32>, Error> {
    let (mut fronts, mut pacer) = (Vec::<RankFront>::new(), interrupt.pacer());
    let mut ranks = Vec::with_capacity(rows.len());
    for batch in rows.chunks(BATCH) {
        pacer.advance(8 * BATCH)?;
        let (xs, ys) = (column(batch, 1), column(batch, 2));
        let mut found = first_free_fronts(&fronts, &xs, &ys);
        for (lane, &[_, x, y]) in batch.iter().enumerate() {
            let rank = found[lane];
            // The search did not see this row, which may dominate later ones of the batch.
            for (found, (&later_x, &later_y)) in found.iter_mut().zip(xs.iter().zip(&ys)) {
                *found = (*found).max((rank + 1) * usize::from((x <= later_x) & (y <= later_y)));
            }
            match fronts.get_mut(rank) {
                _ if rank >= cutoff.rank() as usize => {}
                Some(front) => front.add(x, y),
                None => fronts.push(RankFront::new(x, y)),
            }
            cutoff.count(ranks.len(), rank as u32);
            ranks.push(rank as u32);
        }
        fronts.truncate(cutoff.rank() as usize);
    }
    Ok(ranks)
}

/// One objective of a batch. A short batch repeats its last row.
#[inline(always)]
fn column<const K: usize>(batch: &[[f64; K]], objective: usize) -> [f64; BATCH] {
    from_fn(|lane| batch[lane.min(batch.len() - 1)][objective])
}

/// For each lane, the first of its `lens[lane]` items for which `holds(lane, item)` is false, by
/// binary search. Either all the lengths are 0, or none is.
#[inline(always)]
fn partition_points(
    mut lens: [usize; BATCH],
    holds: impl Fn(usize, usize) -> bool,
) -> [usize; BATCH] {
    let mut starts = [0; BATCH];
    let Some(last) = lens.into_iter().fold(0, usize::max).checked_sub(1) else {
        return starts;
    };
    for _ in 0..usize::BITS - last.leading_zeros() {
        for lane in 0..BATCH {
            let middle = starts[lane] + lens[lane] / 2;
            starts[lane] = select_unpredictable(holds(lane, middle), middle, starts[lane]);
            lens[lane] -= lens[lane] / 2;
        }
    }
    from_fn(|lane| starts[lane] + usize::from(holds(lane, starts[lane])))
}

/// For each point of a batch, the first front that does not cover it.
#[inline(always)]
fn first_free_fronts(fronts: &[RankFront], xs: &[f64; BATCH], ys: &[f64; BATCH]) -> [usize; BATCH] {
    // The answer in each lane is one of the `choices` numbers from `found[lane]` on.
    let (mut found, mut choices) = ([0; BATCH], fronts.len() + 1);
    while choices > 1 {
        let half = choices / 2;
        let steps: [_; BATCH] = from_fn(|lane| fronts[found[lane] + half - 1].steps_near(xs[lane]));
        let after =
            partition_points(steps.map(<[_]>::len), |lane, at| steps[lane][at].0 <= xs[lane]);
        for lane in 0..BATCH {
            let covers =
                (after[lane] > 0) & (steps[lane][after[lane].saturating_sub(1)].1 <= ys[lane]);
            found[lane] += half * usize::from(covers);
        }
        choices -= half;
    }
    found
}

/// Mutually nondominated points by rising x, and so by falling y, in runs that are never empty.
///
/// This is not an [`index::Staircase`](crate::index::Staircase), because the batched search needs
/// its steps as slices, and because a front of one row, of which there can be n, must not allocate.
struct RankFront {
    first: Steps,
    /// The later runs, each with its first x.
    later: Vec<(f64, Steps)>,
}

type Steps = SmallVec<[(f64, f64); 1]>;

impl RankFront {
    /// Past this many steps in a run, shifting them for an insertion costs more than splitting it.
    const MOST_IN_RUN: usize = 256;

    fn new(x: f64, y: f64) -> Self {
        Self { first: smallvec![(x, y)], later: Vec::new() }
    }

    /// The run that holds the last step at or before `x`, or else the first run.
    #[inline(always)]
    fn steps_near(&self, x: f64) -> &[(f64, f64)] {
        match self.later.partition_point(|run| run.0 <= x) {
            0 => &self.first,
            run => &self.later[run - 1].1,
        }
    }

    /// Adds a point that is not covered, in place of the steps that it covers.
    #[inline]
    fn add(&mut self, x: f64, y: f64) {
        let covered = |steps: &[(f64, f64)]| steps.iter().take_while(|step| step.1 >= y).count();
        let next = self.later.partition_point(|run| run.0 <= x);
        while let Some((start, steps)) = self.later.get_mut(next).filter(|run| run.1[0].1 >= y) {
            steps.drain(..covered(steps));
            match steps.first() {
                Some(step) => *start = step.0,
                None => _ = self.later.remove(next),
            }
        }
        let steps = if next == 0 { &mut self.first } else { &mut self.later[next - 1].1 };
        let place = steps.partition_point(|step| step.0 < x);
        match covered(&steps[place..]) {
            0 => steps.insert(place, (x, y)),
            count => {
                steps[place] = (x, y);
                if count > 1 {
                    steps.drain(place + 1..place + count);
                }
            }
        }
        if steps.len() > Self::MOST_IN_RUN {
            let upper: Steps = steps.drain(Self::MOST_IN_RUN / 2..).collect();
            self.later.insert(next, (upper[0].0, upper));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_step_replaces_those_that_it_covers_in_any_run() {
        let mut fronts = [RankFront::new(0.0, 0.0)];
        (1..1000).map(f64::from).for_each(|x| fronts[0].add(x, -x));
        fronts[0].add(2.0, -700.0);
        assert_eq!(fronts[0].first, Steps::from_slice(&[(0.0, 0.0), (1.0, -1.0), (2.0, -700.0)]));
        let xs = [-1.0, 1.5, 2.0, 500.0, 700.5, 701.0, 999.0, 5000.0];
        let ys = [9.0, -2.0, -700.0, -700.0, -700.5, -701.0, -999.0, -999.5];
        assert_eq!(first_free_fronts(&fronts, &xs, &ys), [0, 0, 1, 1, 0, 1, 1, 0]);
    }
}
