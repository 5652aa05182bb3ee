//! The expected gain of a candidate whose objectives are independent normal variables.
//!
//! The space that the front leaves free is cut into boxes, once. A candidate's expected share of a
//! box is a product over the objectives, and each factor is the difference of an expected shortfall
//! at the box's two sides (Deng and others, 2025). Those sides are values of the front, so a
//! candidate costs one shortfall for each such value, and a few operations for each box.

use std::ops::ControlFlow;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::normal::expected_shortfall;
use super::tiling::{Tile, tile};
use crate::fronts::is_nondominated;
use crate::points::space::FINITE;
use crate::points::{IntoPoints, Options, Points};
use crate::support::Error;
use crate::support::blocks::{Blocks, LANES, Lanes};
use crate::support::error::same_length;
use crate::support::simd::vectorised;
use crate::volume::clipped::ClippedRows;
use crate::volume::scaling::{length_exponent, times_power_of_two};

/// The boxes are summed in batches of at least this many, since all may not fit in memory.
const LEAST_BATCH: usize = 1 << 15;

/// For each candidate, the volume that it is expected to add to that of the points, if each of its
/// objectives is an independent normal variable. `mean` and `std` have a row for each candidate.
///
/// The result is exact but for rounding, and accurate in relation to its own size far into the
/// tails. With deviations of 0 it is [`hypervolume_improvement`](crate::hypervolume_improvement).
/// A candidate costs O(n) in two and three objectives, and O(n^(K/2)) at worst in K.
///
/// ```
/// use pareto_archive::{Options, expected_improvement};
///
/// let (mean, std, points) = ([[2.0, 2.0]; 2], [[0.0, 0.0], [0.5, 0.5]], [[1.0, 3.0], [3.0, 1.0]]);
/// let gains = expected_improvement(&mean, &std, &points, &[4.0, 4.0], &Options::new())?;
/// assert!(gains[0] == 1.0 && gains[1] > 1.0);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If a mean is not finite, if a deviation is negative or not finite, or if the shapes differ.
pub fn expected_improvement<'a>(
    mean: impl IntoPoints<'a>,
    std: impl IntoPoints<'a>,
    points: impl IntoPoints<'a>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let mean = mean.into_points_for(Some(reference), options)?;
    let std = std.into_points_for(Some(reference), options)?;
    let points = points.into_points_for(Some(reference), options)?;
    expected_gains(mean.as_points(), std.as_points(), points.as_points(), reference, options)
}

fn expected_gains(
    mean: Points<'_>,
    std: Points<'_>,
    points: Points<'_>,
    reference: &[f64],
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let (mut front, width) = (ClippedRows::new(points, reference, options)?, reference.len());
    same_length("std", mean.len(), std.len())?;
    if mean.is_empty() {
        return Ok(Vec::new());
    }
    same_length("each row of mean", width, mean.n_objectives())?;
    same_length("each row of std", width, std.n_objectives())?;
    let means = options.space(width)?.allowing(|_| FINITE).checked_rows(mean)?;
    options.space(width)?.allowing(|_| 0.0..=f64::MAX).check_rows(std)?;
    let marks = is_nondominated(front.rows(), false, &options.clone().maximize(false))?;
    front.retain(|row, _| marks[row]);

    let sides = Sides::of(&front);
    let (means, stds) = (Blocks::of(&means, width), Blocks::of(std.values(), width));
    let (mut gains, mut workers) = (vec![0.0; mean.len()], options.workers());
    sides.in_batches_of_boxes(&front, options, &mut |boxes| {
        let task = |shortfalls: &mut Vec<Lanes>, block: usize, _: &_| {
            let [means, stds] = [&means, &stds].map(|all| &all.lanes()[block * width..][..width]);
            Ok(sides.expected_volumes(boxes, means, stds, shortfalls, options))
        };
        let parts = workers.map(mean.len().div_ceil(LANES), &mut Vec::new(), task)?;
        gains.iter_mut().zip(parts.as_flattened()).for_each(|(gain, part)| *gain += part);
        Ok(())
    })?;
    match gains.iter().any(|gain| gain.is_nan()) {
        true => Err(Error::Overflow { name: "the distance from a mean to the reference" }),
        false => Ok(gains),
    }
}

/// The places in `Sides::values` of a box's low and high side, in one objective.
type Span = [u32; 2];

/// Every value at which a box can have a side.
struct Sides {
    /// Objective after objective, each rising from minus infinity to the reference.
    values: Vec<f64>,
    /// Where each objective starts, and then the end.
    starts: Vec<usize>,
}

