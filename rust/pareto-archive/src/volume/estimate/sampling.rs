//! The volume of a union of boxes, from rays through the boxes themselves.
//!
//! If a set reaches t along a ray from the reference, the cone around that ray holds a volume in
//! proportion to tᴷ (Deng and Zhang, *Approximating Hypervolume and Hypervolume Contributions Using
//! Polar Coordinate*, 2019). A box is drawn by its volume, and a ray through a uniform point of it.
//! The ray then gives the boxes' total volume times max tᴷ / Σ tᴷ, which has no bias and lies between
//! 1/n and 1 of that total on any shape, as in Karp and Luby's method (*Monte-Carlo Algorithms for
//! Enumeration and Reliability Problems*, 1983).
//!
//! A box may count several times over, by a *weight*, which `overlap` chooses.
//!
//! Where the boxes overlap much, rays through their bounding box vary less, so a share of the rays
//! may go there. The rays of a batch follow a Kronecker sequence with a random start. Batches are
//! independent, so their spread gives the error. A ray costs O(n·K).

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16};

use super::reach::{RAY_LANES as LANES, for_each_reach, power};
use crate::points::space::extent;
use crate::support::simd::vectorised;
use crate::support::{Draws, Error, Interrupt};
use crate::volume::clipped::ClippedRows;
use crate::volume::scaling::times_power_of_two;

/// The rows whose reaches are held at once.
const CHUNK: usize = 128;
/// Single precision is enough if every depth is at least this share of the greatest in its
/// objective.
const LEAST_SINGLE_DEPTH: f64 = 1e-29;

/// A point of each of a group of rays, an objective at a time.
type Columns<T> = Vec<[T; LANES]>;

/// Boxes that start at the reference, as the lengths of their sides (*depths*), row after row.
pub(super) struct BoxDepths {
    double: Vec<f64>,
    weights: Vec<f32>,
    /// As shares of the bounding box, or empty if single precision does not serve.
    single: Vec<f32>,
}

/// On each of a group of rays: the farthest reach, and the weighted sum of each box's reach over
/// that, to the power of K.
struct Reaches {
    farthest: [f64; LANES],
    overlap: [f64; LANES],
}

/// Draws rays through the boxes of one set. It can measure other sets along the same rays.
pub(super) struct Sampler {
    level: Level,
    own: BoxDepths,
    bounding: BoxDepths,
    others: Vec<BoxDepths>,
    /// The boxes' volumes, in the power of two of `total`.
    volumes: Vec<f64>,
    /// The running total of their weighted volumes, as shares of the whole.
    running: Vec<f64>,
    /// The sum of the weighted volumes, as a float and a power of two.
    total: (f64, i32),
    /// The volume of the bounding box, in the same form.
    bounding_volume: (f64, i32),
    /// The steps of the Kronecker sequence, as fractions of 2⁶⁴.
    steps: Vec<u64>,
}

impl Sampler {
    /// All sets have one reference and finite depths, and `set` has a row. It needs its weights before
    /// it can draw a batch.
    pub fn new(set: &ClippedRows, others: &[ClippedRows], level: Level) -> Self {
        let (own, width) = (depths(set), set.reference.len());
        let (least, bounding) = extent(own.chunks_exact(width), width);
        let is_single = least.iter().zip(&bounding).all(|(a, b)| a / b >= LEAST_SINGLE_DEPTH);
        let boxes = |double: Vec<f64>| {
            let shares = double.iter().zip(bounding.iter().cycle()).map(|(a, b)| (a / b) as f32);
            let single = if is_single { shares.collect() } else { Vec::new() };
            BoxDepths { single, weights: vec![1.0; double.len() / width], double }
        };
        let volumes: Vec<(f64, i32)> = own.chunks_exact(width).map(product).collect();
        let exponent = volumes.iter().map(|volume| volume.1).max().unwrap_or(0);
        let in_common_unit =
            |(fraction, own): (f64, i32)| times_power_of_two(fraction, own - exponent);
        Self {
            level,
            own: boxes(own),
            others: others.iter().map(|other| boxes(depths(other))).collect(),
            bounding: boxes(bounding.clone()),
            volumes: volumes.into_iter().map(in_common_unit).collect(),
            running: Vec::new(),
            total: (0.0, exponent),
            bounding_volume: product(&bounding),
            steps: kronecker_steps(width),
        }
    }

