//! Splitting text into records, and records into cells.

use std::fmt;
use std::ops::Range;

use memchr::{memchr, memchr2};

use crate::number::{plain_prefix, trimmed};

/// The longest row, in bytes, with any line breaks inside its quotes.
pub const MAX_ROW_BYTES: usize = 4 << 20;
/// The most cells in a row.
pub const MAX_COLUMNS: usize = 100_000;

/// They start like a comment, but stand where a number should.
const SPREADSHEET_ERRORS: [&[u8]; 7] =
    [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#NUM!", b"#REF!", b"#NAME?", b"#NULL!"];

/// Why nothing from this line on can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The row that starts on this line is past [`MAX_ROW_BYTES`].
    TooLong(u64),
    /// The row that starts on this line is past [`MAX_COLUMNS`].
    TooWide(u64),
    /// A quote in the row that starts on this line has no proper end.
    OpenQuote(u64),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong(line) => write!(
                f,
                "line {line}: the row is longer than the limit of {} MiB; is this a table, and \
                 are its quotes closed?",
                MAX_ROW_BYTES >> 20
            ),
            Self::TooWide(line) => {
                write!(f, "line {line}: the row has more than the limit of {MAX_COLUMNS} columns")
            }
            Self::OpenQuote(line) => {
                write!(f, "line {line}: a quote is opened and not closed; close it or remove it")
            }
        }
    }
}

impl std::error::Error for Error {}

/// What a record is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Cells, of which at least one holds something.
    Row,
    /// Nothing but blanks and delimiters.
    Blank,
    /// A line that starts with `#`, `%` or `//`, unless that is the start of a label.
    Comment,
}

/// A line, or several if line breaks are quoted.
#[derive(Clone, Debug)]
pub struct Record {
    /// What it is.
    pub kind: Kind,
    /// The number of its first line.
    pub line: u64,
    /// Where it lies, without its line end.
    pub span: Range<usize>,
}

/// A cell of the latest record.
#[derive(Clone, Debug)]
pub struct Cell {
    /// Where it lies, without the quotes around it.
    pub span: Range<usize>,
    /// Whether it was in quotes, so that two quotes inside stand for one.
    pub quoted: bool,
    /// Its value, if it was found on the way to be a finite number in C's spelling.
    pub(crate) plain: Option<f64>,
}

/// A cursor over the whole records of a text. Any of LF, CR, CR LF and CR CR LF ends a line.
#[derive(Debug)]
pub struct Records<'a> {
    text: &'a [u8],
    delimiter: Option<u8>,
    is_last: bool,
    has_comments: bool,
    position: usize,
    line: u64,
    cells: Vec<Cell>,
}

/// What splitting found: where a record or cell ends, or `None` if more text is needed to tell.
type End = Result<Option<usize>, Error>;

impl<'a> Records<'a> {
    /// With no `delimiter`, runs of blanks part the cells. `is_last` says that no text follows.
    ///
    /// A delimiter must be a byte that no number holds.
    pub fn new(text: &'a [u8], delimiter: Option<u8>, first_line: u64, is_last: bool) -> Self {
        let (position, line, cells) = (0, first_line, Vec::new());
        Self { text, delimiter, is_last, has_comments: true, position, line, cells }
    }

    /// A cursor over a text that is known to be one row, whatever it starts with.
    pub fn of_row(text: &'a [u8], delimiter: Option<u8>) -> Self {
        Self { has_comments: false, ..Self::new(text, delimiter, 1, true) }
    }

    /// The offset and the line number of the first record not yet returned.
    pub fn rest(&self) -> (usize, u64) {
        (self.position, self.line)
    }

