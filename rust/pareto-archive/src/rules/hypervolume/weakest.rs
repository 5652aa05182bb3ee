//! The search for the members that contribute least, and what counts as a gain despite rounding.

use crate::index::Slot;

/// An offer gains only if its contribution exceeds the least by this share. Contributions are far
/// more accurate than that, so every swap raises the true volume, and none can be undone.
const LEAST_GAIN: f64 = 1.0 / (1u64 << 40) as f64;
/// Contributions within this share of the least tie with it. Each is still below a gaining offer's.
const TIE: f64 = LEAST_GAIN / 2.0;
/// Products that underflow lose their relative accuracy, so this much more is needed for a gain.
const NEGLIGIBLE: f64 = f64::MIN_POSITIVE / LEAST_GAIN;

/// Collects contributions, in the archive with the offer added, that could lose to the offer's.
#[derive(Clone, Debug, Default)]
pub(super) struct Weakest {
    offered: f64,
    least: f64,
    found: Vec<(f64, Slot)>,
}

impl Weakest {
    pub fn start(&mut self, offered: f64) {
        (self.offered, self.least) = (offered, f64::INFINITY);
        self.found.clear();
    }

    /// Whether a member that contributes at least this much need be looked at.
    #[inline(always)]
    pub fn may_include(&self, contribution: f64) -> bool {
        contribution < self.offered && contribution <= self.least * (1.0 + TIE) + NEGLIGIBLE / 2.0
    }

    #[inline(always)]
    pub fn consider(&mut self, slot: Slot, contribution: f64) {
        if self.may_include(contribution) {
            self.least = self.least.min(contribution);
            self.found.push((contribution, slot));
        }
    }

    /// The members that the offer may replace: none, unless it gains.
    #[inline]
    pub fn candidates(&self) -> impl Iterator<Item = Slot> {
        let gains = self.offered > self.least * (1.0 + LEAST_GAIN) + NEGLIGIBLE;
        let tied = self.found.iter().filter(move |found| gains && self.may_include(found.0));
        tied.map(|found| found.1)
    }
}
