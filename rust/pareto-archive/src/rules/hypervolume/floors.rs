//! Contributions in three or more objectives, kept as lower bounds and measured only when needed.
//!
//! A member's *plot* is the region that it alone dominated when it was last surveyed. Its *floor*
//! is the plot's volume, less all that later members dominate of it. One vector pass over the plots'
//! bounding boxes finds the few floors that an offer could bring below its own contribution, and
//! the plots' pieces then clear most of those.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use super::weakest::Weakest;
use crate::index::Slot;
use crate::support::blocks::{Blocks, LANES, Lanes};
use crate::support::scalar::bits;
use crate::support::simd::vectorised;
use crate::support::{Error, Interrupt, Tuning};
use crate::volume::Exclusive;

/// Widens a bound by more than a measurement or a product can be off.
const SLACK: f64 = 1.0 / (1u64 << 42) as f64;

#[derive(Clone, Debug, Default)]
struct Plot {
    /// Boxes within it, each as its low corner and then its high one.
    pieces: Blocks,
    /// The volume that the pieces leave out, for as long as the floor counts it.
    rest: f64,
    /// More than the pieces' rounding can amount to.
    slack: f64,
    /// The count of changes at which it was surveyed, or 0.
    surveyed: u64,
}

/// Every table is by slot, with NaN where it is vacant. One position is always vacant.
#[derive(Clone, Debug)]
pub(super) struct Floors {
    points: Blocks,
    /// The high corner of each plot's bounding box. The low one is the member.
    ceilings: Blocks,
    floors: Vec<Lanes>,
    plots: Vec<Plot>,
    /// Counts the changes to the members and the reference.
    changes: u64,
    /// Members, each with a floor that holds once the point in question is added.
    suspects: Vec<(f64, Slot)>,
    member: Vec<f64>,
    reference: Vec<f64>,
    exclusive: Exclusive,
    level: Level,
}

fn at(table: &mut [Lanes], slot: Slot) -> &mut f64 {
    &mut table[slot.index() / LANES].0[slot.index() % LANES]
}

/// No less than the part of each of eight boxes that a point dominates. It is 0 in a vacant lane.
#[inline(always)]
fn shared<S: Simd>(simd: S, lows: &[Lanes], highs: &[Lanes], point: &[f64]) -> f64x8<S> {
    let (zero, mut volume) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0 + SLACK));
    for ((low, high), &value) in lows.iter().zip(highs).zip(point) {
        let side = high.load(simd) - low.load(simd).max(value);
        volume *= side.simd_gt(zero).select(side, zero);
    }
    volume
}

impl Floors {
    pub fn new(reference: &[f64], tuning: Tuning) -> Self {
        Self {
            points: Blocks::new(reference.len()),
            ceilings: Blocks::new(reference.len()),
            floors: Vec::new(),
            plots: Vec::new(),
            changes: 1,
            suspects: Vec::new(),
            member: reference.to_vec(),
            reference: reference.to_vec(),
            exclusive: Exclusive::new(tuning),
            level: tuning.level,
        }
    }

    /// Follows a member about which nothing is known. It leaves the others' floors alone.
    pub fn place(&mut self, slot: Slot, point: &[f64]) {
        slot.entry(&mut self.plots).surveyed = 0;
        self.points.grow_to(self.plots.len() + 1);
        self.ceilings.grow_to(self.plots.len() + 1);
        self.floors.resize(self.plots.len() / LANES + 1, Lanes::VACANT);
        self.points.set(slot.index(), point);
        *at(&mut self.floors, slot) = 0.0;
    }

    pub fn entered(&mut self, slot: Slot, point: &[f64]) {
        self.take(point);
        self.place(slot, point);
    }

    /// The others can only gain, so their floors hold.
    pub fn leaving(&mut self, slot: Slot) {
        self.points.vacate(slot.index());
        self.ceilings.vacate(slot.index());
        *at(&mut self.floors, slot) = f64::NAN;
        self.changes += 1;
    }

    /// An edge that moves in takes what a point would that is there, and best in all else.
    pub fn move_reference(&mut self, reference: &[f64]) {
        let mut edge = std::mem::take(&mut self.member);
        for (objective, &new) in reference.iter().enumerate() {
            if new < self.reference[objective] {
                edge.fill(f64::MIN);
                edge[objective] = new;
                self.take(&edge);
            }
        }
        self.member = edge;
        self.reference.copy_from_slice(reference);
        self.changes += 1;
    }

    /// Lowers the floors by all that a point dominates.
    fn take(&mut self, point: &[f64]) {
        self.find_suspects(point, None);
        self.suspects.iter().for_each(|&(floor, slot)| *at(&mut self.floors, slot) = floor);
        self.changes += 1;
    }

