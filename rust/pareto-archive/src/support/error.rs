//! The one error type.

use std::fmt::{self, Display};

use super::label::{Label, listed};

/// Why a call was refused. Unless a variant says otherwise, nothing has changed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// An objective value is NaN, or outside what the rule or function can compute with.
    InvalidValue {
        /// The row, if several points were given.
        row: Option<usize>,
        /// The objective, from 0.
        objective: usize,
        /// The value as given.
        value: f64,
        /// The least value allowed.
        least: f64,
        /// The greatest value allowed.
        greatest: f64,
    },
    /// A constraint violation is NaN.
    InvalidViolation {
        /// The row, if several points were given.
        row: Option<usize>,
    },
    /// Two lengths that must agree do not.
    WrongLength {
        /// What was measured.
        name: &'static str,
        /// The length that it must have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// Labelled values do not pair off with the objectives' names.
    OtherLabels {
        /// What has the labels.
        name: String,
        /// Its labels.
        labels: Vec<Label>,
        /// The objectives' names.
        names: Vec<Label>,
    },
    /// `maximize` names something that is not an objective.
    UnknownName {
        /// The name.
        label: Label,
        /// The objectives' names, of which there may be none.
        names: Vec<Label>,
    },
    /// A row or a reference was asked for, but every row was skipped as invalid.
    NoValidRows,
    /// An argument has a value that makes no sense.
    Setting {
        /// The argument.
        name: &'static str,
        /// Its value.
        found: String,
        /// What it must be.
        expected: String,
    },
    /// A size is past one of the [`limits`](crate::limits).
    Limit {
        /// What was counted.
        name: &'static str,
        /// The count.
        found: u64,
        /// The most allowed.
        limit: u64,
    },
    /// The exact answer does not fit its type.
    Overflow {
        /// What was being computed.
        name: &'static str,
    },
    /// No member has this id.
    UnknownId(u64),
    /// A volume was asked for, and neither the call nor the rule has a reference.
    NoReference,
    /// The rule remembers more than its members, so it works only inside an archive.
    NeedsArchive,
    /// These members, or this state, cannot have come from the rule.
    Inconsistent(String),
    /// A caller's rule or quality function gave an answer that an archive cannot follow.
    BadAnswer(String),
    /// A caller's rule or quality function failed.
    Caller(Box<dyn std::error::Error + Send + Sync>),
    /// The [`Interrupt`](crate::Interrupt) fired. A batch keeps the rows that it had finished.
    Interrupted,
    /// The archive holds something that the saved format cannot.
    Unsavable(String),
    /// The bytes are not a whole saved archive.
    BadFile(String),
    /// The file was saved by a later release.
    NewerFormat {
        /// The file's format version.
        found: u64,
        /// The latest version that this release reads.
        supported: u64,
    },
    /// A file could not be read or written.
    Io(std::io::Error),
}

impl Error {
    pub(crate) fn setting(
        name: &'static str,
        found: impl fmt::Debug,
        expected: impl Into<String>,
    ) -> Self {
        Self::Setting { name, found: format!("{found:?}"), expected: expected.into() }
    }

    pub(crate) fn in_row(mut self, index: usize) -> Self {
        if let Self::InvalidValue { row, .. } | Self::InvalidViolation { row } = &mut self {
            *row = Some(index);
        }
        self
    }
}

pub(crate) fn same_length(name: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongLength { name, expected, found }) }
}

/// For self-checks and restored state: `fault` describes what it means if `holds` is false.
pub(crate) fn ensure(holds: bool, fault: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Inconsistent(fault.into())) }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &[])
    }
}

impl Error {
    /// The message, in which an invalid value's objective is also called by its name among these.
    pub fn with_names(&self, names: &[Label]) -> String {
        let mut message = String::new();
        // Writing to a string cannot fail.
        _ = self.write(&mut message, names);
        message
    }

    fn write(&self, f: &mut dyn fmt::Write, names: &[Label]) -> fmt::Result {
        let column = |objective: usize| {
            names.get(objective).map(|name| format!(" (in column {name})")).unwrap_or_default()
        };
        if let Self::InvalidValue { row: Some(row), .. }
        | Self::InvalidViolation { row: Some(row) } = self
        {
            write!(f, "row {row}: ")?;
        }
        match self {
            Self::InvalidValue { objective, value, .. } if value.is_nan() => {
                // Labelled data comes from frames, whose missing values are read as NaN.
                let what = if names.is_empty() { "NaN" } else { "NaN or missing" };
                let (column, remedy) = (column(*objective), "drop the point or give it a number");
                write!(f, "objective {objective} is {what}{column}; {remedy}")
            }
            Self::InvalidValue { objective, value, least, greatest, .. } => write!(
                f,
                "objective {objective} is {value:?}{}, but the arithmetic needs a value from \
                 {least:.2e} to {greatest:.2e}; drop the point or rescale the objective",
                column(*objective)
            ),
            Self::InvalidViolation { .. } => {
                write!(f, "the violation is NaN; give 0 for a feasible point")
            }
            Self::WrongLength { name, expected, found } => {
                write!(f, "{name} has length {found}, but must have length {expected}")
            }
            Self::OtherLabels { name, labels, names } => {
                let (found, expected) = (labels.len(), names.len());
                let (labels, names) = (listed(labels), listed(names));
                let both = format!("has the labels [{labels}], and the objectives are [{names}]");
                if found == expected {
                    return write!(f, "{name} {both}, so they cannot be matched by name");
                }
                write!(
                    f,
                    "{name} has length {found}, but must have length {expected}: it {both}; pass \
                     just those"
                )
            }
            Self::UnknownName { label, names } if names.is_empty() => write!(
                f,
                "maximize names {label}, but the points have no labels; give them labels, or \
                 pass one flag for all objectives, or a flag for each"
            ),
            Self::UnknownName { label, names } => {
                write!(f, "maximize names {label}, but the objectives are [{}]", listed(names))
            }
            Self::NoValidRows => write!(f, "every row is invalid and was skipped, so none is left"),
            Self::Setting { name, found, expected } => {
                write!(f, "{name} must be {expected}, not {found}")
            }
            Self::Limit { name, found, limit } => {
                write!(f, "{name} is {found}, past the limit of {limit}")
            }
            Self::Overflow { name } => write!(f, "{name} is too large to represent"),
            Self::UnknownId(id) => write!(f, "no member has id {id}"),
            Self::NoReference => write!(f, "the rule has no reference point; pass one"),
            Self::NeedsArchive => write!(
                f,
                "this rule remembers more than its members, so it cannot be called as \
                 rule(M, z); use it in an Archive"
            ),
            Self::Inconsistent(fault) => write!(f, "not an archive of this rule: {fault}"),
            Self::BadAnswer(fault) => write!(f, "the caller's function {fault}"),
            Self::Caller(error) => write!(f, "the caller's function failed: {error}"),
            Self::Interrupted => write!(f, "interrupted"),
            Self::Unsavable(cause) => write!(f, "cannot save the archive: {cause}"),
            Self::BadFile(cause) => write!(f, "cannot load the archive: {cause}"),
            Self::NewerFormat { found, supported } => write!(
                f,
                "the file has format version {found}, and this release reads up to {supported}; \
                 upgrade pareto-archive"
            ),
            Self::Io(error) => write!(f, "{error}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Caller(error) => Some(error.as_ref()),
            Self::Io(error) => Some(error),
            _ => None,
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}