    pub fn len(&self) -> usize {
        self.volumes.len()
    }

    /// In a common unit.
    pub fn volumes(&self) -> &[f64] {
        &self.volumes
    }

    pub fn set_weights(&mut self, weights: Vec<f64>) {
        self.own.weights = weights.into_iter().map(|weight| weight as f32).collect();
        let mut total = 0.0;
        let running = self.volumes.iter().zip(&self.own.weights).map(|(volume, &weight)| {
            total += volume * f64::from(weight);
            total
        });
        self.running = running.collect();
        self.running.iter_mut().for_each(|sum| *sum /= total);
        self.total.0 = total;
    }

    /// A sum of the boxes' volumes, divided by the volume of the bounding box.
    fn over_bounding(&self, sum: f64) -> f64 {
        times_power_of_two(sum / self.bounding_volume.0, self.total.1 - self.bounding_volume.1)
    }

    /// Every so many of the boxes, each with a weight of 1.
    pub fn every(&self, step: usize) -> BoxDepths {
        let width = self.steps.len();
        BoxDepths {
            double: self.own.double.chunks(width).step_by(step).flatten().copied().collect(),
            single: self.own.single.chunks(width).step_by(step).flatten().copied().collect(),
            weights: vec![1.0; self.len().div_ceil(step)],
        }
    }

    /// For each of some boxes, the mean over one group of rays through it of 1 over the overlap. That
    /// is judged from `sample`, which is `every(step)`, and is taken to be at least `step`.
    pub fn own_parts(
        &self,
        boxes: &[usize],
        sample: &BoxDepths,
        step: usize,
        mut draws: Draws,
        interrupt: &Interrupt,
    ) -> Result<Vec<f64>, Error> {
        let (mut group, mut phases) = (Group::default(), self.first_phases(&mut draws));
        let mut pacer = interrupt.pacer();
        let own_part = |&source: &usize| {
            pacer.advance(sample.double.len() / 4)?;
            group.sources.fill(source);
            self.aim(&mut group, &mut phases);
            let Reaches { farthest, overlap } = self.measure(sample, &mut group);
            let part = |lane: usize| {
                let own = 1.0 / f64::from(group.within.iter().map(|x| x[lane]).fold(0.0, f32::max));
                let (end, width) = (own.max(farthest[lane]), phases.len());
                let unsampled = if source % step == 0 { 0.0 } else { power(own / end, width) };
                1.0 / (step as f64
                    * (overlap[lane] * power(farthest[lane] / end, width) + unsampled))
            };
            Ok((0..LANES).map(part).sum::<f64>() / LANES as f64)
        };
        boxes.iter().map(own_part).collect()
    }

    fn first_phases(&self, draws: &mut Draws) -> Vec<u64> {
        self.steps.iter().map(|_| draws.below(1 << 32) as u64 * (1 << 32)).collect()
    }

    /// Whether the boxes together have more volume than their bounding box.
    pub fn overlaps_much(&self) -> bool {
        self.over_bounding(self.volumes.iter().sum()) > 1.0
    }

    /// A volume from its share of the boxes' total, times 2 to some power.
    pub fn volume(&self, share: f64, exponent: i32) -> f64 {
        times_power_of_two(share * self.total.0, self.total.1 + exponent)
    }

