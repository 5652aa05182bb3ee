//! The greedy choice: again and again, the row that adds the most, and of equal ones the earliest.
//!
//! What a row adds can only shrink as others are chosen, so its last figure is an upper bound. The
//! rows wait in a heap by that bound, and only the top one is measured again; if it stays on top, it
//! is the best. At worst every row is measured for every choice, and in practice few are.
//!
//! Sources: Nemhauser, Wolsey and Fisher, "An analysis of approximations for maximizing submodular
//! set functions—I" (1978), for the guarantee of 1 - 1/e; Minoux, "Accelerated greedy algorithms
//! for maximizing submodular set functions" (1978), for the lazy evaluation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::points::Options;
use crate::support::Error;
use crate::support::blocks::Blocks;
use crate::volume::Exclusive;
use crate::volume::clipped::ClippedRows;

/// The fields are in the order in which the heap compares them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of a volume, which sort as it does.
    gain: u64,
    origin: Reverse<u32>,
    row: u32,
    /// How many rows had been chosen when the gain was measured.
    measured_at: u32,
}

/// The numbers in `clipped` of `count` rows, in the order of their choice, starting with `kept`.
pub(super) fn choose(
    clipped: &ClippedRows,
    count: usize,
    kept: &[usize],
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let (rows, reference) = (clipped.rows(), &clipped.reference);
    let candidates = rows.rows().zip(&clipped.origins).zip(0..).map(|((point, &origin), row)| {
        let gain: f64 = point.iter().zip(reference).map(|(value, edge)| edge - value).product();
        Candidate { gain: gain.to_bits(), origin: Reverse(origin as u32), row, measured_at: 0 }
    });
    let is_free = |candidate: &Candidate| !kept.contains(&(candidate.row as usize));
    let mut candidates: BinaryHeap<Candidate> = candidates.filter(is_free).collect();
    let mut points = Blocks::of(&rows.gather(kept.iter().copied()), reference.len());
    let mut chosen = kept.to_vec();
    let (mut exclusive, interrupt) = (Exclusive::new(options.tuning), &options.interrupt);
    let mut pacer = interrupt.pacer();
    while let Some(mut best) = candidates.peek_mut().filter(|_| chosen.len() < count) {
        let point = rows.row(best.row as usize);
        if best.measured_at as usize == chosen.len() {
            points.put(chosen.len(), point);
            chosen.push(PeekMut::pop(best).row as usize);
        } else {
            pacer.advance(256 + chosen.len())?;
            best.gain = exclusive.volume(point, None, &points, reference, interrupt)?.to_bits();
            best.measured_at = chosen.len() as u32;
        }
    }
    Ok(chosen)
}
