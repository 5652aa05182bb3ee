//! Named values: how a rule's settings and state reach files and other languages.

use std::collections::BTreeMap;

use crate::points::PerObjective;
use crate::support::Error;

/// One named value of [`Fields`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field {
    /// A whole number.
    Count(u64),
    /// One real number.
    Number(f64),
    /// A list of real numbers.
    Numbers(Vec<f64>),
    /// A name.
    Word(String),
}

impl Field {
    /// Its kind and its value, for a message that refuses it.
    fn described(&self) -> String {
        match self {
            Self::Count(count) => format!("the whole number {count}"),
            Self::Number(number) => format!("the floating-point number {number:?}"),
            Self::Numbers(numbers) => format!("the list {numbers:?}"),
            Self::Word(word) => format!("the word {word:?}"),
        }
    }
}

/// Values by name.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Fields(BTreeMap<String, Field>);

impl Fields {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds or replaces a value.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Field>) -> Self {
        self.0.insert(name.into(), value.into());
        self
    }

    /// Adds a value if there is one.
    #[must_use]
    pub fn with_some(self, name: &str, value: Option<impl Into<Field>>) -> Self {
        value.into_iter().fold(self, |fields, value| fields.with(name, value))
    }

    /// All values, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Field)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Drops the values whose names begin with `prefix`.
    #[cfg(feature = "serde")]
    pub(crate) fn without_prefix(mut self, prefix: &str) -> Self {
        self.0.retain(|name, _| !name.starts_with(prefix));
        self
    }

    /// A value that may be absent, but not of another kind.
    ///
    /// # Errors
    ///
    /// If it is of another kind.
    pub fn get<T: FromField>(&self, name: &'static str) -> Result<Option<T>, Error> {
        let refusal = |field: &Field| Error::Setting {
            name,
            found: field.described(),
            expected: T::KIND.into(),
        };
        let read = |field| T::from_field(field).ok_or_else(|| refusal(field));
        self.0.get(name).map(read).transpose()
    }

    /// A value that must be there.
    ///
    /// # Errors
    ///
    /// If it is absent, or of another kind.
    pub fn require<T: FromField>(&self, name: &'static str) -> Result<T, Error> {
        self.get(name)?.ok_or_else(|| Error::setting(name, format_args!("absent"), T::KIND))
    }
}

/// A type that [`Fields::get`] can read.
pub trait FromField: Sized {
    /// How an error describes the type.
    const KIND: &'static str;

    /// The value, if the field is of this kind.
    fn from_field(field: &Field) -> Option<Self>;
}

macro_rules! field_type {
    ($type:ty, $kind:literal, $value:ident => $field:expr, { $($pattern:pat => $read:expr),+ }) => {
        impl From<$type> for Field {
            fn from($value: $type) -> Self {
                $field
            }
        }

        impl FromField for $type {
            const KIND: &'static str = $kind;

            fn from_field(field: &Field) -> Option<Self> {
                match field {
                    $($pattern => $read,)+
                    _ => None,
                }
            }
        }
    };
}

field_type!(u64, "a whole number", count => Self::Count(count), {
    Field::Count(count) => Some(*count)
});
field_type!(usize, "a whole number", count => Self::Count(count as u64), {
    Field::Count(count) => usize::try_from(*count).ok()
});
field_type!(f64, "a number", number => Self::Number(number), {
    Field::Number(number) => Some(*number),
    Field::Count(count) => Some(*count as f64)
});
field_type!(Vec<f64>, "a list of numbers", numbers => Self::Numbers(numbers), {
    Field::Numbers(numbers) => Some(numbers.clone())
});
field_type!(String, "a name", word => Self::Word(word), {
    Field::Word(word) => Some(word.clone())
});
field_type!(PerObjective<f64>, "a number or a list of numbers", value => match value {
    PerObjective::All(number) => Self::Number(number),
    PerObjective::Each(numbers) => Self::Numbers(numbers),
}, {
    Field::Numbers(numbers) => Some(PerObjective::Each(numbers.clone())),
    single @ (Field::Number(_) | Field::Count(_)) => f64::from_field(single).map(PerObjective::All)
});

impl From<&str> for Field {
    fn from(word: &str) -> Self {
        Self::Word(word.into())
    }
}
