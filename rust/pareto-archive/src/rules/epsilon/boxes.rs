//! Cutting objective space into boxes. Doubling their sides joins them in pairs along each
//! objective.
//!
//! A box has a whole number, its *index*, in each objective. The guarantees of `EpsilonPareto` rest
//! on two facts that rounding cannot spoil: an index never falls as the value rises, and an index
//! after a doubling is a function of the one before.

use super::powers::Powers;
use crate::contract::Fields;
use crate::contract::Scale;
use crate::points::Points;
use crate::support::Error;
use crate::support::error::ensure;
use crate::support::scalar::{from_ordered_bits, ordered_bits};

/// This many doublings bring every index to -1 or 0.
pub(super) const INDEX_BITS: u32 = 1000;
pub(super) const GREATEST_INDEX: f64 = 1.0 / half_to_the(INDEX_BITS);
/// The most that a saved file may claim. No run of offers comes near it.
const MAX_DOUBLINGS: u32 = 2 * INDEX_BITS;

const fn half_to_the(power: u32) -> f64 {
    let power = if power < 1022 { power } else { 1022 };
    f64::from_bits((1023 - power as u64) << 52)
}

/// `f64::floor` is a library call on baseline x86-64. This also clamps, and never gives -0.0.
#[inline(always)]
fn floor(value: f64) -> f64 {
    const NO_FRACTION: f64 = (3_u64 << 51) as f64;
    if value.abs() < NO_FRACTION / 4.0 {
        // A sum of this size has no bits left for a fraction, so it rounds to a whole number.
        let nearest = (value + NO_FRACTION) - NO_FRACTION;
        nearest - f64::from(u8::from(nearest > value))
    } else {
        value.clamp(-GREATEST_INDEX, GREATEST_INDEX).floor()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Boxes {
    scale: Scale,
    /// The sides before any doubling. While they are zero, each point is a box of its own.
    first_sides: Vec<f64>,
    powers: Vec<Powers>,
    doublings: u32,
    /// Which doublings, counted from 0, join index -1 with 0, and 1 with 2. All others join 0 with
    /// 1, and so never join across zero.
    shifted: Vec<u32>,
    sides: Vec<f64>,
}

impl Boxes {
    pub fn new(scale: Scale, sides: Vec<f64>) -> Self {
        let powers = match scale {
            Scale::Additive => Vec::new(),
            Scale::Multiplicative => sides.iter().map(|&side| Powers::new(side)).collect(),
        };
        Self { scale, first_sides: sides.clone(), powers, sides, ..Self::default() }
    }

    pub fn first_sides(&self) -> &[f64] {
        &self.first_sides
    }

    pub fn sides(&self) -> &[f64] {
        &self.sides
    }

    #[inline(always)]
    pub fn has_sides(&self) -> bool {
        self.first_sides[0] > 0.0
    }

    pub fn doubled(&self, times: u32) -> Self {
        let double = |&side: &f64| (0..times).fold(side, |side, _| self.scale.chained(side, side));
        let sides = self.sides.iter().map(double).collect();
        Self { doublings: self.doublings + times, sides, ..self.clone() }
    }

    /// The one doubling that joins the boxes on either side of zero.
    pub fn doubled_across_zero(&self) -> Self {
        let mut boxes = self.doubled(1);
        boxes.shifted.push(self.doublings);
        boxes
    }

    /// Whether each of the other's boxes lies within one of these. `order` gives, for each
    /// objective here, its position there.
    pub fn contain(&self, other: &Self, order: &[usize]) -> bool {
        let shared = self.shifted.iter().take_while(|&&shifted| shifted < other.doublings);
        self.scale == other.scale
            && self.first_sides.iter().eq(order.iter().map(|&at| &other.first_sides[at]))
            && self.doublings >= other.doublings
            && shared.eq(&other.shifted)
    }

    /// The index before any doubling, and the best edge of that box.
    #[inline(always)]
    fn first_box(&self, objective: usize, value: f64) -> (f64, f64) {
        match self.scale {
            Scale::Additive => {
                let index = floor(value / self.first_sides[objective]);
                (index, index * self.first_sides[objective])
            }
            Scale::Multiplicative => {
                let (index, low, high) = self.powers[objective].locate(value.abs());
                // A negative value is maximised. Mirroring its index about -1/2 makes boxes join as
                // they would in the user's signs.
                if value > 0.0 { (index, low) } else { (-index - 1.0, -high) }
            }
        }
    }

    #[inline(always)]
    fn index_after(&self, doublings: u32, objective: usize, value: f64) -> f64 {
        let (mut index, mut done) = (self.first_box(objective, value).0, 0);
        if doublings == 0 {
            return index;
        }
        for &shifted in self.shifted.iter().take_while(|&&shifted| shifted < doublings) {
            index = floor((floor(index * half_to_the(shifted - done)) + 1.0) / 2.0);
            done = shifted + 1;
        }
        floor(index * half_to_the(doublings - done))
    }

    #[inline(always)]
    fn index(&self, objective: usize, value: f64) -> f64 {
        self.index_after(self.doublings, objective, value)
    }

    /// Writes the indices of an oriented point's box.
    #[inline(always)]
    pub fn locate(&self, point: &[f64], indices: &mut [f64]) {
        if !self.has_sides() {
            return indices.copy_from_slice(point);
        }
        for (objective, (index, &value)) in indices.iter_mut().zip(point).enumerate() {
            *index = self.index(objective, value);
        }
    }

    /// The indices of the boxes of several points, row after row.
    pub fn locate_rows(&self, points: Points<'_>) -> Vec<f64> {
        let mut indices = vec![0.0; points.values().len()];
        let rows = points.rows().zip(indices.chunks_exact_mut(points.n_objectives()));
        rows.for_each(|(point, indices)| self.locate(point, indices));
        indices
    }

    /// Whether `a` is nearer than `b` to the best corner of the box that they share.
    ///
    /// In a box made by doubling, the largest sub-boxes that separate the two points decide. The
    /// plain distance could reverse a choice made before the doubling, and so admit a point that an
    /// earlier offer dominates.
    #[inline]
    pub fn is_nearer(&self, a: &[f64], b: &[f64]) -> bool {
        for doublings in (0..self.doublings).rev() {
            let (mut apart, mut steps) = (false, 0.0);
            for (objective, (&a, &b)) in a.iter().zip(b).enumerate() {
                let index = |value| self.index_after(doublings, objective, value);
                let step = index(a) - index(b);
                (apart, steps) = (apart || step != 0.0, steps + step);
            }
            if apart {
                return steps < 0.0;
            }
        }
        let (mut to_a, mut to_b) = (0.0, 0.0);
        for (objective, (&a, &b)) in a.iter().zip(b).enumerate() {
            let edge = self.first_box(objective, a).1;
            // Rounding can put the edge just past a value, which must not count against it.
            let (a, b) = ((a - edge).max(0.0), (b - edge).max(0.0));
            (to_a, to_b) = (to_a + a * a, to_b + b * b);
        }
        to_a < to_b
    }

    /// The gap from a value to the best value in its box, if rounding has made that wider than a
    /// side.
    #[inline]
    pub fn excess_gap(&self, objective: usize, value: f64) -> Option<f64> {
        if !self.has_sides() {
            return None;
        }
        let (side, index) = (self.sides[objective], self.index(objective, value));
        let is_inside = |other: f64| self.index(objective, other) == index;
        let best = self.scale.ends(value).0;
        let probe = self.scale.improved(value, side * 0.999).max(best);
        if self.scale.gap_rounded_up(probe, value) <= side && !is_inside(probe) {
            return None;
        }
        let gap = self.scale.gap_rounded_up(least_where(best, value, is_inside), value);
        (gap > side).then_some(gap)
    }

    pub fn write(&self, state: Fields) -> Fields {
        let shifted: Vec<f64> = self.shifted.iter().copied().map(f64::from).collect();
        let state = state.with("first_epsilon", self.first_sides.clone());
        state.with("doublings", u64::from(self.doublings)).with("across_zero", shifted)
    }

    /// Repeats the doublings that `write` recorded.
    pub fn doubled_as_saved(&self, state: &Fields) -> Result<Self, Error> {
        let doublings: u64 = state.require("doublings")?;
        let most = if self.has_sides() { MAX_DOUBLINGS } else { 0 };
        ensure(doublings <= most.into(), "its epsilon was doubled too often")?;
        let saved: Vec<f64> = state.require("across_zero")?;
        let shifted: Vec<u32> = saved.iter().map(|&doubling| doubling as u32).collect();
        let sound = saved.iter().zip(&shifted).all(|(&saved, &whole)| saved == f64::from(whole))
            && shifted.is_sorted_by(|a, b| a < b)
            && shifted.last().is_none_or(|&last| u64::from(last) < doublings);
        ensure(sound, "its joins across zero are not among its doublings")?;
        Ok(Self { shifted, ..self.doubled(doublings as u32) })
    }
}

/// The least float in `low..=high` that `holds`, given that all above it do.
#[cold]
fn least_where(low: f64, high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let [mut fails, mut passes] = [low, high].map(ordered_bits);
    fails -= 1;
    while fails + 1 < passes {
        let middle = fails.midpoint(passes);
        *(if holds(from_ordered_bits(middle)) { &mut passes } else { &mut fails }) = middle;
    }
    from_ordered_bits(passes)
}
