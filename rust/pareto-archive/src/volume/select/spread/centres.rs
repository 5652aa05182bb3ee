//! Centres, anywhere in space, that have a small mean distance from the rows.
//!
//! The rows are cut into cells, always halving the cell that costs most. Then each row goes to its
//! nearest centre, each centre steps towards the geometric median of its rows, and so on, as in
//! Lloyd's method for means. The step is Weiszfeld's, which weighs a row by 1 over its distance.

use std::collections::BinaryHeap;

use super::{Nearest, find_nearest, squared_distance};
use crate::points::{Options, Points};
use crate::support::simd::unrolled;
use crate::support::{Draws, Error, Interrupt};

/// The searches for the rows' nearest centres, and the steps after each. More gain under 0.3%.
const ROUNDS: usize = 6;
const STEPS_IN_ROUND: usize = 5;
/// Plain steps converge slowly. So until the last round a step is this many times as long, and
/// keeps this share of the one before.
const STEP_FACTOR: f64 = 2.0;
const MOMENTUM: f64 = 0.8;
/// Added to a distance, so that a row at the centre has a finite weight.
const LEAST_DISTANCE: f64 = 1e-12;

/// `count` centres, of which the first `n_fixed` are the first rows, and each row's nearest ones.
pub(super) fn place(
    rows: Points<'_>,
    count: usize,
    n_fixed: usize,
    options: &Options,
) -> Result<(Vec<f64>, Vec<Nearest>), Error> {
    let width = rows.n_objectives();
    let mut means = means_of_cells(rows, count, &options.interrupt)?;
    for (fixed, row) in rows.rows().enumerate().take(n_fixed) {
        let distance = |at: &usize| squared_distance(row, &means[*at]).to_bits();
        let replaced = (fixed..count).min_by_key(distance).unwrap_or(fixed);
        means.swap(fixed, replaced);
        means[fixed].copy_from_slice(row);
    }
    let (mut centres, mut nearest) = (means.concat(), Vec::new());
    let mut moves = vec![0.0; centres.len()];
    for round in 1..=ROUNDS {
        nearest = find_nearest(rows, Points::trusted(&centres, width), options)?;
        let (factor, momentum) = if round < ROUNDS { (STEP_FACTOR, MOMENTUM) } else { (1.0, 0.0) };
        for _ in 0..STEPS_IN_ROUND {
            options.interrupt.check()?;
            let (sums, weights) = weighted_sums(rows, &centres, &mut nearest);
            for at in (n_fixed * width..centres.len()).filter(|at| weights[at / width] > 0.0) {
                let step = sums[at] / weights[at / width] - centres[at];
                moves[at] = momentum * moves[at] + factor * step;
                centres[at] += moves[at];
            }
        }
    }
    Ok((centres, nearest))
}

/// For each centre, the weighted sum of its rows and the sum of their weights. Each row's nearest
/// centre is moved to the front of its list.
fn weighted_sums(
    rows: Points<'_>,
    centres: &[f64],
    nearest: &mut [Nearest],
) -> (Vec<f64>, Vec<f64>) {
    let first = rows.row(0);
    let (mut sums, mut weights) =
        (vec![0.0; centres.len()], vec![0.0; centres.len() / first.len()]);
    unrolled!(first => {
        for (row, near) in rows.values().chunks_exact(first.len()).zip(nearest) {
            let (mut least, mut place) = (f64::INFINITY, 0);
            for (at, &centre) in near.iter().enumerate() {
                let distance = squared_distance(row, &centres[centre as usize * row.len()..]);
                (least, place) = if distance < least { (distance, at) } else { (least, place) };
            }
            near.swap(0, place);
            let (centre, weight) = (near[0] as usize, 1.0 / (least.sqrt() + LEAST_DISTANCE));
            weights[centre] += weight;
            let sum = &mut sums[centre * row.len()..][..row.len()];
            sum.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
        }
    });
    (sums, weights)
}

/// Some rows, ordered by their cost. The fields are in the order in which the heap compares them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    can_be_cut: bool,
    /// The bits of the sum of the rows' distances from their mean, which sort as it does.
    cost: u64,
    rows: Vec<usize>,
}

fn means_of_cells(
    rows: Points<'_>,
    count: usize,
    interrupt: &Interrupt,
) -> Result<Vec<Vec<f64>>, Error> {
    let (mut draws, mut pacer) = (Draws::new(0, 0), interrupt.pacer());
    let mut cell_of = |part: Vec<usize>| {
        let mean = mean_of(rows, &part);
        let cost: f64 = part.iter().map(|&row| squared_distance(rows.row(row), &mean).sqrt()).sum();
        // Up to a tenth is added at random, or else evenly spaced rows would all be cut at one end.
        let cost = cost * (1000 + draws.below(100)) as f64;
        Cell { can_be_cut: part.len() > 1, cost: cost.to_bits(), rows: part }
    };
    let mut cells = BinaryHeap::from([cell_of((0..rows.len()).collect())]);
    while cells.len() < count
        && let Some(cell) = cells.pop()
    {
        pacer.advance(cell.rows.len())?;
        cells.extend(halves(rows, cell.rows).map(&mut cell_of));
    }
    Ok(cells.into_sorted_vec().iter().map(|cell| mean_of(rows, &cell.rows)).collect())
}

fn mean_of(rows: Points<'_>, part: &[usize]) -> Vec<f64> {
    let mut sums = vec![0.0; rows.n_objectives()];
    for &row in part {
        sums.iter_mut().zip(rows.row(row)).for_each(|(sum, value)| *sum += value);
    }
    sums.into_iter().map(|sum| sum / part.len() as f64).collect()
}

/// Cuts two or more rows at their mean, across the direction of the farthest one.
fn halves(rows: Points<'_>, mut part: Vec<usize>) -> [Vec<usize>; 2] {
    let mean = mean_of(rows, &part);
    let distance = |row: &&usize| squared_distance(rows.row(**row), &mean).to_bits();
    let farthest = rows.row(*part.iter().max_by_key(distance).unwrap_or(&0));
    let is_beyond = |row: &usize| {
        let sides = rows.row(*row).iter().zip(farthest).zip(&mean);
        sides.map(|((value, far), mean)| (value - mean) * (far - mean)).sum::<f64>() > 0.0
    };
    let (beyond, others): (Vec<usize>, Vec<usize>) = part.iter().copied().partition(is_beyond);
    if beyond.is_empty() || others.is_empty() {
        // The rows differ only by rounding, so any cut will do.
        return [part.split_off(part.len() / 2), part];
    }
    [beyond, others]
}
