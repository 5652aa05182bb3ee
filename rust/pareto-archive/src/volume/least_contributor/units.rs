//! The units in which contributions are measured.

use super::margins::Margins;

/// Everything is measured again once the scales are off by more than this many powers of two,
/// summed over the objectives.
const MOST_DRIFT: u64 = 8;

/// Each objective is scaled by a power of two, which is exact, so that the box from the best values
/// to the reference has sides near 1. No volume then overflows, whatever the user's units.
#[derive(Clone, Debug)]
pub(crate) struct Units {
    pub scales: Vec<f64>,
}

/// The power of two that brings a positive length to between a half and one.
#[inline(always)]
fn scale_for(length: f64) -> f64 {
    f64::from_bits((2045 - (length.to_bits() >> 52)) << 52)
}

impl Units {
    /// For best values that are inside the reference.
    pub fn new(best: &[f64], reference: &[f64]) -> Self {
        Self {
            scales: best.iter().zip(reference).map(|(best, edge)| scale_for(edge - best)).collect(),
        }
    }

    /// The margins for a box as it is now, or none if these units no longer suit it.
    #[inline]
    pub fn margins(&self, best: &[f64], reference: &[f64]) -> Option<Margins> {
        let (mut drift, mut exponent) = (0, 1023_u64);
        for ((best, edge), scale) in best.iter().zip(reference).zip(&self.scales) {
            let (ours, wanted) = (scale.to_bits() >> 52, scale_for(edge - best).to_bits() >> 52);
            drift += ours.abs_diff(wanted);
            exponent = exponent.wrapping_add(ours).wrapping_sub(wanted);
        }
        (drift <= MOST_DRIFT).then(|| Margins::new(f64::from_bits(exponent << 52)))
    }

    /// A point's values in these units.
    #[inline(always)]
    pub fn scaled<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        point.iter().zip(&self.scales).map(|(value, scale)| value * scale + 0.0)
    }
}
