//! The practical floor for an archive of 100: compare each offer with every member, and do no more.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, mask64x8};

const MEMBERS: usize = 100;
const BLOCKS: usize = MEMBERS.div_ceil(8);

#[inline(always)]
fn count_comparable<S: Simd, const K: usize>(simd: S, values: &[f64]) -> usize {
    let rows = values.as_chunks::<K>().0;
    let mut blocks = [[[f64::NAN; 8]; K]; BLOCKS];
    for (index, row) in rows.iter().take(MEMBERS).enumerate() {
        (0..K).for_each(|objective| blocks[index / 8][objective][index % 8] = row[objective]);
    }
    let mut count = 0;
    for offer in rows {
        let mut comparable = mask64x8::splat(simd, false);
        for block in &blocks {
            let (mut better, mut worse) =
                (mask64x8::splat(simd, true), mask64x8::splat(simd, true));
            for (lanes, &value) in block.iter().zip(offer) {
                better &= f64x8::load_array_ref(simd, lanes).simd_le(value);
                worse &= f64x8::load_array_ref(simd, lanes).simd_ge(value);
            }
            comparable |= better | worse;
        }
        count += usize::from(comparable.any_true());
    }
    count
}

/// How many rows dominate, equal or are dominated by one of the first 100.
///
/// # Safety
///
/// `values` must point to `rows * n_objectives` floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bare_scan(values: *const f64, rows: usize, n_objectives: usize) -> usize {
    // SAFETY: the caller promises exactly this.
    let values = unsafe { std::slice::from_raw_parts(values, rows * n_objectives) };
    dispatch!(Level::new(), simd => match n_objectives {
        2 => count_comparable::<_, 2>(simd, values),
        3 => count_comparable::<_, 3>(simd, values),
        5 => count_comparable::<_, 5>(simd, values),
        _ => 0,
    })
}