    /// The cells of the latest record. A comment has none.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub(crate) fn content(&self, cell: &Cell) -> &'a [u8] {
        &self.text[cell.span.clone()]
    }

    pub(crate) fn is_empty(&self, cell: &Cell) -> bool {
        cell.plain.is_none() && trimmed(self.content(cell)).is_some_and(str::is_empty)
    }

    /// The next record, or `None` if the text holds no more whole ones.
    pub fn advance(&mut self) -> Result<Option<Record>, Error> {
        let (start, line) = self.rest();
        if start == self.text.len() {
            return Ok(None);
        }
        self.cells.clear();
        let first = self.skip_blanks(start);
        let is_comment = self.has_comments
            && (self.starts_hash_comment(first) || self.starts_other_comment(first));
        let end = if is_comment { Some(self.line_end(start)) } else { self.split(start)? };
        if end.unwrap_or(self.text.len()) - start > MAX_ROW_BYTES {
            return Err(Error::TooLong(line));
        }
        let Some((end, next)) = end.and_then(|end| Some((end, self.next_line(end)?))) else {
            return Ok(None);
        };
        let quoted = self.cells.iter().filter(|cell| cell.quoted);
        self.line += 1 + quoted.map(|cell| line_breaks(self.content(cell))).sum::<u64>();
        self.position = next;
        let kind = if is_comment {
            Kind::Comment
        } else if self.cells.iter().all(|cell| self.is_empty(cell)) {
            Kind::Blank
        } else {
            Kind::Row
        };
        Ok(Some(Record { kind, line, span: start..end }))
    }

    /// Between delimiters, `#1` and `#ff0000` are labels.
    #[inline]
    fn starts_hash_comment(&self, at: usize) -> bool {
        let rest = &self.text[at..];
        if rest.first() != Some(&b'#') || SPREADSHEET_ERRORS.iter().any(|e| rest.starts_with(e)) {
            return false;
        }
        self.delimiter.is_none_or(|delimiter| {
            rest.get(1) == Some(&b' ')
                || memchr(delimiter, &self.text[at..self.line_end(at)]).is_none()
        })
    }

    /// MATLAB and COCO start a comment with `%`, and Java programs with `//`. But `%CPU` may name a
    /// column and `//host/file` may label a row, so the rest of the line must bear the mark out.
    #[inline]
    fn starts_other_comment(&self, at: usize) -> bool {
        if !matches!(self.text[at..], [b'%', ..] | [b'/', b'/', ..]) {
            return false;
        }
        let line = &self.text[at..self.line_end(at)];
        let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
        let after_mark = line.iter().find(|&&byte| byte != line[0]);
        let (stands_alone, has_setting) = (after_mark.is_none_or(is_blank), line.contains(&b'='));
        match self.delimiter {
            Some(delimiter) => !line.contains(&delimiter) || (stands_alone && has_setting),
            None => stands_alone || has_setting || !line.trim_ascii_end().iter().any(is_blank),
        }
    }

    fn split(&mut self, start: usize) -> End {
        let mut at = start;
        loop {
            let first = self.skip_blanks(at);
            let ends_row =
                || self.ends_line(first) || (at > start && self.starts_hash_comment(first));
            if self.delimiter.is_none() && ends_row() {
                return Ok(Some(self.line_end(first)));
            }
            if self.cells.len() == MAX_COLUMNS {
                return Err(Error::TooWide(self.line));
            }
            let end = if self.text.get(first) == Some(&b'"') {
                let Some(end) = self.take_quoted(at, first)? else { return Ok(None) };
                end
            } else {
                self.take_bare(at, first)
            };
            if self.ends_line(end) {
                return Ok(Some(end));
            }
            at = end + 1;
        }
    }

    /// `first` is where the cell that starts `at` stops being blank.
    #[inline]
    fn take_bare(&mut self, at: usize, first: usize) -> usize {
        let plain = plain_prefix(&self.text[first..]).filter(|(_, n)| self.ends_cell(first + n));
        let end = plain.map_or_else(|| self.cell_end(first), |(_, length)| first + length);
        let start = if self.delimiter.is_some() { at } else { first };
        self.cells.push(Cell { span: start..end, quoted: false, plain: plain.map(|p| p.0) });
        end
    }

    fn take_quoted(&mut self, at: usize, opening: usize) -> End {
        let mut closing = opening + 1;
        loop {
            match memchr(b'"', &self.text[closing..]) {
                Some(offset) => closing += offset,
                None if self.is_last => return Err(Error::OpenQuote(self.line)),
                None => return Ok(None),
            }
            if self.text.get(closing + 1) != Some(&b'"') {
                break;
            }
            closing += 2;
        }
        let span = opening + 1..closing;
        let end =
            if self.delimiter.is_some() { self.skip_blanks(closing + 1) } else { closing + 1 };
        if self.ends_cell(end) {
            self.cells.push(Cell { span, quoted: true, plain: None });
            return Ok(Some(end));
        }
        // Text after the quotes makes them part of a label, unless they have swallowed a line.
        if line_breaks(&self.text[span]) > 0 {
            return Err(Error::OpenQuote(self.line));
        }
        let (start, end) =
            (if self.delimiter.is_some() { at } else { opening }, self.cell_end(end));
        self.cells.push(Cell { span: start..end, quoted: false, plain: None });
        Ok(Some(end))
    }

    #[inline]
    fn skip_blanks(&self, from: usize) -> usize {
        let is_blank = |&&byte: &&u8| matches!(byte, b' ' | b'\t') && Some(byte) != self.delimiter;
        from + self.text[from..].iter().take_while(is_blank).count()
    }

    #[inline]
    fn ends_line(&self, at: usize) -> bool {
        matches!(self.text.get(at), None | Some(b'\n' | b'\r'))
    }

    #[inline]
    fn ends_cell(&self, at: usize) -> bool {
        self.ends_line(at)
            || self.delimiter.map_or(matches!(self.text[at], b' ' | b'\t'), |d| self.text[at] == d)
    }

    fn cell_end(&self, from: usize) -> usize {
        (from..self.text.len()).find(|&at| self.ends_cell(at)).unwrap_or(self.text.len())
    }

    fn line_end(&self, from: usize) -> usize {
        memchr2(b'\n', b'\r', &self.text[from..]).map_or(self.text.len(), |offset| from + offset)
    }

    fn next_line(&self, end: usize) -> Option<usize> {
        match self.text[end..] {
            [] | [b'\r'] | [b'\r', b'\r'] if !self.is_last => None,
            [] => Some(end),
            _ => Some(end + line_end_length(&self.text[end..])),
        }
    }
}

fn line_end_length(text: &[u8]) -> usize {
    match text {
        // What a program on Windows leaves when it writes CR LF in text mode.
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        _ => 1,
    }
}

fn line_breaks(mut text: &[u8]) -> u64 {
    let mut count = 0;
    while let Some(at) = memchr2(b'\n', b'\r', text) {
        text = &text[at + line_end_length(&text[at..])..];
        count += 1;
    }
    count
}
