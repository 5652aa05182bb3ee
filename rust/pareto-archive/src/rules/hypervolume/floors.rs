//! Contributions in three or more objectives, kept as lower bounds and measured only when needed.
//!
//! All that a member alone dominates lies in a box from its point to its *ceiling*. An offer takes
//! from it at most the part of that box which the offer dominates, and one vector pass finds this
//! for every member. Only a member whose bound then falls below the offer's contribution is measured.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, mask64x8};

use super::weakest::Weakest;
use crate::lanes::{Blocks, LANES, Lanes, bits, vectorised};
use crate::tuning::Tuning;
use crate::volume::Exclusive;
use crate::{Error, Interrupt, Slot};

/// Widens a bound by more than a measurement or a product can be off.
const SLACK: f64 = 1.0 / (1u64 << 42) as f64;

/// Every table is by slot, with NaN where it is vacant. One position is always vacant.
#[derive(Clone, Debug)]
pub(super) struct Floors {
    points: Blocks,
    /// No lower than each member's ceiling.
    ceilings: Blocks,
    /// No more than each member's contribution.
    floors: Vec<Lanes>,
    /// The floors with the offer added, which become the floors if it enters.
    lowered: Vec<Lanes>,
    /// The offer that `lowered` is for, if it is about to enter, and its contribution.
    gaining: Vec<f64>,
    gain: f64,
    /// A position past every slot, where the offer stands while members are measured.
    spare: usize,
    /// Members whose ceilings are to be found again before the next search.
    loose: Vec<Slot>,
    suspects: Vec<(f64, Slot)>,
    member: Vec<f64>,
    reference: Vec<f64>,
    exclusive: Exclusive,
    level: Level,
}

fn at(table: &mut [Lanes], slot: Slot) -> &mut f64 {
    &mut table[slot.index() / LANES].0[slot.index() % LANES]
}

/// Floors after a loss. The share that is taken too covers the rounding of the difference.
#[inline(always)]
fn less<S: Simd>(simd: S, floors: f64x8<S>, lost: f64x8<S>) -> f64x8<S> {
    let left = lost.simd_gt(0.0).select(floors * (1.0 - f64::EPSILON) - lost, floors);
    left.simd_lt(0.0).select(f64x8::splat(simd, 0.0), left)
}

impl Floors {
    pub fn new(reference: &[f64], tuning: Tuning) -> Self {
        let (floors, lowered, gaining, loose, suspects) = Default::default();
        Self {
            points: Blocks::new(reference.len()),
            ceilings: Blocks::new(reference.len()),
            floors,
            lowered,
            gaining,
            gain: 0.0,
            spare: 0,
            loose,
            suspects,
            member: reference.to_vec(),
            reference: reference.to_vec(),
            exclusive: Exclusive::new(tuning),
            level: tuning.level,
        }
    }

    /// Follows a member about which nothing is known. It leaves the others' bounds alone.
    pub fn place(&mut self, slot: Slot, point: &[f64]) {
        if slot.index() >= self.spare {
            self.spare = slot.index() + 1;
            self.points.grow_to(self.spare + 1);
            self.ceilings.grow_to(self.spare + 1);
            self.floors.resize(self.spare / LANES + 1, Lanes::VACANT);
            self.lowered.resize(self.floors.len(), Lanes::VACANT);
        }
        self.points.set(slot.index(), point);
        self.ceilings.get_mut(slot.index()).for_each(|top| *top = f64::INFINITY);
        self.loose.push(slot);
        *at(&mut self.floors, slot) = 0.0;
    }

    fn fetch(&mut self, slot: Slot) {
        self.member.iter_mut().zip(self.points.get(slot.index())).for_each(|(to, x)| *to = x);
    }

    pub fn entered(&mut self, slot: Slot, point: &[f64]) {
        let is_measured = self.gaining == point;
        if !is_measured {
            self.lower_floors(point, 0.0);
        }
        self.gaining.clear();
        std::mem::swap(&mut self.floors, &mut self.lowered);
        self.lower_ceilings(point);
        self.place(slot, point);
        if is_measured {
            *at(&mut self.floors, slot) = self.gain * (1.0 - SLACK);
        }
    }

