//! The members by region, for a small archive: a few vector passes in place of a tree.
//!
//! Each counted member has a *rank*: its place when all are sorted by Morton code, and by age
//! within a region. A region is then a run of ranks, and one 128-bit mask marks where runs go on.
//! The most crowded regions are the longest runs, already in the order that a draw needs.
//!
//! Nothing is ever moved. A change adds or takes 1 from the higher ranks, in one pass over 128
//! bytes, and no branch depends on the region or on the draw.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, i8x64, i16x16};

use super::morton::{MortonEncoder, index_bits};
use crate::index::Slot;
use crate::points::grid_axis::Axis;
use crate::rule::Members;
use crate::support::Draws;
use crate::support::scalar::nth_bit;
use crate::support::simd::{unrolled, vectorised};

const SLOTS: usize = u128::BITS as usize;
const CODE_BITS: usize = 15;
/// The code and the rank of a slot that is not counted. No pass counts or changes them.
const NO_CODE: i16 = i16::MAX;
const NO_RANK: i8 = -1;

#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct Ranking {
    /// By slot. All codes are shifted below zero, since vectors compare signed numbers fastest.
    codes: [i16; SLOTS],
    ranks: [i8; SLOTS],
    /// Bit `r` is set if the members of ranks `r - 1` and `r` share a region.
    joined: u128,
    len: usize,
    encoder: MortonEncoder,
    level: Level,
}

impl Ranking {
    /// `None` if there are too many members or regions.
    pub fn new(
        capacity: usize,
        n_objectives: usize,
        divisions: usize,
        level: Level,
    ) -> Option<Box<Self>> {
        // Slots are reused, so none is as high as the capacity.
        let fits = capacity <= SLOTS && n_objectives * index_bits(divisions) <= CODE_BITS;
        fits.then(|| {
            let encoder = MortonEncoder::of_numbers(n_objectives, divisions);
            let (codes, ranks) = ([NO_CODE; SLOTS], [NO_RANK; SLOTS]);
            Box::new(Self { codes, ranks, joined: 0, len: 0, encoder, level })
        })
    }

    #[inline(always)]
    fn code(&self, axes: &[Axis], point: &[f64]) -> i16 {
        let mut code = [0];
        unrolled!(point => self.encoder.encode(axes, point, &mut code));
        code[0] as i16 | i16::MIN
    }

    /// The ranks in a region. If it is empty, they start where its first member would go.
    #[inline(always)]
    fn run_of<S: Simd>(&self, simd: S, code: i16) -> Range<usize> {
        // A true comparison is -1. The low byte counts the lesser codes, and the high the equal.
        let (mut lesser, mut equal) = (i16x16::splat(simd, 0), i16x16::splat(simd, 0));
        for codes in self.codes.chunks_exact(16) {
            let codes = i16x16::from_slice(simd, codes);
            lesser -= codes.simd_lt(code).to_vector();
            equal -= codes.simd_eq(code).to_vector();
        }
        let [before, within] = (lesser + (equal << 8)).reduce_sum().to_le_bytes().map(usize::from);
        before..before + within
    }

    /// Counts a member at a rank, given the run of its region.
    #[inline(always)]
    fn insert<S: Simd>(&mut self, simd: S, slot: Slot, code: i16, rank: usize, run: Range<usize>) {
        for part in self.ranks.chunks_exact_mut(64) {
            let ranks = i8x64::from_slice(simd, part);
            (ranks - ranks.simd_gt(rank as i8 - 1).to_vector()).store_slice(part);
        }
        (self.codes[slot.index()], self.ranks[slot.index()]) = (code, rank as i8);
        let bit = 1_u128 << rank;
        // Adding the higher bits to themselves moves them up by one.
        self.joined += self.joined & bit.wrapping_neg();
        self.joined |= select_unpredictable(rank > run.start, bit, 0);
        self.joined |= select_unpredictable(rank < run.end, bit << 1, 0);
        self.len += 1;
    }

    /// Counts a member that is newer than all others.
    #[inline]
    pub fn place_newest(&mut self, slot: Slot, axes: &[Axis], point: &[f64]) {
        vectorised!(self.level, simd => {
            let code = self.code(axes, point);
            let run = self.run_of(simd, code);
            self.insert(simd, slot, code, run.end, run);
        });
    }

    /// Counts a member of any age in its region, unless it is there already.
    pub fn place(&mut self, slot: Slot, axes: &[Axis], members: &Members) {
        let code = self.code(axes, members.point(slot));
        if self.codes[slot.index()] == code {
            return;
        }
        self.unplace(slot);
        vectorised!(self.level, simd => {
            let run = self.run_of(simd, code);
            let mut rank = run.end;
            while rank > run.start && members.id(self.slot_at(simd, rank - 1)) > members.id(slot) {
                rank -= 1;
            }
            self.insert(simd, slot, code, rank, run);
        });
    }

    /// Stops counting a member, and tells whether it was counted.
    #[inline]
    pub fn unplace(&mut self, slot: Slot) -> bool {
        let rank = self.ranks[slot.index()];
        if rank != NO_RANK {
            vectorised!(self.level, simd => self.remove(simd, rank));
            self.codes[slot.index()] = NO_CODE;
        }
        rank != NO_RANK
    }

