//! A setting given once, or for each objective.

use crate::support::Error;
use crate::support::error::same_length;

/// One value for all objectives, or exactly one for each. Values, arrays, slices and vectors
/// convert.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(untagged))]
pub enum PerObjective<T> {
    /// The same for every objective.
    All(T),
    /// One for each objective, which fixes their number.
    Each(Vec<T>),
}

impl<T: Clone> PerObjective<T> {
    /// The number of objectives, if there is a value for each.
    pub fn n_objectives(&self) -> Option<usize> {
        match self {
            Self::All(_) => None,
            Self::Each(values) => Some(values.len()),
        }
    }

    pub(crate) fn values(&self) -> &[T] {
        match self {
            Self::All(value) => std::slice::from_ref(value),
            Self::Each(values) => values,
        }
    }

    /// A value for each of so many objectives.
    ///
    /// # Errors
    ///
    /// If it has a value for each of another number. The error calls it `name`.
    pub fn expand(&self, name: &'static str, n_objectives: usize) -> Result<Vec<T>, Error> {
        match self {
            Self::All(value) => Ok(vec![value.clone(); n_objectives]),
            Self::Each(values) => {
                same_length(name, n_objectives, values.len()).map(|()| values.clone())
            }
        }
    }
}

impl<T: Default> Default for PerObjective<T> {
    fn default() -> Self {
        Self::All(T::default())
    }
}

impl<T> From<T> for PerObjective<T> {
    fn from(value: T) -> Self {
        Self::All(value)
    }
}

impl<T> From<Vec<T>> for PerObjective<T> {
    fn from(values: Vec<T>) -> Self {
        Self::Each(values)
    }
}

impl<T, const K: usize> From<[T; K]> for PerObjective<T> {
    fn from(values: [T; K]) -> Self {
        Self::Each(values.into())
    }
}

impl<T: Clone> From<&[T]> for PerObjective<T> {
    fn from(values: &[T]) -> Self {
        Self::Each(values.into())
    }
}

impl<T: Clone> From<&Vec<T>> for PerObjective<T> {
    fn from(values: &Vec<T>) -> Self {
        Self::Each(values.clone())
    }
}

impl<T: Clone, const K: usize> From<&[T; K]> for PerObjective<T> {
    fn from(values: &[T; K]) -> Self {
        Self::Each(values.into())
    }
}
