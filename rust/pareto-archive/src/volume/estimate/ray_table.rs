//! Each member's contribution to the volume along fixed rays, kept up to date.
//!
//! A point is given by its *depths*: how far inside the reference it lies in each objective, in
//! some unit. Its *worth* on a ray is the volume of the cone that it covers there, as a whole number
//! of *quanta*. A member contributes, on each ray that it wins, its worth less the runner-up's.
//!
//! Invariant: every ray holds the two farthest reaches of the members, and each contribution is the
//! sum of its rays' differences. Whole numbers add up alike in any order, so the table depends on
//! the members and the quantum alone, and not on how they came about.
//!
//! With R rays and n members, an offer costs a pass over R·K bytes and work on about R/n rays. A
//! change costs O(R·K), and building the table O(n·R·K).

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, u32x16};

use super::fixed_rays::{FixedRays, OBJECTIVE_LANES};
use super::ray_filter::{Passed, RayFilter};
use crate::support::scalar::higher;
use crate::support::simd::vectorised;
use crate::support::{Error, Interrupt};

/// The rays that are measured side by side.
const RAY_LANES: usize = 16;
/// A new quantum gives the largest cone at least this many quanta, and under twice as many.
const FRESH_WORTH: f64 = (1u64 << 34) as f64;
/// A worth stays below this, so that a sum over the most rays allowed fits in 63 bits.
const WORTH_LIMIT: f64 = (1u64 << 39) as f64;
/// The least quantum, 2⁻¹⁰⁰⁰, whose inverse is still a float.
pub(crate) const LEAST_QUANTUM: f64 = f64::from_bits(23 << 52);
/// Stands for the contribution of a place that has no member.
const VACANT: i64 = i64::MAX;

/// The first two members on one ray. Where they tie, it does not matter which is the winner.
#[derive(Clone, Copy, Debug, Default)]
struct Standing {
    reaches: [f32; 2],
    worths: [i64; 2],
    winner: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct RayTable {
    rays: Arc<FixedRays>,
    level: Level,
    /// Place after place. A vacant place, like a point outside the reference, has zeros.
    depths: Vec<f32>,
    contributions: Vec<i64>,
    standings: Vec<Standing>,
    /// Its marks are the runners-up's reaches, as a point that falls short of them changes nothing.
    filter: RayFilter,
    /// A power of two, or 0 until the first contest.
    quantum: f64,
    /// The largest cone that any member has had.
    largest_cone: f64,
}

/// What would happen if a point joined the members. It is also the room for any other call.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trial {
    /// The point's own contribution.
    gain: i64,
    /// The members' contributions beside it, by place.
    remaining: Vec<i64>,
    largest_cone: f64,
    passed: Passed,
    /// The point's reach on each ray that passed.
    reaches: Vec<f32>,
    padded: Vec<[f32; OBJECTIVE_LANES]>,
}

impl Trial {
    /// The places of the members that would contribute least, if the point contributes more.
    pub fn weakest(&self) -> impl Iterator<Item = usize> {
        let least = self.remaining.iter().copied().min().unwrap_or(VACANT);
        let places = if self.gain > least { &self.remaining[..] } else { &[] };
        (0..places.len()).filter(move |&place| places[place] == least)
    }
}

impl RayTable {
    /// `depths` holds the members place after place, and `is_occupied` tells which places count.
    pub fn new(
        rays: Arc<FixedRays>,
        depths: Vec<f32>,
        is_occupied: impl Fn(usize) -> bool,
        quantum: f64,
        level: Level,
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        const RAYS_BETWEEN_CHECKS: usize = 256;
        let (n_rays, n_objectives) = (rays.len(), rays.n_objectives());
        let places = 0..depths.len() / n_objectives;
        let mut table = Self {
            contributions: places.map(|at| if is_occupied(at) { 0 } else { VACANT }).collect(),
            standings: vec![Standing::default(); n_rays],
            filter: RayFilter::new(n_rays, n_objectives),
            largest_cone: 0.0,
            rays,
            level,
            depths,
            quantum,
        };
        for some in (0..n_rays as u32).collect::<Vec<_>>().chunks(RAYS_BETWEEN_CHECKS) {
            interrupt.check()?;
            table.rank_again(some);
        }
        Ok(table)
    }

