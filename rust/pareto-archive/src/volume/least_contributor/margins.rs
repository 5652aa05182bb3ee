//! What counts as a gain, and what as a tie, although contributions are rounded.

use crate::support::scalar::higher;

/// An offer gains only if its contribution exceeds the least by this share. Contributions are far
/// more accurate than that, so every swap raises the true volume, and none can be undone.
const LEAST_GAIN: f64 = 1.0 / (1u64 << 40) as f64;
/// Products that underflow lose their relative accuracy, so this much more is needed for a gain.
const NEGLIGIBLE: f64 = f64::MIN_POSITIVE / LEAST_GAIN;
/// A share that exceeds the rounding error of any measurement or product.
pub(super) const SLACK: f64 = LEAST_GAIN / 4.0;

/// The margins, in the units in which contributions are measured.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margins {
    negligible: f64,
}

impl Margins {
    /// `unit` is the volume of the box from the best values to the reference, with each side
    /// rounded up to a power of two.
    #[inline(always)]
    pub fn new(unit: f64) -> Self {
        Self { negligible: NEGLIGIBLE * unit }
    }

    pub fn is_gain(self, offered: f64, least: f64) -> bool {
        offered > least * (1.0 + LEAST_GAIN) + self.negligible
    }

    /// The greatest contribution that ties with the least. It is still below a gaining offer's.
    pub fn tie_limit(self, least: f64) -> f64 {
        least * (1.0 + LEAST_GAIN / 2.0) + self.negligible / 2.0
    }

    /// An offer cannot beat a member that contributes this much, however either is rounded.
    #[inline(always)]
    pub fn gain_limit(self, offered: f64) -> f64 {
        offered * (1.0 - LEAST_GAIN / 2.0) - self.negligible / 2.0
    }

    /// A contribution above this is certain to count as greater than `least`, however either is
    /// rounded.
    #[inline(always)]
    pub fn clear_of(self, least: f64) -> f64 {
        least * (1.0 + 2.0 * LEAST_GAIN) + 2.0 * self.negligible
    }
}

/// A lower bound on what is left after a loss. It is shrunk slightly, to cover the rounding of the
/// subtraction.
#[inline(always)]
pub(super) fn reduced(bound: f64, loss: f64) -> f64 {
    higher(bound * (1.0 - f64::EPSILON) - loss, 0.0)
}
