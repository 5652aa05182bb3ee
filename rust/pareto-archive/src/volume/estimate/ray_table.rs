//! Each member's contribution to the volume along fixed rays, kept up to date.
//!
//! A point is given by its *depths*: its distances from the reference in each objective. Its
//! *reach* on a ray is how far its box extends along it, and it covers the cone around the ray up
//! to there. Volumes are kept in fixed point: a cone's *size* is its volume as a whole number of a
//! unit, the *quantum*. On each ray the member that reaches farthest is the *winner*, and it
//! contributes its cone's size minus the runner-up's.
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
use smallvec::SmallVec;

use super::fixed_rays::{FixedRays, OBJECTIVE_LANES};
use super::ray_filter::{Passed, RayFilter};
use super::reach::{RAY_LANES, for_each_reach, power, power_of_each};
use crate::support::scalar::higher;
use crate::support::simd::vectorised;
use crate::support::{Error, Interrupt};

/// A new quantum is the power of two that gives the largest cone a size from this to twice this.
const TARGET_SIZE: f64 = (1u64 << 34) as f64;
/// A cone's size stays below this, so that a sum over the most rays allowed fits in 63 bits.
const SIZE_LIMIT: f64 = (1u64 << 39) as f64;
/// The least quantum, 2⁻¹⁰⁰⁰, whose inverse is still a float.
pub(crate) const LEAST_QUANTUM: f64 = f64::from_bits(23 << 52);
/// Stands for the contribution of a place that has no member.
const VACANT: i64 = i64::MAX;

/// All that a trial reads of one ray, in half a cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct RayState {
    weight: f64,
    /// The sizes of the winner's cone and the runner-up's. Where they tie, either may count as the
    /// winner.
    sizes: [i64; 2],
    second_reach: f32,
    winner: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct RayTable {
    rays: Arc<FixedRays>,
    level: Level,
    /// Place after place. A vacant place, like a point outside the reference, has zeros.
    depths: Vec<f32>,
    contributions: Vec<i64>,
    states: Vec<RayState>,
    first_reaches: Vec<f32>,
    /// Its thresholds are the runners-up's reaches, as a point that falls short of them changes
    /// nothing.
    filter: RayFilter,
    /// 1 over the quantum, which is a power of two, or 0 until the first contest.
    per_quantum: f64,
    /// The largest cone that any member has had.
    largest_cone: f64,
}

/// What would happen if a point joined the members. Other calls also use it as scratch space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trial {
    /// The point's own contribution.
    gain: i64,
    /// The members' contributions beside it, by place.
    remaining: Vec<i64>,
    largest_cone: f64,
    passed: Passed,
    /// The point's reach on each ray that passed, and its K-th power. Both fill whole vectors.
    reaches: Vec<f32>,
    powers: Vec<[f64; RAY_LANES]>,
    padded: Vec<[f32; OBJECTIVE_LANES]>,
}

impl Trial {
    /// By how many quanta the best swap for the point would raise the estimate.
    pub fn best_gain(&self) -> i64 {
        self.gain - self.remaining.iter().copied().min().unwrap_or(VACANT)
    }

