//! Cutting one objective into equal parts.
//!
//! The adaptive grid pads the points' range by half a part on each side, so that the extremes lie
//! in the middle of the outer parts and not on an edge. The index is computed with a single
//! division, made last, so that a small integer never falls on the wrong side of an edge.

use crate::support::scalar::{higher, lower};

/// One objective of a grid, over oriented values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Axis {
    low: f64,
    high: f64,
    divisions: f64,
    /// The index of the last part.
    last: f64,
    /// The index of `x` is `(stretch * (x - low) + padding) * divisions / length`, rounded down.
    stretch: f64,
    padding: f64,
    length: f64,
}

impl Axis {
    /// Figure 13's axis around the extent of some points, in a form that is exact on small integers.
    pub fn padded(low: f64, high: f64, divisions: usize) -> Self {
        let (divisions, range) = (divisions as f64, high - low);
        let length = if range > 0.0 { 2.0 * range * (divisions + 1.0) } else { f64::INFINITY };
        Self {
            low,
            high,
            divisions,
            last: divisions - 1.0,
            stretch: 2.0 * divisions,
            padding: range,
            length,
        }
    }

    /// Section 6.4's axis between given bounds.
    pub fn fixed(low: f64, high: f64, divisions: usize) -> Self {
        let divisions = divisions as f64;
        Self {
            low,
            high,
            divisions,
            last: divisions - 1.0,
            stretch: 1.0,
            padding: 0.0,
            length: high - low,
        }
    }

    /// The greatest magnitude for which no step of `index` overflows.
    pub fn greatest_value(divisions: usize) -> f64 {
        f64::MAX / (8.0 * divisions as f64 * (divisions as f64 + 1.0))
    }

    /// Where a value lies, in parts from the lower edge. The boundaries are at the whole numbers.
    #[inline(always)]
    pub fn position(&self, value: f64) -> f64 {
        (self.stretch * (value - self.low) + self.padding) * self.divisions / self.length
    }

    /// The part, from 0, that holds a value. One outside counts in the outermost.
    #[inline(always)]
    pub fn index(&self, value: f64) -> u32 {
        lower(self.position(value), self.last) as u32
    }

    /// `(low, scale, offset)` such that a position is `(x - low) * scale + offset`, but for rounding.
    pub fn as_line(&self) -> (f64, f64, f64) {
        (self.low, self.stretch * self.divisions / self.length, self.position(self.low))
    }

    /// The most that a value within this axis's extent has moved since another axis, in parts.
    pub fn drift_from(&self, other: &Self) -> f64 {
        // Both positions are linear in the value, so they differ most at an end.
        let drift = |value| (self.position(value) - other.position(value)).abs();
        higher(drift(self.low), drift(self.high))
    }

    pub fn spans(&self, low: f64, high: f64) -> bool {
        self.low == low && self.high == high
    }

    /// The outer edges of the first and the last part.
    pub fn edges(&self) -> (f64, f64) {
        let margin = self.padding / (2.0 * self.divisions);
        (self.low - margin, self.high + margin)
    }
}
