//! The objectives of many rows at once.

use std::ops::{Range, RangeInclusive};

use crate::number::{Notation, number, trimmed};
use crate::records::{Cell, Error, Kind, Records};

/// What the rows of a table look like.
#[derive(Clone, Debug)]
pub struct Format {
    /// `None` for runs of blanks.
    pub delimiter: Option<u8>,
    /// How numbers are written.
    pub notation: Notation,
    /// How many cells a row may have. Those past the least number must be empty.
    pub widths: RangeInclusive<usize>,
    /// The columns to read, from 0.
    pub objectives: Vec<usize>,
    /// The header's trimmed cells, if any. A row that repeats them is passed over.
    pub header: Vec<Vec<u8>>,
}

/// Why a row has no point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// It has too few or too many cells.
    Width,
    /// This column is empty, NaN or text.
    NotNumber(usize),
    /// This column is a number only with another decimal mark.
    Notation(usize),
    /// This column is not UTF-8.
    Encoding(usize),
    /// It is the header again, in another order.
    Reordered,
}

impl FaultKind {
    /// Whether it shows that other rows may be misread, so that to skip it would hide the cause.
    pub fn is_fatal(self) -> bool {
        !matches!(self, Self::Width | Self::NotNumber(_))
    }
}

/// A row that has no point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The row within its block.
    pub row: usize,
    /// Why.
    pub kind: FaultKind,
}

/// The whole rows of a piece of text.
#[derive(Debug, Default)]
pub struct Block {
    /// The objectives, row after row. A row with a fault is all NaN.
    pub values: Vec<f64>,
    /// Where each row lies.
    pub spans: Vec<Range<usize>>,
    /// The line that each row starts on.
    pub lines: Vec<u64>,
    /// The rows that follow a blank line or a comment. The last may be in the next block.
    pub breaks: Vec<usize>,
    /// The number of comment lines.
    pub comments: usize,
    /// The first fault, and after it the first fatal one if that is another.
    pub faults: Vec<Fault>,
    /// The offset and the line number of the text that is left for the next block.
    pub rest: (usize, u64),
}

impl Format {
    /// Reads the whole rows of `text`. `is_last` says that no text follows.
    pub fn read(&self, text: &[u8], first_line: u64, is_last: bool) -> Result<Block, Error> {
        let mut records = Records::new(text, self.delimiter, first_line, is_last);
        let mut block = Block::default();
        while let Some(record) = records.advance()? {
            let row = block.spans.len();
            if record.kind != Kind::Row {
                block.comments += usize::from(record.kind == Kind::Comment);
                if block.breaks.last() != Some(&row) {
                    block.breaks.push(row);
                }
                continue;
            }
            if let Err(kind) = self.push_point(&records, &mut block.values) {
                block.values.truncate(row * self.objectives.len());
                let Some(kind) = self.unless_header(&records, kind) else { continue };
                block.values.resize((row + 1) * self.objectives.len(), f64::NAN);
                if block.faults.last().is_none_or(|last| kind.is_fatal() && !last.kind.is_fatal()) {
                    block.faults.push(Fault { row, kind });
                }
            }
            block.spans.push(record.span);
            block.lines.push(record.line);
        }
        block.rest = records.rest();
        Ok(block)
    }

    #[inline]
    fn push_point(&self, records: &Records<'_>, values: &mut Vec<f64>) -> Result<(), FaultKind> {
        let cells = records.cells();
        if !self.widths.contains(&cells.len())
            || !cells[*self.widths.start()..].iter().all(|cell| records.is_empty(cell))
        {
            return Err(FaultKind::Width);
        }
        for &column in &self.objectives {
            let cell = cells.get(column).ok_or(FaultKind::Width)?;
            let plain = cell.plain.filter(|_| !self.notation.decimal_comma);
            match plain.or_else(|| number(records.content(cell), self.notation)) {
                Some(value) if !value.is_nan() => values.push(value),
                _ => return Err(self.fault_in(records.content(cell), column)),
            }
        }
        Ok(())
    }

    #[cold]
    fn fault_in(&self, cell: &[u8], column: usize) -> FaultKind {
        let reads = |&notation: &Notation| number(cell, notation).is_some_and(|x| !x.is_nan());
        if trimmed(cell).is_none() {
            FaultKind::Encoding(column)
        } else if Notation::LENIENT.iter().any(reads) {
            FaultKind::Notation(column)
        } else {
            FaultKind::NotNumber(column)
        }
    }

    /// Files that were joined repeat their header.
    #[cold]
    fn unless_header(&self, records: &Records<'_>, kind: FaultKind) -> Option<FaultKind> {
        if records.cells().len() != self.header.len() {
            return Some(kind);
        }
        let text = |cell: &Cell| {
            let bytes = records.content(cell);
            trimmed(bytes).map_or(bytes.trim_ascii(), str::as_bytes)
        };
        let mut found: Vec<&[u8]> = records.cells().iter().map(text).collect();
        let mut header: Vec<&[u8]> = self.header.iter().map(Vec::as_slice).collect();
        if found == header {
            return None;
        }
        found.sort_unstable();
        header.sort_unstable();
        Some(if found == header { FaultKind::Reordered } else { kind })
    }
}