    pub fn quantum(&self) -> f64 {
        self.quantum
    }

    /// Like `try_point`, but first sets a new quantum if a worth would reach its limit.
    pub fn contest(&mut self, depths: &[f32], trial: &mut Trial) {
        self.try_point(depths, trial);
        if self.needs_new_quantum(trial) {
            let largest = higher(self.largest_cone, trial.largest_cone);
            let power_of_two = f64::from_bits(largest.to_bits() >> 52 << 52);
            self.quantum = higher(power_of_two / FRESH_WORTH, LEAST_QUANTUM);
            for ray in 0..self.standings.len() {
                let Standing { reaches, winner, .. } = self.standings[ray];
                self.set_worths(ray, reaches, winner);
            }
            self.try_point(depths, trial);
        }
    }

    /// Whether the trial's sums are void. A former member's cone cannot be the cause, since it was
    /// under the limit at that member's last contest.
    pub fn needs_new_quantum(&self, trial: &Trial) -> bool {
        higher(self.largest_cone, trial.largest_cone) >= WORTH_LIMIT * self.quantum
    }

    /// Finds every contribution among the members and one more point.
    pub fn try_point(&self, depths: &[f32], trial: &mut Trial) {
        self.find_reaches(depths, trial);
        trial.remaining.clone_from(&self.contributions);
        let (mut gain, mut largest_cone, per_quantum) = (0i64, 0.0, 1.0 / self.quantum);
        for (&ray, &reach) in trial.passed.rays.iter().zip(&trial.reaches) {
            let Standing { worths: [first, second], winner, .. } = self.standings[ray as usize];
            let cone = self.rays.cone(ray as usize, reach);
            let worth = ((cone * per_quantum) as i64).max(second);
            largest_cone = higher(largest_cone, cone);
            // Sums wrap only while a new quantum is due, and are then thrown away.
            gain = gain.wrapping_add((worth - first).max(0));
            let remaining = &mut trial.remaining[winner as usize];
            *remaining = remaining.wrapping_sub(worth.min(first) - second);
        }
        (trial.gain, trial.largest_cone) = (gain, largest_cone);
    }

    /// Puts a member in a vacant place, or in a new one.
    pub fn insert(&mut self, place: usize, depths: &[f32], room: &mut Trial) {
        if place >= self.contributions.len() {
            self.contributions.resize(place + 1, VACANT);
            self.depths.resize((place + 1) * depths.len(), 0.0);
        }
        self.contributions[place] = 0;
        self.depths[place * depths.len()..][..depths.len()].copy_from_slice(depths);
        self.find_reaches(depths, room);
        for (&ray, &reach) in room.passed.rays.iter().zip(&room.reaches) {
            let Standing { reaches: [first, second], winner, .. } = self.standings[ray as usize];
            if reach > first {
                self.set_standing(ray as usize, [reach, first], place as u32);
            } else if reach > second {
                self.set_standing(ray as usize, [first, reach], winner);
            }
        }
    }

    /// Takes out the member in a place, if there is one.
    pub fn remove(&mut self, place: usize, room: &mut Trial) {
        if self.contributions.get(place).is_none_or(|&held| held == VACANT) {
            return;
        }
        let width = self.rays.n_objectives();
        self.find_reaches(&self.depths[place * width..][..width], room);
        self.depths[place * width..][..width].fill(0.0);
        let mut reaches = room.reaches.iter();
        room.passed.rays.retain(|&ray| {
            reaches.next().is_some_and(|&reach| reach >= self.standings[ray as usize].reaches[1])
        });
        self.rank_again(&room.passed.rays);
        self.contributions[place] = VACANT;
    }

