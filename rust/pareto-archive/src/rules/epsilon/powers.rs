//! The multiplicative box index, `floor(log(value) / log(1 + epsilon))`, without a logarithm. It is
//! Equation 8 of Knowles and Corne (2002).
//!
//! A library's logarithm differs by platform in its last bit, and need not be monotonic. A binary
//! search among products is monotonic, and multiplication is the same everywhere.

use crate::contract::Scale;

/// `(1 + epsilon)^(2^j)` for each `j` from 0 for which it is finite.
#[derive(Clone, Debug, Default)]
pub(super) struct Powers(Vec<f64>);

impl Powers {
    pub fn new(epsilon: f64) -> Self {
        // Squaring `1 + epsilon` itself would double its rounding error each time.
        let squared = |&excess: &f64| Some(Scale::Multiplicative.chained(excess, excess));
        let excesses = std::iter::successors(Some(epsilon), squared);
        Self(excesses.take_while(|&e| e > 0.0 && e.is_finite()).map(|e| 1.0 + e).collect())
    }

    /// The greatest exponent whose power `fits`, and that power.
    #[inline(always)]
    fn greatest(&self, fits: impl Fn(f64) -> bool) -> (f64, f64) {
        let (mut exponent, mut power) = (0_i64, 1.0);
        for &factor in self.0.iter().rev() {
            let taken = fits(power * factor);
            exponent = 2 * exponent + i64::from(taken);
            power = std::hint::select_unpredictable(taken, power * factor, power);
        }
        (exponent as f64, power)
    }

    /// Equation 8's index of a positive value, and the lower and the upper edge of its box.
    #[inline(always)]
    pub fn locate(&self, value: f64) -> (f64, f64, f64) {
        if value >= 1.0 {
            let (exponent, power) = self.greatest(|power| power <= value);
            (exponent, power, power * self.0[0])
        } else {
            let (exponent, power) = self.greatest(|power| power * value < 1.0);
            (-exponent - 1.0, 1.0 / (power * self.0[0]), 1.0 / power)
        }
    }
}
