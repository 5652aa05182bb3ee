//! The most crowded regions in two objectives, found afresh for each offer.
//!
//! A grid in two objectives has about half as many divisions as members. On sorted arrival each
//! offer therefore carries a large share of the members over a boundary, and keeping counts costs
//! far more than counting again. The members form a staircase: as the first objective rises, the
//! second falls. In that order a region is a run of neighbours, so one vector pass finds every
//! member's region, and the most crowded regions are the longest runs.
//!
//! An offer costs O(n), at well under a nanosecond for each member.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use crate::contract::Members;
use crate::index::Slot;
use crate::points::grid_axis::Axis;
use crate::support::Draws;
use crate::support::blocks::LANES;
use crate::support::scalar::bits;
use crate::support::simd::vectorised;

/// A region's *key* is `i * MAX_DIVISIONS - j` for the indices `(i, j)`. Keys are exact in a float,
/// and never fall along the staircase.
pub(super) const MAX_DIVISIONS: usize = 1 << INDEX_BITS;
const INDEX_BITS: u32 = 26;
/// A position found by multiplying is within this of the one that the axis finds by dividing.
const ROUNDING: f64 = 1e-6;
const WORD: usize = u64::BITS as usize;

/// The members by rising first objective. Unlike an [`index::Staircase`](crate::index::Staircase),
/// it keeps each objective in one array, for the vector pass, and so pays O(n) for a change.
#[derive(Clone, Debug)]
pub(super) struct SortedMembers {
    /// The members are at the places `held` of three columns. With room at both ends, a change
    /// moves only the shorter side, and sorted arrival moves nothing.
    xs: Vec<f64>,
    ys: Vec<f64>,
    slots: Vec<Slot>,
    held: Range<usize>,
    runs: Runs,
    /// Scratch space for the members of one region.
    region: Vec<Slot>,
    level: Level,
}

impl SortedMembers {
    pub fn of(members: &Members, level: Level) -> Box<Self> {
        let mut slots: Vec<Slot> = members.slots().collect();
        slots.sort_unstable_by(|&a, &b| members.point(a)[0].total_cmp(&members.point(b)[0]));
        let held = 0..slots.len();
        let [xs, ys] = [0, 1].map(|at| slots.iter().map(|&slot| members.point(slot)[at]).collect());
        Box::new(Self { xs, ys, slots, held, runs: Runs::default(), region: Vec::new(), level })
    }

    fn shift(&mut self, from: Range<usize>, to: usize) {
        if !from.is_empty() {
            self.xs.copy_within(from.clone(), to);
            self.ys.copy_within(from.clone(), to);
            self.slots.copy_within(from, to);
        }
    }

    fn place_of(&self, x: f64) -> usize {
        self.held.start + self.xs[self.held.clone()].partition_point(|&other| other < x)
    }

    pub fn insert(&mut self, slot: Slot, point: &[f64]) {
        if self.held.start == 0 || self.held.end == self.slots.len() {
            let length = self.slots.len().max(self.held.len() * 5 / 4 + 4 * LANES);
            self.xs.resize(length, 0.0);
            self.ys.resize(length, 0.0);
            self.slots.resize(length, slot);
            let start = (length - self.held.len()) / 2;
            self.shift(self.held.clone(), start);
            self.held = start..start + self.held.len();
        }
        let (Range { start, end }, mut place) = (self.held.clone(), self.place_of(point[0]));
        if place - start < end - place {
            self.shift(start..place, start - 1);
            (self.held.start, place) = (start - 1, place - 1);
        } else {
            self.shift(place..end, place + 1);
            self.held.end += 1;
        }
        (self.xs[place], self.ys[place], self.slots[place]) = (point[0], point[1], slot);
    }

    pub fn remove(&mut self, point: &[f64]) {
        let (Range { start, end }, place) = (self.held.clone(), self.place_of(point[0]));
        if place - start < end - place {
            self.shift(start..place, start + 1);
            self.held.start += 1;
        } else {
            self.shift(place + 1..end, place);
            self.held.end -= 1;
        }
    }

