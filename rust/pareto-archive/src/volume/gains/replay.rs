//! What each row adds to those before it, in many objectives.
//!
//! A dominance index finds the rows that enter the front, and when each leaves it again. Only those
//! rows gain anything, and each is measured against the front as it stood when the row came. These
//! measurements do not depend on each other, so they are made in rounds that threads can share.

use std::ops::Range;

use super::gains_in_task;
use crate::index::{Index, Relation, Slot};
use crate::points::dominance::is_inside;
use crate::points::{Options, Points};
use crate::support::blocks::Blocks;
use crate::support::parallel::Workers;
use crate::support::{Error, Interrupt};
use crate::volume::Exclusive;

/// The least number of entering rows in a round. With a large front, a round has as many as that.
const LEAST_IN_ROUND: usize = 2048;

/// Fills in the gains that are not 0.
pub(super) fn fill_gains(
    gains: &mut [f64],
    rows: Points<'_>,
    reference: &[f64],
    options: &Options,
) -> Result<(), Error> {
    let (mut front, mut workers) = (Front::new(rows, options)?, options.workers());
    let mut pacer = options.interrupt.pacer();
    for row in (0..rows.len()).filter(|&row| is_inside(rows.row(row), reference)) {
        pacer.advance(64)?;
        front.offer(row);
        if front.stays.len() - front.measured >= front.measured.max(LEAST_IN_ROUND) {
            front.measure(gains, reference, options, &mut workers)?;
        }
    }
    front.measure(gains, reference, options, &mut workers)
}

/// A row's time on the front. Times are row numbers.
#[derive(Clone, Copy)]
struct Stay {
    row: usize,
    /// The row that dominated it, or `usize::MAX` if none has yet.
    until: usize,
    slot: Slot,
}

/// The front of the rows so far, and how it has changed in the present round.
struct Front<'a> {
    rows: Points<'a>,
    index: Index,
    /// The front as the round began, and then the rows that have entered since, in order.
    stays: Vec<Stay>,
    /// How many of `stays` are from earlier rounds.
    measured: usize,
    /// For each slot of the index, its row's place in `stays`.
    places: Vec<usize>,
    free: Vec<Slot>,
    dominated: Vec<Slot>,
}

impl<'a> Front<'a> {
    fn new(rows: Points<'a>, options: &Options) -> Result<Self, Error> {
        let index = Index::new(&options.space(rows.n_objectives())?);
        let (stays, places, free, dominated) = Default::default();
        Ok(Self { rows, index, stays, measured: 0, places, free, dominated })
    }

    fn offer(&mut self, row: usize) {
        let point = self.rows.row(row);
        self.dominated.clear();
        if self.index.compare(point, &mut self.dominated) != Relation::Nondominated {
            return;
        }
        for &slot in &self.dominated {
            let stay = &mut self.stays[self.places[slot.index()]];
            stay.until = row;
            self.index.remove(slot, self.rows.row(stay.row));
            self.free.push(slot);
        }
        let slot = self.free.pop().unwrap_or_else(|| {
            self.places.push(0);
            Slot(self.places.len() as u32 - 1)
        });
        self.places[slot.index()] = self.stays.len();
        self.stays.push(Stay { row, until: usize::MAX, slot });
        self.index.insert(slot, point);
    }

    /// Ends the round: fills in the gains of the rows that entered, and forgets those that left.
    fn measure(
        &mut self,
        gains: &mut [f64],
        reference: &[f64],
        options: &Options,
        workers: &mut Workers<'_>,
    ) -> Result<(), Error> {
        let (rows, stays, step) = (self.rows, &self.stays, gains_in_task(reference.len()));
        let starts: Vec<usize> = (self.measured..stays.len()).step_by(step).collect();
        let task = |exclusive: &mut Exclusive, task: usize, interrupt: &_| {
            let places = starts[task]..stays.len().min(starts[task] + step);
            replay(rows, stays, places, reference, exclusive, interrupt)
        };
        let found = workers.map(starts.len(), &mut Exclusive::new(options.tuning), task)?;
        for (stay, gain) in stays[self.measured..].iter().zip(found.concat()) {
            gains[stay.row] = gain;
        }
        self.stays.retain(|stay| stay.until == usize::MAX);
        self.stays.iter().enumerate().for_each(|(at, stay)| self.places[stay.slot.index()] = at);
        self.measured = self.stays.len();
        Ok(())
    }
}

/// The gains of the rows at some places of `stays`, each against the front that it met.
fn replay(
    rows: Points<'_>,
    stays: &[Stay],
    places: Range<usize>,
    reference: &[f64],
    exclusive: &mut Exclusive,
    interrupt: &Interrupt,
) -> Result<Vec<f64>, Error> {
    let (first, last) = (stays[places.start].row, stays[places.end - 1].row);
    let present: Vec<&Stay> = stays[..places.end].iter().filter(|s| s.until >= first).collect();
    let mut departures: Vec<(usize, usize)> =
        present.iter().map(|stay| stay.until).zip(0..).filter(|(until, _)| *until < last).collect();
    departures.sort_unstable_by(|a, b| b.cmp(a));
    let (mut front, mut gains) = (Blocks::new(reference.len()), Vec::with_capacity(places.len()));
    for (position, stay) in present.iter().enumerate() {
        let point = rows.row(stay.row);
        if stay.row >= first {
            while let Some((_, gone)) = departures.pop_if(|(until, _)| *until < stay.row) {
                front.vacate(gone);
            }
            gains.push(exclusive.volume(point, None, &front, reference, interrupt)?);
        }
        front.put(position, point);
    }
    Ok(gains)
}
