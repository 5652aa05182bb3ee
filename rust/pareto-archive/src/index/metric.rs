//! The distances by which a search for neighbours can go.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

/// A distance from a query to a stored point that is a sum of one term for each objective. Where
/// the true distance is a root, this is its square.
pub(crate) trait Metric: Copy + Sync {
    /// The terms of eight stored points, from their values minus the query's.
    ///
    /// A term must not fall as the difference moves away from 0, so that the nearest corner of a
    /// box bounds all within it. NaN, which marks a vacant lane, must stay NaN.
    fn terms<S: Simd>(self, simd: S, differences: f64x8<S>, objective: usize) -> f64x8<S>;
}

#[derive(Clone, Copy)]
pub(crate) struct Euclidean;

/// Euclidean, with each objective multiplied by its weight.
#[derive(Clone, Copy)]
pub(crate) struct Weighted<'a>(pub &'a [f64]);

/// Euclidean, over only the objectives in which the stored point is worse than the query.
#[derive(Clone, Copy)]
pub(crate) struct WhereWorse;

#[derive(Clone, Copy)]
pub(crate) struct Manhattan;

impl Weighted<'_> {
    /// The same sum for one pair of points, to the last bit.
    #[inline(always)]
    pub fn between(self, a: &[f64], b: &[f64]) -> f64 {
        let gaps = a.iter().zip(b).zip(self.0).map(|((a, b), weight)| (a - b) * weight);
        gaps.fold(0.0, |sum, gap| sum + gap * gap)
    }
}

impl Metric for Euclidean {
    #[inline(always)]
    fn terms<S: Simd>(self, _: S, differences: f64x8<S>, _: usize) -> f64x8<S> {
        differences * differences
    }
}

impl Metric for Weighted<'_> {
    #[inline(always)]
    fn terms<S: Simd>(self, simd: S, differences: f64x8<S>, objective: usize) -> f64x8<S> {
        Euclidean.terms(simd, differences * self.0[objective], objective)
    }
}

impl Metric for WhereWorse {
    #[inline(always)]
    fn terms<S: Simd>(self, simd: S, differences: f64x8<S>, _: usize) -> f64x8<S> {
        let zero = f64x8::splat(simd, 0.0);
        differences.simd_lt(zero).select(zero, differences * differences)
    }
}

impl Metric for Manhattan {
    #[inline(always)]
    fn terms<S: Simd>(self, _: S, differences: f64x8<S>, _: usize) -> f64x8<S> {
        differences.abs()
    }
}
