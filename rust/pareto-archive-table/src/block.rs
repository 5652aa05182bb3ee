//! The numbers of many rows at once.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use crate::column::{Cause, Column, is_number_somehow};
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
    /// For each column up to the last of numbers, whether it is one of numbers. A shorter row than
    /// `widths` allows is read if it starts in just that way. If this is empty, none is.
    pub leading_numbers: Vec<bool>,
    /// Whether that holds for a longer row too, as when a solver adds a remark to some lines.
    pub takes_remarks: bool,
    /// The columns to read, each with its place from 0.
    pub columns: Vec<(usize, Column)>,
    /// How many of the first `columns` a row needs, to be a result.
    pub n_needed: usize,
    /// The places of the columns whose text sorts the rows into groups.
    pub keys: Vec<usize>,
    /// The header's trimmed cells, if any. A row that repeats them is passed over.
    pub header: Vec<Vec<u8>>,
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
    /// Rows that go on with words after their numbers.
    pub remarks: Vec<u64>,
}

/// The whole rows of a piece of text.
#[derive(Debug, Default)]
pub struct Block {
    /// What each of the columns gives, row after row, or NaN.
    pub values: Vec<f64>,
    /// For each value, the [`Cause`] of its being NaN, or 0. Empty if none is.
    pub causes: Vec<u8>,
    /// Where each row lies.
    pub spans: Vec<Range<usize>>,
    /// The line that each row starts on.
    pub lines: Vec<u64>,
    /// For each row, a number from 0 that it shares with the rows that have the same key cells.
    /// The numbers rise in the order of first appearance. Empty if there are no key columns.
    pub groups: Vec<u64>,
    /// The key cells of each of those numbers in turn. None stands for one that a row lacks.
    pub keys: Vec<Option<Cell>>,
    /// The rows that follow an empty line. The last may be in the next block.
    pub after_gaps: Vec<usize>,
    /// The rows that follow a comment, in the same way.
    pub after_comments: Vec<usize>,
    /// What the user should be told of.
    pub irregular: Irregular,
    /// The offset and the line number of the text that is left for the next block.
    pub rest: (usize, u64),
}

impl Block {
    #[cold]
    fn push_fault(&mut self, cause: Cause) {
        self.causes.resize(self.values.len(), 0);
        self.causes.push(cause as u8);
        self.values.push(f64::NAN);
    }

    fn truncate(&mut self, n_values: usize) {
        self.values.truncate(n_values);
        self.causes.truncate(n_values);
    }
}

impl Format {
    /// Reads the whole rows of `text`. `is_last` says that no text follows.
    pub fn read(&self, text: &[u8], first_line: u64, is_last: bool) -> Result<Block, Error> {
        let mut records = Records::new(text, self.delimiter, first_line, is_last);
        let mut block = Block::default();
        let mut groups = HashMap::new();
        let header_has_numbers = self.needed().iter().all(|(place, column)| {
            self.header.get(*place).is_some_and(|name| column.read(name).is_ok())
        });
        while let Some(record) = records.advance()? {
            if record.kind != Kind::Row {
                self.pass_over(record.kind, &text[record.span], record.line, &mut block);
                continue;
            }
            let (start, width) = (block.values.len(), records.cells().len());
            let is_short = width < self.n_columns.min(*self.widths.end());
            // A short row that the file ends in may have been cut in the middle of a number.
            let fits = self.fits(&records) && !(is_short && record.span.end == text.len());
            let is_result = fits && self.push_values(&records, &mut block);
            let as_header = match is_result {
                true => (header_has_numbers && self.is_numbered_header(&records)).then_some(true),
                false => self.header_order(&records),
            };
            if as_header == Some(true) {
                block.truncate(start);
                block.irregular.headers.push(record.line);
                continue;
            } else if as_header.is_some() || !fits {
                block.truncate(start);
                let cause = if as_header.is_some() { Cause::Reordered } else { Cause::Width };
                self.columns.iter().for_each(|_| block.push_fault(cause));
            } else if is_result && is_short {
                block.irregular.short_rows.push(record.line);
            } else if is_result && width > *self.widths.end() {
                block.irregular.remarks.push(record.line);
            }
            if !self.keys.is_empty() {
                self.push_group(&records, &mut groups, &mut block);
            }
            block.spans.push(record.span);
            block.lines.push(record.line);
        }
        if !block.causes.is_empty() {
            block.causes.resize(block.values.len(), 0);
        }
        block.rest = records.rest();
        Ok(block)
    }

