//! The options of an archive.

use std::num::NonZero;

use crate::points::{OnInvalid, PerObjective};
use crate::support::Tuning;

/// Options of an [`Archive`](crate::Archive). By default it minimises, with seed 0.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct ArchiveOptions {
    pub(crate) maximize: PerObjective<bool>,
    pub(crate) seed: u64,
    pub(crate) on_invalid: OnInvalid,
    pub(crate) keep_duplicates: bool,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) tuning: Tuning,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) threads: Option<NonZero<usize>>,
}

impl ArchiveOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Which objectives are maximised: `true` for all, or one flag for each.
    #[must_use]
    pub fn maximize(self, maximize: impl Into<PerObjective<bool>>) -> Self {
        Self { maximize: maximize.into(), ..self }
    }

    /// The seed of the rule's random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// What to do with an invalid point.
    #[must_use]
    pub fn on_invalid(self, on_invalid: OnInvalid) -> Self {
        Self { on_invalid, ..self }
    }

    /// Whether an offer that equals a member is kept as that member's twin, and leaves with it.
    #[must_use]
    pub fn keep_duplicates(self, keep_duplicates: bool) -> Self {
        Self { keep_duplicates, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn tuning(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }
}