    /// The others can only gain, so their floors hold. Ceilings that this member set do not.
    pub fn leaving(&mut self, slot: Slot, point: &[f64]) {
        self.points.vacate(slot.index());
        self.ceilings.vacate(slot.index());
        (*at(&mut self.floors, slot), *at(&mut self.lowered, slot)) = (f64::NAN, f64::NAN);
        self.loose.retain(|&other| other != slot);
        let first = self.loose.len();
        vectorised!(self.level, simd, point => {
            for (index, block) in self.ceilings.lanes().chunks_exact(point.len()).enumerate() {
                let mut set = mask64x8::splat(simd, false);
                for (tops, &value) in block.iter().zip(point) {
                    set |= tops.load(simd).simd_eq(value) & tops.load(simd).simd_lt(f64::INFINITY);
                }
                self.loose.extend(bits(set.to_bitmask()).map(|bit| Slot((index * LANES + bit) as u32)));
            }
        });
        for other in &self.loose[first..] {
            self.ceilings.get_mut(other.index()).for_each(|top| *top = f64::INFINITY);
        }
        // Without contests the list would grow for ever.
        if self.loose.len() > 2 * self.spare {
            self.loose.sort_unstable_by_key(|slot| slot.index());
            self.loose.dedup();
        }
    }

    fn tighten_ceiling(&mut self, slot: Slot) {
        self.fetch(slot);
        self.ceilings.set(slot.index(), self.exclusive.ceiling(&self.member, &self.points).0);
    }

    /// A new member cuts each member than which it is worse in just one objective.
    fn lower_ceilings(&mut self, point: &[f64]) {
        vectorised!(self.level, simd, point => {
            let blocks = self.points.lanes().chunks_exact(point.len());
            for (block, tops) in blocks.zip(self.ceilings.lanes_mut().chunks_exact_mut(point.len())) {
                let (mut none, mut one) = (mask64x8::splat(simd, true), mask64x8::splat(simd, true));
                for (lanes, &value) in block.iter().zip(point) {
                    let no_worse = lanes.load(simd).simd_ge(value);
                    one = none | (one & no_worse);
                    none &= no_worse;
                }
                for ((lanes, top), &value) in block.iter().zip(tops).zip(point) {
                    let cuts = one & lanes.load(simd).simd_lt(value) & top.load(simd).simd_gt(value);
                    top.0 = cuts.select(f64x8::splat(simd, value), top.load(simd)).into();
                }
            }
        });
    }

    /// Fills `lowered` with bounds that hold once `point` is a member, and `suspects` with the
    /// members whose bound is less than `limit`.
    fn lower_floors(&mut self, point: &[f64], limit: f64) {
        self.suspects.clear();
        vectorised!(self.level, simd, point => {
            let (zero, reference) = (f64x8::splat(simd, 0.0), &self.reference[..point.len()]);
            let boxes = self.points.lanes().chunks_exact(point.len()).zip(self.ceilings.lanes().chunks_exact(point.len()));
            let floors = self.floors.iter().zip(&mut self.lowered);
            for (index, ((lows, highs), (floor, lowered))) in boxes.zip(floors).enumerate() {
                let mut shared = f64x8::splat(simd, 1.0 + SLACK);
                for ((low, high), (&value, &edge)) in lows.iter().zip(highs).zip(point.iter().zip(reference)) {
                    shared *= (high.load(simd).min(edge) - low.load(simd).max(value)).max(zero);
                }
                lowered.0 = less(simd, floor.load(simd), shared).into();
                for bit in bits(lowered.load(simd).simd_lt(limit).to_bitmask()) {
                    self.suspects.push((lowered.0[bit], Slot((index * LANES + bit) as u32)));
                }
            }
        });
    }