    /// See [`Populations::loser`](super::Populations::loser). The `rival` is the point, unless it
    /// extends the grid. The axes must span the members.
    pub fn loser(
        &mut self,
        (axes, protected): (&[Axis], &[Slot]),
        rival: Option<&[f64]>,
        mut draws: Draws,
        members: &Members,
    ) -> Option<Slot> {
        // Only the two ends of a staircase hold extremes.
        let is_protected = |place: usize| usize::from(protected.contains(&self.slots[place]));
        let Range { start, end } = self.held;
        let counted = start + is_protected(start)..end - is_protected(end - 1);
        let (xs, ys, runs) = (&self.xs[counted.clone()], &self.ys[counted.clone()], &mut self.runs);
        let region = vectorised!(self.level, simd => {
            runs.find(simd, axes, xs, ys);
            let population = runs.keep_longest();
            let is_as_crowded = |point: &[f64]| runs.length_of(key(axes, point)) == population;
            if rival.is_some_and(|point| population == 1 || is_as_crowded(point)) {
                return None;
            }
            let last = counted.start + runs.draw(&mut draws);
            Some(last + 1 - population..=last)
        })?;
        self.region.clear();
        self.region.extend_from_slice(&self.slots[region]);
        let age = draws.below(self.region.len());
        Some(*self.region.select_nth_unstable_by_key(age, |&slot| members.id(slot)).1)
    }

    pub fn is_consistent(&self, members: &Members) -> bool {
        let is_right = |at: usize| {
            members.is_occupied(self.slots[at])
                && members.point(self.slots[at]) == [self.xs[at], self.ys[at]]
        };
        self.held.len() == members.len()
            && self.held.clone().all(is_right)
            && self.xs[self.held.clone()].is_sorted_by(|a, b| a < b)
    }
}

#[inline(always)]
fn key(axes: &[Axis], point: &[f64]) -> f64 {
    f64::from(axes[0].index(point[0])) * MAX_DIVISIONS as f64 - f64::from(axes[1].index(point[1]))
}

/// The first index of a key in the high bits, and the complement of the second in the low ones.
#[inline(always)]
fn key_bits(key: f64) -> u64 {
    // From 2^52 to 2^53, the low bits of a float are its value as an integer.
    (key + ((1 << 52) + MAX_DIVISIONS as u64 - 1) as f64).to_bits()
}

/// The runs of equal keys along the staircase.
#[derive(Clone, Debug, Default)]
struct Runs {
    keys: Vec<f64>,
    /// A bit for each member, set if it ends a run that is at least of some length.
    ends: Vec<u64>,
    longer: Vec<u64>,
    /// For each word of `ends`, the set bits before it.
    ends_before: Vec<u32>,
}

