//! Putting rows in lexicographic order, in which only earlier rows can dominate.

use std::cmp::Ordering;

use crate::points::Points;

/// Row numbers in lexicographic order of the rows, and equal rows by number.
///
/// Plain integers sort fastest, so each pass sorts on 32 bits of one objective, and only rows that
/// tie in those go on to the next.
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

/// Sorts keys by their high halves, and passes on each run that ties in those.
#[inline]
pub(crate) fn sort_roughly(keys: &mut [u64], settle: impl FnMut(&mut [u64])) {
    keys.sort_unstable();
    keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1).for_each(settle);
}

/// Sorts keys by comparing their rows, and equal rows by key.
pub(crate) fn sort_exactly(keys: &mut [u64], points: Points<'_>) {
    let row = |key| points.row(row_of(key));
    keys.sort_unstable_by(|&a, &b| {
        row(a).partial_cmp(row(b)).unwrap_or(Ordering::Equal).then(a.cmp(&b))
    });
}

fn sort_from(keys: &mut [u64], points: Points<'_>, pass: usize) {
    const FEW: usize = 8;
    const MOST_PASSES: usize = 8;
    if keys.len() <= FEW || pass == MOST_PASSES {
        return sort_exactly(keys, points);
    }
    for key in keys.iter_mut() {
        let bits = (points.row(row_of(*key))[pass / 2] + 0.0).to_bits();
        let rising = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
        *key = (rising << (pass % 2 * 32)) >> 32 << 32 | row_of(*key) as u64;
    }
    sort_roughly(keys, |run| {
        if pass + 1 < 2 * points.n_objectives() {
            sort_from(run, points, pass + 1);
        }
    });
}
