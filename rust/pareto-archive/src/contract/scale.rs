//! The arithmetic of an epsilon, as a difference or as a ratio.
//!
//! Values are oriented, and those on the multiplicative scale are positive in the user's signs. So
//! a negative value there belongs to a maximised objective.

use std::ops::RangeInclusive;

/// Leaves room for the sum or the difference of two values.
const GREATEST_VALUE: f64 = f64::MAX / 8.0;

/// How an epsilon measures the distance between two values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    /// They differ by at most `epsilon`.
    #[default]
    Additive,
    /// Their ratio is at most `1 + epsilon`, as in the paper. Values must be positive.
    Multiplicative,
}

impl Scale {
    pub(crate) const NAMES: [(&str, Self); 2] =
        [("additive", Self::Additive), ("multiplicative", Self::Multiplicative)];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMES.into_iter().find(|(known, _)| *known == name).map(|(_, scale)| scale)
    }

    /// The values that an epsilon rule accepts, in the user's signs.
    pub(crate) fn valid_values(self) -> RangeInclusive<f64> {
        match self {
            Self::Additive => -GREATEST_VALUE..=GREATEST_VALUE,
            Self::Multiplicative => f64::MIN_POSITIVE..=GREATEST_VALUE,
        }
    }

    /// The best and the worst valid value of the objective that `value` belongs to.
    #[inline(always)]
    pub(crate) fn ends(self, value: f64) -> (f64, f64) {
        let (least, greatest) = self.valid_values().into_inner();
        if value < least { (-greatest, -least) } else { (least, greatest) }
    }

    /// Below this, `1 + epsilon` has too few digits, or halving is no longer exact.
    pub(crate) fn least_epsilon(self) -> f64 {
        match self {
            Self::Additive => f64::MIN_POSITIVE,
            Self::Multiplicative => 1e-12,
        }
    }

    /// The worst value that covers this one.
    #[inline(always)]
    pub(crate) fn worsened(self, value: f64, epsilon: f64) -> f64 {
        match self {
            Self::Additive => value + epsilon,
            Self::Multiplicative if value > 0.0 => value * (1.0 + epsilon),
            Self::Multiplicative => value / (1.0 + epsilon),
        }
    }

    /// The best value that this one covers, up to rounding.
    #[inline(always)]
    pub(crate) fn improved(self, value: f64, epsilon: f64) -> f64 {
        -self.worsened(-value, epsilon)
    }

    /// The epsilon with which `worse` just covers `better`.
    #[inline(always)]
    pub(crate) fn gap(self, better: f64, worse: f64) -> f64 {
        match self {
            Self::Additive => worse - better,
            Self::Multiplicative => ratio(better, worse) - 1.0,
        }
    }

    /// Like `gap`, but never below the exact value.
    #[inline(always)]
    pub(crate) fn gap_rounded_up(self, better: f64, worse: f64) -> f64 {
        match self {
            Self::Additive => sum_rounded_up(worse, -better),
            Self::Multiplicative if better == worse => 0.0,
            Self::Multiplicative => ratio(better, worse).next_up() - 1.0,
        }
    }

    /// The combined epsilon: if `a` covers `b` within `first`, and `b` covers `c` within `second`,
    /// then `a` covers `c` within this.
    pub(crate) fn chained(self, first: f64, second: f64) -> f64 {
        match self {
            Self::Additive => first + second,
            Self::Multiplicative => first + second + first * second,
        }
    }

    /// Like `chained`, but never below the exact value.
    pub(crate) fn chained_rounded_up(self, first: f64, second: f64) -> f64 {
        match self {
            Self::Additive => sum_rounded_up(first, second),
            Self::Multiplicative => {
                let product = sum_rounded_up(1.0, first) * sum_rounded_up(1.0, second);
                product.next_up() - 1.0
            }
        }
    }

    /// Like `chained_rounded_up`, but exact if either step has no error.
    pub(crate) fn total_error(self, first: f64, second: f64) -> f64 {
        if first == 0.0 || second == 0.0 {
            return first + second;
        }
        self.chained_rounded_up(first, second)
    }

    /// The epsilon that gives this one when it is chained with itself `2^times` times.
    pub(crate) fn halved(self, epsilon: f64, times: u32) -> f64 {
        (0..times).fold(epsilon.min(f64::MAX), |epsilon, _| match self {
            Self::Additive => epsilon / 2.0,
            Self::Multiplicative => epsilon / (1.0 + (1.0 + epsilon).sqrt()),
        })
    }
}

#[inline(always)]
fn ratio(better: f64, worse: f64) -> f64 {
    if better > 0.0 { worse / better } else { better / worse }
}

/// A sum that is never below the exact one. Knuth's two-sum gives the rounding error exactly.
#[inline(always)]
fn sum_rounded_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let share = sum - a;
    if (a - (sum - share)) + (b - share) > 0.0 { sum.next_up() } else { sum }
}