impl Runs {
    /// Finds the keys, and marks each member that has the key of the one before it.
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, axes: &[Axis], xs: &[f64], ys: &[f64]) {
        self.keys.resize(xs.len(), 0.0);
        let lines = [axes[0].as_line(), axes[1].as_line()];
        let can_multiply = lines.iter().all(|(_, scale, _)| scale.is_finite());
        let columns = xs.chunks(4 * WORD).zip(ys.chunks(4 * WORD));
        for (keys, (xs, ys)) in self.keys.chunks_mut(4 * WORD).zip(columns) {
            // Dividing is slow, so it is used only for the last few members, and for any chunk in
            // which a member lies within rounding of a boundary.
            let is_sure = can_multiply && estimate_keys(simd, lines, xs, ys, keys);
            for at in (if is_sure { keys.len() / LANES * LANES } else { 0 })..keys.len() {
                keys[at] = key(axes, &[xs[at], ys[at]]);
            }
        }

        // One more word than the members need lets `count_before` take the end of the staircase.
        self.ends.resize(xs.len() / WORD + 1, 0);
        self.keys.resize(self.ends.len() * WORD + 1, f64::NAN);
        let mut carry = 0;
        for (word, ends) in self.ends.iter_mut().enumerate() {
            let (keys, mut same) = (&self.keys[word * WORD..][..WORD + 1], 0);
            for at in (0..WORD).step_by(LANES) {
                let these = f64x8::from_slice(simd, &keys[at..][..LANES]);
                let next = f64x8::from_slice(simd, &keys[at + 1..][..LANES]);
                same |= these.simd_eq(next).to_bitmask() << at;
            }
            (*ends, carry) = (same << 1 | carry, same >> (WORD - 1));
        }
        self.keys.truncate(xs.len());
    }

    /// Leaves marks only at the ends of the longest runs, and returns their length.
    #[inline(always)]
    fn keep_longest(&mut self) -> usize {
        if self.ends.iter().all(|&word| word == 0) {
            self.ends.fill(u64::MAX);
            self.ends[self.keys.len() / WORD] = (1 << (self.keys.len() % WORD)) - 1;
            return 1;
        }
        // If runs of `length` end at two places that are `step` apart, and they overlap, they form
        // one run of `length + step`. The step doubles until no such run exists, and then halves.
        let (mut length, mut step, mut is_doubling) = (2, 1, true);
        self.longer.resize(self.ends.len(), 0);
        while step > 0 {
            let fits = and_with_shifted(&self.ends, step, &mut self.longer);
            if fits {
                std::mem::swap(&mut self.ends, &mut self.longer);
                length += step;
            }
            is_doubling &= fits;
            step = if is_doubling { step * 2 } else { step / 2 };
        }
        length
    }

    #[inline(always)]
    fn length_of(&self, key: f64) -> usize {
        self.keys.partition_point(|&k| k <= key) - self.keys.partition_point(|&k| k < key)
    }

    /// The marks before a place.
    #[inline(always)]
    fn count_before(&self, place: usize) -> usize {
        let lower = self.ends[place / WORD] & ((1 << (place % WORD)) - 1);
        (self.ends_before[place / WORD] + lower.count_ones()) as usize
    }

    /// Draws one of the marks, counting their regions in Morton order, and returns its place.
    #[inline(always)]
    fn draw(&mut self, draws: &mut Draws) -> usize {
        let mut total = 0;
        self.ends_before.resize(self.ends.len(), 0);
        for (before, word) in self.ends_before.iter_mut().zip(&self.ends) {
            (*before, total) = (total, total + word.count_ones());
        }
        let mut rank = draws.below(total as usize);
        // This descends an implicit quadtree. Each of its nodes is a stretch of the staircase, and
        // is cut in two at the highest index bit that varies within it.
        let (mut places, mut marks) = (0..self.keys.len(), 0..total as usize);
        while marks.len() > 1 {
            let first = key_bits(self.keys[places.start]);
            let varying = first ^ key_bits(self.keys[places.end - 1]);
            let (in_x, in_y) = (varying >> INDEX_BITS, varying % MAX_DIVISIONS as u64);
            let by_x = in_x.leading_zeros() <= in_y.leading_zeros();
            let bit = 1 << std::hint::select_unpredictable(by_x, varying, in_y).ilog2();
            let is_before = |&key: &f64| (key_bits(key) ^ first) & bit == 0;
            let cut = places.start + self.keys[places.clone()].partition_point(is_before);
            let middle = self.count_before(cut);
            // The second index falls along the staircase, so when the cut is in that index, the
            // later part comes first in Morton order.
            let (near, far) = (middle - marks.start, marks.end - middle);
            let counted_first = std::hint::select_unpredictable(by_x, near, far);
            let is_first = rank < counted_first;
            rank -= counted_first * usize::from(!is_first);
            (places, marks) = std::hint::select_unpredictable(
                is_first == by_x,
                (places.start..cut, marks.start..middle),
                (cut..places.end, middle..marks.end),
            );
        }
        let word = self.ends_before.partition_point(|&before| before as usize <= marks.start) - 1;
        let rank = marks.start - self.ends_before[word] as usize;
        word * WORD + bits(self.ends[word]).nth(rank).unwrap_or(0)
    }
}

