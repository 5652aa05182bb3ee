//! Options of the functions.

use crate::points::{PerObjective, Space};
use crate::support::parallel::Workers;
use crate::support::{Error, Interrupt, Tuning};

/// Options of the free functions. By default they minimise, and a long call uses every core.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) maximize: PerObjective<bool>,
    pub(crate) threads: Option<usize>,
    pub(crate) interrupt: Interrupt,
    pub(crate) tuning: Tuning,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Which objectives are maximised: `true` for all, or one flag for each.
    #[must_use]
    pub fn maximize(self, maximize: impl Into<PerObjective<bool>>) -> Self {
        Self { maximize: maximize.into(), ..self }
    }

    /// The most threads that a long call uses, with the `rayon` feature. It never changes a result.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Lets a long call be stopped.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn tuning(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }

    pub(crate) fn workers(&self) -> Workers<'_> {
        Workers::new(self.threads, &self.interrupt)
    }

    pub(crate) fn space(&self, n_objectives: usize) -> Result<Space, Error> {
        if self.threads == Some(0) {
            return Err(Error::setting("threads", 0, "at least 1"));
        }
        Space::new(n_objectives, &self.maximize, self.tuning)
    }
}

/// What an archive or a filter does with a point that holds NaN, or a value that its rule cannot take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum OnInvalid {
    /// Refuse the call, with the whole batch.
    #[default]
    Raise,
    /// Count the offer as [`Outcome::Invalid`](crate::Outcome::Invalid), and go on.
    Skip,
}
