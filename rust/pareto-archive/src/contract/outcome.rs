//! What became of an offer.

use std::fmt;

/// What became of an offered point. The value is positive if the point entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(i8)]
#[non_exhaustive]
pub enum Outcome {
    /// It entered, as there was room.
    Fill = 1,
    /// It entered in place of the members that it, or its box, dominates.
    Dominates = 2,
    /// It entered because it widens the grid, and a crowded member left.
    Extends = 3,
    /// It entered, and a more crowded member left.
    ReduceCrowding = 4,
    /// It entered, and the member that added least to the volume or quality left.
    Size = 5,
    /// A member dominates it.
    Dominated = 0,
    /// It equals a member.
    Duplicate = -1,
    /// A member is within epsilon of it.
    Covered = -2,
    /// The archive is full, and the rule prefers its members.
    SteadyState = -3,
    /// It violates the constraints more than the members do.
    Infeasible = -4,
    /// It holds a value that the rule cannot take, and was skipped.
    Invalid = -5,
}

impl Outcome {
    /// Every outcome, by rising value.
    pub const ALL: &[Self] = &[
        Self::Invalid,
        Self::Infeasible,
        Self::SteadyState,
        Self::Covered,
        Self::Duplicate,
        Self::Dominated,
        Self::Fill,
        Self::Dominates,
        Self::Extends,
        Self::ReduceCrowding,
        Self::Size,
    ];

    /// Whether the point became a member.
    pub fn entered(self) -> bool {
        self as i8 > 0
    }

    /// The name in saved files, traces and Python, such as `STEADY_STATE`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fill => "FILL",
            Self::Dominates => "DOMINATES",
            Self::Extends => "EXTENDS",
            Self::ReduceCrowding => "REDUCE_CROWDING",
            Self::Size => "SIZE",
            Self::Dominated => "DOMINATED",
            Self::Duplicate => "DUPLICATE",
            Self::Covered => "COVERED",
            Self::SteadyState => "STEADY_STATE",
            Self::Infeasible => "INFEASIBLE",
            Self::Invalid => "INVALID",
        }
    }

    /// The place in [`Outcome::ALL`].
    #[doc(hidden)]
    pub fn position(self) -> usize {
        (self as i8 - Self::Invalid as i8) as usize
    }
}

/// Writes the [`name`](Outcome::name).
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
