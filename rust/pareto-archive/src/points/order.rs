//! Putting rows in lexicographic order, in which only earlier rows can dominate.
//!
//! Plain integers sort fastest, so a row is sorted as a *key*: 32 bits of one objective in the high
//! half, and the row's number in the low half. Only the rows that tie in those bits get another
//! pass, on the next 32. Most tables need one pass, and none costs more than O(K n log n).

use std::cmp::Ordering;

use crate::points::Points;
use crate::support::scalar::ordered_bits;

/// Row numbers in lexicographic order of the rows, and equal rows by number.
pub(crate) fn lexicographic_order(points: Points<'_>) -> impl ExactSizeIterator<Item = usize> {
    let mut keys: Vec<u64> = (0..points.len() as u64).collect();
    sort_from(&mut keys, points, 0);
    keys.into_iter().map(row_of)
}

/// The row number that a key has in its low half.
#[inline(always)]
pub(crate) fn row_of(key: u64) -> usize {
    key as u32 as usize
}

/// Sorts keys by their high halves, and calls `settle` on each run of keys that tie in those.
#[inline]
pub(crate) fn sort_roughly(keys: &mut [u64], settle: impl FnMut(&mut [u64])) {
    keys.sort_unstable();
    tied_runs(keys).for_each(settle);
}

/// The runs of two or more keys with the same high half.
#[inline]
fn tied_runs(keys: &mut [u64]) -> impl Iterator<Item = &mut [u64]> {
    keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1)
}

/// Sorts keys by comparing their rows, and equal rows by key.
pub(crate) fn sort_exactly(keys: &mut [u64], points: Points<'_>) {
    let row = |key| points.row(row_of(key));
    keys.sort_unstable_by(|&a, &b| {
        row(a).partial_cmp(row(b)).unwrap_or(Ordering::Equal).then(a.cmp(&b))
    });
}

/// Sorts rows that tie in all earlier passes. Pass `2k` takes the high bits of objective `k`, and
/// pass `2k + 1` its low bits.
fn sort_from(keys: &mut [u64], points: Points<'_>, pass: usize) {
    const FEW: usize = 8;
    const MOST_PASSES: usize = 8;
    if keys.len() <= FEW || pass == MOST_PASSES {
        return sort_exactly(keys, points);
    }
    for key in keys.iter_mut() {
        // Adding zero turns -0.0 into 0.0, and flipping the top bit gives the unsigned order.
        let value = points.row(row_of(*key))[pass / 2] + 0.0;
        let rising = ordered_bits(value).cast_unsigned() ^ 1 << 63;
        *key = (rising << (pass % 2 * 32)) >> 32 << 32 | row_of(*key) as u64;
    }
    sort_high_halves(keys);
    if pass + 1 < 2 * points.n_objectives() {
        tied_runs(keys).for_each(|run| sort_from(run, points, pass + 1));
    }
}

/// Sorts keys whose low halves already rise. Many are sorted by radix, least digit first.
fn sort_high_halves(keys: &mut [u64]) {
    /// With fewer keys, setting up the counts costs what the radix sort saves.
    const LEAST_FOR_RADIX: usize = 4096;
    // A comparison sort takes one pass over keys that are in order, or in reverse.
    if keys.len() < LEAST_FOR_RADIX || keys.is_sorted() || keys.is_sorted_by(|a, b| a > b) {
        return keys.sort_unstable();
    }
    sort_by_radix(keys);
}

/// Its counts take 24 KiB of stack, which must stay out of the frames of the recursion above it.
#[inline(never)]
fn sort_by_radix(keys: &mut [u64]) {
    const DIGIT_BITS: usize = 11;
    let digit =
        |key: u64, place: usize| (key >> (32 + place * DIGIT_BITS)) as usize % (1 << DIGIT_BITS);
    let mut counts = [[0_u32; 1 << DIGIT_BITS]; 3];
    for &key in keys.iter() {
        (0..3).for_each(|place| counts[place][digit(key, place)] += 1);
    }
    let mut spare = keys.to_vec();
    let (mut from, mut to) = (&mut spare[..], keys);
    // Three passes end in the caller's slice.
    for (place, next) in counts.iter_mut().enumerate() {
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &key in from.iter() {
            let next = &mut next[digit(key, place)];
            to[*next as usize] = key;
            *next += 1;
        }
        (from, to) = (to, from);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        let awkward = [-0.0, 0.0, 1.0, 1.0_f64.next_up(), -1.0, f64::INFINITY, f64::NEG_INFINITY];
        for (count, width) in [(5, 2), (300, 6), (20_000, 1), (20_000, 3)] {
            let mut value =
                |_| awkward.get(random.usize(..9)).copied().unwrap_or(random.f64() - 0.5);
            let values: Vec<f64> = (0..count * width).map(&mut value).collect();
            let points = Points::trusted(&values, width);
            let mut expected: Vec<usize> = (0..count).collect();
            expected.sort_by(|&a, &b| points.row(a).partial_cmp(points.row(b)).unwrap());
            assert!(lexicographic_order(points).eq(expected));
        }
    }
}
