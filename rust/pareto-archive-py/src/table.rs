//! Reading tables, for the command line.

use std::ops::Range;

use numpy::PyArray2;
use pareto_archive_table::{self as table, Cell, FaultKind, Format, Kind, Notation, Records};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::convert;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("MAX_ROW_BYTES", table::MAX_ROW_BYTES)?;
    module.add("MAX_COLUMNS", table::MAX_COLUMNS)?;
    module.add_class::<TableFormat>()?;
    module.add_class::<TableBlock>()?;
    module.add_function(wrap_pyfunction!(table_number, module)?)?;
    module.add_function(wrap_pyfunction!(table_rows, module)?)
}

fn raised(error: table::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Bytes that are not UTF-8 become surrogates, so that they matter only if they are shown.
fn text<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyString>> {
    PyString::from_bytes(py, bytes).or_else(|_| {
        let bytes = PyBytes::new(py, bytes);
        PyString::from_encoded_object(&bytes, Some(c"utf-8"), Some(c"surrogateescape"))
    })
}

fn cell_text<'py>(py: Python<'py>, data: &[u8], cell: &Cell) -> PyResult<Bound<'py, PyAny>> {
    let content = &data[cell.span.clone()];
    let found = text(py, content)?.into_any();
    if cell.quoted && content.contains(&b'"') {
        return found.call_method1("replace", ("\"\"", "\""));
    }
    Ok(found)
}

/// A space stands for runs of blanks.
fn delimiter_byte(delimiter: char) -> Option<u8> {
    (delimiter != ' ').then_some(delimiter as u8)
}

/// A cell's value, with thousands marks allowed, or None.
#[pyfunction]
fn table_number(cell: &Bound<'_, PyString>, decimal: char) -> Option<f64> {
    let notation = Notation { decimal_comma: decimal == ',', thousands: true };
    table::number(cell.to_str().ok()?.as_bytes(), notation)
}

/// A row's line, its place, its cells, and the place of a comment straight above it.
type Row<'py> = (u64, (usize, usize), Vec<Bound<'py, PyAny>>, Option<(usize, usize)>);

/// The first rows, until there are `most_rows` or they hold `most_cells`.
#[pyfunction]
fn table_rows<'py>(
    py: Python<'py>,
    data: &[u8],
    delimiter: char,
    is_last: bool,
    most_rows: usize,
    most_cells: usize,
) -> PyResult<Vec<Row<'py>>> {
    let mut records = Records::new(data, delimiter_byte(delimiter), 1, is_last);
    let (mut rows, mut n_cells, mut comment) = (Vec::new(), 0, None);
    while rows.len() < most_rows
        && n_cells < most_cells
        && let Some(record) = records.advance().map_err(raised)?
    {
        let span = (record.span.start, record.span.end);
        if record.kind == Kind::Row {
            let cells = records.cells().iter().map(|cell| cell_text(py, data, cell));
            rows.push((record.line, span, cells.collect::<PyResult<_>>()?, comment));
            n_cells += records.cells().len();
        }
        comment = (record.kind == Kind::Comment).then_some(span);
    }
    Ok(rows)
}

/// What the rows of a table look like.
#[pyclass(frozen, module = "pareto_archive._core")]
struct TableFormat(Format);

#[pymethods]
impl TableFormat {
    #[new]
    fn new(
        delimiter: char,
        decimal: char,
        thousands: bool,
        widths: (usize, usize),
        objectives: Vec<usize>,
        header: Vec<Vec<u8>>,
    ) -> Self {
        Self(Format {
            delimiter: delimiter_byte(delimiter),
            notation: Notation { decimal_comma: decimal == ',', thousands },
            widths: widths.0..=widths.1,
            objectives,
            header,
        })
    }

    /// The whole rows of `data`.
    fn read(
        &self,
        data: Bound<'_, PyBytes>,
        first_line: u64,
        is_last: bool,
    ) -> PyResult<TableBlock> {
        let (py, bytes) = (data.py(), data.as_bytes());
        let block = py.detach(|| self.0.read(bytes, first_line, is_last)).map_err(raised)?;
        let describe = |fault: &table::Fault| match fault.kind {
            FaultKind::Width => (fault.row, "width", 0),
            FaultKind::NotNumber(column) => (fault.row, "value", column),
            FaultKind::Notation(column) => (fault.row, "notation", column),
            FaultKind::Encoding(column) => (fault.row, "encoding", column),
            FaultKind::Reordered => (fault.row, "reordered", 0),
        };
        Ok(TableBlock {
            points: convert::table(py, block.values, self.0.objectives.len())?.unbind(),
            breaks: block.breaks,
            comments: block.comments,
            faults: block.faults.iter().map(describe).collect(),
            rest: block.rest,
            data: data.unbind(),
            spans: block.spans,
            lines: block.lines,
        })
    }
}

/// Rows as a sequence of their texts, each made only when it is asked for.
#[pyclass(frozen, sequence, module = "pareto_archive._core")]
struct TableBlock {
    #[pyo3(get)]
    points: Py<PyArray2<f64>>,
    #[pyo3(get)]
    breaks: Vec<usize>,
    #[pyo3(get)]
    comments: usize,
    #[pyo3(get)]
    faults: Vec<(usize, &'static str, usize)>,
    #[pyo3(get)]
    rest: (usize, u64),
    data: Py<PyBytes>,
    spans: Vec<Range<usize>>,
    lines: Vec<u64>,
}

#[pymethods]
impl TableBlock {
    fn __len__(&self) -> usize {
        self.spans.len()
    }

    fn __getitem__<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Bound<'py, PyString>> {
        let span = self.spans.get(row).ok_or_else(|| PyIndexError::new_err(row))?;
        text(py, &self.data.as_bytes(py)[span.clone()])
    }

    /// The line that a row starts on.
    fn line(&self, row: usize) -> PyResult<u64> {
        self.lines.get(row).copied().ok_or_else(|| PyIndexError::new_err(row))
    }
}