    /// The places of the members that would contribute least, if the point contributes more.
    pub fn weakest(&self) -> impl Iterator<Item = usize> {
        let best_gain = self.best_gain();
        let (places, least) =
            (if best_gain > 0 { &self.remaining[..] } else { &[] }, self.gain - best_gain);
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
            states: rays
                .weights()
                .iter()
                .map(|&weight| RayState { weight, ..RayState::default() })
                .collect(),
            first_reaches: vec![0.0; n_rays],
            filter: RayFilter::new(n_rays, n_objectives),
            largest_cone: 0.0,
            rays,
            level,
            depths,
            per_quantum: 1.0 / quantum,
        };
        for some in (0..n_rays as u32).collect::<Vec<_>>().chunks(RAYS_BETWEEN_CHECKS) {
            interrupt.check()?;
            table.rank_again(some);
        }
        Ok(table)
    }

    pub fn quantum(&self) -> f64 {
        1.0 / self.per_quantum
    }

    /// Like `try_point`, but first sets a new quantum if a cone's size would reach its limit.
    pub fn contest(&mut self, depths: &[f32], trial: &mut Trial) {
        self.try_point(depths, trial);
        if self.needs_new_quantum(trial) {
            let largest = higher(self.largest_cone, trial.largest_cone);
            let power_of_two = f64::from_bits(largest.to_bits() >> 52 << 52);
            self.per_quantum = 1.0 / higher(power_of_two / TARGET_SIZE, LEAST_QUANTUM);
            for ray in 0..self.states.len() {
                let RayState { second_reach, winner, .. } = self.states[ray];
                self.set_sizes(ray, [self.first_reaches[ray], second_reach], winner);
            }
            self.try_point(depths, trial);
        }
    }

    /// Whether some cone is too large for the quantum, which makes the trial's sums invalid. A
    /// former member's cone cannot be the cause, since it was under the limit at that member's last
    /// contest.
    pub fn needs_new_quantum(&self, trial: &Trial) -> bool {
        higher(self.largest_cone, trial.largest_cone) >= SIZE_LIMIT * self.quantum()
    }

    /// Finds every contribution among the members and one more point.
    pub fn try_point(&self, depths: &[f32], trial: &mut Trial) {
        self.find_reaches(depths, trial);
        trial.remaining.clone_from(&self.contributions);
        let (mut gain, mut largest_cone, per_quantum) = (0i64, 0.0, self.per_quantum);
        for (&ray, power) in trial.passed.rays.iter().zip(trial.powers.as_flattened()) {
            let RayState { weight, sizes: [first, second], winner, .. } = self.states[ray as usize];
            let cone = weight * power;
            let size = cone_size(cone, per_quantum).max(second);
            largest_cone = higher(largest_cone, cone);
            gain += (size - first).max(0);
            trial.remaining[winner as usize] -= size.min(first) - second;
        }
        (trial.gain, trial.largest_cone) = (gain, largest_cone);
    }

    /// Puts a member in a vacant place, or in a new one.
    pub fn insert(&mut self, place: usize, depths: &[f32], scratch: &mut Trial) {
        if place >= self.contributions.len() {
            self.contributions.resize(place + 1, VACANT);
            self.depths.resize((place + 1) * depths.len(), 0.0);
        }
        self.contributions[place] = 0;
        self.depths[place * depths.len()..][..depths.len()].copy_from_slice(depths);
        self.find_reaches(depths, scratch);
        for (&ray, &reach) in scratch.passed.rays.iter().zip(&scratch.reaches) {
            let ray = ray as usize;
            let RayState { second_reach, winner, .. } = self.states[ray];
            if reach > second_reach {
                let first = self.first_reaches[ray];
                let winner = if reach > first { place as u32 } else { winner };
                let reaches = [reach.max(first), reach.min(first)];
                self.filter.set_threshold(ray, self.rays.reciprocals(ray), reaches[1]);
                self.set_sizes(ray, reaches, winner);
            }
        }
    }

    /// Keeps the member in a place from ever being the weakest, on up to 2²² rays.
    pub fn protect(&mut self, place: usize) {
        self.contributions[place] += VACANT / 2;
    }

    /// Takes out the member in a place, if there is one.
    pub fn remove(&mut self, place: usize, scratch: &mut Trial) {
        if self.contributions.get(place).is_none_or(|&held| held == VACANT) {
            return;
        }
        let width = self.rays.n_objectives();
        self.find_reaches(&self.depths[place * width..][..width], scratch);
        self.depths[place * width..][..width].fill(0.0);
        let mut reaches = scratch.reaches.iter();
        scratch.passed.rays.retain(|&ray| {
            reaches.next().is_some_and(|&reach| reach >= self.states[ray as usize].second_reach)
        });
        self.rank_again(&scratch.passed.rays);
        self.contributions[place] = VACANT;
    }

    /// Whether another table has the same contributions and sizes.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let held = |table: &Self| {
            let places = table.contributions.iter().copied().enumerate();
            places.filter(|&(_, contribution)| contribution != VACANT).collect::<Vec<_>>()
        };
        let mut pairs = self.states.iter().zip(&other.states);
        held(self) == held(other)
            && self.first_reaches == other.first_reaches
            && pairs.all(|(a, b)| (a.second_reach, a.sizes) == (b.second_reach, b.sizes))
    }

    /// Lists the rays on which a point may be first or second, with its reach on each.
    fn find_reaches(&self, depths: &[f32], trial: &mut Trial) {
        let Trial { passed, reaches, powers, padded, .. } = trial;
        if depths.contains(&0.0) {
            return passed.rays.clear();
        }
        padded.resize(depths.len().div_ceil(OBJECTIVE_LANES), [f32::INFINITY; OBJECTIVE_LANES]);
        padded.as_flattened_mut()[..depths.len()].copy_from_slice(depths);
        vectorised!(self.level, simd => {
            self.filter.pass(simd, depths, passed);
            reaches.resize(passed.rays.len().next_multiple_of(RAY_LANES), 0.0);
            self.rays.reaches(simd, &passed.rays, padded, reaches);
            powers.resize(reaches.len() / RAY_LANES, [0.0; RAY_LANES]);
            for (powers, reaches) in powers.iter_mut().zip(reaches.as_chunks().0) {
                *powers = power_of_each(simd, reaches, depths.len());
            }
        });
    }

    /// Measures every member on these rays.
    fn rank_again(&mut self, rays: &[u32]) {
        let width = self.rays.n_objectives();
        let mut columns = SmallVec::<[_; 32]>::from_elem([1.0; RAY_LANES], width);
        vectorised!(self.level, simd => for group in rays.chunks(RAY_LANES) {
            for (lane, &ray) in group.iter().enumerate() {
                let reciprocals = self.rays.reciprocals(ray as usize);
                columns.iter_mut().zip(reciprocals).for_each(|(column, &x)| column[lane] = x);
            }
            let (firsts, seconds, winners) = first_two(simd, &self.depths, &columns);
            self.filter.set_thresholds(simd, group, &columns, &seconds);
            let powers = [power_of_each(simd, &firsts, width), power_of_each(simd, &seconds, width)];
            for (lane, &ray) in group.iter().enumerate() {
                let (reaches, powers) = ([firsts[lane], seconds[lane]], [powers[0][lane], powers[1][lane]]);
                self.set_state(ray as usize, reaches, powers, winners[lane]);
            }
        });
    }

    #[inline(always)]
    fn set_sizes(&mut self, ray: usize, reaches: [f32; 2], winner: u32) {
        let powers = reaches.map(|reach| power(f64::from(reach), self.rays.n_objectives()));
        self.set_state(ray, reaches, powers, winner);
    }

    #[inline(always)]
    fn set_state(&mut self, ray: usize, reaches: [f32; 2], powers: [f64; 2], winner: u32) {
        let (old, per_quantum) = (self.states[ray], self.per_quantum);
        let cones = [old.weight * powers[0], old.weight * powers[1]];
        let sizes = [cone_size(cones[0], per_quantum), cone_size(cones[1], per_quantum)];
        self.states[ray] = RayState { sizes, second_reach: reaches[1], winner, ..old };
        self.first_reaches[ray] = reaches[0];
        self.largest_cone = higher(self.largest_cone, cones[0]);
        self.contributions[old.winner as usize] -= old.sizes[0] - old.sizes[1];
        self.contributions[winner as usize] += sizes[0] - sizes[1];
    }
}

/// A cone's volume in whole quanta. The cap applies only while a new quantum is due, and keeps the
/// sums, which are then discarded, from overflowing.
#[inline(always)]
fn cone_size(cone: f64, per_quantum: f64) -> i64 {
    let quanta = cone * per_quantum;
    (if quanta < SIZE_LIMIT { quanta } else { SIZE_LIMIT - 1.0 }) as i64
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
    let mut place = 0;
    for_each_reach(
        simd,
        depths,
        columns,
        #[inline(always)]
        |reach| {
            winner = reach.simd_gt(first).select(u32x16::splat(simd, place), winner);
            second = second.max(first.min(reach));
            first = first.max(reach);
            place += 1;
        },
    );
    (first.to_array(), second.to_array(), winner.to_array())
}
