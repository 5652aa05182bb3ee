//! Lengths as shares of an objective's range.

/// The range of one objective, which may be too long for a float.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitScale {
    /// 1, or a half if the range would overflow.
    factor: f64,
    range: f64,
}

impl UnitScale {
    pub fn new(low: f64, high: f64) -> Self {
        let factor = if (high - low).is_finite() { 1.0 } else { 0.5 };
        Self { factor, range: high * factor - low * factor }
    }

    /// The share of the range that lies between two values in it, or 0 if there is no range.
    #[inline]
    pub fn share(&self, from: f64, to: f64) -> f64 {
        if self.range > 0.0 { (to * self.factor - from * self.factor) / self.range } else { 0.0 }
    }
}
