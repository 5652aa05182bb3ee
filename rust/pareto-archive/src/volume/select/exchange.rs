//! The choices that remove a least contributor: dropping rows, and swapping them.
//!
//! Both ask what the `Hypervolume` rule asks, and use its machinery. A row is measured again only
//! if a neighbour has changed and it might be the least, so a step costs a few contributions.
//!
//! Source, for dropping: Beume, Naujoks and Emmerich, "SMS-EMOA: Multiobjective selection based on
//! dominated hypervolume" (2007).

use crate::index::Slot;
use crate::points::Options;
use crate::points::space::extent;
use crate::support::draws::shuffled;
use crate::support::{Draws, Error};
use crate::volume::clipped::ClippedRows;
use crate::volume::least_contributor::{Contributor, Contributors, Margins, Units};

/// The `count` rows of a front that are left when the least contributor is removed again and again.
/// Those in `kept` are never removed.
pub(super) fn left_by_dropping(
    front: &ClippedRows,
    count: usize,
    kept: &[usize],
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let mut rows: Vec<usize> = (0..front.origins.len()).collect();
    let (mut members, margins) = contributors(front, &rows, kept, options)?;
    let (mut is_left, mut pacer) = (vec![true; rows.len()], options.interrupt.pacer());
    for _ in count..rows.len() {
        pacer.advance(64)?;
        if let Some(least) = members.least(margins, &options.interrupt)? {
            members.remove(least);
            is_left[least.index()] = false;
        }
    }
    rows.retain(|&row| is_left[row]);
    Ok(rows)
}

/// The chosen rows of a front, after swaps until none adds volume. Those in `kept` never leave.
pub(super) fn swapped(
    front: &ClippedRows,
    chosen: Vec<usize>,
    kept: &[usize],
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let (mut members, margins) = contributors(front, &chosen, kept, options)?;
    let (rows, interrupt) = (front.rows(), &options.interrupt);
    let mut is_chosen = vec![false; rows.len()];
    chosen.into_iter().for_each(|row| is_chosen[row] = true);
    // In sorted order, a chosen row would creep through its neighbours in many small swaps.
    let mut turns = shuffled(rows.len()).into_iter().cycle();
    let (mut turns_since_swap, mut pacer) = (0, interrupt.pacer());
    while let Some(row) = turns.next().filter(|_| turns_since_swap < rows.len()) {
        pacer.advance(64)?;
        turns_since_swap += 1;
        let draws = Draws::new(0, row as u64);
        if !is_chosen[row]
            && let Some(loser) = members.contest(rows.row(row), margins, draws, interrupt)?
        {
            members.remove(loser);
            members.insert(contributor(front, row));
            (is_chosen[loser.index()], is_chosen[row], turns_since_swap) = (false, true, 0);
        }
    }
    Ok((0..rows.len()).filter(|&row| is_chosen[row]).collect())
}

fn contributor(front: &ClippedRows, row: usize) -> Contributor<'_> {
    (Slot(row as u32), front.origins[row] as u64, front.rows().row(row))
}

fn contributors(
    front: &ClippedRows,
    rows: &[usize],
    kept: &[usize],
    options: &Options,
) -> Result<(Contributors, Margins), Error> {
    let (best, _) = extent(front.rows().rows(), front.reference.len());
    let units = Units::new(&best, &front.reference);
    let rows: Vec<_> = rows.iter().map(|&row| contributor(front, row)).collect();
    let mut members =
        Contributors::new(&rows, &front.reference, &units, options.tuning, &options.interrupt)?;
    kept.iter().for_each(|&row| members.protect(Slot(row as u32)));
    // The units were made for this very box, so its volume counts as 1.
    Ok((members, Margins::new(1.0)))
}