impl Sides {
    fn of(front: &ClippedRows) -> Self {
        let (mut values, mut starts) = (Vec::new(), vec![0]);
        for (objective, &edge) in front.reference.iter().enumerate() {
            let own = front.rows().rows().map(|row| row[objective]);
            let mut column: Vec<f64> = own.chain([f64::NEG_INFINITY, edge]).collect();
            column.sort_unstable_by(f64::total_cmp);
            column.dedup();
            values.extend(column);
            starts.push(values.len());
        }
        Self { values, starts }
    }

    fn column(&self, objective: usize) -> &[f64] {
        &self.values[self.starts[objective]..self.starts[objective + 1]]
    }

    /// Hands over boxes that tile the free space, each as a span for every objective.
    ///
    /// Values are replaced by their ranks, so the sides of a tile come out as ranks too. Only the
    /// objectives after the first are tiled. In the first, a tile is free up to the first row that
    /// dominates it.
    fn in_batches_of_boxes(
        &self,
        front: &ClippedRows,
        options: &Options,
        take: &mut dyn FnMut(&[Span]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (rows, width) = (front.rows(), front.reference.len());
        let rank = |objective, value: f64| self.column(objective).partition_point(|&x| x < value);
        let first_span = |row: Option<usize>| {
            [0, rank(0, row.map_or(front.reference[0], |row| rows.row(row)[0])) as u32]
        };
        if width == 1 {
            return take(&[first_span((!rows.is_empty()).then_some(0))]);
        }
        let later_ranks =
            |row: &[f64]| (1..width).map(|at| rank(at, row[at]) as f64).collect::<Vec<_>>();
        let ranks: Vec<f64> = rows.rows().flat_map(later_ranks).collect();
        let (batch, mut boxes, mut result) = (LEAST_BATCH.max(4 * rows.len()), Vec::new(), Ok(()));
        let mut keep = |Tile { row, low, high }: Tile<'_>| {
            if low.iter().zip(high).all(|(low, high)| low < high) {
                boxes.push(first_span(row));
                // The cast turns minus infinity into 0, which is its rank.
                let sides = low.iter().zip(high).zip(&self.starts[1..]);
                boxes.extend(sides.map(|((&low, &high), &start)| {
                    [low, high].map(|rank| rank as u32 + start as u32)
                }));
            }
            if boxes.len() == batch * width {
                result = take(&boxes);
                boxes.clear();
            }
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let top = later_ranks(&front.reference);
        _ = tile(Points::trusted(&ranks, width - 1), &top, options, &mut keep)?;
        result.and_then(|()| take(&boxes))
    }

    /// What each of eight candidates is expected to dominate of some boxes. `shortfalls` is scratch
    /// space.
    fn expected_volumes(
        &self,
        boxes: &[Span],
        means: &[Lanes],
        stds: &[Lanes],
        shortfalls: &mut Vec<Lanes>,
        options: &Options,
    ) -> [f64; LANES] {
        shortfalls.resize(self.values.len(), Lanes::VACANT);
        let mut powers = [0; LANES];
        let sums = vectorised!(options.tuning.level, simd => {
            for (objective, (mean, std)) in means.iter().zip(stds).enumerate() {
                let own = &mut shortfalls[self.starts[objective]..self.starts[objective + 1]];
                let mut greatest = [0.0; LANES];
                for (shortfall, &value) in own.iter_mut().zip(self.column(objective)) {
                    let above = f64x8::splat(simd, value) - mean.load(simd);
                    greatest = expected_shortfall(simd, above, std.load(simd)).to_array();
                    shortfall.0 = greatest;
                }
                // With the reference's shortfall scaled to about 1, no product overflows on the way.
                let exponents = greatest.map(|shortfall| length_exponent(0.0, shortfall));
                powers.iter_mut().zip(exponents).for_each(|(power, exponent)| *power += exponent);
                let scales = Lanes(exponents.map(|exponent| times_power_of_two(1.0, -exponent)));
                for shortfall in own {
                    shortfall.0 = (shortfall.load(simd) * scales.load(simd)).to_array();
                }
            }
            let mut sums = f64x8::splat(simd, 0.0);
            for spans in boxes.chunks_exact(means.len()) {
                let mut volumes = f64x8::splat(simd, 1.0);
                for &[low, high] in spans {
                    volumes *= shortfalls[high as usize].load(simd) - shortfalls[low as usize].load(simd);
                }
                sums += volumes;
            }
            sums.to_array()
        });
        std::array::from_fn(|lane| times_power_of_two(sums[lane], powers[lane]))
    }
}