    /// Closes up the ranks over one that has left.
    #[inline(always)]
    fn remove<S: Simd>(&mut self, simd: S, rank: i8) {
        for part in self.ranks.chunks_exact_mut(64) {
            // A true comparison is -1, which lowers the higher ranks and is also `NO_RANK`.
            let ranks = i8x64::from_slice(simd, part);
            let lowered = ranks + ranks.simd_gt(rank).to_vector();
            (lowered | ranks.simd_eq(rank).to_vector()).store_slice(part);
        }
        // Its two neighbours share a region if both shared one with it.
        let bit = 1_u128 << rank;
        let higher = (self.joined >> 1) & bit.wrapping_neg() & (self.joined | !bit);
        self.joined = (self.joined & (bit - 1)) | higher;
        self.len -= 1;
    }

    #[inline(always)]
    fn slot_at<S: Simd>(&self, simd: S, rank: usize) -> Slot {
        let low = i8x64::from_slice(simd, &self.ranks[..64]).simd_eq(rank as i8).to_bitmask();
        let high = i8x64::from_slice(simd, &self.ranks[64..]).simd_eq(rank as i8).to_bitmask();
        Slot((low | high).trailing_zeros() + 64 * u32::from(low == 0))
    }

    /// The greatest population, and a mask of the last rank in each region that has it.
    #[inline(always)]
    fn longest_runs(&self) -> (usize, u128) {
        if self.joined == 0 {
            return (1, u128::MAX >> (SLOTS - self.len));
        }
        let (mut population, mut ends) = (2, self.joined);
        while ends & (ends << 1) != 0 {
            (population, ends) = (population + 1, ends & (ends << 1));
        }
        (population, ends)
    }

    /// See [`Populations::swap`](super::Populations::swap).
    #[inline]
    pub fn swap(
        &mut self,
        axes: &[Axis],
        point: &[f64],
        extends: bool,
        mut draws: Draws,
    ) -> Option<Slot> {
        vectorised!(self.level, simd => {
            let (population, ends) = self.longest_runs();
            let code = self.code(axes, point);
            let own = self.run_of(simd, code);
            if !extends && (population == 1 || own.end - own.start == population) {
                return None;
            }
            let region = draws.below(ends.count_ones() as usize);
            let in_low_half = (ends as u64).count_ones() as usize;
            let (half, skipped, offset) = select_unpredictable(
                region < in_low_half,
                (ends as u64, 0, 0),
                ((ends >> 64) as u64, in_low_half, 64),
            );
            let first = offset + nth_bit(half, region - skipped) + 1 - population;
            let rank = first + draws.below(population);
            let slot = self.slot_at(simd, rank);
            self.remove(simd, rank as i8);
            let [start, end] = [own.start, own.end].map(|edge| edge - usize::from(edge > rank));
            self.insert(simd, slot, code, end, start..end);
            Some(slot)
        })
    }

    /// Whether it counts exactly these members, each in its region.
    pub fn is_consistent(&self, counted: &[Slot], axes: &[Axis], members: &Members) -> bool {
        let code = |slot| self.code(axes, members.point(slot));
        let mut sorted = counted.to_vec();
        sorted.sort_by_key(|&slot| (code(slot), members.id(slot)));
        let (mut codes, mut ranks, mut joined) = ([NO_CODE; SLOTS], [NO_RANK; SLOTS], 0);
        for (rank, &slot) in sorted.iter().enumerate() {
            (codes[slot.index()], ranks[slot.index()]) = (code(slot), rank as i8);
            joined |= u128::from(rank > 0 && code(sorted[rank - 1]) == code(slot)) << rank;
        }
        (codes, ranks, joined, sorted.len()) == (self.codes, self.ranks, self.joined, self.len)
    }
}

#[cfg(test)]
mod tests {
    use super::super::regions::Regions;
    use super::*;
    use crate::points::{PerObjective, Space};
    use crate::support::Tuning;

    #[test]
    fn it_draws_as_the_quadtree_does_up_to_its_last_slot() {
        let space = Space::new(2, &PerObjective::All(false), Tuning::default()).unwrap();
        let (mut members, mut random) = (Members::new(&space), fastrand::Rng::with_seed(1));
        for id in 0..SLOTS as u64 {
            let x = random.f64();
            members.insert(id, &[x, 1.0 - x]);
        }
        for divisions in [2, 20, 128] {
            let axes = [Axis::fixed(0.0, 1.0, divisions); 2];
            let mut ranking = Ranking::new(SLOTS, 2, divisions, Level::new()).unwrap();
            let (mut regions, mut counted) = (Regions::new(2, divisions), members.in_order());
            random.shuffle(&mut counted);
            for &slot in &counted {
                ranking.place(slot, &axes, &members);
                regions.place(slot, &axes, &members);
            }
            for step in 0..500 {
                let (x, extends) = (random.f64(), random.bool());
                let (point, draws) = ([x, 1.0 - x], Draws::new(0, step));
                let loser = ranking.swap(&axes, &point, extends, draws.clone());
                assert_eq!(loser, regions.swap(&axes, &point, extends, draws, &members));
                if let Some(slot) = loser {
                    let newest = members.slots().map(|slot| members.id(slot)).max().unwrap();
                    members.replace(slot, newest + 1, &point);
                }
                assert!(ranking.is_consistent(&counted, &axes, &members));
                assert!(regions.is_consistent(&counted, &axes, &members));
            }
        }
    }
}
