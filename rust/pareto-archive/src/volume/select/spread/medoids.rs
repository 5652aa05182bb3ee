//! Turning centres into rows, and swapping those for better ones.
//!
//! The *cost* of a choice is the sum of each row's distance from the nearest medoid. Every swap
//! lowers it.

use super::{Nearest, find_nearest, squared_distance};
use crate::points::{Options, Points};
use crate::support::scalar::lower;
use crate::support::{Error, Interrupt};

/// How often each medoid tries the rows beside it, and how many of them.
const LOCAL_PASSES: usize = 2;
const LOCAL_TRIALS: usize = 12;
/// Trying every swap costs n² a pass, so it is done only up to this many rows.
const MOST_ROWS_FOR_ALL_SWAPS: usize = 1024;
/// A smaller saving may be due to rounding, and could let swaps go round in a circle.
const LEAST_SAVING: f64 = 1e-9;

/// A distinct row for each centre. The first `n_fixed` are the first rows.
pub(super) fn choose(
    rows: Points<'_>,
    centres: Points<'_>,
    nearest: &[Nearest],
    n_fixed: usize,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let mut choice = Choice::nearest_to(centres, rows, nearest, n_fixed);
    for _ in 0..LOCAL_PASSES {
        choice.try_local_swaps(options)?;
    }
    if rows.len() <= MOST_ROWS_FOR_ALL_SWAPS {
        choice.try_all_swaps(&options.interrupt)?;
    }
    Ok(choice.medoids)
}

struct Choice<'a> {
    rows: Points<'a>,
    medoids: Vec<usize>,
    is_chosen: Vec<bool>,
    n_fixed: usize,
}

impl<'a> Choice<'a> {
    /// Each centre takes the nearest of its own rows. One that has none takes a row that is far
    /// from its centre.
    fn nearest_to(
        centres: Points<'_>,
        rows: Points<'a>,
        nearest: &[Nearest],
        n_fixed: usize,
    ) -> Self {
        let centre = |row: usize| nearest[row][0] as usize;
        let distance = |row| squared_distance(rows.row(row), centres.row(centre(row))).to_bits();
        let mut by_distance: Vec<_> =
            (n_fixed..rows.len()).map(|row| (distance(row), row)).collect();
        by_distance.sort_unstable();
        let mut found: Vec<Option<usize>> = (0..n_fixed).map(Some).collect();
        found.resize(centres.len(), None);
        by_distance.retain(|&(_, row)| *found[centre(row)].get_or_insert(row) != row);
        let farthest = |found: Option<usize>| found.or_else(|| Some(by_distance.pop()?.1));
        let medoids: Vec<usize> = found.into_iter().filter_map(farthest).collect();
        let mut is_chosen = vec![false; rows.len()];
        medoids.iter().for_each(|&row| is_chosen[row] = true);
        Self { rows, medoids, is_chosen, n_fixed }
    }

    #[inline(always)]
    fn squared_distance(&self, a: usize, b: usize) -> f64 {
        squared_distance(self.rows.row(a), self.rows.row(b))
    }

    fn replace(&mut self, place: usize, row: usize) {
        self.is_chosen[self.medoids[place]] = false;
        (self.medoids[place], self.is_chosen[row]) = (row, true);
    }

    /// Each medoid tries the rows beside it. Only the rows for which it is the nearest or the
    /// second nearest are counted, as the others can only gain.
    fn try_local_swaps(&mut self, options: &Options) -> Result<(), Error> {
        let medoids = self.rows.gather(self.medoids.iter().copied());
        let medoids = Points::trusted(&medoids, self.rows.n_objectives());
        let nearest = find_nearest(self.rows, medoids, options)?;
        let mut served = vec![Vec::new(); self.medoids.len()];
        for (row, &[first, second, ..]) in nearest.iter().enumerate() {
            served[first as usize].push(row);
            served[second as usize].extend((second != first).then_some(row));
        }
        let mut pacer = options.interrupt.pacer();
        for (place, served) in served.iter().enumerate().skip(self.n_fixed) {
            pacer.advance(served.len() * LOCAL_TRIALS)?;
            let elsewhere = |&row: &usize| {
                let others = nearest[row].iter().filter(|&&other| other as usize != place);
                let each =
                    others.map(|&other| self.squared_distance(row, self.medoids[other as usize]));
                (row, each.fold(f64::INFINITY, lower))
            };
            let (own, elsewhere) =
                (self.medoids[place], served.iter().map(elsewhere).collect::<Vec<_>>());
            let cost = |trial: usize| {
                let each = elsewhere
                    .iter()
                    .map(|&(row, most)| lower(self.squared_distance(row, trial), most));
                each.map(f64::sqrt).sum::<f64>().to_bits()
            };
            let free = served.iter().filter(|&&row| !self.is_chosen[row]);
            let mut trials: Vec<_> =
                free.map(|&row| (self.squared_distance(row, own).to_bits(), row)).collect();
            trials.sort_unstable();
            let trials = trials.into_iter().take(LOCAL_TRIALS).map(|(_, row)| row);
            let best = std::iter::once(own).chain(trials).min_by_key(|&trial| cost(trial));
            self.replace(place, best.unwrap_or(own));
        }
        Ok(())
    }

    /// A row's nearest two medoids, each as its distance and its place.
    fn nearest_two(&self, row: usize) -> [(f64, usize); 2] {
        let each = self.medoids.iter().map(|&medoid| self.squared_distance(row, medoid).sqrt());
        each.zip(0..).fold([(f64::INFINITY, 0); 2], with_candidate)
    }

    /// Swaps until no swap of a medoid for any row lowers the cost. One pass over the rows prices a
    /// trial row against all the medoids at once.
    fn try_all_swaps(&mut self, interrupt: &Interrupt) -> Result<(), Error> {
        let count = self.rows.len();
        let mut nearest: Vec<_> = (0..count).map(|row| self.nearest_two(row)).collect();
        let (mut losses, mut distances) = (vec![0.0; self.medoids.len()], Vec::new());
        let (mut turns, mut turns_since_swap, mut pacer) =
            ((0..count).cycle(), 0, interrupt.pacer());
        while let Some(trial) = turns.next().filter(|_| turns_since_swap < count) {
            pacer.advance(count)?;
            turns_since_swap += 1;
            if self.is_chosen[trial] {
                continue;
            }
            distances.clear();
            distances.extend((0..count).map(|row| self.squared_distance(row, trial).sqrt()));
            // Adding the trial row saves `saving`, and then removing a medoid costs its loss.
            let mut saving = 0.0;
            losses.fill(0.0);
            for (&[(first, place), (second, _)], &distance) in nearest.iter().zip(&distances) {
                saving += first - lower(distance, first);
                losses[place] += lower(distance, second) - lower(distance, first);
            }
            let cheapest =
                (self.n_fixed..losses.len()).min_by_key(|&place| losses[place].to_bits());
            let Some(place) = cheapest.filter(|&at| saving - losses[at] > LEAST_SAVING) else {
                continue;
            };
            self.replace(place, trial);
            turns_since_swap = 0;
            for (row, two) in nearest.iter_mut().enumerate() {
                *two = match two.iter().any(|&(_, at)| at == place) {
                    true => self.nearest_two(row),
                    false => with_candidate(*two, (distances[row], place)),
                };
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn with_candidate([first, second]: [(f64, usize); 2], next: (f64, usize)) -> [(f64, usize); 2] {
    match (next.0 < first.0, next.0 < second.0) {
        (true, _) => [next, first],
        (false, true) => [first, next],
        (false, false) => [first, second],
    }
}