    /// One estimate for the own set and then for each other, as shares of the boxes' total volume.
    /// `outer` is the share of the rays that go through the bounding box.
    pub fn batch(
        &self,
        count: usize,
        outer: f64,
        mut draws: Draws,
        interrupt: &Interrupt,
    ) -> Result<Vec<f64>, Error> {
        let width = self.steps.len();
        let (mut phases, overlap_ratio) =
            (self.first_phases(&mut draws), self.over_bounding(self.total.0));
        let offset = (draws.below(1 << 32) as f64 + 0.5) / (1u64 << 32) as f64;
        let mut group = Group::default();
        let (mut sums, mut pacer) = (vec![0.0; 1 + self.others.len()], interrupt.pacer());
        let mut row = 0;
        for first in (0..count).step_by(LANES) {
            pacer.advance(self.len() * width / 4)?;
            for (lane, source) in group.sources.iter_mut().enumerate() {
                let place = ((first + lane) as f64 + offset) / count as f64;
                while row < self.len() && place >= self.running[row] * (1.0 - outer) {
                    row += 1;
                }
                *source = row;
            }
            self.aim(&mut group, &mut phases);
            let used = LANES.min(count - first);
            let own = self.measure(&self.own, &mut group);
            let mut samples = own.overlap.map(|overlap| (1.0 - outer) * overlap);
            if outer > 0.0 {
                let bounding = self.measure(&self.bounding, &mut group).farthest;
                for (lane, density) in samples.iter_mut().enumerate() {
                    let beyond = power(bounding[lane] / own.farthest[lane], width);
                    *density += outer * overlap_ratio * beyond;
                }
            }
            samples = samples.map(f64::recip);
            sums[0] += samples[..used].iter().sum::<f64>();
            for (sum, other) in sums[1..].iter_mut().zip(&self.others) {
                let farthest = self.measure(other, &mut group).farthest;
                let share = |lane: usize| power(farthest[lane] / own.farthest[lane], width);
                *sum += (0..used).map(|lane| samples[lane] * share(lane)).sum::<f64>();
            }
        }
        Ok(sums.into_iter().map(|sum| sum / count as f64).collect())
    }

    /// Takes the next points of the sequence within a group's sources, and works out its directions.
    fn aim(&self, group: &mut Group, phases: &mut [u64]) {
        let width = self.steps.len();
        group.within.resize(width, [0.0; LANES]);
        for ((column, phase), &step) in group.within.iter_mut().zip(phases).zip(&self.steps) {
            for share in column {
                *share = tent(*phase);
                *phase = phase.wrapping_add(step);
            }
        }
        let of = |source: usize| match source < self.len() {
            true => (&self.own, source * width),
            false => (&self.bounding, 0),
        };
        if self.own.single.is_empty() {
            group.directions.resize(width, [0.0; LANES]);
            for (lane, (boxes, start)) in group.sources.map(of).into_iter().enumerate() {
                for (at, column) in group.directions.iter_mut().enumerate() {
                    column[lane] = boxes.double[start + at] * f64::from(group.within[at][lane]);
                }
            }
            return;
        }
        group.reciprocals.clone_from(&group.within);
        for (lane, (boxes, start)) in group.sources.map(of).into_iter().enumerate() {
            let depths = &boxes.single[start..][..width];
            group.reciprocals.iter_mut().zip(depths).for_each(|(column, x)| column[lane] *= x);
        }
        group.reciprocals.as_flattened_mut().iter_mut().for_each(|x| *x = x.recip());
    }

    fn measure(&self, boxes: &BoxDepths, group: &mut Group) -> Reaches {
        if self.own.single.is_empty() {
            return in_double_precision(boxes, &group.directions);
        }
        let Group { reciprocals, held, .. } = group;
        vectorised!(self.level, simd => in_single_precision(simd, boxes, reciprocals, held))
    }
}

/// The rays that are measured side by side.
#[derive(Default)]
struct Group {
    /// The row whose box each ray goes through. One past the last is the bounding box.
    sources: [usize; LANES],
    /// The point of that box that it goes through, as shares of the box's sides.
    within: Columns<f32>,
    reciprocals: Columns<f32>,
    directions: Columns<f64>,
    held: Vec<[f32; LANES]>,
}