    /// A reference that moves out takes nothing from anyone. One that moves in takes at most the
    /// part of a member's box that is left outside.
    pub fn move_reference(&mut self, reference: &[f64]) {
        vectorised!(self.level, simd, reference => {
            let (zero, width) = (f64x8::splat(simd, 0.0), reference.len());
            let boxes = self.points.lanes().chunks_exact(width).zip(self.ceilings.lanes().chunks_exact(width));
            for ((lows, highs), floor) in boxes.zip(&mut self.floors) {
                let (mut before, mut after) = (f64x8::splat(simd, 1.0), f64x8::splat(simd, 1.0));
                let mut is_cut = mask64x8::splat(simd, false);
                for ((low, high), (&new, &old)) in lows.iter().zip(highs).zip(reference.iter().zip(&self.reference)) {
                    let (low, high) = (low.load(simd), high.load(simd).min(old));
                    is_cut |= high.simd_gt(new);
                    before *= (high - low).max(zero);
                    after *= (high.min(new) - low).max(zero);
                }
                let lost = is_cut.select(before * (1.0 + SLACK) - after, zero);
                floor.0 = less(simd, floor.load(simd), lost).into();
            }
        });
        self.reference.copy_from_slice(reference);
    }

    pub fn search(
        &mut self,
        z: &[f64],
        interrupt: &Interrupt,
        weakest: &mut Weakest,
    ) -> Result<(), Error> {
        self.gaining.clear();
        let mut pacer = interrupt.pacer();
        while let Some(&slot) = self.loose.last() {
            pacer.advance(self.spare)?;
            self.tighten_ceiling(slot);
            self.loose.pop();
        }
        let offered = self.exclusive.volume(z, None, &self.points, &self.reference, interrupt)?;
        weakest.start(offered);
        self.lower_floors(z, offered);
        if self.suspects.is_empty() {
            return Ok(());
        }
        self.points.set(self.spare, z);
        let measured = self.measure_suspects(interrupt, weakest);
        self.points.vacate(self.spare);
        if measured.is_ok() && weakest.candidates().next().is_some() {
            self.gaining.extend_from_slice(z);
            self.gain = offered;
        }
        measured
    }

    /// Lowest bound first, until no bound is below the least contribution found.
    fn measure_suspects(
        &mut self,
        interrupt: &Interrupt,
        weakest: &mut Weakest,
    ) -> Result<(), Error> {
        self.suspects.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut pacer = interrupt.pacer();
        for index in 0..self.suspects.len() {
            let (bound, slot) = self.suspects[index];
            if !weakest.may_include(bound) {
                break;
            }
            pacer.advance(self.spare << self.reference.len().min(12))?;
            let contribution = self.measure(slot, interrupt)?;
            weakest.consider(slot, contribution);
            let (bound, floor) = (contribution * (1.0 - SLACK), at(&mut self.floors, slot));
            (*at(&mut self.lowered, slot), *floor) = (bound, floor.max(bound));
        }
        Ok(())
    }

    fn measure(&mut self, slot: Slot, interrupt: &Interrupt) -> Result<f64, Error> {
        self.fetch(slot);
        let own = Some(slot.index());
        self.exclusive.volume(&self.member, own, &self.points, &self.reference, interrupt)
    }

    pub fn len(&self) -> usize {
        self.floors.iter().flat_map(|lanes| lanes.0).filter(|floor| !floor.is_nan()).count()
    }

    /// Whether this member is followed, with bounds that are true.
    pub fn holds(&self, slot: Slot, point: &[f64]) -> bool {
        let (mut exclusive, position) = (self.exclusive.clone(), slot.index());
        let tight = exclusive.ceiling(point, &self.points).0;
        let is_bounded = self.ceilings.get(position).zip(tight).all(|(kept, &tight)| kept >= tight);
        let floor = self.floors[position / LANES].0[position % LANES];
        let mut alone = || {
            exclusive.volume(
                point,
                Some(position),
                &self.points,
                &self.reference,
                &Interrupt::default(),
            )
        };
        self.points.holds(position, point)
            && is_bounded
            && (floor == 0.0 || alone().is_ok_and(|share| floor <= share + f64::MIN_POSITIVE))
    }
}
