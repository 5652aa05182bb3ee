//! By how much a normal variable is expected to fall below a value.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

/// So many deviations out, the tail is less than the least float.
const FARTHEST: f64 = 40.0;
/// The tail at x deviations is exp(-x²/2) · t² · P(2t - 1), where t = `BEND` / (x + `BEND`).
const BEND: f64 = 5.0;
/// P, from its highest power down. It interpolates the true function at Chebyshev's nodes, from
/// x = 0 to `FARTHEST`, and is within one part in 10¹⁶ of it before rounding.
const TAIL: [f64; 24] = [
    3.2454361896380966e-10,
    -6.407568595634379e-10,
    -2.852717810343673e-09,
    6.928581653531891e-09,
    1.533997942475737e-08,
    -4.6372498413842775e-08,
    -7.935563680504219e-08,
    2.6897048841495893e-07,
    4.93345947047136e-07,
    -1.4614710580823108e-06,
    -3.7803046858141753e-06,
    6.604875346473602e-06,
    3.189317202556095e-05,
    -4.229856009252423e-06,
    -0.00024170992154339324,
    -0.000483396620281031,
    0.0007025623594148592,
    0.006660764197355041,
    0.02157928932146105,
    0.0468278009754463,
    0.07656856365467146,
    0.09706065271695181,
    0.09285504950880263,
    0.057383022105604795,
];
/// Taylor's series of exp(y), from its highest power down. It is exact to a float for |y| < 0.35.
const EXPONENTIAL: [f64; 14] = {
    let (mut terms, mut power) = ([1.0; 14], 1);
    while power < 14 {
        terms[13 - power] = terms[14 - power] / power as f64;
        power += 1;
    }
    terms
};

/// E[max(value - Y, 0)] for eight normal variables Y, given the value minus each one's mean. A
/// deviation may be 0.
///
/// The result is accurate in relation to its own size, however far in the tail. The usual formula
/// would there subtract two nearly equal terms.
#[inline(always)]
pub(super) fn expected_shortfall<S: Simd>(simd: S, above: f64x8<S>, std: f64x8<S>) -> f64x8<S> {
    let splat = |value: f64| f64x8::splat(simd, value);
    let deviations = above.abs() / std;
    // The comparison also fails for the NaN of 0 over 0.
    let x = deviations.simd_lt(FARTHEST).select(deviations, splat(FARTHEST));
    let t = splat(BEND) / (x + BEND);
    let tail = t * t * polynomial(simd, &TAIL, t * 2.0 - 1.0);
    // The exponential is applied as its root, twice, since it alone may be less than any float.
    let root = exponential(simd, x * x * -0.25);
    above.max(splat(0.0)) + std * tail * root * root
}

/// For y from -400 to 0. It uses only the four operations, so it is the same on every machine.
#[inline(always)]
fn exponential<S: Simd>(simd: S, y: f64x8<S>) -> f64x8<S> {
    /// Adding this rounds to a whole number, and leaves that plus 1023 in the lowest bits.
    const ROUNDER: f64 = (3u64 << 51) as f64 + 1023.0;
    /// ln 2 in two parts. The first has so few bits that its products here are exact.
    const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    let rounded = y * std::f64::consts::LOG2_E + ROUNDER;
    let power = rounded - ROUNDER;
    let rest = y - power * LN_2[0] - power * LN_2[1];
    let mut scales = rounded.to_array();
    scales.iter_mut().for_each(|lane| *lane = f64::from_bits(lane.to_bits() << 52));
    polynomial(simd, &EXPONENTIAL, rest) * f64x8::load_array_ref(simd, &scales)
}

/// The odd and the even powers are summed apart, which halves the chain of dependent steps.
#[inline(always)]
fn polynomial<S: Simd>(simd: S, coefficients: &[f64], x: f64x8<S>) -> f64x8<S> {
    let (square, mut odd, mut even) = (x * x, f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
    for &[higher, lower] in coefficients.as_chunks().0 {
        (odd, even) = (odd * square + higher, even * square + lower);
    }
    odd * x + even
}
