//! The kernels that measure points on a group of rays, one ray in each lane.
//!
//! A point's *depths* are its distances from the reference in each objective. Its *reach* along a
//! ray is the distance at which the ray leaves its box: the least, over the objectives, of the
//! depth divided by the ray's component. Lanes never mix, so the result does not depend on the
//! width of a vector.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

/// The rays that are measured side by side.
pub(super) const RAY_LANES: usize = 16;

/// Calls `take` with the reaches of each row of depths, in order. `columns` holds the reciprocals
/// of the rays' components, an objective at a time.
#[inline(always)]
pub(super) fn for_each_reach<S: Simd>(
    simd: S,
    depths: &[f32],
    columns: &[[f32; RAY_LANES]],
    mut take: impl FnMut(f32x16<S>),
) {
    for row in depths.chunks_exact(columns.len()) {
        let mut reach = f32x16::splat(simd, f32::INFINITY);
        for (column, &depth) in columns.iter().zip(row) {
            reach = reach.min(f32x16::load_array_ref(simd, column) * depth);
        }
        take(reach);
    }
}

/// By repeated squaring, from the highest bit of the exponent down.
#[inline(always)]
pub(super) fn power(base: f64, exponent: usize) -> f64 {
    (0..exponent.ilog2()).rev().fold(base, |result, bit| {
        if exponent >> bit & 1 == 1 { result * result * base } else { result * result }
    })
}

/// Bit for bit what `power` gives.
#[inline(always)]
pub(super) fn power_of_each<S: Simd>(
    simd: S,
    reaches: &[f32; RAY_LANES],
    exponent: usize,
) -> [f64; RAY_LANES] {
    let (low, high) = f32x16::load_array_ref(simd, reaches).widen();
    let mut results = [low, high];
    for bit in (0..exponent.ilog2()).rev() {
        results = [results[0] * results[0], results[1] * results[1]];
        if exponent >> bit & 1 == 1 {
            results = [results[0] * low, results[1] * high];
        }
    }
    let mut powers = [0.0; RAY_LANES];
    results[0].store_slice(&mut powers[..RAY_LANES / 2]);
    results[1].store_slice(&mut powers[RAY_LANES / 2..]);
    powers
}
