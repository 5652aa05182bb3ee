//! Measuring in any units, by rescaling each objective by a power of two, which changes no digit.
//!
//! In extreme units, a product of some sides may overflow or vanish although the whole volume would
//! not. That can also make an algorithm split boxes without end, so the scale is chosen first.

use crate::points::Points;
use crate::points::dominance::is_inside;
use crate::points::space::extent;
use crate::support::Error;

/// Sides whose exponents add up to less than this leave every product far from either limit.
const ORDINARY_EXPONENT: i32 = 200;
/// A rescaled box has a volume near 2 to this power. That leaves room above for sums and larger
/// boxes, and much more below for the volumes of tiny parts.
const BALANCED_EXPONENT: usize = 600;
/// No value is rescaled past 2 to this power.
const GREATEST_EXPONENT: i32 = 1000;
/// The rows from which typical sides are taken.
const SAMPLE: usize = 9;

/// Whether the box from a point to the reference can be measured as it is.
#[inline]
pub(super) fn has_ordinary_sides(point: &[f64], reference: &[f64]) -> bool {
    let exponents = point.iter().zip(reference).map(|(&low, &high)| length_exponent(low, high));
    exponents.map(i32::abs).sum::<i32>() < ORDINARY_EXPONENT
}

/// The volumes that `measure(rows, others, reference)` finds, which must lie within the rows' boxes.
/// No row inside the reference may be infinitely good.
///
/// It measures at the scale of typical rows. If some rows are of a very different size, the volumes
/// that this loses are measured again, at the scale of the largest.
pub(super) fn at_any_scale(
    rows: Points<'_>,
    others: Points<'_>,
    reference: &[f64],
    measure: impl Fn(Points<'_>, Points<'_>, &[f64]) -> Result<Vec<f64>, Error>,
) -> Result<Vec<f64>, Error> {
    let (width, inside) = (reference.len(), || rows.rows().filter(|row| is_inside(row, reference)));
    let measure_at = |shifts: &[i32]| {
        let [rows, others, reference] =
            [rows.values(), others.values(), reference].map(|values| shifted(values, shifts));
        let [rows, others] = [&rows, &others].map(|values| Points::trusted(values, width));
        measure(rows, others, &reference).map(|volumes| (volumes, -shifts.iter().sum::<i32>()))
    };
    let (mut shifts, is_ordinary) =
        (Vec::new(), inside().next().is_none_or(|first| has_ordinary_sides(first, reference)));
    let (mut volumes, power) = if is_ordinary {
        (measure(rows, others, reference)?, 0)
    } else {
        shifts = typical_shifts(&inside().collect::<Vec<_>>(), reference);
        measure_at(&shifts)?
    };
    let mut again = None;
    if volumes.iter().any(|volume| !volume.is_normal()) && inside().next().is_some() {
        let balancing = balancing_shifts(&extent(inside(), width).0, reference);
        shifts.resize(width, (BALANCED_EXPONENT / width) as i32);
        let difference: i32 = balancing.iter().zip(&shifts).map(|(a, b)| (a - b).abs()).sum();
        // A volume of 0 is common, and is believed unless the two scales are far apart.
        if difference >= 2 * ORDINARY_EXPONENT || volumes.iter().any(|volume| !volume.is_finite()) {
            again = Some(measure_at(&balancing)?);
        }
    }
    for (at, volume) in volumes.iter_mut().enumerate() {
        *volume = match &again {
            Some((volumes, power)) if !volume.is_normal() => {
                times_power_of_two(volumes[at], *power)
            }
            _ => times_power_of_two(*volume, power),
        };
    }
    Ok(volumes)
}

/// Like `balancing_shifts`, for the median sides of a sample of some rows.
fn typical_shifts(rows: &[&[f64]], reference: &[f64]) -> Vec<i32> {
    let (low, _) = extent(rows.iter().copied(), reference.len());
    let median = |at: usize| {
        let sample = rows.iter().step_by(rows.len().div_ceil(SAMPLE));
        let mut values: Vec<f64> = sample.map(|row| row[at]).collect();
        values.sort_unstable_by(f64::total_cmp);
        values[(values.len() - 1) / 2]
    };
    let typical: Vec<f64> = (0..reference.len()).map(median).collect();
    let mut shifts = balancing_shifts(&typical, reference);
    for ((shift, low), edge) in shifts.iter_mut().zip(low).zip(reference) {
        *shift = (GREATEST_EXPONENT - length_exponent(0.0, low.abs().max(edge.abs()))).min(*shift);
    }
    shifts
}

/// For each side of a box, a power of two to scale it by, so that its volume is of a safe size.
pub(super) fn balancing_shifts(low: &[f64], high: &[f64]) -> Vec<i32> {
    let wanted = (BALANCED_EXPONENT / low.len()) as i32;
    low.iter().zip(high).map(|(&low, &high)| wanted - length_exponent(low, high)).collect()
}

/// The exponent of the power of two that is nearest to `high - low`, even if that overflows.
#[inline]
pub(super) fn length_exponent(low: f64, high: f64) -> i32 {
    let half_length = (high / 2.0 - low / 2.0).max(f64::MIN_POSITIVE);
    ((half_length * std::f64::consts::SQRT_2).to_bits() >> 52) as i32 - 1022
}

/// Multiplies each objective of some rows by 2 to the power of its shift.
pub(super) fn shifted(values: &[f64], shifts: &[i32]) -> Vec<f64> {
    values.iter().zip(shifts.iter().cycle()).map(|(&x, &by)| times_power_of_two(x, by)).collect()
}

/// `value` times 2 to a power. It goes in steps, as that factor may be too large for a float.
#[inline]
pub(super) fn times_power_of_two(mut value: f64, mut power: i32) -> f64 {
    while power != 0 {
        let step = power.clamp(-1000, 1000);
        value *= f64::from_bits(((1023 + step) as u64) << 52);
        power -= step;
    }
    value
}