/// Writes the keys of all whole blocks by multiplying, and tells whether all are sure to be right.
#[inline(always)]
fn estimate_keys<S: Simd>(
    simd: S,
    lines: [(f64, f64, f64); 2],
    xs: &[f64],
    ys: &[f64],
    keys: &mut [f64],
) -> bool {
    let mut farthest = [f64x8::splat(simd, 0.0); 2];
    let blocks = xs.chunks_exact(LANES).zip(ys.chunks_exact(LANES));
    for (keys, (xs, ys)) in keys.chunks_exact_mut(LANES).zip(blocks) {
        let mut indices = [f64x8::from_slice(simd, xs), f64x8::from_slice(simd, ys)];
        for objective in 0..2 {
            // Measured from the centre of the first region, the nearest whole number is the index.
            let (low, scale, offset) = lines[objective];
            let position = (indices[objective] - low).mul_add(scale, offset - 0.5);
            indices[objective] = position.round_ties_even();
            farthest[objective] = farthest[objective].max((position - indices[objective]).abs());
        }
        indices[0].mul_sub(MAX_DIVISIONS as f64, indices[1]).store_slice(keys);
    }
    farthest[0].max(farthest[1]).simd_lt(0.5 - ROUNDING).all_true()
}

/// Writes `bits & (bits << shift)` for a number of many words, and tells whether any bit is set.
#[inline(always)]
fn and_with_shifted(bits: &[u64], shift: usize, result: &mut [u64]) -> bool {
    let (words, shift) = (shift / WORD, shift % WORD);
    if words >= bits.len() {
        return false;
    }
    result[..words].fill(0);
    result[words] = bits[words] & bits[0] << shift;
    let mut any = result[words];
    let sources = bits[words + 1..].iter().zip(bits[1..].iter().zip(bits));
    for (result, (word, (upper, lower))) in result[words + 1..].iter_mut().zip(sources) {
        *result = word & (upper << shift | lower >> 1 >> (WORD - 1 - shift));
        any |= *result;
    }
    any != 0
}

#[cfg(test)]
mod tests {
    use super::super::regions::Regions;
    use super::*;
    use crate::points::{PerObjective, Space};
    use crate::support::Tuning;

    #[test]
    fn it_draws_as_the_quadtree_does_with_runs_of_every_length() {
        let space = Space::new(2, &PerObjective::All(false), Tuning::default()).unwrap();
        // With 3 divisions over 0 to 360, some members lie exactly on a boundary.
        for divisions in [2, 3, 50, 400, MAX_DIVISIONS] {
            let (mut members, mut regions) = (Members::new(&space), Regions::new(2, divisions));
            let axes = [360.0, 360.0 * 360.0].map(|high| Axis::padded(0.0, high, divisions));
            for id in 0..=360 {
                let x = (id * 100 % 361) as f64;
                regions.place(members.insert(id, &[x, 360.0 * 360.0 - x * x]), &axes, &members);
            }
            let mut staircase = SortedMembers::of(&members, Level::new());
            for step in 0..=360 {
                let mut loser = |extends: bool| {
                    let (draws, point) = (Draws::new(0, step), members.points().next().unwrap());
                    let rival = (!extends).then_some(point);
                    let found = staircase.loser((&axes, &[]), rival, draws.clone(), &members);
                    assert_eq!(found, regions.loser(&axes, rival, draws));
                    found
                };
                loser(false);
                let slot = loser(true).unwrap();
                staircase.remove(members.point(slot));
                regions.unplace(slot, &members);
                members.remove(slot);
                assert!(staircase.is_consistent(&members));
            }
        }
    }
}
