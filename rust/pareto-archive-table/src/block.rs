//! The numbers of many rows at once.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use crate::column::{CellFault, Column};
use crate::number::trimmed;
use crate::records::{Cell, Error, Kind, Records};

/// What the rows of a table look like, and what to take from them.
#[derive(Clone, Debug)]
pub struct Format {
    /// `None` for runs of blanks.
    pub delimiter: Option<u8>,
    /// The number of columns. Any cell past them must be empty.
    pub n_columns: usize,
    /// How many cells a row may have.
    pub widths: RangeInclusive<usize>,
    /// The columns to read as numbers, each with its place from 0.
    pub numbers: Vec<(usize, Column)>,
    /// The places of the columns whose text sorts the rows into groups.
    pub keys: Vec<usize>,
    /// The header's trimmed cells, if any. A row that repeats them is passed over.
    pub header: Vec<Vec<u8>>,
}

/// Why a row has no point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// It has too few or too many cells.
    Width,
    /// The cell at this place gives no value.
    Cell(usize, CellFault),
    /// It is the header again, in another order.
    Reordered,
}

impl FaultKind {
    /// Whether it shows that other rows may be misread, so that to skip it would hide the cause.
    pub fn is_fatal(self) -> bool {
        !matches!(self, Self::Width | Self::Cell(_, CellFault::NotNumber))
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

/// The lines that were not read as ordinary rows, by their numbers, so that the user can be told.
#[derive(Debug, Default)]
pub struct Irregular {
    /// Comments.
    pub comments: Vec<u64>,
    /// Comments that would be whole rows without their mark, such as `#2 6.5 7.5`.
    pub rows_in_comments: Vec<u64>,
    /// Repeats of the header.
    pub headers: Vec<u64>,
    /// Rows that lack their last cells, and were read all the same.
    pub short_rows: Vec<u64>,
}

/// The whole rows of a piece of text.
#[derive(Debug, Default)]
pub struct Block {
    /// The numbers, row after row. A row with a fault is all NaN.
    pub values: Vec<f64>,
    /// Where each row lies.
    pub spans: Vec<Range<usize>>,
    /// The line that each row starts on.
    pub lines: Vec<u64>,
    /// For each row, a number from 0 that it shares with the rows that have the same key cells.
    /// The numbers rise in the order of first appearance. Empty if there are no key columns.
    pub groups: Vec<u64>,
    /// The rows that follow an empty line. The last may be in the next block.
    pub after_gaps: Vec<usize>,
    /// The rows that follow a comment, in the same way.
    pub after_comments: Vec<usize>,
    /// What the user should be told of.
    pub irregular: Irregular,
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
        let mut groups = HashMap::new();
        let header_has_numbers = self.numbers.iter().all(|(place, column)| {
            self.header.get(*place).is_some_and(|name| column.read(name).is_ok())
        });
        while let Some(record) = records.advance()? {
            let row = block.spans.len();
            if record.kind != Kind::Row {
                self.pass_over(record.kind, &text[record.span], record.line, &mut block);
                continue;
            }
            let is_short = records.cells().len() < self.n_columns;
            // A short row that the file ends in may have been cut in the middle of a number.
            let pushed = if is_short && record.span.end == text.len() {
                Err(FaultKind::Width)
            } else {
                self.push_point(&records, &mut block.values)
            };
            if let Err(kind) = pushed {
                block.values.truncate(row * self.numbers.len());
                let Some(kind) = self.unless_header(&records, kind) else {
                    block.irregular.headers.push(record.line);
                    continue;
                };
                block.values.resize((row + 1) * self.numbers.len(), f64::NAN);
                if block.faults.last().is_none_or(|last| kind.is_fatal() && !last.kind.is_fatal()) {
                    block.faults.push(Fault { row, kind });
                }
            } else if header_has_numbers && self.is_numbered_header(&records) {
                block.values.truncate(row * self.numbers.len());
                block.irregular.headers.push(record.line);
                continue;
            } else if is_short {
                block.irregular.short_rows.push(record.line);
            }
            if !self.keys.is_empty() {
                let next = groups.len() as u64;
                block.groups.push(*groups.entry(self.key_of(&records)).or_insert(next));
            }
            block.spans.push(record.span);
            block.lines.push(record.line);
        }
        block.rest = records.rest();
        Ok(block)
    }

    #[inline(always)]
    fn push_point(&self, records: &Records<'_>, values: &mut Vec<f64>) -> Result<(), FaultKind> {
        let cells = records.cells();
        if !self.widths.contains(&cells.len())
            || (cells.len() > self.n_columns
                && !cells[self.n_columns..].iter().all(|cell| records.is_empty(cell)))
        {
            return Err(FaultKind::Width);
        }
        for (place, column) in &self.numbers {
            let cell = cells.get(*place).ok_or(FaultKind::Width)?;
            values.push(match cell.plain {
                Some(value) if !column.notation.decimal_comma && column.unit.is_empty() => value,
                _ => column
                    .read(records.content(cell))
                    .map_err(|fault| FaultKind::Cell(*place, fault))?,
            });
        }
        Ok(())
    }

    #[inline(never)]
    fn key_of<'a>(&self, records: &Records<'a>) -> Vec<&'a [u8]> {
        let cell = |&place: &usize| records.cells().get(place);
        self.keys
            .iter()
            .map(|place| cell(place).map_or(&[][..], |c| trimmed_cell(records, c)))
            .collect()
    }

    #[cold]
    fn pass_over(&self, kind: Kind, text: &[u8], line: u64, block: &mut Block) {
        let row = block.spans.len();
        if kind == Kind::Comment && self.holds_row(text) {
            block.irregular.rows_in_comments.push(line);
            // Its first cell may be a label, and then it is not meant to part two sets.
            if self.numbers.iter().all(|(place, _)| *place > 0) {
                return;
            }
        } else if kind == Kind::Comment {
            block.irregular.comments.push(line);
        }
        let starts =
            if kind == Kind::Blank { &mut block.after_gaps } else { &mut block.after_comments };
        if starts.last() != Some(&row) {
            starts.push(row);
        }
    }

    /// Whether a comment has a row's cells straight after its mark.
    fn holds_row(&self, comment: &[u8]) -> bool {
        let ([b'#' | b'%', rest @ ..] | [b'/', b'/', rest @ ..]) = comment.trim_ascii_start()
        else {
            return false;
        };
        let mut records = Records::new(rest, self.delimiter, 1, true);
        !rest.starts_with(b" ")
            && records.advance().is_ok()
            && records.cells().len() >= self.n_columns
            && self.push_point(&records, &mut Vec::new()).is_ok()
    }

    /// A header such as `,0,1` reads as a row of numbers when files are joined. One that holds
    /// nothing but numbers cannot be told from a row, and stays one.
    #[cold]
    fn is_numbered_header(&self, records: &Records<'_>) -> bool {
        let cells = records.cells();
        let is_name = |(cell, name): (&Cell, &Vec<u8>)| records.content(cell) == name;
        cells.len() == self.header.len()
            && cells.iter().zip(&self.header).all(is_name)
            && cells.iter().any(|cell| cell.plain.is_none())
    }

    /// Files that were joined repeat their header.
    #[cold]
    fn unless_header(&self, records: &Records<'_>, kind: FaultKind) -> Option<FaultKind> {
        if records.cells().len() != self.header.len() {
            return Some(kind);
        }
        let mut found: Vec<&[u8]> =
            records.cells().iter().map(|cell| trimmed_cell(records, cell)).collect();
        let mut header: Vec<&[u8]> = self.header.iter().map(Vec::as_slice).collect();
        if found == header {
            return None;
        }
        found.sort_unstable();
        header.sort_unstable();
        Some(if found == header { FaultKind::Reordered } else { kind })
    }
}

fn trimmed_cell<'a>(records: &Records<'a>, cell: &Cell) -> &'a [u8] {
    let bytes = records.content(cell);
    trimmed(bytes).map_or(bytes.trim_ascii(), str::as_bytes)
}
