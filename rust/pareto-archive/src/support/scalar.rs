//! Small operations on single values, in the forms that compile to the fewest instructions.

/// The greater of two values, in one instruction, which `f64::max` is not. If either is NaN, `b`.
#[inline(always)]
pub(crate) fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The lesser of two values, in the manner of [`higher`].
#[inline(always)]
pub(crate) fn lower(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}

/// An integer that sorts as the float does, with -0.0 just below 0.0.
#[inline(always)]
pub(crate) fn ordered_bits(value: f64) -> i64 {
    flip_negative(value.to_bits().cast_signed())
}

/// The inverse of [`ordered_bits`].
pub(crate) fn from_ordered_bits(bits: i64) -> f64 {
    f64::from_bits(flip_negative(bits).cast_unsigned())
}

/// The bits of a negative float rise as its value falls, so all but the sign are inverted.
#[inline(always)]
fn flip_negative(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}
