//! A reference point that adapts to the members, and yet stops moving in a finite space.
//! `docs/internals/adaptive-reference.md` has the argument.
//!
//! It is updated at each *contest*, which is an offer to a full archive that dominates no member.
//! It lies a tenth of the range beyond the worst values, outliers aside. The points that had those
//! values are its *witnesses*. They count until an offer dominates them, even after they leave the
//! archive. Otherwise the reference would push out the points at the edges of the front, and then
//! follow them inwards. Setting it costs O(n), and is done only when the *extent*, the range of
//! values in each objective, has moved.
//!
//! Invariant: it moves out at most 32 times after each *record*, which is a contest in which some
//! objective has a better or a worse value than in any before. It may move in at any time.

mod outliers;

pub(crate) use outliers::GAIN_FOR_DISTANCE;
use outliers::{SURE_GAIN, drop_outliers};

use super::reference::{LARGEST, saved_point};
use crate::contract::{Fields, Members, report};
use crate::points::Space;
use crate::points::distant::is_within;
use crate::points::dominance::dominates_oriented;
use crate::support::Error;
use crate::support::error::ensure;
use crate::support::scalar::{higher, lower};
use crate::support::simd::unrolled;
use crate::volume::reference::{MARGIN, beyond};

/// How often the reference may move out after a record.
const MOST_RISES: u64 = 32;
/// An extent that has moved by less than this share of its range counts as unmoved.
const TOLERANCE: f64 = 1.0 / 32.0;

/// What is remembered about one objective.
#[derive(Clone, Copy, Debug)]
struct History {
    /// The best and the worst value in any contest.
    best: f64,
    worst: f64,
    /// The extent from which the reference was last set.
    low: f64,
    high: f64,
    /// The extent of the witnesses.
    witnessed: (f64, f64),
}

const NO_EXTENT: (f64, f64) = (f64::INFINITY, -f64::INFINITY);

impl History {
    const UNSEEN: Self = Self {
        best: f64::INFINITY,
        worst: -f64::INFINITY,
        low: 0.0,
        high: 0.0,
        witnessed: NO_EXTENT,
    };
    const NAMES: [&str; 4] = ["best", "worst", "last_best", "last_worst"];

    #[inline(always)]
    fn is_record(&self, low: f64, high: f64) -> bool {
        (low < self.best) | (high > self.worst)
    }

    #[inline(always)]
    fn has_moved(&self, low: f64, high: f64) -> bool {
        higher((low - self.low).abs(), (high - self.high).abs())
            > TOLERANCE * (self.high - self.low)
    }
}

/// The oriented reference, with its history unless it is fixed. It is empty before any contest.
#[derive(Clone, Debug, Default)]
pub(crate) struct AdaptiveReference {
    reference: Vec<f64>,
    histories: Vec<History>,
    /// How many more times it may move out before the next record.
    rises: u64,
    /// Row after row.
    witnesses: Vec<f64>,
    /// Scratch space.
    rows: Vec<f64>,
    column: Vec<f64>,
}

impl AdaptiveReference {
    pub fn fixed(reference: Vec<f64>) -> Self {
        Self { reference, ..Self::default() }
    }

    #[inline(always)]
    pub fn reference(&self) -> &[f64] {
        &self.reference
    }

    /// Whether a test holds in some objective, for an extent that is widened to take in the witnesses.
    #[inline(always)]
    fn any(&self, low: &[f64], high: &[f64], test: impl Fn(&History, f64, f64) -> bool) -> bool {
        let sides = self.histories.iter().zip(low.iter().zip(high));
        sides.fold(false, |any, (history, (&low, &high))| {
            any | test(history, lower(low, history.witnessed.0), higher(high, history.witnessed.1))
        })
    }

    #[inline(always)]
    fn loses_a_witness(&self, z: &[f64]) -> bool {
        unrolled!(z => self.witnesses.chunks_exact(z.len()).any(|witness| dominates_oriented(z, witness)))
    }

    /// Whether a contest of `z`, with this extent, would change nothing.
    #[inline]
    pub fn is_unchanged_by(&self, low: &[f64], high: &[f64], z: &[f64]) -> bool {
        !self.histories.is_empty()
            && !self.any(low, high, |a, l, h| a.is_record(l, h) | a.has_moved(l, h))
            && !self.loses_a_witness(z)
    }

    /// Drops the witnesses that an offer dominates.
    #[inline]
    pub fn drop_dominated_witnesses(&mut self, z: &[f64]) {
        if self.loses_a_witness(z) {
            self.rows.clear();
            self.rows.extend(
                self.witnesses.chunks(z.len()).filter(|w| !dominates_oriented(z, w)).flatten(),
            );
            self.witnesses.clone_from(&self.rows);
            self.measure_witnesses();
        }
    }

    fn measure_witnesses(&mut self) {
        let width = self.histories.len();
        for (objective, history) in self.histories.iter_mut().enumerate() {
            let values = self.witnesses.iter().skip(objective).step_by(width);
            history.witnessed = values.fold(NO_EXTENT, |(a, b), &x| (lower(a, x), higher(b, x)));
        }
    }

    /// Sets this to what `last` becomes after a contest of the members and `z`, which have this
    /// extent.
    pub fn update_from(
        &mut self,
        last: &Self,
        low: &[f64],
        high: &[f64],
        members: &Members,
        z: &[f64],
    ) {
        self.update_with((SURE_GAIN, &[]), last, (low, high), members, z);
    }