    /// Finds the floors that a point would leave below `limit`, or else all that it does lower.
    fn find_suspects(&mut self, point: &[f64], limit: Option<f64>) {
        self.suspects.clear();
        vectorised!(self.level, simd, point => {
            let lows = self.points.lanes().chunks_exact(point.len());
            let boxes = lows.zip(self.ceilings.lanes().chunks_exact(point.len()));
            for (index, ((lows, highs), floors)) in boxes.zip(&self.floors).enumerate() {
                let (most, floor) = (shared(simd, lows, highs, point), floors.load(simd));
                let found = match limit {
                    Some(limit) => (floor * (1.0 - f64::EPSILON) - most).simd_lt(limit),
                    None => most.simd_gt(0.0) & floor.simd_gt(0.0),
                };
                for bit in bits(found.to_bitmask()) {
                    let plot = &mut self.plots[index * LANES + bit];
                    let lost = plot.loss_to(simd, point);
                    if limit.is_none() && lost <= most[bit] {
                        plot.rest = 0.0;
                    }
                    let left = less(floors.0[bit], lost.min(most[bit]));
                    if limit.is_none_or(|limit| left < limit) {
                        self.suspects.push((left, Slot((index * LANES + bit) as u32)));
                    }
                }
            }
        });
    }

    /// Goes from the lowest floor up, until none is below the least contribution found.
    pub fn search(
        &mut self,
        z: &[f64],
        interrupt: &Interrupt,
        weakest: &mut Weakest,
    ) -> Result<(), Error> {
        let offered = self.exclusive.volume(z, None, &self.points, &self.reference, interrupt)?;
        weakest.start(offered);
        if !weakest.may_include(0.0) {
            return Ok(());
        }
        self.find_suspects(z, Some(offered));
        let mut pacer = interrupt.pacer();
        self.suspects.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        while let Some((_, slot)) = self.suspects.pop().filter(|last| weakest.may_include(last.0)) {
            pacer.advance(self.plots.len() << self.reference.len().min(12))?;
            self.member.iter_mut().zip(self.points.get(slot.index())).for_each(|(to, x)| *to = x);
            if self.plots[slot.index()].surveyed == self.changes {
                weakest.consider(slot, self.contribution_beside(slot, z, interrupt)?);
                continue;
            }
            let (floor, plot) = (self.survey(slot, interrupt)?, &self.plots[slot.index()]);
            let left = less(floor, vectorised!(self.level, simd, z => plot.loss_to(simd, z)));
            if weakest.may_include(left) {
                let place = self.suspects.partition_point(|suspect| suspect.0 > left);
                self.suspects.insert(place, (left, slot));
            }
        }
        Ok(())
    }

    /// Renews the plot of the member that is in `self.member`, and returns its floor.
    fn survey(&mut self, slot: Slot, interrupt: &Interrupt) -> Result<f64, Error> {
        let (point, own) = (&self.member, slot.index());
        let (volume, ceiling, pieces) =
            self.exclusive.survey(point, own, &self.points, &self.reference, interrupt)?;
        self.ceilings.set(own, ceiling);
        let plot = &mut self.plots[own];
        plot.pieces.refill(pieces.corners(), 2 * point.len());
        (plot.rest, plot.slack) = ((volume - pieces.volume()).max(0.0), volume * SLACK);
        plot.surveyed = self.changes;
        *at(&mut self.floors, slot) = volume * (1.0 - SLACK);
        Ok(volume * (1.0 - SLACK))
    }

    /// Decisions rest on this alone, which unlike a floor does not depend on the past.
    fn contribution_beside(
        &mut self,
        slot: Slot,
        z: &[f64],
        interrupt: &Interrupt,
    ) -> Result<f64, Error> {
        let (own, spare) = (Some(slot.index()), self.plots.len());
        self.points.set(spare, z);
        let volume =
            self.exclusive.volume(&self.member, own, &self.points, &self.reference, interrupt);
        self.points.vacate(spare);
        volume
    }

    pub fn len(&self) -> usize {
        self.floors.iter().flat_map(|lanes| lanes.0).filter(|floor| !floor.is_nan()).count()
    }

    /// Whether this member is followed, with a floor that is true.
    pub fn holds(&self, slot: Slot, point: &[f64]) -> bool {
        let (own, never) = (slot.index(), Interrupt::default());
        let floor = self.floors[own / LANES].0[own % LANES];
        let alone = || {
            self.exclusive.clone().volume(point, Some(own), &self.points, &self.reference, &never)
        };
        self.points.holds(own, point)
            && (floor == 0.0 || alone().is_ok_and(|share| floor <= share + f64::MIN_POSITIVE))
    }
}

impl Plot {
    /// No less than what a point takes from the floor: its part of the pieces, and all the rest.
    #[inline(always)]
    fn loss_to<S: Simd>(&self, simd: S, point: &[f64]) -> f64 {
        let mut lost = f64x8::splat(simd, 0.0);
        for block in self.pieces.lanes().chunks_exact(2 * point.len()) {
            let (lows, highs) = block.split_at(point.len());
            lost += shared(simd, lows, highs, point);
        }
        lost.as_slice().iter().sum::<f64>() + self.rest + self.slack
    }
}

/// A floor after a loss. The share that is taken too covers the rounding of the difference.
#[inline(always)]
fn less(floor: f64, lost: f64) -> f64 {
    (floor * (1.0 - f64::EPSILON) - lost).max(0.0)
}