    fn needed(&self) -> &[(usize, Column)] {
        &self.columns[..self.n_needed]
    }

    /// Whether the row's cells can be taken to stand in their columns.
    #[inline(always)]
    fn fits(&self, records: &Records<'_>) -> bool {
        let cells = records.cells();
        if !self.widths.contains(&cells.len()) {
            let may_fit = self.takes_remarks || cells.len() <= self.n_columns;
            return may_fit && self.starts_as_usual(records);
        }
        cells.iter().skip(self.n_columns).all(|cell| records.is_empty(cell))
    }

    /// Whether the numbers are in their places, and no other follows them.
    #[cold]
    fn starts_as_usual(&self, records: &Records<'_>) -> bool {
        let is_number = |cell: &Cell| is_number_somehow(records.content(cell));
        let (found, usual) = (records.cells().iter().map(is_number), &self.leading_numbers);
        let keys_are_there = self.keys.iter().all(|&place| place < records.cells().len());
        let expected = usual.iter().copied().chain([false]);
        !usual.is_empty()
            && keys_are_there
            && found.chain([false]).take(usual.len() + 1).eq(expected)
    }

    /// Returns whether the row has all the values that it needs.
    #[inline(always)]
    fn push_values(&self, records: &Records<'_>, block: &mut Block) -> bool {
        let mut is_result = true;
        for (number, (place, column)) in self.columns.iter().enumerate() {
            let value = match records.cells().get(*place) {
                Some(&Cell { plain: Some(value), .. }) if column.is_plain() => Ok(value),
                Some(cell) => column.read(records.content(cell)),
                None => Err(Cause::Absent),
            };
            match value {
                Ok(value) => block.values.push(value),
                Err(cause) => {
                    is_result &= number >= self.n_needed;
                    block.push_fault(cause);
                }
            }
        }
        is_result
    }

    #[inline(never)]
    fn push_group<'a>(
        &self,
        records: &Records<'a>,
        groups: &mut HashMap<Vec<&'a [u8]>, u64>,
        block: &mut Block,
    ) {
        let cells = self.keys.iter().map(|&place| records.cells().get(place));
        let key = cells.clone().map(|cell| cell.map_or(&[][..], |c| trimmed_cell(records, c)));
        let next = groups.len() as u64;
        let group = *groups.entry(key.collect()).or_insert(next);
        if group == next {
            block.keys.extend(cells.map(Option::<&Cell>::cloned));
        }
        block.groups.push(group);
    }

    #[cold]
    fn pass_over(&self, kind: Kind, text: &[u8], line: u64, block: &mut Block) {
        let row = block.spans.len();
        if kind == Kind::Comment && self.holds_row(text) {
            block.irregular.rows_in_comments.push(line);
            // Its first cell may be a label, and then it is not meant to part two sets.
            if self.needed().iter().all(|(place, _)| *place > 0) {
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
            && self.fits(&records)
            && self.push_values(&records, &mut Block::default())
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

    /// Files that were joined repeat their header. If the row has the header's cells, this says
    /// whether they are in the same order.
    #[cold]
    fn header_order(&self, records: &Records<'_>) -> Option<bool> {
        if records.cells().len() != self.header.len() {
            return None;
        }
        let mut found: Vec<&[u8]> =
            records.cells().iter().map(|cell| trimmed_cell(records, cell)).collect();
        let mut header: Vec<&[u8]> = self.header.iter().map(Vec::as_slice).collect();
        if found == header {
            return Some(true);
        }
        found.sort_unstable();
        header.sort_unstable();
        (found == header).then_some(false)
    }
}

fn trimmed_cell<'a>(records: &Records<'a>, cell: &Cell) -> &'a [u8] {
    let bytes = records.content(cell);
    trimmed(bytes).map_or(bytes.trim_ascii(), str::as_bytes)
}
