//! Reading one cell of a column of numbers.

use crate::number::{Notation, number, trimmed};
use crate::quantity::Quantity;

/// How the numbers of one column are written.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its decimal mark.
    pub notation: Notation,
    /// The unit that every cell must have, as in [`Quantity::unit`].
    pub unit: String,
}

/// Why a cell gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellFault {
    /// It is empty, NaN or text.
    NotNumber,
    /// It is a number only with another decimal mark.
    Notation,
    /// The column has a unit, and this cell has another or none.
    Unit,
    /// It is not UTF-8.
    Encoding,
}

impl Column {
    /// The cell's value, which is never NaN.
    #[inline(never)]
    pub fn read(&self, cell: &[u8]) -> Result<f64, CellFault> {
        match number(cell, self.notation) {
            Some(value) if value.is_nan() => Err(CellFault::NotNumber),
            // Infinity is the same in any unit.
            Some(value) if self.unit.is_empty() || value.is_infinite() => Ok(value),
            Some(_) => Err(CellFault::Unit),
            None => self.read_quantity(cell),
        }
    }

    fn read_quantity(&self, cell: &[u8]) -> Result<f64, CellFault> {
        let reads_somehow = |text: &[u8]| {
            Notation::LENIENT.iter().any(|&notation| number(text, notation).is_some())
        };
        if trimmed(cell).is_none() {
            return Err(CellFault::Encoding);
        }
        if reads_somehow(cell) {
            return Err(CellFault::Notation);
        }
        let quantity = Quantity::of(cell).filter(|found| reads_somehow(found.number.as_bytes()));
        match quantity {
            Some(found) if found.unit == self.unit => {
                number(found.number.as_bytes(), self.notation).ok_or(CellFault::Notation)
            }
            Some(_) if !self.unit.is_empty() => Err(CellFault::Unit),
            _ => Err(CellFault::NotNumber),
        }
    }
}