/// Each lane is one ray and adds up its rows in order, so the width of a vector changes no bit.
#[inline(always)]
fn in_single_precision<S: Simd>(
    simd: S,
    boxes: &BoxDepths,
    columns: &[[f32; LANES]],
    held: &mut Vec<[f32; LANES]>,
) -> Reaches {
    let width = columns.len();
    // A lesser share adds nothing that counts, and its power may be a slow subnormal number.
    let least_share = f32x16::splat(simd, 1.0 / (1u64 << 40usize.div_ceil(width)) as f32);
    let (mut farthest, mut overlap) = (f32x16::splat(simd, f32::MIN_POSITIVE), [0.0; LANES]);
    for (chunk, weights) in boxes.single.chunks(CHUNK * width).zip(boxes.weights.chunks(CHUNK)) {
        let before = farthest;
        held.clear();
        for_each_reach(
            simd,
            chunk,
            columns,
            #[inline(always)]
            |reach| {
                farthest = farthest.max(reach);
                held.push(reach.to_array());
            },
        );
        let (scale, mut sum) = (f32x16::splat(simd, 1.0) / farthest, f32x16::splat(simd, 0.0));
        for (reach, &weight) in held.iter().zip(weights) {
            let share = (f32x16::load_array_ref(simd, reach) * scale).max(least_share);
            sum += powers(share, width) * weight;
        }
        let kept = powers((before / farthest).max(least_share), width);
        for ((overlap, kept), sum) in overlap.iter_mut().zip(kept.to_array()).zip(sum.to_array()) {
            *overlap = *overlap * f64::from(kept) + f64::from(sum);
        }
    }
    Reaches { farthest: farthest.to_array().map(f64::from), overlap }
}

#[inline(always)]
fn powers<S: Simd>(base: f32x16<S>, exponent: usize) -> f32x16<S> {
    let mut result = base;
    for bit in (0..exponent.ilog2()).rev() {
        result *= result;
        if exponent >> bit & 1 == 1 {
            result *= base;
        }
    }
    result
}

/// For depths too unequal for single precision, which is rare.
fn in_double_precision(boxes: &BoxDepths, directions: &[[f64; LANES]]) -> Reaches {
    let mut found = Reaches { farthest: [0.0; LANES], overlap: [0.0; LANES] };
    for lane in 0..LANES {
        let reaches = boxes.double.chunks_exact(directions.len()).map(|row| {
            let each = row.iter().zip(directions).map(|(depth, column)| depth / column[lane]);
            each.fold(f64::INFINITY, f64::min)
        });
        let farthest = reaches.clone().fold(f64::MIN_POSITIVE, f64::max);
        let cones = reaches.map(|reach| power(reach / farthest, directions.len()));
        found.overlap[lane] = cones.zip(&boxes.weights).map(|(cone, &w)| cone * f64::from(w)).sum();
        found.farthest[lane] = farthest;
    }
    found
}

fn depths(set: &ClippedRows) -> Vec<f64> {
    let each = set.values.iter().zip(set.reference.iter().cycle());
    each.map(|(value, edge)| (edge - value).max(f64::MIN_POSITIVE)).collect()
}

/// A product of normal numbers, as a float from 1 to 2 and a power of two, so that none overflows.
fn product(factors: &[f64]) -> (f64, i32) {
    let split = |x: f64| {
        (
            f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1023 << 52),
            (x.to_bits() >> 52) as i32 - 1023,
        )
    };
    factors.iter().fold((1.0, 0), |(fraction, exponent), &factor| {
        let (factor, own) = split(factor);
        let (fraction, carry) = split(fraction * factor);
        (fraction, exponent + own + carry)
    })
}

/// The fractional parts of the square roots of the first primes.
fn kronecker_steps(count: usize) -> Vec<u64> {
    let primes = (2u64..).filter(|n| (2..=n.isqrt()).all(|divisor| n % divisor != 0));
    primes.take(count).map(|prime| ((u128::from(prime) << 112).isqrt() << 8) as u64).collect()
}

/// The tent transform of a phase: a number strictly between 0 and 1 that rises and then falls. It
/// removes the jump where the phase wraps round, which makes the sequence more accurate.
#[inline(always)]
fn tent(phase: u64) -> f32 {
    let turn = (phase >> 32) as i32;
    (((turn ^ (turn >> 31)) >> 8) as f32 + 0.5) / (1 << 23) as f32
}
