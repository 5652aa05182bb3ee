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
        if front.memberships.len() - front.measured >= front.measured.max(LEAST_IN_ROUND) {
            front.measure(gains, reference, options, &mut workers)?;
        }
    }
    front.measure(gains, reference, options, &mut workers)
}

/// A row's time on the front. Times are row numbers.
#[derive(Clone, Copy)]
struct Membership {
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
    memberships: Vec<Membership>,
    /// How many of `memberships` are from earlier rounds.
    measured: usize,
    /// For each slot of the index, its row's place in `memberships`.
    places: Vec<usize>,
    free: Vec<Slot>,
    dominated: Vec<Slot>,
}

impl<'a> Front<'a> {
    fn new(rows: Points<'a>, options: &Options) -> Result<Self, Error> {
        let index = Index::new(&options.space(rows.n_objectives())?);
        let (memberships, places, free, dominated) = Default::default();
        Ok(Self { rows, index, memberships, measured: 0, places, free, dominated })
    }

    fn offer(&mut self, row: usize) {
        let point = self.rows.row(row);
        self.dominated.clear();
        if self.index.compare(point, &mut self.dominated) != Relation::Nondominated {
            return;
        }
        for &slot in &self.dominated {
            let member = &mut self.memberships[self.places[slot.index()]];
            member.until = row;
            self.index.remove(slot, self.rows.row(member.row));
            self.free.push(slot);
        }
        let slot = self.free.pop().unwrap_or_else(|| {
            self.places.push(0);
            Slot(self.places.len() as u32 - 1)
        });
        self.places[slot.index()] = self.memberships.len();
        self.memberships.push(Membership { row, until: usize::MAX, slot });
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
        let (rows, memberships, step) =
            (self.rows, &self.memberships, gains_in_task(reference.len()));
        let starts: Vec<usize> = (self.measured..memberships.len()).step_by(step).collect();
        let task = |exclusive: &mut Exclusive, task: usize, interrupt: &_| {
            let places = starts[task]..memberships.len().min(starts[task] + step);
            replay(rows, memberships, places, reference, exclusive, interrupt)
        };
        let found = workers.map(starts.len(), &mut Exclusive::new(options.tuning), task)?;
        for (member, gain) in memberships[self.measured..].iter().zip(found.concat()) {
            gains[member.row] = gain;
        }
        self.memberships.retain(|member| member.until == usize::MAX);
        self.memberships
            .iter()
            .enumerate()
            .for_each(|(at, member)| self.places[member.slot.index()] = at);
        self.measured = self.memberships.len();
        Ok(())
    }
}

/// The gains of the rows at some places of `memberships`, each against the front as it was when the
/// row came.
fn replay(
    rows: Points<'_>,
    memberships: &[Membership],
    places: Range<usize>,
    reference: &[f64],
    exclusive: &mut Exclusive,
    interrupt: &Interrupt,
) -> Result<Vec<f64>, Error> {
    let (first, last) = (memberships[places.start].row, memberships[places.end - 1].row);
    let present: Vec<&Membership> =
        memberships[..places.end].iter().filter(|s| s.until >= first).collect();
    let mut departures: Vec<(usize, usize)> = present
        .iter()
        .map(|member| member.until)
        .zip(0..)
        .filter(|(until, _)| *until < last)
        .collect();
    departures.sort_unstable_by(|a, b| b.cmp(a));
    let (mut front, mut gains) = (Blocks::new(reference.len()), Vec::with_capacity(places.len()));
    for (position, member) in present.iter().enumerate() {
        let point = rows.row(member.row);
        if member.row >= first {
            while let Some((_, gone)) = departures.pop_if(|(until, _)| *until < member.row) {
                front.vacate(gone);
            }
            gains.push(exclusive.volume(point, None, &front, reference, interrupt)?);
        }
        front.put(position, point);
    }
    Ok(gains)
}
