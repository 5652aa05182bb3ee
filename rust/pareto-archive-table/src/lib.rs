//! Reads the numbers of a text table, a block at a time, and keeps where each row lies.
//!
//! Text is UTF-8, or any bytes that agree with ASCII. Conversion to floats is `fast-float2`'s. The
//! splitting is done here, as CSV libraries know neither runs of blanks as a delimiter nor a quote
//! after a space, and do not tell where a row's own text lies or that a quote was left open.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod block;
mod column;
mod duration;
mod missing;
mod number;
mod quantity;
mod records;

pub use block::{Block, Format, Irregular};
pub use column::{Cause, CellType, Column, DURATION};
pub use missing::is_missing;
pub use number::{Notation, number};
pub use quantity::Quantity;
pub use records::{Cell, Error, Kind, MAX_COLUMNS, MAX_ROW_BYTES, Record, Records};
