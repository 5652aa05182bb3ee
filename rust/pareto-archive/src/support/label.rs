//! What an objective is called.

use std::fmt::{self, Display};

/// The name of an objective, or the label of a column. Text converts with `into`.
///
/// The other kinds are what the columns of a data frame may be labelled with. As there, numbers
/// are equal if their values are, whatever their kinds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Label {
    /// A word or a phrase.
    Text(String),
    /// A whole number.
    Whole(i64),
    /// Any other number.
    Real(f64),
    /// True or false.
    Flag(bool),
    /// The lack of a label.
    Missing,
    /// A label for each level of a header.
    Tuple(Vec<Label>),
}

impl Label {
    fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(whole) => Some(whole as f64),
            Self::Real(real) => Some(real),
            Self::Flag(flag) => Some(flag.into()),
            _ => None,
        }
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Whole(a), Self::Whole(b)) => a == b,
            (Self::Tuple(a), Self::Tuple(b)) => a == b,
            (Self::Missing, Self::Missing) => true,
            _ => (self.number().zip(other.number()))
                .is_some_and(|(a, b)| a == b || a.is_nan() && b.is_nan()),
        }
    }
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Label {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, "'{text}'"),
            Self::Whole(whole) => write!(f, "{whole}"),
            Self::Real(real) => write!(f, "{real:?}"),
            Self::Flag(flag) => f.write_str(if *flag { "True" } else { "False" }),
            Self::Missing => f.write_str("None"),
            Self::Tuple(levels) => write!(f, "({})", listed(levels)),
        }
    }
}

/// The labels with commas between them, for a message.
pub(super) fn listed(labels: &[Label]) -> String {
    labels.iter().map(Label::to_string).collect::<Vec<_>>().join(", ")
}
