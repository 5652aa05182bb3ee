//! The ways in which rows can be chosen.

use std::str::FromStr;

use crate::support::Error;

/// How [`select_with`](crate::select_with) chooses among the nondominated rows inside the reference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SelectionMethod {
    /// Again and again, the row that adds the most volume. In two objectives, the best choice.
    #[default]
    Greedy,
    /// The same, and then swaps until no single swap adds volume.
    Swap,
    /// What is left when the least contributor is removed again and again, as in SMS-EMOA. Of
    /// equal contributors the first goes.
    Drop,
    /// Rows that lie evenly over the front: the least IGD that a local search finds, with each
    /// objective scaled to the front's range.
    Spread,
}

impl FromStr for SelectionMethod {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "greedy" => Ok(Self::Greedy),
            "swap" => Ok(Self::Swap),
            "drop" => Ok(Self::Drop),
            "spread" => Ok(Self::Spread),
            _ => {
                Err(Error::setting("method", name, "\"greedy\", \"swap\", \"drop\" or \"spread\""))
            }
        }
    }
}

/// The options of [`select_with`](crate::select_with). By default it is [`select`](crate::select()).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub(super) method: SelectionMethod,
    pub(super) keeps_extremes: bool,
    pub(super) is_estimated: bool,
}

impl Selection {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the rows are chosen.
    #[must_use]
    pub fn method(self, method: SelectionMethod) -> Self {
        Self { method, ..self }
    }

    /// Whether a row with the best value of each objective must be among them.
    #[must_use]
    pub fn keep_extremes(self, keeps_extremes: bool) -> Self {
        Self { keeps_extremes, ..self }
    }

    /// Whether the default method goes by an estimate, as
    /// [`select_by_estimate`](crate::select_by_estimate) does.
    #[must_use]
    pub fn estimate(self, is_estimated: bool) -> Self {
        Self { is_estimated, ..self }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        let cause = match self.method {
            SelectionMethod::Swap | SelectionMethod::Drop => "this method compares exact volumes",
            SelectionMethod::Spread => "this method measures no volume",
            SelectionMethod::Greedy => return Ok(()),
        };
        match self.is_estimated {
            true => Err(Error::setting("estimate", true, format!("false, as {cause}"))),
            false => Ok(()),
        }
    }
}
