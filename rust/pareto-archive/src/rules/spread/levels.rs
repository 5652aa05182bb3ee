//! Boxes whose sides are powers of two, read exactly from the bits of a float.

/// Level `l` has boxes of side `2^(l - 1074)`, so at level 0 each float has its own.
pub(super) type Level = u16;

/// From here on, boxes tell only signs apart.
pub(super) const COARSEST: Level = 2098;
/// Stands for no level: boxes on either side of zero never join.
pub(super) const NEVER: Level = COARSEST + 1;

const FRACTION_BITS: u64 = 52;

/// The bits of a float's magnitude, adjusted so that boxes below zero mirror those above.
///
/// A box includes its lower edge, which below zero is the one farther from zero. So a negative
/// value's magnitude is lowered by one float.
#[inline(always)]
fn magnitude(value: f64) -> u64 {
    value.abs().to_bits() - u64::from(value < 0.0)
}

/// The level whose side is the spacing of the floats at a magnitude.
#[inline(always)]
fn last_place(magnitude: u64) -> u64 {
    (magnitude >> FRACTION_BITS).saturating_sub(1)
}

/// The least and the greatest float in a value's box. The least may be minus infinity.
#[inline(always)]
pub(super) fn edges(value: f64, level: Level) -> (f64, f64) {
    let (magnitude, level) = (magnitude(value), u64::from(level));
    let free_bits = level.saturating_sub(last_place(magnitude));
    let (near, far) = if free_bits <= FRACTION_BITS {
        let mask = (1 << free_bits) - 1;
        (magnitude & !mask, magnitude | mask)
    } else {
        (0, ((level + 1 - FRACTION_BITS) << FRACTION_BITS) - 1)
    };
    if value < 0.0 {
        (-f64::from_bits(far + 1), -f64::from_bits(near + 1))
    } else {
        (f64::from_bits(near), f64::from_bits(far))
    }
}

/// The finest level at which the box of `a` weakly dominates that of `b`, as at all coarser ones.
#[inline(always)]
pub(super) fn covering_level(a: &[f64], b: &[f64]) -> Level {
    a.iter().zip(b).fold(0, |level, (&a, &b)| {
        let (first, second) = (magnitude(a), magnitude(b));
        let differing_bits = u64::from(u64::BITS - (first ^ second).leading_zeros());
        let joined = last_place(first.max(second)) + differing_bits.min(FRACTION_BITS + 1);
        let joined = if (a < 0.0) == (b < 0.0) { joined as Level } else { NEVER };
        level.max(joined * Level::from(a > b))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_holds_exactly_the_floats_that_join_by_its_level() {
        let sizes = [0.0, 5e-324, 3e-310, f64::MIN_POSITIVE, 0.1, 1.0, 6.0, 1e300, f64::MAX];
        let joined = |a, b| covering_level(&[a], &[b]).max(covering_level(&[b], &[a]));
        for value in sizes.into_iter().flat_map(|size| [size, 0.0 - size]) {
            for level in 0..=COARSEST {
                let (least, greatest) = edges(value, level);
                assert!(least <= value && value <= greatest);
                assert!(joined(least.max(f64::MIN), greatest) <= level);
                for outside in [least.next_down(), greatest.next_up()] {
                    assert!(outside.is_infinite() || joined(value, outside) > level);
                }
            }
        }
        assert_eq!(edges(6.0, 1074 + 2), (4.0, 8.0_f64.next_down()));
        assert_eq!(edges(-4.0, 1074 + 2), (-4.0, -5e-324));
    }
}