    /// Like `update_from`. A point that gains `sure_gain` of a range on the others is never an
    /// outlier, and a member beyond `limits` does not count.
    pub fn update_with(
        &mut self,
        (sure_gain, limits): (f64, &[f64]),
        last: &Self,
        (low, high): (&[f64], &[f64]),
        members: &Members,
        z: &[f64],
    ) {
        self.reference.clone_from(&last.reference);
        self.reference.resize(z.len(), f64::INFINITY);
        self.histories.clone_from(&last.histories);
        self.histories.resize(z.len(), History::UNSEEN);
        self.witnesses.clone_from(&last.witnesses);
        self.drop_dominated_witnesses(z);
        let is_record = self.any(low, high, History::is_record);
        self.rises = if is_record { MOST_RISES } else { last.rises };
        let was_held_back = is_record && last.rises == 0;
        let is_due = was_held_back || self.any(low, high, History::has_moved);
        for (history, (&low, &high)) in self.histories.iter_mut().zip(low.iter().zip(high)) {
            (history.best, history.worst) = (lower(history.best, low), higher(history.worst, high));
            if is_due {
                history.low = lower(low, history.witnessed.0);
                history.high = higher(high, history.witnessed.1);
            }
        }
        if is_due {
            self.choose_witnesses(members, z, sure_gain, limits);
            self.move_reference(is_record);
        }
    }

    /// Picks the worst point in each objective, outliers aside. Of equally bad points it picks the
    /// first in lexicographic order, so that the choice does not depend on where they are stored.
    fn choose_witnesses(&mut self, members: &Members, z: &[f64], sure_gain: f64, limits: &[f64]) {
        let (rows, width) = (&mut self.rows, z.len());
        rows.clear();
        let counted = members.points().filter(|point| is_within(point, limits));
        counted.chain([z]).for_each(|point| rows.extend_from_slice(point));
        for witness in self.witnesses.chunks_exact(width) {
            if witness != z
                && !matches!(members.cover(witness), Some(at) if members.point(at) == witness)
            {
                rows.extend_from_slice(witness);
            }
        }
        drop_outliers(
            rows,
            self.histories.iter().map(|history| (history.low, history.high)),
            sure_gain,
            &mut self.column,
        );
        self.witnesses.clear();
        for objective in 0..width {
            let is_worse = |a: &[f64], b: &[f64]| {
                a[objective] > b[objective] || a[objective] == b[objective] && a < b
            };
            let worst = rows.chunks_exact(width).reduce(|a, b| if is_worse(b, a) { b } else { a });
            if let Some(new) = worst.filter(|&w| self.witnesses.chunks(width).all(|old| old != w)) {
                self.witnesses.extend_from_slice(new);
            }
        }
        self.measure_witnesses();
    }

    fn move_reference(&mut self, is_record: bool) {
        let proposal = self.histories.iter().map(|history| {
            let worst = history.witnessed.1;
            let range = if worst > history.low {
                worst - history.low
            } else {
                history.worst - history.best
            };
            beyond(worst, range, MARGIN)
        });
        let may_rise = self.rises > 0;
        if may_rise && !is_record && proposal.clone().zip(&self.reference).any(|(a, &b)| a > b) {
            self.rises -= 1;
        }
        for (edge, new) in self.reference.iter_mut().zip(proposal) {
            *edge = if may_rise { new } else { lower(*edge, new) };
        }
    }

    pub fn state(&self, space: &Space) -> Fields {
        let reference = (!self.reference.is_empty()).then(|| space.oriented(&self.reference));
        let mut state = Fields::new().with_some("reference", reference);
        if !self.histories.is_empty() {
            for (index, name) in History::NAMES.into_iter().enumerate() {
                let values = self.histories.iter().map(|a| [a.best, a.worst, a.low, a.high][index]);
                state = state.with(name, space.oriented(&values.collect::<Vec<_>>()));
            }
            let witnesses =
                self.witnesses.chunks(self.histories.len()).flat_map(|w| space.oriented(w));
            state =
                state.with("rises", self.rises).with("witnesses", witnesses.collect::<Vec<_>>());
        }
        state
    }

    pub fn restored(state: &Fields, space: &Space) -> Result<Self, Error> {
        if state.iter().all(|(name, _)| name == report::REFERENCE) {
            return Ok(Self::default());
        }
        let read = |name, largest| saved_point(state, name, largest, space);
        let [best, worst, low, high] = History::NAMES.map(|name| read(name, LARGEST));
        let (best, worst, low, high) = (best?, worst?, low?, high?);
        let histories = (0..space.n_objectives()).map(|at| History {
            best: best[at],
            worst: worst[at],
            low: low[at],
            high: high[at],
            witnessed: NO_EXTENT,
        });
        let (histories, rises): (Vec<History>, _) = (histories.collect(), state.require("rises")?);
        let ordered = histories
            .iter()
            .all(|history| [history.best, history.low, history.high, history.worst].is_sorted());
        ensure(ordered && rises <= MOST_RISES, "its records are out of order")?;
        let (saved, width) = (state.require::<Vec<f64>>("witnesses")?, histories.len());
        let whole = saved.len().is_multiple_of(width) && saved.len() <= width * width;
        ensure(whole, "it has a wrong number of witnesses")?;
        let witnesses: Vec<f64> = saved.chunks(width).flat_map(|w| space.oriented(w)).collect();
        let seen = witnesses
            .iter()
            .zip(histories.iter().cycle())
            .all(|(x, a)| (a.best..=a.worst).contains(x));
        ensure(seen, "a witness is beyond its records")?;
        let reference = read("reference", 2.0 * LARGEST)?;
        let mut restored = Self { reference, histories, rises, witnesses, ..Self::default() };
        restored.measure_witnesses();
        Ok(restored)
    }
}
