//! Choosing the rows that keep the most volume along fixed rays.
//!
//! The rows come in a shuffled order, and each replaces the chosen row that would contribute least
//! beside it, if it contributes more. Every swap raises the estimate. A large table first goes
//! through such a round on few rays, and only the most promising rows enter a second round on many.
//! A row costs one trial of the ray table. The rows are not filtered first, since in many
//! objectives that costs n².

use std::sync::Arc;

use super::front_reference::front_reference;
use super::{FixedRays, RayTable, Trial, default_fixed_rays};
use crate::fronts::filter::mark;
use crate::points::dominance::weakly_dominates;
use crate::points::space::extent;
use crate::points::{Options, Points};
use crate::support::draws::shuffled;
use crate::support::{Error, Interrupt};
use crate::volume::clipped::ClippedRows;
use crate::volume::select::ExtremeRows;

/// The second round has this many rows for each that is to be chosen.
const SHORTLIST_PER_CHOICE: usize = 40;
/// The rows in one task of a thread.
const TASK_ROWS: usize = 64;

/// The numbers of `count` rows, or none where the exact choice is as quick. That one also gives the
/// errors, and fills up once every row with volume is taken.
pub(in super::super) fn choose_by_estimate(
    points: Points<'_>,
    count: usize,
    reference: Option<&[f64]>,
    extremes: &ExtremeRows,
    options: &Options,
) -> Result<Option<Vec<usize>>, Error> {
    if points.n_objectives() <= 2 || count == 0 || count >= points.len() {
        return Ok(None);
    }
    let Some(edge) = reference
        .map_or_else(|| front_reference(points, options), |given| Ok(Some(given.to_vec())))?
    else {
        return Ok(None);
    };
    let clipped = ClippedRows::new(points, &edge, options)?;
    clipped.require_bounded(options)?;
    let (kept, outside) = extremes.inside_and_outside(&clipped);
    let count = count - outside.len();
    if clipped.origins.len() <= count || count == 0 {
        return Ok(None);
    }
    let mut chosen = choose(&clipped, count, &kept, options)?;
    // In lexicographic order, the first row that is no worse than a given one is nondominated.
    let rows = clipped.rows();
    for row in &mut chosen {
        options.interrupt.check()?;
        *row =
            rows.rows().position(|other| weakly_dominates(other, rows.row(*row))).unwrap_or(*row);
    }
    chosen.sort_unstable();
    chosen.dedup();
    if chosen.len() < count {
        let mut is_spare = mark(rows, false, options)?;
        chosen.iter().for_each(|&row| is_spare[row] = false);
        let spare = shuffled(rows.len()).into_iter().filter(|&row| is_spare[row]);
        chosen.extend(spare.take(count - chosen.len()));
        if chosen.len() < count {
            return Ok(None);
        }
    }
    Ok(Some(chosen.into_iter().map(|row| clipped.origins[row]).chain(outside).collect()))
}

/// The rows in `kept` take the first places, and never lose them.
fn choose(
    clipped: &ClippedRows,
    count: usize,
    kept: &[usize],
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let depths = shares_of_depth(clipped.clone());
    let width = clipped.reference.len();
    let (mut order, usual) = (shuffled(clipped.origins.len()), default_fixed_rays(count));
    order.sort_by_key(|row| !kept.contains(row));
    let places = (count, kept.len());
    if order.len() > 2 * SHORTLIST_PER_CHOICE * count {
        let rays = FixedRays::new(usual / 2, width, 1, &options.interrupt)?;
        let Round { chosen, mut gains } = swap_in(&depths, &order, places, rays, options)?;
        gains.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut is_shortlisted = vec![false; order.len()];
        gains[..SHORTLIST_PER_CHOICE * count]
            .iter()
            .for_each(|&(row, _)| is_shortlisted[row] = true);
        chosen.iter().for_each(|&row| is_shortlisted[row] = false);
        order = chosen
            .into_iter()
            .chain(order.into_iter().filter(|&row| is_shortlisted[row]))
            .collect();
    }
    let many = (3 * usual).min(default_fixed_rays(usize::MAX));
    let rays = FixedRays::new(many, width, 0, &options.interrupt)?;
    Ok(swap_in(&depths, &order, places, rays, options)?.chosen)
}

struct Round {
    /// The rows that hold the places after every row has had its turn.
    chosen: Vec<usize>,
    /// Each row, and by how much its best swap would have raised the estimate. It may be negative.
    gains: Vec<(usize, f64)>,
}

fn swap_in(
    depths: &[f32],
    order: &[usize],
    (count, n_kept): (usize, usize),
    rays: FixedRays,
    options: &Options,
) -> Result<Round, Error> {
    let (width, interrupt) = (rays.n_objectives(), &options.interrupt);
    let of = |row: usize| &depths[row * width..][..width];
    let mut chosen = order[..count].to_vec();
    let mut gains: Vec<_> = chosen.iter().map(|&row| (row, f64::INFINITY)).collect();
    let members = chosen.iter().flat_map(|&row| of(row)).copied().collect();
    let level = options.tuning.level;
    let mut table = RayTable::new(Arc::new(rays), members, |_| true, 0.0, level, interrupt)?;
    (0..n_kept).for_each(|place| table.protect(place));
    let (mut workers, mut trial) = (options.workers(), Trial::default());
    while gains.len() < order.len() {
        // Threads try a stretch of rows against the table as it stands. The few that would gain are
        // then tried again one by one.
        let done = gains.len();
        let stretch = &order[done..order.len().min(done + done.div_ceil(8))];
        let screen = |trial: &mut Trial, task: usize, _: &Interrupt| {
            let best_gain = |&row: &usize| {
                table.try_point(of(row), trial);
                let is_invalid = table.needs_new_quantum(trial);
                (
                    row,
                    if is_invalid {
                        f64::INFINITY
                    } else {
                        trial.best_gain() as f64 * table.quantum()
                    },
                )
            };
            Ok(stretch[task * TASK_ROWS..]
                .iter()
                .take(TASK_ROWS)
                .map(best_gain)
                .collect::<Vec<_>>())
        };
        gains.extend(workers.map(stretch.len().div_ceil(TASK_ROWS), &mut trial, screen)?.concat());
        for &(row, _) in gains[done..].iter().filter(|(_, best_gain)| *best_gain > 0.0) {
            interrupt.check()?;
            table.contest(of(row), &mut trial);
            let weakest = trial.weakest().next();
            if let Some(place) = weakest {
                table.remove(place, &mut trial);
                table.insert(place, of(row), &mut trial);
                chosen[place] = row;
            }
        }
    }
    Ok(Round { chosen, gains })
}

/// How far inside the reference each value lies, as a share of the most in its objective.
fn shares_of_depth(mut clipped: ClippedRows) -> Vec<f32> {
    clipped.balance();
    let (best, _) = extent(clipped.rows().rows(), clipped.reference.len());
    let sides = clipped.reference.iter().zip(&best).cycle();
    let share = |(x, (edge, best)): (&f64, (&f64, &f64))| ((edge - x) / (edge - best)) as f32;
    clipped.values.iter().zip(sides).map(share).collect()
}
