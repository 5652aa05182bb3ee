//! Reading one cell of a column.

use crate::duration::seconds;
use crate::missing::is_missing;
use crate::number::{Notation, number, trimmed};
use crate::quantity::Quantity;

/// The unit of a column of durations, which are read as seconds.
pub const DURATION: &str = "h:mm:ss";

/// How R, pandas, databases and spreadsheets write that a label is missing. Other words for it,
/// such as `none`, are often labels themselves.
const MISSING_LABELS: [&str; 10] =
    ["", "NA", "<NA>", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"];
/// A whole number with more digits than this may not fit 64 bits.
const MOST_WHOLE_DIGITS: usize = 18;

/// What to make of the cells of one column. Each gives a number.
#[derive(Clone, Debug)]
pub enum Column {
    /// The cell's own value.
    Numbers {
        /// Its decimal mark.
        notation: Notation,
        /// The unit that every cell must have, as in [`Quantity::unit`], or [`DURATION`].
        unit: String,
    },
    /// 1 if the cell is one of these texts, and else 0.
    Matches(Vec<String>),
    /// The cell's [`CellType`].
    Types(Notation),
}

/// The narrowest type that holds a cell. That of a column is the greatest of its cells'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellType {
    /// It holds no value.
    Missing = 0,
    /// A whole number.
    Whole = 1,
    /// Any other number.
    Number = 2,
    /// Anything else, and digits that would change as a number, such as `007`.
    Text = 3,
}

/// Why a cell gives no value. The command's `Cause` has the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It is empty, NaN, or a word such as `failed`.
    Missing = 1,
    /// The row ends before it.
    Absent = 2,
    /// It has digits, but is no number.
    Unreadable = 3,
    /// The row has too few or too many cells to tell which is which.
    Width = 4,
    /// It is a number only with another decimal mark.
    Notation = 5,
    /// The column has a unit, and this cell has another or none.
    Unit = 6,
    /// It is not UTF-8.
    Encoding = 7,
    /// The row is the header again, in another order.
    Reordered = 8,
}

impl Column {
    /// What the cell gives, which is never NaN.
    #[inline(never)]
    pub fn read(&self, cell: &[u8]) -> Result<f64, Cause> {
        match self {
            Self::Numbers { notation, unit } => value(cell, *notation, unit),
            Self::Matches(texts) => matches(cell, texts).map(f64::from),
            Self::Types(notation) => Ok(f64::from(type_of(cell, *notation) as u8)),
        }
    }

    /// Whether a number in C's spelling gives just its value.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self, Self::Numbers { notation, unit } if !notation.decimal_comma && unit.is_empty())
    }
}

fn value(cell: &[u8], notation: Notation, unit: &str) -> Result<f64, Cause> {
    match number(cell, notation) {
        Some(value) if value.is_nan() => Err(Cause::Missing),
        // Infinity is the same in any unit.
        Some(value) if unit.is_empty() || value.is_infinite() => Ok(value),
        Some(_) => Err(Cause::Unit),
        None => quantity(cell, notation, unit),
    }
}

fn quantity(cell: &[u8], notation: Notation, unit: &str) -> Result<f64, Cause> {
    let text = trimmed(cell).ok_or(Cause::Encoding)?;
    if is_number_somehow(cell) {
        return Err(Cause::Notation);
    }
    if unit == DURATION
        && let Some(seconds) = seconds(text)
    {
        return Ok(seconds);
    }
    match Quantity::of(cell).filter(|found| is_number_somehow(found.number.as_bytes())) {
        Some(found) if found.unit == unit => {
            number(found.number.as_bytes(), notation).ok_or(Cause::Notation)
        }
        Some(_) if !unit.is_empty() => Err(Cause::Unit),
        _ if is_missing(text) || !text.contains(char::is_numeric) => Err(Cause::Missing),
        _ => Err(Cause::Unreadable),
    }
}

pub(crate) fn is_number_somehow(cell: &[u8]) -> bool {
    Notation::LENIENT.iter().any(|&notation| number(cell, notation).is_some())
}

fn matches(cell: &[u8], texts: &[String]) -> Result<bool, Cause> {
    match trimmed(cell) {
        Some(found) if texts.iter().any(|text| text == found) => Ok(true),
        Some(found) if MISSING_LABELS.contains(&found) => Err(Cause::Missing),
        None if !texts.iter().all(|text| text.is_ascii()) => Err(Cause::Encoding),
        _ => Ok(false),
    }
}

fn type_of(cell: &[u8], notation: Notation) -> CellType {
    let Some(text) = trimmed(cell) else { return CellType::Text };
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let is_label =
            digits.len() > MOST_WHOLE_DIGITS || (text.len() > 1 && text.starts_with('0'));
        return if is_label { CellType::Text } else { CellType::Whole };
    }
    match number(cell, notation) {
        Some(value) if !value.is_nan() => CellType::Number,
        None if !text.is_empty() && !is_missing(text) => CellType::Text,
        _ => CellType::Missing,
    }
}
