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

/// For each byte, the positions of its set bits.
static BITS_OF_BYTE: [[u8; 8]; 256] = {
    let (mut table, mut byte) = ([[0; 8]; 256], 0);
    while byte < 256 {
        let (mut left, mut rank) = (byte, 0);
        while left != 0 {
            table[byte][rank] = left.trailing_zeros() as u8;
            (left, rank) = (left & (left - 1), rank + 1);
        }
        byte += 1;
    }
    table
};

/// Like `bits(mask).nth(rank)`, but with no branch to mispredict. There must be such a bit.
///
/// The method is that of Vigna, "Broadword Implementation of Rank/Select Queries", 2008.
#[inline(always)]
pub(crate) fn nth_bit(mask: u64, rank: usize) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = ONES << 7;
    let pairs = mask - ((mask >> 1) & (0x55 * ONES));
    let nibbles = (pairs & (0x33 * ONES)) + ((pairs >> 2) & (0x33 * ONES));
    // Each byte of `totals` counts the set bits in that byte of the mask and in all lower ones.
    let totals = ((nibbles + (nibbles >> 4)) & (0x0F * ONES)).wrapping_mul(ONES);
    // A byte keeps its top bit if its total is at most `rank`, so that the bit lies higher up.
    let passed = (((rank as u64 * ONES) | TOPS) - totals) & TOPS;
    let shift = (!passed & TOPS).trailing_zeros() as usize - 7;
    let before = usize::from((totals << 8 >> shift) as u8);
    shift + usize::from(BITS_OF_BYTE[usize::from((mask >> shift) as u8)][(rank - before) % 8])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nth_bit_agrees_with_counting_the_bits_off() {
        let mut random = fastrand::Rng::with_seed(1);
        let sparse = (0..500).map(|_| random.u64(..) & random.u64(..) << random.u8(..64));
        for mask in sparse.chain([1, 1 << 63, u64::MAX]) {
            bits(mask).enumerate().for_each(|(rank, bit)| assert_eq!(nth_bit(mask, rank), bit));
        }
    }
}
