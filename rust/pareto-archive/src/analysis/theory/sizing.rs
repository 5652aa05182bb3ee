//! How many regions a grid can need, and so how large an archive must be.

use crate::support::{Error, limits};

fn checked(n_objectives: usize, divisions: usize) -> Result<(u32, u128), Error> {
    Ok((limits::objectives(n_objectives)? as u32, limits::divisions(divisions)? as u128))
}

/// Theorem 4.2: the most regions that nondominated points can occupy, `div^K - (div - 1)^K`.
///
/// # Errors
///
/// If there are no objectives, fewer than two divisions, or more of either than their
/// [limits](crate::limits). [`Error::Overflow`], if the answer may not fit.
pub fn max_noninferior_regions(n_objectives: usize, divisions: usize) -> Result<u128, Error> {
    let (n_objectives, divisions) = checked(n_objectives, divisions)?;
    // `div^K` may overflow though the answer fits, so it is built up one objective at a time.
    let regions = (0..n_objectives).try_fold(0_u128, |regions, so_far| {
        regions.checked_mul(divisions)?.checked_add((divisions - 1).checked_pow(so_far)?)
    });
    regions.ok_or(Error::Overflow { name: "the number of non-inferior regions" })
}

/// The least capacity for which Theorem 4.3 holds: one more than the third column of Table 1.
///
/// # Errors
///
/// Those of [`max_noninferior_regions`].
pub fn guaranteed_capacity(n_objectives: usize, divisions: usize) -> Result<u128, Error> {
    let regions = max_noninferior_regions(n_objectives, divisions)?;
    let capacity = regions.checked_add(2 * n_objectives as u128 + 1);
    capacity.ok_or(Error::Overflow { name: "the capacity" })
}

/// The most divisions for which Theorem 4.3 holds at this capacity, and 2 if there are none.
///
/// With one objective any number would do, and the answer is 2.
///
/// # Errors
///
/// If either number is 0, or past its [limit](crate::limits).
pub fn divisions_for(capacity: usize, n_objectives: usize) -> Result<usize, Error> {
    let (capacity, n_objectives) = (limits::capacity(capacity)?, limits::objectives(n_objectives)?);
    let fits = |divisions| {
        guaranteed_capacity(n_objectives, divisions).is_ok_and(|least| least <= capacity as u128)
    };
    let (mut fitting, mut too_many) = (2, if n_objectives == 1 { 3 } else { capacity });
    while fitting + 1 < too_many {
        let middle = fitting.midpoint(too_many);
        *(if fits(middle) { &mut fitting } else { &mut too_many }) = middle;
    }
    Ok(fitting)
}

/// Equation 7: the most regions of which none has indices that dominate another's.
///
/// It overflows if `div^(K - 1)`, which bounds the answer, needs more than 128 bits.
///
/// # Errors
///
/// Those of [`max_noninferior_regions`].
pub fn max_critical_regions(n_objectives: usize, divisions: usize) -> Result<u128, Error> {
    let (n_objectives, divisions) = checked(n_objectives, divisions)?;
    if divisions.checked_pow(n_objectives - 1).is_none() {
        return Err(Error::Overflow { name: "the number of critical regions" });
    }
    // This counts the ways in which K dice of `div` faces can show their middle total, by inclusion
    // and exclusion. The terms may overflow, but their sum fits, so it is exact modulo 2^128.
    let (dice, faces) = (u64::from(n_objectives), divisions as u64);
    let total = dice * (faces + 1) / 2;
    Ok((0..=(total - dice) / faces).fold(0_u128, |sum, j| {
        let ways = wrapping_binomial(total - faces * j - 1, dice - 1);
        let term = wrapping_binomial(dice, j).wrapping_mul(ways);
        if j % 2 == 0 { sum.wrapping_add(term) } else { sum.wrapping_sub(term) }
    }))
}

/// `n` choose `k`, modulo 2^128. The divisors are cancelled first, as division does not wrap.
fn wrapping_binomial(n: u64, k: u64) -> u128 {
    let mut factors: Vec<u64> = (n - k + 1..=n).collect();
    for mut divisor in 2..=k {
        for factor in &mut factors {
            let common = gcd(*factor, divisor);
            (*factor, divisor) = (*factor / common, divisor / common);
            if divisor == 1 {
                break;
            }
        }
    }
    factors.into_iter().fold(1, |product, factor| product.wrapping_mul(factor.into()))
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