    /// Whether another table has the same contributions and worths.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let held = |table: &Self| {
            let places = table.contributions.iter().copied().enumerate();
            places.filter(|&(_, contribution)| contribution != VACANT).collect::<Vec<_>>()
        };
        let mut pairs = self.standings.iter().zip(&other.standings);
        held(self) == held(other)
            && pairs.all(|(a, b)| (a.reaches, a.worths) == (b.reaches, b.worths))
    }

    /// Lists the rays on which a point may be first or second, with its reach on each.
    fn find_reaches(&self, depths: &[f32], trial: &mut Trial) {
        let Trial { passed, reaches, padded, .. } = trial;
        if depths.contains(&0.0) {
            return passed.rays.clear();
        }
        padded.resize(depths.len().div_ceil(OBJECTIVE_LANES), [f32::INFINITY; OBJECTIVE_LANES]);
        padded.as_flattened_mut()[..depths.len()].copy_from_slice(depths);
        vectorised!(self.level, simd => {
            self.filter.pass(simd, depths, passed);
            reaches.resize(passed.rays.len(), 0.0);
            for (reach, &ray) in reaches.iter_mut().zip(&passed.rays) {
                *reach = self.rays.reach(simd, ray as usize, padded);
            }
        });
    }

    /// Measures every member on these rays.
    fn rank_again(&mut self, rays: &[u32]) {
        let mut columns = vec![[1.0; RAY_LANES]; self.rays.n_objectives()];
        for group in rays.chunks(RAY_LANES) {
            for (lane, &ray) in group.iter().enumerate() {
                let reciprocals = self.rays.reciprocals(ray as usize);
                columns.iter_mut().zip(reciprocals).for_each(|(column, &x)| column[lane] = x);
            }
            let (firsts, seconds, winners) =
                vectorised!(self.level, simd => first_two(simd, &self.depths, &columns));
            for (lane, &ray) in group.iter().enumerate() {
                self.set_standing(ray as usize, [firsts[lane], seconds[lane]], winners[lane]);
            }
        }
    }

    #[inline(always)]
    fn set_standing(&mut self, ray: usize, reaches: [f32; 2], winner: u32) {
        self.filter.set_mark(ray, self.rays.reciprocals(ray), reaches[1]);
        self.set_worths(ray, reaches, winner);
    }

    #[inline(always)]
    fn set_worths(&mut self, ray: usize, reaches: [f32; 2], winner: u32) {
        let cones = reaches.map(|reach| self.rays.cone(ray, reach));
        self.largest_cone = higher(self.largest_cone, cones[0]);
        // A worth is capped only while a new quantum is due, which keeps contributions in range.
        let per_quantum = 1.0 / self.quantum;
        let worths = cones.map(|cone| ((cone * per_quantum) as i64).min(WORTH_LIMIT as i64 - 1));
        let old = std::mem::replace(&mut self.standings[ray], Standing { reaches, worths, winner });
        self.contributions[old.winner as usize] -= old.worths[0] - old.worths[1];
        self.contributions[winner as usize] += worths[0] - worths[1];
    }
}

/// For a group of rays: the farthest reach of any member, the next, and the farthest one's place.
#[inline(always)]
fn first_two<S: Simd>(
    simd: S,
    depths: &[f32],
    columns: &[[f32; RAY_LANES]],
) -> ([f32; RAY_LANES], [f32; RAY_LANES], [u32; RAY_LANES]) {
    let (mut first, mut second) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
    let mut winner = u32x16::splat(simd, 0);
    for (place, member) in (0..).zip(depths.chunks_exact(columns.len())) {
        let reach = reach_on_each(simd, member, columns);
        winner = reach.simd_gt(first).select(u32x16::splat(simd, place), winner);
        second = second.max(first.min(reach));
        first = first.max(reach);
    }
    (first.to_array(), second.to_array(), winner.to_array())
}

/// One point's reach on each of a group of rays, whose reciprocals come an objective at a time.
#[inline(always)]
pub(super) fn reach_on_each<S: Simd>(simd: S, depths: &[f32], columns: &[[f32; 16]]) -> f32x16<S> {
    let mut reach = f32x16::splat(simd, f32::INFINITY);
    for (column, &depth) in columns.iter().zip(depths) {
        reach = reach.min(f32x16::load_array_ref(simd, column) * depth);
    }
    reach
}
